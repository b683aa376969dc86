"""Keeps Python's cycle collector out of the way of a check."""

import gc

# With Python's own threshold of 700, collecting takes a fifth of a check's time.
YOUNG_OBJECTS = 30_000
# By then the imports and the library's models are loaded, which last as long as the process.
TASKS_BEFORE_FREEZING = 3


def collect_rarely() -> None:
    gc.set_threshold(YOUNG_OBJECTS, 5, 10)


def after_task(number: int) -> None:
    """Freezes once only: what is frozen is never collected."""
    if number == TASKS_BEFORE_FREEZING:
        gc.freeze()
