// Undo and redo. The browser's own history knows nothing of flips, and would replay its edits at the wrong places.

/** How many steps can be undone. */
const MOST = 500;

/** @template State */
export class History {
  /** @type {State[]} */
  #past = [];
  /** @type {State[]} */
  #future = [];
  #run = "";

  /**
   * Notes the state before a change.
   * @param {State} before
   * @param {string} run Changes of the same run that follow each other are undone together.
   */
  record(before, run = "") {
    if (run === "" || run !== this.#run) this.#past = [...this.#past.slice(1 - MOST), before];
    [this.#future, this.#run] = [[], run];
  }

  /** Ends the run of changes. */
  seal() {
    this.#run = "";
  }

  /** @param {"undo" | "redo"} way */
  can(way) {
    return (way === "undo" ? this.#past : this.#future).length > 0;
  }

  /**
   * The state before or after the `present` one, if there is one.
   * @param {"undo" | "redo"} way
   * @param {State} present
   */
  travel(way, present) {
    const [from, to] = way === "undo" ? [this.#past, this.#future] : [this.#future, this.#past];
    if (from.length > 0) to.push(present);
    this.seal();
    return from.pop();
  }
}
