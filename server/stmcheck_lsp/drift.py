"""Follows the places of an older text through the edits made since."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from stmcheck.analysis import split_lines
from stmcheck.span import Span

Place = tuple[int, int]  # line and column

WORD_OR_SPACE = re.compile(r"\w+|\s+|.")
# Past this many pairs of lines or words, a change is taken as one piece.
MOST_COMPARISONS = 4_000_000


@dataclass(frozen=True, slots=True)
class _Shift:
    start: Place
    old_end: Place
    new_end: Place

    def past(self, place: Place) -> Place:
        """For a place at or after the old end."""
        line, column = place
        if line == self.old_end[0]:
            column += self.new_end[1] - self.old_end[1]
        return line + self.new_end[0] - self.old_end[0], column


@dataclass(slots=True)
class Drift:
    path: str
    _shifts: list[_Shift] = field(default_factory=list)

    def record(self, start: Place, old: str, new: str) -> None:
        """`old`, which began at `start`, has become `new`. What they share keeps its identity."""
        self._shifts += reversed(
            list(_differences(start, old, new, (split_lines, WORD_OR_SPACE.findall)))
        )

    def moved(self, span: Span) -> Span | None:
        """None if all of it has been deleted or replaced."""
        if span.path != self.path:
            return span
        start, end = (span.line, span.column), (span.end_line, span.end_column)
        for shift in self._shifts:
            if start >= shift.old_end:
                start, end = shift.past(start), shift.past(end)
            elif end > shift.start:
                if shift.start <= start and end <= shift.old_end:
                    return None
                start = min(start, shift.start)
                end = shift.past(end) if end >= shift.old_end else shift.new_end
        return Span(span.path, *start, *end)


def _differences(
    start: Place, old: str, new: str, splitters: Sequence[Callable[[str], list[str]]]
) -> Iterator[_Shift]:
    """In order, each in the places of the old text. Each splitter refines the one before."""
    head = _common_start(old, new).removesuffix("\r")
    start, old, new = _after(start, head), old[len(head) :], new[len(head) :]
    tail = _common_start(old[::-1], new[::-1])[::-1]
    if tail.startswith("\n") and any(text.endswith("\r" + tail) for text in (old, new)):
        tail = tail[1:]
    old, new = old.removesuffix(tail), new.removesuffix(tail)
    olds, news = (splitters[0](old), splitters[0](new)) if splitters and old and new else ([], [])
    if not 0 < len(olds) * len(news) <= MOST_COMPARISONS:
        yield _Shift(start, _after(start, old), _after(start, new))
        return
    for tag, first, last, new_first, new_last in SequenceMatcher(None, olds, news).get_opcodes():
        before = "".join(olds[first:last])
        if tag != "equal":
            yield from _differences(start, before, "".join(news[new_first:new_last]), splitters[1:])
        start = _after(start, before)


def _common_start(one: str, other: str) -> str:
    differing = (n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return one[: next(differing, len(other))]


def _after(place: Place, text: str) -> Place:
    *whole, last = split_lines(text)
    return place[0] + len(whole), len(last) + (1 if whole else place[1])
