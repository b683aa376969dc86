// The commands behind the server's code lenses. Their arguments arrive as plain LSP values.
import * as vscode from "vscode";
import type { Location, Position } from "vscode-languageclient/node";

import type { Connection } from "./connection";
import { STAGES } from "./protocol";

const SCHEME = "stmcheck-stages";

export function registerNavigation(connection: Connection): vscode.Disposable {
  const texts = new Map<string, string>();
  const changed = new vscode.EventEmitter<vscode.Uri>();

  async function showStages(uri?: unknown, position?: Position): Promise<void> {
    const place = typeof uri === "string" && position ? { uri, position } : placeOfCursor();
    const client = connection.runningClient;
    if (client === undefined) {
      void vscode.window.showWarningMessage("The stmcheck server is not running.");
      return;
    }
    const stages =
      place &&
      (await client.sendRequest(STAGES, {
        textDocument: { uri: place.uri },
        position: place.position,
      }));
    if (!stages) {
      void vscode.window.showInformationMessage("Put the cursor in a transaction to see its stages.");
      return;
    }
    const path = `/${stages.title.replaceAll("/", "\u2215")}`;
    const target = vscode.Uri.from({ scheme: SCHEME, path, query: place.uri });
    texts.set(target.toString(), stages.text);
    changed.fire(target);
    const document = await vscode.workspace.openTextDocument(target);
    await vscode.window.showTextDocument(
      await vscode.languages.setTextDocumentLanguage(document, "haskell"),
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: true },
    );
  }

  return vscode.Disposable.from(
    changed,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changed.event,
      provideTextDocumentContent: (uri) => texts.get(uri.toString()),
    }),
    vscode.commands.registerCommand("stmcheck.showStages", showStages),
    vscode.commands.registerCommand("stmcheck.showLocations", showLocations),
  );
}

function placeOfCursor(): { uri: string; position: Position } | undefined {
  const editor = vscode.window.activeTextEditor;
  if (editor === undefined) {
    return undefined;
  }
  const { line, character } = editor.selection.active;
  return { uri: editor.document.uri.toString(), position: { line, character } };
}

async function showLocations(uri: string, position: Position, places: Location[]): Promise<void> {
  const point = ({ line, character }: Position) => new vscode.Position(line, character);
  const locations = places.map(
    ({ uri, range }) =>
      new vscode.Location(
        vscode.Uri.parse(uri),
        new vscode.Range(point(range.start), point(range.end)),
      ),
  );
  await vscode.commands.executeCommand(
    "editor.action.peekLocations",
    vscode.Uri.parse(uri),
    point(position),
    locations,
    "peek",
  );
}
