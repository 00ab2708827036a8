// Questions to the server.

/** @import { Catalog, Reply } from "./types.js" */

/** @type {Map<string, AbortController>} */
const pending = new Map();

/** @returns {Promise<Catalog>} */
export async function catalog() {
  return (await fetch("catalog")).json();
}

/** Withdraws every question that is under way, which frees the server of it. */
export function withdraw() {
  pending.forEach((question) => question.abort());
}

/**
 * Asks a question, and withdraws the previous one of its kind. A withdrawn question has no reply.
 * @param {"analysis" | "trace" | "cast"} kind
 * @param {{language: string, text: string}} program
 * @param {object} details
 * @returns {Promise<Reply | undefined>}
 */
export async function ask(kind, { language, text }, details) {
  const question = new AbortController();
  pending.get(kind)?.abort();
  pending.set(kind, question);
  // Half of a surrogate pair is not JSON to the server. What replaces it has the same length.
  const body = JSON.stringify({ ask: kind, language, text: text.toWellFormed(), ...details });
  const headers = { "Content-Type": "application/json" };
  /** @type {Reply} */
  const reply = await fetch("ask", { method: "POST", headers, body, signal: question.signal })
    .then((response) => response.json())
    .catch(() => ({
      error: {
        text: "the server does not answer",
        labels: [],
        notes: [],
        help: "is `kafka serve` still running?",
      },
    }));
  return question.signal.aborted ? undefined : reply;
}
