// What the signs on the page mean.

import { inline } from "./code.js";
import { h } from "./dom.js";

const SIGNS = [
  [
    "★",
    "The dynamic type, which a program writes as any, Any or dyn. Its values are not checked statically.",
  ],
  ["<t> e", "A subtype cast: it checks at once that the class of e is a subtype of t."],
  [
    "<|t|> e",
    "A behavioral cast: it checks that e has the method names of t, and wraps it to check the rest at each use.",
  ],
  ["e@m(x)", "A dynamic call: m is looked up when the call runs, and may be missing."],
  ["e.m:s->t(x)", "A static call of the method m that takes an s and gives a t. It is known to be there."],
  ["◆", "A step that makes a wrapper. In the heap, a wrapper is a dashed box around its object."],
  ["a3", "The address of an object in the heap."],
  ["W1", "A class that a cast has generated for its wrapper."],
  ["s <: t", "s is a subtype of t."],
  ["✓ ✗ ⊘ ∞ –", "A verdict: a value, stuck, rejected, out of fuel, unsupported."],
];

/** The button for the legend, and the legend that it opens. */
export function legend() {
  const entries = SIGNS.flatMap(([sign, meaning]) => [h("dt", "", inline(sign)), h("dd", "", meaning)]);
  return [
    h("button", { popovertarget: "legend" }, "Legend"),
    h(
      "div",
      { id: "legend", popover: "auto", role: "dialog", "aria-label": "Legend" },
      h("dl", "", ...entries),
    ),
  ];
}
