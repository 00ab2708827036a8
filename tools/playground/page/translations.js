// The translations in columns, and the report on one of their casts.

import { block, inline } from "./code.js";
import { derivation } from "./derivation.js";
import { button, count, fill, h, reveal } from "./dom.js";
import { innermost } from "./flips.js";
/** @import { CastReport, Column, Extent } from "./types.js" */

export class Translations {
  /** @type {{at: Extent, element: HTMLElement, pane: HTMLElement}[]} */
  #casts = [];
  /** @type {Element | null} */
  #selected = null;
  #root;
  #onPoint;
  #onChoose;

  /**
   * @param {HTMLElement} root
   * @param {(source: Extent | null) => void} onPoint Is told the source of the cast that is pointed at.
   * @param {(semantics: string, cast: number) => void} onChoose
   */
  constructor(root, onPoint, onChoose) {
    this.#root = root;
    this.#onPoint = onPoint;
    this.#onChoose = onChoose;
  }

  /** @param {Column[]} columns */
  show(columns) {
    this.#casts = [];
    fill(this.#root, ...columns.map((column) => this.#column(column)));
  }

  /**
   * Brings the column of a semantics into view, if they stand in a row that scrolls.
   * @param {string} [semantics]
   */
  select(semantics) {
    const column = [...this.#root.children].find((it) => it.getAttribute("data-semantics") === semantics);
    if (!column || column === this.#selected) return;
    this.#selected = column;
    const [outer, inner] = [this.#root, column].map((it) => it.getBoundingClientRect());
    if (inner.left < outer.left || inner.right > outer.right)
      this.#root.scrollLeft += inner.left - outer.left - (outer.width - inner.width) / 2;
  }

  /**
   * Marks the casts that stand for the smallest piece of source around `position`, and gives that piece.
   * @param {number} position
   */
  linkFrom(position) {
    const source = innermost(this.#casts, position)?.at ?? null;
    this.#link(source).forEach(({ pane, element }) => reveal(pane, element));
    return source;
  }

  /** @param {Extent | null} source */
  #link(source) {
    const same = (/** @type {Extent} */ at) => at[0] === source?.[0] && at[1] === source[1];
    return this.#casts.filter(({ at, element }) => element.classList.toggle("linked", same(at)));
  }

  /** @param {Column} column */
  #column({ verdict: { name, title, outcome }, core, types }) {
    const pane = h("div", "body");
    const marks = (core?.casts ?? []).map(({ at, source }, number) => {
      const element = button("cast", () => {
        this.#root.querySelector("[aria-current]")?.removeAttribute("aria-current");
        element.setAttribute("aria-current", "true");
        this.#onChoose(name, number);
      });
      for (const event of ["pointerenter", "focus"]) {
        element.addEventListener(event, () => {
          this.#link(source);
          this.#onPoint(source);
        });
      }
      if (source) this.#casts.push({ at: source, element, pane });
      return { at, make: (/** @type {boolean} */ first) => (first ? element : h("span")) };
    });
    const absent =
      outcome === "rejected" ? "A rejected program has no translation." : "It has no translation to KafKa.";
    if (types.length > 0)
      fill(pane, h("p", "quiet", "It infers these types."), block(types.join("\n"), "javascript", []));
    else fill(pane, core ? block(core.text, "kafka", marks) : h("p", "quiet", absent));
    const heading = h("h2", "", title, core && h("span", "quiet", count(marks.length, "cast")));
    return h("section", { class: "panel", "data-semantics": name }, heading, pane);
  }
}

/**
 * @param {CastReport} report
 * @param {string} title The semantics.
 * @param {string} text The program.
 * @param {(step: number) => void} go
 */
export function castReport({ cast, source, asks, declared, met }, title, text, go) {
  const excerpt = source && text.slice(...source).replace(/(?<=^.{60}).[^]*|\n[^]*/u, "…");
  const meetings = met
    .toSorted((a, b) => Number(a.passed) - Number(b.passed))
    .map((meeting) => {
      const verdict = h(
        "b",
        meeting.passed ? "is-value" : "is-stuck",
        meeting.passed ? "✓ passes" : "✗ fails",
      );
      // A cast that fails takes no step, so its row is the last, which has no number.
      const link = button(
        "",
        () => go(meeting.step),
        meeting.passed ? `step ${meeting.step + 1}` : "the end",
      );
      return h(
        "div",
        "meeting",
        h("p", "", verdict, " on ", inline(meeting.class), " at ", link),
        meeting.derivation && derivation(meeting.derivation),
      );
    });
  return [
    h("p", "headline", inline(cast), excerpt && " on ", excerpt && h("code", "", excerpt), ` under ${title}`),
    h("p", "", asks),
    h(
      "div",
      "meetings",
      ...meetings,
      declared && h("div", "meeting", h("p", "", "On the static type"), derivation(declared)),
      met.length === 0 && h("p", "quiet", "The run never reaches this cast."),
    ),
  ];
}
