// A page of the trace as a table.

import { inline, mark } from "./code.js";
import { button, fill, h, reveal } from "./dom.js";
/** @import { Code, Page, Trace } from "./types.js" */

/** How much of a long term a row shows: characters before the redex, and from its start. */
const BEFORE = 24;
const AFTER = 60;

/** @param {Code} term */
function excerpt({ text, redex }) {
  const [start, end] = redex ?? [0, 0];
  const long = text.length > BEFORE + AFTER;
  const from = long && start > BEFORE ? Math.min(start, text.indexOf(" ", start - BEFORE) + 1 || start) : 0;
  const to =
    long && text.length > start + AFTER
      ? Math.max(start + BEFORE, text.lastIndexOf(" ", start + AFTER))
      : text.length;
  const [head, tail] = [from > 0 ? "… " : "", to < text.length ? " …" : ""];
  const shift = head.length - from;
  return inline(
    head + text.slice(from, to) + tail,
    mark([start + shift, Math.min(end, to) + shift], "redex"),
  );
}

export class Table {
  /** @type {Page | null} */
  #page = null;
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

  clear() {
    this.#page = null;
    fill(this.#pane);
  }

  /**
   * @param {Trace} trace
   * @param {Page} page
   * @param {number} step The row to mark.
   */
  show(trace, page, step) {
    if (page !== this.#page) this.#draw(trace, page);
    this.#page = page;
    this.#pane.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const row = this.#pane.querySelector(`[data-step="${step}"]`);
    row?.setAttribute("aria-current", "step");
    reveal(this.#pane, row);
  }

  /**
   * @param {Trace} trace
   * @param {Page} page
   */
  #draw(trace, { frames }) {
    const rows = frames.map(({ step, term, inference }) => {
      const rule = step === trace.steps ? trace.verdict.outcome : inference?.rule;
      const row = h(
        "tr",
        { "data-step": `${step}` },
        h("td", "", step < trace.steps && `${step + 1}`),
        h("td", "", excerpt(term)),
        h("td", step === trace.steps ? `is-${rule}` : "", rule),
      );
      row.addEventListener("click", () => this.#go(step));
      return row;
    });
    const head = h("tr", "", ...["step", "term", "rule"].map((title) => h("th", { scope: "col" }, title)));
    const [before, after] = [frames[0].step - 1, frames[0].step + frames.length];
    fill(
      this.#pane,
      before >= 0 && button("turn", () => this.#go(before), "↑ Earlier steps"),
      h("table", "", h("thead", "", head), h("tbody", "", ...rows)),
      after <= trace.steps && button("turn", () => this.#go(after), "↓ Later steps"),
    );
  }
}
