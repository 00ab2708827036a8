// Outcomes and their explanations. A place has the same number in the message and in the source.

import { h } from "./dom.js";
/** @import { Mark } from "./code.js" */
/** @import { Extent, Message, Verdict } from "./types.js" */

/** @type {Record<string, string>} */
const SIGNS = { value: "✓", stuck: "✗", rejected: "⊘", "out-of-fuel": "∞", unsupported: "–", stopped: "■" };

/**
 * An outcome as a sign and words, so that its colour is not needed.
 * @param {{outcome: string, detail?: string | null}} verdict
 */
export function outcome({ outcome, detail }) {
  const sign = h("span", { class: "sign", "aria-hidden": "true" }, SIGNS[outcome]);
  return h(
    "span",
    `outcome is-${outcome}`,
    sign,
    h("b", "", outcome),
    detail && " ",
    detail && h("span", "detail-word", detail),
  );
}

/**
 * `text`, with what it has between backquotes set as code.
 * @param {string} text
 */
export function prose(text) {
  return text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 ? h("code", "", part) : part));
}

/**
 * @param {Message[]} messages
 */
export function explain(messages) {
  let number = 0;
  return messages.map(({ text, labels, notes, help }) => {
    const places = labels.map((label) =>
      h(
        "li",
        "",
        h("span", "badge", `${++number}`),
        h("span", "where", `line ${label.line}`),
        ...prose(` ${label.text}`),
      ),
    );
    // On a screen that cuts an explanation short, the sentence that names the party at fault should be there.
    const blame = notes.find((note) => note.startsWith("blame "));
    return h(
      "div",
      "message",
      h("p", "headline", ...prose(text)),
      blame && h("p", "note blame", ...prose(blame)),
      places.length > 0 && h("ol", "places", ...places),
      ...notes.filter((note) => note !== blame).map((note) => h("p", "note", ...prose(note))),
      help && h("p", "note", ...prose(`help: ${help}`)),
    );
  });
}

/**
 * A verdict with its reasons.
 * @param {Verdict} verdict
 */
export function conclusion(verdict) {
  const heading = h("p", "", outcome(verdict), h("span", "quiet", ` under ${verdict.title}`));
  return h("div", `conclusion is-${verdict.outcome}`, heading, ...explain(verdict.messages));
}

/**
 * What a program printed, if anything.
 * @param {string} output
 */
export function printed(output) {
  return output !== "" && h("div", "printed", h("h3", "", "Printed"), h("pre", "", output));
}

/**
 * The marks in `text` for the places of `messages`.
 * @param {Message[]} messages
 * @param {string} text
 * @returns {Mark[]}
 */
export function places(messages, text) {
  const labels = messages.flatMap(({ labels }) =>
    labels.map(({ at }, index) => ({ at: visible(at, text), main: index === 0 })),
  );
  return labels.map(({ at, main }, index) => {
    // Places that start together share one badge.
    const together = labels.flatMap((other, place) => (other.at[0] === at[0] ? [place + 1] : []));
    const badge = together[0] === index + 1 ? together.join(", ") : "";
    return {
      at,
      make: (first) => h("mark", { class: main ? "place main" : "place", "data-number": first ? badge : "" }),
    };
  });
}

/**
 * `at`, or the character before it if it covers nothing that can be seen, as at the end of the text.
 * @param {Extent} at
 * @param {string} text
 * @returns {Extent}
 */
function visible(at, text) {
  if (text.slice(...at).trim() !== "") return at;
  const before = text.slice(0, at[0]).trimEnd();
  return [before.length - ([...before.slice(-2)].at(-1)?.length ?? 0), before.length];
}
