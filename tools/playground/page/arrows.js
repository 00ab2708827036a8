// The arrows of the heap. The boxes stand in a grid, and an arrow keeps to the streets between them, so it crosses
// no label: it leaves a field to the right, and meets its box from the side, at the height of the heading.

import { svg } from "./dom.js";

/**
 * Sets the boxes of a picture that is on the page in as many columns as fit, and draws its arrows afresh.
 * @param {Element} picture
 */
export function connect(picture) {
  picture.querySelector("svg")?.remove();
  const grid = picture.querySelector(".objects");
  if (!(grid instanceof HTMLElement) || grid.offsetWidth === 0) return;
  const boxes = [...grid.children];
  const pointers = [...picture.querySelectorAll("[data-target]")];
  const links = pointers.flatMap((pointer) => {
    const target = picture.querySelector(`[data-address="${pointer.getAttribute("data-target")}"]`);
    return target ? [{ pointer, target }] : [];
  });
  grid.classList.toggle("linked-boxes", links.length > 0);
  const streets = new Streets(boxes, grid, arrange(grid, boxes));
  const routes = links.map(({ pointer, target }) => streets.route(pointer, target));
  const origin = picture.getBoundingClientRect();
  const few = links.length <= 2 || !picture.querySelector(".active");
  const paths = links.map(({ pointer, target }, index) => {
    // Among many arrows, those from and to the objects in the redex stand out.
    const near = few || [pointer.closest(".object"), target].some((box) => box?.matches(".active"));
    const points = routes[index]().map(([x, y]) => [x - origin.left, y - origin.top]);
    return svg("path", { class: near ? "near" : "", d: outline(points, streets.unit) });
  });
  picture.append(svg("svg", { "aria-hidden": "true" }, ...paths));
}

/**
 * Gives `grid` the most columns that fit, and tells their number.
 * @param {HTMLElement} grid
 * @param {Element[]} boxes
 */
function arrange(grid, boxes) {
  grid.style.setProperty("--abreast", "1");
  const widths = boxes.map((box) => box.getBoundingClientRect().width);
  const gap = parseFloat(getComputedStyle(grid).columnGap);
  const width = (/** @type {number} */ columns) =>
    [...Map.groupBy(widths, (_, index) => index % columns).values()].reduce(
      (sum, column) => sum + Math.max(...column) + gap,
      0,
    );
  let columns = Math.max(boxes.length, 1);
  while (columns > 1 && width(columns) > grid.clientWidth) columns--;
  grid.style.setProperty("--abreast", `${columns}`);
  return columns;
}

/** The gaps to the right of each column and above each row. In each, the arrows to one object share a lane. */
class Streets {
  /** @type {Map<string, Element[]>} */
  #lanes = new Map();
  #boxes;
  #places;
  #columns;
  #gaps;

  /**
   * @param {Element[]} boxes
   * @param {Element} grid
   * @param {number} columns
   */
  constructor(boxes, grid, columns) {
    const { columnGap, rowGap, fontSize } = getComputedStyle(grid);
    this.#boxes = boxes;
    this.#places = boxes.map((box) => box.getBoundingClientRect());
    this.#columns = columns;
    this.#gaps = [parseFloat(columnGap), parseFloat(rowGap)];
    this.unit = parseFloat(fontSize);
  }

  /**
   * Takes lanes from `pointer` to `target`. The function gives the corners of the way, once all lanes are taken.
   * @param {Element} pointer
   * @param {Element} target
   * @returns {() => number[][]}
   */
  route(pointer, target) {
    const [from, to] = [pointer, target].map((part) => this.#boxes.findIndex((box) => box.contains(part)));
    const [start, end] = [from % this.#columns, to % this.#columns];
    const [field, box] = [pointer.getBoundingClientRect(), target.getBoundingClientRect()];
    const head = (target.firstElementChild ?? target).getBoundingClientRect();
    // Two arrows that end on either side of a street are at different heights.
    const [y, endY] = [field.top + field.height / 2, head.top + head.height * (end > start ? 0.3 : 0.7)];
    const last = end > start ? end - 1 : end;
    const [out, into] = [start, last].map((column) => this.#down(column, target));
    const across = last === start ? null : this.#across(to, target);
    return () => [
      [field.right + this.unit / 4, y],
      [out(), y],
      ...(across ? [out, into].map((lane) => [lane(), across()]) : []),
      [into(), endY],
      [end > start ? box.left : box.right, endY],
    ];
  }

  /** @type {(column: number, target: Element) => () => number} */
  #down(column, target) {
    const right = Math.max(
      ...this.#places.filter((_, index) => index % this.#columns === column).map((it) => it.right),
    );
    // Both sides of the street keep room for the head of an arrow.
    return this.#lane(
      `right of ${column}`,
      target,
      right + this.unit / 3,
      this.#gaps[0] - (2 * this.unit) / 3,
    );
  }

  /** @type {(box: number, target: Element) => () => number} */
  #across(box, target) {
    const name = `above ${Math.floor(box / this.#columns)}`;
    return this.#lane(name, target, this.#places[box].top - this.#gaps[1], this.#gaps[1]);
  }

  /** @type {(street: string, target: Element, start: number, width: number) => () => number} */
  #lane(street, target, start, width) {
    const users = this.#lanes.get(street) ?? [];
    this.#lanes.set(street, users);
    if (!users.includes(target)) users.push(target);
    return () => start + (width * (users.indexOf(target) + 1)) / (users.length + 1);
  }
}

/**
 * A path through `points` with rounded corners, and a head at its end.
 * @param {number[][]} points
 * @param {number} unit
 */
function outline(points, unit) {
  /** @type {(from: number[], to: number[]) => number[]} */
  const toward = (from, to) =>
    from.map((at, axis) => at + Math.sign(to[axis] - at) * Math.min(unit / 3, Math.abs(to[axis] - at) / 2));
  const corners = points
    .slice(1, -1)
    .map(
      (corner, index) => `L${toward(corner, points[index])} Q${corner} ${toward(corner, points[index + 2])}`,
    );
  const [before, tip] = points.slice(-2);
  const [along, across] = [(Math.sign(before[0] - tip[0]) * unit) / 3, unit / 5];
  return `M${points[0]} ${corners.join(" ")} L${tip} m${along} ${-across} l${-along} ${across} l${along} ${across}`;
}
