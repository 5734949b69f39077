// The language server, `fxsat lsp`.

import { LanguageClient } from "vscode-languageclient/node";

import { activationEvents } from "../package.json";
import { execute, homeFolder, program } from "./program";

/** SPARQL, and the languages in which the server finds queries. */
const LANGUAGES = activationEvents.map((event) => event.replace("onLanguage:", ""));
const SCHEMES = ["file", "untitled", "vscode-notebook-cell"];

export class Server {
  private client?: LanguageClient;
  /** Starts and stops take turns. */
  private last: Promise<unknown> = Promise.resolve();

  restart(): Promise<void> {
    return this.inTurn(async () => {
      await this.end();
      // The client's own message for a missing command has no advice.
      await execute(["--version"], homeFolder());
      const documentSelector = SCHEMES.flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language })));
      const server = { command: program(), args: ["lsp"], options: { cwd: homeFolder() } };
      this.client = new LanguageClient("fxsat", server, { documentSelector });
      await this.client.start();
    });
  }

  stop(): Promise<void> {
    return this.inTurn(() => this.end());
  }

  private async end(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    // One that has crashed or hangs cannot be shut down, and its process is ended all the same.
    await client?.dispose().catch(() => undefined);
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    const turn = this.last.then(step);
    this.last = turn.catch(() => undefined);
    return turn;
  }
}
