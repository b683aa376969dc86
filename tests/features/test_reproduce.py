import re
import subprocess
import sys
from pathlib import Path

import pytest
from lsprotocol import types
from pygls import uris

from editor_kit import COUNTER, INTRO, USER, client, editor  # noqa: F401
from folders import DATA, VERDICTS
from stmcheck.analysis import Analysis, ReproduceError
from stmcheck.report import CheckKind, Verdict

# ruff: noqa: F811

LEDGER = VERDICTS / "records" / "Ledger.hs"
AWKWARD = DATA / "Awkward.hs"
WITH_VIOLATIONS = [
    path
    for folder in ("paper", "records")
    for path in sorted((VERDICTS / folder).glob("*.hs"))
    if "violated" in path.read_text()
] + [
    VERDICTS / path
    for path in (
        "idioms/MixedOld.hs",
        "idioms/Unimported.hs",
        "lenses/Generated.hs",
        "preludes/InRio.hs",
    )
]


@pytest.fixture(scope="module")
def analysis():
    with Analysis(workers=1) as made:
        yield made


def run(folder, text):
    (folder / "Reproducer.hs").write_text(text)
    command = re.search(r"Run with: (.*) FILE", text)[1].split()
    done = subprocess.run(
        [*command, folder / "Reproducer.hs"], capture_output=True, text=True, timeout=120
    )
    assert not done.stderr
    return done.returncode, done.stdout


def line_of(path, text):
    return next(n for n, line in enumerate(path.read_text().split("\n"), 1) if text in line)


def stmcheck(folder, *arguments):
    command = [sys.executable, "-c", "from stmcheck.cli.main import main; raise SystemExit(main())"]
    return subprocess.run([*command, *arguments], cwd=folder, capture_output=True, text=True)


@pytest.mark.needs("ghc")
@pytest.mark.parametrize(
    "path", [*WITH_VIOLATIONS, VERDICTS / "haskell" / "Dialect.hs", AWKWARD], ids=lambda p: p.name
)
def test_each_fails_in_ghc_for_the_stated_reason(analysis, tmp_path, path):
    report, failed = analysis.check([path]), 0
    for check in (each for each in report.checks if each.verdict is Verdict.VIOLATED):
        try:
            text = analysis.reproduce(path, check.span.line, report).text
        except ReproduceError:
            if check.kind in (CheckKind.TRANSACTION, CheckKind.OPERATION) or path == AWKWARD:
                raise
            continue
        status, output = run(tmp_path, text)
        last = output.split("FAILED: ")[-1]
        assert status == 1
        assert ("it crashes" if check.code == "may-crash" else check.clause.text) in last
        failed += 1
    assert failed


@pytest.mark.needs("ghc")
@pytest.mark.parametrize(
    ("place", "fault", "cure", "ending"),
    [
        ("atomically $ push", "= push l n", "= push l n >> modifyTVar (total l) (+ n)", "total\n"),
        ("undoBlindly l", "  writeTVar", "  check (not (null xs))\n  writeTVar", "is committed\n"),
    ],
)
def test_it_passes_once_mended(analysis, tmp_path, place, fault, cure, ending):
    text = analysis.reproduce(LEDGER, line_of(LEDGER, place)).text
    assert text.count(fault) == 1
    status, output = run(tmp_path, text.replace(fault, cure))
    assert status == 0
    assert output.endswith(ending)


def test_it_carries_only_what_it_needs(analysis):
    text = analysis.reproduce(AWKWARD, line_of(AWKWARD, "pay True")).text
    assert "less :: Cents -> Cents -> Cents\nless a b = Cents (price a - price b)" in text
    assert "infixl 6 `less`" in text
    assert not re.search(r"\b(unused|Stack|slot|refund)\b", text)


@pytest.mark.needs("ghc")
def test_the_command_with_an_invariant_of_another_module(tmp_path, monkeypatch):
    (tmp_path / "src").mkdir()
    (tmp_path / "src" / "Counter.hs").write_text(COUNTER)
    (tmp_path / "src" / "User.hs").write_text(USER.replace("n 0", "n (-3)"))
    done = stmcheck(tmp_path, "reproduce", "src/User.hs:5")
    assert (done.returncode, done.stderr) == (0, "")
    monkeypatch.chdir(tmp_path)
    assert run(tmp_path, done.stdout) == (
        1,
        "before:\n  n = 0\nafter:\n  n = -3\nFAILED: Counter n | n >= 0 does not hold\n",
    )


@pytest.mark.parametrize(
    ("place", "reason"),
    [
        ("paper/Intro.hs:1", "no check is violated on this line"),
        ("paper/Intro.hs:34", "no check is violated on this line"),
        ("paper/Intro.hs", "write PATH:LINE"),
        ("paper/Missing.hs:3", "Missing.hs"),
        ("paper/Pure.hs:24", "a precondition is not tested by the code"),
        ("paper/Pure.hs:55", "a function that it is given"),
        ("haskell/Reach.hs:25", "not written as `atomically ACTION`"),
        ("prover/Traps.hs:34", "could not be evaluated to its end"),
    ],
)
def test_the_command_says_why_not(place, reason):
    done = stmcheck(VERDICTS, "reproduce", place)
    assert (done.returncode, done.stdout) == (2, "")
    assert reason in done.stderr


async def test_the_code_action_opens_it(editor):
    await editor.start()
    uri = "untitled:Untitled-1"
    editor.open(uri, INTRO)
    first, *_ = await editor.diagnostics(uri, 1)
    [action] = [each for each in await editor.actions(uri, first) if "GHC" in each.title]
    text = await editor.client.workspace_execute_command_async(
        types.ExecuteCommandParams(action.command.command, action.command.arguments)
    )
    [shown] = editor.client.heard[types.WINDOW_SHOW_DOCUMENT]
    assert Path(uris.to_fs_path(shown.uri)).read_text() == text
    assert "transaction = ( addTab n )" in text
