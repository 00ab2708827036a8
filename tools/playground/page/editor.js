// The editor: a plain text area with transparent text, under a coloured copy that lets clicks through to it,
// except on the annotations.

import { partners } from "./brackets.js";
import { colours } from "./code.js";
import { Copy } from "./copy.js";
import { button, fill, h, reveal } from "./dom.js";
import { difference, flipped, follow, innermost, splice, unflipped } from "./flips.js";
import { History } from "./history.js";
import { close, insert, newline, tab } from "./indent.js";
import { quoted, tokens } from "./tokens.js";
/** @import { Mark } from "./code.js" */
/** @import { Edit } from "./flips.js" */
/** @import { Command } from "./indent.js" */
/** @import { Program } from "./link.js" */
/** @import { Extent } from "./types.js" */

/** @typedef {{at: Extent, was?: string}} Annotation A type, or a ★ that can be flipped back to the one it was. */
/** @typedef {"typed" | "flipped" | "replaced"} Change What has happened to the program. */
/** @typedef {{program: Program, selection: Extent, serial: number}} State The serial tells programs from their edits. */

/** A cursor that keys move is reported once it has rested for this many milliseconds. */
const REST = 200;

const HANDLE = () => h("span", { class: "annotation", title: "Flip to ★" });
const PAIRED = () => h("span", "bracket");
const UNPAIRED = () => h("span", "bracket unpaired");

export class Editor {
  #input = h("textarea", {
    "aria-label": "Program",
    "aria-description": "Tab indents. Escape leaves the editor.",
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
    autocorrect: "off",
  });
  #copy;
  /** @type {History<State>} */
  #history = new History();
  /** @type {State} */
  #state = {
    program: { name: "", language: "", text: "", flips: [], task: null },
    selection: [0, 0],
    serial: 0,
  };
  #loaded = 0;
  #pane;
  #onChange;
  #any = "any";
  /** @type {Annotation[]} */
  #types = [];
  /** @type {Map<string, Mark[]>} */
  #layers = new Map();
  /**
   * The strings and comments of the text, and its brackets once they have been needed.
   * @type {{quoted: Extent[], brackets?: ReturnType<typeof partners>}}
   */
  #syntax = { quoted: [] };
  /** The bracket at the cursor, or -1. */
  #bracket = -1;
  /** Whether Tab has brought the focus here and nothing has happened since, so that Tab should take it further. */
  #passing = false;
  /** Whether the input that the text area reports is the editor's own. */
  #writing = false;
  /** The buttons for undo and redo. */
  buttons = /** @type {const} */ ([
    ["undo", "Undo", "↶"],
    ["redo", "Redo", "↷"],
  ]).map(([way, name, sign]) => button({ "aria-label": name, title: name }, () => this.#travel(way), sign));

  /**
   * @param {HTMLElement} pane
   * @param {(change: Change) => void} onChange
   * @param {(position: number) => void} onCaret
   */
  constructor(pane, onChange, onCaret) {
    this.#pane = pane;
    this.#copy = new Copy(pane);
    this.#onChange = onChange;
    const input = this.#input;
    fill(pane, h("div", "editor", input, this.#copy.element));
    input.addEventListener("beforeinput", (event) => this.#intercept(event));
    input.addEventListener("input", (event) => this.#typed(event));
    input.addEventListener("keydown", (event) => this.#key(event));
    input.addEventListener("pointerdown", () => (this.#passing = false));
    let timer = 0;
    input.addEventListener("click", () => onCaret(input.selectionStart));
    input.addEventListener("keyup", () => {
      clearTimeout(timer);
      timer = window.setTimeout(() => onCaret(input.selectionStart), REST);
    });
    for (const event of ["selectionchange", "focus", "blur"])
      input.addEventListener(event, () => this.#bracketAtCursor() !== this.#bracket && this.#draw());
    this.#copy.element.addEventListener("click", ({ target }) => this.#clicked(target));
    document.addEventListener("keydown", (event) => this.#keyAnywhere(event));
  }

  get program() {
    return this.#state.program;
  }

  /**
   * Replaces the program, in a way that can be undone.
   * @param {Program} program
   */
  load({ name, language, text, flips, task }) {
    if (this.#loaded > 0) this.#record();
    this.#enter({
      program: { name, language, text, flips, task },
      selection: [0, 0],
      serial: ++this.#loaded,
    });
    this.#pane.scrollTop = 0;
  }

  /**
   * Takes the text to be in another language.
   * @param {string} language
   */
  readAs(language) {
    this.#record();
    this.#types = [];
    this.#enter({ ...this.#state, program: { ...this.program, language }, selection: this.#selection() });
    this.#onChange("typed");
  }

  /**
   * Flips exactly the types at `stars`, which are places in the text without its flips.
   * @param {Extent[]} stars
   */
  configure(stars) {
    const program = { ...this.program, ...flipped(unflipped(this.program).text, stars, this.#any) };
    if (program.text === this.program.text) return;
    this.#record();
    this.#enter({ ...this.#state, program });
    this.#onChange("flipped");
  }

  /**
   * Offers the `types` in the text to be flipped to the word `any`.
   * @param {Extent[]} types
   * @param {string} any
   */
  offer(types, any) {
    // A flipped type that has been typed over, or only seemed to be one, is an annotation like any other.
    const flips = this.program.flips.filter(({ at }) => this.program.text.slice(...at) === any);
    this.#state = { ...this.#state, program: { ...this.program, flips } };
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
    const main =
      scrollTo && document.activeElement !== this.#input && this.#copy.element.querySelector(scrollTo);
    if (!main) return;
    // The other marks come too, if there is room for all.
    const [all, found] = [new Range(), this.#copy.element.querySelectorAll(`mark.${main.classList[0]}`)];
    all.setStartBefore(found[0]);
    all.setEndAfter(found[found.length - 1]);
    reveal(this.#pane, all.getBoundingClientRect().height < this.#pane.clientHeight ? all : main);
  }

  /** @returns {Extent} */
  #selection() {
    return [this.#input.selectionStart, this.#input.selectionEnd];
  }

  #place() {
    return { ...this.program, selection: this.#selection(), brackets: this.#brackets() };
  }

  #brackets() {
    return (this.#syntax.brackets ??= partners(this.program.text, this.#syntax.quoted));
  }

  /**
   * Undo and redo also work after a click on a type or on the map, which leaves the focus elsewhere.
   * @param {KeyboardEvent} event
   */
  #keyAnywhere(event) {
    if (event.target !== this.#input) this.#passing = event.key === "Tab";
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    // A keyboard without Latin letters has the shortcuts at the usual places.
    const letter = /^[ -~]$/.test(event.key) ? event.key.toUpperCase() : event.code.replace("Key", "");
    if (letter !== "Z" && !(letter === "Y" && event.ctrlKey)) return;
    event.preventDefault();
    this.#travel(letter === "Y" || event.shiftKey ? "redo" : "undo");
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const { key, shiftKey, isComposing } = event;
    if (key !== "Tab" && key !== "Shift") this.#passing = false;
    if (isComposing) return;
    if (key === "Escape") {
      this.#input.blur();
    } else if (key === "Enter" && (event.ctrlKey || event.metaKey)) {
      const annotation = innermost([...this.program.flips, ...this.#types], this.#input.selectionStart);
      if (annotation) this.#flip(annotation);
    } else if (key === "Tab" && !this.#passing && !event.ctrlKey && !event.altKey && !event.metaKey) {
      event.preventDefault();
      this.#perform(tab(this.#place(), shiftKey));
    }
  }

  /**
   * Takes over from the browser where it would do less. A phone's keyboard sends these events, and no keys.
   * @param {InputEvent} event
   */
  #intercept(event) {
    if (this.#writing) return;
    const { inputType, data } = event;
    // Typing at another place than the last is another step to undo.
    if (`${this.#selection()}` !== `${this.#state.selection}` && !event.isComposing) this.#history.seal();
    this.#state = { ...this.#state, selection: this.#selection() };
    if (!event.cancelable) return;
    if (inputType === "historyUndo" || inputType === "historyRedo") {
      event.preventDefault();
      this.#travel(inputType === "historyUndo" ? "undo" : "redo");
      return;
    }
    const closes = inputType === "insertText" && data && /^[)\]}]$/.test(data) && close(this.#place(), data);
    const command = inputType === "insertLineBreak" ? newline(this.#place()) : closes;
    if (!command) return;
    event.preventDefault();
    this.#perform(command);
  }

  /** @param {Event} event */
  #typed(event) {
    const { value, selectionEnd } = this.#input;
    if (this.#writing || value === this.program.text) return;
    const edit = difference(this.program.text, value, selectionEnd);
    const kind = event instanceof InputEvent ? event.inputType : "";
    const run = /^(insert(Composition)?Text|deleteContent)/.test(kind) ? kind : "";
    this.#history.record(this.#state, run);
    if (/\s$/.test(edit.text)) this.#history.seal();
    this.#apply([edit], this.#selection());
    this.#onChange("typed");
  }

  /** @param {Command} command */
  #perform({ edits, selection }) {
    if (edits.length === 0) return;
    this.#record();
    this.#apply(edits, selection);
    this.#followCursor();
    this.#onChange("typed");
  }

  /** @param {EventTarget | null} target */
  #clicked(target) {
    const handle = target instanceof Element && target.closest(".annotation");
    if (!handle) return;
    const start = this.#copy.positionOf(handle);
    const end = start + (handle.textContent ?? "").length;
    const around = [...this.program.flips, ...this.#types].filter(({ at }) => end <= at[1]);
    const annotation = innermost(around, start);
    if (annotation) this.#flip(annotation);
  }

  /** @param {Annotation} annotation */
  #flip({ at, was }) {
    const { text, flips } = this.program;
    // A type that holds flipped ones comes back whole.
    const inner = flips.filter((flip) => at[0] <= flip.at[0] && flip.at[1] <= at[1]);
    const old = unflipped({ text: text.slice(0, at[1]), flips: inner }).text.slice(at[0]);
    const { edits, selection } = insert(at, was ?? this.#any);
    /** @type {Extent} */
    const now = [at[0], selection[0]];
    this.#record();
    this.#apply(edits, selection, was === undefined ? { at: now, was: old } : { at: now });
    this.#onChange("flipped");
  }

  #record() {
    this.#history.record({ ...this.#state, selection: this.#selection() });
  }

  /** @param {"undo" | "redo"} way */
  #travel(way) {
    const before = this.#state;
    const state = this.#history.travel(way, before);
    if (!state) return;
    this.#enter(state);
    this.#followCursor();
    const [old, now] = [before, state].map(({ program }) => program.language + unflipped(program).text);
    this.#onChange(state.serial !== before.serial ? "replaced" : old === now ? "flipped" : "typed");
  }

  /**
   * @param {Edit[]} edits
   * @param {Extent} selection
   * @param {Annotation} [made] The annotation that the edits make.
   */
  #apply(edits, selection, made) {
    const flips = edits.reduceRight(follow, this.program.flips);
    const types = edits.reduceRight(follow, this.#types);
    if (made?.was !== undefined) flips.push({ at: made.at, was: made.was });
    else if (made) types.push(made);
    const program = { ...this.program, text: splice(this.program.text, edits).text, flips };
    this.#enter({ ...this.#state, program, selection }, types);
  }

  /**
   * @param {State} state
   * @param {Annotation[]} [types] Without them, those stay that are outside the part of the text that changes.
   */
  #enter(state, types) {
    const [input, { text, language }] = [this.#input, state.program];
    const edit = input.value === text ? null : difference(input.value, text, types ? state.selection[1] : 0);
    if (edit) this.#write(edit);
    if (`${this.#selection()}` !== `${state.selection}`) input.setSelectionRange(...state.selection);
    const same = state.serial === this.#state.serial;
    this.#types = types ?? (!same ? [] : edit ? follow(this.#types, edit) : this.#types);
    this.#state = state;
    this.#layers.clear();
    this.#syntax = { quoted: quoted(text, language) };
    this.buttons[0].setAttribute("aria-disabled", `${!this.#history.can("undo")}`);
    this.buttons[1].setAttribute("aria-disabled", `${!this.#history.can("redo")}`);
    this.#draw();
  }

  /** @param {Edit} edit */
  #write({ at, text }) {
    const input = this.#input;
    // The browser lays out only the lines that a command changes, and all of them after any other way of writing.
    const small = document.activeElement === input && at[0] === at[1] && text.length < 100;
    this.#writing = true;
    if (small && `${this.#selection()}` !== `${at}`) input.setSelectionRange(...at);
    if (!small || !document.execCommand("insertText", false, text)) input.setRangeText(text, ...at);
    this.#writing = false;
  }

  #followCursor() {
    const scroll = () => this.#copy.lineAt(this.#input.selectionEnd).scrollIntoView({ block: "nearest" });
    requestAnimationFrame(scroll);
  }

  #bracketAtCursor() {
    const [from, to] = this.#selection();
    if (from !== to || document.activeElement !== this.#input) return -1;
    const isBracket = (/** @type {number} */ at) =>
      /[()[\]{}]/.test(this.program.text.charAt(at)) && this.#brackets().has(at);
    return [from - 1, from].find(isBracket) ?? -1;
  }

  #draw() {
    this.#bracket = this.#bracketAtCursor();
    const partner = this.#bracket < 0 ? undefined : this.#brackets().get(this.#bracket);
    const pair = partner === undefined ? [] : partner === null ? [this.#bracket] : [this.#bracket, partner];
    /** @type {Mark[][]} */
    const marks = [
      this.#types.map(({ at }) => ({ at, make: HANDLE })),
      this.program.flips.map(({ at, was }) => ({
        at,
        make: () => h("span", { class: "annotation flipped", title: `Flip back to ${was}` }),
      })),
      pair.map((at) => ({ at: [at, at + 1], make: partner === null ? UNPAIRED : PAIRED })),
    ];
    const [{ text, language }, all] = [this.program, marks.flat()];
    this.#copy.draw(text, [...this.#layers.values()].flat(), ([from, to]) => {
      const start = this.#syntax.quoted.find((at) => at[0] < from && from < at[1])?.[0] ?? from;
      const near = all.filter(({ at }) => at[0] < to && at[1] > from);
      return near.concat(colours(tokens(text, language, [start, to])));
    });
  }
}
