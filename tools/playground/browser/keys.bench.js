// What a key costs in the editor, with a program of 500 lines: `node browser/keys.bench.js`.
//
// The cost is the CPU time of the page's main thread from the key to the frame that shows it: script, style, layout
// and paint, less what the same measurement gives without a key. A bare text area with the same text is measured in
// the same run.

import { launch, serve } from "./support.js";
/** @import { Page } from "playwright-core" */

const KEYS = 60;
const PROGRAM = Array.from(
  { length: 100 },
  (_, n) => `function scale${n}(items: number[], factor: number): number {
  let sum: number = ${n}; // what has been added up so far
  for (const item of items) { sum += item * factor + "label".length; }
  return sum;
}`,
).join("\n");

/**
 * The milliseconds that each press of `key` costs, in order of size. The cursor starts at the end of line 252.
 * @param {Page} page
 * @param {string} key
 */
async function costs(page, key) {
  await page.locator("textarea").evaluate((/** @type {HTMLTextAreaElement} */ input) => {
    const position = input.value.indexOf("\n", input.value.indexOf("= 50;"));
    input.setSelectionRange(position, position);
    input.blur();
    input.focus();
  });
  const tools = await page.context().newCDPSession(page);
  await tools.send("Performance.enable", { timeDomain: "threadTicks" });
  const spent = async () => {
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
    const { metrics } = await tools.send("Performance.getMetrics");
    return 1000 * Number(metrics.find(({ name }) => name === "TaskDuration")?.value);
  };
  const cost = async (/** @type {() => Promise<void>} */ act) => {
    const before = await spent();
    await act();
    return (await spent()) - before;
  };
  const [idle, times] = /** @type {number[][]} */ ([[], []]);
  while (idle.length < KEYS) idle.push(await cost(async () => {}));
  while (times.length < KEYS) times.push(await cost(() => page.keyboard.press(key)));
  await tools.detach();
  const measuring = idle.sort((a, b) => a - b)[KEYS / 2];
  return times.map((time) => time - measuring).sort((a, b) => a - b);
}

const [browser, server] = [await launch(), await serve()];
try {
  const viewport = { width: 1366, height: 768 };
  const [bare, page] = [await browser.newPage({ viewport }), await browser.newPage({ viewport })];
  await bare.setContent('<textarea spellcheck="false" rows="40" cols="100"></textarea>');
  await bare.fill("textarea", PROGRAM);
  await page.goto(server.url);
  await page.selectOption("#gallery", "cowboy.ts");
  await page.fill("textarea", PROGRAM);
  console.log("key        median  95th percentile  median of a bare text area  ratio");
  for (const key of ["a", "Backspace", "Enter", "ArrowUp"]) {
    await page.waitForSelector("main[aria-busy=false]:not(.broken)");
    await page.waitForTimeout(2000);
    const [ours, theirs] = [await costs(page, key), await costs(bare, key)];
    const cells = [ours[KEYS / 2], ours[KEYS * 0.95], theirs[KEYS / 2]].map((ms) => `${ms.toFixed(1)} ms`);
    const ratio = (ours[KEYS / 2] / theirs[KEYS / 2]).toFixed(1);
    console.log(
      key.padEnd(9),
      cells[0].padStart(7),
      cells[1].padStart(16),
      cells[2].padStart(27),
      ratio.padStart(6),
    );
  }
} finally {
  server.stop();
  await browser.close();
}
