// The typing derivation and the translation of the main expression or of a method, as trees of rules.

import { block, inline } from "./code.js";
import { fill, h } from "./dom.js";
/** @import { Extent } from "./types.js" */

/**
 * @typedef {object} Proof
 * @property {string} claim
 * @property {string | null} rule A side condition has none.
 * @property {"holds" | "fails" | "culprit"} status
 * @property {string | null} remark
 * @property {Extent | null} source
 * @property {Proof[]} premises
 *
 * @typedef {{heading: string, context: string | null, proof: Proof, core: string | null}} Section
 * @typedef {{title: string, accepted: boolean, methods: string[], sections: Section[]}} Proofs
 * @typedef {(source: Extent | null) => void} OnPoint
 */

/** At first, a tree is opened this far, and all the way to a premise that fails. */
const OPEN_LEVELS = 4;
const OPEN_CLAIMS = 24;
const SMALLEST = 0.72;

/**
 * The judgments that start with their premises in view.
 * @param {Proof} root
 */
function opened(root) {
  const open = new Set([root]);
  let [level, room] = [root.premises, OPEN_CLAIMS - root.premises.length];
  for (let depth = 1; level.length > 0; depth++) {
    room -= level.reduce((sum, it) => sum + it.premises.length, 0);
    const fits = root.status === "holds" && depth < OPEN_LEVELS && room >= 0;
    level = level.filter((it) => fits || it.status !== "holds");
    level.forEach((it) => open.add(it));
    level = level.flatMap((it) => it.premises);
  }
  return open;
}

/**
 * @param {Proof} proof
 * @param {Set<Proof>} open
 * @param {OnPoint} onPoint
 * @returns {HTMLElement}
 */
function tree(proof, open, onPoint) {
  const { claim, rule, status, remark, source, premises } = proof;
  const isCulprit = status === "culprit";
  const conclusion = h(
    "div",
    `claim ${rule ? "concluded" : ""}`,
    isCulprit ? h("span", "culprit", h("span", "sign", "✗"), h("code", "", claim)) : inline(claim),
    remark && h("div", "remark", remark),
  );
  conclusion.addEventListener("pointerenter", () => onPoint(source));
  // The statements of a sequence stand one above the other, or the tree would be as wide as the program is long.
  const above = h("div", `premises ${rule === "Seq" ? "stacked" : ""}`);
  const name = h(premises.length > 0 ? "button" : "span", "rule-name", rule);
  const draw = () => {
    const isOpen = open.has(proof);
    name.setAttribute("aria-expanded", String(isOpen));
    name.setAttribute("aria-label", `${rule}: the premises of ${claim}`);
    fill(above, ...(isOpen ? premises.map((it) => tree(it, open, onPoint)) : [h("span", "folded", "⋮")]));
  };
  const toggle = () => {
    if (!open.delete(proof)) open.add(proof);
    draw();
  };
  if (premises.length > 0) {
    name.addEventListener("click", toggle);
    name.addEventListener("focus", () => onPoint(source));
    above.addEventListener("click", (event) => {
      if (event.target === above.querySelector(":scope > .folded")) toggle();
    });
    draw();
  }
  return h("div", `proof ruled ${status === "holds" ? "holds" : "fails"}`, above, conclusion, rule && name);
}

/**
 * @param {Section} section
 * @param {OnPoint} onPoint
 */
function figure({ heading, context, proof, core }, onPoint) {
  const drawing = h("div", { class: "drawing", tabindex: "0" }, tree(proof, opened(proof), onPoint));
  drawing.addEventListener("pointerleave", () => onPoint(null));
  // A wide tree shrinks a little. If it is still too wide, it starts with its failing premise in view, or else with
  // its conclusion.
  requestAnimationFrame(() => {
    const fit = Math.max((0.98 * drawing.clientWidth) / drawing.scrollWidth, SMALLEST);
    if (drawing.scrollWidth > drawing.clientWidth) drawing.style.fontSize = `${fit}em`;
    const first = drawing.querySelector(".culprit") ?? drawing.querySelector(":scope > .proof > .claim");
    const [outer, inner] = [drawing, first ?? drawing].map((it) => it.getBoundingClientRect());
    drawing.scrollLeft += inner.left + inner.width / 2 - outer.left - outer.width / 2;
  });
  const caption = h("figcaption", "", h("b", "", heading), context && `, where Γ = ${context}`);
  return h("figure", "derivation", caption, drawing, core && block(core, "kafka", []));
}

/**
 * Draws the reply to `{ask: "derive", semantics, method}` in `root`.
 * @param {HTMLElement} root
 * @param {Proofs} proofs
 * @param {string | null} method The one that was asked for, or null for the main expression.
 * @param {(method: string | null) => void} onChoose
 * @param {OnPoint} onPoint Is told the source of the judgment that is pointed at.
 */
export function showProofs(root, { title, accepted, methods, sections }, method, onChoose, onPoint) {
  const options = methods.map((name) => h("option", "", name));
  const choice = h("select", { "data-key": "method" }, h("option", "", "the main expression"), ...options);
  choice.selectedIndex = methods.indexOf(method ?? "") + 1;
  choice.addEventListener("change", () => onChoose(methods[choice.selectedIndex - 1] ?? null));
  const note = accepted
    ? "A rule's name opens and folds its premises."
    : `${title} rejects the program, so it has no translation.`;
  fill(
    root,
    h("p", "proofs-choice", h("label", "", "Derive ", choice), ` under ${title}. `, h("span", "quiet", note)),
    ...sections.map((section) => figure(section, onPoint)),
  );
}
