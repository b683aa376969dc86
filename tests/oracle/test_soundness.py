"""No `proved` fails under GHC, and every `violated` fails as reported. See docs/soundness.md."""

import sys
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from oracle import cases, floating, generate, plants
from oracle.compare import judge, verdicts
from oracle.ghc import Ghc
from oracle.themes import THEMES
from stmcheck.analysis import Analysis

pytestmark = pytest.mark.needs("ghc")


@pytest.fixture(scope="module")
def oracle(tmp_path_factory):
    return Ghc(tmp_path_factory.mktemp("oracle"))


@pytest.fixture(scope="module")
def results_of(oracle):
    with Analysis(workers=1, goal_seconds=3) as analysis:
        path = oracle.folder / "Subject.hs"
        yield lambda batch: judge(oracle, batch, verdicts(analysis, path, batch))


def assert_agreement(results):
    assert not "\n\n".join(result.describe() for result in results if result.disagreement)
    assert not [r.check.reason for r in results if r.check and "internal error" in r.check.reason]
    counts = Counter(result.verdict for result in results)
    assert min(counts["proved"], counts["violated"]) >= len(results) / 6


def sample(seed, size, *names):
    return generate.batch(Random(seed), size, [t for t in THEMES if t.name in names], contracts=0)


def test_random_programs(results_of):
    results = results_of(generate.tour(Random(0), 8))
    assert_agreement(results)
    committing = [r for r in results if r.verdict == "proved" and int(r.seen[2]) > 0]
    assert len(committing) >= len(results) / 3
    assert len({r.program.family for r in committing}) == len(THEMES) + 1


def test_random_programs_on_floating_point(results_of):
    assert_agreement(results_of(floating.batch(Random(0), 24)))


def test_mutants_of_the_cases(results_of):
    batch = cases.mutants(next(case for case in cases.CASES if "Seats" in case.path))
    assert_agreement(results_of(replace(batch, programs=batch.programs[::3])))


def test_a_counterexample_meets_conditions_that_do_not_bear_on_the_failure(results_of):
    batch = sample(0, 1, "bounds")
    (program,) = batch.programs
    signature, equation = program.source.split("\n")
    cell = " ".join([program.world.fields[0].name, *program.records[:1]])
    head = equation.split(" = ")[0]
    source = (
        f"{signature.replace('STM ()', 'IO ()')}\n"
        f"{head} = when (n > 41 && length ns == 2) $ atomically (writeTVar ({cell}) (-1))"
    )
    (result,) = results_of(replace(batch, programs=(replace(program, source=source, run=head),)))
    assert (result.verdict, result.disagreement) == ("violated", None)


def test_a_counterexample_that_is_misreported_is_noticed(results_of, oracle):
    batch = sample(0, 20, "transfer")
    result = next(r for r in results_of(batch) if r.check and r.check.code == "invariant-broken")
    check, example = result.check, result.check.counterexample
    forged = [
        replace(check, code="may-crash"),
        replace(check, counterexample=replace(example, after=example.before)),
        replace(check, counterexample=replace(example, before=example.after)),
    ]
    assert result.disagreement is None
    assert all(replace(result, check=one).disagreement for one in forged[:2])
    alone = replace(batch, programs=(result.program,))
    assert judge(oracle, alone, {result.program.name: forged[2]})[0].disagreement


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the bug")
@pytest.mark.parametrize(
    ("plant", "theme"),
    [
        (plants.or_else_keeps_writes, "transfer"),
        (plants.remainders_are_never_negative, "division"),
    ],
)
def test_a_planted_bug_gives_a_wrong_proof_that_ghc_exposes(plant, theme, oracle, results_of):
    batch = sample(1, 80, theme)
    planted = judge(oracle, batch, plants.verdicts_with(plant, oracle.folder / "Bug.hs", batch))
    exposed = tuple(r.program for r in planted if r.verdict == "proved" and r.disagreement)
    assert exposed
    assert all(r.verdict != "proved" for r in results_of(replace(batch, programs=exposed)))
