// Findings, repairs, completion and hover.

import assert from "node:assert/strict";
import { PREFIXES, selectFrom, visit } from "./visit";

visit("it opens on an example that works", async (user) => {
  assert.match(await user.text("#summary"), /^satisfiable\s+No findings\s+read 1 of 1 source/);
  assert.match(await user.text("#file"), /xyz:Found +11 of 12/);
  assert.deepEqual((await user.rows())[0], ["Ganymede", "Jupiter", "2634", "1610"]);
});

visit("each mistake is found, and its repair brings the rows", async (user) => {
  const mistakes = [
    ["A column is misspelt", "unknown-key", 12],
    ["The header is not read", "needs-headers", 12],
    ["A level is skipped", "misplaced-key", 6],
    ["Text is taken for a number", "argument-type", 3],
    ["A row goes missing", "dropped-rows", 12],
  ] as const;
  for (const [example, rule, rows] of mistakes) {
    await user.open(example);
    assert.equal(await user.text("#findings summary code"), rule);
    await user.show("Result");
    assert.ok((await user.rows()).length < rows, example);
    await user.page.click(".fix button");
    await user.settle();
    await user.run();
    assert.match(await user.text("#summary"), /No findings/, example);
    assert.equal((await user.rows()).length, rows, example);
  }
});

visit("marks and repairs keep their place after wide characters, and can be undone", async (user) => {
  const triples = "?list fx:anyslot ?item . ?item fx:anyslot ?number";
  const wrong = `${PREFIXES}SELECT ("é🪐🪐" AS ?sign) ?number { SERVICE <x-sparql-anything:a.json> { ${triples} } }`;
  await user.add("a.json", "[[1, 2]]");
  await user.write(wrong);
  assert.deepEqual(await user.page.locator(".cm-lintRange").allTextContents(), ["fx:anyslot", "fx:anyslot"]);
  await user.press("Repair all");
  await user.page.getByText("No findings").waitFor();
  assert.equal(await user.query(), wrong.replaceAll("anyslot", "anySlot"));
  await user.page.keyboard.press("ControlOrMeta+z");
  await user.settle();
  await user.press("Repair");
  assert.equal(await user.query(), wrong.replace("anyslot", "anySlot"));
  await user.page.keyboard.press("ControlOrMeta+z");
  assert.equal(await user.query(), wrong);
});

visit("completion offers the file's columns, escaped", async (user) => {
  const start = selectFrom("moons.csv", "# é🪐\n?row ").replace(/\n} }$/, "");
  await user.write(start);
  await user.page.keyboard.type("xyz:rad");
  await user.page
    .locator(".cm-tooltip-autocomplete:not([class*=disabled]) li:only-child", { hasText: "Radius" })
    .click();
  assert.equal(await user.query(), `${start}xyz:Radius%20%28km%29`);
});

visit("a new line is indented as in a draft", async (user) => {
  await user.write("#");
  await user.page.keyboard.press("Backspace");
  await user.page.keyboard.type("ASK {\nOPTIONAL {\n[] a [] .\n[] a []");
  assert.equal(await user.query(), "ASK {\n  OPTIONAL {\n    [] a [] .\n    [] a []\n  }\n}");
});

visit("hover tells where a variable comes from", async (user) => {
  await user.page.locator(".cm-line").getByText("?km").first().hover();
  assert.match(await user.text(".description"), /Radius \(km\)/);
});

visit("a source that was not read is never passed over", async (user) => {
  await user.write(selectFrom("absent.csv", "?row xyz:a ?a ."));
  assert.match(await user.text("#summary"), /read 0 of 1 source/);
  assert.match(await user.text("#findings"), /absent\.csv/);
  assert.equal(await user.page.locator("#summary .good").count(), 0);
});

visit("the keyboard is enough", async (user) => {
  const { keyboard } = user.page;
  const tabTo = async (selector: string) => {
    const focused = user.page.locator(`${selector}:focus`);
    for (let presses = 0; presses < 40 && (await focused.count()) === 0; presses++) await keyboard.press("Tab");
    assert.equal(await focused.count(), 1, selector);
  };
  await tabTo("#examples");
  await keyboard.press("Enter");
  await user.page.locator("dialog[open]").waitFor();
  await tabTo(".card:has-text('misspelt')");
  await keyboard.press("Enter");
  await user.settle();
  await tabTo(".cm-content");
  await keyboard.press("F8");
  await keyboard.press("ControlOrMeta+.");
  await keyboard.press("ControlOrMeta+Enter");
  await user.settle();
  assert.equal((await user.rows()).length, 12);
  await keyboard.press("ArrowRight");
  await keyboard.press("ArrowRight");
  await keyboard.press("ArrowRight");
  await keyboard.press("ControlOrMeta+i");
  assert.match(await user.text(".description"), /Planet/);
  await tabTo("[name=result]");
  await keyboard.press("ArrowLeft");
  await user.settle();
  assert.match(await user.text("#view"), /solution pattern/);
});

visit(
  "it fits a phone, and follows its theme",
  async (user) => {
    const background = () => user.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    for (const example of ["A column is misspelt", "RDF from XML", "A join finds nothing", "Nineteen triples"]) {
      await user.open(example);
      const cut = await user.page
        .locator("header, .panel, .bar")
        .evaluateAll((all) => all.filter((one) => one.scrollWidth > Math.min(one.clientWidth, 360)).length);
      assert.equal(cut, 0, example);
    }
    const dark = await background();
    await user.press("Switch between light and dark");
    await user.page.reload();
    await user.settle();
    assert.deepEqual([dark, await background()], ["rgb(13, 17, 20)", "rgb(241, 243, 244)"]);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);
