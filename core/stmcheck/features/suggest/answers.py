"""What is proposed: plain data, which crosses process boundaries."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from stmcheck.edits import Edit, split_lines
from stmcheck.guessing.subject import Form
from stmcheck.report import CheckKind
from stmcheck.span import Span


@dataclass(frozen=True, slots=True)
class Guess:
    """An annotation, and what the sample runs say of it."""

    annotation: str
    form: Form
    changers: frozenset[Span]  # transactions that change what it speaks of, and keep it
    witnesses: frozenset[Span]  # those of them that would hardly do so by chance
    breakers: frozenset[Span]  # transactions and constructions
    splits: frozenset[Span]  # the breakers that keep it when they are run with their neighbours


class Fault(StrEnum):
    BREAKS = "breaks"
    SPLIT = "split"
    CRASHES = "crashes"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Outlier:
    """A check that is not proved once the suggestions are inserted."""

    span: Span
    name: str | None
    kind: CheckKind
    fault: Fault


@dataclass(frozen=True, slots=True)
class Suggestion:
    """The counts are of checks that are proved with all the file's suggestions inserted."""

    path: str
    line: int  # it goes above this line of the text as it is
    annotation: str
    subject: str | None
    transactions: int
    constructions: int
    exceptions: tuple[Outlier, ...]


def insertions(text: str, suggestions: Sequence[Suggestion]) -> list[Edit]:
    """The edits that put suggestions into the text that they were made for."""
    lines = split_lines(text)
    end = lines[0][len(lines[0].rstrip("\r\n")) :] or "\n"
    edits = []
    for path, line in dict.fromkeys((each.path, each.line) for each in suggestions):
        added = "".join(each.annotation + end for each in suggestions if each.line == line)
        column = 1
        if line > len(lines):
            line, column, added = len(lines), len(lines[-1]) + 1, end + added
        edits.append(Edit(Span(path, line, column, line, column), added))
    return edits


class SuggestError(Exception):
    """A file could not be searched."""
