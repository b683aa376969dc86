import * as vscode from "vscode";

import { Connection, SERVER_PATH_SETTING } from "./connection";

let connection: Connection | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("stmcheck", { log: true });
  connection = new Connection(log);
  context.subscriptions.push(
    log,
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(SERVER_PATH_SETTING)) {
        void connection?.restart();
      }
    }),
  );
  await connection.restart();
}

export async function deactivate(): Promise<void> {
  await connection?.stop();
}
