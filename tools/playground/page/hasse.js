// The lattice as a Hasse diagram: the typed program at the top, and one more ★ in each row below.

import { fill, h, svg } from "./dom.js";
import { outcome } from "./messages.js";
import { flipName, typeName } from "./moves.js";
/** @import { Outlook } from "./map.js" */

/** With no more annotations than this, there is room to show in each node which of them are ★. */
const MOST_SPELT = 4;

/** @typedef {{stars: number[], level: number, x: number, y: number}} Corner */

/**
 * Every combination of the annotations that are drawn, in rows, with the others as they are here.
 * @param {Outlook} outlook
 * @returns {Corner[][]}
 */
function corners({ lattice, here }) {
  const drawn = lattice.drawn.toSorted((a, b) => a - b);
  const fixed = here.filter((unit) => !drawn.includes(unit));
  const subsets = drawn.reduceRight(
    (rest, unit) => [...rest.map((subset) => [unit, ...subset]), ...rest],
    /** @type {number[][]} */ ([[]]),
  );
  return Array.from({ length: drawn.length + 1 }, (_, level) =>
    subsets
      .filter((subset) => subset.length === level)
      .map((subset, index, row) => ({
        stars: [...fixed, ...subset],
        level,
        x: (100 * (index + 0.5)) / row.length,
        y: (100 * (level + 0.5)) / (drawn.length + 1),
      })),
  );
}

/**
 * @param {Outlook} outlook
 * @param {number} column The semantics whose verdicts it shows.
 */
export function hasse(outlook, column) {
  const { lattice, row, flips, lead, titles } = outlook;
  const levels = corners(outlook);
  const verdict = (/** @type {Corner} */ { stars }) => lattice.rows[row(stars) ?? 0][column];
  const isHere = (/** @type {Corner} */ { stars }) => flips(stars).length === 0;
  const [units, drawn] = [lattice.annotations.length, lattice.drawn.toSorted((a, b) => a - b)];
  const some = drawn.length < units ? `${drawn.length} of the ${units} annotations: ` : "";
  const over = drawn.map((unit) => typeName(outlook, unit)).join(", ");
  const usual = [
    "A bold line changes the verdict of ",
    h("b", "", titles[column]),
    `. Drawn over ${some}${over}.`,
  ];
  const caption = h("p", "caption", ...usual);

  const edges = levels.flat().flatMap((upper) =>
    (levels[upper.level + 1] ?? [])
      .filter((lower) => upper.stars.every((unit) => lower.stars.includes(unit)))
      .map((lower) => {
        const changes = JSON.stringify(verdict(upper)) !== JSON.stringify(verdict(lower));
        const classes = `${changes ? "changes" : ""} ${isHere(upper) || isHere(lower) ? "near" : ""}`;
        return svg("line", {
          class: classes,
          x1: `${upper.x}%`,
          y1: `${upper.y}%`,
          x2: `${lower.x}%`,
          y2: `${lower.y}%`,
        });
      }),
  );

  /** @type {HTMLElement[][]} */
  const nodes = levels.map((level) =>
    level.map((corner) => {
      const names = flips(corner.stars).map((unit) => flipName(outlook, unit));
      const way = isHere(corner) ? "The program as it is" : names.join(", ");
      const { outcome: word, detail } = verdict(corner);
      const node = h(
        "button",
        {
          class: `node is-${word}`,
          "aria-label": `${way}: ${word} ${detail ?? ""}`,
          "aria-current": isHere(corner) ? "location" : "",
          tabindex: isHere(corner) ? "0" : "-1",
        },
        outcome({ outcome: word }).firstChild,
        h("span", "pattern", drawn.map((unit) => (corner.stars.includes(unit) ? "★" : "·")).join("")),
      );
      Object.assign(node.style, { left: `${corner.x}%`, top: `${corner.y}%` });
      for (const event of ["pointerenter", "focus"])
        node.addEventListener(event, () =>
          fill(caption, outcome(verdict(corner)), ` under ${titles[column]}. ${way}.`),
        );
      for (const event of ["pointerleave", "blur"])
        node.addEventListener(event, () => fill(caption, ...usual));
      node.addEventListener("keydown", (event) => {
        const next = neighbour(levels, corner, event.key);
        if (!next) return;
        event.preventDefault();
        nodes[next.level][levels[next.level].indexOf(next)].focus();
      });
      return lead(node, corner.stars);
    }),
  );

  const plot = h(
    "div",
    {
      class: `plot ${drawn.length <= MOST_SPELT ? "spelt" : ""}`,
      role: "group",
      "aria-label": "Configurations",
    },
    svg("svg", { "aria-hidden": "true" }, ...edges),
    ...nodes.flat(),
  );
  plot.style.setProperty("--levels", `${levels.length}`);
  plot.style.setProperty("--widest", `${Math.max(...levels.map((level) => level.length))}`);
  const axis = levels.map(([{ stars }]) => h("span", "", `${stars.length} ★`));
  return [h("div", "hasse", h("div", { class: "axis", "aria-hidden": "true" }, ...axis), plot), caption];
}

/**
 * The corner that an arrow key leads to.
 * @param {Corner[][]} levels
 * @param {Corner} from
 * @param {string} key
 */
function neighbour(levels, from, key) {
  const [along, down] = [{ ArrowLeft: -1, ArrowRight: 1 }[key], { ArrowUp: -1, ArrowDown: 1 }[key]];
  if (along) return levels[from.level][levels[from.level].indexOf(from) + along];
  const distance = (/** @type {Corner} */ { x }) => Math.abs(x - from.x);
  return down && levels[from.level + down]?.toSorted((a, b) => distance(a) - distance(b))[0];
}
