// One browser for a file of tests, and a fresh profile for each test.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import type { BrowserContextOptions, Page } from "playwright-core";
import { launch } from "../scripts/browser";
import { Driver } from "../scripts/driver";
import { serve } from "../scripts/server";

export const server = await serve(0);
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

export const PREFIXES = "PREFIX fx: <http://sparql.xyz/facade-x/ns/>\nPREFIX xyz: <http://sparql.xyz/facade-x/data/>\n";

/** A query of every row of a CSV file with a header. */
export function selectFrom(file: string, pattern: string): string {
  const options = `fx:properties fx:location "${file}" ; fx:csv.headers true .`;
  return `${PREFIXES}SELECT * WHERE { SERVICE <x-sparql-anything:> {\n${options}\n${pattern}\n} }`;
}

export async function arrive(page: Page, url = server.url): Promise<Driver> {
  const user = new Driver(page);
  await page.goto(url);
  await user.settle();
  return user;
}

/** Whatever else it tests, it fails if the page throws, or asks for anything but its own files. */
export function visit(name: string, steps: (user: Driver) => Promise<void>, options?: BrowserContextOptions): void {
  test(name, async (running) => {
    const context = await browser.newContext(options);
    running.after(() => context.close());
    context.setDefaultTimeout(120_000);
    const own = ["", "main.js", "worker.js", "style.css", "icon.svg", "fxsat.wasm"].map((file) => server.url + file);
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(String(error.error())));
    await context.route(/^https?:/, (route) => {
      const request = route.request();
      if (request.method() === "GET" && own.includes(request.url())) return route.continue();
      faults.push(`${request.method()} ${request.url()}`);
      return route.abort();
    });
    await steps(await arrive(await context.newPage()));
    assert.deepEqual(faults, []);
  });
}
