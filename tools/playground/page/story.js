// A moment of a run as the source sees it: the line and what happens there, the variables, and the calls.

import { fill, h } from "./dom.js";
import { prose } from "./messages.js";
import { focus, title } from "./panel.js";
/** @import { Row, Story } from "./types.js" */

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
  return h(
    "span",
    event.fails ? "event is-stuck" : "event",
    h("span", { class: "sign", "aria-hidden": "true" }, sign),
    ...prose(event.text),
  );
}

/**
 * The variables at `row`, with those marked that differ in the row `before` it.
 * @param {Row} row
 * @param {Row | undefined} before
 */
function variables(row, before) {
  if (row.variables.length === 0)
    return h("p", "quiet", row.next === null ? "None." : "None has a value yet.");
  const entries = row.variables.map(([name, value]) => {
    const same = !before || before.variables.some((old) => old[0] === name && old[1] === value);
    return h("div", same ? "" : "changed", h("dt", "", name), h("dd", "", value));
  });
  return h("dl", "bindings", ...entries);
}

/** @param {Row} row */
function calls({ stack, depth }) {
  const entries = stack.map(([name, site]) =>
    h("li", "", h("code", "", name), site && h("span", "quiet", ` from ${site}`)),
  );
  const more =
    depth > stack.length && h("li", "quiet", `… and ${(depth - stack.length).toLocaleString("en")} more`);
  return h("ol", "stack", ...entries, more, h("li", "quiet", "the program"));
}

export class Scene {
  #now = h("section", "panel now");
  #variables = h("section", "panel variables");
  #calls = h("section", "panel calls");
  panels = [this.#now, this.#variables, this.#calls];

  /**
   * @param {Story} story
   * @param {Row} row
   * @param {boolean} skips Whether this is an exported file that lacks the next row.
   */
  show(story, row, skips) {
    const where = row.line === null ? "The end" : `Line ${row.line}${row.file ? ` of ${row.file}` : ""}`;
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
  }
}
