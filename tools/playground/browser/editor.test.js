// The editor: its keys, its history, and that it loses nothing.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import {
  flip,
  L2,
  L3,
  open,
  openL3,
  scenario,
  server,
  settled,
  share,
  shows,
  VALUES,
  verdicts,
} from "./scenario.js";
/** @import { Page } from "playwright-core" */

const text = (/** @type {Page} */ page) => page.inputValue("textarea");

/** @type {(page: Page, ...keys: string[]) => Promise<void>} */
async function keys(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** @type {(page: Page, name: string, content: string | Buffer) => Promise<void>} */
async function upload(page, name, content) {
  await page.getByRole("button", { name: "File" }).click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
}

scenario("undo and redo go through typing, flips and the gallery alike", async (page) => {
  await openL3(page);
  const texts = [await text(page)];
  for (const act of [
    () => page.focus("textarea").then(() => keys(page, "Control+End", "Space")),
    () => page.keyboard.type("//note"),
    () => flip(page, "class E"),
    () => page.focus("textarea").then(() => keys(page, "Control+Home", "Enter")),
    () => flip(page, "class E", 1),
    () => page.selectOption("#gallery", "logout.js"),
  ]) {
    await act();
    await settled(page);
    texts.push(await text(page));
  }
  assert.equal(new Set(texts).size, 7);
  for (const earlier of texts.toReversed().slice(1)) {
    await keys(page, "Control+z");
    assert.equal(await text(page), earlier);
  }
  await verdicts(page, L3);
  for (const [index, later] of texts.slice(1, -1).entries()) {
    await keys(page, index % 2 ? "Control+y" : "Control+Shift+Z");
    assert.equal(await text(page), later);
  }
  await verdicts(page, VALUES);
  await shows(page, "#source .flipped", "any", "any");
});

scenario("a flip after an undo leaves nothing to redo", async (page) => {
  await openL3(page);
  const before = await text(page);
  await page.focus("textarea");
  await keys(page, "Control+End", "x");
  await page.getByLabel("Undo").click();
  await flip(page, "class E");
  await keys(page, "Control+Shift+Z");
  assert.equal(await text(page), before.replace("E { m(x: D", "E { m(x: any"));
});

scenario("a type that holds a flipped one comes back whole", async (page) => {
  await open(page, "cowboy.ts");
  await page.fill("textarea", "let a: number[] = [1];");
  await shows(page, "#source .annotation", "number[]", "number");
  await flip(page, "let", 1);
  await shows(page, "#source .annotation", "any[]", "any");
  await page.focus("textarea");
  await keys(page, "ArrowRight", "Control+Enter");
  assert.equal(await text(page), "let a: any = [1];");
  await flip(page, "let");
  assert.equal(await text(page), "let a: number[] = [1];");
});

scenario("lines are indented as they are typed, and by Tab", async (page) => {
  for (const [program, typed, expected] of [
    ["cowboy.ts", 'if (a) { // }\nf("(");\n}\nb', 'if (a) { // }\n  f("(");\n}\nb'],
    [
      "shapes.py",
      "def f(x):\nif x:\nreturn [\n1\n]",
      "def f(x):\n    if x:\n        return [\n            1\n        ]",
    ],
    ["late-check.rkt", "(define (f x)\n(g x\n1))\n2", "(define (f x)\n  (g x\n    1))\n2"],
  ]) {
    await open(page, program);
    await page.fill("textarea", "");
    await page.keyboard.type(typed);
    assert.equal(await text(page), expected);
  }
  await open(page, "L3");
  await page.fill("textarea", "a {}\n\nb");
  await keys(page, "Control+a", "Tab", "Tab", "Shift+Tab");
  assert.equal(await text(page), "  a {}\n\n  b");
  await keys(page, "Control+Home", "End", "ArrowLeft", "Enter", "Tab", "c");
  assert.equal(await text(page), "  a {\n      c\n  }\n\n  b");
});

scenario("the keyboard passes through the editor, and leaves it", async (page) => {
  const inside = () => page.locator("textarea:focus").count();
  await openL3(page);
  const before = await text(page);
  await page.focus("#flipping");
  await keys(page, "Tab");
  assert.equal(await inside(), 1);
  await keys(page, "Tab");
  assert.equal(await inside(), 0);
  await keys(page, "Shift+Tab", "ArrowLeft", "Tab");
  assert.equal(await inside(), 1);
  await keys(page, "Control+z", "Escape", "Tab");
  assert.equal(await page.locator(".splitter:focus").count(), 1);
  assert.equal(await text(page), before);
});

scenario("the bracket at the cursor is shown with its partner", async (page) => {
  await openL3(page);
  await page.fill("textarea", 'f(g("(") // )\n)');
  await shows(page, ".line:first-child > .bracket:first-of-type, .line:last-child .bracket", "(", ")");
  await page.keyboard.type("]");
  await shows(page, ".bracket.unpaired", "]");
});

scenario("a long program is coloured and numbered wherever it is scrolled to", async (page) => {
  await openL3(page);
  const line = (/** @type {number} */ n) => (n % 7 ? `class C${n} {} // ${"wide ".repeat(n % 40)}` : "");
  await page.fill("textarea", Array.from({ length: 500 }, (_, n) => line(n + 1)).join("\n") + "\n1");
  await keys(page, "Control+Home");
  for (const share of [1, 0.5, 0]) {
    await page
      .locator("#source")
      .evaluate((pane, share) => pane.scrollTo(0, share * pane.scrollHeight), share);
    const middle = await page.waitForFunction(() => {
      const { top, bottom } = /** @type {Element} */ (
        document.querySelector("#source")
      ).getBoundingClientRect();
      const seen = (/** @type {Element} */ it) =>
        it.getBoundingClientRect().bottom > top && it.getBoundingClientRect().top < bottom;
      const pieces = [...document.querySelectorAll("#source .code > *")].filter(seen);
      const found =
        pieces.every((it) => it.matches(".line")) && pieces.find((it) => it.querySelector(".t-type"));
      return found && [found.getAttribute("data-line"), found.querySelector(".t-type")?.textContent];
    });
    const [number, name] = /** @type {string[]} */ (await middle.jsonValue());
    assert.equal(name, `C${number}`);
    const [input, copy] = await page.locator("textarea, #source .code").evaluateAll((both) => {
      both[0].setAttribute("rows", "1");
      both[0].style.height = "auto";
      const heights = both.map((it) => it.scrollHeight);
      both[0].style.height = "";
      return heights;
    });
    assert.ok(Math.abs(input - copy) < 3, `${input} and ${copy}`);
  }
});

scenario("work outlives a reload, a link, the gallery and another tab", async (page) => {
  await openL3(page);
  const link = await share(page);
  await page.fill("textarea", "1 + 1");
  await page.reload();
  await shows(page, "#source .line", "1 + 1");
  await page.goto(link);
  await verdicts(page, L3);
  await page.selectOption("#gallery", "L2");
  await verdicts(page, L2);
  const other = await page.context().newPage();
  for (const tab of [page, other]) {
    await tab.goto(server.url);
    await shows(tab, "#source .line", "1 + 1");
  }
  for (const [index, tab] of [page, other].entries()) {
    await tab.fill("textarea", `2 + ${index}`);
    await tab.selectOption("#gallery", "L1");
  }
  await other.close();
  const drafts = page.locator("optgroup[label='Your programs'] option");
  await drafts.nth(1).waitFor({ state: "attached" });
  for (const [index, draft] of ["2 + 1", "2 + 0"].entries()) {
    await page.selectOption("#gallery", { index: 1 + index });
    await shows(page, "#source .line", draft);
  }
  await page.getByRole("button", { name: "File" }).click();
  await page.click("#forget");
  assert.equal(await drafts.count(), 1);
});

scenario("a browser that keeps nothing says so", async (page) => {
  await page.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new Error("full");
    };
  });
  await openL3(page);
  await page.fill("textarea", "1");
  await shows(
    page,
    "#notice p",
    "This browser refuses to keep your program. Save it as a file, or keep its link.",
  );
});

scenario("a file opens in its language, and is saved under its name", async (page) => {
  await openL3(page);
  await upload(page, "sum.py", "\ufeffx: int = 1\r\nprint('é')\r\n");
  await verdicts(page, VALUES);
  assert.equal(await page.inputValue("#language"), "python");
  const [download] = await Promise.all([page.waitForEvent("download"), keys(page, "Control+s")]);
  assert.equal(download.suggestedFilename(), "sum.py");
  assert.equal(readFileSync(await download.path(), "utf8"), "x: int = 1\nprint('é')\n");
  await upload(page, "picture.ts", Buffer.from([137, 80, 78, 71]));
  await shows(page, "#notice p", "picture.ts is not text in UTF-8.");
  await upload(page, "big.ts", " ".repeat(200_000));
  await shows(page, "#notice p", "big.ts is larger than the playground's limit of 128 KiB.");
  await upload(page, "notes.txt", "1");
  await page.getByText("notes.txt is in no known language").waitFor();
  assert.match(await text(page), /^x: int/);
});

scenario("changing the language offers to convert the program", async (page) => {
  await openL3(page);
  const before = await text(page);
  await page.selectOption("#language", "thorn");
  await page.selectOption("#language", "python");
  await page.getByText("from source to python?").waitFor();
  await page.getByRole("button", { name: "Convert" }).click();
  await verdicts(page, L3);
  assert.match(await text(page), /class C:/);
  await keys(page, "Control+z");
  await verdicts(page, L3);
  assert.deepEqual([await text(page), await page.inputValue("#language")], [before, "source"]);

  await page.fill("textarea", "1 + true");
  await page.selectOption("#language", "kafka");
  await shows(page, "#offer .headline", "Typed Racket rejects the program");
  await page.getByRole("button", { name: "Back to source" }).click();
  assert.equal(await page.inputValue("#language"), "source");

  await page.fill("textarea", "def f(): return 1\nf()");
  await page.selectOption("#language", "python");
  await verdicts(page, VALUES);
  await shows(page, "#offer");
});
