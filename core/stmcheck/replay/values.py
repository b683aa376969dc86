"""The interpreter's values. Integers and Bools are Python's."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from stmcheck.ir.core import Binding, Constructor, Expr, Lambda
from stmcheck.logic.reals import Real
from stmcheck.span import Span
from stmcheck.typecheck.types import Type


class Scope(NamedTuple):
    """`site` is the place in the user's code from which library code was entered."""

    locals: Mapping[str, "Thunk | Generic"]
    types: Mapping[str, Type]
    site: Span | None = None


@dataclass(slots=True, eq=False)
class Thunk:
    code: Expr | None = None
    scope: Scope | None = None
    value: "Value | None" = None
    compute: Callable[[], "Value"] | None = None
    running: bool = False


@dataclass(slots=True, eq=False)
class Generic:
    """A polymorphic local."""

    binding: Binding
    scope: Scope


@dataclass(slots=True, eq=False)
class Data:
    constructor: Constructor
    fields: tuple[Thunk, ...]


@dataclass(slots=True, eq=False)
class Closure:
    code: Lambda
    scope: Scope


@dataclass(slots=True, eq=False)
class Native:
    """A function that a counterexample supplies, and how to print it."""

    call: Callable[[Thunk], "Value"]
    text: str


@dataclass(slots=True, eq=False)
class Primitive:
    """With all its arguments, it is an action."""

    name: str
    parameters: list[Type]
    result: Type
    site: Span | None
    arguments: tuple[Thunk, ...] = ()


@dataclass(slots=True, eq=False)
class Cell:
    """`initial` is None if nothing is known of what it holds."""

    initial: Thunk | None = None


@dataclass(slots=True, eq=False)
class State:
    """The cells that do not hold their initial content."""

    contents: dict[Cell, Thunk] = field(default_factory=dict)

    def read(self, cell: Cell) -> Thunk:
        content = self.contents.get(cell, cell.initial)
        if content is None:
            raise StuckError("a variable whose content is not known")
        return content


@dataclass(frozen=True, slots=True)
class Abstract:
    """A value of a type whose constructors are not known."""

    number: int


Value: TypeAlias = int | bool | Real | Data | Closure | Native | Primitive | Cell | State | Abstract


class Moment(NamedTuple):
    """A step of a transaction; for a read or a write, with the variable and the value."""

    span: Span | None
    text: str
    cell: Cell | None = None
    content: Thunk | None = None


class CrashError(Exception):
    def __init__(self, reason: str, span: Span | None) -> None:
        super().__init__(reason)
        self.reason, self.span = reason, span


class ThrownError(Exception):
    """An exception in a transaction. `value` is None if it is not known."""

    type: Type
    value: Thunk | None

    def __init__(self, type_: Type, value: Thunk | None) -> None:
        self.type, self.value = type_, value


class RaisedError(CrashError, ThrownError):
    """From `throw`: an exception if a transaction forces it, and else a crash."""

    def __init__(self, reason: str, span: Span | None, type_: Type, value: Thunk) -> None:
        self.reason, self.span, self.type, self.value = reason, span, type_, value


class StuckError(Exception):
    """The run cannot go on: it met unknown code, or has taken too long."""


class BrokenContractError(Exception):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.text = text
