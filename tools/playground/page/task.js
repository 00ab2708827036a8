// The task that a program came with, and how far the student has got with it.

import { button, fill, h } from "./dom.js";
import { unflipped } from "./flips.js";
import { meets } from "./verdicts.js";
/** @import { Assignment, Program } from "./link.js" */
/** @import { Verdict } from "./types.js" */

export class TaskBar {
  /** @type {Assignment | null} */
  #task = null;
  /** Whether the editor holds the task's program, but for the flips that the task allows. */
  #intact = false;
  /** Whether the task has been solved, or its predictions checked. */
  #done = false;
  #score = "";
  #status = h("span", { class: "status", role: "status" });
  #root;
  #onChange;

  /**
   * @param {HTMLElement} root
   * @param {(change: Partial<Program>) => void} onChange
   */
  constructor(root, onChange) {
    this.#root = root;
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

  /** The verdicts that the task asks for. */
  get wanted() {
    return this.#task?.kind === "flip" ? this.#task.wanted : [];
  }

  /** @param {Assignment | null} task */
  begin(task) {
    [this.#task, this.#done, this.#score] = [task, false, ""];
    fill(this.#status);
    this.#root.classList.remove("solved");
    if (!task) return fill(this.#root);
    const { text, language } = task;
    fill(
      this.#root,
      h("p", "", h("span", "tag", "Task"), " ", task.prompt, " ", this.#status),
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
    const { wanted } = this;
    const met = wanted.filter((want) => verdicts.some((it) => it.name === want.semantics && meets(it, want)));
    const solved = this.#intact && wanted.length > 0 && met.length === wanted.length;
    this.#done ||= solved;
    const changed =
      task.kind === "flip" ? "Only flips count: undo your typing." : "The program was changed: undo that.";
    if (this.#intact && verdicts.length === 0 && !this.#score) return;
    const unsolved = task.kind === "flip" ? `${met.length} of ${wanted.length} as wanted.` : "";
    const status = this.#score || (!this.#intact ? changed : solved ? "✓ Solved." : unsolved);
    // A screen reader would repeat a status that is written again.
    if (this.#status.textContent !== status) fill(this.#status, status);
    this.#root.classList.toggle("solved", status.startsWith("✓"));
  }
}
