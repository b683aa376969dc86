import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

const SERVER_NAME = process.platform === "win32" ? "stmcheck-lsp.exe" : "stmcheck-lsp";

export type ServerSearch = { executable: string } | { problem: string };

/** Relative paths are never tried: they could name a program inside the project being checked. */
export function findServer(configuredPath: string, searchPath: string): ServerSearch {
  return configuredPath === "" ? findOnPath(searchPath) : findConfigured(configuredPath);
}

function findConfigured(configuredPath: string): ServerSearch {
  const executable = configuredPath.replace(/^~(?=[/\\])/, () => homedir());
  if (!path.isAbsolute(executable)) {
    return { problem: `stmcheck.serverPath must be an absolute path, but is "${configuredPath}".` };
  }
  if (!isExecutableFile(executable)) {
    return { problem: `stmcheck.serverPath is "${configuredPath}", which is not a program.` };
  }
  return { executable };
}

function findOnPath(searchPath: string): ServerSearch {
  const executable = searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, SERVER_NAME))
    .find(isExecutableFile);
  if (executable === undefined) {
    return {
      problem:
        `${SERVER_NAME} is not on PATH. Run "pip install ." in a checkout of stmcheck, ` +
        "then set stmcheck.serverPath to the program or reload the window.",
    };
  }
  return { executable };
}

function isExecutableFile(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
