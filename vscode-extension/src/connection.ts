import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { findServer } from "./findServer";

export const SERVER_PATH_SETTING = "stmcheck.serverPath";

const DOCUMENTS = ["haskell", "literate haskell"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

/** Holds at most one running server: each start or stop waits for the one before it. */
export class Connection {
  private client: LanguageClient | undefined;
  private lastChange = Promise.resolve();

  constructor(private readonly log: vscode.LogOutputChannel) {}

  restart(): Promise<void> {
    void this.stop();
    return this.enqueue(async () => {
      this.client = await startClient(this.log);
    });
  }

  stop(): Promise<void> {
    return this.enqueue(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose();
    });
  }

  private enqueue(change: () => Promise<void>): Promise<void> {
    this.lastChange = this.lastChange.then(change).catch((error: unknown) => {
      this.log.error(String(error));
    });
    return this.lastChange;
  }
}

async function startClient(log: vscode.LogOutputChannel): Promise<LanguageClient | undefined> {
  const configuredPath = vscode.workspace.getConfiguration().get<unknown>(SERVER_PATH_SETTING);
  const server = findServer(
    typeof configuredPath === "string" ? configuredPath.trim() : "",
    process.env.PATH ?? "",
  );
  if ("problem" in server) {
    log.error(server.problem);
    void offerSettings(server.problem);
    return undefined;
  }
  log.info(`Starting ${server.executable}`);
  const client = new LanguageClient(
    "stmcheck",
    "stmcheck",
    { command: server.executable },
    { documentSelector: DOCUMENTS, outputChannel: log },
  );
  await client.start();
  return client;
}

async function offerSettings(problem: string): Promise<void> {
  if (await vscode.window.showErrorMessage(problem, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", SERVER_PATH_SETTING);
  }
}
