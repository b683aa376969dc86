"""What is found in the cache on disk is what a fresh run finds, whatever has happened to it."""

import pickle
import random
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from small_projects import count_work, write_project
from stmcheck.analysis import Analysis
from stmcheck.engine.cache import disk

MODULES = {
    "Limits": "floor' :: Int\nfloor' = 0\nclass Sized a where\n  size :: a -> Int",
    "Box": """import Limits
data Box = Box {stock :: TVar Int, spare :: TVar Int}
{- STM invariant Box{stock} | stock >= floor' -}
add :: TVar Int -> Int -> IO ()
add v n = atomically (modifyTVar' v (+ n))
slot :: Box -> TVar Int
slot b = spare b
instance Sized Bool where
  size _ = 1""",
    "Caller": """import Box
import Limits
up, grow, clear :: Box -> IO ()
up b = add (stock b) 1
grow b = atomically (modifyTVar' (stock b) (+ size True))
clear b = atomically (writeTVar (slot b) (-1))
#if STEP > 0
step b = atomically (modifyTVar' (stock b) (+ 1))
#else
step b = atomically (modifyTVar' (stock b) (subtract 1))
#endif""",
    "Rules": "import Box\n{- STM ignore nothing -}\nunused = ()",
}
# Each is a file, and two texts of which either may replace the other.
CHANGES = [
    ("Limits.hs", "floor' = 0", "floor' = 5"),
    ("Box.hs", "(+ n)", "(+ abs n)"),
    ("Box.hs", "slot b = spare b", "slot b = stock b"),
    ("Box.hs", "size _ = 1", "size _ = -1"),
    ("Box.hs", "stock >= floor'", "stock >= flor'"),
    ("Box.hs", "\nadd ::", "\n-- moved\n\nadd  ::"),
    ("Caller.hs", "(stock b) 1", "(stock b) (-1)"),
    ("Caller.hs", "add (stock b)", "add (spare b)"),
    ("Caller.hs", "\nup, grow", "\n\n\nup,  grow"),
    ("Rules.hs", "ignore nothing", "invariant Box{spare} | spare > 0"),
    ("stmcheck.toml", "STEP = 1", "STEP = 0"),
    ("stmcheck.toml", "budget = 1", "budget = 2"),
    ("p.cabal", "default-extensions: CPP", "default-extensions: Strict, CPP"),
]


@pytest.fixture
def files(tmp_path):
    paths = write_project(tmp_path, MODULES)
    (tmp_path / "stmcheck.toml").write_text("budget = 1\n[macros]\nSTEP = 1\n")
    with open(tmp_path / "p.cabal", "a") as file:
        file.write("  default-extensions: CPP\n")
    return list(paths.values())


@pytest.fixture
def cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


def check(paths, cache):
    """As a new process would."""
    with Analysis(workers=1, fork=True, remember=cache is not None, cache=cache) as analysis:
        return analysis.check(paths)


def toggle(folder, name, one, other):
    text = (folder / name).read_text()
    old, new = (one, other) if one in text else (other, one)
    (folder / name).write_text(text.replace(old, new))


@pytest.mark.parametrize("seed", range(2))
def test_restarts_after_edits_to_code_callers_and_settings(files, cache, tmp_path, seed):
    choices, verdicts = random.Random(seed), set()
    for change in choices.sample(CHANGES, len(CHANGES)):
        check(files, cache)
        toggle(tmp_path, *change)
        asked = choices.choice([files, files[1:2]])
        report = check(asked, cache)
        assert report == check(asked, None), change
        verdicts.add(tuple(each.verdict for each in report.checks))
    assert len(verdicts) >= 3


def test_the_server_and_the_command_share_results(files, cache, monkeypatch):
    with Analysis(workers=1, cache=cache) as server:
        server.set_text(files[2], files[2].read_text())
        expected = server.check(files)
    work = count_work(monkeypatch)
    assert (check(files, cache), +work) == (expected, {})


def test_another_version_uses_nothing(files, cache, monkeypatch):
    work = count_work(monkeypatch)
    expected, cold = check(files, cache), +work
    work.clear()
    monkeypatch.setattr(disk, "tool_digest", lambda: b"another version")
    assert (check(files, cache), +work) == (expected, cold)


def execute(file, statement, *parameters):
    with closing(sqlite3.connect(file)) as connection, connection:
        assert connection.execute(statement, parameters).rowcount


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def flip_bits(file):
    data, choices = bytearray(file.read_bytes()), random.Random(0)
    for _ in range(200):
        data[choices.randrange(len(data))] ^= 1 << choices.randrange(8)
    file.write_bytes(data)


def as_a_folder(file):
    file.unlink()
    file.mkdir()


DAMAGES = {
    "cut short": lambda file: file.write_bytes(file.read_bytes()[:5000]),
    "not a database": lambda file: file.write_text("hello\n" * 1000),
    "bits flipped": flip_bits,
    "a folder": as_a_folder,
    "another table": lambda file: execute(file, "ALTER TABLE results RENAME seal TO other"),
    "rows swapped": lambda file: execute(
        file, "UPDATE results SET (seal, value) = (SELECT seal, value FROM results LIMIT 1)"
    ),
    "a pickle": lambda file: execute(
        file, "UPDATE results SET value = ?", pickle.dumps(Trap(file.with_name("sprung")))
    ),
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_cache_changes_no_answer(files, cache, damage):
    expected = check(files, cache)
    DAMAGES[damage](cache / disk.FILE_NAME)
    assert [check(files, cache) for _ in range(2)] == [expected, expected]
    assert not (cache / "sprung").exists()


def test_a_cache_that_cannot_be_written_changes_no_answer(files, cache):
    (cache / "file").touch()
    expected = check(files, None)
    assert check(files, cache / "file" / "below") == expected
    check(files[:1], cache)
    with closing(sqlite3.connect(cache / disk.FILE_NAME)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert check(files, cache) == expected


WRITER = """
import sqlite3, sys
connection = sqlite3.connect(sys.argv[1])
connection.execute("PRAGMA cache_size = 1")
connection.execute("UPDATE results SET value = randomblob(100000)")
print(flush=True)
input()
"""


def test_a_process_killed_while_it_writes_loses_nothing(files, cache, monkeypatch):
    expected, file = check(files, cache), cache / disk.FILE_NAME
    before, pipe = file.read_bytes(), subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", WRITER, file], stdin=pipe, stdout=pipe) as writer:
        writer.stdout.readline()
        writer.send_signal(signal.SIGKILL)
    assert file.read_bytes() != before
    work = count_work(monkeypatch)
    assert (check(files, cache), +work) == (expected, {})


def test_commands_that_run_at_once_agree(files, cache, tmp_path, monkeypatch):
    monkeypatch.setenv("STMCHECK_CACHE_DIR", str(cache))
    command = [sys.executable, "-c", "from stmcheck.cli.main import main; main()", "check"]
    fresh = subprocess.run([*command, "--no-cache"], cwd=tmp_path, capture_output=True).stdout
    running = [subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) for _ in range(4)]
    assert [each.communicate()[0] for each in running] == [fresh] * 4
    assert b"proved" in fresh
