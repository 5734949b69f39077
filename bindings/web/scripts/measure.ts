// Times the check of each example, and of each query's file that is named, from the page's request to the reply.

import { readFileSync } from "node:fs";
import { launch } from "./browser";
import { Driver } from "./driver";
import { serve } from "./server";

const [server, browser] = [await serve(0), await launch()];
const page = await browser.newPage();
const user = new Driver(page);

async function report(what: string): Promise<void> {
  const times = await page.evaluate(() => {
    const entries = performance.getEntriesByName("check");
    performance.clearMeasures("check");
    return entries.map((entry) => entry.duration).sort((one, other) => one - other);
  });
  const at = (share: number) => `${times[Math.ceil(share * times.length) - 1]?.toFixed(1) ?? "-"} ms`;
  console.log(`${what}: ${times.length} checked, median ${at(0.5)}, 95% within ${at(0.95)}, slowest ${at(1)}`);
}

await page.goto(server.url);
await user.settle();
await report("The first after loading");

await user.press("Examples");
await page.locator(".card").first().waitFor();
const titles = await page.locator(".card strong").allTextContents();
await user.press("Close");
for (const title of titles) await user.open(title);
await report("The examples");

await user.open("An empty page");
for (const path of process.argv.slice(2)) await user.write(readFileSync(path, "utf8"));
await report("The named files");
await Promise.all([browser.close(), server.close()]);
