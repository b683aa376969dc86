"""The inside of a worker process, and the messages that it exchanges with its parent."""

import itertools
import os
import pickle
import queue
import signal
import traceback
from dataclasses import dataclass
from typing import IO, NoReturn, Protocol, TypeVar

from stmcheck.report import Check
from stmcheck.syntax.source import SourceError
from stmcheck.verdicts.internal_errors import note_error
from stmcheck.workers.deep_stack import start_deep_thread
from stmcheck.workers.garbage_collection import after_task, collect_rarely, next_after_tidying
from stmcheck.workers.process_limits import cap_memory, end_with_parent, keep_freed_memory
from stmcheck.workers.workspace import Changes, Workspace

T_co = TypeVar("T_co", covariant=True)

OUT_OF_MEMORY = "the checker ran out of memory"


class Task(Protocol[T_co]):
    """A piece of work that can be pickled, as can its result."""

    def run(self, workspace: Workspace) -> T_co: ...


@dataclass(frozen=True, slots=True)
class Request:
    task: Task[object]
    changes: Changes  # since this worker's last request


@dataclass(frozen=True, slots=True)
class Starting:
    goal: int | None
    found: tuple[Check, ...] = ()  # decided since the last such message


@dataclass(frozen=True, slots=True)
class Finished:
    result: object


@dataclass(frozen=True, slots=True)
class Failure:
    """A task gave no result. `goal` is the last one that it started."""

    reason: str
    goal: int | None = None
    found: tuple[Check, ...] = ()  # what it had decided by then
    is_final: bool = False  # the request is out of time, so nothing is to be tried again


Reply = Starting | Finished | Failure


def send(stream: IO[bytes], message: Reply) -> None:
    stream.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    stream.flush()


def serve_on_standard_streams() -> NoReturn:
    serve(os.dup(0), os.dup(1), None)


def serve(input_descriptor: int, output_descriptor: int, workspace: Workspace | None) -> NoReturn:
    """Work in one thread and listen in another, so as to end as soon as the parent does."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        end_with_parent()
        requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
        with open(input_descriptor, "rb") as source, open(output_descriptor, "wb") as replies:
            start_deep_thread(lambda: _work(requests, replies, workspace))
            try:
                while True:
                    requests.put(pickle.load(source))
            except (EOFError, OSError, pickle.UnpicklingError):
                os._exit(0)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def _work(
    requests: queue.SimpleQueue[Request], replies: IO[bytes], workspace: Workspace | None
) -> NoReturn:
    try:
        last_words = pickle.dumps(Failure(OUT_OF_MEMORY))  # while there is room to make them
        cap_memory()
        keep_freed_memory()
        workspace = workspace or Workspace()
        workspace.starting = lambda goal, found: send(replies, Starting(goal, tuple(found)))
        collect_rarely()
        for number in itertools.count():
            after_task(number)
            request = next_after_tidying(requests)
            try:
                workspace.update(request.changes)
                send(replies, Finished(request.task.run(workspace)))
            except MemoryError:
                os.write(replies.fileno(), last_words)
                break
            except Exception as error:
                send(replies, Failure(describe_error(error)))
    finally:
        os._exit(1)


def describe_error(error: Exception) -> str:
    note_error(error)
    if isinstance(error, SourceError):
        return error.reason
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    if isinstance(error, RecursionError):
        return "the code is nested too deeply for the checker"
    return (
        f"internal error in stmcheck ({type(error).__name__}: {error}). Please report it, with this"
        " file and what `stmcheck check` prints when STMCHECK_DEBUG=1 is set"
    )
