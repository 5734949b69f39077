// Finds and starts the fxsat command.

import { spawn } from "node:child_process";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

/** An editor is no place for more of a result. */
export const MOST_MIB = 16;

export interface Outcome {
  /** `null` if it was cancelled or cut short. */
  status: number | null;
  printed: string;
  said: string;
  isCutShort: boolean;
}

export class NotInstalled extends Error {}

/** Where text with no file is taken to be. */
export function homeFolder(): string {
  return vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === "file")?.uri.fsPath ?? homedir();
}

export function program(): string {
  const named = vscode.workspace.getConfiguration("fxsat").get("path", "").trim() || "fxsat";
  return path.basename(named) === named ? named : path.resolve(homeFolder(), named.replace(/^~(?=[/\\])/, homedir));
}

export function execute(args: string[], cwd: string, input = "", token?: vscode.CancellationToken): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const child = spawn(program(), args, { cwd });
    const cancelling = token?.onCancellationRequested(() => child.kill());
    let isCutShort = false;
    const gather = (stream: NodeJS.ReadableStream): Buffer[] => {
      const chunks: Buffer[] = [];
      let size = 0;
      stream.on("data", (chunk: Buffer) => {
        size += chunk.length;
        if (size <= MOST_MIB << 20) {
          chunks.push(chunk);
        } else {
          isCutShort = true;
          child.kill();
        }
      });
      return chunks;
    };
    const [printed, said] = [gather(child.stdout), gather(child.stderr)];
    child.on("error", (error) => {
      reject(new NotInstalled(`The fxsat command cannot be started (${error.message}).`));
    });
    child.on("close", (status) => {
      cancelling?.dispose();
      resolve({ status, isCutShort, printed: Buffer.concat(printed).toString(), said: Buffer.concat(said).toString() });
    });
    // If it ends before it has read the query, its status tells why.
    child.stdin.on("error", () => undefined).end(input);
  });
}
