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


BLIND = """\
module Blind where
import Prelude hiding (($))
import House
import Control.Concurrent.STM
newtype Gauge = Gauge (TVar Int)
{- STM invariant Gauge level | level >= 0 -}
up, down, odd' :: Gauge -> IO ()
up (Gauge v) = atomically (when True $ modifyTVar v (+ 1))
down (Gauge v) = atomically (readTVar v >>= \\n -> when (n > 0) (writeTVar v (n - 1)))
odd' (Gauge v) = atomically (modifyTVar v frob)
"""


def test_an_unknown_prelude_is_named_once_at_the_import_that_leads_to_it(tmp_path):
    (tmp_path / "House.hs").write_text("module House (module Acme) where\nimport Acme")
    path = tmp_path / "Blind.hs"
    with Analysis(workers=1) as analysis:
        analysis.set_text(path, BLIND)
        at_import, other = analysis.check([path]).diagnostics
        assert (at_import.span.line, at_import.code) == (3, "unproved")
        assert "`$`, `when` may come from `Acme`" in at_import.message
        assert {note.span.line for note in at_import.related} == {9}
        assert "`frob`" in other.message

        followed = BLIND.replace("Prelude hiding (($))", "Control.Monad (when)")
        analysis.set_text(path, followed)
        assert [each.name for each in analysis.check([path]).diagnostics] == ["odd'"]
