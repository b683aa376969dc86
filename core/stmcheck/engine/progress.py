"""How far a request has got."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Stage = Literal["reading", "proving"]


@dataclass(frozen=True, slots=True)
class Progress:
    """Files are counted while reading, and declarations while proving."""

    stage: Stage
    done: int
    total: int


class Tally:
    """Counts through one stage. A piece of work that is done again does not pass the total."""

    def __init__(self, stage: Stage, total: int, tell: Callable[[Progress], None] | None) -> None:
        self._stage = stage
        self._total = total
        self._tell = tell
        self._done = 0

    def advance(self, count: int) -> None:
        self._done = min(self._done + count, self._total)
        if self._tell:
            self._tell(Progress(self._stage, self._done, self._total))
