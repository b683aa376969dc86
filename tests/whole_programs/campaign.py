"""A long run: saves each disagreement as it is found, and prints the counts at the end."""

import argparse
import multiprocessing
import os
import tempfile
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from random import Random

from stmcheck.analysis import Analysis
from whole_programs.compare import GENERATOR_FAULT, ask, doubts, run_all
from whole_programs.generate import build, draw
from whole_programs.ghci import Ghci

BATCH = 200
GOAL_SECONDS = 5
VERDICTS = ("proved", "unknown", "violated", "unchecked")


def has_fixes_tried(seed, share):
    return Random(f"{seed}/fixes").random() < share


def judge(analysis, ghci, recipes, fix_share):
    asked = [
        ask(analysis, ghci.folder, build(r), has_fixes_tried(r.seed, fix_share)) for r in recipes
    ]
    return run_all(ghci, asked)


def reduced(analysis, ghci, result):
    """Leaves out parts for as long as the first kind of disagreement stays."""
    kind = next(iter(result.disagreements))
    while kind != GENERATOR_FAULT:
        tried = judge(analysis, ghci, result.program.recipe.simpler(), " fix " in kind)
        smaller = next((one for one in tried if kind in one.disagreements), None)
        if smaller is None:
            break
        result = smaller
    return result


def tally(result):
    recipe, run = result.program.recipe, result.run
    group = "safe" if recipe.safe else "unsafe, and fails" if run.fault else "unsafe, but passes"
    counts = Counter({("programs", ""), (group, result.verdict)})
    counts.update(("fixes", fix.kind) for fix in result.fixes)
    counts.update(("doubts", doubt) for doubt in doubts(result) if recipe.safe)
    counts.update(("disagreements", f"{kind}: {recipe.step}") for kind in result.disagreements)
    counts["disagreeing", ""] += bool(result.disagreements)
    return counts


def run_batch(ghci, options, seeds):
    counts = Counter({("with fixes", ""): sum(has_fixes_tried(s, options.fixes) for s in seeds)})
    with Analysis(workers=1, goal_seconds=GOAL_SECONDS) as analysis:
        for result in judge(analysis, ghci, map(draw, seeds), options.fixes):
            counts += tally(result)
            if result.disagreements:
                shown = reduced(analysis, ghci, result) if options.reduce else result
                recipe = shown.program.recipe
                shown.save(options.save / str(recipe.seed))
                kinds = ", ".join(shown.disagreements)
                print(f"{recipe.seed}: {kinds}: {recipe.step}", *recipe.parts(), flush=True)
    return counts


def summary(counts):
    def under(heading):
        return Counter({key: n for (group, key), n in counts.items() if group == heading})

    lines = [f"| worst verdict | {' | '.join(VERDICTS)} |", "|---" + "|--:" * len(VERDICTS) + "|"]
    for group in ("safe", "unsafe, and fails", "unsafe, but passes"):
        lines.append(f"| {group} | {' | '.join(str(counts[group, v]) for v in VERDICTS)} |")
    proved = counts["safe", "proved"] / max(1, under("safe").total())
    lines += [
        f"safe programs that are wholly proved: {proved:.1%}; the others are `unknown` because",
        *(f"{count:6} {reason}" for reason, count in under("doubts").most_common(12)),
        f"fixes run, from {counts['with fixes', '']} programs: {dict(under('fixes'))}",
        *(f"{count:6} {kind}" for kind, count in sorted(under("disagreements").items())),
        f"disagreements: {counts['disagreeing', '']} of {counts['programs', '']} programs",
    ]
    return "\n".join(lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=int, default=1000)
    parser.add_argument("--first", "--seed", type=int, default=0, help="the first program's seed")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--fixes", type=float, default=0.1, help="the share whose fixes are run")
    parser.add_argument("--save", type=Path, default=Path("disagreements"), help="a folder")
    parser.add_argument("--reduce", action="store_true", help="shrink each one before saving it")
    options = parser.parse_args()
    if options.programs < 1 or options.jobs < 1 or not 0 <= options.fixes <= 1:
        parser.error("--programs and --jobs must be positive, and --fixes from 0 to 1")
    seeds = range(options.first, options.first + options.programs)
    batches = [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]
    counts, start = Counter(), time.monotonic()
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(options.jobs, multiprocessing.get_context("spawn")) as pool,
    ):
        for more in pool.map(partial(run_batch, Ghci(folder), options), batches):
            counts += more
            print(
                f"{counts['programs', '']} programs, {time.monotonic() - start:.0f} s", flush=True
            )
    print(summary(counts))
    print(f"CPU seconds a program: {sum(os.times()[:4]) / options.programs:.2f}")
    return int(counts["disagreeing", ""] > 0)
