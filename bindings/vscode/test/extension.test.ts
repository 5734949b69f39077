// One sitting of a user, from before fxsat is installed.

import assert from "node:assert/strict";
import { mkdirSync, symlinkSync } from "node:fs";
import * as path from "node:path";
import { after, afterEach, before, test } from "node:test";

import { Editor, find } from "./editor";

function query(pattern: string, location = "plants.csv"): string {
  return `PREFIX xyz: <http://sparql.xyz/facade-x/data/>
SELECT * WHERE { # a comment
  SERVICE <x-sparql-anything:${location},csv.headers=true> {
    ${pattern}
  }
}
`;
}

const digits = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"];
const files = {
  "plants.csv": "name,height\nthyme,20\nbalm,60\n",
  "misspelt.rq": query("?row xyz:nmae ?name"),
  "absent.rq": query("?s ?p ?o", "location=[a](command:b).csv"),
  "program.py": `rows = engine.select(query="""${query("?row xyz:hieght ?cm")}""")\n`,
  "endless.rq": `SELECT (COUNT(*) AS ?n) { ${digits.map((name) => `VALUES ?${name} { 0 1 2 3 4 5 6 7 8 9 }`).join(" ")} }`,
};
const editor = new Editor();

before(() => editor.start(files, { "fxsat.path": "bin/fxsat" }));
after(() => editor.end());
afterEach(async (context) => {
  await editor.page.screenshot({ path: `dist/screenshots/${context.name}.png` });
});

void test("a query is highlighted", async () => {
  await editor.open("misspelt.rq");
  const line = editor.line("misspelt.rq", "SELECT");
  await line.getByText(/^SELECT$/).waitFor();
  const tokens = [/^SELECT$/, /#\sa\scomment/].map((text) => line.getByText(text).getAttribute("class"));
  assert.equal(new Set(await Promise.all(tokens)).size, 2);
});

void test("without the command it says how to install it, and then finds it", async () => {
  const advice = editor.notification("cargo install");
  await advice.waitFor();
  mkdirSync(path.join(editor.workspace, "bin"));
  symlinkSync(find("FXSAT", "fxsat"), path.join(editor.workspace, "bin/fxsat"));
  await advice.getByRole("button", { name: "Try Again" }).click();
  await editor.page.locator(".squiggly-warning").waitFor();
});

void test("why names the step that loses the rows", async () => {
  await editor.command("fxsat: Why These Rows?");
  await editor.line("%28why%29", "xyz:nmae").waitFor();
});

void test("a finding is repaired, and the unsaved query runs", async () => {
  await editor.line("misspelt.rq", "nmae").getByText("nmae").click();
  await editor.page.locator(".lightBulbWidget.codicon-light-bulb").click();
  await editor.page.locator(".action-widget", { hasText: "xyz:name" }).waitFor();
  await editor.page.keyboard.press("Enter");
  await editor.line("misspelt.rq", "xyz:name").waitFor();
  await editor.page.getByRole("button", { name: "Run the Query" }).click();
  await editor.line("%28run%29", "thyme").waitFor();
});

void test("a fault is told, and a file's name makes no link", async () => {
  await editor.open("absent.rq");
  await editor.command("fxsat: Run the Query");
  const fault = editor.notification(/absent\.rq:\d+.*command:b/);
  await fault.waitFor();
  assert.equal(await fault.locator(".notification-list-item-message a").count(), 0);
  // Left open, it would move the next one from under the pointer.
  await fault.getByRole("button", { name: "OK", exact: true }).click();
  await fault.waitFor({ state: "detached" });
});

void test("a long run is cancelled", async () => {
  await editor.open("endless.rq");
  await editor.command("fxsat: Run the Query");
  const progress = editor.notification("fxsat run");
  await progress.getByRole("button", { name: "Cancel" }).click();
  await progress.waitFor({ state: "detached" });
});

void test("a file is drawn and drafted from, and the draft runs", async () => {
  await editor.open("plants.csv");
  await editor.command("fxsat: Show the Graph of a File");
  await editor.line("%28shape%29", "xyz:height").waitFor();
  await editor.command("fxsat: Draft a Mapping from a File");
  await editor.line("Untitled-1", "CONSTRUCT").waitFor();
  await editor.command("fxsat: Run the Query");
  await editor.line("Untitled-1%20%28run%29", "balm").waitFor();
});

void test("a query inside a program is checked", async () => {
  await editor.open("program.py");
  await editor.command("View: Focus Problems");
  await editor.page.locator(".markers-panel", { hasText: /program\.py.*hieght/ }).waitFor();
});
