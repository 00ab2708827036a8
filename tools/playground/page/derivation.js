// Derivations and rules, drawn as in a paper: the premises above a line, and the conclusion below it.

import { inline } from "./code.js";
import { h } from "./dom.js";
/** @import { Derivation, Inference } from "./types.js" */

/**
 * @param {Derivation} node
 * @returns {HTMLElement}
 */
function tree({ claim, role, holds, culprit, remark, premises }) {
  return h(
    "div",
    `proof ${holds ? "holds" : "fails"}`,
    premises.length > 0 && h("div", "premises", ...premises.map(tree)),
    remark && h("div", "remark", remark),
    h(
      "div",
      `claim ${premises.length > 0 || remark ? "concluded" : ""}`,
      h("span", culprit ? "culprit" : "", h("span", "sign", holds ? "✓" : "✗"), h("code", "", claim)),
    ),
    role && h("div", "remark", role),
  );
}

/**
 * A subtyping derivation.
 * @param {Derivation} root
 * @param {string} caption
 */
export function derivation(root, caption = "") {
  const drawing = h("div", { class: "drawing", tabindex: "0" }, tree(root));
  // A wide tree starts with its failing premise in view.
  requestAnimationFrame(() => {
    const culprit = drawing.querySelector(".culprit")?.getBoundingClientRect();
    if (culprit) drawing.scrollLeft = culprit.right + culprit.height - drawing.getBoundingClientRect().right;
  });
  return h("figure", "derivation", caption && h("figcaption", "", caption), drawing);
}

/**
 * A reduction rule with its premises filled in.
 * @param {Inference} inference
 */
export function rule({ rule, premises, failed, redex, gives }) {
  const above = premises.map((premise) => h("span", "", inline(premise)));
  if (failed) above.push(h("span", "culprit", h("span", "sign", "✗"), h("code", "", failed)));
  const below = gives === null ? [h("b", "is-stuck", " is stuck")] : [h("b", "arrow", " → "), inline(gives)];
  const drawing = h(
    "div",
    "",
    h("div", "premises", ...above),
    h("div", "claim concluded", inline(redex), ...below),
  );
  return h("div", "rule", drawing, h("span", "rule-name", rule));
}
