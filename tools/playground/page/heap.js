// The heap as a picture: a box for each object, inside the boxes of its wrappers, and an arrow for each field.

import { inline } from "./code.js";
import { count, h } from "./dom.js";
/** @import { Frame, ObjectView, Page } from "./types.js" */

const SVG = "http://www.w3.org/2000/svg";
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
    if (!object || drawn.has(address)) return [h("div", "slot", "that", pointer(address))];
    const { wrapping, slots, more } = object;
    const active = frame.active.includes(address);
    const gap = h("div", "quiet gap", "⋮ more wrappers");
    const inside = (/** @type {boolean} */ skipped) => {
      if (!wrapping) return [];
      if (objects.has(wrapping.inner)) return nest(wrapping.inner, depth + 1, skipped);
      return [...(skipped ? [] : [gap]), ...nest(wrapping.innermost)];
    };
    if (wrapping && depth >= MOST_LAYERS && !active && wrapping.inner !== wrapping.innermost) {
      return [...(skipping ? [] : [gap]), ...inside(true)];
    }
    drawn.add(address);
    const box = h(
      "div",
      {
        class: `object ${wrapping ? "wrapper" : ""} ${active ? "active" : ""}`,
        "data-address": `${address}`,
      },
      heading(object, frame),
      ...inside(false),
      ...slots.map(({ name, value, target }) =>
        h("div", "slot", name, target === null ? inline(value) : pointer(target)),
      ),
      more > 0 && h("div", "quiet", `and ${more} more`),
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
    ...boxes,
    frame.allocated === 0 && h("p", "quiet", "No objects yet."),
    hidden > 0 && h("p", "quiet", `and ${count(hidden, "other object")}`),
  );
}

/**
 * @param {ObjectView} object
 * @param {Frame} frame
 */
function heading({ address, class: name, cast }, frame) {
  return h(
    "div",
    "head",
    h("code", "t-address", `a${address}`),
    h("code", "t-type", name),
    cast && h("code", "t-cast", cast),
    frame.changed === address && h("span", "tag", frame.allocates ? "new" : "changed"),
  );
}

/** @param {number} address */
function pointer(address) {
  return h("code", { class: "pointer t-address", "data-target": `${address}` }, `a${address}`);
}

/**
 * Draws the arrows of a picture that has been laid out, in place of any that it has.
 * @param {Element} picture
 */
export function connect(picture) {
  picture.querySelector("svg")?.remove();
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("aria-hidden", "true");
  const origin = picture.getBoundingClientRect();
  const pointers = picture.querySelectorAll("[data-target]");
  for (const pointer of pointers) {
    const target = picture.querySelector(`[data-address="${pointer.getAttribute("data-target")}"]`);
    if (!target) continue;
    const path = document.createElementNS(SVG, "path");
    path.setAttribute("d", arrow(pointer.getBoundingClientRect(), target.getBoundingClientRect()));
    path.setAttribute("transform", `translate(${-origin.left} ${-origin.top})`);
    // Among many arrows, those from and to the objects in the redex stand out.
    path.classList.toggle(
      "near",
      pointers.length <= 2 || [pointer.closest(".object"), target].some((box) => box?.matches(".active")),
    );
    svg.append(path);
  }
  picture.append(svg);
}

/**
 * A curve with a head, from the right of a field to the nearer side of a box, at the height of its heading.
 * @param {DOMRect} from
 * @param {DOMRect} to
 */
function arrow(from, to) {
  const unit = from.height;
  const [x, y] = [from.right + unit / 6, from.top + unit / 2];
  const side = to.left > x ? -1 : 1;
  const [endX, endY] = [side < 0 ? to.left : to.right, to.top + unit * 0.8];
  const bend = side < 0 ? x + unit * 1.5 : Math.max(x, endX) + unit * 2;
  const approach = side < 0 ? endX - unit * 1.5 : Math.min(bend, endX + unit * 4);
  const curve = `M${x} ${y} C${bend} ${y} ${approach} ${endY} ${endX} ${endY}`;
  const [along, across] = [(side * unit) / 3, unit / 5];
  return `${curve} m${along} ${-across} l${-along} ${across} l${along} ${across}`;
}
