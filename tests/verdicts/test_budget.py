"""An `unknown` names the budget that ran out, and says how to raise it."""

import re

from stmcheck.analysis import Analysis
from stmcheck.report import Verdict

LOBBY = """\
module Lobby where
import Control.Concurrent.STM
import Data.List (nub)
import qualified Data.Map as Map
import qualified Data.Set as Set
data Lobby = Lobby (TVar [Int]) (TVar (Map.Map Int Int)) (TVar (Set.Set Int))
{- STM invariant Lobby waiting users muted
     | nub waiting == waiting && muted `Set.isSubsetOf` Map.keysSet users -}
admit :: Lobby -> Int -> IO ()
admit (Lobby waiting users _) who = atomically $ do
  modifyTVar waiting (filter (/= who))
  modifyTVar users (Map.insert who 0)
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
    path = tmp_path / "Lobby.hs"
    with Analysis(workers=1, remember=False) as analysis:
        first = only_check(analysis, path, LOBBY)
        assert first.verdict is Verdict.UNKNOWN
        assert first.reason.endswith("the budget for induction ran out")
        assert first.advice.startswith("It remains to show `")

        (setting,) = re.findall(r"`(budget = \d+)` in stmcheck\.toml", first.advice)
        configure(analysis, tmp_path, setting)
        assert only_check(analysis, path, LOBBY).verdict is Verdict.PROVED

        # The worker now has every lemma that the proof needs.
        configure(analysis, tmp_path, "budget = 1")
        assert only_check(analysis, path, LOBBY) == first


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
