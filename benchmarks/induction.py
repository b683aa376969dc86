"""How many problems of a TIP suite are proved: python3 benchmarks/induction.py FILE...

The files are joined into one module, and each `prop_` in it gets the contract `{r | r}`. Nothing
else is added but the meaning of TIP's own operators.
"""

import argparse
import re
import tempfile
import time
from collections import Counter
from pathlib import Path

from stmcheck.analysis import Analysis
from stmcheck.report import CheckKind, Verdict

OPERATORS = """
infix 3 ===, =/=
infixr 2 .&&.
infixr 1 .||.
infixr 0 ==>
a === b = a Tip.== b
a =/= b = a Tip./= b
p .&&. q = p Tip.&& q
p .||. q = p Tip.|| q
p ==> q = Tip.not p Tip.|| q
bool p = p :: Tip.Bool
"""
PROPERTY = re.compile(r"^(prop_[\w']*)((?:\s+(?:[\w']+|\([^()]*\)|\{-.*?-\}))*)\s*=", re.MULTILINE)
HEADER = re.compile(r"^(?:module (\S+)[^\n]*where|\{-# LANGUAGE.*)$", re.MULTILINE)
IMPORT = re.compile(r"^import\s+(?:qualified\s+)?(\S+).*$", re.MULTILINE)


def module_of(texts: list[str]) -> str:
    whole = "\n".join(texts)
    joined = {"Tip", *HEADER.findall(whole)}
    imports = dict.fromkeys(m[0] for m in IMPORT.finditer(whole) if m[1] not in joined)
    body = IMPORT.sub("", HEADER.sub("", whole))
    contracts = []
    for name, parameters in PROPERTY.findall(body):
        count = len(re.findall(r"[\w']+|\([^()]*\)", re.sub(r"\{-.*?-\}", "", parameters)))
        contracts.append(f"{{- STM contract {name} :: {'Ok -> ' * count}{{r | r}} -}}")
    if not any(re.match(r"import\s+Prelude", line) for line in imports):
        imports["import Prelude"] = None
    opening = ["module Suite where", "import qualified Prelude as Tip", *imports]
    return "\n".join([*opening, OPERATORS, body, *contracts, ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--keep", type=Path, help="write the module here")
    parser.add_argument("--budget", type=int, default=1, help="as in stmcheck.toml")
    parser.add_argument("--workers", type=int, help="one for each core, unless given")
    options = parser.parse_args()
    analysis = Analysis(workers=options.workers, effort=options.budget)
    with tempfile.TemporaryDirectory() as folder, analysis:
        path = options.keep or Path(folder, "Suite.hs")
        path.write_text(module_of([file.read_text("utf-8") for file in options.files]), "utf-8")
        started = time.monotonic()
        report = analysis.check([path])
        seconds = time.monotonic() - started
    checks = [check for check in report.checks if check.kind is CheckKind.CONTRACT]
    counts = Counter(check.verdict for check in checks)
    print(f"{counts[Verdict.PROVED]} of {len(checks)} proved in {seconds:.0f} s")
    for verdict in (Verdict.VIOLATED, Verdict.UNKNOWN):
        names = " ".join(str(check.name) for check in checks if check.verdict is verdict)
        print(f"{counts[verdict]} {verdict!s}: {names}")
    for diagnostic in report.diagnostics:
        if diagnostic.code in ("annotation", "syntax") or "internal error" in diagnostic.message:
            print(f"line {diagnostic.span.line}: {diagnostic.message}")


if __name__ == "__main__":
    main()
