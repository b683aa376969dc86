import { execFile } from "node:child_process";
import * as path from "node:path";
import { promisify } from "node:util";

import { configuredProgram, findPrograms, SetupProblem } from "./programs";

const SETTING = "stmcheck.pythonPath";
const OLDEST_MINOR = 11;
const NEEDED = `stmcheck needs Python 3.${OLDEST_MINOR} or later`;
const NAMES = ["python3", "python", "py", ...[15, 14, 13, 12, 11].map((n) => `python3.${n}`)];

export async function findPython(configuredPath: string, folders: string[]): Promise<string> {
  const candidates =
    configuredPath === ""
      ? NAMES.flatMap((name) => findPrograms(name, folders))
      : [configuredProgram(SETTING, configuredPath)];
  const rejections: string[] = [];
  for (const python of candidates) {
    const rejection = await whyUnfit(python);
    if (rejection === undefined) {
      return python;
    }
    rejections.push(`${python} ${rejection}`);
  }
  throw new SetupProblem(
    `${NEEDED}, but ${rejections[0] ?? "there is no Python on PATH"}. ` +
      `Install it, or put its path in the setting ${SETTING}.`,
    SETTING,
  );
}

async function whyUnfit(python: string): Promise<string | undefined> {
  const printed = await promisify(execFile)(python, ["--version"], {
    cwd: path.dirname(python),
    timeout: 20_000,
  }).then(
    ({ stdout, stderr }) => stdout + stderr,
    () => "",
  );
  const version = /^Python (\d+)\.(\d+)/m.exec(printed);
  if (version === null) {
    return "does not run as Python";
  }
  return version[1] === "3" && Number(version[2]) >= OLDEST_MINOR ? undefined : `is ${version[0]}`;
}
