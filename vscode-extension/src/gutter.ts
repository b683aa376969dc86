import * as vscode from "vscode";

import { type Check, type Verdict, VERDICTS_WORST_FIRST } from "./protocol";
import { isOn, onSettingChange } from "./settings";
import type { Verdicts } from "./verdicts";

/** The shapes differ as well as the colours, for those who cannot tell red from green. */
const MARKS: Record<Verdict, { shape: string; light: string; dark: string }> = {
  proved: { shape: "M3.5 8.5l3 3 6-7", light: "#1a7f37", dark: "#57c765" },
  violated: { shape: "M4.5 4.5l7 7m0-7l-7 7", light: "#cf222e", dark: "#f8635b" },
  unknown: {
    shape: "M5.5 5.7a2.5 2.5 0 1 1 3.6 2.2Q8 8.5 8 9.6M8 12.7v.1",
    light: "#9a6700",
    dark: "#e3b341",
  },
  ignored: { shape: "M4.5 8h7", light: "#656d76", dark: "#9da5ae" },
};

export function showGutterMarks(verdicts: Verdicts): vscode.Disposable {
  const marks = VERDICTS_WORST_FIRST.flatMap((verdict) =>
    [false, true].map((stale) => ({ verdict, stale, type: decorationType(verdict, stale) })),
  );
  const draw = () => {
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const status = isOn("gutterMarks", document.uri) ? verdicts.of(document) : undefined;
      const checks = status?.checks.filter((check) => !isInitialStateProved(check, document));
      const lines = [...worstOnEachLine(checks ?? [])];
      for (const { verdict, stale, type } of marks) {
        const marked = lines.filter(([, worst]) => worst === verdict && status?.stale === stale);
        editor.setDecorations(
          type,
          marked.map(([line]) => new vscode.Range(line, 0, line, 0)),
        );
      }
    }
  };
  return vscode.Disposable.from(
    ...marks.map((mark) => mark.type),
    verdicts.onDidChange(draw),
    vscode.window.onDidChangeVisibleTextEditors(draw),
    onSettingChange(["gutterMarks"], draw),
  );
}

/** That check stands on the invariant, where a tick would read as "every transaction keeps it". */
function isInitialStateProved(check: Check, document: vscode.TextDocument): boolean {
  const { line, character } = check.range.start;
  const opening = document.getText(new vscode.Range(line, character, line, character + 2));
  return check.kind === "construction" && check.verdict === "proved" && opening === "{-";
}

function worstOnEachLine(checks: Check[]): Map<number, Verdict> {
  const rank = (verdict: Verdict) => VERDICTS_WORST_FIRST.indexOf(verdict);
  const worstLast = [...checks].sort((a, b) => rank(b.verdict) - rank(a.verdict));
  return new Map(worstLast.map((check) => [check.range.start.line, check.verdict]));
}

function decorationType(verdict: Verdict, stale: boolean): vscode.TextEditorDecorationType {
  const icon = (theme: "light" | "dark") => {
    const svg =
      `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" width="16" height="16">` +
      `<path class="${verdict}" d="${MARKS[verdict].shape}" stroke="${MARKS[verdict][theme]}" ` +
      `opacity="${stale ? 0.35 : 1}" fill="none" stroke-width="2" stroke-linecap="round" ` +
      `stroke-linejoin="round"/></svg>`;
    const data = Buffer.from(svg).toString("base64");
    return { gutterIconPath: vscode.Uri.parse(`data:image/svg+xml;base64,${data}`) };
  };
  return vscode.window.createTextEditorDecorationType({ light: icon("light"), dark: icon("dark") });
}
