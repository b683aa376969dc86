"""What the parent process needs to know about a file in order to have it checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from stmcheck.engine.index.module_index import Ignore
from stmcheck.flow.directions import Directions
from stmcheck.report import Check, Diagnostic
from stmcheck.span import Span

MODULE = ""  # in place of a binding, for the annotations of a module


class Key(NamedTuple):
    """See Note [Keys]."""

    whole: bytes  # a digest of all that the findings depend on
    own: bytes  # of the declaration alone
    texts: bytes  # of the very texts that it was made from


@dataclass(frozen=True, slots=True)
class Unit:
    """An independent piece of checking: a declaration, or the annotations of a module."""

    path: str
    binding: str
    bound_by: tuple[str, ...] = ()  # see `load_program`
    name: tuple[str, int] = field(default=("", 0), compare=False)  # with its rank among namesakes
    directions: Directions = field(default=Directions(), compare=False, repr=False)
    key: Key | None = field(default=None, compare=False, repr=False)

    @property
    def identity(self) -> tuple[object, ...]:
        """The same before and after an edit, unlike the binding of a method."""
        return self.path, self.name, self.bound_by


class Declaration(NamedTuple):
    binding: str
    name: str
    spans: tuple[Span, ...]


class BlindImport(NamedTuple):
    """An import that leads to modules out of reach, which may supply names such as `$`."""

    span: Span
    modules: tuple[str, ...]
    names: tuple[str, ...]
    lines: frozenset[int]  # of the code that this may keep from being checked


@dataclass(frozen=True, slots=True)
class Outline:
    """`units` includes those of other modules that hand this one a guarded variable.

    `reads` has the files whose text the findings depend on.
    """

    path: str
    units: tuple[Unit, ...] = ()
    declarations: tuple[Declaration, ...] = ()
    ignores: tuple[Ignore, ...] = ()
    reads: frozenset[str] = frozenset()
    problems: tuple[Diagnostic, ...] = ()  # why the file cannot be checked at all
    is_readable: bool = True
    annotations: tuple[Span, ...] = ()
    checks: tuple[Check, ...] = ()  # those that planning itself has to leave `unknown`
    diagnostics: tuple[Diagnostic, ...] = ()  # what it noticed
    binds: tuple[Span, ...] = ()  # the transactions in other files that its invariants are about
    blind_import: BlindImport | None = None
    digest: bytes = field(default=b"", compare=False, repr=False)  # of its text
    # For each file in reach, the lines of its pieces; see `cache.memory`.
    lines: Mapping[str, bytes] = field(default_factory=dict, compare=False, repr=False)

    def declaration_at(self, span: Span) -> Declaration | None:
        start = Span(span.path, span.line, span.column, span.line, span.column)
        return next((d for d in self.declarations if any(s.contains(start) for s in d.spans)), None)

    def name_at(self, span: Span) -> str | None:
        declaration = self.declaration_at(span)
        return declaration.name if declaration else None
