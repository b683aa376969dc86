"""What inference makes of Haskell: names resolved, sugar gone, patterns still nested.

Types in it may have metavariables, so read them through `Solver.final`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias, TypeVar, dataclass_transform

from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.typecheck.datatypes import DataConstructor
from stmcheck.typecheck.types import Type

_Class = TypeVar("_Class")


@dataclass_transform(eq_default=False)
def _node(cls: type[_Class]) -> type[_Class]:
    return dataclass(slots=True, eq=False, repr=False, match_args=True)(cls)


@_node
class Variable:
    """One binding of a name. One that is made up has the name `""`; a global's is qualified."""

    name: str
    type: Type
    quantified: tuple[str, ...] = ()
    context: tuple[Type, ...] = ()
    is_global: bool = False
    is_used: bool = False
    signature: ast.Type | None = None  # of a local
    is_closed: bool = False  # a local that could stand at the top level, for MonoLocalBinds


@_node
class Use:
    """With no `types`, the variable is used at its own, as it is inside its definition."""

    variable: Variable
    types: tuple[Type, ...] = ()
    span: Span | None = None


@_node
class GlobalUse:
    name: str
    types: tuple[Type, ...]
    span: Span | None


@_node
class MethodUse:
    name: str
    types: tuple[Type, ...]
    type: Type
    span: Span | None


@_node
class ExternalUse:
    name: str
    type: Type
    span: Span | None
    is_partial: bool = False


@_node
class ConstructorUse:
    constructor: DataConstructor
    fields: tuple[Type, ...]
    result: Type
    span: Span | None


@_node
class FieldUse:
    """A selector that is chosen by the type of the record, once that is known."""

    label: str
    record: Type
    result: Type
    span: Span
    selector: Expression | None = None
    lens: Type | None = None  # if it is a lens on the field that is wanted, the type of that


@_node
class Number:
    value: int
    type: Type
    span: Span


@_node
class Text:
    value: str
    is_character: bool = False


@_node
class Apply:
    function: Expression
    arguments: tuple[Expression, ...]


@_node
class Row:
    """If `can_fail`, the body has one `Fail`, which goes on with the next row."""

    patterns: tuple[Pattern, ...]
    body: Expression
    can_fail: bool = False


@_node
class Function:
    parameters: tuple[Type, ...]
    rows: tuple[Row, ...]
    otherwise: Expression
    result: Type


@_node
class Match:
    scrutinee: Expression
    type: Type
    rows: tuple[Row, ...]
    otherwise: Expression
    result: Type


@_node
class If:
    condition: Expression
    then: Expression
    otherwise: Expression


@_node
class Definition:
    variable: Variable
    body: Expression
    span: Span | None = None
    has_parameters: bool = False


@_node
class Let:
    definitions: tuple[Definition, ...]
    body: Expression
    is_recursive: bool = False


@_node
class Fail:
    pass


@_node
class Crash:
    reason: str
    span: Span | None


@_node
class Opaque:
    reason: str
    type: Type
    mentions: tuple[Expression, ...]
    span: Span | None


@_node
class Contents:
    cell: Expression
    is_old: bool


@_node
class Point:
    """A place just after some binders, where an `invariant in` may come to apply."""

    body: Expression


@_node
class Refined:
    """Code under a match that makes each type on the left equal to the one on its right."""

    body: Expression
    equalities: tuple[tuple[Type, Type], ...]


Expression: TypeAlias = (
    Use
    | GlobalUse
    | MethodUse
    | ExternalUse
    | ConstructorUse
    | FieldUse
    | Number
    | Text
    | Apply
    | Function
    | Match
    | If
    | Let
    | Fail
    | Crash
    | Opaque
    | Contents
    | Point
    | Refined
)


@_node
class AllOf:
    """Matches one value against each pattern in turn. With none, it is the wildcard."""

    patterns: tuple[Pattern, ...] = ()


@_node
class Constructed:
    constructor: DataConstructor
    types: tuple[Type, ...]
    arguments: tuple[Pattern, ...]


@_node
class View:
    """Matches `function value arguments...`, which has the type `type`."""

    function: Expression
    arguments: tuple[Expression, ...]
    type: Type
    pattern: Pattern


@_node
class Forced:
    pass


@_node
class Lazy:
    pattern: Pattern
    variables: tuple[Variable, ...]
    failure: Crash


Pattern: TypeAlias = Variable | AllOf | Constructed | View | Forced | Lazy

WILDCARD = AllOf()


def is_irrefutable(pattern: Pattern) -> bool:
    """Whether it matches every value that does not crash."""
    match pattern:
        case AllOf(patterns):
            return all(map(is_irrefutable, patterns))
        case Constructed(constructor, _, arguments):
            return len(constructor.owner.constructors) == 1 and all(map(is_irrefutable, arguments))
        case View():
            return is_irrefutable(pattern.pattern)
    return True


def use(variable: Variable) -> Use:
    variable.is_used = True
    return Use(variable)


def project(
    value: Expression, type_: Type, pattern: Pattern, variable: Variable, failure: Expression
) -> Expression:
    """What a pattern would bind to one of its variables."""
    return Match(value, type_, (Row((pattern,), use(variable)),), failure, variable.type)
