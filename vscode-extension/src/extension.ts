import * as vscode from "vscode";

import { Connection } from "./connection";
import { showGutterMarks } from "./gutter";
import { highlightIfNobodyDoes } from "./highlighting";
import { registerNavigation } from "./navigation";
import { onSettingChange } from "./settings";
import { reportFailure, Setup } from "./setup";
import { showStatusBar } from "./statusBar";
import { Verdicts } from "./verdicts";

let connection: Connection | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("stmcheck", { log: true });
  const verdicts = new Verdicts();
  const setup = new Setup(context, log);
  connection = new Connection(setup, verdicts, log);
  const restart = () => connection?.restart();
  const install = () =>
    setup.install().then(
      (server) => (server === undefined ? undefined : restart()),
      (error: unknown) => void reportFailure(error, log),
    );

  context.subscriptions.push(
    log,
    verdicts,
    showGutterMarks(verdicts),
    showStatusBar(verdicts),
    highlightIfNobodyDoes(),
    registerNavigation(connection),
    vscode.commands.registerCommand("stmcheck.restart", restart),
    vscode.commands.registerCommand("stmcheck.install", install),
    vscode.commands.registerCommand("stmcheck.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    onSettingChange(["serverPath", "pythonPath", "codeLens", "trace.server"], restart),
  );
  void restart();
}

export async function deactivate(): Promise<void> {
  await connection?.stop();
}
