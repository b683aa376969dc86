"""Runs tasks in worker processes, and replaces those that hang or die."""

import itertools
import os
import queue
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, TypeVar

from stmcheck.report import Check
from stmcheck.workers.process import WorkerProcess, can_fork, fork_worker, spawn_worker
from stmcheck.workers.worker import OUT_OF_MEMORY, Failure, Finished, Starting, Task, describe_error
from stmcheck.workers.workspace import Snapshot, Workspace

T = TypeVar("T")

POLL_SECONDS = 0.1
# Superseded work gets this long to finish, because a new worker has to warm up again.
GRACE_SECONDS = 1.0
START_UP_SECONDS = 30.0


class CancelledError(Exception):
    """The request was cancelled, or the pool was closed."""


Stop = Callable[[], str | None]  # gives the reason, once a request is to make do with what it has


def never() -> None:
    return None


class Priority(IntEnum):
    CLOSING = 0
    INTERACTIVE = 1
    BACKGROUND = 2


@dataclass(frozen=True, slots=True)
class _Batch:
    snapshot: Snapshot
    cancel: threading.Event
    results: queue.SimpleQueue[tuple[int, Any]] = field(default_factory=queue.SimpleQueue)
    found: dict[int, tuple[Check, ...]] = field(default_factory=dict)  # so far, by each task
    stopped: threading.Event = field(default_factory=threading.Event)

    @property
    def is_wanted(self) -> bool:
        return not (self.cancel.is_set() or self.stopped.is_set())


@dataclass(frozen=True, slots=True)
class _Job:
    batch: _Batch
    index: int
    task: Task[object]


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """Each worker is driven by a thread of its own. Any thread may call `run`.

    Given a workspace and the snapshot that it holds, the first workers are forked from it where
    that is safe. All others are spawned, when there is first work for them.
    """

    def __init__(
        self, size: int, goal_seconds: float, fork_from: tuple[Workspace, Snapshot] | None = None
    ) -> None:
        self._goal_seconds = goal_seconds
        self._jobs: queue.PriorityQueue[tuple[Priority, int, _Job | None]] = queue.PriorityQueue()
        self._order = itertools.count()
        self._closed = False
        self._busy: set[int] = set()
        self._workers: list[WorkerProcess | None] = [
            fork_worker(*fork_from) if fork_from and can_fork() else None for _ in range(size)
        ]
        for worker in filter(None, self._workers):
            worker.listen()
        self._threads = [
            threading.Thread(target=self._drive, args=(slot,), daemon=True) for slot in range(size)
        ]
        for thread in self._threads:
            thread.start()

    @property
    def has_workers(self) -> bool:
        return any(self._workers)

    @property
    def is_idle(self) -> bool:
        return not self._busy and self._jobs.empty()

    def run(
        self,
        tasks: Sequence[Task[T]],
        snapshot: Snapshot,
        cancel: threading.Event | None = None,
        priority: Priority = Priority.BACKGROUND,
        advance: Callable[[int], None] | None = None,
        arrived: Callable[[int, T | Failure], None] | None = None,
        stop: Stop = never,
    ) -> list[T | Failure]:
        """The results, in the order of the tasks. Raises `CancelledError` once `cancel` is set.

        `advance` is given 1 for each result, and 0 now and then while none comes.
        `arrived` is given each result as it comes, with the index of its task.
        Once `stop` gives a reason, each task that has no result fails for that reason.
        """
        batch = _Batch(snapshot, cancel or threading.Event())
        for index, task in enumerate(() if stop() else tasks):
            self._jobs.put((priority, next(self._order), _Job(batch, index, task)))
        results: dict[int, T | Failure] = {}
        while not (self._closed or batch.cancel.is_set()):
            if batch.results.empty() and (reason := stop()):
                batch.stopped.set()
                for index in set(range(len(tasks))) - results.keys():
                    results[index] = Failure(reason, None, batch.found.get(index, ()), True)
            if len(results) == len(tasks):
                return [results[index] for index in range(len(tasks))]
            try:
                index, result = batch.results.get(timeout=POLL_SECONDS)
            except queue.Empty:
                finished = 0
            else:
                results[index], finished = result, 1
                if arrived:
                    arrived(index, result)
            if advance:
                advance(finished)
        raise CancelledError

    def close(self) -> None:
        self._closed = True
        for worker in self._workers:
            self._jobs.put((Priority.CLOSING, next(self._order), None))
            if worker:
                worker.stop()
        for thread in self._threads:
            thread.join()

    def _drive(self, slot: int) -> None:
        while (job := self._jobs.get()[2]) is not None:
            if job.batch.is_wanted:
                self._busy.add(slot)
                try:
                    result = self._perform(slot, job)
                except OSError as error:
                    result = Failure(f"a worker process could not be started ({error})")
                except Exception as error:
                    self._discard(slot)
                    result = Failure(describe_error(error))
                self._busy.discard(slot)
                job.batch.results.put((job.index, result))
        self._discard(slot)

    def _perform(self, slot: int, job: _Job) -> object:
        seconds = self._goal_seconds * job.batch.snapshot.settings.budget
        deadline = time.monotonic() + seconds
        worker = was_idle = self._workers[slot]
        if worker is None or not worker.replies.empty():  # an idle worker speaks only by dying
            self._discard(slot)
            worker = self._workers[slot] = spawn_worker()
            worker.listen()
            deadline += START_UP_SECONDS
        worker.start(job.task, job.batch.snapshot)
        goal: int | None = None
        last_wanted, is_silent = time.monotonic(), True
        while True:
            now = time.monotonic()
            if job.batch.is_wanted:
                last_wanted = now
            if self._closed or now > min(deadline, last_wanted + GRACE_SECONDS):
                self._discard(slot)
                return Failure(f"no answer came within {seconds:g} seconds", goal)
            try:
                reply = worker.replies.get(timeout=POLL_SECONDS)
            except queue.Empty:
                continue
            match reply:
                case Starting(goal, found):
                    is_silent = False
                    job.batch.found[job.index] = (*job.batch.found.get(job.index, ()), *found)
                    deadline = time.monotonic() + seconds
                case Finished(result):
                    return result
                case Failure(reason):
                    if reason == OUT_OF_MEMORY:
                        self._discard(slot)
                    return Failure(reason, goal)
                case None:
                    code = worker.stop()
                    self._discard(slot)
                    if worker is was_idle and is_silent and not self._closed:
                        return self._perform(slot, job)  # it may have died just before this task
                    how = f"signal {-code}" if code < 0 else f"exit code {code}"
                    return Failure(f"the worker process died ({how})", goal)

    def _discard(self, slot: int) -> None:
        if worker := self._workers[slot]:
            worker.stop()
        self._workers[slot] = None
