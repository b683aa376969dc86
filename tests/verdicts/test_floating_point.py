"""What is said of a check on floating point, beyond its verdict."""

import subprocess

import pytest

from stmcheck.analysis import Analysis
from stmcheck.report import Verdict

SOURCE = """\
module Meter where
import Control.Concurrent.STM
import Data.Time.Clock
newtype Meter = Meter (TVar Double)
{{- STM invariant Meter level | level >= 1 -}}
step :: Meter -> Double -> UTCTime -> UTCTime -> STM ()
step (Meter v) x now before = {}
"""


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as made:
        yield made


def check_of(analysis, path, body):
    analysis.set_text(path, SOURCE.format(body))
    (check,) = analysis.check([path]).checks
    return check


def test_rounding_is_named_and_a_clamp_settles_it(analysis, tmp_path):
    path, body = tmp_path / "Meter.hs", "check (x == 12345.678) >> writeTVar v ({})"
    check = check_of(analysis, path, body.format("x / 7 * 7 / x"))
    assert check.verdict is Verdict.UNKNOWN
    assert "when they are rounded" in check.reason
    assert "`max`" in check.advice
    check = check_of(analysis, path, body.format("max 1 (x / 7 * 7 / x)"))
    assert check.verdict is Verdict.PROVED
    assert any("does not overflow" in each for each in check.assumptions)


@pytest.mark.needs("ghc")
@pytest.mark.parametrize(
    ("body", "shown"),
    [
        ("writeTVar v (1 + 1 / abs x)", "Infinity"),
        ("modifyTVar v (+ realToFrac (diffUTCTime now before))", "0.999999999999"),
    ],
)
def test_ghc_ends_in_the_state_that_is_reported(analysis, tmp_path, body, shown):
    path = tmp_path / "Meter.hs"
    check = check_of(analysis, path, body)
    assert [value for _, value in check.counterexample.after] == [shown]
    (tmp_path / "Main.hs").write_text(analysis.reproduce(path, check.span.line).text)
    done = subprocess.run(["runghc", "Main.hs"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    assert f"= {shown}\n" in done.stdout.partition("after:")[2]
