"""A source file, indexed by top-level declaration. Bodies are converted on first use."""

from collections.abc import Mapping, Sequence
from typing import Literal

from stmcheck.span import Span
from stmcheck.syntax import ast


class TopLevel:
    """One top-level declaration. All the equations of a function are one; its signature is not."""

    kind: Literal[
        "value", "signature", "fixity", "data", "synonym", "class", "instance", "foreign", "other"
    ]
    # What it defines, or gives a signature or fixity to. For an instance, its class as written.
    names: tuple[str, ...]
    span: Span
    text: str  # after CPP
    mentions: frozenset[str]  # every name in it, as written, with and without its qualifier
    is_broken: bool  # it has a syntax error, so `syntax` is `Unsupported`

    @property
    def syntax(self) -> ast.Declaration:
        """Any kind may give `Unsupported`, and "other" always does."""
        raise NotImplementedError


class Module:
    path: str
    name: str  # "Main" if there is no header
    text: str  # the original
    extensions: frozenset[str]
    exports: tuple[ast.Item, ...] | None
    imports: tuple[ast.Import, ...]  # without the implicit Prelude
    declarations: tuple[TopLevel, ...]  # in source order
    problems: tuple[ast.Unsupported, ...]  # what could not be parsed
    has_annotations: bool  # cheap; near misses count

    @property
    def annotations(self) -> Sequence[ast.Annotation]:
        """In source order."""
        raise NotImplementedError

    def source_text(self, span: Span) -> str:
        raise NotImplementedError

    def declaration_at(self, span: Span) -> TopLevel | None:
        raise NotImplementedError


def parse_module(path: str, text: str, macros: Mapping[str, str] | None = None) -> Module:
    raise NotImplementedError
