"""Changes to a source text."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from stmcheck.span import Span

LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]*\Z")


@dataclass(frozen=True, slots=True)
class Edit:
    span: Span
    new_text: str


class FixKind(StrEnum):
    """The first five are verified by checking the edited text."""

    MERGE = "merge"
    CLAUSE = "clause"
    MODIFY = "modify"
    GUARD = "guard"
    PRECONDITION = "precondition"
    IGNORE = "ignore"
    SPELLING = "spelling"


@dataclass(frozen=True, slots=True)
class Fix:
    """Edits to one file. `settles` has the places of the findings that they deal with."""

    title: str
    edits: tuple[Edit, ...]
    settles: tuple[Span, ...]
    kind: FixKind = FixKind.MERGE
    is_preferred: bool = False
    outcome: str = ""  # of a merge or a clause: the title, as told once it is applied
    elsewhere: tuple[Edit, ...] = ()  # to the invariant, if that is in another file
    clause: str = ""  # what it adds to the invariant
    advice: str = ""  # of a clause: the same, as a line of help
    is_merge: bool = False  # of a clause: it merges transactions too


class MergeOffer(str):
    """Advice that a merge is available. Any other says why none is."""

    __slots__ = ()


def split_lines(text: str) -> list[str]:
    """Lines with their ends. Unlike `str.splitlines`, a form feed or U+2028 ends no line.

    The last line has no end, so it may be empty.
    """
    lines: list[str] = LINE.findall(text)
    if len(lines) > 1 and not lines[-2].endswith(("\r", "\n")):
        lines.pop()
    return lines


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """The edits must not overlap."""
    lines = split_lines(text)

    def offset(line: int, column: int) -> int:
        return sum(map(len, lines[: line - 1])) + column - 1

    for edit in sorted(edits, key=lambda edit: edit.span, reverse=True):
        start = offset(edit.span.line, edit.span.column)
        end = offset(edit.span.end_line, edit.span.end_column)
        text = text[:start] + edit.new_text + text[end:]
    return text


def moved_down(span: Span, edits: Iterable[Edit]) -> Span:
    """Where a word is once the text before it has been edited."""
    lines = columns = 0
    for edit in sorted(edits, key=lambda edit: edit.span):
        old, new = edit.span, split_lines(edit.new_text)
        if (old.end_line, old.end_column) <= (span.line, span.column):
            lines += len(new) - 1 - (old.end_line - old.line)
            if old.end_line == span.line:
                start = old.column + columns if len(new) == 1 else 1
                columns = start + len(new[-1]) - old.end_column
    return Span(
        span.path,
        span.line + lines,
        span.column + columns,
        span.end_line + lines,
        span.end_column + columns * (span.line == span.end_line),
    )


def overlap(one: Fix, other: Fix) -> bool:
    """Edits that merely touch count, since their order would matter."""
    return any(
        (a.span.line, a.span.column) <= (b.span.end_line, b.span.end_column)
        and (b.span.line, b.span.column) <= (a.span.end_line, a.span.end_column)
        for a in one.edits
        for b in other.edits
    )
