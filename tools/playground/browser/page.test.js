// The page in Chromium, as a lecturer uses it.

import assert from "node:assert/strict";
import {
  L2,
  L3,
  open,
  openExport,
  openL3,
  press,
  scenario,
  server,
  share,
  shows,
  verdicts,
} from "./scenario.js";

/** A link of version 1. It must open for ever: never change it. */
const STORED_LINK =
  "#v1=eyJsYW5ndWFnZSI6InNvdXJjZSIsInRleHQiOiIvLyBHcsO2w59lIOKYhSDwn5iAXG5jbGFzcyBBIHsgbSh4OiBhbnkpOiBBIHsgdGhpcyB9IH1cbmNsYXNzIEIge31cbihuZXcgQSgpIGFzIGFueSkubShuZXcgQigpKSIsImZsaXBzIjpbeyJhdCI6WzI5LDMyXSwid2FzIjoiQSJ9XSwic2hvd24iOlsidGhvcm4iLCJyYWNrZXQiXSwic2VtYW50aWNzIjoicmFja2V0IiwidmlldyI6InN0ZXBzIiwic3RlcCI6MiwicHJlZGljdCI6ZmFsc2V9";
const MARKUP = `</script><img src=x onerror="document.title='run'"><!-- ★ 😀`;
const AWKWARD = `// ${MARKUP}\nprint(${JSON.stringify(MARKUP)});\n${JSON.stringify(MARKUP)}`;

scenario("the page opens on none of the programs that the lesson asks about", async (page) => {
  await page.goto(server.url);
  await verdicts(page, L2);
  assert.equal(await page.inputValue("#gallery"), "L2");
});

scenario("an annotation flips to ★ and back, even after an edit", async (page) => {
  await openL3(page);
  const text = await page.inputValue("textarea");
  await page.locator("#source .line", { hasText: "class E" }).locator(".annotation").first().click();
  await shows(page, "#source .flipped", "any");
  await page.locator("#source .line", { hasText: "class E" }).locator(".annotation").last().click();
  await verdicts(page, ["value", "value", "value", "value"]);
  await shows(page, "[data-semantics=racket] .tag", "was stuck");
  await page.focus("textarea");
  await page.keyboard.press("Control+Home");
  await page.keyboard.insertText("// 😀\n");
  await page.locator(".flipped").first().click();
  await page.locator(".flipped").click();
  await verdicts(page, L3);
  assert.equal(await page.inputValue("textarea"), `// 😀\n${text}`);
});

scenario("casts and their source are linked both ways, and a cast has its derivation", async (page) => {
  await openL3(page);
  await page.locator("#translations [data-semantics=thorn] .cast", { hasText: "<E>" }).last().click();
  await shows(page, "#source .linked", "x");
  await shows(page, "#detail .culprit code", "D has no m", "any <: E");
  const created = await page.locator("#source .line").last().locator(".t-keyword").last().boundingBox();
  assert.ok(created);
  await page.mouse.click(created.x + 5, created.y + 5);
  await shows(page, "#source .linked", "new C()");
  await shows(page, ".cast.linked", "<any>", "<any>", "<|any|>", "<any>");
  await page.getByRole("button", { name: "the end" }).click();
  await shows(page, ".position", "after 4 steps");
  await page.click("#view-translations");
  await page.locator("#translations [data-semantics=racket] .cast", { hasText: "<|E|>" }).last().click();
  await page.getByRole("button", { name: "step 5" }).click();
  await shows(page, "tr[aria-current] td:not(:nth-child(2))", "5", "BehCast");
});

scenario("a derivation has its failing premise, and outlives the method that it was of", async (page) => {
  await open(page, "bivariant-handler.ts");
  await page.click(".card[data-semantics=typescript]");
  await page.click("#view-derivation");
  await shows(page, ".proofs .culprit code", "Signal has no button");
  await page.selectOption("#gallery", "L3");
  await page.getByRole("combobox", { name: "Derive" }).selectOption("F.n");
  await page.locator(".proofs figcaption", { hasText: "x: any" }).first().waitFor();
  await page.fill("textarea", "1");
  await shows(page, ".proofs select", "the main expression");
});

scenario("a stored link opens", async (page) => {
  await page.goto(server.url + STORED_LINK);
  await verdicts(page, ["value", "value"]);
  await shows(page, "tr[aria-current] td:first-child", "3");
  await shows(page, "#source .line:first-child", "// Größe ★ 😀");
  await page.click(".flipped");
  await verdicts(page, ["stuck", "stuck"]);
});

scenario("a shared link shows what was on show", async (page) => {
  await openL3(page);
  await page.fill("textarea", AWKWARD);
  await page.click("#view-steps");
  await shows(page, ".position", "step 1 of 2");
  await press(page, "End", "");
  const link = await share(page);
  await page.goto("about:blank");
  await page.goto(link);
  await shows(page, ".position", "after 2 steps");
  assert.equal(await page.inputValue("textarea"), AWKWARD);
});

scenario("a link that cannot be read says why", async (page) => {
  await page.goto(server.url + STORED_LINK.slice(0, 90));
  await shows(page, "#notice p", "This link is damaged or cut short. Here is L2 instead.");
  await page.goto(`${server.url}#v2=e30`);
  await shows(page, "#notice p", "This link was made by a newer version of kafka. Here is L2 instead.");
  await verdicts(page, L2);
});

scenario("markup in a program stays text, served and exported", async (page) => {
  const check = async () => {
    await shows(page, ".position", "step 1 of 2");
    await press(page, "End", "");
    await shows(page, ".printed pre", `${MARKUP}\n`);
    assert.equal(await page.locator("img").count(), 0);
  };
  await openL3(page);
  await page.fill("textarea", AWKWARD);
  await page.click("#view-steps");
  await check();
  await openExport(page, AWKWARD);
  await check();
});

scenario("an error is shown in place, and Back restores a replaced program", async (page) => {
  await openL3(page);
  await page.fill("textarea", '"😀" + class');
  await shows(page, "#source .place", "class");
  await page.selectOption("#gallery", "cowboy.ts");
  await verdicts(page, ["value", "stuck", "stuck", "stuck"]);
  await page.goBack();
  await shows(page, "#source .line", '"😀" + class');
});

scenario("verdicts stay hidden until the class has guessed", async (page) => {
  await openL3(page);
  await page.check("#predict");
  await page.selectOption("#gallery", "L1");
  await page.waitForSelector("[aria-busy=false]");
  await shows(page, ".card > .outcome, .conclusion, .cast, #source .place");
  await page.check("[data-semantics=thorn] [value=stuck]");
  await page.check("[data-semantics=transient] [value=value]");
  await page.press("#reveal", "Enter");
  await verdicts(page, ["value", "stuck", "stuck", "stuck"]);
  await shows(page, ".card:focus .title", "Typed Racket");
  await shows(page, ".card .tag", "✓ as guessed", "✗ guessed value");
});

scenario("the editor colours what is typed in its place, and follows the cursor", async (page) => {
  await openL3(page);
  await page.selectOption("#gallery", "shapes.py");
  await page.focus("textarea");
  await page.keyboard.press("Control+End");
  await page.keyboard.type(`${"\n# a".repeat(6)}\n#\t${"★ long-word ".repeat(12)}\nlast`);
  await shows(page, "#source .line:last-child", "    last");
  const [input, copy, pane] = await Promise.all(
    ["textarea", "#source .code", "#source"].map((selector) =>
      page.locator(selector).evaluate((element) => {
        return {
          height: element.scrollHeight,
          scrolled: element.scrollTop,
          bottom: element.getBoundingClientRect().bottom,
        };
      }),
    ),
  );
  assert.ok(Math.abs(input.height - copy.height) < 3 && input.scrolled < 3, JSON.stringify([input, copy]));
  assert.ok(copy.bottom < pane.bottom + 8, JSON.stringify([copy, pane]));
});

scenario("every semantics on the bench can be shown", async (page) => {
  await openL3(page);
  await page.getByRole("button", { name: "Semantics" }).click();
  for (const box of await page.locator("#semantics input").all()) await box.check();
  const titles = await page.locator("#semantics label").allTextContents();
  await page.keyboard.press("Escape");
  await shows(page, ".card .title", ...titles);
  await page.click("#view-steps");
  for (const [index, title] of titles.entries()) {
    await page.locator(".card").nth(index).click();
    await page.waitForSelector("[aria-busy=false]");
    await page.keyboard.press("End");
    await shows(page, ".conclusion > p > .quiet", ` under ${title}`);
  }
});

scenario("a JavaScript file is shown under its checkers and unchecked", async (page) => {
  await openL3(page);
  await page.selectOption("#gallery", "logout.js");
  await shows(page, ".card .title", "SJS", "FlowCore", "JavaScript");
});

scenario(
  "on a phone in the dark, nothing is wider than the screen",
  async (page) => {
    const width = () => page.evaluate(() => document.documentElement.scrollWidth);
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    await openL3(page);
    assert.equal(await width(), 360);
    await page.click(".card[data-semantics=thorn]");
    await page.click("#view-steps");
    await page.getByLabel("Failure").click();
    await shows(page, ".derivation .culprit code", "D has no m");
    assert.equal(await width(), 360);
    const dark = await background();
    await page.getByLabel("Light or dark").click();
    assert.notEqual(await background(), dark);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark", hasTouch: true },
);
