// Program text, coloured and with marks around pieces of it.

import { h } from "./dom.js";
import { tokens } from "./tokens.js";
/** @import { Extent } from "./types.js" */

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

/**
 * An element for each line of `text`.
 * @param {string} text
 * @param {string} language
 * @param {Mark[]} marks
 */
export function lines(text, language, marks = []) {
  /** @type {Mark[]} */
  const colours = tokens(text, language).map(({ at, kind }) => ({ at, make: () => h("span", `t-${kind}`) }));
  const waiting = [...marks, ...colours].sort((a, b) => a.at[0] - b.at[0] || b.at[1] - a.at[1]);
  /** @type {Mark[]} */
  let active = [];
  let [position, next] = [0, 0];
  return text.split("\n").map((content) => {
    const line = h("div", "line");
    line.style.setProperty("--indent", `${Math.min(content.search(/\S|$/), 16)}ch`);
    /** @type {{mark: Mark, element: HTMLElement}[]} */
    const open = [];
    for (const end = position + content.length; position < end;) {
      while (next < waiting.length && waiting[next].at[0] <= position) active.push(waiting[next++]);
      active = active.filter(({ at }) => at[1] > position);
      const kept = open.findIndex((entry, depth) => entry.mark !== active[depth]);
      if (kept >= 0) open.length = kept;
      for (const mark of active.slice(open.length)) {
        const element = mark.make(mark.at[0] === position);
        (open.at(-1)?.element ?? line).append(element);
        open.push({ mark, element });
      }
      const stop = Math.min(end, waiting[next]?.at[0] ?? end, ...active.map(({ at }) => at[1]));
      (open.at(-1)?.element ?? line).append(text.slice(position, stop));
      position = stop;
    }
    position += 1;
    return line;
  });
}

/**
 * A block of program text.
 * @param {string} text
 * @param {string} language
 * @param {Mark[]} marks
 */
export function block(text, language, marks = []) {
  const element = h("div", "code");
  for (const line of lines(text, language, marks)) element.append(line);
  return element;
}

/**
 * One line of core text, to stand among other text.
 * @param {string} text
 * @param {Mark[]} marks
 */
export function inline(text, marks = []) {
  return h("code", "", ...lines(text, "kafka", marks).flatMap((line) => [...line.childNodes]));
}
