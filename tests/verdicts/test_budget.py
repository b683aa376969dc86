"""An `unknown` names the budget that ran out, and says how to raise it."""

import re

from stmcheck.analysis import Analysis
from stmcheck.report import Verdict

COSTLY = """\
module Costly where
import Data.List (delete, nub)
{- STM contract f :: Ok -> Ok -> {r | r} -}
f :: Int -> [Int] -> Bool
f n xs = delete n (nub xs) == nub (filter (/= n) xs)
"""
CLAIM = """\
module Claim where
import Mystery (scramble)
{- STM contract f :: Ok -> Ok -> Ok -> {r | r} -}
f :: Integer -> Integer -> Integer -> Bool
f a b c = %s
"""


def configure(analysis, folder, text):
    (folder / "stmcheck.toml").write_text(text, "utf-8")
    analysis.file_changed(folder / "stmcheck.toml")


def only_check(analysis, path, text):
    path.write_text(text, "utf-8")
    (check,) = analysis.check([path]).checks
    return check


def test_the_budget_that_is_advised_settles_it(tmp_path):
    path = tmp_path / "Costly.hs"
    with Analysis(workers=1, remember=False) as analysis:
        first = only_check(analysis, path, COSTLY)
        assert first.verdict is Verdict.UNKNOWN
        assert first.reason.endswith("the budget for induction ran out")
        assert first.advice.startswith("It remains to show `")

        (setting,) = re.findall(r"`(budget = \d+)` in stmcheck\.toml", first.advice)
        configure(analysis, tmp_path, setting)
        assert only_check(analysis, path, COSTLY).verdict is Verdict.PROVED

        # The worker now has every lemma that the proof needs.
        configure(analysis, tmp_path, "budget = 1")
        assert only_check(analysis, path, COSTLY) == first


def test_the_solvers_budget_is_named_and_the_advice_is_above_the_setting(tmp_path):
    (tmp_path / "stmcheck.toml").write_text("budget = 2", "utf-8")
    fermat = "a <= 0 || b <= 0 || a * a * a + b * b * b /= c * c * c"
    with Analysis(workers=1) as analysis:
        check = only_check(analysis, tmp_path / "Claim.hs", CLAIM % fermat)
    assert check.reason.endswith("the budget for one query to the solver ran out")
    assert "`budget = 8`" in check.advice


def test_no_budget_is_blamed_if_none_ran_out(tmp_path):
    with Analysis(workers=1) as analysis:
        check = only_check(analysis, tmp_path / "Claim.hs", CLAIM % "scramble a > b")
    assert check.verdict is Verdict.UNKNOWN
    assert "budget" not in check.reason + check.advice
