"""The lowered bindings of one module."""

from collections.abc import Callable

from stmcheck.ir import core, derive
from stmcheck.ir.annotations import ModuleAnnotations
from stmcheck.ir.lower import Guards, lower_definition
from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.typecheck import optic_types, tree
from stmcheck.typecheck.classes import class_named
from stmcheck.typecheck.datatypes import SETTER, data_type
from stmcheck.typecheck.modules import kept_with
from stmcheck.typecheck.toplevel import ModuleTypes, scheme_of
from stmcheck.typecheck.types import UNKNOWN, Type, substitute


class ModuleCode:
    """Get it with `kept_with`. Names are qualified."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._types = kept_with(scope, ModuleTypes)
        self._bindings: dict[str, core.Binding | None] = {}
        self._optics: dict[str, bool] = {}
        self._generated: set[str] = set()

    def binding(self, name: str) -> core.Binding | None:
        if name not in self._bindings:
            self._bindings[name] = self._lower(name)
        return self._bindings[name]

    def heading(self, name: str) -> core.Binding | None:
        entity = self._entity(name)
        if entity is None or not (entity.signature or entity.kind == "method"):
            return self.binding(name)
        variables, _, type_ = scheme_of(entity)
        source = entity.declaration or entity.signature
        return core.Binding(name, variables, type_, None, span=source.span if source else None)

    def length(self, name: str) -> int:
        """Comments and blank lines do not count, so that they change no verdict."""
        entity = self._entity(name)
        return entity.declaration.length if entity and entity.declaration else 0

    def is_recursive(self, name: str) -> bool:
        entity = self._entity(name)
        declaration = entity.declaration if entity and entity.kind == "value" else None
        return declaration is not None and bool(self._types.cycle(declaration))

    def constraints(self, name: str) -> list[list[Type]]:
        entity, found = self._entity(name), []
        for each in scheme_of(entity).context if entity else ():
            if (class_ := class_named(self._scope, each.name)) is None:
                found.append([each])
            else:
                values = dict(zip(class_.variables, each.arguments, strict=False))
                found.append([substitute(implied, values) for implied in class_.ancestors])
        return found

    def is_optic(self, name: str) -> bool:
        if name not in self._optics:
            entity, heading = self._entity(name), self.heading(name)
            method = None if entity else self._types.method_definition(name)
            context = (
                scheme_of(entity).context if entity else method.variable.context if method else ()
            )
            self._optics[name] = heading is not None and optic_types.is_optic(
                heading.type,
                lambda f: [c.name for c in context if any(a.name == f for a in c.arguments)],
            )
        return self._optics[name]

    def generate(self, name: str, make: Callable[[], core.Binding | None]) -> core.Binding | None:
        if name not in self._generated:
            self._bindings[name] = make()
            self._generated.add(name)
        return self._bindings[name]

    def is_generated(self, name: str) -> bool:
        entity = self._entity(name.removesuffix(SETTER))
        return name in self._generated or (entity is not None and entity.kind == "field")

    def _entity(self, name: str) -> Entity | None:
        return self._scope.defined_value(name[len(self._scope.prefix) + 1 :])

    def _lower(self, name: str) -> core.Binding | None:
        entity = self._entity(name.removesuffix("@pattern").removesuffix(SETTER))
        if entity is None:
            method = self._types.method_definition(name)
            return self._from_tree(method, frozenset(), {}) if method else None
        if entity.kind == "field" and (data := data_type(entity.parent)):
            if name.endswith(SETTER):
                assert entity.declaration is not None
                return derive.setter(name, data, entity.name, entity.declaration.span)
            return derive.selector(name, data, entity.name)
        declaration = entity.declaration
        if declaration is not None and declaration.kind == "value":
            return self._value(name, entity, declaration)
        variables, _, type_ = scheme_of(entity)
        source = declaration or entity.signature
        span = source.span if source else None
        body: core.Expr | None = None
        if declaration is not None and isinstance(declaration.syntax, ast.Foreign):
            body = core.External(entity.name, type_, False, span)
        elif not self._scope.is_library:
            reason = f"`{entity.name}`, whose definition is not in sight"
            body = core.Unsupported(reason, type_, (), span)
        return core.Binding(name, variables, type_, body, span=span)

    def _value(self, name: str, entity: Entity, declaration: TopLevel) -> core.Binding:
        guards: Guards = {}
        if entity.name in self._types.watched:
            guards = kept_with(self._scope, ModuleAnnotations).guards
        definition = self._types.definition(name, declaration)
        if definition is None:
            body = core.Unsupported("a cycle of imports", UNKNOWN, (), declaration.span)
            return core.Binding(name, (), UNKNOWN, body, span=declaration.span)
        return self._from_tree(definition, self._types.cycle(declaration), guards)

    def _from_tree(
        self, definition: tree.Definition, cycle: frozenset[str], guards: Guards
    ) -> core.Binding:
        try:
            return lower_definition(self._types.solver, definition, cycle, guards)
        except RecursionError:
            return lower_definition(self._types.solver, self._types.abandon(definition), cycle, {})
