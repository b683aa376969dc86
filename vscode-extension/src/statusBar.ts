import * as vscode from "vscode";

import { DOCUMENTS, type Status, type Verdict, VERDICTS_WORST_FIRST } from "./protocol";
import type { ServerState, Verdicts } from "./verdicts";

const ICONS: Record<Verdict, string> = {
  violated: "error",
  unknown: "question",
  ignored: "dash",
  proved: "pass",
};

export function showStatusBar(verdicts: Verdicts): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("verdicts", vscode.StatusBarAlignment.Left);
  item.name = "stmcheck";
  const draw = () => {
    const document = vscode.window.activeTextEditor?.document;
    if (document === undefined || vscode.languages.match(DOCUMENTS, document) === 0) {
      item.hide();
      return;
    }
    Object.assign(item, describe(verdicts.server, verdicts.of(document)));
    item.show();
  };
  draw();
  return vscode.Disposable.from(
    item,
    verdicts.onDidChange(draw),
    vscode.window.onDidChangeActiveTextEditor(draw),
    vscode.workspace.onDidOpenTextDocument(draw),
  );
}

function describe(
  server: ServerState,
  status: Status | undefined,
): { text: string; tooltip: string; command: string } {
  if (server === "stopped") {
    const tooltip = "The stmcheck server is not running. Click to start it.";
    return { text: "$(debug-disconnect) STM: not running", tooltip, command: "stmcheck.restart" };
  }
  if (status === undefined) {
    const doing = server === "starting" ? "starting" : "checking";
    const tooltip = `stmcheck is ${doing}. Click for its log.`;
    return { text: `$(sync~spin) STM: ${doing}`, tooltip, command: "stmcheck.showLog" };
  }
  const present = VERDICTS_WORST_FIRST.filter((verdict) => status.counts[verdict] > 0);
  const counts = present.map((verdict) => `${status.counts[verdict]} ${verdict}`).join(", ");
  const icon = status.stale ? "sync~spin" : present[0] ? ICONS[present[0]] : "circle-large-outline";
  const meaning = status.stale
    ? "These verdicts are from before the last edit."
    : counts
      ? "stmcheck's verdicts on this file."
      : "No invariant or contract reaches this file's code.";
  return {
    text: `$(${icon}) STM: ${counts || "no checks"}`,
    tooltip: `${meaning} Click for the problems.`,
    command: "workbench.actions.view.problems",
  };
}
