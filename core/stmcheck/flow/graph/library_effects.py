"""What a function of the library does, going by the primitives that its model reaches."""

import os
from collections.abc import Iterator
from enum import Flag, auto
from functools import cache

from stmcheck import library
from stmcheck.names.project import library_scope
from stmcheck.names.scope import Entity
from stmcheck.syntax import ast
from stmcheck.typecheck.dependencies import free_names
from stmcheck.typecheck.modules import kept_with
from stmcheck.typecheck.toplevel import ModuleTypes
from stmcheck.typecheck.types import PRIM


class Effect(Flag):
    NONE = 0
    READS = auto()
    WRITES = auto()
    STORES = auto()  # a value in a variable
    RELEASES = auto()  # to code that cannot be followed
    RUNS = auto()  # a transaction
    FORKS = auto()
    ASKS = auto()
    SETS_ENVIRONMENT = auto()


_OF_PRIMITIVES = {
    "primRead": Effect.READS,
    "primWrite": Effect.WRITES | Effect.STORES,
    "primNew": Effect.STORES,
    "primRelease": Effect.RELEASES,
    "primRaise": Effect.RELEASES,
    "primThrow": Effect.RELEASES,
    "primUnsafePerformIO": Effect.RELEASES,
    "primAtomically": Effect.RUNS,
    "primFork": Effect.FORKS,
    "primAsk": Effect.ASKS,
    "primWithEnvironment": Effect.SETS_ENVIRONMENT,
}
_OF_TRANSACTIONS = Effect.READS | Effect.WRITES | Effect.RUNS


@cache
def effects_of(qualified: str) -> Effect:
    module, name = ast.split_name(qualified)
    scope = library_scope(module)
    entity = scope.defined_value(name) if scope else None
    if entity is None:
        return Effect.RELEASES
    found, reached = Effect.NONE, [entity]
    for each in reached:
        own, callees = _directly(each)
        found |= own
        reached += [callee for callee in callees if callee not in reached]
    return found


@cache
def _directly(entity: Entity) -> tuple[Effect, tuple[Entity, ...]]:
    if entity.qualified.startswith(PRIM):
        return _OF_PRIMITIVES.get(entity.name, Effect.NONE), ()
    if entity.kind not in ("value", "method"):
        return Effect.NONE, ()
    equations = list(_equations(entity))
    used = (entity.scope.value(name) for e in equations for name in free_names(entity.scope, e))
    callees = tuple(dict.fromkeys(each for each in used if isinstance(each, Entity)))
    return (Effect.NONE if equations else Effect.RELEASES), callees


def _equations(entity: Entity) -> Iterator[ast.Node]:
    """For a method, its default and those in the instances beside its class."""
    if entity.parent is None:
        yield from [entity.declaration.syntax] if entity.declaration else ()
        return
    types = kept_with(entity.scope, ModuleTypes)
    for each in entity.scope.module.declarations:
        is_for_it = each.names[:1] == (entity.parent.name,) and entity.name in each.mentions
        if is_for_it and (method := types.methods(each).get(entity.name)):
            yield method.node


def on_plain_variables() -> dict[str, int]:
    """By spelling, the functions that read or write a `TVar`, or run a given transaction."""
    found: dict[str, int] = {}
    folder = os.path.join(os.path.dirname(library.__file__), "Model")
    for file in sorted(os.listdir(folder)):
        with open(os.path.join(folder, file), encoding="utf-8") as source:
            scope = library_scope(f"Model.{file[:-3]}") if "TVar" in source.read() else None
        for entity in scope.entities() if scope else ():
            declared = entity.parent.declaration if entity.parent else entity.signature
            if declared and entity.kind in ("value", "method") and entity.name.isascii():
                is_on_variables = any(name.endswith("TVar") for name in declared.mentions)
                effect = effects_of(entity.qualified) & _OF_TRANSACTIONS
                if effect is Effect.RUNS or (effect and is_on_variables):
                    found[entity.name] = found.get(entity.name, 0) | effect.value
    return found
