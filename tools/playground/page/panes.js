// The room that each pane has. It belongs to the screen, so the browser keeps it and a link does not.

import { button, h } from "./dom.js";
import { setting } from "./storage.js";

/** The least and the most that a splitter gives to the panes before it, and what an arrow key moves it by, in percent. */
const [LEAST, MOST, STRIDE] = [15, 85, 4];

/** A bar between panes, which sets a property that layout.css reads. */
class Splitter {
  #main;
  #axis;

  /**
   * @param {HTMLElement} main
   * @param {"across" | "down"} axis
   */
  constructor(main, axis) {
    this.#main = main;
    this.#axis = axis;
    const across = axis === "across";
    const bar = (this.element = h("div", {
      class: `splitter ${axis}`,
      role: "separator",
      tabindex: "0",
      title: "Drag, or use the arrow keys. A double click or Enter resets.",
      "aria-label": across ? "Width of the program" : "Height of the upper panes",
      "aria-orientation": across ? "vertical" : "horizontal",
      "aria-valuemin": `${LEAST}`,
      "aria-valuemax": `${MOST}`,
    }));
    bar.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      bar.setPointerCapture(event.pointerId);
    });
    bar.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
      if (bar.hasPointerCapture(pointerId)) this.#set(this.#shareAt(across ? clientX : clientY));
    });
    bar.addEventListener("dblclick", () => this.#set(0));
    bar.addEventListener("keydown", (event) => {
      const [now, [less, more]] = [
        this.#share(),
        across ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"],
      ];
      const share = { [less]: now - STRIDE, [more]: now + STRIDE, Home: LEAST, End: MOST, Enter: 0 }[
        event.key
      ];
      if (share === undefined || event.altKey) return;
      // The same keys would step.
      event.stopPropagation();
      event.preventDefault();
      this.#set(share);
    });
    bar.addEventListener("focus", () => this.#announce());
  }

  /** Takes up the place that it last had in the view on show. */
  restore() {
    this.#apply(Number(setting(this.#name())));
  }

  #name() {
    return `split-${this.#main.dataset.view}-${this.#axis}`;
  }

  /** @param {number} coordinate */
  #shareAt(coordinate) {
    const { left, top } = (this.#main.querySelector(".program") ?? this.#main).getBoundingClientRect();
    const { right, bottom } = this.#main.getBoundingClientRect();
    const [start, end] = this.#axis === "across" ? [left, right] : [top, bottom];
    return Math.max((100 * (coordinate - start)) / (end - start), 1);
  }

  #share() {
    const { x, y, width, height } = this.element.getBoundingClientRect();
    return this.#shareAt(this.#axis === "across" ? x + width / 2 : y + height / 2);
  }

  /** @param {number} share Or 0 for the usual one. */
  #set(share) {
    const bounded = share && Math.min(Math.max(share, LEAST), MOST);
    setting(this.#name(), `${bounded}`);
    this.#apply(bounded);
    this.#announce();
  }

  /** @param {number} share */
  #apply(share) {
    const tracks = `minmax(0, ${share}fr) var(--gap) minmax(0, ${100 - share}fr)`;
    this.#main.style.setProperty(`--${this.#axis}`, share ? tracks : "");
    this.element.setAttribute("aria-valuenow", `${Math.round(share || 50)}`);
  }

  #announce() {
    this.element.setAttribute("aria-valuenow", `${Math.round(this.#share())}`);
  }
}

export class Panes {
  #main;
  #splitters;
  /** @type {WeakMap<Element, HTMLElement>} */
  #buttons = new WeakMap();
  /** @type {Element | null} */
  #maximised = null;
  /** @type {EventTarget | null} */
  #focused = null;
  /** Panels come and go, and draw themselves afresh, so their buttons are put back. */
  #observer = new MutationObserver(() => this.#equip());

  /** @param {HTMLElement} main */
  constructor(main) {
    this.#main = main;
    this.#splitters = [new Splitter(main, "across"), new Splitter(main, "down")];
    main.querySelector(".program")?.after(...this.#splitters.map(({ element }) => element));
    for (const part of main.children) this.#observer.observe(part, { childList: true });
    this.#equip();
    document.addEventListener("focusin", ({ target }) => (this.#focused = target));
    document.addEventListener("pointerdown", () => (this.#focused = null));
    document.addEventListener("keydown", ({ key, target }) => {
      const taken = target instanceof HTMLTextAreaElement || document.querySelector(":popover-open");
      if (key === "Escape" && !taken) this.#maximise(null);
    });
  }

  /** @param {string} view */
  show(view) {
    if (this.#main.dataset.view === view) return;
    this.#main.dataset.view = view;
    this.#splitters.forEach((splitter) => splitter.restore());
    this.#maximise(null);
  }

  #equip() {
    for (const part of this.#main.children) {
      for (const panel of [part, ...part.children].filter((it) => it.matches(".panel:has(> h2)"))) {
        this.#observer.observe(panel, { childList: true });
        const own = this.#buttons.get(panel) ?? this.#button(panel);
        if (own.parentNode === panel) continue;
        panel.prepend(own);
        if (own === this.#focused) own.focus({ preventScroll: true });
      }
    }
    if (this.#maximised?.isConnected === false) this.#maximise(null);
  }

  /** @param {Element} panel */
  #button(panel) {
    const name = panel.querySelector("h2")?.firstChild?.textContent?.trim();
    const own = button(
      {
        class: "maximise",
        "aria-label": `Maximise ${name}`,
        title: "Maximise, or restore",
        "aria-pressed": "false",
      },
      () => this.#maximise(panel === this.#maximised ? null : panel),
    );
    this.#buttons.set(panel, own);
    return own;
  }

  /** @param {Element | null} panel */
  #maximise(panel) {
    for (const it of [this.#maximised, panel]) {
      it?.classList.toggle("maximised", it === panel);
      it?.parentElement?.classList.toggle("around-maximised", it === panel);
      if (it) this.#buttons.get(it)?.setAttribute("aria-pressed", `${it === panel}`);
    }
    this.#maximised = panel;
    if (!panel) this.#main.querySelector(":scope > .around-maximised")?.classList.remove("around-maximised");
    this.#main.classList.toggle("zoomed", panel !== null);
  }
}
