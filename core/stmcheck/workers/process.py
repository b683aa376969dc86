"""A worker process, as its parent sees it."""

import contextlib
import gc
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO

from stmcheck.workers.worker import Reply, Request, Task, serve
from stmcheck.workers.workspace import Snapshot, Workspace

# The parent's module path replaces the child's, so that nothing is imported from the folder
# that is being checked.
BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from stmcheck.workers.worker import serve_on_standard_streams as serve; serve()"
)
SMALLEST_PIPE_BYTES = 4096


@dataclass(slots=True)
class WorkerProcess:
    requests: IO[bytes]
    output: IO[bytes]
    send_kill: Callable[[], None]
    wait: Callable[[], int]
    snapshot: Snapshot
    replies: queue.SimpleQueue[Reply | None] = field(default_factory=queue.SimpleQueue)
    _exit_code: int | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def listen(self) -> None:
        """Fill `replies` from now on; None says that the process has gone."""
        threading.Thread(target=self._read_replies, daemon=True).start()

    def start(self, task: Task[object], snapshot: Snapshot) -> None:
        changes = snapshot.changes_since(self.snapshot)
        self.snapshot = snapshot
        data = pickle.dumps(Request(task, changes), pickle.HIGHEST_PROTOCOL)
        if len(data) <= SMALLEST_PIPE_BYTES:
            self._write(data)
        else:  # a worker that has stopped reading would block the thread that is to kill it
            threading.Thread(target=self._write, args=(data,), daemon=True).start()

    def _write(self, data: bytes) -> None:
        with contextlib.suppress(OSError, ValueError):  # its death shows in `replies`
            self.requests.write(data)
            self.requests.flush()

    def stop(self) -> int:
        """Kill the process unless it is dead, and give its exit code. Any thread may call it."""
        with self._lock:
            if self._exit_code is None:
                self.send_kill()
                self._exit_code = self.wait()
                with contextlib.suppress(OSError):
                    self.requests.close()
            return self._exit_code

    def _read_replies(self) -> None:
        try:
            with self.output, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    self.replies.put(pickle.load(self.output))
        finally:
            self.replies.put(None)


def can_fork() -> bool:
    """A child would inherit the locks of other threads, and never see them released."""
    return sys.platform == "linux" and threading.active_count() == 1


def fork_worker(workspace: Workspace, snapshot: Snapshot) -> WorkerProcess:
    """The child starts with all that this process has imported and parsed."""
    child_reads, parent_writes = os.pipe()
    parent_reads, child_writes = os.pipe()
    sys.stdout.flush()
    sys.stderr.flush()
    process_id = os.fork()
    if process_id == 0:
        gc.freeze()
        # A copy of a sibling's pipe would hide the parent's death from that sibling.
        low, high = sorted((child_reads, child_writes))
        os.closerange(3, low)
        os.closerange(low + 1, high)
        os.closerange(high + 1, max(parent_writes, parent_reads) + 1)
        serve(child_reads, child_writes, workspace)
    os.close(child_reads)
    os.close(child_writes)
    return WorkerProcess(
        requests=os.fdopen(parent_writes, "wb"),
        output=os.fdopen(parent_reads, "rb"),
        send_kill=lambda: os.kill(process_id, signal.SIGKILL),
        wait=lambda: os.waitstatus_to_exitcode(os.waitpid(process_id, 0)[1]),
        snapshot=snapshot,
    )


def spawn_worker() -> WorkerProcess:
    import subprocess

    process = subprocess.Popen(
        [sys.executable, "-P", "-c", BOOTSTRAP, *filter(None, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        start_new_session=True,  # Ctrl-C is for the parent
    )
    assert process.stdin is not None
    assert process.stdout is not None
    return WorkerProcess(process.stdin, process.stdout, process.kill, process.wait, Snapshot())
