import subprocess

import pytest

from stmcheck.analysis import Analysis, FixKind, apply_edits

HEADER = """\
module M where
import Control.Concurrent.STM (TVar, atomically, check, readTVar, readTVarIO, writeTVar)
data R = R {count :: TVar Int}
f :: R -> TVar Int -> TVar Int -> IO ()
f r v w = do
"""
READ, WRITE = "n <- readTVarIO v", "atomically (writeTVar v (n + 1))"
MODIFIED = "atomically (modifyTVar' v (\\n -> n + 1))"
APART = "No merge is offered: there is other IO in between"

# The statements, the start of the advice, and the statements with `modifyTVar'` if that is offered.
EXAMPLES = [
    ([READ, WRITE], "A merge is available", [MODIFIED]),
    ([READ, "print 1", WRITE], APART, ["print 1", MODIFIED]),
    ([READ, "-- one more", WRITE], "A merge is available", ["-- one more", MODIFIED]),
    (
        ["n <- atomically $ readTVar (count r)", "atomically $ writeTVar (count r) $ 2 * (n + 1)"],
        "A merge is available",
        ["atomically $ modifyTVar' (count r) (\\n -> 2 * (n + 1))"],
    ),
    ([READ, WRITE, "print n"], "A merge is available", None),
    ([READ, "print n", WRITE], APART, None),
    ([READ, "let m = n + 1", "atomically (writeTVar v m)"], "A merge is available", None),
    (
        [READ, "atomically (writeTVar w 1)", "atomically (readTVar w >>= check . (== 0))", WRITE],
        "No merge is offered: one writes `w` and a later one waits on it",
        ["atomically (writeTVar w 1)", "atomically (readTVar w >>= check . (== 0))", MODIFIED],
    ),
]


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as made:
        yield made


def body(statements):
    return "".join(f"  {each}\n" for each in statements)


def fixed(analysis, path, text):
    """The text after each kind of fix, and the advice."""
    analysis.set_text(path, text)
    report = analysis.check([path])
    [warning] = [each for each in report.diagnostics if each.code == "stale-write"]
    fixes = analysis.fixes(path, report, at=warning.span, kinds=[FixKind.MERGE, FixKind.MODIFY])
    texts = {fix.kind: apply_edits(text, fix.edits) for fix in fixes}
    assert len(texts) == len(fixes)
    return texts, analysis.merge_advice(path, report)[warning.span]


@pytest.mark.parametrize(("statements", "advice", "modified"), EXAMPLES)
def test_what_is_offered(analysis, tmp_path, statements, advice, modified):
    path = tmp_path / "M.hs"
    texts, given = fixed(analysis, path, HEADER + body(statements))
    assert given.startswith(advice)
    assert (FixKind.MERGE in texts) == advice.startswith("A merge")
    if modified:
        assert texts[FixKind.MODIFY].endswith("f r v w = do\n" + body(modified))
    else:
        assert FixKind.MODIFY not in texts
    for text in texts.values():
        analysis.set_text(path, text)
        assert not analysis.check([path]).diagnostics


def test_a_merge_that_is_proved_is_offered_once(analysis, tmp_path):
    statements = ["n <- readTVarIO (count r)", "atomically (writeTVar (count r) (n + 1))"]
    text = HEADER + body(statements) + "{- STM invariant R{count} | count >= old count -}\n"
    texts, advice = fixed(analysis, tmp_path / "M.hs", text)
    assert set(texts) == {FixKind.MERGE, FixKind.MODIFY}
    assert "proved as one" in advice


@pytest.mark.needs("ghc")
def test_ghc_accepts_the_results(analysis, tmp_path):
    names = []
    for statements, _, _ in EXAMPLES:
        for text in fixed(analysis, tmp_path / "M.hs", HEADER + body(statements))[0].values():
            names.append(f"M{len(names)}")
            source = text.replace("module M ", f"module {names[-1]} ")
            (tmp_path / f"{names[-1]}.hs").write_text(source)
    done = subprocess.run(["ghc", "-fno-code", *names], cwd=tmp_path, capture_output=True)
    assert names
    assert done.returncode == 0, done.stderr.decode()
