"""One line on stderr that shows how far a long run has got, and is wiped when it ends."""

import os
import sys
import threading
import time
from typing import Self

from stmcheck.analysis import Progress
from stmcheck.cli.terminal import is_terminal

QUIET_SECONDS = 0.7
REDRAW_SECONDS = 0.1
BAR_WIDTH = 24
WIPE_LINE = "\r\x1b[K"
COUNTED = {"reading": "files", "proving": "declarations"}


class ProgressBar:
    """It has no thread of its own, since workers are forked only from a lone thread."""

    def __init__(self) -> None:
        self._is_live = is_terminal(sys.stderr)
        self._started = time.monotonic()
        self._next_drawing = self._started + QUIET_SECONDS
        self._is_drawn = False
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._is_live = False
            if self._is_drawn:
                print(WIPE_LINE, end="", file=sys.stderr, flush=True)

    def checking(self, progress: Progress) -> None:
        self.show(progress.stage, progress.done, progress.total, COUNTED[progress.stage])

    def show(self, activity: str, done: int, total: int, things: str) -> None:
        with self._lock:
            now = time.monotonic()
            if not self._is_live or now < self._next_drawing:
                return
            self._next_drawing, self._is_drawn = now + REDRAW_SECONDS, True
            count = f"{done}/{total} {things}, {now - self._started:.0f} s"
            room = _columns() - 1  # a line that wrapped could not be wiped
            width = max(0, min(BAR_WIDTH, room - len(f"{activity} [] {count}")))
            bar = ("=" * (width * done // max(total, 1))).ljust(width)
            line = f"{activity} [{bar}] {count}" if width else f"{activity} {count}"
            print(WIPE_LINE + line[:room], end="", file=sys.stderr, flush=True)


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 80
