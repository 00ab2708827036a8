// The stepper at both of its levels, on the page and in an exported file.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { open, openExport, openL3, press, scenario, settled, share, shows } from "./scenario.js";
import { KAFKA } from "./support.js";
/** @import { Page } from "playwright-core" */

const EVERYDAY = `function twice(n: number): number {
  return n + n;
}
function run(f: (n: number) => number): number {
  const first = twice(2);
  return f(first);
}
const loose: any = (n: any) => "many";
run(loose);`;
const ENDLESS = "class A {}\nwhile (true) { new A() as any }";
const LONG = "let sum: number = 0;\nwhile (sum < 400) {\n  sum += 1;\n}\nsum;";

/** @type {(page: Page, key: string, line: number) => Promise<void>} */
async function reach(page, key, line) {
  await page.keyboard.press(key);
  await shows(page, "tr[aria-current] td:last-child", `${line}`);
}

/** @type {(page: Page, program: string) => Promise<void>} */
async function stepThrough(page, program) {
  await open(page, "cowboy.ts");
  await page.fill("textarea", program);
  await page.click("#view-steps");
  await settled(page);
}

/**
 * The numbers of the rows that `kafka trace` gives.
 * @type {(program: string, ...flags: string[]) => string[]}
 */
function numbers(program, ...flags) {
  const command = ["trace", "-", "--lang", "typescript", "-s", "racket", "--json", ...flags];
  const lines = spawnSync(KAFKA, command, { input: program, encoding: "utf8" }).stdout.trim().split("\n");
  return lines.flatMap((line) => JSON.parse(line).step ?? []).map(String);
}

/** @param {Page} page */
async function coreOfL3(page) {
  await shows(page, ".position", "step 1 of 11");
  await shows(page, ".term .redex", "new F()");
  await press(page, "w", 4);
  await shows(page, ".generated .line:first-child", "class W1 {");
  await press(page, "ArrowRight", 5);
  await shows(page, ".rule-name", "BehCast");
  await shows(page, "#source .redex", "x");
  await press(page, "f", "");
  await shows(page, ".position", "after 11 steps");
  await shows(page, ".rule .culprit code", "names(D) = {n} ⊆ names(W4) = {m}");
  await shows(page, '#source [data-number="2"]', "x");
  await shows(page, '#source [data-number="1, 3"]', "new F().n(new C()).m(new C())");
  await shows(page, ".blame code", "x");
  await shows(page, ".wrapper .wrapper .wrapper .object > .head code", "a1", "C");
  await press(page, "ArrowLeft", 11);
  await shows(page, ".conclusion, #source .place");
  await press(page, "b", 10);
  await page.getByLabel("Step", { exact: true }).fill("1");
  await shows(page, ".object code", "a0", "F");
  await press(page, "Home", 1);
}

/** @param {Page} page */
async function sourceOfEveryday(page) {
  await shows(page, ".views [aria-pressed=true]", "Source");
  await shows(page, "tr[aria-current] td:last-child", "8");
  assert.deepEqual(await page.locator("td:first-child").allTextContents(), [
    ...numbers(EVERYDAY, "--source"),
    "",
  ]);
  await reach(page, "o", 9);
  await reach(page, "w", 9);
  await shows(page, ".now .event .sign", "◆");
  await reach(page, "ArrowRight", 5);
  await reach(page, "ArrowRight", 2);
  await shows(page, ".bindings .changed > *", "n", "2");
  await shows(page, ".stack code", "twice", "run");
  await reach(page, "ArrowLeft", 5);
  await reach(page, "o", 6);
  await shows(page, ".bindings div:has(> dt:text-is('first')) dd", "4");
  await reach(page, "b", 9);
  await press(page, "f", "");
  await shows(page, ".now .event .sign", "✗");
  assert.doesNotMatch(await page.innerText("main"), /top level/);
}

scenario("L3 steps to its failure and back, on the page and exported", async (page) => {
  await openL3(page);
  await page.click("#view-steps");
  await coreOfL3(page);
  await openExport(page, await page.inputValue("textarea"));
  await coreOfL3(page);
});

scenario("an everyday program steps by its own lines, on the page and exported", async (page) => {
  await stepThrough(page, EVERYDAY);
  await sourceOfEveryday(page);
  await openExport(page, EVERYDAY, "typescript");
  await sourceOfEveryday(page);
});

scenario("the core is a click away at the same step, and a link keeps the level", async (page) => {
  await stepThrough(page, EVERYDAY);
  await reach(page, "o", 9);
  const step = await page.innerText("tr[aria-current] td:first-child");
  await page.getByRole("button", { name: "Core" }).press("Enter");
  await shows(page, ".views [aria-pressed=true]:focus, tr[aria-current] td:first-child", "Core", step);
  assert.deepEqual(await page.locator("td:first-child").allTextContents(), [...numbers(EVERYDAY), ""]);
  const link = await share(page);
  await page.goto("about:blank");
  await page.goto(link);
  await shows(page, ".views [aria-pressed=true], tr[aria-current] td:first-child", "Core", step);
  await page.keyboard.press("c");
  await page.fill("textarea", `console.log(1 + 1 + 1 + 1 + 1);\n${EVERYDAY}`);
  await settled(page);
  await shows(page, ".views [aria-pressed=true]", "Source");
});

scenario("a long run is paged in the source", async (page) => {
  const all = numbers(LONG, "--source");
  await stepThrough(page, LONG);
  await page.getByRole("button", { name: "Later steps" }).click();
  await shows(page, "tr[aria-current] td:first-child", all[60]);
  await press(page, "End", "");
  await press(page, "ArrowLeft", Number(all.at(-1)));
  await shows(page, ".bindings dd", "400");
  await press(page, "Home", Number(all[0]));
});

scenario("a long run is paged in the core, and an export skips its middle", async (page) => {
  await openL3(page);
  await page.fill("textarea", ENDLESS);
  await page.click("#view-steps");
  await page.getByRole("button", { name: "Core" }).click();
  await page.getByLabel("Step", { exact: true }).fill("50000");
  await press(page, "ArrowLeft", 50000);
  await press(page, "w", 50004);
  await openExport(page, ENDLESS);
  await page.getByRole("button", { name: "Core" }).click();
  await page.getByLabel("Step", { exact: true }).fill("1999");
  await press(page, "ArrowRight", 2951);
  await press(page, "ArrowLeft", 2000);
});
