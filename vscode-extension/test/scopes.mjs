// Prints each token of the Haskell on stdin with its scopes, as VS Code would find them with the
// Haskell extension's grammar. With --plain, the annotation grammar is left out.
import { readFileSync } from "node:fs";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const json = (file) => JSON.parse(readFileSync(file, "utf8"));
const [injection] = json("package.json").contributes.grammars;
const grammars = {
  "source.haskell": json("node_modules/tm-grammars/grammars/haskell.json"),
  [injection.scopeName]: json(injection.path),
};

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => grammars[scope],
  getInjections: (scope) =>
    injection.injectTo.includes(scope) && !process.argv.includes("--plain")
      ? [injection.scopeName]
      : [],
});
const grammar = await registry.loadGrammar("source.haskell");

let state = textmate.INITIAL;
const lines = readFileSync(0, "utf8")
  .split("\n")
  .map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes]);
  });
console.log(JSON.stringify(lines));
