"""Symbolic values in weak head normal form. Integers, Bools and given values are terms."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from stmcheck.ir.core import Binding, Blame, Constructor, Expr, Guarding, Lambda
from stmcheck.logic.terms import Term
from stmcheck.span import Span
from stmcheck.symbolic.events import Events
from stmcheck.typecheck.types import Type


class Site(NamedTuple):
    """The name in the user's code through which library code was entered."""

    name: str
    span: Span | None
    varies: bool = False  # a type that is not known there may differ from one visit to the next


class Scope(NamedTuple):
    """`site` is set inside library code, which is never shown to the user."""

    locals: Mapping[str, "Thunk | Definition"]
    types: Mapping[str, Type]
    site: Site | None = None

    def bind(self, more: Mapping[str, "Thunk | Definition"]) -> "Scope":
        return Scope({**self.locals, **more}, self.types, self.site)


@dataclass(slots=True, eq=False)
class Thunk:
    """It keeps its code once evaluated, so that a counterexample can be run on that code."""

    code: Expr | None = None
    scope: Scope | None = None
    value: "Value | None" = None
    compute: Callable[[], "Value"] | None = None
    options: "tuple[Term, Thunk, Thunk] | None" = None  # if it is one of two others
    events: Events | None = None
    running: bool = False


def ready(value: "Value") -> Thunk:
    return Thunk(value=value)


@dataclass(slots=True, eq=False)
class Definition:
    """A binding that is polymorphic, recursive or top-level, and so more than one thunk.

    While there is a `load`, the `heading` lacks its body: a call that is passed by needs none.
    """

    heading: Binding
    scope: Scope
    is_global: bool = False
    is_library: bool = False
    load: Callable[[], Binding] | None = None
    instances: dict[tuple[Type, ...], Thunk] = field(default_factory=dict)

    @property
    def binding(self) -> Binding:
        if self.load is not None:
            self.heading, self.load = self.load(), None
        return self.heading


@dataclass(slots=True, eq=False)
class Data:
    constructor: Constructor
    fields: tuple[Thunk, ...]
    type: Type
    memo: dict[Any, Any] | None = None


@dataclass(slots=True, eq=False)
class Closure:
    code: Lambda
    scope: Scope
    memo: dict[Any, Any] | None = None


@dataclass(slots=True, eq=False)
class Choice:
    condition: Term
    then: "Value"
    otherwise: "Value"
    memo: dict[Any, Any] | None = None


class Bottom:
    """What a crash gives."""


BOTTOM = Bottom()


@dataclass(slots=True, eq=False)
class Primitive:
    name: str  # qualified; a comparison of structural values goes by the name of its method
    types: tuple[Type, ...]
    site: Site


@dataclass(slots=True, eq=False)
class Foreign:
    """A function about which nothing is known. Those with the same `key` are the same."""

    name: str
    key: tuple[Any, ...]
    site: Site
    partial: bool = False
    keeps_cells: bool = True
    is_library: bool = False
    opens_records: bool = False
    is_vague: bool = False  # its instance depends on a type that is not known
    is_supplied: bool = False  # a method of the project, whose instance the callers choose


@dataclass(slots=True, eq=False)
class Named:
    """A function whose calls matter: it is recursive, or gives an action."""

    definition: Definition
    types: tuple[Type, ...]
    site: Site
    recurs_by_instance: bool = False

    @property
    def recursive(self) -> bool:
        return self.recurs_by_instance or bool(self.definition.binding.cycle)


@dataclass(slots=True, eq=False)
class Supplying:
    """A function that gives STM actions, as handed to a wrapper of `atomically`."""

    function: Thunk
    site: Site


@dataclass(slots=True, eq=False)
class Partial:
    """A function that waits for an argument for each of its `parameters`."""

    target: Primitive | Foreign | Named | Supplying
    parameters: list[Type]
    result: Type
    arguments: tuple[Thunk, ...] = ()
    memo: dict[Any, Any] | None = None


@dataclass(slots=True, eq=False)
class Action:
    """A primitive or a function, with all its arguments, that has yet to be run."""

    call: Partial
    memo: dict[Any, Any] | None = None


@dataclass(slots=True, eq=False)
class Watch:
    """An action from whose start an `invariant in f` applies."""

    code: Guarding
    scope: Scope
    memo: dict[Any, Any] | None = None


class State:
    """The contents of all transactional variables; see `stm.store`."""

    __slots__ = ()


Value: TypeAlias = Term | Data | Closure | Choice | Bottom | Partial | Action | Watch | State


class Requirement(NamedTuple):
    """The subject of a REQUIRED event. `condition` is None if it is met inside a recursion."""

    blame: Blame
    function: str
    condition: Thunk | None


class Raised(NamedTuple):
    """The subject of a CRASH event that comes from `throw`."""

    type: Type
    value: Thunk


class TooLargeError(Exception):
    """Symbolic evaluation has used up its budget."""
