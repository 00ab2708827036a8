// The address of the page, which holds everything that a shared link should show.
//
// Links end up in slides and papers, so this format is kept for ever: `#v1=`, then a Session as JSON, in UTF-8,
// in URL-safe Base64. A field may be added, but none may change its meaning.

/** @import { Flip } from "./flips.js" */

/**
 * @typedef {object} Session
 * @property {string} language
 * @property {string} text
 * @property {Flip[]} flips
 * @property {string[]} shown The semantics that are on show.
 * @property {string} semantics The one that is explained and stepped through.
 * @property {"translations" | "steps"} view
 * @property {number} step
 * @property {boolean} predict
 */

/** @param {Session} session */
export function encode(session) {
  const bytes = new TextEncoder().encode(JSON.stringify(session));
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/**
 * The session in `hash`, with `defaults` for whatever it lacks.
 * @param {string} hash
 * @param {Session} defaults
 * @returns {Session}
 * @throws {Error} With a message for the user, if the link cannot be read.
 */
export function decode(hash, defaults) {
  const [, version, payload] = /^#v(\d+)=(.*)$/.exec(hash) ?? [];
  if (version && version !== "1") throw new Error("This link was made by a newer version of kafka.");
  const stored = parse(payload);
  if (typeof stored?.text !== "string") throw new Error("This link is damaged or cut short.");
  const { text, language, flips, shown, semantics, view, step, predict } = stored;
  const isPlace = (/** @type {unknown} */ n) => Number.isSafeInteger(n) && Number(n) >= 0;
  const isFlip = (/** @type {Flip | null} */ flip) =>
    typeof flip?.was === "string" && Array.isArray(flip.at) && flip.at.length === 2 && flip.at.every(isPlace);
  return {
    language: typeof language === "string" ? language : defaults.language,
    text: text.replaceAll(/\r\n?/g, "\n"),
    flips: Array.isArray(flips) ? flips.filter(isFlip) : [],
    shown: Array.isArray(shown) ? shown.map(String) : defaults.shown,
    semantics: typeof semantics === "string" ? semantics : defaults.semantics,
    view: view === "steps" ? view : "translations",
    step: isPlace(step) ? Number(step) : 0,
    predict: predict === true,
  };
}

/**
 * @param {string} payload
 * @returns {Record<string, unknown> | null}
 */
function parse(payload = "") {
  try {
    const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
    return JSON.parse(new TextDecoder().decode(Uint8Array.from(binary, (byte) => byte.charCodeAt(0))));
  } catch {
    return null;
  }
}
