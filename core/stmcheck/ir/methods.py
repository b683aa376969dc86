"""Finds the code of class methods."""

from collections.abc import Callable
from functools import partial

from stmcheck.ir import core, derive, derive_functor
from stmcheck.ir.code import ModuleCode
from stmcheck.names.scope import Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.typecheck.classes import (
    Class,
    Instance,
    Origin,
    class_named,
    class_of,
    find_instance,
    instances_for,
)
from stmcheck.typecheck.datatypes import DataType, data_type_named
from stmcheck.typecheck.modules import BASE, COMPARING, find_module, kept_with
from stmcheck.typecheck.predicates import is_cell
from stmcheck.typecheck.signatures import drop_parameters
from stmcheck.typecheck.toplevel import ModuleTypes
from stmcheck.typecheck.types import PRIM, UNKNOWN, Type, substitute
from stmcheck.typecheck.unify import parts

_DERIVABLE = (*COMPARING, BASE + "Enum", BASE + "Bounded")
_DEEPEST_TYPE = 40


class Methods:
    """As seen from one module. `is_guarded` tells whether a data type has an invariant."""

    def __init__(self, scope: Scope, is_guarded: Callable[[str], bool]) -> None:
        self._scope = scope
        self._is_guarded = is_guarded
        self._found: dict[tuple[str, tuple[Type, ...]], core.Global | None] = {}
        self._instances: dict[
            tuple[Class, tuple[Type, ...]], tuple[Instance, dict[str, Type]] | None
        ] = {}
        self._structural: dict[tuple[str, Type], bool] = {}

    def find(self, name: str, types: tuple[Type, ...]) -> core.Global | None:
        key = (name, types)
        if key not in self._found:
            self._found[key] = None
            self._found[key] = self._search(name, types)
        return self._found[key]

    def _instance(
        self, class_: Class, types: tuple[Type, ...]
    ) -> tuple[Instance, dict[str, Type]] | None:
        if (class_, types) not in self._instances:
            self._instances[class_, types] = find_instance(self._scope, class_, types)
        return self._instances[class_, types]

    def _search(self, qualified: str, types: tuple[Type, ...]) -> core.Global | None:
        module_name, name = ast.split_name(qualified)
        module = find_module(self._scope, module_name)
        entity = module.defined_value(name) if module else None
        class_ = class_of(entity.parent) if entity else None
        if class_ is None or not 0 < len(class_.variables) <= len(types):
            return None
        head, own = types[: len(class_.variables)], types[len(class_.variables) :]
        if class_.name in COMPARING and head[0].name.startswith(PRIM + "(,"):
            return self._derived(class_, name, types)
        found = self._instance(class_, head)
        if found is None:
            return _default(class_, name, types) if self._is_as_generated(class_, name) else None
        instance, values = found
        if instance.is_catch_all and class_.is_effect and (same := self._representation(head[-1])):
            return self.find(qualified, (*head[:-1], same, *own))
        if instance.origin is Origin.WRITTEN:
            if _is_opaque(instance) or _overrides_a_function(instance):
                return None
            if _may_hide(instance.declarations, name):
                return None
            arguments = tuple(values.get(each, UNKNOWN) for each in instance.variables)
            written = _written(instance.scope, instance.declaration, name, arguments + own)
            return written or _default(class_, name, types)
        if instance.origin is Origin.ANYCLASS:
            return _default(class_, name, types)
        if instance.origin is Origin.STOCK:
            return self._derived(class_, name, types)
        if instance.origin is Origin.NEWTYPE and class_.name in COMPARING:
            if self.is_structural(class_.name, head[-1]):
                return self._derived(class_, name, types)
            if self._representation(head[-1]) is None:
                return self._unwrapping(name, types[0], instance.scope)
        same = self._representation(head[-1])
        if same is None and instance.via is None and class_.name in derive_functor.METHODS:
            return self._derived(class_, name, types)
        if same is not None and instance.via is not None:
            via = substitute(instance.via, values)
            same = via if via == same or self._representation(via) is not None else None
        return same and self.find(qualified, (*head[:-1], same, *own))

    def _is_as_generated(self, class_: Class, name: str) -> bool:
        """Whether `makeClassy` made the method, and no instance in sight has one of its own."""
        declaration = class_.entity.declaration
        instances = (each.declaration for each in instances_for(self._scope, class_, ()))
        return (
            declaration is not None
            and declaration.is_generated
            and not any(each and name in each.mentions for each in instances)
        )

    def belies_the_model(self, class_name: str, type_: Type) -> bool:
        class_ = class_named(self._scope, class_name)
        found = self._instance(class_, (type_,)) if class_ else None
        return found is not None and _overrides_a_function(found[0])

    def _derived(self, class_: Class, name: str, types: tuple[Type, ...]) -> core.Global | None:
        data = data_type_named(self._scope, types[0].name)
        home = find_module(self._scope, ast.split_name(types[0].name)[0])
        if not home or not data or not data.constructors:
            return None
        if len(types[0].arguments) + class_.arity != len(data.variables):
            return None
        label = f"{home.prefix}.{name}@{ast.split_name(data.name)[1]}"
        if class_.name in derive_functor.METHODS and derive_functor.is_derivable(data):
            if name != derive_functor.METHODS[class_.name]:
                return _default(class_, name, types)
            kept_with(home, ModuleCode).generate(
                label, partial(derive_functor.derived, label, data, name)
            )
            return core.Global(label, types[0].arguments + types[1:], None)
        if class_.name not in _DERIVABLE:
            return None
        if kept_with(home, ModuleCode).generate(label, partial(derive.derived, label, data, name)):
            return core.Global(label, types[0].arguments, None)
        return _default(class_, name, types)

    def _unwrapping(self, name: str, type_: Type, home: Scope) -> core.Global | None:
        data = data_type_named(self._scope, type_.name)
        if data is None or not data.is_newtype or len(type_.arguments) != len(data.variables):
            return None
        label = f"{home.prefix}.{name}@{ast.split_name(data.name)[1]}"
        place = Span(home.module.path, 1, 1, 1, 1)
        kept_with(home, ModuleCode).generate(
            label, partial(derive.unwrapping, label, data, name, place)
        )
        return core.Global(label, type_.arguments, None)

    def _representation(self, type_: Type) -> Type | None:
        """What a newtype that evaluators erase stands for."""
        data = data_type_named(self._scope, type_.name)
        if data is None or not data.is_newtype or self._is_guarded(data.name):
            return None
        (field,) = data.constructors[0].visible_fields
        reduced = drop_parameters(field, data.variables[len(type_.arguments) :])
        if reduced is None or self._is_recursive(data):
            return None
        values = dict(zip(data.variables, type_.arguments, strict=False))
        return None if is_cell(substitute(field, values)) else substitute(reduced, values)

    def _is_recursive(self, data: DataType) -> bool:
        reached = [data]
        for each in reached:
            for part in parts(each.constructors[0].fields[0]):
                inner = data_type_named(self._scope, part.name)
                if inner is data:
                    return True
                if inner and inner.is_newtype and inner not in reached:
                    reached.append(inner)
        return False

    def is_structural(self, class_name: str, type_: Type) -> bool:
        key = (class_name, type_)
        if key not in self._structural:
            class_ = class_named(self._scope, class_name)
            self._structural[key] = class_ is not None and self._is_structural(class_, type_)
        return self._structural[key]

    def _is_structural(self, class_: Class, root: Type) -> bool:
        depths = {root: 0}
        pending = [root]
        while pending:
            type_ = pending.pop()
            if not type_.name.startswith(PRIM + "(,"):
                found = self._instance(class_, (type_,))
                if found and found[0].is_catch_all:
                    continue
                if not found or found[0].origin not in (Origin.STOCK, Origin.NEWTYPE):
                    return False
            data = data_type_named(self._scope, type_.name)
            if data is None or not data.constructors or depths[type_] > _DEEPEST_TYPE:
                return False
            if sum(1 for _ in parts(type_)) > _DEEPEST_TYPE * 10:
                return False
            values = dict(zip(data.variables, type_.arguments, strict=False))
            for constructor in data.constructors:
                for field in constructor.visible_fields:
                    inner = substitute(field, values)
                    if inner not in depths:
                        depths[inner] = depths[type_] + 1
                        pending.append(inner)
        return True

    def has_plain_instance(self, class_name: str, type_: Type) -> bool:
        class_ = class_named(self._scope, class_name)
        found = self._instance(class_, (type_,)) if class_ else None
        if found is None:
            return False
        instance = found[0]
        return instance.origin in (Origin.WRITTEN, Origin.ANYCLASS) and not any(
            isinstance(each, ast.Function | ast.PatternBinding | ast.Unsupported)
            for each in instance.declarations
        )


def _is_opaque(instance: Instance) -> bool:
    """An empty instance in the library only says that there is one, but for `Exception`."""
    is_exception = instance.class_ is not None and instance.class_.entity.name == "Exception"
    # The defaults of these two call each other without end.
    compares = instance.class_ is not None and instance.class_.name in COMPARING
    is_stub = compares or instance.scope.is_library
    return is_stub and not instance.declarations and not is_exception


def _overrides_a_function(instance: Instance) -> bool:
    """The models make `length` and the like functions of `toList`, which an instance may belie."""
    class_ = instance.class_
    if class_ is None or class_.name not in (BASE + "Foldable", BASE + "Traversable"):
        return False
    names = [each.name for each in instance.declarations if isinstance(each, ast.Function)]
    found = map(class_.entity.scope.defined_value, names)
    return any(entity is None or entity.parent is not class_.entity for entity in found)


def _may_hide(declarations: tuple[ast.Declaration, ...], name: str) -> bool:
    return any(
        isinstance(each, ast.Unsupported) and (name in each.binds or name in each.mentions)
        for each in declarations
    )


def _written(
    scope: Scope, declaration: TopLevel | None, name: str, types: tuple[Type, ...]
) -> core.Global | None:
    body = kept_with(scope, ModuleTypes).methods(declaration).get(name) if declaration else None
    return core.Global(body.name, types, None) if body else None


def _default(class_: Class, name: str, types: tuple[Type, ...]) -> core.Global | None:
    if _may_hide(class_.declarations, name):
        return None
    return _written(class_.entity.scope, class_.entity.declaration, name, types)
