"""What an editor is told about annotations: plain data."""

from dataclasses import dataclass
from enum import StrEnum

from stmcheck.span import Span


class NameKind(StrEnum):
    KEYWORD = "keyword"
    FORM = "form"
    CONSTRUCTOR = "constructor"
    FIELD = "field"
    VARIABLE = "variable"
    FUNCTION = "function"


@dataclass(frozen=True, slots=True)
class Meaning:
    """`code` is Haskell, such as a signature. `template` is what to insert, as in TextMate."""

    name: str
    kind: NameKind
    code: str = ""
    prose: str = ""
    definition: Span | None = None
    template: str | None = None


@dataclass(frozen=True, slots=True)
class Completions:
    """The likeliest come first. If `is_partial`, typing another letter may bring more."""

    replaces: Span
    items: tuple[Meaning, ...]
    is_partial: bool = False


@dataclass(frozen=True, slots=True)
class Invariants:
    """Those of one file. If `is_shared`, other files of its project may have to keep them too."""

    spans: tuple[Span, ...] = ()
    is_shared: bool = False
    binds_neighbours: bool = False  # even those that do not import it
