// The coloured copy of the editor's text. It draws only the lines that have changed, so a key stays cheap.

import { line, rows } from "./code.js";
import { h } from "./dom.js";
/** @import { Mark, Row } from "./code.js" */

/**
 * Whether two rows look alike. Marks do if they are made by the same function.
 * @param {Row} a
 * @param {Row} b
 */
function alike(a, b) {
  const same = (/** @type {Mark} */ { at, make }, /** @type {number} */ index) => {
    const other = b.marks[index];
    return (
      make === other.make &&
      at[0] - a.start === other.at[0] - b.start &&
      at[1] - a.start === other.at[1] - b.start
    );
  };
  return a.content === b.content && a.marks.length === b.marks.length && a.marks.every(same);
}

export class Copy {
  element = h("div", { class: "code", "aria-hidden": "true" });
  /** @type {{row: Row, element: HTMLElement}[]} */
  #lines = [];

  /**
   * @param {string} text
   * @param {Mark[]} marks
   */
  draw(text, marks) {
    const [old, wanted] = [this.#lines, rows(text, marks)];
    // Lines that came or went are taken to be just after those whose text is as it was.
    let head = 0;
    while (head < Math.min(old.length, wanted.length) && old[head].row.content === wanted[head].content)
      head++;
    const more = wanted.length - old.length;
    for (const { element } of old.splice(head, Math.max(-more, 0))) element.remove();
    const follower = old.at(head)?.element ?? null;
    this.#lines = wanted.map((row, index) => {
      if (index >= head && index < head + more)
        return { row, element: this.element.insertBefore(line(row), follower) };
      const before = old[index < head ? index : index - Math.max(more, 0)];
      const element = alike(before.row, row) ? before.element : line(row);
      if (element !== before.element) before.element.replaceWith(element);
      return { row, element };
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
}
