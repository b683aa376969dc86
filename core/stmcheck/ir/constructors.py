"""The core language's form of each data constructor."""

from weakref import WeakKeyDictionary

from stmcheck.ir import core
from stmcheck.typecheck.datatypes import (
    DataConstructor,
    primitive_constructor,
)

_constructors: WeakKeyDictionary[DataConstructor, core.Constructor] = WeakKeyDictionary()


def constructor_of(source: DataConstructor) -> core.Constructor:
    constructor = _constructors.get(source)
    if constructor is None:
        owner = source.owner
        constructor = _constructors[source] = core.Constructor(
            source.name,
            owner.name,
            source.index,
            owner.variables,
            source.visible_fields,
            source.labels,
            source.strict,
            owner.is_newtype,
            None if source.result == owner.type else source.result,
            source.existentials,
            source.has_context,
        )
    return constructor


def if_then_else(condition: core.Expr, then: core.Expr, otherwise: core.Expr) -> core.Expr:
    true, false = (constructor_of(primitive_constructor(each)) for each in ("True", "False"))
    branches = (core.Alternative(true, (), then), core.Alternative(false, (), otherwise))
    return core.Case(condition, branches, None)
