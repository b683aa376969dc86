import threading
from contextlib import closing
from pathlib import Path

import pytest

from folders import DATA
from pool_tasks import DieAtGoal
from stmcheck.analysis import Analysis, CancelledError
from stmcheck.engine.planning import Plan
from stmcheck.engine.runner import Runner, report_on
from stmcheck.engine.tasks import CheckUnit
from stmcheck.workers import pool
from stmcheck.workers.workspace import Snapshot

INTRO = DATA / "Intro.hs"

COUNTER = """\
module Counter (Counter (..), down) where
import Control.Concurrent.STM
newtype Counter = Counter (TVar Int)
{- STM invariant Counter n | n >= 0 -}
down :: Counter -> IO ()
down (Counter n) = do
  atomically (modifyTVar n (subtract 1))
  atomically (modifyTVar n (subtract 2))
"""

HELPER = """\
module Helper (lower) where
import Control.Concurrent.STM
lower :: TVar Int -> IO ()
lower v = atomically (modifyTVar v (subtract 1))
"""

CALLER = """\
module Caller (Counter (..), down) where
import Control.Concurrent.STM
import Helper
newtype Counter = Counter (TVar Int)
{- STM invariant Counter n | n >= 0 -}
down :: Counter -> IO ()
down (Counter n) = lower n
"""

CABAL = "name: p\nversion: 1\nlibrary\n  exposed-modules: Helper, Caller\n"


@pytest.fixture(scope="module")
def analysis():
    with Analysis() as analysis:
        yield analysis


def verdicts(report):
    return [(Path(c.span.path).name, c.span.line, str(c.verdict)) for c in report.checks]


def test_a_buffer_wins_over_the_disk_until_it_is_closed(analysis, tmp_path):
    file = tmp_path / "Counter.hs"
    file.write_text(COUNTER)
    analysis.set_text(file, COUNTER.replace("subtract", "+"))
    assert [str(c.verdict) for c in analysis.check([file]).checks] == ["proved"] * 2
    analysis.set_text(file, None)
    assert [str(c.verdict) for c in analysis.check([file]).checks] == ["violated"] * 2


def test_ignore_covers_the_next_statement(analysis, tmp_path):
    file = tmp_path / "Counter.hs"
    file.write_text(COUNTER.replace("= do\n", "= do\n  {- STM ignore it is positive here -}\n"))
    report = analysis.check([file])
    assert verdicts(report) == [("Counter.hs", 8, "ignored"), ("Counter.hs", 9, "violated")]
    assert [d.span.line for d in report.diagnostics] == [9]


def test_a_helper_is_checked_from_its_callers_in_the_project(analysis, tmp_path):
    for name, text in {"Helper.hs": HELPER, "Caller.hs": CALLER, "p.cabal": CABAL}.items():
        (tmp_path / name).write_text(text)
    helper, caller = tmp_path / "Helper.hs", tmp_path / "Caller.hs"
    assert verdicts(analysis.check([helper])) == [("Helper.hs", 4, "violated")]
    assert verdicts(analysis.check([caller])) == [("Caller.hs", 7, "violated")]
    assert verdicts(analysis.check([caller, helper])) == [("Helper.hs", 4, "violated")]
    assert str(caller) in analysis.check([helper]).reads


def test_callers_are_followed_through_synonyms_and_other_helpers(analysis, tmp_path):
    middle = (
        "module Middle (relay) where\nimport Control.Concurrent.STM\nimport Helper\n"
        "type Cell = TVar Int\nrelay :: Cell -> IO ()\nrelay v = lower v\n"
    )
    caller = CALLER.replace("Helper", "Middle").replace("lower", "relay")
    files = {"Helper.hs": HELPER, "Middle.hs": middle, "Caller.hs": caller, "p.cabal": CABAL}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert verdicts(analysis.check([tmp_path / "Helper.hs"])) == [("Helper.hs", 4, "violated")]
    analysis.set_text(tmp_path / "Caller.hs", caller.replace("{- STM", "{-"))
    assert verdicts(analysis.check([tmp_path / "Helper.hs"])) == []


def test_a_file_with_no_annotation_in_reach_starts_no_worker(tmp_path, monkeypatch):
    started = []
    monkeypatch.setattr("stmcheck.analysis.Pool", lambda *arguments: started.append(arguments))
    with Analysis() as analysis:
        analysis.set_text(tmp_path / "Helper.hs", HELPER)
        report = analysis.check([tmp_path / "Helper.hs"])
    assert (report.checks, report.diagnostics, started) == ((), (), [])


def test_a_missing_file_gets_a_diagnostic(analysis, tmp_path):
    [diagnostic] = analysis.check([tmp_path / "Gone.hs"]).diagnostics
    assert "was not checked" in diagnostic.message


def test_a_cancelled_request_raises(analysis):
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(CancelledError):
        analysis.check([INTRO], cancel=cancel)


def test_explain_by_line(analysis):
    assert [e.span.line for e in analysis.explain(INTRO)] == [23, 24, 30, 34, 37, 40]
    assert [e.span.line for e in analysis.explain(INTRO, 31)] == [30]
    assert [e.span.line for e in analysis.explain(INTRO, 20)] == [23, 24]
    assert analysis.explain(INTRO, 1) == []


def check_while_dying(path, goal):
    class Dying(Runner):
        def run(self, tasks):
            return super().run(
                [
                    DieAtGoal(t, goal) if isinstance(t, CheckUnit) and t.unit.binding else t
                    for t in tasks
                ]
            )

    with closing(pool.Pool(1, 60)) as workers:
        runner = Dying(
            lambda: workers, Snapshot().with_text(path, COUNTER), 1, None, pool.Priority(1)
        )
        return report_on(runner, runner.plan(Plan((path,))))


def test_a_death_during_a_goal_costs_that_check_alone(tmp_path):
    report = check_while_dying(str(tmp_path / "Counter.hs"), goal=0)
    assert verdicts(report) == [("Counter.hs", 7, "unknown"), ("Counter.hs", 8, "violated")]
    assert "died" in report.checks[0].reason


def test_a_death_before_any_goal_costs_the_declaration(tmp_path):
    [check] = check_while_dying(str(tmp_path / "Counter.hs"), goal=None).checks
    assert (check.name, str(check.verdict), check.code) == ("down", "unknown", "unproved")
