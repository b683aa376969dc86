"""Ends a check early, with what is known: at its time limit, or at the first Ctrl-C."""

import signal
import threading
import time
from typing import Self

INTERRUPTED = 130


class Stopping:
    def __init__(self, seconds: float | None) -> None:
        self.is_interrupted = False
        self._seconds = seconds
        self._started = time.monotonic()
        # Only the main thread may handle a signal, and one that is ignored stays so.
        is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        self._listens = is_usual and threading.current_thread() is threading.main_thread()

    def __enter__(self) -> Self:
        if self._listens:
            signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._listens:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _interrupt(self, *_: object) -> None:
        if self.is_interrupted:
            raise KeyboardInterrupt
        self.is_interrupted = True

    def reason(self) -> str | None:
        if self.is_interrupted:
            return "the check was interrupted"
        if self._seconds is not None and time.monotonic() - self._started >= self._seconds:
            return f"the time limit of {self._seconds:g} s was reached"
        return None
