// The editor: a plain text area with transparent text, under a coloured copy that lets clicks through to it,
// except on the annotations.

import { lines } from "./code.js";
import { fill, h, reveal } from "./dom.js";
import { difference, follow, innermost } from "./flips.js";
/** @import { Mark } from "./code.js" */
/** @import { Edit, Flip } from "./flips.js" */
/** @import { Extent } from "./types.js" */

/** @typedef {{at: Extent, was?: string}} Annotation A type, or a ★ that can be flipped back to the one it was. */

export class Editor {
  #input = h("textarea", {
    "aria-label": "Program",
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
    autocorrect: "off",
  });
  #copy = h("div", { class: "code", "aria-hidden": "true" });
  #pane;
  #onChange;
  #any = "any";
  /** @type {Annotation[]} */
  #types = [];
  /** @type {Map<string, Mark[]>} */
  #layers = new Map();
  /** @type {Flip[]} */
  flips = [];
  text = "";
  language = "source";

  /**
   * @param {HTMLElement} pane
   * @param {(flipped: boolean) => void} onChange
   * @param {(position: number) => void} onCaret
   */
  constructor(pane, onChange, onCaret) {
    this.#pane = pane;
    this.#onChange = onChange;
    const input = this.#input;
    fill(pane, h("div", "editor", input, this.#copy));
    input.addEventListener("input", () => {
      this.#edited(difference(this.text, input.value, input.selectionEnd));
      this.#draw();
      onChange(false);
    });
    for (const event of ["click", "keyup"])
      input.addEventListener(event, () => onCaret(input.selectionStart));
    input.addEventListener("keydown", (event) => this.#key(event));
  }

  /** @param {{text: string, language: string, flips: Flip[]}} program */
  load({ text, language, flips }) {
    this.#input.value = text;
    this.text = text;
    this.language = language;
    this.flips = flips;
    this.#types = [];
    this.#layers.clear();
    this.#pane.scrollTop = 0;
    this.#draw();
  }

  /**
   * Offers the `types` in the text to be flipped to the word `any`.
   * @param {Extent[]} types
   * @param {string} any
   */
  offer(types, any) {
    // A flipped type that has been typed over, or only seemed to be one, is an annotation like any other.
    this.flips = this.flips.filter(({ at }) => this.text.slice(...at) === any);
    [this.#types, this.#any] = [types.map((at) => ({ at })), any];
    this.#draw();
  }

  /**
   * Replaces the marks of one layer.
   * @param {string} layer
   * @param {Mark[]} marks
   * @param {string} [scrollTo] A selector for the mark to bring into view, unless the user is typing.
   */
  mark(layer, marks, scrollTo) {
    if (marks.length === 0 && !this.#layers.get(layer)?.length) return;
    this.#layers.set(layer, marks);
    this.#draw();
    if (scrollTo && document.activeElement !== this.#input)
      reveal(this.#pane, this.#copy.querySelector(scrollTo));
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const caret = this.#input.selectionStart;
    if (event.key === "Escape") {
      this.#input.blur();
    } else if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      const annotation = innermost([...this.flips, ...this.#types], caret);
      if (annotation) this.#flip(annotation);
    } else if (event.key === "Enter" && !event.isComposing) {
      const line = this.text.slice(0, caret).split("\n").at(-1) ?? "";
      // No other way of inserting text keeps the browser's history of changes.
      if (document.execCommand("insertText", false, `\n${/^[ \t]*/.exec(line)?.[0]}`)) event.preventDefault();
    }
  }

  /** @param {Annotation} annotation */
  #flip({ at, was }) {
    const [old, word] = [this.text.slice(...at), was ?? this.#any];
    this.#input.setRangeText(word, at[0], at[1], "end");
    this.#edited({ at, length: word.length });
    /** @type {Extent} */
    const now = [at[0], at[0] + word.length];
    if (was === undefined) this.flips.push({ at: now, was: old });
    else this.#types.push({ at: now });
    this.#draw();
    this.#onChange(true);
  }

  /** @param {Edit} edit */
  #edited(edit) {
    this.text = this.#input.value;
    this.flips = follow(this.flips, edit);
    this.#types = follow(this.#types, edit);
    this.#layers.clear();
  }

  #draw() {
    /** @type {Annotation[]} */
    const annotations = [...this.#types, ...this.flips];
    const flippable = annotations.map((annotation) => ({
      at: annotation.at,
      make: () => this.#handle(annotation),
    }));
    const copy = document.createDocumentFragment();
    for (const line of lines(this.text, this.language, [...this.#layers.values(), flippable].flat()))
      copy.append(line);
    fill(this.#copy, copy);
  }

  /** @param {Annotation} annotation */
  #handle(annotation) {
    const { was } = annotation;
    const title = was === undefined ? "Flip to ★" : `Flip back to ${was}`;
    const handle = h("span", { class: was === undefined ? "annotation" : "annotation flipped", title });
    handle.addEventListener("click", (event) => {
      event.stopPropagation();
      this.#flip(annotation);
    });
    return handle;
  }
}
