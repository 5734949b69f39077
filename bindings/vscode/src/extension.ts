// Ties the commands and the language server to the editor.

import * as vscode from "vscode";

import { draft, evaluate, shape } from "./commands";
import { complain } from "./messages";
import { Results, SCHEME } from "./results";
import { Server } from "./server";

const server = new Server();

export function activate(context: vscode.ExtensionContext): void {
  const results = new Results();
  const restart = () => server.restart().catch(complain);
  const commands: Record<string, (clicked?: vscode.Uri) => Promise<void>> = {
    shape: (clicked) => shape(results, clicked),
    new: (clicked) => draft([], clicked),
    newMapping: (clicked) => draft(["--construct"], clicked),
    run: (clicked) => evaluate("run", results, clicked),
    why: (clicked) => evaluate("why", results, clicked),
    restart,
  };
  context.subscriptions.push(
    ...Object.entries(commands).map(([name, command]) =>
      vscode.commands.registerCommand(`fxsat.${name}`, (clicked: unknown) =>
        command(clicked instanceof vscode.Uri ? clicked : undefined).catch(complain),
      ),
    ),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, results),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      results.forget(uri);
    }),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("fxsat.path") && restart()),
  );
  void restart();
}

export function deactivate(): Promise<void> {
  return server.stop();
}
