// The stepper, which the playground and an exported file share: where in the run it is, and at which level.

import { mark } from "./code.js";
import { Controls } from "./controls.js";
import { fill, h } from "./dom.js";
import { Lines } from "./lines.js";
import { Machine } from "./machine.js";
import { conclusion, places, printed } from "./messages.js";
import { title } from "./panel.js";
import { rowAt, Scene } from "./story.js";
import { Table } from "./table.js";
/** @import { Mark } from "./code.js" */
/** @import { Extent, Row, Story, Trace } from "./types.js" */

/** @typedef {"source" | "core" | null} Level The one that the user has chosen, if any. */
/** @typedef {(step: number) => Promise<Trace | undefined>} Fetch Gets the page that holds a step. */

const KEPT_PAGES = 20;

export class Stepper {
  /** @type {Trace | null} */
  #trace = null;
  /** @type {Fetch | null} */
  #fetch = null;
  #wanted = 0;
  /** Whether the source's view is on show, and not the core's. */
  #source = false;
  /** @type {Level} */
  #chosen = null;
  #controls = new Controls(
    (step) => void this.go(step),
    (source) => {
      [this.#source, this.#chosen] = [source, source ? "source" : "core"];
      void this.go(this.#wanted);
    },
  );
  #scene = new Scene();
  #machine = new Machine();
  #ending = h("div", "ending");
  #output = h("div", "output");
  #root;
  #table;
  #lines;
  #onFrame;

  /**
   * @param {HTMLElement} root
   * @param {HTMLElement} side Gets the table, the output and, at the end, the verdict.
   * @param {(place: {step: number, level: Level}, marks: (text: string) => Mark[]) => void} onFrame Is told what to
   *   mark in the source.
   */
  constructor(root, side, onFrame) {
    this.#root = root;
    const rows = h("div", "body rows");
    this.#table = new Table(rows, (step) => void this.go(step));
    this.#lines = new Lines(rows, (step) => void this.go(step));
    fill(side, this.#ending, title("Trace", ""), rows, this.#output);
    this.#onFrame = onFrame;
  }

  /**
   * @param {Trace} trace
   * @param {number} step
   * @param {Fetch | null} fetch Without it, the pages that `trace` lacks are skipped.
   * @param {Level} level
   */
  load(trace, step, fetch, level = null) {
    const { story } = trace;
    [this.#trace, this.#fetch, this.#chosen] = [trace, fetch, level];
    // A link to a step that only the core has opens on the core. An edit does not change the level.
    const stays = this.#source && step === this.#wanted;
    this.#source =
      story !== null &&
      (level ? level === "source" : story.preferred) &&
      (step === 0 || stays || rowAt(story, step)?.step === step);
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
    if (!page || step !== this.#wanted || this.#source) return;
    const frame = page.frames[step - page.frames[0].step];
    const skips = step < trace.steps && !this.#fetch && !pageOf(trace, step + 1);
    this.#finish(trace, step, null, frame.output, frame.source);
    this.#machine.show(trace, page, frame, skips ? nearest(trace, step + 1, true) : null);
    this.#table.show(trace, page, step);
  }

  /** Puts the panels of the view in place, unless they are. The controls stay, and so keep the focus. */
  #arrange() {
    const { panels } = this.#source ? this.#scene : this.#machine;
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
    this.#finish(trace, row.step, row, row.output, row.at);
    this.#scene.show(story, row, row.next !== null && !this.#fetch && !rowAt(story, row.next));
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
    this.#onFrame({ step, level: this.#chosen }, (text) =>
      failed ? places(trace.verdict.messages, text) : mark(at, "redex"),
    );
  }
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
