"""Keeps Python's cycle collector out of the way of a check."""

import gc
import queue
from typing import TypeVar

T = TypeVar("T")

# With Python's own threshold of 700, collecting takes a fifth of a check's time.
YOUNG_OBJECTS = 100_000
# By then the imports and the library's models are loaded, which last as long as the process.
TASKS_BEFORE_FREEZING = 3
IDLE_SECONDS = 0.02
PAUSES_BETWEEN_FULL_COLLECTIONS = 40


def collect_rarely() -> None:
    gc.set_threshold(YOUNG_OBJECTS, 2, 50)


def next_after_tidying(requests: queue.SimpleQueue[T]) -> T:
    """Collects in a pause between keystrokes, so that a check seldom has to."""
    try:
        return requests.get(timeout=IDLE_SECONDS)
    except queue.Empty:
        gc.collect(2 if gc.get_count()[2] >= PAUSES_BETWEEN_FULL_COLLECTIONS else 1)
    return requests.get()


def after_task(number: int) -> None:
    """Freezes once only: what is frozen is never collected."""
    if number == TASKS_BEFORE_FREEZING:
        gc.freeze()
