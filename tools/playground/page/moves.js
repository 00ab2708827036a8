// Which annotations change which verdict, as a list of ways to go from here.

import { count, h } from "./dom.js";
import { outcome } from "./messages.js";
/** @import { Outlook } from "./map.js" */

/** How many characters show before and after an annotation, and of the annotation itself. */
const [BEFORE, AFTER, WITHIN] = [22, 6, 24];
/** The most ways of more than one flip that are listed, and the most flips that each of them spells out. */
const [MOST_WAYS, MOST_FLIPS] = [12, 3];

/**
 * @param {Outlook} outlook
 * @param {number} unit
 */
function parts({ lattice, text, here }, unit) {
  const [start, end] = lattice.annotations[unit];
  const above = text.slice(0, start).split("\n");
  const [before, after] = [
    above[above.length - 1].trimStart(),
    text.slice(end, end + AFTER + 1).split("\n")[0],
  ];
  const written = text.slice(start, end).replaceAll(/\s+/g, " ");
  const type = written.length > WITHIN ? `${written.slice(0, WITHIN)}…` : written;
  return {
    line: above.length,
    before: before.length > BEFORE ? `…${before.slice(-BEFORE).replace(/^\w*\s*(?=\S)/, "")}` : before,
    type,
    flip: here.includes(unit) ? `★ → ${type}` : `${type} → ★`,
    after: after.length > AFTER ? `${after.slice(0, AFTER - 1)}…` : after,
  };
}

/**
 * "D → ★ on line 5".
 * @param {Outlook} outlook
 * @param {number} unit
 */
export function flipName(outlook, unit) {
  const { flip, line } = parts(outlook, unit);
  return `${flip} on line ${line}`;
}

/**
 * "D (line 5)".
 * @param {Outlook} outlook
 * @param {number} unit
 */
export function typeName(outlook, unit) {
  const { type, line } = parts(outlook, unit);
  return `${type} (line ${line})`;
}

/**
 * The flips that lead to `stars`, and the verdicts that are different there.
 * @param {Outlook} outlook
 * @param {number[]} stars
 */
function move(outlook, stars) {
  const { lattice, here, row, titles, lead } = outlook;
  const flips = outlook.flips(stars);
  const places = flips.slice(0, MOST_FLIPS).map((unit) => {
    const { line, before, flip, after } = parts(outlook, unit);
    return h(
      "span",
      "",
      h("span", "where", `line ${line}`),
      h("code", "", before, h("b", "flip", flip), after),
    );
  });
  const more =
    flips.length > MOST_FLIPS && h("span", "quiet", `and ${count(flips.length - MOST_FLIPS, "more flip")}`);
  const [now, then] = [here, stars].map((it) => lattice.rows[row(it) ?? 0].map((one) => JSON.stringify(one)));
  const changed = then.flatMap((verdict, column) => (verdict === now[column] ? [] : [column]));
  const changes = [...Map.groupBy(changed, (column) => then[column])].map(([verdict, columns]) =>
    h(
      "span",
      "",
      outcome(JSON.parse(verdict)),
      ` under ${columns.map((column) => titles[column]).join(", ")}`,
    ),
  );
  return lead(
    h("button", "move", h("span", "flips", ...places, more), h("span", "changes", ...changes)),
    stars,
  );
}

/**
 * @param {Outlook} outlook
 * @param {boolean} whole Whether every configuration was judged.
 */
export function moves(outlook, whole) {
  const { lattice, here, row, flips } = outlook;
  const neighbours = lattice.annotations.map((_, unit) => flips([unit]));
  const tried = neighbours.filter((stars) => row(stars) !== undefined);
  const changing = tried.filter((stars) => row(stars) !== row(here));
  // A way is worth listing if no part of it leads to the same verdicts.
  /** @type {{stars: number[], row: number, way: number[]}[]} */
  const shortest = [];
  const points = lattice.points.map((point) => ({ ...point, way: flips(point.stars) }));
  for (const point of points.sort((a, b) => a.way.length - b.way.length || a.way[0] - b.way[0])) {
    const needless = shortest.some(
      (it) => it.row === point.row && it.way.every((unit) => point.way.includes(unit)),
    );
    if (!needless) shortest.push(point);
  }
  const further = shortest.filter(({ way }) => way.length > 1).map(({ stars }) => stars);
  const [idle, untried] = [tried.length - changing.length, neighbours.length - tried.length];
  const note = (/** @type {string} */ text) => h("p", "note", text);
  return [
    ...changing.map((stars) => move(outlook, stars)),
    idle > 0 &&
      note(
        `No ${changing.length > 0 ? "other " : ""}single flip${untried > 0 ? " that was tried" : ""} changes a verdict.`,
      ),
    further.length > 0 && h("h3", "", "With more than one flip"),
    ...further.slice(0, MOST_WAYS).map((stars) => move(outlook, stars)),
    further.length > MOST_WAYS && note(`${count(further.length - MOST_WAYS, "longer way")} left out.`),
    whole && lattice.rows.length === 1 && note("Nor does any combination of flips."),
    !whole &&
      note(
        `The lattice is too large to run whole, so these are from the ${lattice.points.length} configurations that were run, the nearest first.`,
      ),
    untried > 0 && note(`The last ${count(untried, "annotation")} of the text were not tried alone.`),
  ];
}
