// The map: the lattice of the program, and the flips that lead from here to other verdicts.

import { mark } from "./code.js";
import { count, fill, h, keepingFocus } from "./dom.js";
import { splice, unflipped } from "./flips.js";
import { hasse } from "./hasse.js";
import { explain } from "./messages.js";
import { moves } from "./moves.js";
import { ask } from "./server.js";
/** @import { Mark } from "./code.js" */
/** @import { Program } from "./link.js" */
/** @import { Extent, Lattice, Verdict } from "./types.js" */

/**
 * A lattice, seen from the configuration in the editor. A configuration is a list of the annotations that are ★.
 * @typedef {object} Outlook
 * @property {Lattice} lattice
 * @property {string} text The program without its flips.
 * @property {number[]} here
 * @property {string[]} titles Those of the lattice's semantics.
 * @property {(stars: number[]) => number | undefined} row The row of its verdicts, if it was judged.
 * @property {(stars: number[]) => number[]} flips The annotations in which it differs from here.
 * @property {(element: HTMLElement, stars: number[]) => HTMLElement} lead Makes an element lead there.
 */

export class LatticeMap {
  /** @type {{question: string, stars: string, lattice: Lattice} | null} */
  #known = null;
  #picture = h("div", "body");
  #list = h("div", "body");
  #extent = h("span", "quiet");
  #go;
  #onPoint;

  /**
   * @param {HTMLElement} picture
   * @param {HTMLElement} list
   * @param {(stars: Extent[]) => void} go
   * @param {(marks: Mark[]) => void} onPoint Is told what to mark in the source.
   */
  constructor(picture, list, go, onPoint) {
    fill(picture, h("h2", "", "Lattice", this.#extent), this.#picture);
    fill(list, h("h2", "", "Flips that change a verdict"), this.#list);
    this.#go = go;
    this.#onPoint = onPoint;
  }

  /**
   * Shows why there is no map.
   * @param {...(Node | string)} reason
   */
  clear(...reason) {
    fill(this.#picture, h("div", "quiet", ...reason));
    fill(this.#list);
    fill(this.#extent);
  }

  /**
   * Gives false if the question was withdrawn.
   * @param {Program} program
   * @param {Verdict[]} verdicts The program's.
   * @param {string} selected The semantics that colours the picture.
   */
  async show(program, verdicts, selected) {
    const { text, places } = unflipped(program);
    const semantics = verdicts.map(({ name }) => name);
    const [question, stars] = [JSON.stringify([program.language, text, semantics]), `${places}`];
    const starred = (/** @type {Lattice} */ { annotations }) =>
      annotations.flatMap((at, unit) => (places.some((star) => `${star}` === `${at}`) ? [unit] : []));
    const known = this.#known?.question === question ? this.#known : null;
    // A whole lattice is the same from wherever it is seen.
    const serves =
      known?.stars === stars ||
      (known && isWhole(known.lattice) && starred(known.lattice).length === places.length);
    let lattice = serves ? known.lattice : undefined;
    if (!lattice) {
      const reply = await ask("map", { language: program.language, text }, { semantics, stars: places });
      if (!reply) return false;
      if (reply.error) this.clear("There is no map of this program.", ...explain([reply.error]));
      if (!reply.map) return true;
      this.#known = { question, stars, lattice: (lattice = reply.map) };
    }
    if (lattice.annotations.length === 0)
      this.clear("This program has no annotation that could be flipped to ★.");
    else this.#draw(this.#outlook(lattice, text, starred(lattice), program, verdicts), selected);
    return true;
  }

  /**
   * @param {Lattice} lattice
   * @param {string} text
   * @param {number[]} here
   * @param {Program} program
   * @param {Verdict[]} verdicts
   * @returns {Outlook}
   */
  #outlook(lattice, text, here, program, verdicts) {
    const { annotations, points, semantics } = lattice;
    const rows = new Map(points.map(({ stars, row }) => [`${stars}`, row]));
    const any = program.flips.length > 0 ? program.text.slice(...program.flips[0].at) : "";
    const words = annotations.map((at, unit) => ({
      at,
      text: here.includes(unit) ? any : text.slice(...at),
    }));
    const inEditor = splice(text, words).places;
    const sorted = (/** @type {number[]} */ units) => units.toSorted((a, b) => a - b);
    const flips = (/** @type {number[]} */ stars) =>
      sorted([...stars, ...here].filter((unit) => stars.includes(unit) !== here.includes(unit)));
    return {
      lattice,
      text,
      here,
      titles: semantics.map((name) => verdicts.find((verdict) => verdict.name === name)?.title ?? name),
      row: (stars) => rows.get(`${sorted(stars)}`),
      flips,
      lead: (element, stars) => {
        element.dataset.key = `${sorted(stars)}`;
        element.addEventListener("click", () => this.#go(sorted(stars).map((unit) => annotations[unit])));
        for (const event of ["pointerenter", "focus"])
          element.addEventListener(event, () =>
            this.#onPoint(flips(stars).flatMap((unit) => mark(inEditor[unit], "linked"))),
          );
        for (const event of ["pointerleave", "blur"])
          element.addEventListener(event, () => this.#onPoint([]));
        return element;
      },
    };
  }

  /**
   * @param {Outlook} outlook
   * @param {string} selected
   */
  #draw(outlook, selected) {
    const { lattice } = outlook;
    const [units, tried] = [lattice.annotations.length, lattice.points.length];
    const all =
      units > 20 ? ["2", h("sup", "", `${units}`), " configurations"] : [count(2 ** units, "configuration")];
    fill(this.#extent, isWhole(lattice) ? "ran all " : `ran ${tried} of `, ...all);
    keepingFocus(this.#picture, () =>
      fill(this.#picture, ...hasse(outlook, lattice.semantics.indexOf(selected))),
    );
    keepingFocus(this.#list, () => fill(this.#list, ...moves(outlook, isWhole(lattice))));
  }
}

/** @param {Lattice} lattice */
function isWhole({ points, annotations }) {
  return points.length === 2 ** annotations.length;
}
