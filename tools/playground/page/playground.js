// The playground: one session, and the views of it.

import { mark } from "./code.js";
import { byId, fill, h } from "./dom.js";
import { Editor } from "./editor.js";
import { conclusion, explain, places, printed } from "./messages.js";
import { ask, withdraw } from "./server.js";
import { Stepper } from "./stepper.js";
import { Toolbar } from "./toolbar.js";
import { castReport, Translations } from "./translations.js";
import { Verdicts } from "./verdicts.js";
/** @import { Session } from "./link.js" */
/** @import { Catalog, Column, Extent, Message, Verdict } from "./types.js" */

/** How long typing must pause before the server is asked, in milliseconds. */
const PAUSE = 150;

const pane = (/** @type {string} */ id) => byId(id, HTMLElement);

export class Playground {
  /** @type {Column[]} */
  #columns = [];
  /** Whether the columns are those of the text in the editor. */
  #current = false;
  #waiting = false;
  #revealed = false;
  #timer = 0;
  #session;
  #onSession;
  #toolbar;
  #editor = new Editor(
    pane("source"),
    (flipped) => this.#edited(flipped),
    (position) => this.#point(this.#showing("translations") ? this.#translations.linkFrom(position) : null),
  );
  #verdicts = new Verdicts(pane("verdicts"), (semantics) => this.change({ semantics, step: 0 }));
  #translations = new Translations(
    pane("translations"),
    (source) => this.#point(source),
    (semantics, cast) => void this.#inspect(semantics, cast),
  );
  #stepper = new Stepper(pane("stepper"), pane("trace"), (step, marks) => {
    if (!this.#showing("steps")) return;
    this.#editor.mark("run", marks(this.#session.text), "mark.main, mark.redex");
    this.#store({ step });
  });

  /**
   * @param {Catalog} catalog
   * @param {Session} session
   * @param {(session: Session, replaced: Session | null) => void} onSession Is told of every change, and of the
   *   session before it if the user replaced the whole program.
   */
  constructor(catalog, session, onSession) {
    this.#session = session;
    this.#onSession = onSession;
    this.#toolbar = new Toolbar(catalog, (change) => {
      const before = this.#session;
      if (change.text !== undefined) onSession({ ...before, ...change }, before);
      this.change(change);
    });
    pane("reveal").addEventListener("click", () => {
      this.#revealed = true;
      void this.#draw();
    });
    this.change(session);
  }

  /** @param {Partial<Session>} change */
  change(change) {
    this.#store(change);
    const replaced = "text" in change || "language" in change;
    if (replaced) this.#editor.load(this.#session);
    if (replaced || "predict" in change) {
      this.#revealed = false;
      this.#verdicts.reset([]);
    }
    if (replaced || "shown" in change) this.#analyseAfter(0);
    else void this.#draw();
  }

  /** @param {Partial<Session>} change */
  #store(change) {
    this.#session = { ...this.#session, ...change };
    this.#toolbar.show(this.#session);
    this.#onSession(this.#session, null);
  }

  /** @param {boolean} flipped */
  #edited(flipped) {
    this.#verdicts.reset(flipped && !this.#hidden() ? this.#columns.map(({ verdict }) => verdict) : []);
    this.#revealed = false;
    this.#store({ text: this.#editor.text, flips: this.#editor.flips });
    this.#analyseAfter(flipped ? 0 : PAUSE);
  }

  #hidden() {
    return this.#session.predict && !this.#revealed;
  }

  /** @param {Session["view"]} view */
  #showing(view) {
    return this.#current && !this.#hidden() && this.#session.view === view;
  }

  /** @param {number} pause */
  #analyseAfter(pause) {
    this.#current = false;
    this.#waiting = true;
    withdraw();
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => void this.#analyse(), pause);
    void this.#draw();
  }

  async #analyse() {
    const reply = await ask("analysis", this.#session, { semantics: this.#session.shown });
    if (!reply) return;
    this.#waiting = false;
    this.#complain(reply.error);
    if (reply.analysis) {
      [this.#columns, this.#current] = [reply.analysis.columns, true];
      this.#editor.offer(reply.analysis.annotations, reply.analysis.any);
      this.#translations.show(this.#columns);
    }
    await this.#draw();
  }

  /**
   * Shows why there is no answer, or takes that away.
   * @param {Message} [error]
   */
  #complain(error) {
    fill(pane("problem"), ...explain(error ? [error] : []));
    this.#editor.mark("problem", places(error ? [error] : [], this.#session.text), "mark");
    pane("main").classList.toggle("broken", error !== undefined);
  }

  async #draw() {
    const { semantics, view } = this.#session;
    const column = this.#columns.find(({ verdict }) => verdict.name === semantics) ?? this.#columns.at(0);
    const verdicts = this.#columns.map(({ verdict }) => verdict);
    pane("main").dataset.view = this.#hidden() ? "predict" : view;
    pane("main").style.setProperty(
      "--columns",
      `${Math.ceil(verdicts.length / Math.ceil(verdicts.length / 5)) || 1}`,
    );
    if (this.#current || this.#hidden())
      this.#verdicts.show(verdicts, column?.verdict.name ?? "", this.#hidden());
    this.#editor.mark("run", []);
    this.#editor.mark("link", []);
    this.#stepper.pause();
    if (this.#current) withdraw();
    const stepping = this.#showing("steps") && column?.core;
    pane("main").setAttribute("aria-busy", `${Boolean(stepping) || this.#waiting}`);
    if (stepping) await this.#step(column.verdict.name);
    else if (column && this.#showing(view)) this.#conclude(column.verdict);
  }

  /** @param {string} semantics */
  async #step(semantics) {
    const fetch = async (/** @type {number} */ step) => {
      const reply = await ask("trace", this.#session, { semantics, step });
      if (!reply) return undefined;
      this.#complain(reply.error);
      pane("main").setAttribute("aria-busy", "false");
      return reply.trace;
    };
    const trace = await fetch(this.#session.step);
    if (trace) await this.#stepper.load(trace, this.#session.step, fetch);
  }

  /** @param {Verdict} verdict */
  #conclude(verdict) {
    const { view, text } = this.#session;
    this.#editor.mark("run", places(verdict.messages, text), "mark.main");
    if (view === "steps") {
      const why = verdict.counts ? `${verdict.title} does not run on KafKa` : "The program does not run";
      this.#stepper.clear(
        h("div", "body", conclusion(verdict), h("p", "note", `${why}, so there are no steps.`)),
      );
    } else {
      const hint = h(
        "p",
        "hint",
        "Click a cast below for its derivation, or in the program to find its casts.",
      );
      fill(pane("detail"), conclusion(verdict), printed(verdict.output), hint);
    }
  }

  /** @param {Extent | null} source */
  #point(source) {
    if (this.#current) this.#editor.mark("link", mark(source, "linked"), "mark.linked");
  }

  /**
   * @param {string} semantics
   * @param {number} cast
   */
  async #inspect(semantics, cast) {
    if (!this.#current) return;
    const reply = await ask("cast", this.#session, { semantics, cast });
    if (reply) this.#complain(reply.error);
    if (!reply?.cast) return;
    const title = this.#columns.find(({ verdict }) => verdict.name === semantics)?.verdict.title ?? semantics;
    const go = (/** @type {number} */ step) => this.change({ semantics, step, view: "steps" });
    this.#editor.mark("run", []);
    this.#point(reply.cast.source);
    fill(pane("detail"), ...castReport(reply.cast, title, this.#session.text, go));
    pane("detail").scrollIntoView({ block: "nearest" });
  }
}
