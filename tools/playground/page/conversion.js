// The offer to rewrite the program when its language is changed.

import { button, fill, h } from "./dom.js";
import { explain } from "./messages.js";
import { ask } from "./server.js";
/** @import { Program } from "./link.js" */

export class Conversion {
  /**
   * The program in the language that it was written in, as long as only the choice of language has changed.
   * @type {Program | null}
   */
  #original = null;
  #root;
  #onAnswer;

  /**
   * @param {HTMLElement} root
   * @param {(change: Partial<Program>, from: string) => void} onAnswer Is told what to change, which may be nothing, and
   *   the language that the text is written in.
   */
  constructor(root, onAnswer) {
    this.#root = root;
    this.#onAnswer = onAnswer;
  }

  /**
   * Notes a change of the program, which ends any offer.
   * @param {Program} before
   * @param {Program} after
   */
  follow(before, after) {
    const relabelled = before.text === after.text && before.language !== after.language;
    const original = relabelled && after.text.trim() !== "" ? (this.#original ?? before) : null;
    this.#original = original?.language === after.language ? null : original;
    fill(this.#root);
  }

  /**
   * Makes the offer, if there is one to make. Gives false if the question was withdrawn.
   * @param {string} to
   * @param {string} semantics The one that translates to core text.
   */
  async offer(to, semantics) {
    const original = this.#original;
    if (!original) return true;
    const reply = await ask("convert", original, { to, semantics });
    if (!reply) return false;
    // Text that was no program in the old language has been written for the new one.
    if (!reply.convert) return true;
    const { text, refused } = reply.convert;
    const choice = (/** @type {string} */ label, /** @type {Partial<Program>} */ change, classes = "") => {
      const choose = () => {
        if (!change.language) this.#original = null;
        fill(this.#root);
        this.#onAnswer(change, original.language);
      };
      return button(classes, choose, label);
    };
    const question = `Convert the program from ${original.language} to ${to}? Its comments will not carry over.`;
    fill(
      this.#root,
      h("p", "", refused ? `The program cannot be converted to ${to}.` : question),
      ...explain(refused ? [refused] : []),
      refused
        ? choice(`Back to ${original.language}`, { language: original.language }, "primary")
        : choice("Convert", { language: to, text, flips: [], task: null }, "primary"),
      choice("Keep the text", {}),
    );
    return true;
  }
}
