// The class table, the latest generated class first.

import { block, inline } from "./code.js";
import { h } from "./dom.js";
/** @import { Frame, Page, Trace } from "./types.js" */

const MOST_GENERATED = 12;

/**
 * @param {Frame} frame
 * @param {Page} page
 * @param {Trace} trace
 */
export function classes(frame, page, trace) {
  const generated = page.generated.filter(({ number }) => number <= frame.generated).slice(-MOST_GENERATED);
  const cards = generated.reverse().map(({ number, cast, from, text }) => {
    const fresh = frame.grew && number === frame.generated && h("span", "tag", "new");
    return h("div", "generated", h("p", "", inline(cast), " on ", inline(from), fresh), block(text, "kafka"));
  });
  const more = (/** @type {number} */ n, /** @type {string} */ how) =>
    n > 0 && h("p", "quiet", `and ${n.toLocaleString("en")} more ${how}`);
  return [
    ...cards,
    more(frame.generated - cards.length, "generated"),
    block(trace.classes.join("\n"), "kafka"),
    more(trace.declared - trace.classes.length, "declared"),
  ];
}
