// Tasks, as a student meets them.

import assert from "node:assert/strict";
import { flip, open, scenario, settled, share, shows, verdicts } from "./scenario.js";

const STATUS = "#task .status";
const ANSWERS = ".card > .outcome, .conclusion, .cast, #source .place, .node";

scenario("a link to a task to predict hides the verdicts until each has a guess", async (page) => {
  await open(page, "unread-reply.ts");
  const link = await share(page);
  await page.goto("about:blank");
  await page.goto(link);
  await settled(page);
  await page.click("#view-map");
  for (const name of ["typescript", "thorn", "racket"])
    await page.check(`[data-semantics=${name}] [value=value]`);
  await page.press("#reveal", "Enter");
  await shows(page, ANSWERS);
  assert.ok(await page.isDisabled("#predict"));
  await page.check("[data-semantics=transient] [value=value]");
  await page.getByRole("button", { name: "Check" }).click();
  await shows(page, STATUS, "3 of 4 right.");
  await shows(page, "[data-semantics=thorn] .tag", "✗ guessed value");
  await page.getByRole("button", { name: "Start again" }).click();
  await shows(page, ANSWERS);
});

scenario("guesses about a changed program are not checked", async (page) => {
  await open(page, "unread-reply.ts");
  await page.fill("textarea", "1");
  await settled(page);
  for (const guess of await page.locator("[value=value]").all()) await guess.check();
  await page.press("#reveal", "Enter");
  await shows(page, STATUS, "The program was changed: undo that.");
  await shows(page, ANSWERS);
});

scenario("the homework is solved by a flip, and not by typing", async (page) => {
  await open(page, "wrapper-stricter-precise");
  const text = await page.inputValue("textarea");
  assert.doesNotMatch(text, /parameter|want|expect/);
  await page.click("#view-map");
  await page.getByText("The map would give the task away").waitFor();
  await shows(page, "[data-semantics=racket] .tag", "wanted: stuck");
  await page.fill("textarea", text.replace("t(x: Wide)", "t(x: any)"));
  await verdicts(page, ["value", "value", "stuck", "value"]);
  await shows(page, STATUS, "Only flips count: undo your typing.");
  await page.keyboard.press("Control+z");
  await flip(page, "class Q");
  await settled(page);
  await shows(page, STATUS, "3 of 4 as wanted.");
  await flip(page, "t(x: Wide)");
  await shows(page, STATUS, "✓ Solved.");
  await page.reload();
  await shows(page, STATUS, "✓ Solved.");
  await page.locator(".node[aria-current]").waitFor();
  await page.getByRole("button", { name: "Leave the task" }).click();
  await shows(page, "#task");
  assert.ok(await page.isEnabled("#predict"));
});
