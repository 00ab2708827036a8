// Starts the playground, and keeps it in step with the address of the page.

import { byId, fill } from "./dom.js";
import { decode, encode } from "./link.js";
import { Playground } from "./playground.js";
import { catalog } from "./server.js";
/** @import { Session } from "./link.js" */

/** Browsers limit how often the address may change, so it waits this many milliseconds for a rest. */
const REST = 250;

const known = await catalog();
const first = known.gallery.find(({ name }) => name === "L3") ?? known.gallery[0];
/** @type {Session} */
const defaults = {
  language: first.language,
  text: first.text,
  flips: [],
  shown: known.semantics.filter(({ paper }) => paper).map(({ name }) => name),
  semantics: "racket",
  view: "translations",
  step: 0,
  predict: false,
};
let [latest, timer] = [defaults, 0];

/** The session in the address, as far as this server has its semantics. */
function opened() {
  const notice = byId("notice", HTMLElement);
  fill(notice);
  try {
    const session = location.hash.length > 1 ? decode(location.hash, defaults) : defaults;
    const missing = session.shown.filter(
      (name) => !known.semantics.some((semantics) => semantics.name === name),
    );
    if (missing.length > 0) fill(notice, `This server has no semantics called ${missing.join(" or ")}.`);
    const shown = session.shown.filter((name) => !missing.includes(name));
    return { ...session, shown: shown.length > 0 ? shown : defaults.shown };
  } catch (error) {
    fill(notice, `${error instanceof Error ? error.message : error} Here is ${first.name} instead.`);
    return defaults;
  }
}

function save() {
  history.replaceState(null, "", encode(latest));
}

const playground = new Playground(known, opened(), (session, replaced) => {
  if (replaced) {
    // The browser's Back button brings a replaced program back.
    save();
    history.pushState(null, "", encode(session));
  }
  latest = session;
  clearTimeout(timer);
  timer = window.setTimeout(save, REST);
});
window.addEventListener("hashchange", () => playground.change(opened()));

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
