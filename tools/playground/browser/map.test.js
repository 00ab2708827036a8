// The lattice as a map.

import assert from "node:assert/strict";
import { flip, L3, open, openL3, scenario, settled, shows, VALUES, verdicts } from "./scenario.js";

scenario("the map lists the flips that change a verdict, and a click goes there", async (page) => {
  await openL3(page);
  await page.click("#view-map");
  await shows(page, ".lattice h2 .quiet", "ran all 256 configurations");
  await shows(page, ".move .flip", "D → ★", "D → ★", "E → ★", "E → ★");
  await page.locator(".move").last().hover();
  await shows(page, "#source .linked", "E", "E");
  await page.locator(".move").last().click();
  await verdicts(page, VALUES);
  await shows(page, ".move .flip", "★ → E", "★ → E");
  await flip(page, "  m(x: any)");
  await verdicts(page, L3);
  await shows(page, ".node[aria-current] .pattern", "···★");
});

scenario("every node of the picture leads to the verdict that it shows", async (page) => {
  await open(page, "late-check.rkt");
  await page.click("#view-map");
  await page.click(".card[data-semantics=transient]");
  await shows(page, ".node .pattern", "··", "★·", "·★", "★★");
  for (const node of await page.locator(".node").all()) {
    const [sign, pattern] = await node.locator("span").allTextContents();
    await node.click();
    await shows(page, "[aria-busy=false] .node[aria-current] .pattern", pattern);
    await shows(page, ".card[aria-pressed=true] .sign", sign);
  }
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Enter");
  await shows(page, ".node:focus[aria-current] .pattern", "★·");
});

scenario("a map that is not whole says so, and so does a program without one", async (page) => {
  await openL3(page);
  const classes = Array.from({ length: 12 }, (_, n) => `class C${n} { m(x: int): any { x } }\n`);
  await page.fill("textarea", `${classes.join("")}new C11().m(true as any)`);
  await page.click("#view-map");
  await settled(page);
  assert.match(await page.innerText(".lattice h2 .quiet"), /^ran \d+ of 4,096 configurations$/);
  await page.getByText("too large to run whole").waitFor();
  await shows(page, ".move .where", "line 12");
  await page.click(".move");
  await verdicts(page, VALUES);
  await page.fill("textarea", "1");
  await shows(page, ".lattice .body", "This program has no annotation that could be flipped to ★.");
});
