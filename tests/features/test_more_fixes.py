"""Guards, preconditions, ignores and spelling."""

import subprocess
from textwrap import dedent

import pytest

from stmcheck.analysis import Analysis, FixKind, apply_edits
from stmcheck.report import Verdict

HEADER = """\
{-# LANGUAGE RecordWildCards #-}
module Tank (Tank (..), go) where
import Control.Concurrent
import Control.Concurrent.STM
import System.IO.Unsafe
data Tank = Tank {level :: TVar Int, size :: Int}
"""
LEVEL = "{- STM invariant Tank{level} | level >= 0 -}\n"
BOTH = "{- STM invariant Tank{level, size} | level >= 0 && level <= size -}\n"
IGNORE = "{- STM ignore TODO: say why this is safe -}"

# The lines that start with `-` are there before the fix, and those with `+` after it.
EXAMPLES = {
    "a guard": (
        FixKind.GUARD,
        LEVEL,
        """
         go :: Tank -> Int -> IO ThreadId
         go tank n = forkIO $ atomically $ do
             modifyTVar (level tank) (+ n)
        +    level' <- readTVar (level tank)
        +    check (level' >= 0)
        """,
    ),
    "a guard in an operation": (
        FixKind.GUARD,
        LEVEL,
        """
         go :: Tank -> Int -> Int -> STM ()
        -go tank m n = modifyTVar (level tank) (+ (m - n))
        +go tank m n = do
        +  modifyTVar (level tank) (+ (m - n))
        +  level' <- readTVar (level tank)
        +  check (level' >= 0)
        """,
    ),
    "the clauses, read again": (
        FixKind.GUARD,
        BOTH,
        """
         go :: Tank -> Int -> IO ()
         go tank n = do
        -  atomically $ modifyTVar (level tank) (+ n) -- pour
        +  atomically $ do
        +    modifyTVar (level tank) (+ n)
        +    level' <- readTVar (level tank)
        +    check (level' >= 0)
        +    check (level' <= size tank) -- pour
           print n
        """,
    ),
    "the result is kept": (
        FixKind.GUARD,
        LEVEL,
        """
         fill tank = atomically (writeTVar (level tank) 9)
         go :: Tank -> IO Int
        -go Tank{..} = atomically (stateTVar level (\\x -> (x, x - 1))) >>= pure
        +go Tank{..} = atomically (do
        +  result <- stateTVar level (\\x -> (x, x - 1))
        +  level' <- readTVar level
        +  check (level' >= 0)
        +  return result) >>= pure
        """,
    ),
    "a top-level variable, and old": (
        FixKind.GUARD,
        "{- STM invariant clock <= old clock + 9 -}\n",
        """
         clock :: TVar Int
         clock = unsafePerformIO (newTVarIO 0)
         go :: Int -> IO ()
        -go n = atomically $ writeTVar clock n
        +go n = atomically $ do
        +  clockBefore <- readTVar clock
        +  writeTVar clock n
        +  clock' <- readTVar clock
        +  check (clock' <= clockBefore + 9)
        """,
    ),
    "a new contract": (
        FixKind.PRECONDITION,
        LEVEL,
        """
        +{- STM contract go :: Ok -> m:Ok -> {n | n <= m} -> Any -}
         go :: Tank -> Int -> Int -> IO ()
         go tank m n = atomically (writeTVar (level tank) (m - n))
        """,
    ),
    "a longer contract": (
        FixKind.PRECONDITION,
        LEVEL,
        """
        -{- STM contract go :: Ok -> {k | k < 5 || k > 7} -> Any -}
        +{- STM contract go :: Ok -> {k | (k < 5 || k > 7) && k >= 0} -> Any -}
         go :: Tank -> Int -> IO ()
         go tank n = atomically (writeTVar (level tank) n)
        """,
    ),
    "a contract for a construction": (
        FixKind.PRECONDITION,
        LEVEL,
        """
        +{- STM contract go :: {n | n >= 0} -> Any -}
         go :: Int -> IO Tank
         go n = Tank <$> newTVarIO n <*> pure 9
        """,
    ),
    "ignoring a statement": (
        FixKind.IGNORE,
        LEVEL,
        f"""
         go :: Tank -> IO ()
         go tank = do
           print 1
        +  {IGNORE}
           forkIO $ do atomically (writeTVar (level tank) (-1))
           print 2
        """,
    ),
    "ignoring a declaration": (
        FixKind.IGNORE,
        LEVEL,
        f"""
        +{IGNORE}
         go :: Tank -> IO ()
         go tank = atomically (writeTVar (level tank) (-1))
        """,
    ),
    "a keyword": (
        FixKind.SPELLING,
        "",
        """
        -{- STM invarient Tank{level} | level >= 0 -}
        +{- STM invariant Tank{level} | level >= 0 -}
         go = ()
        """,
    ),
    "a variable": (
        FixKind.SPELLING,
        "",
        """
        -{- STM invariant Tank{level} | levle >= 0 -}
        +{- STM invariant Tank{level} | level >= 0 -}
         go = ()
        """,
    ),
    "a field": (
        FixKind.SPELLING,
        "",
        """
        -{- STM invariant Tank{levl} | levl >= 0 -}
        +{- STM invariant Tank{level} | level >= 0 -}
         go = ()
        """,
    ),
    "a constructor": (
        FixKind.SPELLING,
        "",
        """
        -{- STM invariant Tannk{level} | level >= 0 -}
        +{- STM invariant Tank{level} | level >= 0 -}
         go = ()
        """,
    ),
}


def texts(name):
    _, annotation, diff = EXAMPLES[name]
    lines = dedent(diff).splitlines(keepends=True)[1:]
    return [
        HEADER + annotation + "".join(line[1:] for line in lines if line[0] != other)
        for other in "+-"
    ]


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as analysis:
        yield analysis


@pytest.mark.parametrize("name", EXAMPLES)
def test_fix(analysis, tmp_path, name):
    path, (before, after) = tmp_path / "Tank.hs", texts(name)
    analysis.set_text(path, before)
    *_, fix = analysis.fixes(path, kinds=[EXAMPLES[name][0]])
    assert apply_edits(before, fix.edits) == after
    analysis.set_text(path, after)
    assert analysis.check([path]).diagnostics == ()


@pytest.mark.needs("ghc")
def test_ghc_accepts_every_fix(tmp_path):
    for index, name in enumerate(EXAMPLES):
        text = texts(name)[1].replace("module Tank", f"module Tank{index}")
        (tmp_path / f"Tank{index}.hs").write_text(text)
    ghc = subprocess.run(["ghc", "-fno-code", *tmp_path.glob("*.hs")], capture_output=True)
    assert ghc.returncode == 0, ghc.stderr.decode()


def test_a_guard_that_would_never_commit_is_not_offered(analysis, tmp_path):
    path = tmp_path / "Tank.hs"
    analysis.set_text(path, texts("ignoring a declaration")[0])
    assert [fix.kind for fix in analysis.fixes(path)] == [FixKind.IGNORE]


def test_a_precondition_tells_of_the_calls_that_break_it(analysis, tmp_path):
    path = tmp_path / "Tank.hs"
    text = texts("a contract for a construction")[0] + "use :: IO Tank\nuse = go (-1)\n"
    analysis.set_text(path, text)
    report = analysis.check([path])
    at = next(check.span for check in report.checks if check.verdict is Verdict.VIOLATED)
    [fix] = analysis.fixes(path, report, at=at, kinds=[FixKind.PRECONDITION])
    assert (
        fix.title == "Add the precondition `n >= 0` to `go` (1 call in this file may not meet it)"
    )


@pytest.mark.parametrize("name", ["a guard", "a new contract", "ignoring a statement"])
def test_literate_marks_and_line_ends_are_kept(analysis, tmp_path, name):
    path = tmp_path / "Tank.lhs"
    before, after = ("".join(f"> {line}\r\n" for line in t.splitlines()) for t in texts(name))
    analysis.set_text(path, before)
    *_, fix = analysis.fixes(path, kinds=[EXAMPLES[name][0]])
    assert apply_edits(before, fix.edits) == after
