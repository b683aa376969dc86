"""Data types, their constructors and their fields."""

from dataclasses import dataclass, field
from functools import cache

from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.synonyms import PRIMITIVE
from stmcheck.typecheck.modules import find_type, kept_with, library_value
from stmcheck.typecheck.signatures import EQUALITY, Namer, Scheme, TypeReader
from stmcheck.typecheck.types import (
    LIST,
    PRIM,
    UNKNOWN,
    Type,
    TypeConstructor,
    TypeVariable,
    function,
    substitute,
)

SETTER = "@set"  # after the name of a field: the function that takes a record and a new value


@dataclass(eq=False)
class DataType:
    name: str
    variables: tuple[str, ...]
    is_newtype: bool = False
    constructors: list["DataConstructor"] = field(default_factory=list)

    @property
    def type(self) -> Type:
        return TypeConstructor(self.name, tuple(map(TypeVariable, self.variables)))

    def field_type(self, label: str) -> Type | None:
        for constructor in self.constructors:
            if label in constructor.labels:
                return constructor.visible_fields[constructor.labels.index(label)]
        return None

    def selector_scheme(self, label: str) -> Scheme:
        return Scheme(self.variables, (), function(self.type, self.field_type(label) or UNKNOWN))


@dataclass(eq=False)
class DataConstructor:
    """`fields` and `result` are in terms of the type's variables and of `existentials`."""

    name: str
    owner: DataType
    index: int
    fields: tuple[Type, ...]
    result: Type
    labels: tuple[str, ...]
    strict: tuple[bool, ...]
    existentials: tuple[str, ...] = ()
    is_gadt_style: bool = False
    has_context: bool = False

    @property
    def visible_fields(self) -> tuple[Type, ...]:
        hidden = dict.fromkeys(self.existentials, UNKNOWN)
        return tuple([substitute(each, hidden) for each in self.fields])


@cache
def _built_in(name: str) -> DataType:
    namer = Namer(name)
    size = 1 if name == LIST else 0 if name.endswith("()") else name.count(",") + 1
    variables = tuple(namer("a") for _ in range(size))
    data = DataType(name, tuple(variable.name for variable in variables))
    shapes = (
        {LIST: (), PRIM + ":": (variables[0], data.type)} if name == LIST else {name: variables}
    )
    for index, (constructor, fields) in enumerate(shapes.items()):
        lazy = (False,) * len(fields)
        data.constructors.append(
            DataConstructor(constructor, data, index, fields, data.type, (), lazy)
        )
    return data


def _data_types(scope: Scope) -> dict[Entity, DataType | None]:
    return {}


def data_type(entity: Entity | None) -> DataType | None:
    """None unless the entity is a data type or newtype whose declaration could be read."""
    if entity is None or entity.declaration is None or entity.kind != "data":
        return None
    known = kept_with(entity.scope, _data_types)
    if entity not in known:
        node = entity.declaration.syntax
        known[entity] = _read_data(entity, node) if isinstance(node, ast.Data) else None
    return known[entity]


def data_type_named(scope: Scope, name: str) -> DataType | None:
    if name == LIST or name.startswith(PRIM + "("):
        return _built_in(name)
    return data_type(find_type(scope, name))


def _read_data(entity: Entity, node: ast.Data) -> DataType:
    namer = Namer(entity.qualified)
    variables = [namer(name) for name in node.parameters]
    written = dict(zip(node.parameters, variables, strict=True))
    declared = []
    for each in node.constructors:
        reader = TypeReader(entity.scope, {} if each.result else written, namer)
        for name in each.variables:
            reader.declare(name)
        fields = [reader.read(item.type) for item in each.fields]
        result = each.result and reader.read(each.result)
        for constraint in reader.read_context(each.context):
            if constraint.name == EQUALITY and len(constraint.arguments) == 2:
                left, right = sorted(constraint.arguments, key=lambda side: "#" not in side.name)
                if isinstance(left, TypeVariable) and not left.arguments:
                    result = result or TypeConstructor(entity.qualified, tuple(written.values()))
                    result = substitute(result, {left.name: right})
                    fields = [substitute(item, {left.name: right}) for item in fields]
        declared.append((each, fields, result, reader.invented))
        if result:  # a kind signature may stand for parameters
            variables += [namer("a") for _ in result.arguments[len(variables) :]]
    data = DataType(entity.qualified, tuple(each.name for each in variables), node.is_newtype)
    for index, (each, fields, result, invented) in enumerate(declared):
        universal: dict[str, Type] = {}
        for argument, variable in zip(result.arguments if result else (), variables, strict=False):
            if argument.name in invented and not argument.arguments:
                universal.setdefault(argument.name, variable)
        data.constructors.append(
            DataConstructor(
                f"{entity.scope.prefix}.{each.name}",
                data,
                index,
                tuple(substitute(item, universal) for item in fields),
                substitute(result, universal) if result else data.type,
                tuple(item.name for item in each.fields if item.name),
                tuple(item.is_strict for item in each.fields),
                tuple(name for name in invented if name not in universal),
                result is not None,
                bool(each.context),
            )
        )
    return data


def built_in_constructor(name: str) -> DataConstructor:
    """`[]`, `:`, `()` or that of a tuple."""
    if name == ":":
        return _built_in(LIST).constructors[1]
    return _built_in(PRIM + name).constructors[0]


def _constructor_of(entity: Entity) -> DataConstructor | None:
    data = data_type(entity.parent)
    constructors = data.constructors if data else ()
    return next((each for each in constructors if each.name == entity.qualified), None)


def find_constructor(scope: Scope, name: str) -> DataConstructor | None:
    """By its name as written; None if it is out of reach, or a pattern synonym."""
    if name.startswith(PRIMITIVE):
        return primitive_constructor(name.removeprefix(PRIMITIVE))
    if name[0] in "([" or name == ":":
        return built_in_constructor(name)
    entity = scope.value(name)
    return _constructor_of(entity) if isinstance(entity, Entity) else None


@cache
def primitive_constructor(name: str) -> DataConstructor:
    """One of `Model.Prim`."""
    constructor = _constructor_of(library_value(PRIM + name))
    if constructor is None:
        raise LookupError(f"the library has no constructor {name}")
    return constructor
