import * as vscode from "vscode";

export function textSetting(name: "serverPath" | "pythonPath" | "trace.server"): string {
  const value = vscode.workspace.getConfiguration("stmcheck").get<unknown>(name);
  return typeof value === "string" ? value.trim() : "";
}

export function isOn(
  name: "gutterMarks" | "codeLens" | "basicHighlighting",
  resource?: vscode.Uri,
): boolean {
  return vscode.workspace.getConfiguration("stmcheck", resource).get<unknown>(name) !== false;
}

export function onSettingChange(names: string[], react: () => unknown): vscode.Disposable {
  return vscode.workspace.onDidChangeConfiguration((change) => {
    if (names.some((name) => change.affectsConfiguration(`stmcheck.${name}`))) {
      react();
    }
  });
}
