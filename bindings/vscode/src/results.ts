// Read-only documents for what a command prints.

import * as vscode from "vscode";

export const SCHEME = "fxsat";

export class Results implements vscode.TextDocumentContentProvider {
  private readonly texts = new Map<string, string>();
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.toString()) ?? "";
  }

  async show(title: string, text: string): Promise<void> {
    const uri = this.replace(title, text);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
  }

  /** So that an old result does not stand beside a query that has since failed. */
  clear(title: string): void {
    this.replace(title, "");
  }

  forget(uri: vscode.Uri): void {
    this.texts.delete(uri.toString());
  }

  private replace(title: string, text: string): vscode.Uri {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${title}` });
    this.texts.set(uri.toString(), text);
    this.changes.fire(uri);
    return uri;
  }
}
