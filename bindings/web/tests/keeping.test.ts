// Reloads and links.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { deflateSync } from "node:zlib";
import { UNPACKED_LINK_BYTES } from "../page/limits";
import { arrive, selectFrom, server, visit } from "./visit";

const QUERY = selectFrom("pond.csv", "[] xyz:name ?name . # 🐸");

visit("a reload loses nothing, whatever another tab does", async (user) => {
  await user.add("pond.csv", "name\nnewt\n");
  await user.write(QUERY);
  await user.page.getByLabel("Release").selectOption("1.0");
  await user.settle();

  const other = await arrive(await user.page.context().newPage());
  assert.equal(await other.query(), QUERY);
  await other.write("# another tab");

  await user.page.getByRole("textbox", { name: "Query" }).press("Enter");
  await user.page.reload();
  await user.settle();
  assert.equal((await user.query()).replace(/ +$/, ""), `${QUERY}\n`);
  assert.equal(await user.page.getByLabel("Release").inputValue(), "1.0");
  assert.deepEqual(await user.rows(), [["newt"]]);
});

visit("examples push out no work, and work can be forgotten", async (user) => {
  await user.open("An empty page");
  await user.add("pond.csv", "name\nnewt\n");
  await user.write(QUERY);
  for (let opened = 0; opened < 8; opened++) await user.open("Solution patterns");
  await user.open("pond.csv");
  assert.deepEqual(await user.rows(), [["newt"]]);

  await user.press("Examples");
  await user.press("Forget pond.csv");
  await user.page.locator(".kept").waitFor({ state: "detached" });
  const stored = await user.page.evaluate(async () => {
    const opening = indexedDB.open("fxsat");
    await new Promise((done) => opening.addEventListener("success", done));
    const reading = opening.result.transaction("files").objectStore("files").getAll();
    await new Promise((done) => reading.addEventListener("success", done));
    return JSON.stringify(reading.result);
  });
  assert.doesNotMatch(stored, /pond/);
});

visit("a link holds the query and small data, and says what it leaves out", async (user) => {
  await user.add("large.csv", `a\n${randomBytes(20_000).toString("hex")}\n`);
  await user.add("pond.csv", Buffer.from("name\ncrapaud tacheté\n", "latin1"));
  await user.draft();
  const query = await user.query();
  await user.press("Share");
  await user.page.locator("#share-dialog[open]").waitFor();
  assert.match(await user.text("#link-holds"), /all of moons\.csv, pond\.csv\..*left out: large\.csv/);
  const link = await user.page.inputValue("#link");
  await user.press("Close");
  await user.open("An empty page");
  await user.write("# other work");

  const other = await arrive(await user.page.context().newPage(), link);
  assert.equal(await other.query(), query);
  assert.deepEqual(await other.rows(), [["crapaud tacheté"]]);
  await other.write("# edited");
  await other.page.reload();
  await other.settle();
  assert.equal(await other.query(), "# edited");
});

visit("a bad link gets a message, and the work stays", async (user) => {
  await user.write(QUERY);
  const sound = { query: "", release: "any", files: [] };
  const contents = [null, { ...sound, files: [{ name: 1 }] }, { ...sound, query: " ".repeat(UNPACKED_LINK_BYTES) }];
  for (const packed of ["cut", ...contents.map((one) => deflateSync(JSON.stringify(one)).toString("base64url"))]) {
    await user.page.goto(`${server.url}#v1=${packed}`);
    assert.match(await user.text("#notice .error"), /This link cannot be read/);
    await user.press("Dismiss");
  }
  assert.equal(await user.query(), QUERY);
});
