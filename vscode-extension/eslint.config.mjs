import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";

const NODE_GLOBALS = ["console", "process"];

export default defineConfig(
  globalIgnores(["dist"]),
  js.configs.recommended,
  {
    files: ["**/*.mjs"],
    languageOptions: { globals: Object.fromEntries(NODE_GLOBALS.map((name) => [name, "readonly"])) },
  },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    rules: { "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }] },
    languageOptions: { parserOptions: { projectService: true } },
  },
);
