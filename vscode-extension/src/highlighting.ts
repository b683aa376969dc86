// Colours for those who have no Haskell grammar. A grammar in the manifest would replace the Haskell
// extension's, whereas semantic tokens can be withheld when that extension is there.
import * as vscode from "vscode";

import { TOKEN_KINDS, tokenize } from "./lexer";
import { isOn, onSettingChange } from "./settings";

const LEGEND = new vscode.SemanticTokensLegend([...TOKEN_KINDS]);

interface Manifest {
  contributes?: { grammars?: { language?: string }[] };
}

export function highlightIfNobodyDoes(): vscode.Disposable {
  let provider: vscode.Disposable | undefined;
  const update = () => {
    provider?.dispose();
    provider =
      isOn("basicHighlighting") && !vscode.extensions.all.some(hasHaskellGrammar)
        ? vscode.languages.registerDocumentSemanticTokensProvider(
            "haskell",
            { provideDocumentSemanticTokens },
            LEGEND,
          )
        : undefined;
  };
  update();
  return vscode.Disposable.from(
    { dispose: () => void provider?.dispose() },
    vscode.extensions.onDidChange(update),
    onSettingChange(["basicHighlighting"], update),
  );
}

function hasHaskellGrammar(extension: vscode.Extension<unknown>): boolean {
  const grammars = (extension.packageJSON as Manifest).contributes?.grammars;
  return Array.isArray(grammars) && grammars.some((grammar) => grammar.language === "haskell");
}

function provideDocumentSemanticTokens(document: vscode.TextDocument): vscode.SemanticTokens {
  const builder = new vscode.SemanticTokensBuilder(LEGEND);
  for (const { kind, start, end } of tokenize(document.getText())) {
    const range = new vscode.Range(document.positionAt(start), document.positionAt(end));
    for (let line = range.start.line; line <= range.end.line; line++) {
      const part = range.intersection(document.lineAt(line).range);
      if (part !== undefined && !part.isEmpty) {
        builder.push(part, kind);
      }
    }
  }
  return builder.build();
}
