// The stepper's buttons, slider and keys.

import { button, count, fill, h } from "./dom.js";
/** @import { Row, Trace } from "./types.js" */

/**
 * A move gives the step to go to, or nothing if there is none.
 * @typedef {object} Move
 * @property {string} label
 * @property {string} [word] What stands before the label, where there is room.
 * @property {string} name
 * @property {string[]} keys
 * @property {(step: number, trace: Trace, row: Row | null) => number | null | undefined} to Has a row in the source's view.
 * @property {"source"} [only]
 */

/** @type {Move[]} */
const MOVES = [
  { label: "⇤", name: "Start", keys: ["Home"], to: (step, _, row) => (row?.previous === null ? step : 0) },
  {
    label: "←",
    name: "Back",
    keys: ["ArrowLeft", "PageUp"],
    to: (step, _, row) => (row ? row.previous : Math.max(step - 1, 0)),
  },
  {
    label: "→",
    name: "Forward",
    keys: ["ArrowRight", "PageDown"],
    to: (step, t, row) => (row ? row.next : Math.min(step + 1, t.steps)),
  },
  { label: "Over", name: "Step over calls", keys: ["o"], to: (_, __, row) => row?.over, only: "source" },
  { label: "⇥", name: "End", keys: ["End"], to: (_, trace) => trace.steps },
  {
    label: "‹ ◆",
    name: "Previous wrapper",
    keys: ["b"],
    to: (step, t, row) => wrappers(t, row).findLast((at) => at <= (row ? (row.previous ?? -1) : step - 1)),
  },
  {
    label: "◆ ›",
    word: "Wrapper ",
    name: "Next wrapper",
    keys: ["w"],
    to: (step, t, row) => wrappers(t, row).find((at) => at > step),
  },
  {
    label: "Failure",
    name: "Failure",
    keys: ["f"],
    to: (_, trace) => (trace.verdict.outcome === "stuck" ? trace.steps : undefined),
  },
];

/**
 * The steps at which the core shows a new wrapper. The source's view shows it as the event of the step before.
 * @param {Trace} trace
 * @param {Row | null} row
 */
function wrappers({ wrapped }, row) {
  return row ? wrapped.map((step) => step - 1) : wrapped;
}

export class Controls {
  #slider = h("input", { type: "range", min: "0", "aria-label": "Step" });
  #ticks = h("div", { class: "ticks", "aria-hidden": "true" });
  #position = h("output", "position");
  /** @type {{step: number, trace: Trace, row: Row | null} | null} */
  #state = null;
  #go;
  #view;
  #buttons = MOVES.map((move) => {
    const [key] = move.keys;
    const attributes = { "aria-label": move.name, title: `${move.name} (${key})`, "aria-keyshortcuts": key };
    const word = move.word && h("span", "word", move.word);
    return button(
      attributes,
      () => this.#make(move),
      word,
      move.label,
      key.length === 1 && h("kbd", "", key),
    );
  });
  #views = ["Source", "Core"].map((name) =>
    button(
      { title: `${name === "Core" ? "Every step of the core" : "The program's own lines"} (c)` },
      () => this.#view(name === "Source"),
      name,
    ),
  );
  #switch = h("div", { class: "views", role: "group", "aria-label": "Level" }, ...this.#views);
  element = h(
    "div",
    "controls",
    h("div", "buttons", ...this.#buttons),
    h("div", "timeline", this.#switch, h("div", "track", this.#ticks, this.#slider), this.#position),
  );

  /**
   * @param {(step: number) => void} go
   * @param {(source: boolean) => void} view Changes between the source's view and the core's.
   */
  constructor(go, view) {
    this.#go = go;
    this.#view = view;
    this.#slider.addEventListener("input", () => go(this.#slider.valueAsNumber));
    document.addEventListener("keydown", (event) => {
      const typing =
        event.target instanceof Element && event.target.matches("textarea, select, input[type=text]");
      const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
      const move = MOVES.find(({ keys }) => keys.includes(key));
      if (typing || event.ctrlKey || event.metaKey || event.altKey || !this.element.offsetParent) return;
      if (key === "c" && this.#state?.trace.story) view(this.#state.row === null);
      if (!move) return;
      event.preventDefault();
      this.#make(move);
    });
  }

  /**
   * @param {number} step
   * @param {Trace} trace
   * @param {Row | null} row
   */
  show(step, trace, row) {
    if (trace !== this.#state?.trace) this.#mark(trace);
    this.#state = { step, trace, row };
    this.#switch.hidden = !trace.story;
    this.#views.forEach((view, index) =>
      view.setAttribute("aria-pressed", `${(index === 0) === (row !== null)}`),
    );
    this.#slider.max = `${trace.steps}`;
    this.#slider.value = `${step}`;
    this.#position.value =
      step < trace.steps
        ? `step ${(step + 1).toLocaleString("en")} of ${trace.steps.toLocaleString("en")}`
        : `after ${count(trace.steps, "step")}`;

    MOVES.forEach((move, index) => {
      this.#buttons[index].setAttribute("aria-disabled", `${(move.to(step, trace, row) ?? step) === step}`);
      this.#buttons[index].hidden = move.only === "source" && !row;
      if (move.name === "Forward") this.#buttons[index].firstChild?.replaceWith(row ? "Into →" : move.label);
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
    const step = this.#state && move.to(this.#state.step, this.#state.trace, this.#state.row);
    if (typeof step === "number") this.#go(step);
  }
}
