"""Derived Functor, Foldable and Traversable: `fmap`, `foldr` and `traverse`."""

from collections.abc import Callable, Iterator

from stmcheck.ir import core
from stmcheck.ir.constructors import constructor_of
from stmcheck.typecheck.datatypes import DataConstructor, DataType
from stmcheck.typecheck.modules import BASE, library_value
from stmcheck.typecheck.references import arrows
from stmcheck.typecheck.toplevel import scheme_of
from stmcheck.typecheck.types import Type, function, matching, split_function, substitute
from stmcheck.typecheck.unify import applied, is_unknown, parts

METHODS = {BASE + "Functor": "fmap", BASE + "Foldable": "foldr", BASE + "Traversable": "traverse"}
_F = core.Local("f")


def is_derivable(data: DataType) -> bool:
    """Whether the last parameter occurs only as the last argument of other types."""

    def is_simple(type_: Type) -> bool:
        if not _mentions(data, type_):
            return not any(map(is_unknown, parts(type_)))  # which may stand for the parameter
        if not type_.arguments:
            return True
        return not _mentions(data, _container(type_)) and is_simple(type_.arguments[-1])

    return bool(data.variables) and all(
        each.result == data.type and all(map(is_simple, each.visible_fields))
        for each in data.constructors
    )


def derived(name: str, data: DataType, method: str) -> core.Binding:
    scheme = scheme_of(library_value(BASE + method))
    type_ = substitute(scheme.type, {scheme.variables[0]: _container(data.type)})
    parameters, _ = split_function(type_)
    (element, *_), result = split_function(parameters[0])
    build = {"fmap": _mapped, "foldr": _folded, "traverse": _traversed}[method]
    shape = _Shape(data, element, result)
    alternatives = tuple(
        core.Alternative(
            constructor_of(each),
            tuple(local.name for local, _ in shape.fields(each)),
            build(shape, each),
        )
        for each in data.constructors
    )
    body: core.Expr = core.Case(core.Local("x"), alternatives, None)
    names = ("f", "z", "x") if method == "foldr" else ("f", "x")
    for parameter, parameter_type in reversed(list(zip(names, parameters, strict=True))):
        body = core.Lambda(parameter, parameter_type, body)
    return core.Binding(name, data.variables[:-1] + scheme.variables[1:], type_, body)


def _mentions(data: DataType, type_: Type) -> bool:
    return any(part.name == data.variables[-1] for part in parts(type_))


def _container(type_: Type) -> Type:
    return type(type_)(type_.name, type_.arguments[:-1])


def _call(name: str, types: list[Type], result: Type, *arguments: core.Expr) -> core.Expr:
    scheme, type_ = scheme_of(library_value(BASE + name)), arrows(types, result)
    values = matching(scheme.type, type_)
    chosen = tuple(values[each] for each in scheme.variables)
    return core.Apply(core.Method(BASE + name, chosen, type_, None), arguments)


class _Shape:
    """`f` takes an `element`, and gives a `result` in the end."""

    def __init__(self, data: DataType, element: Type, result: Type) -> None:
        self.data = data
        self.element = element
        self.result = result

    def fields(self, constructor: DataConstructor) -> Iterator[tuple[core.Local, Type]]:
        for position, type_ in enumerate(constructor.visible_fields, 1):
            yield core.Local(f"x{position}"), type_

    def at(self, type_: Type, last: Type) -> Type:
        return substitute(type_, {self.data.variables[-1]: last})

    def lifted(self, method: str, type_: Type, after: Callable[[Type], Type]) -> core.Expr:
        """`f`, or `fmap f`, or `fmap (fmap f)`: what applies to a field of this type."""
        if not type_.arguments:
            return _F
        inner = type_.arguments[-1]
        types = [function(self.at(inner, self.element), after(inner)), self.at(type_, self.element)]
        return _call(method, types, after(type_), self.lifted(method, inner, after))


def _mapped(shape: _Shape, constructor: DataConstructor) -> core.Expr:
    def after(type_: Type) -> Type:
        return shape.at(type_, shape.result)

    arguments = tuple(
        core.Apply(shape.lifted("fmap", type_, after), (local,))
        if _mentions(shape.data, type_)
        else local
        for local, type_ in shape.fields(constructor)
    )
    return core.Construct(constructor_of(constructor), arguments, after(shape.data.type), None)


def _folded(shape: _Shape, constructor: DataConstructor) -> core.Expr:
    total = shape.result

    def fold(type_: Type, value: core.Expr, rest: core.Expr) -> core.Expr:
        if not type_.arguments:
            return core.Apply(_F, (value, rest))
        whole = shape.at(type_, shape.element)
        item = whole.arguments[-1]
        body = fold(type_.arguments[-1], core.Local("y"), core.Local("rest"))
        step = core.Lambda("y", item, core.Lambda("rest", total, body))
        return _call(
            "foldr", [arrows([item, total], total), total, whole], total, step, rest, value
        )

    code: core.Expr = core.Local("z")
    for local, type_ in reversed(list(shape.fields(constructor))):
        if _mentions(shape.data, type_):
            code = fold(type_, local, code)
    return code


def _traversed(shape: _Shape, constructor: DataConstructor) -> core.Expr:
    def new(type_: Type) -> Type:
        return shape.at(type_, shape.result.arguments[-1])

    def effect(type_: Type) -> Type:
        return applied(_container(shape.result), (type_,))

    fields = list(shape.fields(constructor))
    visited = [(local, type_) for local, type_ in fields if _mentions(shape.data, type_)]
    made = new(shape.data.type)
    code: core.Expr = core.Construct(
        constructor_of(constructor), tuple(local for local, _ in fields), made, None
    )
    for local, type_ in reversed(visited):
        code, made = core.Lambda(local.name, new(type_), code), function(new(type_), made)
    code = _call("pure", [made], effect(made), code)
    for local, type_ in visited:
        visit = shape.lifted("traverse", type_, lambda each: effect(new(each)))
        types, made = [effect(made), effect(new(type_))], made.arguments[1]
        code = _call("<*>", types, effect(made), code, core.Apply(visit, (local,)))
    return code
