"""What `stale-write` says and where. `verdicts/races` tests when it is said."""

from stmcheck.analysis import Analysis

COUNTER = """\
module Counter where
import Control.Concurrent.STM
bump :: TVar Int -> IO ()
bump hits = do
  seen <- readTVarIO hits
  atomically (writeTVar hits (seen + 1))
"""


def diagnostics(folder, **modules):
    for name, text in modules.items():
        (folder / f"{name}.hs").write_text(text)
    with Analysis(workers=1) as analysis:
        return analysis.check([folder / f"{next(iter(modules))}.hs"]).diagnostics


def test_it_tells_the_interleaving_and_points_at_the_read(tmp_path):
    (warning,) = diagnostics(tmp_path, Counter=COUNTER)
    assert (warning.code, warning.name, warning.span.line) == ("stale-write", "bump", 6)
    assert warning.message.splitlines()[1:4] == [
        "1. this thread reads `hits` as `seen`",
        "2. another thread changes `hits`",
        "3. this thread writes `seen + 1`, and that change is gone",
    ]
    assert [note.span.line for note in warning.related] == [5]


def test_a_write_in_another_module_is_reported_at_the_call(tmp_path):
    user = """\
module User where
import Cell
bump :: Cell -> IO ()
bump cell = do
  n <- get cell
  set cell (n + 1)
"""
    cell = """\
module Cell where
import Control.Concurrent.STM
newtype Cell = Cell (TVar Int)
get :: Cell -> IO Int
get (Cell v) = readTVarIO v
set :: Cell -> Int -> IO ()
set (Cell v) n = atomically (writeTVar v n)
"""
    (warning,) = diagnostics(tmp_path, User=user, Cell=cell)
    assert (warning.code, warning.span.line, warning.related[0].span.line) == ("stale-write", 6, 5)


def test_an_ignore_hides_it_and_counts_as_used(tmp_path):
    ignored = COUNTER.replace("  atomically", "  {- STM ignore only one writer -}\n  atomically")
    assert not diagnostics(tmp_path, Counter=ignored)


def test_the_settings_can_turn_it_off(tmp_path):
    (tmp_path / "stmcheck.toml").write_text('[severity]\nstale-write = "off"\n')
    assert not diagnostics(tmp_path, Counter=COUNTER)


def test_it_is_reported_once_and_in_the_module_that_has_it(tmp_path):
    callers = "\ntwice, thrice :: TVar Int -> IO ()\ntwice y = bump y\nthrice z = bump z\n"
    (warning,) = diagnostics(tmp_path, Counter=COUNTER + callers)
    assert warning.message.startswith("`hits`")
    user = "module User where\nimport Control.Concurrent.STM\nimport Counter\n"
    user += "run = newTVarIO 0 >>= \\v -> forkIO (bump v) >> atomically (modifyTVar v (+ 1))"
    user += " >> readTVarIO v\n"
    assert not diagnostics(tmp_path, User=user, Counter=COUNTER)


def test_code_out_of_reach_holds_a_lock_only_if_its_name_says_so(tmp_path):
    text = COUNTER.replace("bump ::", "import Elsewhere\nbump ::").replace("= do", "= RUN $ do")
    assert not diagnostics(tmp_path, Counter=text.replace("RUN", "withWriteLock"))
    assert len(diagnostics(tmp_path, Counter=text.replace("RUN", "forEachBlock"))) == 1
