// Questions to the workbench.

import { send } from "./host.js";
/** @import { Reply } from "./types.js" */

export { catalog } from "./host.js";

/** @type {Map<string, AbortController>} */
const pending = new Map();

/** Withdraws every question that is under way, which frees the workbench of it. */
export function withdraw() {
  pending.forEach((question) => question.abort());
}

/**
 * Asks a question, and withdraws the previous one of its kind. A withdrawn question has no reply.
 * @param {string} kind
 * @param {{language: string, text: string}} program
 * @param {object} details
 * @returns {Promise<Reply | undefined>}
 */
export async function ask(kind, { language, text }, details) {
  const question = new AbortController();
  pending.get(kind)?.abort();
  pending.set(kind, question);
  // Half of a surrogate pair is not JSON to the workbench. What replaces it has the same length.
  const body = JSON.stringify({ ask: kind, language, text: text.toWellFormed(), ...details });
  const reply = await send(body, question.signal);
  return question.signal.aborted ? undefined : reply;
}
