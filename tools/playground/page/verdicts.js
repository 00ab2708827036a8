// The verdicts side by side, and the guesses that a class makes while they are hidden.

import { button, count, fill, h } from "./dom.js";
import { outcome } from "./messages.js";
/** @import { Verdict } from "./types.js" */

const GUESSES = ["value", "stuck", "rejected", "out-of-fuel"];

export class Verdicts {
  /** @type {Map<string, string>} */
  #guesses = new Map();
  /** @type {Map<string, Verdict>} */
  #earlier = new Map();
  #root;
  #select;

  /**
   * @param {HTMLElement} root
   * @param {(semantics: string) => void} select
   */
  constructor(root, select) {
    this.#root = root;
    this.#select = select;
  }

  /**
   * Starts on another program.
   * @param {Verdict[]} earlier The verdicts to point out changes from.
   */
  reset(earlier) {
    this.#guesses.clear();
    this.#earlier = new Map(earlier.map((verdict) => [verdict.name, verdict]));
  }

  /**
   * @param {Verdict[]} verdicts
   * @param {string} selected
   * @param {boolean} hidden
   */
  show(verdicts, selected, hidden) {
    const focused = [...this.#root.children].findIndex((card) => card === document.activeElement);
    const cards = verdicts.map((verdict) =>
      hidden ? this.#question(verdict) : this.#card(verdict, selected),
    );
    fill(this.#root, ...cards);
    cards[focused]?.focus();
  }

  /**
   * @param {Verdict} verdict
   * @param {string} selected
   */
  #card(verdict, selected) {
    const { name, title, counts, messages } = verdict;
    const [guess, earlier] = [this.#guesses.get(name), this.#earlier.get(name)?.outcome];
    const right = guess === verdict.outcome;
    const remark = guess
      ? h("span", `tag ${right ? "right" : "wrong"}`, right ? "✓ as guessed" : `✗ guessed ${guess}`)
      : earlier && earlier !== verdict.outcome && h("span", "tag", `was ${earlier}`);
    return button(
      { class: `card is-${verdict.outcome}`, "aria-pressed": `${name === selected}`, "data-semantics": name },
      () => this.#select(name),
      h("span", "title", title, remark),
      outcome(verdict),
      verdict.differs && h("span", "counts", "⚠ the real language differs"),
      h(
        "span",
        "counts",
        counts ? `${count(counts[0], "step")} · ${count(counts[1], "wrapper")}` : messages[0]?.text,
      ),
    );
  }

  /** @param {Verdict} verdict */
  #question({ name, title }) {
    const choices = GUESSES.map((guess) => {
      const choice = h("input", { type: "radio", name, value: guess });
      choice.checked = this.#guesses.get(name) === guess;
      choice.addEventListener("change", () => this.#guesses.set(name, guess));
      return h("label", "", choice, outcome({ outcome: guess }));
    });
    const attributes = { class: "card", role: "radiogroup", "aria-label": title, "data-semantics": name };
    return h("div", attributes, h("span", "title", `${title}?`), h("div", "guesses", ...choices));
  }
}
