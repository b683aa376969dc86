import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

/** Something that the user can put right. The message is shown as it is. */
export class SetupProblem extends Error {
  constructor(
    message: string,
    readonly setting?: string,
  ) {
    super(message);
  }
}

export function programName(name: string): string {
  return process.platform === "win32" ? `${name}.exe` : name;
}

/** Relative folders are dropped: they could name a program inside the project being checked. */
export function searchFolders(searchPath: string, untrustedFolders: string[]): string[] {
  return searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .filter((folder) => !untrustedFolders.some((untrusted) => isInside(folder, untrusted)));
}

export function findPrograms(name: string, folders: string[]): string[] {
  return folders.map((folder) => path.join(folder, programName(name))).filter(isExecutableFile);
}

export function configuredProgram(setting: string, value: string): string {
  const executable = value.replace(/^~(?=[/\\])/, () => homedir());
  if (!path.isAbsolute(executable)) {
    throw new SetupProblem(`${setting} must be an absolute path, but is "${value}".`, setting);
  }
  if (!isExecutableFile(executable)) {
    throw new SetupProblem(`${setting} is "${value}", which is not a program.`, setting);
  }
  return executable;
}

export function findServer(configuredPath: string, folders: string[]): string | undefined {
  return configuredPath === ""
    ? findPrograms("stmcheck-lsp", folders)[0]
    : configuredProgram("stmcheck.serverPath", configuredPath);
}

export function isExecutableFile(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function isInside(folder: string, parent: string): boolean {
  return [(each: string) => each, followLinks].some((resolve) => {
    const route = path.relative(resolve(parent), resolve(folder));
    return route.split(path.sep)[0] !== ".." && !path.isAbsolute(route);
  });
}

function followLinks(folder: string): string {
  try {
    return realpathSync(folder);
  } catch {
    return folder;
  }
}
