// Nothing leaves the page, and users' text stays text. `visit` also watches the requests of every other test.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { after } from "node:test";
import { selectFrom, visit } from "./visit";

const requested: string[] = [];
const elsewhere = createServer((request, response) => {
  requested.push(request.url ?? "");
  response.writeHead(200, { "access-control-allow-origin": "*", connection: "close" }).end("name\nnewt\n");
});
await once(elsewhere.listen(0, "127.0.0.1"), "listening");
after(() => elsewhere.close());
const origin = `http://127.0.0.1:${(elsewhere.address() as AddressInfo).port}`;

visit("a URL in a query is never fetched", async (user) => {
  await user.page.context().unrouteAll();
  await user.write(selectFrom(`${origin}/pond.csv`, "[] xyz:name ?name ."));
  await user.run();
  assert.match(await user.text("#view"), /never fetches a URL/);
  await user.add("pond.csv", "name\nheron\n");
  await user.run();
  assert.deepEqual(await user.rows(), [["heron"]]);
  assert.match(await user.text("#findings"), /pond\.csv stands in for http/);

  await user.write(`SELECT * { SERVICE <${origin}/sparql> { ?s ?p ?o } }`);
  await user.run();
  assert.match(await user.text("#view"), /fxsat cannot run this/);

  // The page's policy would refuse it too.
  await assert.rejects(user.page.evaluate((url) => fetch(url), `${origin}/from-page`));
  await fetch(`${origin}/from-test`);
  assert.deepEqual(requested, ["/from-test"]);
});

visit("users' text is never markup", async (user) => {
  const markup = "<img src=x class=planted>";
  const isText = async (selector: string) => {
    await user.page.locator(selector).filter({ hasText: markup }).first().waitFor();
    assert.equal(await user.page.locator(".planted").count(), 0, selector);
  };
  await user.add(`${markup}.csv`, `name,${markup}\n${markup},1\n`);
  await isText("#files");
  await isText("#file");
  await user.write(selectFrom(`${markup}.csv`, `[] xyz:name ?name ; xyz:other "${markup}" .`));
  await isText("#findings");
  await user.page.locator(".cm-lintRange").first().hover();
  await isText(".cm-tooltip-lint");
  await user.show("Funnel");
  await isText("#view .steps");
  await user.show("Patterns");
  await isText("#view .tree");

  await user.write(selectFrom(`${markup}.csv`, "[] xyz:name ?name ."));
  await user.run();
  await isText("#view td");
  await user.page.locator(".cm-line").getByText("?name").hover();
  await isText(".description");
  await user.write(selectFrom(`${markup}.csv`, "[] ").replace(/\n} }$/, ""));
  await user.page.keyboard.type("xyz:");
  await isText(".cm-tooltip-autocomplete");
  await user.write(selectFrom(`${markup} absent.csv`, "[] xyz:name ?name ."));
  await user.run();
  await isText("#view .error");

  await user.choose(`${markup}.rq`, "\0\0");
  await isText("#notice");
  for (const dialog of ["Share", "Examples"]) {
    await user.press(dialog);
    await isText("dialog[open]");
    await user.press("Close");
  }
});
