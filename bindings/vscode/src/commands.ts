// Each command of the editor runs one of fxsat's, and shows what it prints.

import * as path from "node:path";
import * as vscode from "vscode";

import { warn } from "./messages";
import { MOST_MIB, execute, homeFolder } from "./program";
import { Results } from "./results";

/** What fxsat printed, or nothing if the user stopped it. */
async function printed(args: string[], cwd: string, input?: string): Promise<string | undefined> {
  const progress = { location: vscode.ProgressLocation.Notification, title: `fxsat ${args[0] ?? ""}`, cancellable: true };
  return vscode.window.withProgress(progress, async (_, token) => {
    const outcome = await execute(args, cwd, input, token);
    if (token.isCancellationRequested) {
      return undefined;
    }
    if (outcome.isCutShort) {
      warn(`Only the first ${String(MOST_MIB)} MiB are shown. In a terminal, "fxsat run -o FILE" writes all.`);
    } else if (outcome.status !== 0) {
      throw new Error(outcome.said || "fxsat ended without a result.");
    }
    if (outcome.said) {
      warn(outcome.said);
    }
    return outcome.printed;
  });
}

/** The file that was clicked or is open, or else one that the user picks. Inside the workspace its path is relative. */
async function dataFile(clicked?: vscode.Uri): Promise<string | undefined> {
  const open = vscode.window.activeTextEditor?.document;
  const isData = open?.uri.scheme === "file" && open.languageId !== "sparql";
  const file = clicked ?? (isData ? open.uri : (await vscode.window.showOpenDialog({ title: "A data file" }))?.[0]);
  if (!file) {
    return undefined;
  }
  const relative = path.relative(homeFolder(), file.fsPath);
  return (relative.startsWith("..") ? file.fsPath : relative).replaceAll(path.sep, "/");
}

export async function shape(results: Results, clicked?: vscode.Uri): Promise<void> {
  const file = await dataFile(clicked);
  const tree = file && (await printed(["shape", "--", file], homeFolder()));
  if (tree) {
    await results.show(`${path.basename(file)} (shape)`, tree);
  }
}

export async function draft(flags: string[], clicked?: vscode.Uri): Promise<void> {
  const file = await dataFile(clicked);
  const content = file && (await printed(["new", ...flags, "--", file], homeFolder()));
  if (content) {
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ language: "sparql", content }));
  }
}

function workingFolder(query: vscode.Uri): string {
  if (query.scheme !== "file") {
    return homeFolder();
  }
  const isBeside = vscode.workspace.getConfiguration("fxsat", query).get("runFrom") === "query";
  return (isBeside ? undefined : vscode.workspace.getWorkspaceFolder(query)?.uri.fsPath) ?? path.dirname(query.fsPath);
}

export async function evaluate(command: "run" | "why", results: Results, clicked?: vscode.Uri): Promise<void> {
  const query = clicked ? await vscode.workspace.openTextDocument(clicked) : vscode.window.activeTextEditor?.document;
  if (!query) {
    throw new Error("Open a query first.");
  }
  // A file goes by its path, which decides what fxsat.toml says of it.
  const isFile = query.uri.scheme === "file";
  if (isFile && query.isDirty && !(await query.save())) {
    throw new Error("The query could not be saved, so it was not run.");
  }
  const [cwd, title] = [workingFolder(query.uri), `${path.basename(query.fileName)} (${command})`];
  results.clear(title);
  const text = await printed([command, "--", isFile ? path.relative(cwd, query.fileName) : "-"], cwd, query.getText());
  if (text !== undefined) {
    await results.show(title, text);
  }
}
