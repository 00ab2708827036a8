// What the tests of the page share: a browser, a playground, and ways to wait for what it shows.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { KAFKA, launch, serve } from "./support.js";
/** @import { BrowserContextOptions, Page } from "playwright-core" */

export const L2 = ["value", "stuck", "value", "value"];
export const L3 = ["value", "stuck", "stuck", "value"];
export const VALUES = ["value", "value", "value", "value"];
const PATIENCE = 60_000;

const browser = await launch();
export const server = await serve();
const folder = mkdtempSync(join(tmpdir(), "kafka-"));
after(async () => {
  server.stop();
  rmSync(folder, { recursive: true });
  await browser.close();
});

/**
 * A test in a fresh page, which must report no error and ask nothing of anybody but the server.
 * @param {string} name
 * @param {(page: Page) => Promise<void>} act
 * @param {BrowserContextOptions} options
 */
export function scenario(name, act, options = {}) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    const page = await context.newPage();
    /** @type {string[]} */
    const faults = [];
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => {
      const own = [server.url, pathToFileURL(folder).href, "data:", "blob:"].some((start) =>
        request.url().startsWith(start),
      );
      if (!own) faults.push(request.url());
    });
    try {
      await act(page);
    } finally {
      await context.close();
    }
    assert.deepEqual(faults, []);
  });
}

/**
 * Waits until the visible elements of `selector` have these texts.
 * @param {Page} page
 * @param {string} selector
 * @param {string[]} expected
 */
export async function shows(page, selector, ...expected) {
  const read = () => page.locator(selector).filter({ visible: true }).allTextContents();
  const end = Date.now() + PATIENCE;
  while (!isDeepStrictEqual(await read(), expected) && Date.now() < end) await pause(50);
  assert.deepEqual(await read(), expected, selector);
}

/** @type {(page: Page, outcomes: string[]) => Promise<void>} */
export const verdicts = (page, outcomes) =>
  shows(page, "[aria-busy=false]:not(.broken) .card > .outcome b", ...outcomes);

/**
 * Presses a key, and waits for the row with the number `step`. The last row has none.
 * @type {(page: Page, key: string, step: number | "") => Promise<void>}
 */
export async function press(page, key, step) {
  await page.keyboard.press(key);
  await shows(page, "tr[aria-current] td:first-child", `${step}`);
}

/** @param {Page} page */
export const settled = (page) => page.waitForSelector("main[aria-busy=false]");

/**
 * Opens the playground, and then a program of its gallery.
 * @param {Page} page
 * @param {string} name
 */
export async function open(page, name) {
  await page.goto(server.url);
  await settled(page);
  await page.selectOption("#gallery", name);
  await settled(page);
}

/** @param {Page} page */
export async function openL3(page) {
  await open(page, "L3");
  await verdicts(page, L3);
}

/**
 * Clicks an annotation in the line that has `text`.
 * @param {Page} page
 * @param {string} text
 * @param {number} index
 */
export function flip(page, text, index = 0) {
  return page.locator("#source .line", { hasText: text }).locator(".annotation").nth(index).click();
}

/**
 * The link that the page gives out.
 * @param {Page} page
 */
export async function share(page) {
  await page.getByRole("button", { name: "Share" }).click();
  await page.waitForFunction(() => document.querySelector("#copied")?.textContent);
  const link = await page.inputValue("#link");
  await page.keyboard.press("Escape");
  return link;
}

/**
 * Exports `program` and opens the file from disk.
 * @param {Page} page
 * @param {string} program
 * @param {string} language
 */
export async function openExport(page, program, language = "source") {
  const file = join(folder, "trace.html");
  const flags = ["--lang", language, "-s", "racket", "--fuel", "3000", "--html", file, "--force"];
  execFileSync(KAFKA, ["trace", "-", ...flags], { input: program, stdio: "pipe" });
  await page.goto(pathToFileURL(file).href);
}

/** @param {Page} page */
export async function showAll(page) {
  await page.getByRole("button", { name: "Semantics" }).click();
  await page.getByRole("button", { name: "All", exact: true }).click();
  await page.keyboard.press("Escape");
  await settled(page);
}
