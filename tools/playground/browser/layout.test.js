// What is in view on a projector and on a phone, and what a screen reader gets.

import assert from "node:assert/strict";
import { open, openL3, press, scenario, settled, showAll, shows } from "./scenario.js";
/** @import { Page } from "playwright-core" */

const PROJECTOR = { viewport: { width: 1366, height: 768 } };
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true };
/** Objects that point forward, back and at themselves, some of them through wrappers. It is in the paper's calculus. */
const TANGLE = `class E {}
class P { a: any  b: any  tie(x: any): any { this.a = x; this } }
class Long_name { first: any  second: any  m(x: any): any { x } }
class T { go(e: any): any { this.on(new P(e, new Long_name(e, new P(e, e)))) }  on(p: any): any { new P(p.tie(p), new Long_name(p, this)) } }
new T().go(new E())`;

/** @type {(page: Page, selector: string) => Promise<{width: number, height: number, x: number, y: number}>} */
const box = async (page, selector) => (await page.locator(selector).boundingBox()) ?? assert.fail(selector);

/**
 * Asserts that the first element of `selector` can be seen from its top to its bottom, without scrolling.
 * @param {Page} page
 * @param {string} selector
 */
async function inView(page, selector) {
  const seen = await page
    .locator(selector)
    .first()
    .evaluate((element) => {
      scrollTo(0, 0);
      const { left, top, bottom } = element.getBoundingClientRect();
      return [top + 2, bottom - 2].every((y) => element.contains(document.elementFromPoint(left + 2, y)));
    });
  assert.ok(seen, selector);
}

for (const [name, options, presses] of /** @type {const} */ ([
  ["a projector with large type", PROJECTOR, 4],
  ["a phone", PHONE, 0],
])) {
  const act = async (/** @type {Page} */ page) => {
    await open(page, "cowboy.ts");
    for (let n = 0; n < presses; n++) await page.getByLabel("Larger text").click();
    for (const all of [false, true]) {
      if (all) await showAll(page);
      await page.click("#view-translations");
      await inView(page, "#detail .blame");
      await page.click("#view-steps");
      await settled(page);
      await page.keyboard.press("End");
      await inView(page, ".ending .headline");
      await inView(page, ".position");
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), options.viewport.width);
    }
  };
  scenario(`on ${name}, the explanation is in view`, act, options);
}

scenario("a splitter follows the mouse and the keys, and is remembered", async (page) => {
  await openL3(page);
  await page.click("#view-steps");
  await settled(page);
  const [usual, bar] = [await box(page, ".program"), await box(page, ".splitter.across")];
  await page.mouse.move(bar.x + bar.width / 2, bar.y + 50);
  await page.mouse.down();
  await page.mouse.move(800, bar.y + 50);
  await page.mouse.up();
  const dragged = await box(page, ".program");
  assert.ok(Math.abs(dragged.x + dragged.width - 800) < 10);
  await page.focus(".splitter.down");
  await page.keyboard.press("ArrowDown");
  await page.focus(".splitter.across");
  await press(page, "ArrowRight", 1);
  const moved = await box(page, ".program");
  assert.ok(moved.width > dragged.width + 20 && moved.height > usual.height + 10);
  await page.reload();
  await settled(page);
  assert.deepEqual(await box(page, ".program"), moved);
  await page.dblclick(".splitter.across");
  assert.equal((await box(page, ".program")).width, usual.width);
});

scenario("a pane is maximised, and stepping goes on", async (page) => {
  await openL3(page);
  await page.click("#view-steps");
  await settled(page);
  await page.getByLabel("Maximise Heap").click();
  await page.keyboard.press("End");
  await shows(page, ".position", "after 11 steps");
  await shows(page, ".panel > h2", "Heapσ7 objects");
  assert.ok((await box(page, ".heap")).width > 1200);
  assert.equal(await page.getAttribute(":focus", "aria-label"), "Maximise Heap");
  await page.keyboard.press("Escape");
  await inView(page, ".ending .headline");
});

scenario("no arrow of the heap crosses a label", async (page) => {
  await openL3(page);
  await page.fill("textarea", TANGLE);
  await page.click("#view-steps");
  await settled(page);
  await page.keyboard.press("End");
  await page.locator(".ending .is-value").first().waitFor();
  await page.getByRole("button", { name: "Core" }).click();
  await page.getByLabel("Maximise Heap").click();
  for (const width of [1900, 1100, 700, 360]) {
    await page.setViewportSize({ width, height: 800 });
    const [arrows, crossed] = await page.locator(".picture").evaluate(async (picture) => {
      await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
      const origin = picture.getBoundingClientRect();
      const paths = [...picture.querySelectorAll("path")];
      const points = paths.flatMap((path) =>
        Array.from({ length: path.getTotalLength() / 3 }, (_, n) => path.getPointAtLength(3 * n)),
      );
      const texts = document.createTreeWalker(picture, NodeFilter.SHOW_TEXT);
      const labels = [];
      for (const range = new Range(); texts.nextNode();) {
        range.selectNode(texts.currentNode);
        const { left, top, right, bottom } = range.getBoundingClientRect();
        const [x0, y0] = [origin.left, origin.top];
        const hit = points.some(
          ({ x, y }) => left < x + x0 && x + x0 < right && top < y + y0 && y + y0 < bottom,
        );
        if (hit && !texts.currentNode.parentElement?.matches(".spoken")) labels.push(range.toString());
      }
      return [paths.length, labels];
    });
    assert.ok(Number(arrows) >= 10, `${arrows} arrows`);
    assert.deepEqual(crossed, [], `at ${width} pixels`);
  }
});

scenario("the heap reads as nested lists, and the legend has the signs", async (page) => {
  await openL3(page);
  await page.click("#view-steps");
  await settled(page);
  await page.keyboard.press("End");
  const inside = ["a4", "a3", "a2"].reduce(
    (outer, address) => outer.getByRole("list", { name: `Inside the wrapper ${address}` }),
    page.getByRole("list", { name: "Objects" }),
  );
  assert.equal(await inside.getByRole("listitem").textContent(), "a1, an object of class C");
  await page.getByRole("button", { name: "Legend" }).click();
  const signs = await page.locator("#legend dt").filter({ visible: true }).allTextContents();
  for (const sign of ["★", "<|t|>", "@", "◆"])
    assert.ok(
      signs.some((it) => it.includes(sign)),
      sign,
    );
});
