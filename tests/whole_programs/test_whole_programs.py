"""What GHC sees of whole programs agrees with stmcheck. See docs/soundness.md."""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import pytest

from oracle import plants
from stmcheck.analysis import Analysis, Edit, Fix, FixKind
from stmcheck.report import Verdict
from stmcheck.span import Span
from whole_programs.campaign import GOAL_SECONDS, judge
from whole_programs.compare import ask, run_all
from whole_programs.generate import Recipe, build, draw
from whole_programs.ghci import Ghci
from whole_programs.steps import STEPS

pytestmark = [
    pytest.mark.needs("ghc"),
    pytest.mark.skipif(sys.platform != "linux", reason="the programs' CPP is that of Linux"),
]
UNSAFE = Recipe(0, "arithmetic", safe=False, shape="floor", holder="record", splits=1)


@pytest.fixture(scope="module")
def ghci(tmp_path_factory):
    return Ghci(tmp_path_factory.mktemp("whole"))


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1, goal_seconds=GOAL_SECONDS) as analysis:
        yield analysis


def assert_agreement(results):
    assert not "\n\n".join(result.describe() for result in results if result.disagreements)


def test_each_step_on_a_random_route(analysis, ghci):
    results = judge(analysis, ghci, map(draw, range(len(STEPS))), fix_share=0)
    assert_agreement(results)
    assert sum(bool(result.run.fault) for result in results) >= len(results) / 3
    assert sum(result.verdict == "proved" for result in results) >= len(results) / 8


def test_what_a_wrapped_transaction_lets_go_does_not_pass_for_its_verdict(analysis, ghci):
    recipe = replace(UNSAFE, seed=111, step="action_from_outside", shape="ceiling")
    recipe = replace(recipe, holder="positional", in_io=("handler",), extras=("supplier",))
    (result,) = judge(analysis, ghci, [replace(recipe, io_hops=("recursion", "arrows"))], 0)
    assert result.run.fault
    assert_agreement([result])


def test_fixed_programs_run_to_their_end(analysis, ghci):
    recipes = [replace(UNSAFE, step=s, shape="total") for s in STEPS if s.startswith("split")]
    recipes += [replace(UNSAFE, extras=("supplier", "misspelling"))]
    recipes += [replace(UNSAFE, step="stale_read", safe=True)]
    results = judge(analysis, ghci, recipes, fix_share=1)
    assert_agreement(results)
    assert len({fix.kind for result in results for fix in result.fixes}) >= 5


def _plant_and_ask(plant, folder, programs):
    plant()
    with Analysis(workers=1, fork=True) as analysis:
        return [ask(analysis, folder, program, with_fixes=False) for program in programs]


def test_a_planted_bug_gives_a_wrong_proof_that_ghc_exposes(analysis, ghci):
    plant = plants.remainders_are_never_negative
    programs = [build(replace(UNSAFE, seed=seed, record_hops=("thread",))) for seed in range(20)]
    programs = [program for program in programs if "`rem`" in "".join(program.plain.values())][:3]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        asked = process.submit(_plant_and_ask, plant, ghci.folder, programs).result()
    exposed = [r.program.recipe for r in run_all(ghci, asked) if "exits 0" in r.disagreements]
    assert exposed
    assert_agreement(judge(analysis, ghci, exposed, fix_share=0))


def test_forged_verdicts_are_noticed_behind_an_unrelated_warning(analysis, ghci):
    recipe = replace(UNSAFE, extras=("supplier",))
    unsafe, safe = judge(analysis, ghci, [recipe, replace(recipe, safe=True)], fix_share=0)
    assert_agreement([unsafe, safe])
    (broken,) = (check for check in unsafe.checks if check.verdict is Verdict.VIOLATED)
    (bystander,) = (check for check in unsafe.checks if check.name in unsafe.program.bystanders)
    noise = replace(bystander, verdict=Verdict.UNKNOWN)
    forged = {
        "masked wrong proof": replace(
            unsafe, checks=(noise, replace(broken, verdict=Verdict.PROVED))
        ),
        "masked missing check": replace(unsafe, checks=(noise,)),
        "false violated": replace(safe, checks=(broken,)),
        "internal error": replace(safe, checks=(replace(noise, reason="an internal error"),)),
    }
    assert [list(result.disagreements) for result in forged.values()] == [[k] for k in forged]


def test_harmful_fixes_are_noticed(analysis, ghci, monkeypatch):
    def fixes(path, report):
        (place,) = (c.span for c in report.checks if c.verdict is Verdict.VIOLATED)
        word = Span(place.path, place.line, place.column, place.line, place.column + 10)
        texts = {FixKind.GUARD: "atomically $ (>> retry)", FixKind.MERGE: "not"}
        return [Fix("", (Edit(word, text),), (), kind) for kind, text in texts.items()]

    monkeypatch.setattr(analysis, "fixes", fixes)
    (result,) = judge(analysis, ghci, [UNSAFE], fix_share=1)
    assert list(result.disagreements) == ["guard fix deadlocks", "merge fix does not compile"]
