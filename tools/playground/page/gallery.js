// The menu of programs: the user's own, and the gallery's.

import { fill, h } from "./dom.js";
import { unflipped } from "./flips.js";
import { programOf } from "./session.js";
/** @import { Draft } from "./drafts.js" */
/** @import { Program } from "./link.js" */
/** @import { Catalog } from "./types.js" */

const WHEN = new Intl.DateTimeFormat("en", {
  day: "numeric",
  month: "short",
  hour: "numeric",
  minute: "numeric",
});

export class Gallery {
  /** @type {Map<HTMLOptionElement, Program>} */
  #programs = new Map();
  #other = h("option", { disabled: "disabled" });
  #own = h("optgroup", { label: "Your programs" });

  /**
   * @param {HTMLSelectElement} select
   * @param {Catalog} catalog
   * @param {(program: Program) => void} onChoose
   */
  constructor(select, { gallery }, onChoose) {
    const groups = [...Map.groupBy(gallery, ({ group }) => group)].map(([label, entries]) => {
      const options = entries.map((entry) =>
        this.#option(entry.name, programOf(entry), entry.task ? " (task)" : ""),
      );
      return h("optgroup", { label }, ...options);
    });
    fill(select, this.#other, ...groups);
    // After a choice with the mouse the arrow keys should step, and not go on through the gallery.
    let pointed = false;
    select.addEventListener("pointerdown", () => (pointed = true));
    select.addEventListener("keydown", () => (pointed = false));
    select.addEventListener("change", () => {
      if (pointed) select.blur();
      const program = this.#programs.get(select.selectedOptions[0]);
      if (program) onChoose(program);
    });
  }

  /**
   * @param {string} name
   * @param {Program} program
   * @param {string} remark
   */
  #option(name, program, remark) {
    const option = new Option(name + remark, name);
    this.#programs.set(option, program);
    return option;
  }

  /** @param {Draft[]} drafts */
  offer(drafts) {
    for (const option of this.#own.querySelectorAll("option")) this.#programs.delete(option);
    const options = drafts.map((draft) =>
      this.#option(`${draft.name || "Untitled"}, edited ${WHEN.format(draft.time || 0)}`, draft, ""),
    );
    fill(this.#own, ...options);
    if (options.length > 0) this.#other.after(this.#own);
    else this.#own.remove();
  }

  /**
   * Names `program`. One that differs from its entry is none of the options, so that the entry can be chosen again.
   * @param {Program} program
   */
  show(program) {
    const { name, text, language, task } = program;
    const holds = (/** @type {Program} */ known, /** @type {string} */ it) =>
      known.text === it && known.language === language && known.task?.prompt === task?.prompt;
    const known = [...this.#programs];
    const option = known.find(([, it]) => holds(it, text))?.[0] ?? this.#other;
    if (option === this.#other) {
      const whole = unflipped(program).text;
      const origin = known.find(([, it]) => it.name === name && !("time" in it))?.[1];
      const how = !origin || origin.text === text ? "" : origin.text === whole ? " with ★" : ", edited";
      const label = name ? name + how : "Your program";
      if (option.text !== label) option.text = label;
    }
    if (!option.selected) option.selected = true;
  }
}
