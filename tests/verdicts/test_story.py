"""A failure comes with the path that the replay took, and a split update with its interleaving."""

import pytest

from stmcheck.analysis import Analysis
from stmcheck.story import interleaving_steps

SOURCE = """\
module Till (split, peek, branchy, exclusive) where
import Control.Concurrent.STM
data Till = Till {coins :: TVar [Int], total :: TVar Int}
{- STM invariant Till{..} | sum coins == total -}
split :: Till -> Int -> IO ()
split t n = do
  atomically (modifyTVar (coins t) (n :))
  atomically (modifyTVar (total t) (+ n))
peek :: Till -> IO Int
peek t = atomically (readTVar (total t))
branchy :: Till -> IO ()
branchy t = atomically $ (writeTVar (total t) 7 >> retry) `orElse` do
  held <- readTVar (coins t)
  case held of
    [] -> pure ()
    c : rest -> do
      check (c == 1 && null rest)
      writeTVar (coins t) rest
exclusive :: Till -> Bool -> IO ()
exclusive t b =
  if b then atomically (writeTVar (total t) 1) else atomically (writeTVar (coins t) [])
"""


@pytest.fixture(scope="module")
def checks(tmp_path_factory):
    path = tmp_path_factory.mktemp("story") / "Till.hs"
    with Analysis(workers=1) as analysis:
        analysis.set_text(path, SOURCE)
        return analysis.check([path]).checks


def test_a_split_update_is_told_as_an_interleaving(checks):
    first = next(check for check in checks if check.span.line == 7)
    assert interleaving_steps(first) == [
        ("this thread", "commits the transaction on line 7"),
        (
            "another thread",
            "runs `peek` (line 10) and sees `coins = [1]`, `total = 0`, "
            "where `sum coins == total` is false",
        ),
        ("this thread", "commits the rest (line 8), too late"),
    ]


def test_no_other_failure_is_taken_for_a_split(checks):
    assert [check.span.line for check in checks if check.interleaving] == [7]


def test_the_path_has_each_step_in_order(checks):
    (check,) = [check for check in checks if check.name == "branchy"]
    assert [(note.span.line, note.text) for note in check.counterexample.path] == [
        (12, "writes total = 7"),
        (12, "retries"),
        (12, "undoes that, and runs the other side"),
        (13, "reads coins = [1]"),
        (17, "`held` is `_ : _`"),
        (17, "the condition is True"),
        (18, "writes coins = []"),
    ]
