// The coloured copy of the editor's text. So that a key stays cheap, it draws only the lines that have changed, and
// lines far from the view are pieces of plain text, which take the same room.

import { line, rows } from "./code.js";
import { h } from "./dom.js";
/** @import { Mark, Row } from "./code.js" */
/** @import { Extent } from "./types.js" */

/** @typedef {{row: Row, first: number, far: boolean, element: HTMLElement}} Piece `first` counts lines from 0. */

/** How many lines are coloured on either side of those in view. */
const MARGIN = 12;
/** A program of no more lines than this is coloured whole. */
const SHORT = 100;
/** The most lines in a piece of plain text. */
const PIECE = 32;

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
  /** @type {Piece[]} */
  #pieces = [];
  /** Where each line starts. */
  #starts = [0];
  /** @type {Parameters<Copy["draw"]>} */
  #drawn = ["", [], () => []];
  /** The first line that is coloured, and the last. */
  #near = [0, 4 * MARGIN];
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
   * @param {(within: Extent) => Mark[]} colours Gives those to draw in the lines near the view.
   */
  draw(text, marks, colours) {
    this.#drawn = [text, marks, colours];
    const before = this.#starts.length;
    this.#starts = [0];
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1))
      this.#starts.push(end + 1);
    // A line that comes or goes moves the end of the coloured ones, so that the plain text below stays as it is.
    const more = this.#starts.length - before;
    if (Math.abs(more) <= 2 && this.#near[1] - this.#near[0] < SHORT) this.#near[1] += more;
    const [first, last] = this.#starts.length <= SHORT ? [0, SHORT] : this.#near;
    const [from, to] = [first, last + 1].map((index) => this.#starts.at(index) ?? text.length);
    const all = rows(text, marks.concat(colours([from, to])));
    const isFar = (/** @type {number} */ index) =>
      (index < first || index > last) && all[index]?.marks.length === 0;
    const spare = Map.groupBy(this.#pieces, ({ row }) => row.content);
    this.#pieces = [];
    for (let index = 0, next = 1; index < all.length; index = next++) {
      const far = isFar(index);
      // Pieces are counted from the nearer end of the text, so that neither scrolling nor a new line changes many.
      while (far && isFar(next) && (index < first ? next : all.length - next) % PIECE !== 0) next++;
      const content = far
        ? text.slice(all[index].start, (this.#starts.at(next) ?? text.length + 1) - 1)
        : all[index].content;
      const row = { ...all[index], content };
      const candidates = spare.get(content) ?? [];
      const found = candidates.findIndex((piece) => piece.far === far && alike(piece.row, row));
      const old = found < 0 ? undefined : candidates.splice(found, 1)[0];
      const element = old?.element ?? (far ? h("div", "far", `${content}\n`) : line(row));
      if (!far && old?.first !== index) element.dataset.line = `${index + 1}`;
      this.#pieces.push({ row, first: index, far, element });
    }
    for (const { element } of [...spare.values()].flat()) element.remove();
    let place = this.element.firstChild;
    for (const { element } of this.#pieces) {
      if (element === place) place = element.nextSibling;
      else this.element.insertBefore(element, place);
    }
  }

  /**
   * The line that holds `position`.
   * @param {number} position
   */
  lineAt(position) {
    const index = this.#starts.findLastIndex((start) => start <= position);
    if (this.#pieceOf(index).far) this.#colour(index, index);
    return this.#pieceOf(index).element;
  }

  /**
   * The position in the text at which `node` starts.
   * @param {Node} node
   */
  positionOf(node) {
    const found = this.#pieces.find(({ element }) => element.contains(node));
    if (!found) return -1;
    const before = new Range();
    before.setStart(found.element, 0);
    before.setEndBefore(node);
    return found.row.start + before.toString().length;
  }

  /** @param {number} index */
  #pieceOf(index) {
    return this.#pieces.findLast(({ first }) => first <= index) ?? this.#pieces[0];
  }

  /**
   * How far down the screen a line starts, give or take its height.
   * @param {number} index
   */
  #heightOf(index) {
    const { row, far, element } = this.#pieceOf(index);
    const offset = this.#starts[index] - row.start;
    if (!far || offset === 0 || !element.firstChild) return element.getBoundingClientRect().top;
    const above = new Range();
    above.setStart(element.firstChild, 0);
    above.setEnd(element.firstChild, offset);
    return above.getBoundingClientRect().bottom;
  }

  /** Colours the lines around those in view, once the view nears the end of the coloured ones. */
  #look() {
    const { top, bottom } = this.#pane.getBoundingClientRect();
    if (this.#starts.length <= SHORT || top === bottom) return;
    const lowest = this.#starts.length - 1;
    const [above, below] = [this.#near[0] + MARGIN / 2, this.#near[1] - MARGIN / 2];
    const upper = this.#near[0] === 0 || (above <= lowest && this.#heightOf(above) <= top);
    if (upper && (this.#near[1] >= lowest || this.#heightOf(below) >= bottom)) return;
    const [first, last] = [top, bottom].map((height) => {
      let [low, high] = [0, lowest];
      while (low < high) {
        const middle = Math.ceil((low + high) / 2);
        if (this.#heightOf(middle) <= height) low = middle;
        else high = middle - 1;
      }
      return low;
    });
    this.#colour(first, last);
  }

  /** @type {(first: number, last: number) => void} */
  #colour(first, last) {
    this.#near = [Math.max(first - MARGIN, 0), last + MARGIN];
    this.draw(...this.#drawn);
  }
}
