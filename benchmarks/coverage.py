"""How much of a project's STM has a model: python3 benchmarks/coverage.py FOLDER...

Runs `stmcheck explain` on every file that mentions `atomically`, and counts the transactions that
get a pure form, and those that get one with nothing opaque.
"""

import argparse
import re
import time
from collections import Counter
from pathlib import Path

from stmcheck.analysis import Analysis, ExplainError
from stmcheck.report import Explanation

WORD = re.compile(rb"\batomically\b")


def explanations(folder: Path) -> list[Explanation]:
    found = []
    with Analysis() as analysis:
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".hs", ".lhs") and path.is_file() and WORD.search(path.read_bytes()):
                try:
                    found += analysis.explain(path)
                except ExplainError as error:
                    print(f"could not explain {path}: {error}")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--top", type=int, default=0, help="list this many opaque names")
    parser.add_argument("--places", action="store_true", help="list those with no pure form")
    options = parser.parse_args()
    print(
        "| project | transactions | pure form | nothing opaque | seconds |\n|---|---|---|---|---|"
    )
    for folder in options.folders:
        started = time.monotonic()
        found = explanations(folder)
        formed = [one for one in found if one.stages.pure_form is not None]
        clear = [one for one in formed if not one.stages.opaque]
        shares = [f"{len(part)} ({len(part) / max(len(found), 1):.1%})" for part in (formed, clear)]
        seconds = time.monotonic() - started
        print(f"| {folder.name} | {len(found)} | {' | '.join(shares)} | {seconds:.0f} |")
        places = {name: one.span for one in formed for name in one.stages.opaque}
        names = Counter(name for one in formed for name in one.stages.opaque)
        for name, count in names.most_common(options.top):
            print(f"    {count:4} {name}  ({places[name].path}:{places[name].line})")
        for one in found if options.places else ():
            if one.stages.pure_form is None:
                print(f"    no pure form: {one.span.path}:{one.span.line}")


if __name__ == "__main__":
    main()
