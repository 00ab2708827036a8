// The theme and the size of the text. They belong to the room, so the browser keeps them and a link does not.

import { button } from "./dom.js";
import { setting } from "./storage.js";

/** Applies the stored settings, and gives the buttons that change them. */
export function displayButtons() {
  const root = document.documentElement;
  let scale = Number(setting("scale")) || 1;
  const resize = (/** @type {number} */ factor) => {
    scale = Math.min(Math.max(scale * factor, 0.7), 2.2);
    root.style.setProperty("--scale", `${scale}`);
    setting("scale", `${scale}`);
  };
  const switchTheme = () => {
    const dark = root.dataset.theme
      ? root.dataset.theme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    root.dataset.theme = dark ? "light" : "dark";
    setting("theme", root.dataset.theme);
  };
  root.dataset.theme = setting("theme") ?? "";
  resize(1);
  const named = (/** @type {string} */ name) => ({ "aria-label": name, title: name });
  return [
    button(named("Smaller text"), () => resize(1 / 1.1), "A−"),
    button(named("Larger text"), () => resize(1.1), "A+"),
    button(named("Light or dark"), switchTheme, "◐"),
  ];
}
