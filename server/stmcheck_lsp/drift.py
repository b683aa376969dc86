"""Follows the places of an older text through the edits made since."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from stmcheck.analysis import split_lines
from stmcheck.span import Span

Place = tuple[int, int]  # line and column

# Comparing lines takes quadratic time at worst. Past this, a change is taken as one piece.
MOST_LINES_COMPARED = 2000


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
        self._shifts += reversed(list(_differences(start, old, new)))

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


def _differences(start: Place, old: str, new: str) -> Iterator[_Shift]:
    """In order, each in the places of the old text."""
    olds, news = split_lines(old), split_lines(new)
    if not 1 < min(len(olds), len(news)) <= max(len(olds), len(news)) <= MOST_LINES_COMPARED:
        yield _narrowed(start, old, new)
        return
    for tag, first, last, new_first, new_last in SequenceMatcher(None, olds, news).get_opcodes():
        if tag == "equal":
            continue
        pairs = [("".join(olds[first:last]), "".join(news[new_first:new_last]))]
        if last - first == new_last - new_first:
            pairs = list(zip(olds[first:last], news[new_first:new_last], strict=True))
        for line, (before, after) in enumerate(pairs, first):
            yield _narrowed((start[0] + line, 1) if line else start, before, after)


def _narrowed(start: Place, old: str, new: str) -> _Shift:
    head = _common_start(old, new).removesuffix("\r")
    old, new = old[len(head) :], new[len(head) :]
    tail = _common_start(old[::-1], new[::-1])[::-1]
    if tail.startswith("\n") and any(text.endswith("\r" + tail) for text in (old, new)):
        tail = tail[1:]
    start = _after(start, head)
    return _Shift(
        start, _after(start, old.removesuffix(tail)), _after(start, new.removesuffix(tail))
    )


def _common_start(one: str, other: str) -> str:
    differing = (n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return one[: next(differing, len(other))]


def _after(place: Place, text: str) -> Place:
    *whole, last = split_lines(text)
    return place[0] + len(whole), len(last) + (1 if whole else place[1])
