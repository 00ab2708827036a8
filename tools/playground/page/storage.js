// What the browser keeps for this page.

/**
 * Reads a setting, after writing it if there is a `value`. A browser may refuse to keep any.
 * @param {string} name
 * @param {string} [value]
 * @param {"localStorage" | "sessionStorage"} store The second is for this tab alone.
 */
export function setting(name, value, store = "localStorage") {
  try {
    if (value !== undefined) window[store].setItem(`kafka-${name}`, value);
    return window[store].getItem(`kafka-${name}`);
  } catch {
    return null;
  }
}
