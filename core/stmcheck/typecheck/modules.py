"""Finding modules and entities by qualified name, and keeping results with their module."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import TypeVar, cast

from stmcheck.names.project import library_scope
from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax.ast import split_name

BASE = "Model.Base."
COMPARING = (BASE + "Eq", BASE + "Ord")

_Result = TypeVar("_Result")


def kept_with(scope: Scope, make: Callable[[Scope], _Result]) -> _Result:
    """`make(scope)`, computed once and kept for as long as the scope lives."""
    results = vars(scope).setdefault("kept_results", {})
    if make not in results:
        results[make] = make(scope)
    return cast(_Result, results[make])


def _project_modules(scope: Scope) -> dict[str, Scope]:
    return {each.prefix: each for each in (*scope.project_imports(), scope)}


def project_modules(scope: Scope) -> Mapping[str, Scope]:
    """The module and those of the project that it imports at any depth, by `Scope.prefix`."""
    return kept_with(scope, _project_modules)


def find_module(scope: Scope, name: str) -> Scope | None:
    """One that is in reach of `scope`."""
    return project_modules(scope).get(name) or (library_scope(name) if name else None)


def find_type(scope: Scope, qualified: str) -> Entity | None:
    module_name, name = split_name(qualified)
    module = find_module(scope, module_name)
    return module.defined_type(name) if module else None


@cache
def library_value(qualified: str) -> Entity:
    """One that desugaring relies on."""
    module_name, name = split_name(qualified)
    module = library_scope(module_name)
    entity = module.value(name) if module else None
    if not isinstance(entity, Entity):
        raise LookupError(f"the library has no {qualified}")
    return entity
