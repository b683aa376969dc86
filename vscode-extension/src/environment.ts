// The private Python environment. Each is made in a folder of its own and stamped last, so that
// neither two windows installing at once nor an interrupted install can leave a broken one in use.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import * as path from "node:path";
import { createInterface } from "node:readline";

import { isExecutableFile, programName, SetupProblem } from "./programs";

const PREFIX = "environment-";
const STAMP = "wheel.sha256";

export interface Observer {
  step(description: string): void;
  output(line: string): void;
  signal?: AbortSignal;
}

export function findWheel(folder: string): string {
  const name = readdirSync(folder).find((each) => each.endsWith(".whl"));
  if (name === undefined) {
    throw new SetupProblem("This build of the stmcheck extension does not carry the server.");
  }
  return path.join(folder, name);
}

/** The server made from exactly this wheel, if the Python beneath it is still there. */
export function installedServer(storage: string, wheel: string): string | undefined {
  const wanted = digest(wheel);
  return finishedEnvironments(storage)
    .filter((folder) => readFileSync(path.join(folder, STAMP), "utf8") === wanted)
    .filter((folder) => isExecutableFile(programIn(folder, "python")))
    .map((folder) => programIn(folder, "stmcheck-lsp"))
    .find(isExecutableFile);
}

export function wasInstalledBefore(storage: string): boolean {
  return finishedEnvironments(storage).length > 0;
}

export async function install(
  python: string,
  storage: string,
  wheel: string,
  observer: Observer,
): Promise<string> {
  await mkdir(storage, { recursive: true });
  const replaced = finishedEnvironments(storage);
  const folder = await mkdtemp(path.join(storage, PREFIX));
  const server = programIn(folder, "stmcheck-lsp");
  const pip = ["-I", "-m", "pip", "install", "--no-input", "--disable-pip-version-check"];
  const steps = [
    {
      description: "making a Python environment",
      program: python,
      options: ["-I", "-m", "venv", folder],
      advice: "On Debian and Ubuntu, this needs the package python3-venv.",
    },
    {
      description: "downloading the solver and the parser",
      program: programIn(folder, "python"),
      options: [...pip, wheel],
      advice: "pip needs to reach its package index.",
    },
    {
      description: "trying the server",
      program: server,
      options: ["--version"],
      advice: "The log has its output.",
    },
  ];
  try {
    for (const { description, program, options, advice } of steps) {
      observer.step(description);
      const failure = await run(program, options, storage, observer);
      observer.signal?.throwIfAborted();
      if (failure !== undefined) {
        throw new SetupProblem(`stmcheck failed while ${description}. ${advice} (${failure})`);
      }
    }
    await writeFile(path.join(folder, STAMP), digest(wheel));
  } catch (error) {
    await remove(folder, observer);
    throw error;
  }
  await Promise.all(replaced.map((each) => remove(each, observer)));
  return server;
}

/** Gives the program's last words if it fails. */
function run(program: string, options: string[], cwd: string, observer: Observer) {
  return new Promise<string | undefined>((resolve) => {
    const child = spawn(program, options, {
      cwd,
      signal: observer.signal,
      stdio: ["ignore", "pipe", "pipe"],
    });
    let lastLine: string | undefined;
    let lastError: string | undefined;
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input }).on("line", (line) => {
        observer.output(line);
        lastLine = line.trim() === "" ? lastLine : line.trim();
        lastError = /^error/i.test(line) ? line : lastError;
      });
    }
    child.on("error", (error) => (lastError = error.message));
    child.on("close", (status) => {
      resolve(status === 0 ? undefined : (lastError ?? lastLine ?? `status ${String(status)}`));
    });
  });
}

/** Windows refuses while another window's server runs there; the next install tries again. */
async function remove(folder: string, observer: Observer): Promise<void> {
  await rm(folder, { recursive: true, force: true }).catch((error: unknown) => {
    observer.output(`Could not remove ${folder}: ${String(error)}`);
  });
}

function finishedEnvironments(storage: string): string[] {
  return (existsSync(storage) ? readdirSync(storage) : [])
    .filter((name) => name.startsWith(PREFIX))
    .map((name) => path.join(storage, name))
    .filter((folder) => existsSync(path.join(folder, STAMP)));
}

function programIn(environment: string, name: string): string {
  const programs = process.platform === "win32" ? "Scripts" : "bin";
  return path.join(environment, programs, programName(name));
}

function digest(file: string): string {
  return createHash("sha256").update(readFileSync(file)).digest("hex");
}
