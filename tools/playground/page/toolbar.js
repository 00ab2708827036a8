// The bar at the top: how to look at the program.

import { displayButtons } from "./display.js";
import { byId, fill, h } from "./dom.js";
import { legend } from "./legend.js";
/** @import { Session, Viewing } from "./link.js" */
/** @import { Catalog } from "./types.js" */

export class Toolbar {
  #language = byId("language", HTMLSelectElement);
  #predict = byId("predict", HTMLInputElement);
  #menu = byId("choose-semantics", HTMLButtonElement);
  #views = /** @type {const} */ (["translations", "derivation", "steps", "map"]).map((view) => ({
    view,
    tab: byId(`view-${view}`, HTMLButtonElement),
  }));
  #boxes;

  /**
   * @param {Catalog} catalog
   * @param {(change: Partial<Viewing>) => void} onChange
   * @param {(language: string) => void} onLanguage
   */
  constructor({ languages, semantics }, onChange, onLanguage) {
    fill(this.#language, ...languages.map((name) => new Option(name)));
    this.#language.addEventListener("change", () => onLanguage(this.#language.value));
    this.#predict.addEventListener("change", () => onChange({ predict: this.#predict.checked }));
    for (const { view, tab } of this.#views) tab.addEventListener("click", () => onChange({ view }));

    this.#boxes = semantics.map(({ name }) => h("input", { type: "checkbox", value: name }));
    const choose = (/** @type {{name: string}[]} */ some) => () =>
      onChange({ shown: some.map(({ name }) => name) });
    byId("show-all", HTMLElement).addEventListener("click", choose(semantics));
    byId("show-paper", HTMLElement).addEventListener("click", choose(semantics.filter(({ paper }) => paper)));
    const list = byId("choices", HTMLElement);
    fill(list, ...semantics.map(({ title }, index) => h("label", "", this.#boxes[index], title)));
    list.addEventListener("change", () => {
      onChange({ shown: this.#boxes.filter((box) => box.checked).map((box) => box.value) });
    });
    fill(byId("display", HTMLElement), ...legend(), ...displayButtons());
  }

  /** @param {Session} session */
  show({ language, shown, view, predict, task }) {
    this.#language.value = language;
    this.#predict.checked = predict;
    // A task says what is on show.
    this.#predict.disabled = this.#menu.disabled = task !== null;
    for (const { view: own, tab } of this.#views) tab.setAttribute("aria-pressed", `${own === view}`);
    for (const box of this.#boxes) {
      box.checked = shown.includes(box.value);
      box.disabled = box.checked && shown.length === 1;
    }
  }
}
