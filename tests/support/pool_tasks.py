"""Tasks that worker processes can import, and ways to watch processes."""

import itertools
import os
import signal
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from stmcheck.workers.process_limits import MEMORY_BYTES, end_when_deaf


@dataclass(frozen=True)
class ProcessId:
    def run(self, workspace):
        print("stray output")
        return os.getpid()


@dataclass(frozen=True)
class ModuleName:
    path: str

    def run(self, workspace):
        return workspace.project.scope(self.path).module.name


@dataclass(frozen=True)
class Hang:
    announce_in: Path | None = None

    def run(self, workspace):
        workspace.starting(0, ())
        workspace.starting(1, ())
        if self.announce_in:
            self.announce_in.write_text(f"{os.getpid()}\n")
        while True:
            pass


@dataclass(frozen=True)
class HangInC:
    """Before any goal, and keeping the interpreter's lock."""

    announce_in: Path | None = None
    deaf_seconds: float | None = None

    def run(self, workspace):
        if self.deaf_seconds:
            end_when_deaf(self.deaf_seconds)
            time.sleep(self.deaf_seconds * 1.5)
            workspace.starting(0, ())
        if self.announce_in:
            self.announce_in.write_text(f"{os.getpid()}\n")
        return sum(itertools.repeat(0))


@dataclass(frozen=True)
class Hoard:
    def run(self, workspace):
        workspace.starting(2, ())
        workspace.hoard = [bytes(MEMORY_BYTES // 8) for _ in range(16)]  # never touched


@dataclass(frozen=True)
class Die:
    def run(self, workspace):
        workspace.starting(4, ())
        os._exit(7)


@dataclass(frozen=True)
class Raise:
    def run(self, workspace):
        raise ValueError("oops")


@dataclass(frozen=True)
class Recurse:
    depth: int

    def run(self, workspace):
        def descend(depth):
            return sum(map(descend, [depth - 1])) + 1 if depth else 0

        return descend(self.depth)


@dataclass(frozen=True)
class DieAtGoal:
    """A `CheckUnit` whose worker dies when it reaches a goal (None: before any)."""

    task: object
    goal: int | None

    def run(self, workspace):
        tell_parent = workspace.starting

        def starting(goal, found):
            tell_parent(goal, found)
            if goal == self.goal and goal not in self.task.skip:
                os._exit(7)

        if self.goal is None:
            os._exit(7)
        workspace.starting = starting
        try:
            return self.task.run(workspace)
        finally:
            workspace.starting = tell_parent


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def announced_process(file):
    wait_until(lambda: file.exists() and file.read_text().endswith("\n"))
    return int(file.read_text())


def is_running(process_id):
    """An orphan that nothing reaps stays as a zombie, which does not count."""
    try:
        if sys.platform == "linux":
            return Path(f"/proc/{process_id}/stat").read_text().rpartition(") ")[2][0] != "Z"
        os.kill(process_id, signal.SIGCONT)
    except OSError:
        return False
    return True
