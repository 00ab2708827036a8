// What the stepper's panels have in common.

import { h, reveal } from "./dom.js";

/**
 * Scrolls a panel to what the first of `selectors` that finds anything in it finds.
 * @param {HTMLElement} panel
 * @param {...string} selectors
 */
export function focus(panel, ...selectors) {
  const found = selectors.map((selector) => panel.querySelector(selector)).find((element) => element);
  if (found && panel.lastElementChild) reveal(panel.lastElementChild, found);
}

/**
 * @param {string} name
 * @param {string} symbol Its letter in the paper.
 * @param {string} remark
 */
export function title(name, symbol, remark = "") {
  return h("h2", "", name, symbol && h("i", "", symbol), remark && h("span", "quiet", remark));
}
