"""An `unknown` says what is left to show, and which contract would help."""

import re

from stmcheck.analysis import Analysis
from stmcheck.report import Verdict

SOURCE = """\
module Sorting where
import Control.Concurrent.STM
newtype Short = Short (TVar [Int])
{- STM invariant Short xs | length xs <= 10 -}
quicksort :: [Int] -> [Int]
quicksort [] = []
quicksort (x : xs) = quicksort (filter (< x) xs) ++ x : quicksort (filter (>= x) xs)
sortIt :: Short -> IO ()
sortIt (Short v) = atomically (modifyTVar v quicksort)
"""


def test_the_contract_that_is_suggested_settles_it(tmp_path):
    path = tmp_path / "Sorting.hs"
    with Analysis(workers=1) as analysis:
        analysis.set_text(path, SOURCE)
        (check,) = analysis.check([path]).checks
        assert check.verdict is Verdict.UNKNOWN
        assert "`length xs <= 10 ==> length (quicksort xs) <= 10`" in check.advice

        (contract,) = re.findall(r"\{- STM contract quicksort .*? -\}", check.advice)
        analysis.set_text(path, SOURCE + contract.replace("contract", "assume"))
        checks = analysis.check([path]).checks
        assert {check.verdict for check in checks} == {Verdict.PROVED}
        assert any("quicksort" in assumption for assumption in checks[0].assumptions)
