// The line under the toolbar, for what went wrong outside the program.

import { button, byId, fill, h } from "./dom.js";

/** @param {unknown} problem Without one, the line goes away. */
export function notify(problem = "") {
  const text = problem instanceof Error ? problem.message : `${problem}`;
  const dismiss = button({ "aria-label": "Dismiss" }, () => notify(), "×");
  fill(byId("notice", HTMLElement), ...(text ? [h("p", "", text), dismiss] : []));
}
