// A configuration of the core: its term, the rule that applies, the heap and the class table.

import { connect } from "./arrows.js";
import { classes } from "./classes.js";
import { inline, mark } from "./code.js";
import { derivation, rule } from "./derivation.js";
import { count, fill, h } from "./dom.js";
import { heap } from "./heap.js";
import { focus, title } from "./panel.js";
/** @import { Frame, Page, Trace } from "./types.js" */

export class Machine {
  #term = h("section", "panel term");
  #rule = h("section", "panel inference");
  #heap = h("section", "panel heap");
  #classes = h("section", "panel classes");
  panels = [this.#term, this.#rule, this.#heap, this.#classes];

  constructor() {
    new ResizeObserver(() => this.#connect()).observe(this.#heap);
  }

  /**
   * @param {Trace} trace
   * @param {Page} page
   * @param {Frame} frame
   * @param {number | null} resumes Where an exported file goes on, if it lacks the next step.
   */
  show(trace, page, frame, resumes) {
    const { term, inference } = frame;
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
        resumes !== null && h("p", "note", `This file leaves out the steps from here to ${resumes + 1}.`),
      ),
    );
    fill(
      this.#heap,
      title("Heap", "σ", count(frame.allocated, "object")),
      h("div", "body", heap(frame, page)),
    );
    const sizes = `${trace.declared} declared, ${frame.generated.toLocaleString("en")} generated`;
    fill(this.#classes, title("Classes", "K", sizes), h("div", "body", ...classes(frame, page, trace)));
    this.#term.classList.toggle("long", term.text.length > 120);
    this.#connect();
    focus(this.#term, ".redex");
    focus(this.#heap, ".object:has(> .head .tag)", ".active");
  }

  #connect() {
    this.#heap.querySelectorAll(".picture").forEach(connect);
  }
}
