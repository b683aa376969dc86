import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from folders import DATA

INTRO = DATA / "Intro.hs"
COMMAND = [sys.executable, "-c", "from stmcheck.cli.main import main; raise SystemExit(main())"]
PURE_FORM = r"\n (shTab, shSum) -> ((), (n : shTab, shSum))"

COUNTER = """\
module Counter (Counter (..), step) where
import Control.Concurrent.STM
newtype Counter = Counter (TVar Int)
{- STM invariant Counter n | n >= 0 -}
step :: Counter -> IO ()
step (Counter n) = atomically (modifyTVar n (+ 1))
"""


@pytest.fixture
def stmcheck(tmp_path):
    shutil.copy(INTRO, tmp_path)

    def run(*arguments, files=None, **environment):
        for name, text in (files or {}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        result = subprocess.run(
            [*COMMAND, *arguments],
            cwd=tmp_path,
            env={**os.environ, "PYTHONIOENCODING": "utf-8", **environment},
            capture_output=True,
            encoding="utf-8",
        )
        assert "Traceback" not in result.stderr
        return result

    return run


def test_check_as_json(stmcheck):
    result = stmcheck("check", "Intro.hs", "--format", "json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["version"]) == (1, 1)
    assert [(c["line"], c["name"], c["kind"], c["verdict"]) for c in report["checks"]] == [
        (14, None, "construction", "proved"),
        (23, "split", "transaction", "violated"),
        (24, "split", "transaction", "violated"),
        (30, "merged", "transaction", "proved"),
        (34, "reset", "transaction", "proved"),
        (37, "wipe", "transaction", "violated"),
        (40, "peek", "transaction", "proved"),
    ]
    example = report["checks"][1]["counterexample"]
    assert example["before"] == {"shTab": "[]", "shSum": "0"}
    assert example["after"] == {"shTab": f"[{example['arguments']['n']}]", "shSum": "0"}
    assert [step["line"] for step in example["steps"]] == [19, 20]
    who = [step["who"] for step in report["checks"][1]["interleaving"]]
    assert who == ["this thread", "another thread", "this thread"]
    expected = {
        "path": "Intro.hs",
        "line": 23,
        "column": 17,
        "end_line": 23,
        "end_column": 27,
        "name": "split",
        "severity": "error",
        "code": "invariant-broken",
    }
    assert expected.items() <= report["diagnostics"][0].items()


def test_check_as_text(stmcheck):
    split, _, wipe, summary = stmcheck("check", "Intro.hs").stdout.split("\n\n")
    assert split.startswith("error[invariant-broken]: ")
    assert split.splitlines()[1:5] == [
        "  --> Intro.hs:23:17",
        "   |",
        "23 |           in do atomically ( addTab n )",
        "   |                 ^^^^^^^^^^ in split",
    ]
    assert "this clause fails" in split
    assert "= before:    shTab = [], shSum = 0" in split
    headings = re.findall(r"^   = (\w+):", split, re.MULTILINE)
    assert headings == ["arguments", "before", "path", "after", "race", "help"]
    assert "line 20  writes shTab = [1]" in split
    assert "2. another thread runs `" in split
    assert "`stmcheck fix Intro.hs`" in split
    assert "stmcheck fix" not in wipe
    assert summary == "7 checks: 4 proved, 3 violated, 0 unknown\n"


@pytest.mark.parametrize(
    ("old", "new", "exit_code", "output"),
    [
        ("", "", 0, "1 check: 1 proved"),
        ("+ 1", "subtract 1", 1, "error[invariant-broken]"),
        ("n >= 0", "m >= 0", 2, "error[annotation]"),
        ("invariant", "invarient", 1, "warning[annotation]"),
        ("step ::", "{- STM ignore no need -}\nstep ::", 0, "hint[unused-ignore]"),
        ("{- STM", "{- Not", 0, "Nothing was checked"),
    ],
)
def test_exit_codes(stmcheck, old, new, exit_code, output):
    result = stmcheck("check", "Counter.hs", files={"Counter.hs": COUNTER.replace(old, new)})
    assert output in result.stdout
    assert result.returncode == exit_code


def test_an_exposed_step_does_not_fail_the_run(stmcheck):
    text = COUNTER.replace(" (Counter (..), step)", "") + (
        "lower :: Counter -> STM ()\n"
        "lower (Counter n) = modifyTVar n (subtract 1)\n"
        "same c@(Counter n) = atomically (lower c >> modifyTVar n (+ 1))\n"
    )
    result = stmcheck("check", "Counter.hs", files={"Counter.hs": text})
    assert "information[exposed-step]" in result.stdout
    assert result.returncode == 0


def test_folders_skip_build_products_and_hidden_files(stmcheck):
    names = ["my src", "dist-newstyle/x", ".stack-work", ".git"]
    files = {f"p/{name}/Counter.hs": COUNTER for name in names}
    result = stmcheck("check", "p", "p/my src/Counter.hs", "--format", "json", files=files)
    paths = [Path(check["path"]) for check in json.loads(result.stdout)["checks"]]
    assert paths == [Path("p/my src/Counter.hs")]


def test_an_unreadable_file_is_named_and_the_rest_are_checked(stmcheck):
    result = stmcheck("check", "Gone.hs", "Counter.hs", files={"Counter.hs": COUNTER})
    assert result.returncode == 2
    assert result.stderr.count("Gone.hs") == 1
    assert "1 proved" in result.stdout


def test_a_binary_file_in_a_folder_is_refused_and_a_script_is_checked(stmcheck):
    files = {"src/Blob.hs": "\x7fELF\0\0", "script": "#!/usr/bin/env runghc\n" + COUNTER}
    result = stmcheck("check", "src", "script", files=files)
    assert result.returncode == 2
    assert "Blob.hs: is not a text file" in result.stderr
    assert "1 proved" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "COMMAND"),
        (["check", "Intro.hs", "--format", "xml"], "xml"),
        (["check", "empty"], "no .hs or .lhs file in empty"),
        (["check", "empty/notes.txt"], "notes.txt: is not Haskell source"),
        (["explain", "Gone.hs:3"], "Gone.hs"),
        (["explain", "Intro.hs:1"], "no `atomically` on line 1"),
        (["explain", "empty:1"], "is a folder"),
    ],
)
def test_bad_usage(stmcheck, arguments, message):
    result = stmcheck(*arguments, files={"empty/notes.txt": ""})
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("level", "exit_code", "output"),
    [
        ("warning", 1, "warning[invariant-broken]"),
        ("hint", 0, "= before:"),
        ("off", 0, "not shown: 3 invariant-broken"),
    ],
)
def test_severities_decide_the_exit_code_but_not_the_count(stmcheck, level, exit_code, output):
    files = {"stmcheck.toml": f'[severity]\ninvariant-broken = "{level}"'}
    result = stmcheck("check", "Intro.hs", files=files)
    assert output in result.stdout
    assert result.stdout.endswith("4 proved, 3 violated, 0 unknown\n")
    assert result.returncode == exit_code


@pytest.mark.parametrize("command", ["check", "explain"])
def test_faulty_settings_are_named_once(stmcheck, command):
    result = stmcheck(command, ".", files={"stmcheck.toml": "\nbudjet = 2", "C.hs": COUNTER})
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr == (
        "stmcheck: stmcheck.toml:2: there is no setting `budjet`; did you mean `budget`?\n"
    )


def test_an_excluded_file_is_mentioned_only_when_named(stmcheck):
    files = {"stmcheck.toml": 'exclude = ["Intro.*"]', "Counter.hs": COUNTER}
    folder = stmcheck("check", ".", files=files)
    assert (folder.returncode, folder.stderr) == (0, "")
    assert folder.stdout.startswith("1 check: 1 proved")
    named = stmcheck("check", "Intro.hs")
    assert (named.returncode, named.stdout) == (0, "")
    assert "skipping Intro.hs: excluded by `Intro.*` in stmcheck.toml" in named.stderr


def test_a_refused_merge_is_explained_and_not_recommended(stmcheck):
    second = "atomically ( addSum n )"
    text = INTRO.read_text().replace(second, "print n\n" + " " * 16 + second)
    output = stmcheck("check", "Intro.hs", files={"Intro.hs": text}).stdout
    assert "No merge is offered" in output
    assert "stmcheck fix" not in output


def on_a_terminal(command, stream, **environment):
    """What a command writes to one stream, which is a terminal."""
    master, terminal = os.openpty()
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, stream: terminal}
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    output = b""
    with subprocess.Popen(command, env=environment, **streams), suppress(OSError):
        os.close(terminal)
        while chunk := os.read(master, 4096):
            output += chunk
    os.close(master)
    return output.decode()


@pytest.mark.parametrize(
    ("options", "environment", "is_coloured"),
    [
        ([], {}, True),
        ([], {"NO_COLOR": "1"}, False),
        ([], {"TERM": "dumb"}, False),
        (["--color", "never"], {}, False),
        (["--color", "always"], {"NO_COLOR": "1"}, True),
    ],
)
def test_colour_on_a_terminal(options, environment, is_coloured):
    output = on_a_terminal([*COMMAND, "check", INTRO, *options], "stdout", **environment)
    assert "3 violated" in output
    assert ("\x1b[" in output) == is_coloured


def test_colour_changes_nothing_else(stmcheck):
    plain = stmcheck("check", "Intro.hs").stdout
    coloured = stmcheck("check", "Intro.hs", "--color", "always").stdout
    assert re.sub(r"\x1b\[[0-9;]*m", "", coloured) == plain != coloured


def test_the_progress_bar_needs_a_terminal_and_wipes_itself():
    at_once = "import stmcheck.cli.progress_bar as bar; bar.QUIET_SECONDS = 0; "
    command = [*COMMAND[:2], at_once + COMMAND[2], "check", INTRO]
    output = on_a_terminal(command, "stderr")
    assert "1/1 files" in output
    assert "\n" not in output
    assert output.endswith("\r\x1b[K")
    assert subprocess.run(command, capture_output=True).stderr == b""


def test_version(stmcheck):
    name, number = stmcheck("--version").stdout.split()
    assert name == "stmcheck"
    assert number[0].isdigit()


def test_carets_line_up_and_control_characters_are_spelled_out(stmcheck):
    text = COUNTER.replace("= atomically", "=\t{- \x1b[2J 字 -} atomically")
    text = text.replace("+ 1", "subtract 1")
    output = stmcheck("check", "Counter.hs", files={"Counter.hs": text}).stdout
    assert "\x1b" not in output
    source, carets = output.splitlines()[3:5]
    assert r"\x1b[2J" in source
    assert carets.index("^") == source.index("atomically") + 1  # 字 is two columns wide
    assert r"\u5b57" in stmcheck("check", "Counter.hs", PYTHONIOENCODING="ascii").stdout


def test_explain_shows_the_stages_of_one_line(stmcheck):
    result = stmcheck("explain", "Intro.hs:23")
    lines = result.stdout.splitlines()
    assert lines[0] == "Intro.hs:23:17: transaction in split"
    headings = [line for line in lines[1:] if not line.startswith("   ")]
    assert headings == ["  source:", "  pure form:", "  wrapped:", "  simplified:"]
    assert f"    {PURE_FORM}" in lines
    assert result.returncode == 0


def test_explain_needs_no_annotation(stmcheck):
    files = {"Plain.hs": INTRO.read_text().replace("{- STM", "{-")}
    found = json.loads(stmcheck("explain", "Plain.hs", "--format", "json", files=files).stdout)
    assert [t["line"] for t in found["transactions"]] == [23, 24, 30, 34, 37, 40]
    assert all(t["pure_form"] and t["opaque"] == [] for t in found["transactions"])


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run([*COMMAND, "check", INTRO], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")


def test_ctrl_c_reports_what_is_known(tmp_path):
    """The complaint about the missing file says that the command is under way."""
    body = "step{0} (Counter n) = atomically (modifyTVar n (+ {0}))\n"
    (tmp_path / "Counter.hs").write_text(COUNTER + "".join(map(body.format, range(2000))))
    with subprocess.Popen(
        [*COMMAND, "check", tmp_path / "Gone.hs", tmp_path / "Counter.hs"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert b"Gone.hs" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    assert (b"the check was interrupted" in output, errors) == (True, b"")
    assert re.search(rb"\d+ proved, 0 violated, [1-9]\d* unknown\n$", output)
    assert process.returncode == 130


def test_what_the_time_limit_cuts_off_is_unknown(stmcheck):
    result = stmcheck("check", "Intro.hs", "--time-limit", "0", "--no-cache", "--format", "json")
    checks = json.loads(result.stdout)["checks"]
    assert (result.returncode, {each["verdict"] for each in checks}) == (1, {"unknown"})
    assert all("time limit of 0 s" in each["reason"] and each["advice"] for each in checks)


@pytest.mark.parametrize("seconds", ["-1", "soon", "nan", "inf"])
def test_a_time_limit_is_a_number_of_seconds(stmcheck, seconds):
    result = stmcheck("check", f"--time-limit={seconds}")
    assert (result.returncode, "expected a number of seconds" in result.stderr) == (2, True)


def test_with_no_path_the_working_folder_is_checked(stmcheck):
    assert stmcheck("check").stdout == stmcheck("check", "Intro.hs").stdout != ""


def test_results_are_kept_in_the_cache_folder_alone(stmcheck, tmp_path, tmp_path_factory):
    home, before = tmp_path_factory.mktemp("home"), sorted(tmp_path.iterdir())
    places = {"STMCHECK_CACHE_DIR": "", "XDG_CACHE_HOME": str(home)}
    fresh = stmcheck("check", "--no-cache", **places).stdout
    assert list(home.iterdir()) == []
    assert [stmcheck("check", **places).stdout for _ in range(2)] == [fresh, fresh]
    assert (len(list((home / "stmcheck").iterdir())), sorted(tmp_path.iterdir())) == (1, before)


def test_the_summary_counts_the_transactions_in_other_files(stmcheck):
    files = {
        "p/p.cabal": "name: p\nlibrary\n  exposed-modules: Counter, Use\n",
        "p/Counter.hs": COUNTER,
        "p/Use.hs": "module Use where\nimport Control.Concurrent.STM\nimport Counter\n"
        "up (Counter n) = atomically (writeTVar n 1)\n"
        "down (Counter n) = atomically (writeTVar n (-1))\n"
        "other v = atomically (writeTVar v (-1 :: Int))\n",
    }
    result = stmcheck("check", "p/Counter.hs", files=files)
    [command] = re.findall(r"not checked: 2 transactions in another file .*`(.*)`", result.stdout)
    assert result.returncode == 0
    output = stmcheck(*command.split()[1:]).stdout
    assert ("1 violated" in output, "not checked" in output) == (True, False)
