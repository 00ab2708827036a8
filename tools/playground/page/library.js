// Where programs come from and go to: the gallery, the drafts that the browser keeps, and files.

import { byId } from "./dom.js";
import { Drafts } from "./drafts.js";
import { read, save } from "./files.js";
import { Gallery } from "./gallery.js";
import { notify } from "./notice.js";
/** @import { Program } from "./link.js" */
/** @import { Catalog } from "./types.js" */

export class Library {
  /** @type {Program} */
  #program = { name: "", language: "source", text: "", flips: [], task: null };
  /** Whether the program has changes that are not among the drafts yet. */
  #unkept = false;
  #warned = false;
  #forget = byId("forget", HTMLButtonElement);
  #drafts;
  #gallery;

  /**
   * @param {Catalog} catalog
   * @param {(program: Program) => void} onChoose
   */
  constructor(catalog, onChoose) {
    this.#drafts = new Drafts(catalog.gallery);
    this.#gallery = new Gallery(byId("gallery", HTMLSelectElement), catalog, onChoose);
    const picker = byId("picker", HTMLInputElement);
    const open = (/** @type {File | undefined} */ file) => file && read(file, catalog).then(onChoose, notify);
    picker.accept = Object.values(catalog.extensions)
      .map((extension) => `.${extension}`)
      .join();
    picker.addEventListener("change", async () => {
      await open(picker.files?.[0]);
      picker.value = "";
    });
    /** @type {Record<string, () => void>} */
    const actions = {
      new: () => onChoose({ name: "", language: this.#program.language, text: "", flips: [], task: null }),
      open: () => picker.click(),
      save: () => save(this.#program, catalog),
      forget: () => {
        this.#drafts.forget(this.#program);
        this.#refresh();
      },
    };
    for (const [id, action] of Object.entries(actions))
      byId(id, HTMLElement).addEventListener("click", action);
    byId("file", HTMLElement).addEventListener("beforetoggle", () => this.keep());
    document.addEventListener("keydown", (event) => {
      const action = { o: actions.open, s: actions.save }[event.key];
      if (!action || !(event.ctrlKey || event.metaKey) || event.altKey) return;
      event.preventDefault();
      action();
    });
    const hasFile = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
    document.addEventListener("dragover", (event) => hasFile(event) && event.preventDefault());
    document.addEventListener("drop", (event) => {
      if (!hasFile(event)) return;
      event.preventDefault();
      void open(event.dataTransfer?.files[0]);
    });
    window.addEventListener("storage", () => this.#refresh());
    this.#refresh();
  }

  /** The program that the user changed last. */
  get latest() {
    return this.#drafts.list().at(0);
  }

  /**
   * Notes what the editor holds.
   * @param {Program} program
   * @param {boolean} replaced Whether that is another program, and not a change of the last one.
   */
  follow(program, replaced) {
    // What was there before all of the text was deleted stays a draft of its own.
    const fresh = replaced || program.text === "";
    if (fresh) this.keep();
    [this.#program, this.#unkept] = [program, !fresh];
    if (!fresh) return this.#gallery.show(program);
    this.#drafts.begin(program);
    this.#refresh();
  }

  /** Puts any changes among the drafts. */
  keep() {
    if (!this.#unkept) return;
    this.#unkept = false;
    if (!this.#drafts.keep(this.#program) && !this.#warned) {
      this.#warned = true;
      notify("This browser refuses to keep your program. Save it as a file, or keep its link.");
    }
    this.#refresh();
  }

  #refresh() {
    const drafts = this.#drafts.list();
    this.#gallery.offer(drafts);
    this.#gallery.show(this.#program);
    this.#forget.disabled = !drafts.some(({ text }) => text === this.#program.text);
  }
}
