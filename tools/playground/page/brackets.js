// Which brackets belong together. Those in strings and comments do not count.

/** @import { Extent } from "./types.js" */

const CLOSERS = /** @type {Record<string, string>} */ ({ "(": ")", "[": "]", "{": "}" });

/**
 * The position of each bracket in `text`, with that of its partner if it has one.
 * @param {string} text
 * @param {Extent[]} quoted Its strings and comments.
 */
export function partners(text, quoted) {
  /** @type {Map<number, number | null>} */
  const found = new Map();
  const open = [];
  let next = 0;
  for (const { 0: bracket, index } of text.matchAll(/[()[\]{}]/g)) {
    while (quoted[next]?.[1] <= index) next++;
    if (quoted[next]?.[0] <= index) continue;
    found.set(index, null);
    const last = open.at(-1) ?? -1;
    if (bracket in CLOSERS) {
      open.push(index);
    } else if (CLOSERS[text[last]] === bracket) {
      open.pop();
      found.set(index, last).set(last, index);
    }
  }
  return found;
}

/**
 * The position of the innermost bracket that is open at `position`.
 * @param {string} text
 * @param {Map<number, number | null>} brackets
 * @param {number} position
 */
export function enclosing(text, brackets, position) {
  const isOpen = (/** @type {[number, number | null]} */ [at, partner]) =>
    at < position && text[at] in CLOSERS && (partner ?? position) >= position;
  return [...brackets].findLast(isOpen)?.[0];
}
