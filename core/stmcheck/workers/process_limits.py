"""Bounds the memory of a worker process, and ties its life to its parent's."""

import contextlib
import os
import signal
import sys
import threading
import time

MEMORY_BYTES = 2 * 1024**3
DEAF_SECONDS = 60.0
_PR_SET_PDEATHSIG = 1
_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD = -1, -2, -3
_SPARE_BYTES = 32 * 1024**2


def cap_memory(allowance: int = MEMORY_BYTES) -> None:
    """Beyond what the process has now, since a forked one inherits its parent's."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(OSError, ValueError), open("/proc/self/statm", "rb") as file:
            cap = int(file.read().split()[0]) * resource.getpagesize() + allowance
            soft, hard = resource.getrlimit(resource.RLIMIT_AS)
            if soft == resource.RLIM_INFINITY or cap < soft:
                resource.setrlimit(resource.RLIMIT_AS, (cap, hard))


def keep_freed_memory() -> None:
    """Each query has a Z3 context of many megabytes. To map them anew takes longer than most do."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            for option in (_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD):
                ctypes.CDLL(None).mallopt(option, _SPARE_BYTES)


def end_with_parent() -> None:
    """For when a C call keeps the interpreter's lock, so that no thread sees the pipe close."""
    if not _ask_kernel_to_kill_with_parent():
        end_when_deaf(DEAF_SECONDS)


def _ask_kernel_to_kill_with_parent() -> bool:
    """The signal comes when the *thread* that started this process ends.

    That is the main thread for a forked worker. For a spawned one it is the thread of the pool
    that drives it, which kills it before ending in any case.
    """
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            prctl = ctypes.CDLL(None).prctl
            return bool(prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)) == 0)
    return False


def end_when_deaf(seconds: float) -> None:
    """End once no other Python thread has run for this long. The timer itself needs no lock."""
    import faulthandler

    nowhere = os.open(os.devnull, os.O_WRONLY)

    def keep_postponing() -> None:
        while True:
            faulthandler.dump_traceback_later(seconds, file=nowhere, exit=True)
            time.sleep(seconds / 10)

    threading.Thread(target=keep_postponing, daemon=True).start()
