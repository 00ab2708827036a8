// The view of the typing derivation: which method it is of, and asking for it.

import { fill, h, keepingFocus } from "./dom.js";
import { explain } from "./messages.js";
import { showProofs } from "./proofs.js";
import { ask } from "./server.js";
/** @import { Program } from "./link.js" */
/** @import { OnPoint } from "./proofs.js" */

export class Typing {
  /**
   * The method that the user has chosen, in place of the main expression.
   * @type {string | null}
   */
  #method = null;
  #body = h("div", "body");
  #onChoose;
  #onPoint;

  /**
   * @param {HTMLElement} root
   * @param {() => void} onChoose Is told that another method is to be shown.
   * @param {OnPoint} onPoint
   */
  constructor(root, onChoose, onPoint) {
    fill(root, h("h2", "", "Derivation"), this.#body);
    this.#onChoose = onChoose;
    this.#onPoint = onPoint;
  }

  /**
   * Gives false if the question was withdrawn.
   * @param {Program} program
   * @param {string} semantics
   * @returns {Promise<boolean>}
   */
  async show(program, semantics) {
    const reply = await ask("derive", program, { semantics, method: this.#method });
    if (!reply) return false;
    const { derive, error } = reply;
    if (error && this.#method !== null) {
      // The program may have lost that method.
      this.#method = null;
      return this.show(program, semantics);
    }
    const choose = (/** @type {string | null} */ method) => {
      this.#method = method;
      this.#onChoose();
    };
    if (derive)
      keepingFocus(this.#body, () => showProofs(this.#body, derive, this.#method, choose, this.#onPoint));
    else fill(this.#body, h("div", "quiet", ...explain(error ? [error] : [])));
    return true;
  }
}
