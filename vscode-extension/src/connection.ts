import * as path from "node:path";
import * as vscode from "vscode";
import { LanguageClient, State } from "vscode-languageclient/node";

import { DOCUMENTS, STATUS } from "./protocol";
import { isOn, textSetting } from "./settings";
import { reportFailure, type Setup } from "./setup";
import { padTables } from "./tables";
import type { Verdicts } from "./verdicts";

/** Holds at most one running server: each start or stop waits for the one before it. */
export class Connection {
  private client: LanguageClient | undefined;
  private lastChange = Promise.resolve();

  constructor(
    private readonly setup: Setup,
    private readonly verdicts: Verdicts,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  get runningClient(): LanguageClient | undefined {
    return this.client?.isRunning() ? this.client : undefined;
  }

  restart(): Promise<void> {
    void this.stop();
    return this.enqueue(async () => {
      this.verdicts.reset("starting");
      try {
        const executable = await this.setup.chooseServer();
        if (executable !== undefined) {
          this.client = await this.start(executable);
          return;
        }
      } catch (error) {
        void reportFailure(error, this.log);
      }
      this.verdicts.reset("stopped");
    });
  }

  stop(): Promise<void> {
    return this.enqueue(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose();
    });
  }

  private async start(executable: string): Promise<LanguageClient> {
    this.log.info(`Starting ${executable}`);
    const client = new LanguageClient(
      "stmcheck",
      "stmcheck",
      // Python and its version managers read files in the current folder: keep out of the workspace.
      { command: executable, options: { cwd: path.dirname(executable) } },
      {
        documentSelector: DOCUMENTS,
        outputChannel: this.log,
        traceOutputChannel: traceChannel(this.log),
        middleware: {
          provideCodeLenses: (document, token, next) =>
            isOn("codeLens", document.uri) ? next(document, token) : [],
          provideHover: async (document, position, token, next) => {
            const hover = await next(document, position, token);
            for (const part of hover?.contents ?? []) {
              if (part instanceof vscode.MarkdownString) {
                part.value = padTables(part.value);
              }
            }
            return hover;
          },
        },
      },
    );
    client.onNotification(STATUS, (status) => {
      this.verdicts.record(status);
    });
    client.onDidChangeState(({ newState }) => {
      const isStarting = newState === State.Starting;
      this.verdicts.reset(
        newState === State.Running ? "running" : isStarting ? "starting" : "stopped",
      );
    });
    await client.start();
    return client;
  }

  private enqueue(change: () => Promise<void>): Promise<void> {
    this.lastChange = this.lastChange.then(change).catch((error: unknown) => {
      this.log.error(String(error));
    });
    return this.lastChange;
  }
}

/** The client traces only to a channel at the Trace level; this one lets the setting suffice. */
function traceChannel(log: vscode.LogOutputChannel): vscode.LogOutputChannel | undefined {
  if (!["messages", "verbose"].includes(textSetting("trace.server"))) {
    return undefined;
  }
  return Object.create(log, {
    logLevel: { value: vscode.LogLevel.Trace },
    trace: { value: log.info.bind(log) },
  }) as vscode.LogOutputChannel;
}
