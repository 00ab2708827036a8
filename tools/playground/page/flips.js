// Annotations that were flipped to ★, and how places in the text follow an edit.

/** @import { Extent } from "./types.js" */

/** @typedef {{at: Extent, was: string}} Flip The word for ★ in the text, and the type that it replaced. */
/** @typedef {{at: Extent, text: string}} Edit A piece of the old text, and what replaces it. */

/**
 * The one edit that turns `before` into `after`, and that ends no earlier than the `caret` does in `after`.
 * @param {string} before
 * @param {string} after
 * @param {number} caret
 * @returns {Edit}
 */
export function difference(before, after, caret) {
  const shortest = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (tail < Math.min(shortest, after.length - caret) && before.at(-1 - tail) === after.at(-1 - tail))
    tail++;
  while (head < shortest - tail && before[head] === after[head]) head++;
  return { at: [head, before.length - tail], text: after.slice(head, after.length - tail) };
}

/**
 * `text` after `edits`, and where the text of each of them is then. They are in order, and do not overlap.
 * @param {string} text
 * @param {Edit[]} edits
 */
export function splice(text, edits) {
  let [result, done] = ["", 0];
  const places = edits.map((edit) => {
    result += text.slice(done, edit.at[0]) + edit.text;
    done = edit.at[1];
    return /** @type {Extent} */ ([result.length - edit.text.length, result.length]);
  });
  return { text: result + text.slice(done), places };
}

/**
 * The text with every flip taken back, and the `places` of those types in it.
 * @param {{text: string, flips: Flip[]}} program
 */
export function unflipped({ text, flips }) {
  const edits = flips.map(({ at, was }) => ({ at, text: was })).sort((a, b) => a.at[0] - b.at[0]);
  return splice(text, edits);
}

/**
 * `text` with the types at `stars`, which are in order, flipped to the word `any`.
 * @param {string} text
 * @param {Extent[]} stars
 * @param {string} any
 * @returns {{text: string, flips: Flip[]}}
 */
export function flipped(text, stars, any) {
  const edits = stars.map((at) => ({ at, text: any }));
  const { text: result, places } = splice(text, edits);
  return { text: result, flips: places.map((at, index) => ({ at, was: text.slice(...stars[index]) })) };
}

/**
 * Where `items` are after `edit`, without those that it changed.
 * @template {{at: Extent}} T
 * @param {T[]} items
 * @param {Edit} edit
 * @returns {T[]}
 */
export function follow(items, { at: [from, to], text }) {
  const shift = text.length - (to - from);
  return items.flatMap((item) => {
    const [start, end] = item.at;
    if (end <= from) return [item];
    return start >= to ? [{ ...item, at: [start + shift, end + shift] }] : [];
  });
}

/**
 * The shortest of `items` that holds `position`, even at its edge.
 * @template {{at: Extent}} T
 * @param {T[]} items
 * @param {number} position
 * @returns {T | undefined}
 */
export function innermost(items, position) {
  const around = items.filter(({ at }) => at[0] <= position && position <= at[1]);
  return around.sort((a, b) => a.at[1] - a.at[0] - (b.at[1] - b.at[0]))[0];
}
