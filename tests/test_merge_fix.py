import subprocess
from textwrap import dedent

import pytest

from stmcheck.analysis import Analysis, apply_edits

HEADER = """\
{-# LANGUAGE BlockArguments #-}
module Pair (Pair (..), go) where
import Control.Concurrent
import Control.Concurrent.STM
import qualified Control.Concurrent.STM as S
data Pair = Pair (TVar Int) (TVar Int)
{- STM invariant Pair a b | a == b -}
up :: TVar Int -> STM ()
up v = modifyTVar' v (+ 1)
go :: Pair -> IO ()
"""

MERGES = {
    "comments and blank lines": (
        """
        go (Pair a b) = do
          atomically (up a) -- first

          {- then {- the -} other -}
          S.atomically $ -- second
            up b -- last
          print 1
        """,
        """
        go (Pair a b) = do
          atomically $ do
            up a  -- first

            {- then {- the -} other -}
            -- second
            up b -- last
          print 1
        """,
    ),
    "blocks are spliced": (
        """
        go (Pair a b) = do
            atomically $ do
                x <- readTVar a
                let y = x
                    z = y + 1
                writeTVar a z
            atomically (do up b
                           return ())
        """,
        """
        go (Pair a b) = do
            atomically $ do
              x <- readTVar a
              let y = x
                  z = y + 1
              writeTVar a z
              up b
              return ()
        """,
    ),
    "a block that would capture a name stays nested": (
        """
        go (Pair a b) = do
          atomically do
            b <- readTVar a
            writeTVar a (b + 1)
          atomically $ up b
        """,
        """
        go (Pair a b) = do
          atomically $ do
            do
              b <- readTVar a
              writeTVar a (b + 1)
            up b
        """,
    ),
    "a result used by a later one, and one bound by the last": (
        """
        go (Pair a b) = do
          x <- atomically $ do
            up a
            readTVar a
          y <- atomically (swapTVar b x)
          print y
        """,
        """
        go (Pair a b) = do
          y <- atomically $ do
            x <- do
              up a
              readTVar a
            swapTVar b x
          print y
        """,
    ),
    "results used afterwards": (
        """
        go (Pair a b) = do
          x <- atomically (swapTVar a 0)
          y <- atomically (swapTVar b 0)
          print (x + y)
        """,
        """
        go (Pair a b) = do
          (x, y) <- atomically $ do
            x <- swapTVar a 0
            y <- swapTVar b 0
            return (x, y)
          print (x + y)
        """,
    ),
    "the shortest run": (
        """
        go (Pair a b) = do
          atomically (up a >> up b)
          atomically (up a)
          atomically (up b)
          atomically (up b >> up a)
        """,
        """
        go (Pair a b) = do
          atomically (up a >> up b)
          atomically $ do
            up a
            up b
          atomically (up b >> up a)
        """,
    ),
    "three": (
        """
        go (Pair a b) = do
          atomically (up a)
          atomically (up a)
          atomically (modifyTVar b (+ 2))
        """,
        """
        go (Pair a b) = do
          atomically $ do
            up a
            up a
            modifyTVar b (+ 2)
        """,
    ),
    "explicit braces": (
        """
        go (Pair a b) = do { atomically (up a); atomically (up b); print 1 }
        """,
        """
        go (Pair a b) = do { atomically (do
                               up a
                               up b); print 1 }
        """,
    ),
    "inside brackets": (
        """
        go (Pair a b) = () <$ forkIO (do atomically (up a)
                                         atomically (up b))
        """,
        """
        go (Pair a b) = () <$ forkIO (do atomically $ do
                                           up a
                                           up b)
        """,
    ),
    "hanging and aligned continuation lines": (
        """
        go (Pair a b) = do
          atomically $ readTVar a >>= \\x ->
            writeTVar a (x + 1)
          atomically $ case True of True -> up b
                                    False -> up b
        """,
        """
        go (Pair a b) = do
          atomically $ do
            readTVar a >>= \\x ->
              writeTVar a (x + 1)
            case True of True -> up b
                         False -> up b
        """,
    ),
    "both at once": (
        """
        go (Pair a b) = do
          atomically (up a)
          atomically $ let f = up
                           g = f in
            g b
        """,
        """
        go (Pair a b) = do
          atomically $ do
            up a
            (
                         let f = up
                             g = f in
              g b)
        """,
    ),
    "tabs": (
        "\ngo (Pair a b) = do\n\tatomically $ do\n\t\tup a\n\t\treturn ()\n\tatomically (up b)\n",
        "\ngo (Pair a b) = do\n\tatomically $ do\n\t  up a\n\t  return ()\n\t  up b\n",
    ),
    "a helper that is handed the variables": (
        """
        go (Pair a b) = both a b
        both :: TVar Int -> TVar Int -> IO ()
        both v w = do
          atomically (up v)
          atomically (up w)
        """,
        """
        go (Pair a b) = both a b
        both :: TVar Int -> TVar Int -> IO ()
        both v w = do
          atomically $ do
            up v
            up w
        """,
    ),
}

REFUSED = {
    "still violated": ["atomically (up a)", "atomically (up a)"],
    "already proved": ["atomically (up a >> up b)", "atomically (up a >> up b)"],
    "IO in between": ["atomically (up a)", "print 1", "atomically (up b)"],
    "would never commit": [
        "atomically (writeTVar a 1)",
        "atomically (readTVar a >>= check . (== 0) >> writeTVar b 1)",
    ],
    "a pattern that needs fail": ["[] <- atomically ([] <$ up a)", "atomically (up b)"],
    "hidden by an ignore": [
        "{- STM ignore it is known -}",
        "atomically (up a)",
        "atomically (up a)",
    ],
}


@pytest.fixture(scope="module")
def analysis():
    with Analysis() as analysis:
        yield analysis


def merged(analysis, path, text):
    analysis.set_text(path, text)
    [fix] = analysis.fixes(path)
    assert fix.title.startswith("Merge ")
    return apply_edits(text, fix.edits)


@pytest.mark.parametrize("name", MERGES)
def test_merge(analysis, tmp_path, name):
    before, after = (HEADER + dedent(text) for text in MERGES[name])
    assert merged(analysis, tmp_path / "Pair.hs", before) == after


@pytest.mark.needs("ghc")
def test_ghc_accepts_every_merge(tmp_path):
    for index, (_, after) in enumerate(MERGES.values()):
        text = HEADER.replace("module Pair", f"module Pair{index}") + dedent(after)
        (tmp_path / f"Pair{index}.hs").write_text(text)
    ghc = subprocess.run(["ghc", "-fno-code", *tmp_path.glob("*.hs")], capture_output=True)
    assert ghc.returncode == 0, ghc.stderr.decode()


def test_line_ends_are_kept(analysis, tmp_path):
    texts = MERGES["comments and blank lines"]
    before, after = ((HEADER + dedent(text)).replace("\n", "\r\n") for text in texts)
    assert merged(analysis, tmp_path / "Pair.hs", before) == after


def test_literate_marks_are_kept(analysis, tmp_path):
    before, after = (
        "".join(f"> {line}\n" for line in (HEADER + dedent(text)).splitlines())
        for text in MERGES["blocks are spliced"]
    )
    assert merged(analysis, tmp_path / "Pair.lhs", before) == after


@pytest.mark.parametrize("name", REFUSED)
def test_no_merge(analysis, tmp_path, name):
    path = tmp_path / "Pair.hs"
    analysis.set_text(path, HEADER + "\n  ".join(["go (Pair a b) = do", *REFUSED[name]]))
    report = analysis.check([path])
    assert len(report.checks) == 2
    assert analysis.fixes(path, report) == []


def test_no_merge_across_a_directive(analysis, tmp_path):
    body = "go (Pair a b) = do\n  atomically (up a)\n#if 1\n  atomically (up b)\n#endif\n"
    analysis.set_text(tmp_path / "Pair.hs", "{-# LANGUAGE CPP #-}\n" + HEADER + body)
    report = analysis.check([tmp_path / "Pair.hs"])
    assert [str(check.verdict) for check in report.checks] == ["violated"] * 2
    assert analysis.fixes(tmp_path / "Pair.hs", report) == []
