import subprocess
from textwrap import dedent

import pytest

from merge_examples import HEADER, IMPORTS, MERGES, REFUSED
from stmcheck.analysis import Analysis, FixKind, apply_edits


def importing(imports):
    """The text before and after."""
    added, read = IMPORTS[imports]
    rest = (
        f"{imports}\ndata Pair = Pair (TVar Int) (TVar Int)\n"
        "{- STM invariant Pair a b | a == b -}\ngo (Pair a b) = do\n"
    )
    return (
        f"module Pair where\n{rest}  x <- readTVarIO a\n  atomically (writeTVar b x)\n",
        f"module Pair where\n{added}{rest}"
        f"  atomically $ do\n    x <- {read} a\n    writeTVar b x\n",
    )


@pytest.fixture(scope="module")
def analysis():
    with Analysis() as analysis:
        yield analysis


def merged(analysis, path, text):
    analysis.set_text(path, text)
    [fix] = analysis.fixes(path, kinds=[FixKind.MERGE])
    assert fix.title.startswith("Merge ")
    return apply_edits(text, fix.edits)


@pytest.mark.parametrize("name", MERGES)
def test_merge(analysis, tmp_path, name):
    before, after = (HEADER + dedent(text) for text in MERGES[name])
    assert merged(analysis, tmp_path / "Pair.hs", before) == after


@pytest.mark.needs("ghc")
def test_ghc_accepts_every_merge(tmp_path):
    texts = [HEADER + dedent(text) for pair in MERGES.values() for text in pair]
    texts += [text for imports in IMPORTS for text in importing(imports)]
    for index, text in enumerate(texts):
        (tmp_path / f"Pair{index}.hs").write_text(
            text.replace("module Pair", f"module Pair{index}")
        )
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
    reason, statements = REFUSED[name]
    analysis.set_text(path, HEADER + "\n  ".join(["go (Pair a b) = do", *statements]))
    report = analysis.check([path])
    assert report.checks
    assert analysis.fixes(path, report, kinds=[FixKind.MERGE]) == []
    advice = list(analysis.merge_advice(path, report).values())
    assert bool(advice) == bool(reason)
    assert all(each.startswith("No merge") and reason in each for each in advice), advice


@pytest.mark.parametrize("imports", IMPORTS)
def test_a_missing_name_is_imported(analysis, tmp_path, imports):
    before, after = importing(imports)
    assert merged(analysis, tmp_path / "Pair.hs", before) == after


@pytest.mark.parametrize(("name", "blocks"), [("it may block", True), ("three", False)])
def test_the_title_and_the_advice_tell_of_blocking(analysis, tmp_path, name, blocks):
    path = tmp_path / "Pair.hs"
    analysis.set_text(path, HEADER + dedent(MERGES[name][0]))
    report = analysis.check([path])
    fix = analysis.fixes(path, report)[0]
    advice = analysis.merge_advice(path, report)
    assert fix.is_preferred
    assert set(advice) == set(fix.settles)
    assert all(each.startswith("A merge is available") for each in advice.values())
    assert {"adds blocking" in each for each in (fix.title, *advice.values())} == {blocks}


def test_unliftio(analysis, tmp_path):
    header = (
        "module Pair (go) where\nimport UnliftIO\ndata Pair = Pair (TVar Int) (TVar Int)\n"
        "{- STM invariant Pair a b | a == b -}\ngo :: MonadIO m => Pair -> m ()\n"
        "go (Pair a b) = do\n"
    )
    before = header + "  x <- readTVarIO a\n  atomically $ writeTVar b x\n"
    after = header + "  atomically $ do\n    x <- readTVar a\n    writeTVar b x\n"
    assert merged(analysis, tmp_path / "Pair.hs", before) == after


def test_a_full_queue_is_no_reason_to_refuse(analysis, tmp_path):
    text = """\
        module Box (put, get) where
        import Control.Concurrent.STM
        data Box = Box {count :: TVar Int, items :: TBQueue Char}
        {- STM invariant Box{count, items} | count == length items -}
        put :: Box -> Char -> IO ()
        put box x = do
          atomically (modifyTVar (count box) (+ 1))
          atomically (writeTBQueue (items box) x)
        get :: Box -> IO Char
        get box = atomically (modifyTVar (count box) pred >> readTBQueue (items box))
        """
    analysis.set_text(tmp_path / "Box.hs", dedent(text))
    [fix] = analysis.fixes(tmp_path / "Box.hs", kinds=[FixKind.MERGE])
    assert "adds blocking" in fix.title


def test_no_merge_across_a_directive(analysis, tmp_path):
    body = "go (Pair a b) = do\n  atomically (up a)\n#if 1\n  atomically (up b)\n#endif\n"
    analysis.set_text(tmp_path / "Pair.hs", "{-# LANGUAGE CPP #-}\n" + HEADER + body)
    report = analysis.check([tmp_path / "Pair.hs"])
    assert [str(check.verdict) for check in report.checks] == ["violated"] * 2
    assert analysis.fixes(tmp_path / "Pair.hs", report, kinds=[FixKind.MERGE]) == []
