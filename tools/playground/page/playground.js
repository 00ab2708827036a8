// The playground: one session, and the views of it.

import { mark } from "./code.js";
import { Conversion } from "./conversion.js";
import { byId, fill, h } from "./dom.js";
import { Editor } from "./editor.js";
import { LatticeMap } from "./map.js";
import { conclusion, explain, places, printed } from "./messages.js";
import { Panes } from "./panes.js";
import { ask, withdraw } from "./server.js";
import { adapted } from "./session.js";
import { Stepper } from "./stepper.js";
import { TaskBar } from "./task.js";
import { Toolbar } from "./toolbar.js";
import { castReport, Translations } from "./translations.js";
import { Typing } from "./typing.js";
import { Verdicts } from "./verdicts.js";
/** @import { Change } from "./editor.js" */
/** @import { Program, Session, Viewing } from "./link.js" */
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
  #session = /** @type {Session} */ ({});
  #catalog;
  #onSession;
  #toolbar;
  #task;
  #editor = new Editor(
    pane("source"),
    (change) => this.#edited(change),
    (position) => this.#point(this.#showing("translations") ? this.#translations.linkFrom(position) : null),
  );
  #verdicts = new Verdicts(
    pane("verdicts"),
    (semantics) => this.change({ semantics, step: 0 }),
    () => this.#showTask(),
  );
  #translations = new Translations(
    pane("translations"),
    (source) => this.#point(source),
    (semantics, cast) => void this.#inspect(semantics, cast),
  );
  #stepper = new Stepper(pane("stepper"), pane("trace"), (place, marks) => {
    if (!this.#showing("steps")) return;
    this.#editor.mark("run", marks(this.#session.text), "mark.main, mark.redex");
    this.#store(place);
  });
  #map = new LatticeMap(
    pane("lattice"),
    pane("moves"),
    (stars) => this.#current && this.#editor.configure(stars),
    (marks) => this.#current && this.#editor.mark("link", marks, "mark.linked"),
  );
  #typing = new Typing(
    pane("proofs"),
    () => void this.#draw(),
    (source) => this.#point(source),
  );
  #conversion = new Conversion(pane("offer"), (change, from) => {
    // The text that is replaced stays among the drafts, and in the history, under its own language.
    if (change.language) this.#editor.readAs(from);
    if (change.text !== undefined) this.replace({ ...this.#editor.program, ...change });
    pane("language").focus();
  });
  #panes = new Panes(pane("main"));

  /**
   * @param {Catalog} catalog
   * @param {(session: Session, change: Change | "opened" | null) => void} onSession Is told of every change, and of
   *   what has happened to the program, if anything.
   */
  constructor(catalog, onSession) {
    this.#catalog = catalog;
    this.#onSession = onSession;
    this.#toolbar = new Toolbar(
      catalog,
      (change) => this.change(change),
      (language) => this.#editor.readAs(language),
    );
    this.#task = new TaskBar(pane("task"), (change) => {
      this.replace({ ...this.#editor.program, ...change });
      (pane("task").querySelector("button") ?? pane("gallery")).focus();
    });
    fill(pane("history"), ...this.#editor.buttons);
    pane("reveal").addEventListener("click", () => this.#reveal());
  }

  /**
   * Shows a session as its link has it.
   * @param {Session} session
   */
  open(session) {
    this.#session = session;
    this.#editor.load(session);
    this.#edited("opened");
  }

  /**
   * Takes up another program.
   * @param {Program} program
   */
  replace(program) {
    this.#editor.load(program);
    this.#edited("replaced");
  }

  /** @param {Partial<Viewing>} change */
  change(change) {
    this.#store(change);
    if ("predict" in change) {
      this.#revealed = false;
      this.#verdicts.reset([]);
    }
    if ("shown" in change) this.#analyseAfter(0);
    else void this.#draw();
  }

  /**
   * @param {Partial<Session>} change
   * @param {Change | "opened" | null} how
   */
  #store(change, how = null) {
    this.#session = { ...this.#session, ...change };
    this.#toolbar.show(this.#session);
    this.#onSession(this.#session, how);
  }

  /** @param {Change | "opened"} how */
  #edited(how) {
    const [before, { program }] = [this.#session, this.#editor];
    const adapts = how === "replaced" || program.language !== before.language;
    this.#verdicts.reset(
      how === "flipped" && !this.#hidden() ? this.#columns.map(({ verdict }) => verdict) : [],
    );
    this.#revealed = false;
    this.#conversion.follow(before, program);
    if (how === "replaced" || how === "opened") this.#task.begin(program.task);
    this.#store(
      { ...program, ...(adapts && { ...adapted(this.#catalog, before, program), step: 0, level: null }) },
      how,
    );
    this.#analyseAfter(how === "typed" ? PAUSE : 0);
  }

  /** The verdicts of the text in the editor, as far as they are known. */
  #known() {
    return this.#current ? this.#columns.map(({ verdict }) => verdict) : [];
  }

  /** Whether a task to predict lacks a guess, or its program. */
  #unready() {
    const guessed = this.#known().every(({ name }) => this.#verdicts.guesses.has(name));
    return this.#task.pending && !(this.#task.intact && this.#current && guessed);
  }

  #showTask() {
    this.#task.show(this.#editor.program, this.#known());
    const label = this.#task.pending ? "Check" : "Reveal";
    if (pane("reveal").textContent !== label) fill(pane("reveal"), label);
    pane("reveal").setAttribute("aria-disabled", `${this.#unready()}`);
    pane("pick").hidden = !this.#task.pending;
  }

  #reveal() {
    if (this.#unready()) return;
    if (this.#task.pending) this.#task.check(this.#known(), this.#verdicts.guesses);
    this.#revealed = true;
    // The button goes away with the curtain.
    this.#verdicts.summon();
    void this.#draw();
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
    // While keys follow each other, all that is on show is as stale as it was.
    const drawn = this.#waiting && pause > 0 && !this.#session.predict && !this.#session.task;
    this.#current = false;
    this.#waiting = true;
    withdraw();
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => void this.#analyse(), pause);
    if (!drawn) void this.#draw();
  }

  async #analyse() {
    if (!(await this.#conversion.offer(this.#session.language, this.#session.semantics))) return;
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
    this.#panes.show(this.#hidden() ? "predict" : view);
    this.#showTask();
    if (this.#current || this.#hidden())
      this.#verdicts.show(verdicts, column?.verdict.name ?? "", this.#hidden(), this.#task.wanted);
    this.#translations.select(column?.verdict.name);
    this.#editor.mark("run", []);
    this.#editor.mark("link", []);
    this.#stepper.pause();
    if (this.#current) withdraw();
    const shown = this.#showing(view) ? column : undefined;
    const stepping = view === "steps" && shown?.core;
    const asking = shown && (view === "map" || view === "derivation");
    pane("main").setAttribute("aria-busy", `${Boolean(stepping || asking) || this.#waiting}`);
    pane("main").classList.toggle("stale", !this.#current);
    if (stepping) await this.#step(shown.verdict.name);
    else if (shown) this.#conclude(shown.verdict);
    if (asking && (await this.#inquire(shown.verdict.name))) pane("main").setAttribute("aria-busy", "false");
  }

  /**
   * Asks for the derivation or the map, and draws it. Gives false if the question was withdrawn.
   * @param {string} semantics
   */
  async #inquire(semantics) {
    const { program } = this.#editor;
    if (this.#session.view === "derivation") return this.#typing.show(program, semantics);
    if (!this.#task.pending) return this.#map.show(program, this.#known(), semantics);
    this.#map.clear("The map would give the task away. It opens when that is solved.");
    return true;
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
    if (trace) await this.#stepper.load(trace, this.#session.step, fetch, this.#session.level);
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
      fill(pane("detail"), conclusion(verdict), printed(verdict.output), view === "translations" && hint);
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
