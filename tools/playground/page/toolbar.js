// The bar at the top: what to look at, and how.

import { displayButtons } from "./display.js";
import { byId, fill, h } from "./dom.js";
/** @import { Session } from "./link.js" */
/** @import { Catalog } from "./types.js" */

export class Toolbar {
  #gallery = byId("gallery", HTMLSelectElement);
  #language = byId("language", HTMLSelectElement);
  #predict = byId("predict", HTMLInputElement);
  #views = /** @type {const} */ (["translations", "steps"]).map((view) => ({
    view,
    tab: byId(`view-${view}`, HTMLButtonElement),
  }));
  #catalog;
  #boxes;
  /** The language that is on show. */
  #current = "";

  /**
   * @param {Catalog} catalog
   * @param {(change: Partial<Session>) => void} onChange
   */
  constructor(catalog, onChange) {
    const { gallery, languages, semantics } = (this.#catalog = catalog);
    for (const [label, programs] of Map.groupBy(gallery, ({ group }) => group)) {
      this.#gallery.append(h("optgroup", { label }, ...programs.map(({ name }) => new Option(name))));
    }
    // After a choice with the mouse the arrow keys should step, and not go on through the gallery.
    let pointed = false;
    this.#gallery.addEventListener("pointerdown", () => (pointed = true));
    this.#gallery.addEventListener("keydown", () => (pointed = false));
    this.#gallery.addEventListener("change", () => {
      if (pointed) this.#gallery.blur();
      const program = gallery.find(({ name }) => name === this.#gallery.value);
      if (program) onChange({ text: program.text, ...this.#switch(program.language), flips: [], step: 0 });
    });
    fill(this.#language, ...languages.map((name) => new Option(name)));
    this.#language.addEventListener("change", () => onChange(this.#switch(this.#language.value)));
    this.#predict.addEventListener("change", () => onChange({ predict: this.#predict.checked }));
    for (const { view, tab } of this.#views) tab.addEventListener("click", () => onChange({ view }));

    this.#boxes = semantics.map(({ name }) => h("input", { type: "checkbox", value: name }));
    const menu = byId("semantics", HTMLElement);
    fill(menu, ...semantics.map(({ title }, index) => h("label", "", this.#boxes[index], title)));
    menu.addEventListener("change", () => {
      onChange({ shown: this.#boxes.filter((box) => box.checked).map((box) => box.value) });
    });
    fill(byId("display", HTMLElement), ...displayButtons());
  }

  /**
   * The change to another language. One that has semantics of its own shows those, in place of the paper's.
   * @param {string} language
   * @returns {Partial<Session>}
   */
  #switch(language) {
    const { semantics } = this.#catalog;
    const [old, own] = [this.#current, language].map((it) => semantics.filter((one) => one.language === it));
    if (language === this.#current || old.length + own.length === 0) return { language };
    const shown = own.length > 0 ? own : semantics.filter(({ paper }) => paper);
    return { language, shown: shown.map(({ name }) => name) };
  }

  /** @param {Session} session */
  show({ text, language, shown, view, predict }) {
    const program = this.#catalog.gallery.find((known) => known.text === text && known.language === language);
    this.#gallery.value = program?.name ?? "";
    this.#language.value = this.#current = language;
    this.#predict.checked = predict;
    for (const { view: own, tab } of this.#views) tab.setAttribute("aria-pressed", `${own === view}`);
    for (const box of this.#boxes) {
      box.checked = shown.includes(box.value);
      box.disabled = box.checked && shown.length === 1;
    }
  }
}
