// An editor with the packaged extension: code-server on this machine, in Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { accessSync, constants, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { type Locator, type Page, chromium } from "playwright-core";

/** It only ends a test that would hang. */
const PATIENCE = 60_000;

/** The program that a variable names, or else that of its usual name on the PATH. */
export function find(variable: string, name: string): string {
  const named = process.env[variable];
  const onPath = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, name));
  for (const file of named ? [path.resolve(named)] : onPath) {
    try {
      accessSync(file, constants.X_OK);
      return file;
    } catch {
      continue;
    }
  }
  throw new Error(`put ${name} on the PATH, or its path in ${variable}`);
}

export class Editor {
  private readonly scratch = mkdtempSync(path.join(tmpdir(), "fxsat-vscode-"));
  readonly workspace = path.join(this.scratch, "workspace");
  private readonly endings: (() => Promise<unknown>)[] = [];
  page!: Page;

  async start(files: Record<string, string>, settings: Record<string, unknown>): Promise<void> {
    const quiet = {
      "workbench.startupEditor": "none",
      "workbench.secondarySideBar.defaultVisibility": "hidden",
      "chat.disableAIFeatures": true,
      "files.autoSave": "off",
      // The flag of code-server does not reach the extensions that it comes with.
      "telemetry.telemetryLevel": "off",
      "workbench.enableExperiments": false,
    };
    this.write("../user/User/settings.json", JSON.stringify(quiet));
    this.write(".vscode/settings.json", JSON.stringify(settings));
    for (const [name, text] of Object.entries(files)) {
      this.write(name, text);
    }
    const codeServer = find("CODE_SERVER", "code-server");
    const own = ["--config", "config.yaml", "--user-data-dir", "user", "--extensions-dir", "extensions"];
    // It needs the Node.js that was installed beside it.
    const PATH = [path.dirname(codeServer), process.env.PATH].join(path.delimiter);
    const options = { cwd: this.scratch, env: { ...process.env, PATH, EXTENSIONS_GALLERY: "{}" } };
    execFileSync(codeServer, [...own, "--install-extension", path.resolve("dist/fxsat.vsix")], options);

    const offline = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust", "--disable-proxy"];
    const listening = ["--auth", "none", "--bind-addr", "127.0.0.1:0"];
    const server = spawn(codeServer, [...own, ...offline, ...listening], { ...options, detached: true });
    this.endings.push(async () => {
      if (server.pid && server.exitCode === null) {
        process.kill(-server.pid);
        await once(server, "exit");
      }
    });
    let address;
    for await (const line of createInterface(server.stdout)) {
      if ((address = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0])) {
        break;
      }
    }
    if (!address) {
      throw new Error("code-server did not start");
    }
    server.stdout.resume();
    server.stderr.resume();

    const browser = await chromium.launch({ executablePath: find("CHROMIUM", "chromium") });
    this.endings.unshift(() => browser.close());
    this.page = await browser.newPage({ viewport: { width: 1500, height: 850 } });
    this.page.setDefaultTimeout(PATIENCE);
    await this.page.route((url) => url.origin !== address, (route) => route.abort());
    await this.page.goto(`${address}/?folder=${encodeURIComponent(this.workspace)}`);
  }

  async end(): Promise<void> {
    for (const ending of this.endings) {
      await ending();
    }
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 });
  }

  write(name: string, text: string): void {
    const file = path.join(this.workspace, name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
  }

  file(name: string): Locator {
    return this.page.locator(".explorer-item").getByText(name, { exact: true });
  }

  async open(name: string): Promise<void> {
    await this.file(name).dblclick();
    await this.page.locator(`.monaco-editor.focused[data-uri$="${name}"] .view-line`).first().waitFor();
  }

  async command(title: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.page.locator(".quick-input-list-entry", { hasText: title }).first().click();
  }

  /** A line of the document whose name has this ending. */
  line(document: string, text: string | RegExp): Locator {
    const editor = this.page.locator(`.monaco-editor[data-uri$="${document}"]`);
    return editor.locator(".view-line", { hasText: text }).first();
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }
}
