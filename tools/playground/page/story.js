// A run as the source sees it: its lines and events as a table, the variables, and the calls.

import { button, fill, h, reveal } from "./dom.js";
/** @import { Extent } from "./types.js" */

/**
 * The structures of src/view/story.rs.
 * @typedef {object} Row
 * @property {number} step
 * @property {number | null} previous
 * @property {number | null} next
 * @property {number | null} over
 * @property {Extent | null} at
 * @property {number | null} line
 * @property {string | null} text
 * @property {string | null} file
 * @property {{kind: string, text: string, fails: boolean} | null} event
 * @property {[string, string][]} variables
 * @property {number} depth
 * @property {[string, string | null][]} stack
 * @property {string} output
 */
/** @typedef {{preferred: boolean, rows: Row[]}} Story */

/** The rows in the table on each side of the one that it was drawn for, and the calls that indent a row. */
const NEARBY = 60;
const DEEPEST = 8;

/**
 * The first row from `step` on, if `story` has it.
 * @param {Story} story
 * @param {number} step
 */
export function rowAt({ rows }, step) {
  return rows.find((row) => row.step >= step && (row.previous ?? -1) < step);
}

/**
 * What happens at `row`.
 * @param {Row} row
 */
export function happening({ event }) {
  if (!event) return null;
  const sign = event.fails ? "✗" : event.kind === "wrapper" ? "◆" : "·";
  const parts = event.text.split("`").map((part, index) => (index % 2 ? h("code", "", part) : part));
  return h(
    "span",
    event.fails ? "event is-stuck" : "event",
    h("span", { class: "sign", "aria-hidden": "true" }, sign),
    ...parts,
  );
}

/**
 * The variables at `row`, with those marked that differ in the row `before` it.
 * @param {Row} row
 * @param {Row | undefined} before
 */
export function variables(row, before) {
  if (row.variables.length === 0) return h("p", "quiet", "None has a value yet.");
  const entries = row.variables.map(([name, value]) => {
    const same = !before || before.variables.some((old) => old[0] === name && old[1] === value);
    return h("div", same ? "" : "changed", h("dt", "", name), h("dd", "", value));
  });
  return h("dl", "bindings", ...entries);
}

/** @param {Row} row */
export function calls({ stack, depth }) {
  const entries = stack.map(([name, site]) =>
    h("li", "", h("code", "", name), site && h("span", "quiet", ` called at ${site}`)),
  );
  const more =
    depth > stack.length && h("li", "quiet", `… and ${(depth - stack.length).toLocaleString("en")} more`);
  return h("ol", "stack", ...entries, more, h("li", "quiet", "the program"));
}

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
