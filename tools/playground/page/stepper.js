// The stepper, which the playground and an exported file share.

import { classes } from "./classes.js";
import { inline, mark } from "./code.js";
import { Controls } from "./controls.js";
import { derivation, rule } from "./derivation.js";
import { count, fill, h, reveal } from "./dom.js";
import { connect, heap } from "./heap.js";
import { conclusion, places, printed } from "./messages.js";
import { calls, happening, Lines, rowAt, variables } from "./story.js";
import { Table } from "./table.js";
/** @import { Mark } from "./code.js" */
/** @import { Row, Story } from "./story.js" */
/** @import { Extent, Frame, Page, Trace } from "./types.js" */

/** @typedef {(step: number) => Promise<Trace | undefined>} Fetch Gets the page that holds a step. */

const KEPT_PAGES = 20;

export class Stepper {
  /** @type {Trace | null} */
  #trace = null;
  /** @type {Fetch | null} */
  #fetch = null;
  #wanted = 0;
  /** Whether the source's view is on show, and not the core's; and whether the user has chosen that. */
  #source = false;
  #chosen = false;
  #controls = new Controls(
    (step) => void this.go(step),
    (source) => {
      [this.#source, this.#chosen] = [source, true];
      void this.go(this.#wanted);
    },
  );
  #now = h("section", "panel now");
  #variables = h("section", "panel variables");
  #calls = h("section", "panel calls");
  #term = h("section", "panel term");
  #rule = h("section", "panel inference");
  #heap = h("section", "panel heap");
  #classes = h("section", "panel classes");
  #ending = h("div", "ending");
  #output = h("div", "output");
  #root;
  #table;
  #lines;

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
    this.#lines = new Lines(rows, (step) => void this.go(step));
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
    // A link to a step that only the core has opens on the core.
    if (!trace.story) this.#source = false;
    else if (!this.#chosen)
      this.#source = trace.story.preferred && (step === 0 || rowAt(trace.story, step)?.step === step);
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
    this.#arrange();
    let step = Math.min(to, trace.steps);
    if (this.#source && trace.story) return this.#tell(trace, trace.story, step);
    if (!pageOf(trace, step) && !this.#fetch) step = nearest(trace, step, step > this.#wanted);
    this.#wanted = step;
    this.#controls.show(step, trace, null);
    if (!pageOf(trace, step) && !(await this.#more(trace, step))) return;
    const page = pageOf(trace, step);
    if (page && step === this.#wanted && !this.#source)
      this.#draw(trace, page, page.frames[step - page.frames[0].step]);
  }

  /** Puts the panels of the view in place, unless they are. The controls stay, and so keep the focus. */
  #arrange() {
    const panels = this.#source
      ? [this.#now, this.#variables, this.#calls]
      : [this.#term, this.#rule, this.#heap, this.#classes];
    if (this.#root.contains(panels[0])) return;
    if (!this.#root.contains(this.#controls.element)) fill(this.#root, this.#controls.element);
    this.#root.querySelectorAll(":scope > .panel").forEach((panel) => panel.remove());
    this.#root.append(...panels);
    this.#root.dataset.level = this.#source ? "source" : "core";
    this.#table.clear();
  }

  /**
   * Adds what is around `step` to `trace`, and says whether that is still the one on show.
   * @param {Trace} trace
   * @param {number} step
   */
  async #more(trace, step) {
    const more = await this.#fetch?.(step);
    if (!more || trace !== this.#trace) return false;
    trace.pages = [...trace.pages.slice(-KEPT_PAGES), ...more.pages];
    trace.wrapped = [...new Set([...trace.wrapped, ...more.wrapped])].sort((a, b) => a - b);
    if (trace.story && more.story) trace.story.rows = more.story.rows;
    return true;
  }

  /**
   * Shows the first row of the source's view from `step` on.
   * @param {Trace} trace
   * @param {Story} story
   * @param {number} step
   */
  async #tell(trace, story, step) {
    const forward = step > this.#wanted;
    this.#wanted = step;
    if (!rowAt(story, step) && this.#fetch && !(await this.#more(trace, step))) return;
    // An exported file lacks the middle of a long run.
    const nearest = forward
      ? story.rows.find((row) => row.step >= step)
      : story.rows.findLast((row) => row.step <= step);
    const row = rowAt(story, step) ?? nearest;
    if (!row || step !== this.#wanted || !this.#source) return;
    this.#wanted = row.step;
    const where = row.line === null ? "The end" : `Line ${row.line}${row.file ? ` of ${row.file}` : ""}`;
    const skips = row.next !== null && !this.#fetch && !rowAt(story, row.next);
    fill(
      this.#now,
      title(where, "", row.stack.length > 0 ? `in ${row.stack[0][0]}` : ""),
      h(
        "div",
        "body",
        row.text !== null && h("p", "", h("code", "", row.text)),
        row.event && h("p", "", happening(row)),
        row.line === null && h("p", "quiet", "The run is over."),
        skips && h("p", "note", "This file leaves out the middle of the run, which comes next."),
      ),
    );
    const before = story.rows.find(({ step }) => step === row.previous);
    fill(this.#variables, title("Variables", ""), h("div", "body", variables(row, before)));
    fill(this.#calls, title("Calls", ""), h("div", "body", calls(row)));
    focus(this.#variables, ".changed");
    this.#finish(trace, row.step, row, row.output, row.at);
    this.#lines.show(story, row);
  }

  /**
   * Draws what both views have: the controls, the output, the place in the source and, at the end, the verdict.
   * @param {Trace} trace
   * @param {number} step
   * @param {Row | null} row
   * @param {string} output
   * @param {Extent | null} at
   */
  #finish(trace, step, row, output, at) {
    const last = step === trace.steps;
    fill(this.#ending, last && conclusion(trace.verdict));
    fill(this.#output, printed(output));
    this.#output.scrollTop = this.#output.scrollHeight;
    this.#controls.show(step, trace, row);
    const failed = last && trace.verdict.outcome === "stuck";
    this.#onFrame(step, (text) => (failed ? places(trace.verdict.messages, text) : mark(at, "redex")));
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
          h(
            "p",
            "note",
            `This file leaves out the steps from here to ${nearest(trace, step + 1, true) + 1}.`,
          ),
      ),
    );
    fill(
      this.#heap,
      title("Heap", "σ", count(frame.allocated, "object")),
      h("div", "body", heap(frame, page)),
    );
    const sizes = `${trace.declared} declared, ${frame.generated.toLocaleString("en")} generated`;
    fill(this.#classes, title("Classes", "K", sizes), h("div", "body", ...classes(frame, page, trace)));
    this.#finish(trace, step, null, frame.output, frame.source);
    this.#term.classList.toggle("long", term.text.length > 120);
    this.#connect();
    focus(this.#term, ".redex");
    focus(this.#heap, ".object:has(> .head .tag)", ".active");
    this.#table.show(trace, page, step);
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
