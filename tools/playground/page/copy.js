// The coloured copy of the editor's text. So that a key stays cheap, it draws only the lines that have changed, and
// those far from the view are plain text, which takes the same room.

import { line, rows } from "./code.js";
import { h } from "./dom.js";
/** @import { Mark, Row } from "./code.js" */

/** How many lines are coloured on either side of those in view. */
const MARGIN = 20;

/**
 * Whether two rows look alike. Marks do if they are made by the same function.
 * @param {Row} a
 * @param {Row} b
 */
function alike(a, b) {
  const same = (/** @type {Mark} */ { at, make }, /** @type {number} */ index) => {
    const other = b.marks[index];
    return make === other.make && at.every((end, side) => end - a.start === other.at[side] - b.start);
  };
  return a.content === b.content && a.marks.length === b.marks.length && a.marks.every(same);
}

export class Copy {
  element = h("div", { class: "code", "aria-hidden": "true" });
  /** @type {{row: Row, element: HTMLElement, number: string}[]} */
  #lines = [];
  /** @type {Parameters<Copy["draw"]>} */
  #drawn = ["", [], []];
  /** The first line that is coloured, and the last. */
  #near = [0, 2 * MARGIN];
  #pane;

  /** @param {HTMLElement} pane What it scrolls in. */
  constructor(pane) {
    this.#pane = pane;
    pane.addEventListener("scroll", () => this.#look());
    const observer = new ResizeObserver(() => this.#look());
    for (const element of [pane, this.element]) observer.observe(element);
  }

  /**
   * @param {string} text
   * @param {Mark[]} marks Those to draw wherever they are, so that they can be scrolled to.
   * @param {Mark[]} colours Those to draw near the view.
   */
  draw(text, marks, colours) {
    this.#drawn = [text, marks, colours];
    const [old, bare] = [this.#lines, rows(text, [])];
    const [first, last] = this.#near;
    const [from, to] = [first, last + 1].map((index) => bare.at(index)?.start ?? text.length);
    const wanted = rows(text, marks.concat(colours.filter(({ at }) => at[0] < to && at[1] > from)));
    // Lines that came or went are taken to be just after those whose text is as it was.
    let head = 0;
    while (head < old.length && old[head].row.content === wanted[head]?.content) head++;
    const more = wanted.length - old.length;
    for (const { element } of old.splice(head, Math.max(-more, 0))) element.remove();
    const follower = old.at(head)?.element ?? null;
    this.#lines = wanted.map((row, index) => {
      const before = index < head ? old[index] : index < head + more ? null : old[index - Math.max(more, 0)];
      const element = before && alike(before.row, row) ? before.element : line(row);
      if (!before) this.element.insertBefore(element, follower);
      else if (element !== before.element) before.element.replaceWith(element);
      const number = first <= index && index <= last ? `${index + 1}` : "";
      if (element !== before?.element || number !== before.number) element.dataset.line = number;
      return { row, element, number };
    });
  }

  /** @param {number} position */
  lineAt(position) {
    return this.#lines.findLast(({ row }) => row.start <= position)?.element ?? null;
  }

  /**
   * The position in the text at which `node` starts.
   * @param {Node} node
   */
  positionOf(node) {
    const found = this.#lines.find(({ element }) => element.contains(node));
    if (!found) return -1;
    const before = new Range();
    before.setStart(found.element, 0);
    before.setEndBefore(node);
    return found.row.start + before.toString().length;
  }

  /** Colours the lines around those in view, once the view nears the end of the coloured ones. */
  #look() {
    const { scrollTop, clientHeight } = this.#pane;
    const [first, last] = [scrollTop, scrollTop + clientHeight].map((height) => {
      let [low, high] = [0, this.#lines.length - 1];
      while (low < high) {
        const middle = Math.ceil((low + high) / 2);
        if (this.#lines[middle].element.offsetTop <= height) low = middle;
        else high = middle - 1;
      }
      return low;
    });
    if (Math.max(first - MARGIN / 2, 0) >= this.#near[0] && last + MARGIN / 2 <= this.#near[1]) return;
    this.#near = [Math.max(first - MARGIN, 0), last + MARGIN];
    this.draw(...this.#drawn);
  }
}
