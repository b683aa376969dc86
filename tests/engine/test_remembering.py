"""Remembered findings are those of a fresh run, and only what a change bears on is run again."""

import random
import threading

import pytest

from stmcheck.analysis import Analysis
from stmcheck.engine.tasks import Vouched
from stmcheck.report import Verdict
from stmcheck.workers.pool import Pool

# Each declaration is a list of its variants. The first is the one to start from.
LIMITS = [
    ["floor' :: Int\nfloor' = 0", "floor' :: Int\nfloor' = 5", "floor' :: Int\nfloor' = ("],
    ["step :: Int -> Int\nstep n = n + 1", "step :: Int -> Int\nstep n = n - 1", ""],
]
SHOP = [
    ["data Box = Box {stock :: TVar Int}", "data Box = Box {stock :: TVar Word}"],
    [
        "{- STM invariant Box{stock} | stock >= floor' -}",
        "{- STM invariant Box{stock} | stock > floor' -}",
        "{- STM invariant Box{stock} | stock > flor -}",
    ],
    ["add :: Box -> IO ()\nadd b = atomically $ do\n  n <- readTVar (stock b)\n  put b (step n)"],
    [
        "put :: Box -> Int -> STM ()\nput b n = writeTVar (stock b) n",
        "put :: Box -> Int -> STM ()\nput b n = writeTVar (stock b) (n - 2)",
        "put :: Box -> Int -> STM ()\nput b n = writeTVar (stock b",
    ],
    [
        "sell :: Box -> IO ()\nsell b = atomically $\n  modifyTVar (stock b) (subtract 1)",
        "{- STM ignore for now -}\nsell :: Box -> IO ()\nsell b = atomically $\n"
        "  modifyTVar (stock b) (subtract 1)",
        "sell :: Box -> IO ()\nsell b = atomically $\n  modifyTVar (stock b) (+ 1)",
    ],
    ["class Sized a where\n  size :: a -> Int"],
    ["instance Sized Bool where\n  size _ = 1", "instance Sized Bool where\n  size _ = -1"],
    ["grow :: Box -> IO ()\ngrow b = atomically $ modifyTVar (stock b) (+ size True)"],
    ["half :: Int -> Int\nhalf n = n `div` 2", "half :: Int -> Int\nhalf n = n - 2"],
    [
        "{- STM contract half :: {n | n >= 0} -> {r | r >= 0} -}",
        "{- STM contract half :: {n | n >= 4} -> {r | r >= 0} -}",
        "",
    ],
    ["use :: Int\nuse = half 2"],
    ["big = 200"],
    ["wrapped :: Box -> IO ()\nwrapped b = atomically $ modifyTVar (stock b) (+ fromIntegral big)"],
    ["fixer :: Int\nfixer = big", "fixer :: Int8\nfixer = big"],
]
HEADERS = {
    "Limits": "module Limits where",
    "Shop": "module Shop where\nimport Control.Concurrent.STM\nimport Data.Int\nimport Limits",
}


class Project:
    def __init__(self, folder, analysis):
        self.folder, self.analysis = folder, analysis
        self.path = folder / "Shop.hs"
        self.blocks = {
            "Limits": [[variants[0], variants] for variants in LIMITS],
            "Shop": [[variants[0], variants] for variants in SHOP],
        }

    def check(self, analysis=None):
        analysis = analysis or self.analysis
        for name, blocks in self.blocks.items():
            text = "\n\n".join([HEADERS[name], *(text for text, _ in blocks)]) + "\n"
            analysis.set_text(self.folder / f"{name}.hs", text)
        return analysis.check([self.path])

    def replace(self, old, new):
        (block,) = [b for blocks in self.blocks.values() for b in blocks if old in b[0]]
        block[0] = block[0].replace(old, new)

    def move(self, choices):
        blocks = self.blocks[choices.choice(["Shop", "Shop", "Limits"])]
        block = blocks.pop(choices.randrange(len(blocks)))
        blocks.insert(choices.randint(0, len(blocks)), block)

    def comment(self, choices):
        block = choices.choice(self.blocks["Shop"] + self.blocks["Limits"])
        lines = block[0].split("\n")
        index = choices.randrange(len(lines))
        lines[index] += choices.choice([" -- sell", "\n", "\n  -- put", "\n{- a\n b -}"])
        block[0] = "\n".join(lines) if "{- a" not in block[0] else block[0]

    def change(self, choices):
        block = choices.choice([b for bs in self.blocks.values() for b in bs if len(b[1]) > 1])
        block[0] = choices.choice(block[1])


@pytest.fixture
def project(tmp_path):
    with Analysis(workers=2) as analysis:
        yield Project(tmp_path, analysis)


@pytest.fixture
def ran(monkeypatch):
    """The declarations that are sent to workers, in order."""
    names, run = [], Pool.run

    def recording(pool, tasks, *rest):
        units = [task.task.unit for task in tasks if isinstance(task, Vouched)]
        names.extend(unit.binding.removeprefix("Shop.") for unit in units)
        return run(pool, tasks, *rest)

    monkeypatch.setattr(Pool, "run", recording)
    return names


@pytest.mark.parametrize("seed", range(3))
def test_the_report_after_random_edits_is_that_of_a_fresh_run(project, seed):
    choices = random.Random(seed)
    with Analysis(workers=1, remember=False) as forgetful:
        for _ in range(30):
            choices.choice([project.move, project.comment, project.change, project.change])(choices)
            assert project.check() == project.check(forgetful)
    with Analysis(workers=1, remember=False) as new:
        assert project.check() == project.check(new)


def test_moves_and_comments_run_no_unit(project, ran):
    choices, first = random.Random(0), project.check()
    assert {Verdict.PROVED, Verdict.VIOLATED} <= {check.verdict for check in first.checks}
    ran.clear()
    for _ in range(20):
        choices.choice([project.move, project.comment])(choices)
        last = project.check()
    assert ran == []
    assert last != first


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("subtract 1", "subtract 2", {"sell"}),
        ("writeTVar (stock b) n", "writeTVar (stock b) 0", {"put", "add"}),
        ("n + 1", "n + 2", {"add"}),
        ("n >= 0", "n >= 1", {"", "half", "use"}),
        ("fixer :: Int", "fixer :: Int8", {"wrapped"}),
    ],
)
def test_a_change_runs_the_units_that_it_bears_on(project, ran, old, new, expected):
    project.check()
    ran.clear()
    project.replace(old, new)
    project.check()
    assert set(ran) == expected


def test_a_new_name_bears_only_on_what_could_mean_it(project, ran):
    project.check()
    ran.clear()
    project.replace("use = half 2", "use = half 2\n\nspare :: Int\nspare = 3")
    project.check()
    assert ran == []


@pytest.mark.parametrize(
    ("old", "new"), [("stock >=", "stock >"), ("floor' = 0", "floor' = 1"), ("_ = 1", "_ = 2")]
)
def test_an_invariant_or_an_instance_bears_on_every_unit(project, ran, old, new):
    project.check()
    everything = len(ran)
    project.replace(old, new)
    project.check()
    assert len(ran) == 2 * everything


def test_the_edited_declaration_goes_first(project, ran):
    project.check()
    ran.clear()
    project.replace("writeTVar (stock b) n", "writeTVar (stock b) 0")
    project.check()
    assert ran == ["put", "add"]


def test_a_setting_bears_on_every_unit(project, ran):
    project.check()
    everything = len(ran)
    (project.folder / "stmcheck.toml").write_text("budget = 2\n")
    project.analysis.file_changed(project.folder / "stmcheck.toml")
    project.check()
    assert len(ran) == 2 * everything


def test_a_result_is_told_while_another_unit_is_still_running(project, monkeypatch):
    project.check()
    told, heard, perform = [], threading.Event(), Pool._perform

    def holding_back(pool, slot, job):
        if isinstance(job.task, Vouched) and job.task.task.unit.binding == "Shop.add":
            heard.wait(30)
        return perform(pool, slot, job)

    def interim(found):
        if any(d.name == "put" and "-7" in d.message for d in found.diagnostics):
            told.append(found)
            heard.set()

    monkeypatch.setattr(Pool, "_perform", holding_back)
    text = project.analysis.text(project.path).replace("(stock b) n", "(stock b) (-7)")
    project.analysis.set_text(project.path, text)
    project.analysis.check([project.path], interim=interim)
    assert told[0].pending == {"add"}


def test_an_edit_is_checked_while_every_usual_worker_is_stuck(project, monkeypatch):
    analysis, stuck, perform = project.analysis, threading.Event(), Pool._perform
    project.check()
    project.check()
    with analysis._express._warming:
        pass

    def sticking(pool, slot, job):
        assert pool is not analysis._pool or stuck.wait(30)
        return perform(pool, slot, job)

    monkeypatch.setattr(Pool, "_perform", sticking)
    project.replace("subtract 1", "+ 1")
    verdicts = {check.name: check.verdict for check in project.check().checks}
    stuck.set()
    assert verdicts["sell"] is Verdict.PROVED


def test_a_changed_header_bears_on_a_module_that_includes_it(tmp_path):
    path, header = tmp_path / "Shop.hs", tmp_path / "step.h"
    path.write_text(
        '{-# LANGUAGE CPP #-}\nimport Control.Concurrent.STM\n#include "step.h"\n'
        "data Box = Box {stock :: TVar Int}\n{- STM invariant Box{stock} | stock >= 0 -}\n"
        "add :: Box -> IO ()\nadd b = atomically $ modifyTVar (stock b) (+ STEP)\n"
    )
    with Analysis(workers=1) as analysis:
        for step, verdict in (("1", Verdict.PROVED), ("(-1)", Verdict.VIOLATED)):
            header.write_text(f"#define STEP {step}\n")
            analysis.file_changed(header)
            assert [check.verdict for check in analysis.check([path]).checks] == [verdict]
