// The verdicts side by side, and the guesses that a class makes while they are hidden.

import { button, count, fill, h, keepingFocus } from "./dom.js";
import { outcome } from "./messages.js";
/** @import { Brief, Verdict, Want } from "./types.js" */

const GUESSES = ["value", "stuck", "rejected", "out-of-fuel"];
/** Of more cards than this, each has only its sign. The explanation has the rest. */
const MOST_IN_FULL = 6;

/**
 * @param {Brief} verdict
 * @param {Brief} want Without a detail, any will do.
 */
export function meets(verdict, { outcome, detail }) {
  return verdict.outcome === outcome && (detail ?? verdict.detail) === verdict.detail;
}

export class Verdicts {
  /** @type {Map<string, string>} */
  guesses = new Map();
  /** @type {Map<string, Verdict>} */
  #earlier = new Map();
  /** Whether the card of the selected verdict is to get the focus, as soon as there is one. */
  #summoned = false;
  #root;
  #select;
  #onGuess;

  /**
   * @param {HTMLElement} root
   * @param {(semantics: string) => void} select
   * @param {() => void} onGuess
   */
  constructor(root, select, onGuess) {
    this.#root = root;
    this.#select = select;
    this.#onGuess = onGuess;
  }

  /** Takes the focus at the next showing of the verdicts. */
  summon() {
    this.#summoned = true;
  }

  /**
   * Starts on another program.
   * @param {Verdict[]} earlier The verdicts to point out changes from.
   */
  reset(earlier) {
    this.guesses.clear();
    this.#earlier = new Map(earlier.map((verdict) => [verdict.name, verdict]));
  }

  /**
   * @param {Verdict[]} verdicts
   * @param {string} selected
   * @param {boolean} hidden
   * @param {Want[]} wanted
   */
  show(verdicts, selected, hidden, wanted) {
    const rare = verdicts.some(({ outcome }) => outcome === "unsupported") ? ["unsupported"] : [];
    const cards = verdicts.map((verdict) =>
      hidden ? this.#question(verdict, [...GUESSES, ...rare]) : this.#card(verdict, selected, wanted),
    );
    this.#root.classList.toggle("many", verdicts.length > MOST_IN_FULL);
    keepingFocus(this.#root, () => fill(this.#root, ...cards));
    if (this.#summoned) cards.find((card) => card.matches("[aria-pressed=true]"))?.focus();
    this.#summoned = false;
  }

  /**
   * @param {Verdict} verdict
   * @param {string} selected
   * @param {Want[]} wanted
   */
  #card(verdict, selected, wanted) {
    const { name, title, counts, messages } = verdict;
    return button(
      {
        class: `card is-${verdict.outcome}`,
        "aria-pressed": `${name === selected}`,
        "data-semantics": name,
        "data-key": name,
        title: `${verdict.outcome} ${verdict.detail ?? ""}`,
      },
      () => this.#select(name),
      h("span", "title", title),
      this.#remark(
        verdict,
        wanted.find(({ semantics }) => semantics === name),
      ),
      outcome(verdict),
      verdict.differs && h("span", "counts", "⚠ the real language differs"),
      h(
        "span",
        "counts",
        counts
          ? `${count(counts[0], "step")} · ${count(counts[1], "wrapper")}`
          : messages[0]?.text.replaceAll("`", ""),
      ),
    );
  }

  /**
   * How a verdict compares with the one that a task wants, the one that was guessed, or the one before a flip.
   * @param {Verdict} verdict
   * @param {Want} [want]
   */
  #remark(verdict, want) {
    const [guess, earlier] = [this.guesses.get(verdict.name), this.#earlier.get(verdict.name)?.outcome];
    if (want) {
      const words = `wanted: ${want.outcome} ${want.detail ?? ""}`.trim();
      return meets(verdict, want) ? h("span", "tag right", "✓ as wanted") : h("span", "tag", words);
    }
    if (guess === verdict.outcome) return h("span", "tag right", "✓ as guessed");
    if (guess) return h("span", "tag wrong", `✗ guessed ${guess}`);
    return earlier && earlier !== verdict.outcome && h("span", "tag", `was ${earlier}`);
  }

  /**
   * @param {Verdict} verdict
   * @param {string[]} outcomes
   */
  #question({ name, title }, outcomes) {
    const choices = outcomes.map((guess) => {
      const choice = h("input", { type: "radio", name, value: guess, "data-key": `${name} ${guess}` });
      choice.checked = this.guesses.get(name) === guess;
      choice.addEventListener("change", () => {
        this.guesses.set(name, guess);
        this.#onGuess();
      });
      return h("label", { title: guess }, choice, outcome({ outcome: guess }));
    });
    const attributes = { class: "card", role: "radiogroup", "aria-label": title, "data-semantics": name };
    return h("div", attributes, h("span", "title", `${title}?`), h("div", "guesses", ...choices));
  }
}
