// The heap as a picture: a box for each object, inside the boxes of its wrappers, and an arrow for each field.
// To a screen reader it is nested lists.

import { inline } from "./code.js";
import { count, h } from "./dom.js";
/** @import { Frame, ObjectView, Page } from "./types.js" */

/** Of a deeper pile of wrappers, the middle is left out. */
const MOST_LAYERS = 4;

/**
 * @param {Frame} frame
 * @param {Page} page
 */
export function heap(frame, page) {
  const objects = new Map(frame.heap.map((index) => [page.objects[index].address, page.objects[index]]));
  const wrapped = new Set([...objects.values()].map((object) => object.wrapping?.inner));
  /** @type {Set<number>} */
  const drawn = new Set();

  /**
   * Two wrappers of one object cannot both be around it, so the later one points to it.
   * @param {number} address
   * @param {number} depth The number of wrappers around it.
   * @param {boolean} skipping Whether the one just around it was left out.
   * @returns {HTMLElement[]}
   */
  function nest(address, depth = 0, skipping = false) {
    const object = objects.get(address);
    if (!object || drawn.has(address)) return [h("li", "slot", "that", pointer(address))];
    const { wrapping, slots, more } = object;
    const active = frame.active.includes(address);
    const gap = h("li", "quiet gap", "⋮ more wrappers");
    const inside = (/** @type {boolean} */ skipped) => {
      if (!wrapping) return [];
      if (objects.has(wrapping.inner)) return nest(wrapping.inner, depth + 1, skipped);
      return [...(skipped ? [] : [gap]), ...nest(wrapping.innermost)];
    };
    if (wrapping && depth >= MOST_LAYERS && !active && wrapping.inner !== wrapping.innermost) {
      return [...(skipping ? [] : [gap]), ...inside(true)];
    }
    drawn.add(address);
    const parts = [
      ...inside(false),
      ...slots.map(({ name, value, target }) =>
        h(
          "li",
          "slot",
          name,
          target === null ? h("span", "", spoken(" is "), inline(value)) : pointer(target),
        ),
      ),
      ...(more > 0 ? [h("li", "quiet", `and ${more} more`)] : []),
    ];
    const box = h(
      "li",
      {
        class: `object ${wrapping ? "wrapper" : ""} ${active ? "active" : ""}`,
        "data-address": `${address}`,
      },
      heading(object, frame),
      parts.length > 0 && list("", `${wrapping ? "Inside the wrapper" : "Fields of"} a${address}`, parts),
    );
    return [box];
  }

  const outermost = [...objects.values()].filter(({ address }) => !wrapped.has(address));
  const family = (/** @type {ObjectView} */ object) => object.wrapping?.innermost ?? object.address;
  const boxes = outermost
    .sort((a, b) => family(a) - family(b))
    .flatMap(({ address, wrapping }) => {
      const inside = !wrapping && outermost.some((other) => other.wrapping?.innermost === address);
      return inside ? [] : nest(address);
    });
  const hidden = frame.allocated - drawn.size;
  return h(
    "div",
    "picture",
    boxes.length > 0 && list("objects", "Objects", boxes),
    frame.allocated === 0 && h("p", "quiet", "No objects yet."),
    hidden > 0 && h("p", "quiet", `and ${count(hidden, "other object")}`),
  );
}

/**
 * @param {ObjectView} object
 * @param {Frame} frame
 */
function heading({ address, class: name, cast, wrapping }, frame) {
  return h(
    "div",
    "head",
    h("code", "t-address", `a${address}`),
    spoken(wrapping ? ", a wrapper of class " : ", an object of class "),
    h("code", "t-type", name),
    cast && spoken(", made by the cast "),
    cast && h("code", "t-cast", cast),
    frame.changed === address && h("span", "tag", frame.allocates ? "new" : "changed"),
  );
}

/** @param {number} address */
function pointer(address) {
  const name = h("code", { class: "pointer t-address", "data-target": `${address}` }, `a${address}`);
  return h("span", "", spoken(" points to "), name);
}

/**
 * Some browsers take the role away from a list that has no bullets, unless it is stated.
 * @param {string} classes
 * @param {string} label
 * @param {HTMLElement[]} items
 */
function list(classes, label, items) {
  return h("ul", { class: classes, role: "list", "aria-label": label }, ...items);
}

/**
 * Words that say to a screen reader what the picture shows.
 * @param {string} words
 */
function spoken(words) {
  return h("span", "spoken", words);
}
