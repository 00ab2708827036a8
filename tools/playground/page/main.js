// Starts the playground, and keeps it in step with the address of the page and with the user's drafts.

import { byId, fill } from "./dom.js";
import { Library } from "./library.js";
import { decode, encode } from "./link.js";
import { notify } from "./notice.js";
import { Playground } from "./playground.js";
import { catalog } from "./server.js";
import { adapted, programOf, usual } from "./session.js";
import { setting } from "./storage.js";
/** @import { Program, Session } from "./link.js" */

/** Browsers limit how often the address may change, so it waits this many milliseconds for a rest. */
const REST = 250;

const known = await catalog();
const library = new Library(known, (program) => playground.replace(program));
const first = programOf(known.gallery[known.start]);
/** @type {Session} */
const defaults = {
  ...first,
  task: null,
  shown: usual(known, first.language),
  semantics: "racket",
  view: "translations",
  step: 0,
  level: null,
  predict: false,
};

/**
 * The session that starts with `program`.
 * @param {Program} program
 * @returns {Session}
 */
function starting(program) {
  const { name, language, text, flips, task } = program;
  return { ...defaults, name, language, text, flips, task, ...adapted(known, defaults, program) };
}

/**
 * The session in `hash`, as far as the workbench has its semantics.
 * @param {string} hash
 */
function opened(hash) {
  notify();
  if (hash.length <= 1) return starting(library.latest ?? first);
  try {
    const session = decode(hash, defaults);
    const missing = session.shown.filter(
      (name) => !known.semantics.some((semantics) => semantics.name === name),
    );
    if (missing.length > 0) notify(`This playground has no semantics called ${missing.join(" or ")}.`);
    const shown = session.shown.filter((name) => !missing.includes(name));
    return { ...session, shown: shown.length > 0 ? shown : defaults.shown };
  } catch (error) {
    notify(`${error instanceof Error ? error.message : error} Here is ${first.name} instead.`);
    return starting(first);
  }
}

/** The address. A reload may start before the latest changes are in it, so it takes the one that the page left with. */
function address() {
  const [navigation] = performance.getEntriesByType("navigation");
  const reloaded = navigation instanceof PerformanceNavigationTiming && navigation.type === "reload";
  return (reloaded && setting("left", undefined, "sessionStorage")) || location.hash;
}

let [latest, timer] = [opened(address()), 0];

function save() {
  clearTimeout(timer);
  library.keep();
  history.replaceState(null, "", encode(latest));
}

const playground = new Playground(known, (session, change) => {
  if (change === "replaced") {
    notify();
    // The browser's Back button brings a replaced program back.
    save();
    history.pushState(null, "", encode(session));
  }
  if (change) library.follow(session, change === "replaced" || change === "opened");
  latest = session;
  clearTimeout(timer);
  timer = window.setTimeout(save, REST);
});
playground.open(latest);
save();
window.addEventListener("hashchange", () => playground.open(opened(location.hash)));
window.addEventListener("pagehide", () => {
  library.keep();
  setting("left", encode(latest), "sessionStorage");
});
document.addEventListener("visibilitychange", () => library.keep());

byId("share", HTMLElement).addEventListener("toggle", () => {
  save();
  const [link, status] = [byId("link", HTMLInputElement), byId("copied", HTMLElement)];
  if (!link.offsetParent) return;
  link.value = location.href;
  link.select();
  fill(status, "Copy this link. It holds the program and what is on show.");
  // Only a page on this machine or on HTTPS has a clipboard, and the browser may still refuse.
  navigator.clipboard?.writeText(link.value).then(
    () => fill(status, "Copied. The link holds the program and what is on show."),
    () => link.focus(),
  );
});
