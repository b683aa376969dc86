// A .vsix without the server's wheel could not set itself up.
import { existsSync, readFileSync } from "node:fs";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const wheel = `dist/stmcheck-${version}-py3-none-any.whl`;
if (!existsSync(wheel)) {
  console.error(`${wheel} is missing. Build the extension with "python3 dev.py vsix".`);
  process.exit(1);
}
