"""Types as inference leaves them: synonyms expanded, nothing left to solve.

An entity is named by the module that defines it: `Bank.Account`, `Model.Prim.TVar`.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias


class TypeConstructor(NamedTuple):
    """A constructor applied to some or all of its arguments.

    The name of one that is out of reach starts with `?`; `UNKNOWN` is the one with no name.
    """

    name: str
    arguments: tuple["Type", ...] = ()


class TypeVariable(NamedTuple):
    """A variable, applied as in `m a`. Its name has no dot, so it never equals a constructor."""

    name: str
    arguments: tuple["Type", ...] = ()


Type: TypeAlias = TypeConstructor | TypeVariable

MAX_TYPE_SIZE = 10_000  # constructors and variables

PRIM = "Model.Prim."
ARROW = PRIM + "->"
LIST = PRIM + "[]"
MAYBE = PRIM + "Maybe"
STM = PRIM + "STM"
IO = PRIM + "IO"
TVAR = PRIM + "TVar"
TMVAR = PRIM + "TMVar"
TQUEUE = PRIM + "TQueue"
TCHAN = PRIM + "TChan"
TSEM = PRIM + "TSem"
TBQUEUE = PRIM + "TBQueue"
SOME_EXCEPTION = PRIM + "SomeException"

UNKNOWN = TypeConstructor("?")
BOOL = TypeConstructor(PRIM + "Bool")
CHAR = TypeConstructor(PRIM + "Char")
INT = TypeConstructor(PRIM + "Int")
INTEGER = TypeConstructor(PRIM + "Integer")
NATURAL = TypeConstructor(PRIM + "Natural")
UNIT = TypeConstructor(PRIM + "()")

# The least and greatest value of each type that is modelled by integers.
INTEGER_RANGES: Mapping[str, tuple[int | None, int | None]] = {
    INT.name: (None, None),
    INTEGER.name: (None, None),
    NATURAL.name: (0, None),
    CHAR.name: (0, 0x10FFFF),
    PRIM + "Word": (0, 2**64 - 1),
    **{f"{PRIM}Word{bits}": (0, 2**bits - 1) for bits in (8, 16, 32, 64)},
    **{f"{PRIM}Int{bits}": (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) for bits in (8, 16, 32, 64)},
}

_QUALIFIER = re.compile(r"\??(?:[^\W\d_a-z][\w']*\.(?=.))*")


def unqualified(name: str) -> str:
    """The name as a user would write it: `Data.Function..` gives `.`."""
    qualifier = _QUALIFIER.match(name)
    return (name[qualifier.end() :] if qualifier else name) or name


def tuple_name(size: int) -> str:
    """The name of both the type and the constructor of tuples; size 0 is the unit."""
    return f"{PRIM}({',' * max(size - 1, 0)})"


def list_of(element: Type) -> Type:
    return TypeConstructor(LIST, (element,))


def function(parameter: Type, result: Type) -> Type:
    return TypeConstructor(ARROW, (parameter, result))


def split_function(type_: Type) -> tuple[list[Type], Type]:
    """The parameters of a function type, and its result."""
    parameters = []
    while type_.name == ARROW and len(type_.arguments) == 2:
        parameter, type_ = type_.arguments
        parameters.append(parameter)
    return parameters, type_


def cell_content(type_: Type) -> Type | None:
    """What a transactional variable of this type holds; None if the type is not one."""
    if type_.name == TSEM:
        return INTEGER
    if len(type_.arguments) != 1:
        return None
    if type_.name == TVAR:
        return type_.arguments[0]
    if type_.name == TMVAR:
        return TypeConstructor(MAYBE, type_.arguments)
    if type_.name in (TQUEUE, TCHAN):
        return TypeConstructor(LIST, type_.arguments)
    return None


def is_larger(type_: Type, limit: int) -> bool:
    """Looks at no more parts than the limit: a type that shares them may have billions."""
    pending = [type_]
    while pending and limit >= 0:
        pending += pending.pop().arguments
        limit -= 1
    return limit < 0


def substitute(type_: Type, values: Mapping[str, Type]) -> Type:
    if not values:
        return type_
    if not type_.arguments:
        return values.get(type_.name, type_)
    arguments = tuple([substitute(argument, values) for argument in type_.arguments])
    head = values.get(type_.name)
    if head is None:
        return type(type_)(type_.name, arguments)
    return type(head)(head.name, head.arguments + arguments)


def matching(general: Type, instance: Type) -> dict[str, Type]:
    """The values that the variables of `general` have in `instance`, as far as the two agree."""
    count = len(general.arguments)
    if len(instance.arguments) < count:
        return {}
    split = len(instance.arguments) - count
    values: dict[str, Type] = {}
    if isinstance(general, TypeVariable):
        values[general.name] = type(instance)(instance.name, instance.arguments[:split])
    for part, other in zip(general.arguments, instance.arguments[split:], strict=True):
        values |= matching(part, other)
    return values


def show_type(type_: Type, precedence: int = 0) -> str:
    name, arguments = unqualified(type_.name), type_.arguments
    if type_.name == LIST and arguments:
        return f"[{show_type(arguments[0])}]"
    if arguments and type_.name == tuple_name(len(arguments)):
        return f"({', '.join(show_type(argument) for argument in arguments)})"
    if type_.name == ARROW and len(arguments) == 2:
        text = f"{show_type(arguments[0], 1)} -> {show_type(arguments[1])}"
        return f"({text})" if precedence > 0 else text
    text = " ".join([name.partition("#")[0], *(show_type(argument, 2) for argument in arguments)])
    return f"({text})" if arguments and precedence > 1 else text
