"""What the parent process needs to know about a file in order to have it checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stmcheck.report import Diagnostic
from stmcheck.span import Span


@dataclass(frozen=True, slots=True)
class Unit:
    """An independent piece of checking; see `stmcheck.verdicts.units`."""

    path: str
    binding: str


class Key(NamedTuple):
    """See Note [Keys]."""

    name: tuple[str, str, int]  # a path, a declaration's name, and its rank among namesakes
    whole: bytes  # a digest of all that the findings depend on
    own: bytes  # of the declaration alone
    texts: bytes  # of the very texts that it was made from


@dataclass(frozen=True, slots=True)
class Keys:
    """`lines` has, for each piece in reach, its file and its lines of code."""

    units: Mapping[Unit, Key] = field(default_factory=dict)
    lines: Mapping[bytes, tuple[str, Sequence[int]]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Declaration:
    binding: str
    name: str
    spans: tuple[Span, ...]


@dataclass(frozen=True, slots=True)
class Ignore:
    span: Span
    target: Span | None
    reason: str


@dataclass(frozen=True, slots=True)
class Outline:
    """`units` includes those of other modules that may hand this one a guarded variable.

    `reads` has the files whose text the findings depend on.
    """

    path: str
    units: tuple[Unit, ...] = ()
    declarations: tuple[Declaration, ...] = ()
    ignores: tuple[Ignore, ...] = ()
    reads: frozenset[str] = frozenset()
    problems: tuple[Diagnostic, ...] = ()  # why the file cannot be checked at all
    is_readable: bool = True
    keys: Keys = field(default_factory=Keys, compare=False, repr=False)

    def declaration_at(self, span: Span) -> Declaration | None:
        start = Span(span.path, span.line, span.column, span.line, span.column)
        return next((d for d in self.declarations if any(s.contains(start) for s in d.spans)), None)

    def name_at(self, span: Span) -> str | None:
        declaration = self.declaration_at(span)
        return declaration.name if declaration else None
