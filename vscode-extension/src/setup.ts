// Chooses the server: the configured one, then the one on PATH, then a private one.
import * as vscode from "vscode";

import { findWheel, install, installedServer, wasInstalledBefore } from "./environment";
import { findServer, searchFolders, SetupProblem } from "./programs";
import { findPython } from "./python";
import { textSetting } from "./settings";

export class Setup {
  private installing: Promise<string | undefined> | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /** Never waits for an answer from the user: accepting the offer starts the server anew. */
  async chooseServer(): Promise<string | undefined> {
    const server =
      findServer(textSetting("serverPath"), allowedFolders()) ??
      installedServer(this.storage, this.wheel);
    if (server !== undefined) {
      return server;
    }
    if (this.installing !== undefined || wasInstalledBefore(this.storage)) {
      return this.install();
    }
    void offerToInstall(await findPython(textSetting("pythonPath"), allowedFolders()));
    return undefined;
  }

  /** Gives nothing if the user cancels. */
  install(): Promise<string | undefined> {
    this.installing ??= this.installWithProgress().finally(() => (this.installing = undefined));
    return this.installing;
  }

  private async installWithProgress(): Promise<string | undefined> {
    const python = await findPython(textSetting("pythonPath"), allowedFolders());
    const location = vscode.ProgressLocation.Notification;
    const options = { location, title: "Installing stmcheck", cancellable: true };
    return vscode.window.withProgress(options, async (progress, cancellation) => {
      const abort = new AbortController();
      cancellation.onCancellationRequested(() => {
        abort.abort();
      });
      try {
        return await install(python, this.storage, this.wheel, {
          signal: abort.signal,
          step: (message) => {
            progress.report({ message });
          },
          output: (line) => {
            this.log.info(line);
          },
        });
      } catch (error) {
        if (abort.signal.aborted) {
          return undefined;
        }
        throw error;
      }
    });
  }

  private get storage(): string {
    return this.context.globalStorageUri.fsPath;
  }

  private get wheel(): string {
    return findWheel(this.context.asAbsolutePath("dist"));
  }
}

export async function reportFailure(error: unknown, log: vscode.LogOutputChannel): Promise<void> {
  const isKnown = error instanceof SetupProblem;
  const message = isKnown ? error.message : `stmcheck could not start: ${String(error)}`;
  const setting = isKnown ? error.setting : undefined;
  log.error(message);
  const first = setting === undefined ? "Show Log" : "Open Settings";
  switch (await vscode.window.showErrorMessage(message, first, "Try Again")) {
    case "Show Log":
      log.show();
      break;
    case "Open Settings":
      await vscode.commands.executeCommand("workbench.action.openSettings", setting);
      break;
    case "Try Again":
      await vscode.commands.executeCommand("stmcheck.restart");
  }
}

function allowedFolders(): string[] {
  const untrusted = vscode.workspace.isTrusted ? [] : (vscode.workspace.workspaceFolders ?? []);
  return searchFolders(
    process.env.PATH ?? "",
    untrusted.map((folder) => folder.uri.fsPath),
  );
}

async function offerToInstall(python: string): Promise<void> {
  const answer = await vscode.window.showInformationMessage(
    "Install the stmcheck server in a private Python environment? " +
      `This uses ${python}, and pip downloads the solver and the parser.`,
    "Install",
    "Use My Own",
  );
  if (answer === "Install") {
    await vscode.commands.executeCommand("stmcheck.install");
  } else if (answer === "Use My Own") {
    await vscode.commands.executeCommand("workbench.action.openSettings", "stmcheck.serverPath");
  }
}
