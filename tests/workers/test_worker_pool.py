import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from folders import SUPPORT
from pool_tasks import (
    Die,
    Hang,
    HangInC,
    Hoard,
    ModuleName,
    ProcessId,
    Raise,
    Recurse,
    announced_process,
    is_running,
    wait_until,
)
from stmcheck.workers.pool import CancelledError, Pool
from stmcheck.workers.worker import Failure
from stmcheck.workers.workspace import Snapshot

NOTHING = Snapshot()


@pytest.fixture
def pool():
    with closing(Pool(1, goal_seconds=60)) as pool:
        yield pool


def test_a_worker_stays_warm_and_ends_with_the_pool(pool):
    first, second = pool.run([ProcessId(), ProcessId()], NOTHING)
    assert first == second != os.getpid()
    pool.close()
    assert not is_running(first)
    with pytest.raises(CancelledError):
        pool.run([ProcessId()], NOTHING)


def test_a_worker_follows_buffers_and_files(pool, tmp_path):
    file = tmp_path / "M.hs"
    file.write_text("module Disk where\n")
    ask = [ModuleName(str(file))]
    assert pool.run(ask, NOTHING.with_text(str(file), "module One where\n")) == ["One"]
    assert pool.run(ask, NOTHING.with_text(str(file), "module Two where\n")) == ["Two"]
    assert pool.run(ask, NOTHING) == ["Disk"]
    file.write_text("module Saved where\n")
    assert pool.run(ask, NOTHING.with_file_changed(str(file))) == ["Saved"]


def test_a_dead_worker_costs_one_task_and_its_replacement_has_the_buffers(pool, tmp_path):
    path = str(tmp_path / "M.hs")
    snapshot = NOTHING.with_text(path, "module Kept where\n")
    before, lost, after, name = pool.run(
        [ProcessId(), Die(), ProcessId(), ModuleName(path)], snapshot
    )
    assert lost == Failure("the worker process died (exit code 7)", goal=4)
    assert before != after
    assert name == "Kept"


def test_a_worker_killed_while_idle_costs_nothing(pool):
    [victim] = pool.run([ProcessId()], NOTHING)
    os.kill(victim, signal.SIGTERM)
    wait_until(lambda: not is_running(victim))
    [successor] = pool.run([ProcessId()], NOTHING)
    assert isinstance(successor, int)
    assert successor != victim


def test_a_hung_worker_is_killed_and_replaced():
    with closing(Pool(1, goal_seconds=0.5)) as pool:
        before, lost, after = pool.run([ProcessId(), Hang(), ProcessId()], NOTHING)
        assert lost == Failure("no answer came within 0.5 seconds", goal=1)
        assert not is_running(before)
        assert is_running(after)


def test_a_worker_that_hangs_in_c_before_its_first_goal_is_replaced():
    with closing(Pool(1, goal_seconds=0.5)) as pool:
        before, lost, after = pool.run([ProcessId(), HangInC(), ProcessId()], NOTHING)
        assert lost == Failure("no answer came within 0.5 seconds")
        assert not is_running(before)
        assert is_running(after)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_a_worker_that_stops_reading_is_replaced():
    with closing(Pool(1, goal_seconds=0.5)) as pool:
        [before] = pool.run([ProcessId()], NOTHING)
        os.kill(before, signal.SIGSTOP)
        lost, after = pool.run([ProcessId()] * 2, NOTHING.with_text("M.hs", " " * 1_000_000))
        assert lost == Failure("no answer came within 0.5 seconds")
        assert is_running(after)


@pytest.mark.skipif(sys.platform != "linux", reason="memory is capped only on Linux")
def test_a_worker_past_its_memory_cap_is_replaced(pool):
    before, lost, after = pool.run([ProcessId(), Hoard(), ProcessId()], NOTHING)
    assert lost == Failure("the checker ran out of memory", goal=2)
    assert not is_running(before)
    assert is_running(after)


def test_the_portable_watchdog_ends_a_worker_only_once_it_is_deaf(pool):
    [lost] = pool.run([HangInC(deaf_seconds=1)], NOTHING)
    assert lost == Failure("the worker process died (exit code 1)", goal=0)


def test_an_exception_costs_one_task_and_no_worker(pool):
    before, lost, after = pool.run([ProcessId(), Raise(), ProcessId()], NOTHING)
    assert "ValueError: oops" in lost.reason
    assert "Please report it" in lost.reason
    assert before == after


def test_workers_have_a_deep_stack(pool):
    depth = 30_000 if sys.version_info < (3, 12) else 400  # later versions limit calls through C
    assert pool.run([Recurse(depth)], NOTHING) == [depth]


def test_cancelling_frees_the_worker_and_drops_queued_tasks(pool, tmp_path):
    cancel = threading.Event()
    tasks = [Hang(tmp_path / "running"), Hang(tmp_path / "queued")]
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(pool.run, tasks, NOTHING, cancel)
        hung = announced_process(tmp_path / "running")
        cancel.set()
        with pytest.raises(CancelledError):
            waiting.result()
    assert pool.run([ProcessId()], NOTHING) != [hung]
    assert not is_running(hung)
    assert not (tmp_path / "queued").exists()


PARENT = """
import sys
from pathlib import Path
import pool_tasks
from stmcheck.workers.pool import Pool
from stmcheck.workers.workspace import Workspace, Snapshot

pool = Pool(2, 600, (Workspace(), Snapshot()) if sys.argv[1] == "fork" else None)
pool.run([getattr(pool_tasks, sys.argv[2])(Path(name)) for name in sys.argv[3:]], Snapshot())
"""


@pytest.mark.parametrize("start", ["fork", "spawn"])
@pytest.mark.parametrize("task", ["Hang", "HangInC"] if sys.platform == "linux" else ["Hang"])
def test_no_busy_worker_outlives_a_killed_parent(start, task, tmp_path):
    files = [tmp_path / "one", tmp_path / "two"]
    environment = {**os.environ, "PYTHONPATH": str(SUPPORT)}
    command = [sys.executable, "-c", PARENT, start, task, *files]
    with subprocess.Popen(command, env=environment) as parent:
        try:
            workers = [announced_process(file) for file in files]
            assert all(map(is_running, workers))
        finally:
            parent.kill()
    wait_until(lambda: not any(map(is_running, workers)))
