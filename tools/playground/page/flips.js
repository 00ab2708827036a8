// Annotations that were flipped to ★, and how places in the text follow an edit.

/** @import { Extent } from "./types.js" */

/** @typedef {{at: Extent, was: string}} Flip The word for ★ in the text, and the type that it replaced. */
/** @typedef {{at: Extent, length: number}} Edit A piece of the old text, and the length of what replaced it. */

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
  return { at: [head, before.length - tail], length: after.length - tail - head };
}

/**
 * Where `items` are after `edit`, without those that it changed.
 * @template {{at: Extent}} T
 * @param {T[]} items
 * @param {Edit} edit
 * @returns {T[]}
 */
export function follow(items, { at: [from, to], length }) {
  const shift = length - (to - from);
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
