import * as vscode from "vscode";

import type { Status } from "./protocol";

export type ServerState = "starting" | "running" | "stopped";

/** The server's latest word on each open document. None outlives the server that gave it. */
export class Verdicts implements vscode.Disposable {
  server: ServerState = "starting";
  private readonly statuses = new Map<string, Status>();
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly closing = vscode.workspace.onDidCloseTextDocument((document) => {
    this.statuses.delete(document.uri.toString());
    this.changed.fire();
  });
  readonly onDidChange = this.changed.event;

  of(document: vscode.TextDocument): Status | undefined {
    const status = this.statuses.get(document.uri.toString());
    return status && { ...status, stale: status.stale || status.version !== document.version };
  }

  record(status: Status): void {
    this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
    this.changed.fire();
  }

  reset(server: ServerState): void {
    this.server = server;
    this.statuses.clear();
    this.changed.fire();
  }

  dispose(): void {
    this.closing.dispose();
    this.changed.dispose();
  }
}
