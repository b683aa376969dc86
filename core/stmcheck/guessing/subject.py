"""What a guess is about, and its form: plain data, which crosses process boundaries."""

from dataclasses import dataclass
from enum import IntEnum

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
        return self.annotation(*self.probing_clauses())

    def probing_clauses(self) -> tuple[str, frozenset[str]]:
        """True of any state, so they only make the checker follow the variables that they name."""
        names = [each.name for each in self.variables]
        return " && ".join(f"seq {name} True" for name in names), frozenset(names)


class Form(IntEnum):
    """In order of rank."""

    EQUALITY = 0
    EQUIVALENCE = 1
    CONSERVATION = 2
    SUBSET = 3
    BOUND = 4
    IMPLICATION = 5
    MONOTONY = 6
