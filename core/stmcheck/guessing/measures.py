"""The numbers, flags and elements that a state shows, and how to write each in Haskell."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, TypeAlias

from stmcheck.guessing.subject import Variable
from stmcheck.logic import sorts
from stmcheck.names.scope import Entity, Scope
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

# The value of each variable of a subject, as `logic.evaluate` has them.
State: TypeAlias = tuple[Any, ...]

_SET = "Model.Set.Set"
_MAPS = (sorts.MAP, "Model.HashMap.HashMap")
_COLLECTIONS = (types.LIST, "Model.Sequence.Seq", _SET, "Model.HashSet.HashSet", *_MAPS)


class Of(Enum):
    PLAIN = auto()
    CONTENTS = auto()
    LENGTH = auto()
    SUM = auto()


@dataclass(frozen=True, slots=True)
class Measure:
    variable: str
    position: int
    of: Of
    text: str
    type: Type
    read: Callable[[Any], int]


@dataclass(frozen=True, slots=True)
class Flag:
    """`is_primary` if the variable says little else: it holds a `Bool` or a `Maybe`."""

    variable: str
    position: int
    text: str
    negated: str
    is_primary: bool
    read: Callable[[Any], bool]
    is_number: bool = False


@dataclass(frozen=True, slots=True)
class Elements:
    """Those of a list or a set, or the keys of a map."""

    variable: str
    position: int
    type: Type
    text: str
    member: str
    subset: str | None = None


def is_number(type_: Type) -> bool:
    return type_.name in types.INTEGER_RANGES and type_ != types.CHAR


def is_collection(type_: Type) -> bool:
    return type_.name in _COLLECTIONS and bool(type_.arguments)


def is_measurable(type_: Type) -> bool:
    return is_number(type_) or is_collection(type_) or type_.name in (types.BOOL.name, types.MAYBE)


def spine(value: Any, field: int = 1) -> list[Any]:
    """One field of each node. The model of every collection ends its nodes with the rest."""
    found = []
    while value[0]:
        found.append(value[field])
        value = value[-1]
    return found


def _spelling(scope: Scope, name: str, home: str = "Model.") -> str | None:
    """How the module can name a library function, if it can."""
    qualifiers = [each.alias for each in scope.module.imports]
    for written in (name, *(f"{each}.{name}" for each in (*qualifiers, "Prelude"))):
        entity = scope.value(written)
        if isinstance(entity, Entity) and entity.qualified.startswith(home):
            return written
    return None


def _own(scope: Scope, name: str, type_: Type) -> str | None:
    """A function from the module of a collection's type."""
    return _spelling(scope, name, type_.name.rpartition(".")[0] + ".")


def measures(scope: Scope, variables: Sequence[Variable]) -> Iterator[Measure]:
    for position, variable in enumerate(variables):
        name, type_ = variable.name, variable.type
        if is_number(type_):
            of = Of.PLAIN if variable.is_plain else Of.CONTENTS
            yield Measure(name, position, of, name, type_, int)
        elif is_collection(type_):
            size = _own(scope, "size", type_) or "length"
            yield Measure(
                name, position, Of.LENGTH, f"{size} {name}", types.INT, lambda v: len(spine(v))
            )
            if is_number(item := type_.arguments[-1]):
                add = _sum_of_values if type_.name in _MAPS else _sum_of_elements
                yield Measure(name, position, Of.SUM, f"sum {name}", item, add)


def _sum_of_values(value: Any) -> int:
    return sum(spine(value, 2))


def _sum_of_elements(value: Any) -> int:
    return sum(spine(value))


def _is_filled(value: Any) -> bool:
    return bool(value[0])


def flags(scope: Scope, variables: Sequence[Variable]) -> Iterator[Flag]:
    for position, variable in enumerate(variables):
        name, type_ = variable.name, variable.type
        filled, empty = f"not (null {name})", f"null {name}"
        if type_ == types.BOOL:
            yield Flag(name, position, name, f"not {name}", True, bool)
        elif type_.name == types.MAYBE:
            if is_just := _spelling(scope, "isJust"):
                filled, empty = f"{is_just} {name}", f"not ({is_just} {name})"
            if is_nothing := _spelling(scope, "isNothing"):
                empty = f"{is_nothing} {name}"
            yield Flag(name, position, filled, empty, True, _is_filled)
        elif is_collection(type_):
            yield Flag(name, position, filled, empty, False, _is_filled)
        elif not variable.is_plain:
            yield Flag(name, position, f"{name} /= 0", f"{name} == 0", False, bool, is_number=True)


def elements(scope: Scope, variables: Sequence[Variable]) -> Iterator[Elements]:
    for position, variable in enumerate(variables):
        name, type_ = variable.name, variable.type
        if not is_collection(type_):
            continue
        item, member = type_.arguments[0], _own(scope, "member", type_)
        if type_.name not in _MAPS:
            subset = _own(scope, "isSubsetOf", type_) if type_.name == _SET else None
            yield Elements(name, position, item, name, member or "elem", subset)
        elif member and (keys := _own(scope, "keys", type_)):
            yield Elements(name, position, item, f"({keys} {name})", member)
