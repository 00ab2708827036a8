// What answers the page: `kafka serve`. A static site has `../site/host.js` in the place of this file.

/** @import { Catalog, Reply } from "./types.js" */

/** @returns {Promise<Catalog>} */
export async function catalog() {
  return (await fetch("catalog")).json();
}

/**
 * @param {string} question
 * @param {AbortSignal} signal
 * @returns {Promise<Reply>}
 */
export function send(question, signal) {
  const headers = { "Content-Type": "application/json" };
  return fetch("ask", { method: "POST", headers, body: question, signal })
    .then((response) => response.json())
    .catch(() => ({
      error: {
        text: "the server does not answer",
        labels: [],
        notes: [],
        help: "is `kafka serve` still running?",
      },
    }));
}
