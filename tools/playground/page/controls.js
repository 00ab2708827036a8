// The stepper's buttons, slider and keys.

import { button, fill, h } from "./dom.js";
/** @import { Trace } from "./types.js" */

/**
 * A move gives the step to go to, or nothing if there is none.
 * @typedef {object} Move
 * @property {string} label
 * @property {string} name
 * @property {string[]} keys
 * @property {(step: number, trace: Trace) => number | undefined} to
 */

/** @type {Move[]} */
const MOVES = [
  { label: "⇤", name: "Start", keys: ["Home"], to: () => 0 },
  { label: "←", name: "Back", keys: ["ArrowLeft", "PageUp"], to: (step) => Math.max(step - 1, 0) },
  {
    label: "→",
    name: "Forward",
    keys: ["ArrowRight", "PageDown"],
    to: (step, t) => Math.min(step + 1, t.steps),
  },
  { label: "⇥", name: "End", keys: ["End"], to: (_, trace) => trace.steps },
  {
    label: "‹ ◆",
    name: "Previous wrapper",
    keys: ["b"],
    to: (step, t) => t.wrapped.findLast((at) => at < step),
  },
  {
    label: "◆ Wrapper ›",
    name: "Next wrapper",
    keys: ["w"],
    to: (step, t) => t.wrapped.find((at) => at > step),
  },
  {
    label: "Failure",
    name: "Failure",
    keys: ["f"],
    to: (_, trace) => (trace.verdict.outcome === "stuck" ? trace.steps : undefined),
  },
];

export class Controls {
  #slider = h("input", { type: "range", min: "0", "aria-label": "Step" });
  #ticks = h("div", { class: "ticks", "aria-hidden": "true" });
  #position = h("output", "position");
  /** @type {{step: number, trace: Trace} | null} */
  #state = null;
  #go;
  #buttons = MOVES.map((move) => {
    const [key] = move.keys;
    const attributes = { "aria-label": move.name, title: `${move.name} (${key})`, "aria-keyshortcuts": key };
    return button(attributes, () => this.#make(move), move.label, key.length === 1 && h("kbd", "", key));
  });
  element = h(
    "div",
    "controls",
    ...this.#buttons,
    h("div", "track", this.#ticks, this.#slider),
    this.#position,
  );

  /** @param {(step: number) => void} go */
  constructor(go) {
    this.#go = go;
    this.#slider.addEventListener("input", () => go(this.#slider.valueAsNumber));
    document.addEventListener("keydown", (event) => {
      const typing =
        event.target instanceof Element && event.target.matches("textarea, select, input[type=text]");
      const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
      const move = MOVES.find(({ keys }) => keys.includes(key));
      if (!move || typing || event.ctrlKey || event.metaKey || event.altKey || !this.element.offsetParent)
        return;
      event.preventDefault();
      this.#make(move);
    });
  }

  /**
   * @param {number} step
   * @param {Trace} trace
   */
  show(step, trace) {
    if (trace !== this.#state?.trace) this.#mark(trace);
    this.#state = { step, trace };
    this.#slider.max = `${trace.steps}`;
    this.#slider.value = `${step}`;
    this.#position.value = `step ${step.toLocaleString("en")} of ${trace.steps.toLocaleString("en")}`;
    MOVES.forEach((move, index) => {
      this.#buttons[index].setAttribute("aria-disabled", `${(move.to(step, trace) ?? step) === step}`);
    });
  }

  /**
   * Marks the wrappers on the slider, if there are few enough to tell apart.
   * @param {Trace} trace
   */
  #mark({ wrapped, steps }) {
    const ticks = (wrapped.length <= 60 ? wrapped : []).map((step) => {
      const tick = h("span", "", "◆");
      tick.style.left = `${(100 * step) / steps}%`;
      return tick;
    });
    fill(this.#ticks, ...ticks);
  }

  /** @param {Move} move */
  #make(move) {
    const step = this.#state && move.to(this.#state.step, this.#state.trace);
    if (typeof step === "number") this.#go(step);
  }
}
