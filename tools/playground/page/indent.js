// What Tab, Enter and a closing bracket do to the text.

import { enclosing } from "./brackets.js";
/** @import { Edit } from "./flips.js" */
/** @import { Extent } from "./types.js" */

/** @typedef {{text: string, language: string, selection: Extent, brackets: Map<number, number | null>}} Place */
/** @typedef {{edits: Edit[], selection: Extent}} Command Edits in the order of the text, and the selection after them. */

/** @type {(text: string, position: number) => number} */
const lineStart = (text, position) => (position > 0 ? text.lastIndexOf("\n", position - 1) + 1 : 0);
/** @type {(text: string, position: number) => string} */
const margin = (text, position) => /^[ \t]*/.exec(text.slice(lineStart(text, position)))?.[0] ?? "";

/**
 * One level of indentation, as the text has it most often.
 * @param {Place} place
 */
function level({ text, language }) {
  const steps = Map.groupBy(text.matchAll(/^([ \t]*)\S.*\n+(?=\1(\t| {4}| {2})\S)/gm), (found) => found[2]);
  const commonest = [...steps].sort((a, b) => b[1].length - a[1].length).at(0);
  return commonest?.[0] ?? (language === "python" ? "    " : "  ");
}

/**
 * @param {Extent} at
 * @param {string} text
 * @param {string} after What goes after the cursor.
 * @returns {Command}
 */
export function insert(at, text, after = "") {
  return { edits: [{ at, text: text + after }], selection: [at[0] + text.length, at[0] + text.length] };
}

/**
 * Tab: space up to the next level, or one more level for the selected lines. With `back`, one less.
 * @param {Place} place
 * @param {boolean} back
 * @returns {Command}
 */
export function tab(place, back) {
  const [{ text, selection }, unit] = [place, level(place)];
  const [from, to] = selection;
  const first = lineStart(text, from);
  if (from === to && !back) return insert(selection, unit.slice((from - first) % unit.length));
  const starts = [
    first,
    ...[...text.slice(from, to).matchAll(/\n(?=[^])/g)].map((it) => from + it.index + 1),
  ];
  const removable = new RegExp(`^(\t| {1,${unit === "\t" ? 4 : unit.length}})`);
  const edits = starts.flatMap((start) => {
    const removed = back ? (removable.exec(text.slice(start, start + 4))?.[0].length ?? 0) : 0;
    /** @type {Edit} */
    const edit = { at: [start, start + removed], text: back ? "" : unit };
    return (back ? removed > 0 : text[start] !== "\n") ? [edit] : [];
  });
  const moved = (/** @type {number} */ position) =>
    edits
      .filter(({ at }) => at[0] < position)
      .reduce((sum, { at, text }) => sum + text.length - (Math.min(at[1], position) - at[0]), position);
  return { edits, selection: [moved(from), moved(to)] };
}

/**
 * Enter: a line that is indented like this one, or further if this one opens a block.
 * @param {Place} place
 */
export function newline(place) {
  const { text, language, selection, brackets } = place;
  const [from, to] = selection;
  const start = lineStart(text, from);
  const same = margin(text, from).slice(0, from - start);
  const open = enclosing(text, brackets, from);
  if (language === "racket") {
    const column = open === undefined ? 0 : open - lineStart(text, open) + (text[open] === "(" ? 2 : 1);
    return insert(selection, `\n${" ".repeat(column)}`);
  }
  const opened = open !== undefined && open >= start;
  const block = opened || (language === "python" && /^[^#]*:\s*(#.*)?$/.test(text.slice(start, from)));
  const after = opened && open === from - 1 && brackets.get(open) === to ? `\n${same}` : "";
  return insert(selection, `\n${same}${block ? level(place) : ""}`, after);
}

/**
 * A closing `bracket` that starts a line goes under the start of the line that opened it.
 * @param {Place} place
 * @param {string} bracket
 */
export function close({ text, language, selection: [from, to], brackets }, bracket) {
  const start = lineStart(text, from);
  if (language === "racket" || text.slice(start, from).trim() !== "") return undefined;
  const open = enclosing(text, brackets, from);
  return open === undefined ? undefined : insert([start, to], margin(text, open) + bracket);
}
