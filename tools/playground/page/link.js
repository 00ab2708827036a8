// The address of the page, which holds everything that a shared link should show.
//
// Links end up in slides and papers, so this format is kept for ever: `#v1=`, then a Session as JSON, in UTF-8,
// in URL-safe Base64. A field may be added, but none may change its meaning.

/** @import { Flip } from "./flips.js" */
/** @import { Task } from "./types.js" */

/** @typedef {Task & {language: string, text: string}} Assignment A task, and the program that it was set on. */

/**
 * @typedef {object} Program What the editor holds.
 * @property {string} name The name in the gallery, or of the file, that it started from. It may be empty.
 * @property {string} language
 * @property {string} text
 * @property {Flip[]} flips
 * @property {Assignment | null} task
 */

/**
 * @typedef {object} Viewing
 * @property {string[]} shown The semantics that are on show.
 * @property {string} semantics The one that is explained and stepped through.
 * @property {"translations" | "derivation" | "steps" | "map"} view
 * @property {number} step
 * @property {import("./stepper.js").Level} level
 * @property {boolean} predict
 */

/** @typedef {Program & Viewing} Session */

const isPlace = (/** @type {unknown} */ n) => Number.isSafeInteger(n) && Number(n) >= 0;
const areStrings = (/** @type {unknown[]} */ ...values) => values.every((value) => typeof value === "string");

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
  const { shown, semantics, view, step, level, predict } = stored;
  return {
    ...programIn(stored, defaults.language),
    shown: Array.isArray(shown) ? shown.map(String) : defaults.shown,
    semantics: typeof semantics === "string" ? semantics : defaults.semantics,
    view: view === "derivation" || view === "steps" || view === "map" ? view : "translations",
    step: isPlace(step) ? Number(step) : 0,
    level: level === "source" || level === "core" ? level : null,
    predict: predict === true,
  };
}

/**
 * The program in data that may come from anywhere.
 * @param {Record<string, unknown>} stored
 * @param {string} usual The language, if it has none.
 * @returns {Program}
 */
export function programIn({ name, language, text, flips, task }, usual) {
  const isFlip = (/** @type {Flip | null} */ flip) =>
    typeof flip?.was === "string" && Array.isArray(flip.at) && flip.at.length === 2 && flip.at.every(isPlace);
  return {
    name: typeof name === "string" ? name : "",
    language: typeof language === "string" ? language : usual,
    text: String(text).replaceAll(/\r\n?/g, "\n"),
    flips: Array.isArray(flips) ? flips.filter(isFlip) : [],
    task: taskIn(/** @type {Assignment | undefined} */ (task)),
  };
}

/** @param {Assignment | undefined} task */
function taskIn(task) {
  if (!task || !areStrings(task.prompt, task.language, task.text)) return null;
  if (task.kind === "predict")
    return Array.isArray(task.semantics) && task.semantics.every((it) => areStrings(it)) ? task : null;
  const wanted = task.kind === "flip" && Array.isArray(task.wanted) ? task.wanted : [];
  const whole = wanted.every((it) => areStrings(it?.semantics, it?.outcome, it?.detail ?? ""));
  return whole && wanted.length > 0 ? task : null;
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
