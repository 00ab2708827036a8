// The static site behind a plain file server. KAFKA_MODULE names its kafka.wasm.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { command, KAFKA, launch, launchFirefox, site } from "./support.js";
/** @import { TestContext } from "node:test" */
/** @import { Catalog } from "../page/types.js" */

/** @typedef {{evaluate: (script: (given: any) => any, given?: any) => Promise<any>}} Page Of either browser. */

const PATIENCE = 60_000;
const PAPER = ["typescript", "thorn", "racket", "transient"];
const DOWNCAST = "class A {} class B { m(x: B): B { x } } new A() as B";
const DOWNCAST_ENDS = "value stuck stuck stuck";
const ENDLESS = "class A {}\nwhile (true) { new A() as any }";

const browser = await launch();
const folder = mkdtempSync(join(tmpdir(), "kafka-"));
after(async () => {
  rmSync(folder, { recursive: true });
  await browser.close();
});

/**
 * A site and a fresh page, which last as long as the test.
 * @param {TestContext} t
 * @param {string[]} flags
 */
async function start(t, flags = []) {
  const [host, page] = [await site(...flags), await browser.newPage()];
  t.after(() => (host.stop(), page.close()));
  page.setDefaultTimeout(PATIENCE);
  return { host, page };
}

/**
 * @param {string} what
 * @param {() => unknown} holds
 */
async function until(what, holds) {
  for (const end = Date.now() + PATIENCE; !(await holds()); await pause(100)) {
    assert.ok(Date.now() < end, `gave up waiting until ${what}`);
  }
}

/**
 * Waits until the verdicts on show have these outcomes.
 * @param {Page} page
 * @param {string} outcomes
 */
function shows(page, outcomes) {
  const shown = () =>
    [...document.querySelectorAll(".card .outcome b")].map((it) => it.textContent).join(" ");
  return until(`the page shows ${outcomes}`, async () => (await page.evaluate(shown)) === outcomes);
}

/**
 * Asks as the page does.
 * @param {Page} page
 * @param {object} question
 * @returns {Promise<any>}
 */
function ask(page, question) {
  return page.evaluate(async (question) => {
    const { send } = await import(new URL("host.js", location.href).href);
    return send(question, new AbortController().signal);
  }, JSON.stringify(question));
}

/** @type {(text: string, language?: string, semantics?: string[]) => object} */
const analysis = (text, language = "source", semantics = PAPER) => ({
  ask: "analysis",
  language,
  text,
  semantics,
});

/** @type {(reply: any) => string} */
const summary = (reply) =>
  reply.error?.text ?? reply.analysis.columns.map((/** @type {any} */ it) => it.verdict.outcome).join(" ");

/**
 * A folder with one program.
 * @param {string} name
 * @param {string} text
 */
function course(name, text) {
  mkdirSync(join(folder, name));
  writeFileSync(join(folder, name, `${name}.source`), text);
  return ["--gallery", join(folder, name)];
}

/**
 * Waits until the browser's copy of the catalog has this word.
 * @param {Page} page
 * @param {string} word
 */
async function keeps(page, word) {
  const kept = async () => {
    const { active, installing, waiting } = await navigator.serviceWorker.ready;
    const ready = active?.state === "activated" && !installing && !waiting;
    return ready ? (await caches.match("catalog.json"))?.text() : "";
  };
  await until(`a copy with ${word} is kept`, async () => (await page.evaluate(kept))?.includes(word));
}

test("the download is under 3 MB compressed", async (t) => {
  const host = await site();
  t.after(host.stop);
  const sizes = readdirSync(host.folder).map(
    (name) => gzipSync(readFileSync(join(host.folder, name))).length,
  );
  const total = sizes.reduce((sum, size) => sum + size);
  t.diagnostic(`${total} bytes with gzip`);
  assert.ok(total < 3e6, `${total} bytes`);
});

test("on the whole gallery, under every semantics, it answers as the server and the command do", async (t) => {
  const [{ host, page }, server] = [await start(t), await command()];
  t.after(server.stop);
  await page.goto(host.url);
  /** @type {Catalog & {extensions: Record<string, string>}} */
  const { gallery, semantics, extensions } = await (await fetch(`${server.url}catalog`)).json();
  assert.deepEqual((await (await fetch(`${host.url}catalog.json`)).json()).gallery, gallery);
  /** @param {object} question */
  const same = async (question) => {
    const served = fetch(`${server.url}ask`, { method: "POST", body: JSON.stringify(question) });
    const reply = await ask(page, question);
    assert.deepEqual(reply, await (await served).json());
    return reply;
  };
  /** @type {Map<string, any>} */
  const verdicts = new Map();
  const files = gallery.map(({ language }, index) => join(folder, `${index}.${extensions[language]}`));
  const names = semantics.map(({ name }) => name);
  for (const [index, { language, text }] of gallery.entries()) {
    writeFileSync(files[index], text);
    for (const { verdict, core } of (await same(analysis(text, language, names))).analysis.columns) {
      verdicts.set(`${files[index]} ${verdict.name}`, verdict);
      if (!core || verdict.name !== "racket") continue;
      const about = { language, text, semantics: "racket" };
      assert.ok((await same({ ask: "trace", ...about, step: verdict.counts[0] })).trace);
      await same({ ask: "cast", ...about, cast: 0 });
    }
  }
  const compared = spawnSync(KAFKA, ["compare", "--all", "--json", ...files], {
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  const lines = compared.stdout.trim().split("\n");
  assert.equal(lines.length, gallery.length * names.length);
  for (const line of lines.map((line) => JSON.parse(line))) {
    const { outcome, detail, counts, output } = verdicts.get(`${line.file} ${line.semantics}`);
    const ran = !["rejected", "unsupported"].includes(line.outcome);
    assert.deepEqual(
      [outcome, detail, counts, output],
      [
        line.outcome,
        line.value ?? line.stuck ?? null,
        ran ? [line.steps, line.wrappers] : null,
        line.output ?? "",
      ],
      `${line.file} under ${line.semantics}`,
    );
  }
  t.diagnostic(`${lines.length} verdicts`);
});

test("numbers beyond 32 bits mean what they do on the server", async (t) => {
  const [{ host, page }, server] = [await start(t), await command()];
  t.after(server.stop);
  await page.goto(host.url);
  for (const question of [
    analysis('print("abc"[1:4294967297])\nprint([1, 2][4294967296:])\n[1, 2][4294967296]', "python"),
    analysis('console.log("abc".slice(4294967296), "abc".charAt(4294967296));\n2 ** 40', "typescript"),
    analysis('const pair: [number, string] = [1, "a"];\npair[4294967296]', "typescript"),
    analysis("new Array(268435456).length", "javascript", ["javascript"]),
  ]) {
    const served = await fetch(`${server.url}ask`, { method: "POST", body: JSON.stringify(question) });
    assert.deepEqual(await ask(page, question), await served.json());
  }
});

test("an endless, deep, greedy or large program is stopped, and the next one is answered", async (t) => {
  const { host, page } = await start(t, course("limits", DOWNCAST));
  await page.goto(host.url);
  const lines = Array.from({ length: 500 }, (_, n) => `const x${n}: number = ${n ? `x${n - 1}` : 0} + 1;`);
  /** @type {[object, RegExp][]} */
  const cases = [
    [analysis(ENDLESS), /^out-of-fuel( out-of-fuel){3}$/],
    [analysis("class L { m(x: any): any { this.m(x).m(x) } } new L().m(1)"), /^out-of-fuel/],
    [analysis("function f(n) { return f(n + 1) + 1; } f(0)", "javascript", ["javascript"]), /fuel|stuck/],
    [analysis(`1${" + 1".repeat(9000)}`), /deeper stack than this browser has/],
    [analysis('let s = "ab"; while (true) { s = s + s; }', "typescript"), /^stopped|more memory/],
    [analysis(" ".repeat(200_000)), /limit of 128 KiB/],
    [analysis(lines.join("\n"), "typescript"), /^value value value value$/],
  ];
  for (const [question, expected] of cases) assert.match(summary(await ask(page, question)), expected);
  await shows(page, DOWNCAST_ENDS);
});

test("time is bounded whatever the fuel, and a stale question frees its worker", async (t) => {
  const { host, page } = await start(t, ["--fuel", "1000000000000000", "--timeout", "2"]);
  await page.goto(host.url);
  const idle = analysis("while (true) { 1 }");
  assert.match(summary(await ask(page, idle)), /more than the playground's 2s/);
  await page.evaluate(async (question) => {
    const { send } = await import(new URL("host.js", location.href).href);
    await Promise.all([1, 2, 3, 4].map(() => send(question, AbortSignal.timeout(200))));
  }, JSON.stringify(idle));
  await until("no worker is left running", () => page.workers().length <= 1);
  assert.equal(summary(await ask(page, analysis("1"))), "value value value value");
});

test("after one visit it works offline, and a rebuilt site replaces the copy", async (t) => {
  const { host, page } = await start(t, course("monday", "class A {} new A()"));
  await page.goto(host.url);
  await keeps(page, "monday");
  host.build(...course("tuesday", "class A {} (new A() as any).m(1)"));
  await page.reload();
  assert.match((await page.locator("#gallery").textContent()) ?? "", /tuesday/);
  await keeps(page, "tuesday");
  host.stop();
  await page.evaluate(() => localStorage.clear());
  await (await page.context().newCDPSession(page)).send("Network.clearBrowserCache");
  await page.goto(`${host.url}index.html?from=mail`);
  assert.doesNotMatch((await page.locator("#gallery").textContent()) ?? "", /monday/);
  await shows(page, "stuck stuck stuck stuck");
});

test("a module that did not arrive is said so, and asked for again", async (t) => {
  const { host, page } = await start(t);
  const [module, away] = [join(host.folder, "kafka.wasm"), join(host.folder, "away")];
  renameSync(module, away);
  await page.goto(host.url);
  await page.getByText("kafka.wasm is not on the site (404)").first().waitFor();
  renameSync(away, module);
  assert.equal(summary(await ask(page, analysis("1"))), "value value value value");
});

test("in Firefox, the site and the server give verdicts, and the site does offline too", async (t) => {
  const flags = course("firefox", DOWNCAST);
  const [host, server] = [await site(...flags), await command(...flags)];
  t.after(() => (host.stop(), server.stop()));
  const firefox = await launchFirefox();
  t.after(() => firefox.close());
  const page = await firefox.newPage();
  page.setDefaultTimeout(PATIENCE);
  for (const url of [server.url, host.url]) {
    await page.goto(url);
    await shows(page, DOWNCAST_ENDS);
  }
  assert.match(summary(await ask(page, analysis(`1${" + 1".repeat(9000)}`))), /deeper stack/);
  await keeps(page, "firefox");
  host.stop();
  await page.goto(`${host.url}index.html`);
  await shows(page, DOWNCAST_ENDS);
});
