"""Times stmcheck on exported projects, against `ghc -fno-code`. Linux only: it reads /proc.

projects.py modules FILE...    each file, which has its annotations, cold and in its project
projects.py whole FOLDER       `stmcheck check .` and the editor, on a copy of the folder
"""

import argparse
import json
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import ledger_module
from lsp_client import Client
from speed import ENVIRONMENT, TRANSACTIONS, megabytes, program, seconds

EDITS = 5
FILES_OPENED = 8
EDITS_A_FILE = 10
# A lower-case letter that starts a string, on an indented line: inside a function, as a rule.
EDITABLE = re.compile(r'^ +[^"\n\'{-]*"([a-y])', re.MULTILINE)


def ghc_seconds(folder: Path) -> float:
    file = folder / "Books.hs"
    file.write_text(ledger_module.module(TRANSACTIONS))
    return seconds(["ghc", "-fno-code", str(file)], 5, "Compiling")


def check(arguments: Sequence[str], folder: Path, cache: Path) -> tuple[float, float, str]:
    """The seconds, the megabytes of the largest process, and the output."""
    environment = {**ENVIRONMENT, "STMCHECK_CACHE_DIR": str(cache)}
    command, peak = [program("stmcheck"), "check", *arguments], 0.0
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        with subprocess.Popen(command, cwd=folder, env=environment, stdout=output) as process:
            while process.poll() is None:
                peak = max(peak, megabytes(process.pid, max))
                time.sleep(0.02)
        taken = time.perf_counter() - start
        output.seek(0)
        return taken, peak, output.read()


def modules(files: Sequence[Path], scratch: Path, ghc: float) -> Iterator[Sequence[str]]:
    yield "module", "cold", "proved", "violated", "unknown"
    times = []
    for number, file in enumerate(files):
        cache = scratch / f"cache-{number}"
        times.append(check([file.name], file.parent, cache)[0] / ghc)
        report = json.loads(check([file.name, "--format", "json"], file.parent, cache)[2])
        counts = Counter(each["verdict"] for each in report["checks"])
        verdicts = [str(counts[each]) for each in ("proved", "violated", "unknown")]
        yield str(file), f"{times[-1]:.1f} G", *verdicts
    yield "median", f"{statistics.median(times):.1f} G", "", "", ""


def edited(text: str, offset: int) -> str:
    return text[:offset] + chr(ord(text[offset]) + 1) + text[offset + 1 :]


def places(file: Path) -> list[int]:
    return [found.start(1) for found in EDITABLE.finditer(file.read_text())]


def whole(original: Path, scratch: Path, ghc: float) -> Iterator[Sequence[str]]:
    folder, cache, choices = scratch / "project", scratch / "cache", random.Random(0)
    shutil.copytree(original, folder, symlinks=True)
    yield "measure", "result"
    taken, peak, _ = check(["."], folder, cache)
    yield "`stmcheck check .`, cold", f"{taken / ghc:.1f} G, {peak:.0f} MB in the largest process"
    taken = statistics.median(check(["."], folder, cache)[0] for _ in range(3))
    yield "the same, unchanged", f"{taken / ghc:.1f} G"
    files = [f for f in sorted(folder.rglob("*.hs")) if "atomically" in f.read_text() and places(f)]
    times = []
    for file in choices.sample(files, min(EDITS, len(files))):
        file.write_text(edited(file.read_text(), choices.choice(places(file))))
        times.append(check(["."], folder, cache)[0] / ghc)
    summary = f"median {statistics.median(times):.1f} G, worst {max(times):.1f} G"
    yield f"after an edit to one function, {len(times)} times", summary
    times = [
        each / ghc
        for file in choices.sample(files, min(FILES_OPENED, len(files)))
        for each in editing(file, cache, choices)
    ]
    p95 = statistics.quantiles(times, n=20, method="inclusive")[-1]
    summary = f"p95 {p95:.2f} G, median {statistics.median(times):.2f} G"
    yield f"in the editor, from an edit to the end of its check, {len(times)} times", summary


def editing(file: Path, cache: Path, choices: random.Random) -> Iterator[float]:
    client = Client(
        program("stmcheck-lsp"), file, {**ENVIRONMENT, "STMCHECK_CACHE_DIR": str(cache)}
    )
    try:
        client.settle()
        text, offsets = file.read_text(), places(file)
        for offset in choices.sample(offsets, min(EDITS_A_FILE, len(offsets))):
            time.sleep(0.5)
            text, line = edited(text, offset), text.count("\n", 0, offset)
            start = time.perf_counter()
            client.replace_line(line, text.split("\n")[line])
            client.settle()
            yield time.perf_counter() - start
    finally:
        client.close()


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("measure", choices=["modules", "whole"])
    parser.add_argument("paths", nargs="+", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        ghc = ghc_seconds(scratch)
        print(f"G, the time of `ghc -fno-code`, is {ghc:.2f} s.\n")
        if options.measure == "modules":
            rows = modules(options.paths, scratch, ghc)
        else:
            rows = whole(options.paths[0], scratch, ghc)
        for number, row in enumerate(rows):
            print("|", " | ".join(row), "|", flush=True)
            if number == 0:
                print("|---" * len(row) + "|")
    return 0


if __name__ == "__main__":
    sys.exit(main())
