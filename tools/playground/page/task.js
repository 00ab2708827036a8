// The task that a program came with, and how far the student has got with it.

import { button, fill, h } from "./dom.js";
import { unflipped } from "./flips.js";
import { outcome } from "./messages.js";
/** @import { Assignment, Program } from "./link.js" */
/** @import { Brief, Catalog, Verdict } from "./types.js" */

export class TaskBar {
  /** @type {Assignment | null} */
  #task = null;
  /** Whether the editor holds the task's program, but for the flips that the task allows. */
  #intact = false;
  /** Whether the task has been solved, or its predictions checked. */
  #done = false;
  #score = "";
  #goal = h("span", "goal");
  #status = h("span", { class: "status", role: "status" });
  #root;
  #semantics;
  #onChange;

  /**
   * @param {HTMLElement} root
   * @param {Catalog} catalog
   * @param {(change: Partial<Program>) => void} onChange
   */
  constructor(root, catalog, onChange) {
    this.#root = root;
    this.#semantics = catalog.semantics;
    this.#onChange = onChange;
  }

  /** Whether there is a task whose answer must not be shown yet. */
  get pending() {
    return this.#task !== null && !this.#done;
  }

  /** Whether the editor holds the task's program. */
  get intact() {
    return this.#intact;
  }

  /** @param {Assignment | null} task */
  begin(task) {
    [this.#task, this.#done, this.#score] = [task, false, ""];
    if (!task) return fill(this.#root);
    const { text, language } = task;
    fill(
      this.#root,
      h("p", "", h("span", "tag", "Task"), " ", task.prompt, " ", this.#goal, " ", this.#status),
      button("", () => this.#onChange({ text, language, flips: [], task }), "Start again"),
      button("", () => this.#onChange({ task: null }), "Leave the task"),
    );
  }

  /**
   * Scores the predictions. A run that was stopped has no outcome to compare with.
   * @param {Verdict[]} verdicts
   * @param {Map<string, string>} guesses
   */
  check(verdicts, guesses) {
    const judged = verdicts.filter((verdict) => verdict.outcome !== "stopped");
    const right = judged.filter((verdict) => guesses.get(verdict.name) === verdict.outcome).length;
    const all = right === verdicts.length;
    [this.#done, this.#score] = [true, all ? `✓ All ${right} right.` : `${right} of ${judged.length} right.`];
  }

  /**
   * @param {Program} program
   * @param {Verdict[]} verdicts Those of `program`, or none if they are not known.
   */
  show(program, verdicts) {
    const task = this.#task;
    if (!task) return;
    const text = task.kind === "flip" ? unflipped(program).text : program.text;
    this.#intact = text === task.text && program.language === task.language;
    const wanted = task.kind === "flip" ? task.wanted : [];
    const met = wanted.filter((want) => verdicts.some((it) => it.name === want.semantics && meets(it, want)));
    const solved = this.#intact && wanted.length > 0 && met.length === wanted.length;
    this.#done ||= solved;
    const goals = wanted.flatMap((want, index) => {
      const title = this.#semantics.find(({ name }) => name === want.semantics)?.title ?? want.semantics;
      return [index === 0 ? "Wanted: " : ", ", h("span", "want", outcome(want), ` under ${title}`)];
    });
    fill(this.#goal, ...goals, goals.length > 0 && ".");
    const changed =
      task.kind === "flip" ? "Only flips count: undo your typing." : "The program was changed: undo that.";
    const unsolved = task.kind === "flip" ? "Not yet: click a type." : "";
    const status = this.#score || (!this.#intact ? changed : solved ? "✓ Solved." : unsolved);
    // A screen reader would repeat a status that is written again.
    if (this.#status.textContent !== status) fill(this.#status, status);
    this.#root.classList.toggle("solved", status.startsWith("✓"));
  }
}

/**
 * @param {Brief} verdict
 * @param {Brief} want
 */
function meets(verdict, { outcome, detail }) {
  return verdict.outcome === outcome && (detail ?? verdict.detail) === verdict.detail;
}
