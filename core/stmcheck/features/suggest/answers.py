"""What is proposed: plain data, which crosses process boundaries."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, StrEnum

from stmcheck.edits import Edit, split_lines
from stmcheck.report import CheckKind
from stmcheck.span import Span
from stmcheck.typecheck.types import Type


@dataclass(frozen=True, slots=True)
class Variable:
    """`type` is that of the contents. A plain one is a number that never changes."""

    name: str
    type: Type
    is_plain: bool = False


@dataclass(frozen=True, slots=True)
class Subject:
    """A constructor, a function, or with neither the top-level variables."""

    variables: tuple[Variable, ...]
    spans: tuple[Span, ...]  # what declares it
    line: int  # its annotations go above this one
    margin: str  # what a line of code starts with in a literate file
    constructor: str | None = None
    positions: tuple[str, ...] = ()  # a name for each field, if they have no labels
    function: str | None = None

    @property
    def name(self) -> str | None:
        return self.constructor or self.function

    @property
    def title(self) -> str:
        return self.name or "the top-level variables"

    def annotation(self, predicate: str, mentioned: frozenset[str]) -> str:
        head = f"in {self.function} | " if self.function else ""
        if self.positions:
            fields = [name if name in mentioned else "_" for name in self.positions]
            head = f"{self.constructor} {' '.join(fields)} | "
        elif self.constructor:
            fields = [each.name for each in self.variables if each.name in mentioned]
            head = f"{self.constructor}{{{', '.join(fields)}}} | "
        return f"{{- STM invariant {head}{predicate} -}}"

    def probe(self) -> str:
        """True of any state, so it only makes the checker follow the variables."""
        names = [each.name for each in self.variables]
        return self.annotation(" && ".join(f"seq {name} True" for name in names), frozenset(names))


class Form(IntEnum):
    """In order of rank."""

    EQUALITY = 0
    EQUIVALENCE = 1
    CONSERVATION = 2
    SUBSET = 3
    BOUND = 4
    IMPLICATION = 5
    MONOTONY = 6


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
