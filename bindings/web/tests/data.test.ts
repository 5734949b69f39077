// Files: how they come in, and what is made of them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { DATA_BYTES } from "../page/limits";
import { selectFrom, visit } from "./visit";

const FILES = {
  "a.csv": "name;legs\nnewt;4\nheron;2\n",
  "b.json": '[{"name": "newt"}, {"name": "heron"}]',
  "c.xml": "<all><one name='newt'/><one name='heron'/></all>",
  "d.yaml": "- name: newt\n- name: heron\n",
  "e.html": "<ul><li>newt</li><li>heron</li></ul>",
  "f.csv": Buffer.from("\ufeffname,legs\nnewt,4\nheron,2\n", "utf16le"),
};

visit("a draft of each format gives back its records", async (user) => {
  for (const [name, contents] of Object.entries(FILES)) {
    await user.add(name, contents);
    assert.match(await user.text("#file"), new RegExp(`^${name}, read as`));
    await user.draft();
    await user.run();
    assert.deepEqual((await user.rows()).map(([first]) => first).sort(), ["heron", "newt"], name);
  }
  await user.draft("mapping");
  await user.run();
  assert.match(await user.text("#view .foot"), /^[1-9]\d* triples/);
  await user.add("stock.xls", readFileSync(new URL("../../../tests/suite/engine/stock.xls", import.meta.url)));
  assert.match(await user.text("#file .tree"), /^stock\.xls, read as a spreadsheet/);
});

visit("files can be dropped, pasted, edited and removed", async (user) => {
  const query = selectFrom("some/folder/pond.csv", "[] xyz:name ?name .");
  await user.page.locator(".cm-content").evaluate((editor, text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["name\nnewt\n"], "pond.csv"));
    dataTransfer.items.add(new File([text], "pond.rq"));
    editor.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, query);
  await user.page.getByText("pond.csv stands in for some/folder/pond.csv").waitFor();
  assert.equal(await user.query(), query);

  await user.show("Text");
  await user.page.getByRole("textbox", { name: "pond.csv" }).fill("name\nheron\n");
  await user.run();
  assert.deepEqual(await user.rows(), [["heron"]]);
  await user.press("Remove pond.csv");
  assert.match(await user.text("#summary"), /read 0 of 1/);

  await user.page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "name\tlegs\ntoad\t4\n");
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await user.press("Add");
  await user.button("Remove data.tsv").waitFor();
  await user.draft();
  await user.run();
  assert.deepEqual(await user.rows(), [["toad", "4"]]);
});

visit("a file that is too large or malformed gets a message", async (user) => {
  await user.page.evaluate((bytes) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(bytes)], "large.csv"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, DATA_BYTES + 1);
  assert.match(await user.text("#notice .error"), /large\.csv was not added: it has 50\.1 MB, .* holds 50 MB/);
  assert.equal(await user.page.locator(".chip").count(), 1);

  await user.add("broken.json", '{"a": [1,\n}');
  assert.match(await user.text("#file .error"), /broken\.json.*line 2/s);
});
