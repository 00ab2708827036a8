// The rows of the source's view as a table.

import { button, fill, h, reveal } from "./dom.js";
import { happening } from "./story.js";
/** @import { Row, Story } from "./types.js" */

/** The rows in the table on each side of the one that it was drawn for, and the calls that indent a row. */
const NEARBY = 60;
const DEEPEST = 8;

export class Lines {
  #pane;
  #go;

  /**
   * @param {HTMLElement} pane
   * @param {(step: number) => void} go
   */
  constructor(pane, go) {
    this.#pane = pane;
    this.#go = go;
  }

  /**
   * Shows the rows around `current`, and marks that.
   * @param {Story} story
   * @param {Row} current
   */
  show({ rows }, current) {
    const index = rows.indexOf(current);
    const shown = rows.slice(Math.max(index - NEARBY, 0), index + NEARBY);
    const [before, after] = [shown[0].previous, shown[shown.length - 1].next];
    const head = h(
      "tr",
      "",
      ...["step", "what happens", "line"].map((title) => h("th", { scope: "col" }, title)),
    );
    fill(
      this.#pane,
      before !== null && button("turn", () => this.#go(before), "↑ Earlier steps"),
      h(
        "table",
        "",
        h("thead", "", head),
        h("tbody", "", ...shown.map((row) => this.#row(row, row === current))),
      ),
      after !== null && button("turn", () => this.#go(after), "↓ Later steps"),
    );
    reveal(this.#pane, this.#pane.querySelector("[aria-current]"));
  }

  /**
   * @param {Row} row
   * @param {boolean} current
   */
  #row(row, current) {
    const what = h("td", "what", row.text !== null && h("code", "", row.text), happening(row));
    if (!what.hasChildNodes()) what.append("the end");
    what.style.setProperty("--depth", `${Math.min(row.depth, DEEPEST)}`);
    const element = h(
      "tr",
      { "data-step": `${row.step}`, "aria-current": current ? "step" : "" },
      h("td", "", row.next !== null && `${row.step + 1}`),
      what,
      h("td", "quiet", [row.file, row.line].filter((part) => part).join(":")),
    );
    element.addEventListener("click", () => this.#go(row.step));
    return element;
  }
}
