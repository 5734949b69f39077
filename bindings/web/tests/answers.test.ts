// The result, the funnel and the patterns.

import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import type { Driver } from "../scripts/driver";
import { PREFIXES, selectFrom, visit } from "./visit";

const NUMBERS = Array.from({ length: 250 }, (_, index) => String(index + 1));

async function download(user: Driver, format: string): Promise<string> {
  await user.page.getByLabel("Format of the download").selectOption(format);
  const [file] = await Promise.all([user.page.waitForEvent("download"), user.press("Download")]);
  return text(await file.createReadStream());
}

visit("a result is paged, and its download holds what was shown", async (user) => {
  await user.add("n.csv", ["n", ...NUMBERS].join("\n"));
  await user.write(selectFrom("n.csv", "[] xyz:n ?n . BIND (STRUUID() AS ?id)"));
  await user.run();
  const shown = await user.rows();
  for (const length of [100, 50]) {
    await user.press("Next page");
    const rows = await user.rows();
    assert.equal(rows.length, length);
    shown.push(...rows);
  }
  assert.deepEqual(shown.map(([number]) => number).sort(), NUMBERS.toSorted());
  assert.equal(await download(user, "csv"), [["n", "id"], ...shown].map((row) => `${row.join()}\r\n`).join(""));
});

visit("a graph, an ASK and a fault each have their form", async (user) => {
  await user.open("RDF from XML");
  assert.deepEqual((await user.rows())[0], ["ex:Voyager-2", "rdf:type", "ex:Probe"]);
  assert.match(await download(user, "ttl"), /ex:Cassini a ex:Probe/);

  await user.write('CONSTRUCT { <urn:a> <urn:b> "two \\"words\\" ."@en } WHERE {}');
  await user.run();
  assert.deepEqual(await user.rows(), [["<urn:a>", "<urn:b>", 'two "words" .@en']]);
  await user.write("ASK { FILTER (1 > 2) }");
  await user.run();
  assert.equal(await user.text("#view .blank"), "false");
  await user.write("SELECT *\nWHERE { ?s ?p }");
  await user.run();
  assert.match(await user.text("#view .error"), /stops here.*line 2/s);
});

visit("the funnel shows the step that loses the rows", async (user) => {
  await user.open("Text is taken for a number");
  await user.press("See where they are lost");
  assert.match(await user.text(".steps .blamed"), /^line 12\s+FILTER \(\?radius > 2000\).*\s12 → 0$/s);
  assert.match(await user.text("#view .error .badge"), /no rows/);
  await user.page.click(".steps .blamed .place");
  assert.match(await user.text(".cm-activeLine"), /FILTER/);
});

visit("a slow query can be stopped, and holds up no check", async (user) => {
  await user.add("n.csv", ["n", ...NUMBERS].join("\n"));
  const triples = ["a", "b", "c", "d", "e", "f"].map((name) => `[] xyz:n ?${name} .`).join(" ");
  await user.paste(selectFrom("n.csv", `${triples} FILTER (STRLEN(CONCAT(?a, ?b, ?c, ?d, ?e, ?f)) > 18)`));
  await user.page.keyboard.press("ControlOrMeta+Enter");
  await user.button("Stop").waitFor();
  await user.page.locator("#findings[aria-busy=false]").waitFor({ state: "attached" });
  await user.press("Stop");
  assert.match(await user.text("#view"), /^Stopped/);

  await user.write(selectFrom("n.csv", '[] xyz:n ?n . FILTER (?n = "7")'));
  await user.page.getByText("out of date").waitFor();
  await user.run();
  assert.deepEqual(await user.rows(), [["7"]]);
});

visit("a very long or deep query gets an answer or a message, and the page goes on", async (user) => {
  await user.write(`SELECT ?x0 { ${Array.from({ length: 1900 }, (_, at) => `BIND (1 AS ?x${at})`).join("\n")} }`);
  await user.run();
  assert.match(await user.text("#view"), /the browser's stack|\b1 row\b/);
  await user.write(`SELECT ?x { BIND (${"(".repeat(120)}1${" + 1)".repeat(120)} AS ?x) }`);
  await user.run();
  assert.deepEqual(await user.rows(), [["121"]]);
  await user.write(`${PREFIXES}SELECT * ${"{ ".repeat(200)}${"} ".repeat(200)}`);
  assert.equal(await user.text("#findings summary code"), "limit-exceeded");
});

visit("a bare pattern gets solution patterns and a witness, or a core", async (user) => {
  await user.open("Solution patterns");
  await user.write("?row xyz:name ?name");
  await user.run();
  const roles = ["Container", "Value"].map((last) => ["Container", "SlotString", last]);
  assert.deepEqual(await user.rows(), roles);
  assert.match(await user.text("#view .tree"), /xyz:name → "name"/);

  await user.write("?r a fx:root . ?r xyz:name ?name . ?x ?p ?r");
  await user.run();
  assert.deepEqual(await user.page.locator(".core .mono").allTextContents(), ["?r a fx:root", "?x ?p ?r"]);

  await user.open("Nineteen triples");
  assert.match(await user.text("#view .foot"), /4,096 solution patterns/);
  const first = await user.rows();
  await user.press("Next page");
  await user.page.getByRole("cell", { name: "101", exact: true }).waitFor();
  assert.equal(new Set([...first, ...(await user.rows())].map(String)).size, 200);
});

visit("the paper's semantics can be chosen", async (user) => {
  await user.open("Solution patterns");
  await user.write('?s xyz:a "1" . ?s xyz:a ?x . ?x ?p ?o');
  await user.run();
  assert.match(await user.text("#view .foot"), /^unsatisfiable/);
  await user.page.getByLabel("Semantics").selectOption("paper");
  await user.run();
  assert.match(await user.text("#view .foot"), /^satisfiable/);
});
