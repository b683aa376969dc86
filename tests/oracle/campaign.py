"""A long run: prints each disagreement as it is found, and the counts at the end."""

import argparse
import re
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

from oracle import cases, floating, generate
from oracle.compare import judge, verdicts
from oracle.ghc import Ghc, OracleError
from stmcheck.analysis import Analysis

BATCH = 200
VERDICTS = ("proved", "violated", "unknown", "unchecked")


def random_batches(seed, programs, batch):
    for number, start in enumerate(range(0, programs, BATCH)):
        yield batch(Random(f"{seed}/{number}"), min(BATCH, programs - start))


def summary(results):
    lines = ["| family | " + " | ".join(VERDICTS) + " |", "|---" * (len(VERDICTS) + 1) + "|"]
    for family in [*sorted({result.program.family for result in results}), "all"]:
        counts = Counter(r.verdict for r in results if family in (r.program.family, "all"))
        lines.append(f"| {family} | {' | '.join(str(counts[one]) for one in VERDICTS)} |")
    passed = [r.seen for r in results if r.verdict == "proved" and r.seen[0] == "passes"]
    unknown = [r for r in results if r.verdict == "unknown"]
    reasons = Counter(re.sub(r"`[^`]*`", "`_`", r.check.reason)[:150] for r in unknown)
    lines += [
        f"proved: {sum(int(seen[1]) for seen in passed)} runs,"
        f" {sum(int(seen[2]) for seen in passed)} of which commit or return;"
        f" {sum(seen[2] == '0' for seen in passed)} programs never did",
        f"unknown: {sum(r.seen[0] != 'passes' for r in unknown)} fail under GHC",
        *(f"{count:6} {reason}" for reason, count in reasons.most_common(12)),
        f"internal errors: {sum('internal error' in r.check.reason for r in unknown)}",
        f"disagreements: {sum(bool(r.disagreement) for r in results)} in {len(results)} programs",
    ]
    return "\n".join(lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=1000)
    parser.add_argument("--seed", default="0")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--goal-seconds", type=float, default=2, help="then a goal is `unknown`")
    parser.add_argument("--minutes", type=float, help="start no batch after so long")
    parser.add_argument("--unknown", action="store_true", help="print each `unknown` too")
    parser.add_argument("--cases", action="store_true", help="take the mutants of tests/cases")
    parser.add_argument("--floats", action="store_true", help="take programs on Double and Float")
    options = parser.parse_args()
    source = floating if options.floats else generate
    batches = random_batches(options.seed, options.programs, source.batch)
    results, lost, start = [], 0, time.monotonic()
    with (
        tempfile.TemporaryDirectory() as folder,
        Analysis(workers=options.workers, goal_seconds=options.goal_seconds) as analysis,
    ):
        oracle = Ghc(folder)
        for batch in map(cases.mutants, cases.CASES) if options.cases else batches:
            checks = verdicts(analysis, Path(folder, "Subject.hs"), batch)
            checked = time.monotonic() - start
            try:
                judged = judge(oracle, batch, checks)
            except OracleError as error:
                print(f"GHC could not run a batch: {error}")
                lost += len(batch.programs)
                continue
            for result in judged:
                results.append(result)
                if result.disagreement or (options.unknown and result.verdict == "unknown"):
                    print(f"\n== {result.verdict}\n{result.describe()}")
            seconds = time.monotonic() - start
            counts = dict(Counter(result.verdict for result in results))
            print(f"{len(results)} programs, {checked:.0f}/{seconds:.0f} s: {counts}", flush=True)
            if options.minutes and seconds > 60 * options.minutes:
                break
    print(summary(results))
    print(f"programs that GHC could not run: {lost}")
    return int(lost > 0 or any(result.disagreement for result in results))
