"""What the annotations of one module guard and promise: plain data."""

from dataclasses import dataclass
from typing import NamedTuple

from stmcheck.flow.graph.summary import Carried, FieldKey
from stmcheck.span import Span


class GuardedField(NamedTuple):
    key: FieldKey
    name: str  # as the invariant calls it
    variables: tuple[Carried, ...]


class Record(NamedTuple):
    """A constructor with an invariant."""

    home: str  # the file that declares it
    type_name: str
    constructor: str
    labels: tuple[str, ...]
    fields: tuple[GuardedField, ...]
    derived: frozenset[str]  # see `Program.derived_classes`


class TopLevelVariable(NamedTuple):
    home: str
    binding: str
    variables: tuple[Carried, ...]


class Contracted(NamedTuple):
    home: str | None  # None for a function out of reach
    name: str
    is_assumed: bool
    has_state: bool


class Fault(NamedTuple):
    """An invariant or a contract with an error, which is therefore left out."""

    span: Span
    message: str
    mentions: frozenset[str]


@dataclass(frozen=True, slots=True)
class Guarded:
    records: tuple[Record, ...] = ()
    top_level: tuple[TopLevelVariable, ...] = ()
    functions: tuple[str, ...] = ()  # the bindings with an `invariant in`
    contracts: tuple[Contracted, ...] = ()
    faults: tuple[Fault, ...] = ()
    foreign_names: tuple[str, ...] = ()  # out of reach, and accepted as the code uses them too
