// The programs that the user has changed. The browser keeps each until it is told to forget it, so that neither the
// gallery nor a link nor another tab takes work away.

import { unflipped } from "./flips.js";
import { programIn } from "./link.js";
import { setting } from "./storage.js";
/** @import { Program } from "./link.js" */
/** @import { Catalog } from "./types.js" */

/** @typedef {Program & {time: number}} Draft */

/** Several sites may share an origin. */
const KEY = `drafts-${location.pathname.replace(/index\.html$/, "")}`;

export class Drafts {
  /** The text that the next change is a change of. If no draft has it any more, the change makes a new one. */
  #last = "";
  #gallery;

  /** @param {Catalog["gallery"]} gallery */
  constructor(gallery) {
    this.#gallery = gallery;
  }

  /**
   * The latest first.
   * @returns {Draft[]}
   */
  list() {
    try {
      /** @type {Record<string, unknown>[]} */
      const stored = JSON.parse(setting(KEY) ?? "[]");
      return stored.map((draft) => ({ ...programIn(draft, "source"), time: Number(draft.time) }));
    } catch {
      return [];
    }
  }

  /**
   * Starts on another program.
   * @param {Program} program
   */
  begin({ text }) {
    this.#last = text;
  }

  /**
   * Keeps a changed program in place of what it was, and tells whether the browser allowed it.
   * @param {Program} program
   */
  keep({ name, language, text, flips, task }) {
    const last = this.#last;
    this.#last = text;
    if (text.trim() === "") return true;
    const whole = unflipped({ text, flips }).text;
    const all = this.list();
    const others = all.filter((draft) => draft.text !== last && draft.text !== text);
    if (this.#gallery.some((known) => known.text === whole))
      return others.length === all.length || write(others);
    return write([{ name, language, text, flips, task, time: Date.now() }, ...others]);
  }

  /** @param {Program} program */
  forget({ text }) {
    write(this.list().filter((draft) => draft.text !== text));
  }
}

/** @param {Draft[]} drafts */
function write(drafts) {
  const json = JSON.stringify(drafts);
  return setting(KEY, json) === json;
}
