import codecs
import os
import subprocess
import sys

import pytest

from stmcheck.cli.fix import NotReplacedError, replace_file
from stmcheck.syntax.source import read_source

HEADER = """\
module Pair (go) where
import Control.Concurrent.STM (TVar, atomically, readTVarIO, writeTVar)
-- café
data Pair = Pair (TVar Int) (TVar Int)
{- STM invariant Pair a b | a == b -}
go :: Pair -> IO ()
go (Pair a b) = do
"""
BEFORE = HEADER + "  x <- readTVarIO a\n  atomically (writeTVar b x)\n  print 1\n" * 2
AFTER = (
    HEADER.replace("import", "import Control.Concurrent.STM (readTVar)\nimport")
    + "  atomically $ do\n    x <- readTVar a\n    writeTVar b x\n  print 1\n" * 2
)


def fix(folder, *arguments):
    program = "import sys; from stmcheck.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "fix", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, timeout=120)


def test_files_keep_their_encoding_line_ends_permissions_and_links(tmp_path):
    spellings = {
        "plain": lambda text: text.encode(),
        "marked": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        "latin": lambda text: text.encode("latin-1"),
        "wide": lambda text: text.encode("utf-16"),
    }
    for name, encode in spellings.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "real").write_bytes(encode(BEFORE))
        (tmp_path / name / "real").chmod(0o640)
        (tmp_path / name / "Pair.hs").symlink_to("real")
    done = fix(tmp_path, ".")
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.count(b"in `go`, merged 2 transactions into one") == 2 * len(spellings)
    for name, encode in spellings.items():
        assert (tmp_path / name / "real").read_bytes() == encode(AFTER)
        assert (tmp_path / name / "real").stat().st_mode & 0o777 == 0o640
        assert sorted(os.listdir(tmp_path / name)) == ["Pair.hs", "real"]
    again = fix(tmp_path, "plain")
    assert (again.returncode, again.stdout) == (0, b"")
    assert b"no proved merge" in again.stderr


def test_diff_only_prints(tmp_path):
    (tmp_path / "Pair.hs").write_bytes(BEFORE.encode())
    done = fix(tmp_path, "--diff", "Pair.hs", "Missing.hs")
    assert done.returncode == 2
    assert b"Missing.hs" in done.stderr
    assert done.stdout.startswith(b"--- Pair.hs\n+++ Pair.hs\n@@")
    assert b"-  x <- readTVarIO a\n" in done.stdout
    assert b"+    x <- readTVar a\n" in done.stdout
    assert (tmp_path / "Pair.hs").read_bytes() == BEFORE.encode()


@pytest.mark.parametrize(
    ("meanwhile", "reason"),
    [
        (lambda path: path.write_text("new"), "edited"),
        (lambda path: path.chmod(0o444), "read-only"),
    ],
)
def test_a_file_is_left_alone(tmp_path, meanwhile, reason):
    path = tmp_path / "Pair.hs"
    path.write_text("old")
    original = read_source(str(path))
    meanwhile(path)
    kept = path.read_text()
    with pytest.raises(NotReplacedError, match=reason):
        replace_file(str(path), original, "fixed")
    assert path.read_text() == kept
    assert os.listdir(tmp_path) == ["Pair.hs"]
