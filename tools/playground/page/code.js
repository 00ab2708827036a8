// Program text, coloured and with marks around pieces of it.

import { h } from "./dom.js";
import { tokens } from "./tokens.js";
/** @import { Token } from "./tokens.js" */
/** @import { Extent } from "./types.js" */

/** A long block comes in sheaves of this many lines, which the browser lays out only when they near the view. */
const SHEAF = 40;

/**
 * A piece of text, and how to make an element around it. A mark that crosses the end of a line or of another
 * mark gets several elements, of which one is the first.
 * @typedef {{at: Extent, make: (first: boolean) => HTMLElement}} Mark
 */

/**
 * @param {Extent | null} at
 * @param {string} classes
 * @returns {Mark[]}
 */
export function mark(at, classes) {
  return at ? [{ at, make: () => h("mark", classes) }] : [];
}

/** @type {Record<string, Mark["make"]>} */
const PAINTS = {};

/**
 * @param {Token[]} found
 * @returns {Mark[]}
 */
export function colours(found) {
  return found.map(({ at, kind }) => ({ at, make: (PAINTS[kind] ??= () => h("span", `t-${kind}`)) }));
}

/** @typedef {{start: number, content: string, marks: Mark[]}} Row A line, and its marks from the outermost. */

/**
 * @param {string} text
 * @param {Mark[]} marks
 * @returns {Row[]}
 */
export function rows(text, marks) {
  const waiting = marks.toSorted((a, b) => a.at[0] - b.at[0] || b.at[1] - a.at[1]);
  /** @type {Mark[]} */
  let active = [];
  let [end, next] = [-1, 0];
  return text.split("\n").map((content) => {
    const start = end + 1;
    end = start + content.length;
    active = active.filter(({ at }) => at[1] > start);
    while (next < waiting.length && waiting[next].at[0] < end) active.push(waiting[next++]);
    return { start, content, marks: active };
  });
}

/** @param {Row} row */
export function line({ start, content, marks }) {
  const whole = h("div", "line");
  whole.style.setProperty("--indent", `${Math.min(content.search(/\S|$/), 16)}ch`);
  /** @type {Mark[]} */
  let active = [];
  /** @type {{mark: Mark, element: HTMLElement}[]} */
  const open = [];
  const end = start + content.length;
  for (let position = start, next = 0; position < end;) {
    while (next < marks.length && marks[next].at[0] <= position) active.push(marks[next++]);
    active = active.filter(({ at }) => at[1] > position);
    const kept = open.findIndex((entry, depth) => entry.mark !== active[depth]);
    if (kept >= 0) open.length = kept;
    for (const mark of active.slice(open.length)) {
      const element = mark.make(mark.at[0] === position);
      (open.at(-1)?.element ?? whole).append(element);
      open.push({ mark, element });
    }
    const stop = Math.min(end, marks[next]?.at[0] ?? end, ...active.map(({ at }) => at[1]));
    (open.at(-1)?.element ?? whole).append(content.slice(position - start, stop - start));
    position = stop;
  }
  return whole;
}

/**
 * An element for each line of `text`.
 * @param {string} text
 * @param {string} language
 * @param {Mark[]} marks
 */
export function lines(text, language, marks = []) {
  return rows(text, marks.concat(colours(tokens(text, language)))).map(line);
}

/**
 * A block of program text.
 * @param {string} text
 * @param {string} language
 * @param {Mark[]} marks
 */
export function block(text, language, marks = []) {
  const all = lines(text, language, marks);
  if (all.length <= 2 * SHEAF) return h("div", "code", ...all);
  const sheaves = Map.groupBy(all, (_, index) => Math.floor(index / SHEAF)).values();
  return h("div", "code", ...[...sheaves].map((sheaf) => h("div", "sheaf", ...sheaf)));
}

/**
 * One line of core text, to stand among other text.
 * @param {string} text
 * @param {Mark[]} marks
 */
export function inline(text, marks = []) {
  return h("code", "", ...lines(text, "kafka", marks).flatMap(({ childNodes }) => [...childNodes]));
}
