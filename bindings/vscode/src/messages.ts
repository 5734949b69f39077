// What the user is told in a notification.

import * as vscode from "vscode";

import { NotInstalled } from "./program";

/** Without a button, a notification shows one line of its message. */
const OK = "OK";

/** A notification makes a link of `[text](target)`, and a message may quote a user's file. */
function asText(message: string): string {
  return message.trim().replaceAll("](", "] (");
}

export function warn(message: string): void {
  void vscode.window.showWarningMessage(asText(message), OK);
}

export function complain(error: unknown): void {
  if (error instanceof NotInstalled) {
    void adviseInstalling(error);
  } else {
    void vscode.window.showErrorMessage(asText(error instanceof Error ? error.message : String(error)), OK);
  }
}

async function adviseInstalling(error: NotInstalled): Promise<void> {
  const advice = 'To install it, run "cargo install --locked --path ." or "pip install ." in a checkout of fxsat.';
  const [set, retry] = ["Set Its Path", "Try Again"];
  const choice = await vscode.window.showErrorMessage(asText(`${error.message} ${advice}`), set, retry);
  if (choice === set) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "fxsat.path");
  } else if (choice === retry) {
    await vscode.commands.executeCommand("fxsat.restart");
  }
}
