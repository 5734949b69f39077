// Uses the page as a person would, for the tests and the benchmark.

import type { Locator, Page } from "playwright-core";

export class Driver {
  constructor(readonly page: Page) {}

  /** Waits until the page has done all that it was asked. */
  async settle(): Promise<void> {
    await this.page.locator("[aria-busy=true]").first().waitFor({ state: "detached" });
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name });
  }

  async press(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).first().click();
    await this.settle();
  }

  async show(name: string): Promise<void> {
    await this.page.getByRole("tab", { name }).click();
    await this.settle();
  }

  async open(example: string): Promise<void> {
    await this.press("Examples");
    await this.button(example).first().click();
    await this.page.locator("dialog[open]").waitFor({ state: "detached" });
    await this.settle();
  }

  /** Pastes over the query, and does not wait. */
  async paste(query: string): Promise<void> {
    const editor = this.page.getByRole("textbox", { name: "Query" });
    await editor.press("ControlOrMeta+a");
    await editor.evaluate((element, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, query);
  }

  async write(query: string): Promise<void> {
    await this.paste(query);
    await this.settle();
  }

  async run(): Promise<void> {
    await this.press("Run");
  }

  async choose(name: string, contents: string | Buffer): Promise<void> {
    await this.page.setInputFiles("#picker", { name, mimeType: "", buffer: Buffer.from(contents) });
  }

  async add(name: string, contents: string | Buffer): Promise<void> {
    await this.choose(name, contents);
    await this.button(`Remove ${name}`).waitFor();
    await this.settle();
  }

  async draft(kind: "query" | "mapping" = "query"): Promise<void> {
    await this.write("#");
    await this.press(`Draft a ${kind}`);
    await this.page.locator(".cm-line", { hasText: "PREFIX" }).first().waitFor();
    await this.settle();
  }

  async query(): Promise<string> {
    return (await this.page.locator(".cm-line").allTextContents()).join("\n");
  }

  async text(selector: string): Promise<string> {
    return this.page.locator(selector).innerText();
  }

  /** The cells of the table of answers, without the rows' numbers. */
  async rows(): Promise<string[][]> {
    const rows = this.page.locator("#view tbody tr");
    return rows.evaluateAll((all) => all.map((row) => [...row.children].slice(1).map((cell) => cell.textContent)));
  }
}
