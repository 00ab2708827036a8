// The stepper, which the playground and an exported file share.

import { classes } from "./classes.js";
import { inline, mark } from "./code.js";
import { Controls } from "./controls.js";
import { derivation, rule } from "./derivation.js";
import { count, fill, h, reveal } from "./dom.js";
import { connect, heap } from "./heap.js";
import { conclusion, places, printed } from "./messages.js";
import { Table } from "./table.js";
/** @import { Mark } from "./code.js" */
/** @import { Frame, Page, Trace } from "./types.js" */

/** @typedef {(step: number) => Promise<Trace | undefined>} Fetch Gets the page that holds a step. */

const KEPT_PAGES = 20;

export class Stepper {
  /** @type {Trace | null} */
  #trace = null;
  /** @type {Fetch | null} */
  #fetch = null;
  #wanted = 0;
  #controls = new Controls((step) => void this.go(step));
  #term = h("section", "panel term");
  #rule = h("section", "panel inference");
  #heap = h("section", "panel heap");
  #classes = h("section", "panel classes");
  #ending = h("div", "ending");
  #output = h("div", "output");
  #root;
  #table;
  #onFrame;

  /**
   * @param {HTMLElement} root
   * @param {HTMLElement} side Gets the table, the output and, at the end, the verdict.
   * @param {(step: number, marks: (text: string) => Mark[]) => void} onFrame Is told what to mark in the source.
   */
  constructor(root, side, onFrame) {
    this.#root = root;
    const rows = h("div", "body rows");
    this.#table = new Table(rows, (step) => void this.go(step));
    fill(side, this.#ending, title("Trace", ""), rows, this.#output);
    this.#onFrame = onFrame;
    new ResizeObserver(() => this.#connect()).observe(this.#heap);
  }

  /**
   * @param {Trace} trace
   * @param {number} step
   * @param {Fetch | null} fetch Without it, the pages that `trace` lacks are skipped.
   */
  load(trace, step, fetch) {
    this.#trace = trace;
    this.#fetch = fetch;
    if (!this.#root.contains(this.#term)) {
      fill(this.#root, this.#controls.element, this.#term, this.#rule, this.#heap, this.#classes);
    }
    return this.go(step);
  }

  /** Stops moving until the next trace is loaded, since the one on show may not be the program's any more. */
  pause() {
    this.#trace = null;
  }

  /**
   * Shows why there are no steps.
   * @param {...Node} reason
   */
  clear(...reason) {
    this.#trace = null;
    this.#table.clear();
    fill(this.#ending);
    fill(this.#output);
    fill(this.#root, reason.length > 0 && h("section", "panel absent", ...reason));
  }

  /** @param {number} to */
  async go(to) {
    const trace = this.#trace;
    if (!trace) return;
    let step = Math.min(to, trace.steps);
    if (!pageOf(trace, step) && !this.#fetch) step = nearest(trace, step, step > this.#wanted);
    this.#wanted = step;
    this.#controls.show(step, trace);
    if (!pageOf(trace, step)) {
      const more = await this.#fetch?.(step);
      if (!more || trace !== this.#trace) return;
      trace.pages = [...trace.pages.slice(-KEPT_PAGES), ...more.pages];
      trace.wrapped = [...new Set([...trace.wrapped, ...more.wrapped])].sort((a, b) => a - b);
    }
    const page = pageOf(trace, step);
    if (page && step === this.#wanted) this.#draw(trace, page, page.frames[step - page.frames[0].step]);
  }

  /**
   * @param {Trace} trace
   * @param {Page} page
   * @param {Frame} frame
   */
  #draw(trace, page, frame) {
    const { step, term, inference } = frame;
    const last = step === trace.steps;
    const skips = !last && !this.#fetch && !pageOf(trace, step + 1);
    const type = trace.type && h("span", "typing", " : ", inline(trace.type));
    fill(
      this.#term,
      title("Term", "e"),
      h("div", "body", inline(term.text, mark(term.redex, "redex")), type),
    );
    const caption = inference?.decisive ? "The subtyping it asks for" : "Subtyping, for comparison";
    const subtyping = inference?.derivation && derivation(inference.derivation, caption);
    fill(
      this.#rule,
      title("Rule", ""),
      h(
        "div",
        "body",
        inference && h("div", "reduction", rule(inference), subtyping),
        !inference &&
          h("p", "quiet", trace.verdict.outcome === "value" ? "None: the term is a value." : "None."),
        skips &&
          h("p", "note", `This file leaves out the steps from here to ${nearest(trace, step + 1, true)}.`),
      ),
    );
    fill(
      this.#heap,
      title("Heap", "σ", count(frame.allocated, "object")),
      h("div", "body", heap(frame, page)),
    );
    const sizes = `${trace.declared} declared, ${frame.generated.toLocaleString("en")} generated`;
    fill(this.#classes, title("Classes", "K", sizes), h("div", "body", ...classes(frame, page, trace)));
    fill(this.#ending, last && conclusion(trace.verdict));
    fill(this.#output, printed(frame.output));
    this.#output.scrollTop = this.#output.scrollHeight;
    this.#term.classList.toggle("long", term.text.length > 120);
    this.#connect();
    focus(this.#term, ".redex");
    focus(this.#heap, ".object:has(> .head .tag)", ".active");
    this.#controls.show(step, trace);
    this.#table.show(trace, page, step);
    const failed = last && trace.verdict.outcome === "stuck";
    this.#onFrame(step, (text) =>
      failed ? places(trace.verdict.messages, text) : mark(frame.source, "redex"),
    );
  }

  #connect() {
    this.#heap.querySelectorAll(".picture").forEach(connect);
  }
}

/**
 * Scrolls a panel to what the first of `selectors` that finds anything in it finds.
 * @param {HTMLElement} panel
 * @param {...string} selectors
 */
function focus(panel, ...selectors) {
  const found = selectors.map((selector) => panel.querySelector(selector)).find((element) => element);
  if (found && panel.lastElementChild) reveal(panel.lastElementChild, found);
}

/**
 * @param {string} name
 * @param {string} symbol Its letter in the paper.
 * @param {string} remark
 */
function title(name, symbol, remark = "") {
  return h("h2", "", name, symbol && h("i", "", symbol), remark && h("span", "quiet", remark));
}

/**
 * @param {Trace} trace
 * @param {number} step
 */
function pageOf({ pages }, step) {
  return pages.find(({ frames }) => step >= frames[0].step && step < frames[0].step + frames.length);
}

/**
 * The nearest step in one direction that `trace` has.
 * @param {Trace} trace
 * @param {number} step
 * @param {boolean} forward
 */
function nearest({ pages }, step, forward) {
  const steps = pages.flatMap(({ frames }) => frames.map((frame) => frame.step));
  return (forward ? steps.find((at) => at >= step) : steps.findLast((at) => at <= step)) ?? 0;
}
