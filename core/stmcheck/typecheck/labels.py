"""Lenses that are named after a field: `#size` of optics and generic-lens, and `field @"size"`."""

import re

from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.typecheck import tree
from stmcheck.typecheck.constraints import select
from stmcheck.typecheck.environment import Environment
from stmcheck.typecheck.modules import kept_with, project_modules
from stmcheck.typecheck.references import Typed
from stmcheck.typecheck.types import Type, function
from stmcheck.typecheck.unify import NotUnderstoodError, applied

_PROVIDERS = ("Data.Generics.Labels", "Optics.Core", "Optics.TH")
_CLASSES = ("IsLabel", "LabelOptic", "LabelOptic'")
_BY_NAME = tuple(f"Model.Lens.{name}" for name in ("field", "field'", "the"))


def overloaded(environment: Environment, node: ast.Label, expected: Type) -> tree.Expression:
    if not kept_with(environment.scope, _labels_are_lenses):
        raise NotUnderstoodError("an overloaded label")
    return _lens(environment, node.name, node.span, expected)


def named(
    environment: Environment, head: ast.Variable | ast.Constructor, name: ast.Type
) -> Typed | None:
    """None for any other function, or type argument."""
    entity = None if head.name in environment.values else environment.scope.value(head.name)
    if not isinstance(entity, Entity) or entity.qualified not in _BY_NAME:
        return None
    found = re.fullmatch(r'"([\w\']+)"', environment.scope.module.source_text(name.span))
    if not found:
        raise NotUnderstoodError(f"`{head.name}` at anything but the name of a field")
    type_ = environment.fresh()
    return _lens(environment, found[1], head.span, type_), type_


def _lens(environment: Environment, label: str, span: Span, expected: Type) -> tree.FieldUse:
    record, result, functor = (environment.fresh() for _ in range(3))
    inner, outer = (function(each, applied(functor, (each,))) for each in (result, record))
    environment.unify(function(inner, outer), expected)
    field = tree.FieldUse(label, record, result, span, lens=function(inner, outer))
    if not select(environment, field):
        environment.inference.fields.append(field)
    return field


def _labels_are_lenses(scope: Scope) -> bool:
    """An instance of the project's own may give a label any meaning."""
    own = (each for home in project_modules(scope).values() for each in home.instances())
    return any(
        each.is_library and each.module.name in _PROVIDERS for each in scope.reachable()
    ) and not any(ast.split_name(name)[1] in _CLASSES for each in own for name in each.names)
