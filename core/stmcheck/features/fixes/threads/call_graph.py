"""Which declarations of a project use which, and where its threads can start."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from stmcheck.flow.graph.library_effects import Effect, effects_of
from stmcheck.ir.program import Root
from stmcheck.ir.roots import module_roots
from stmcheck.names.project import Project
from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax.ast import is_constructor_name
from stmcheck.syntax.source import SourceError
from stmcheck.typecheck.dependencies import free_names
from stmcheck.typecheck.modules import kept_with

_CONCURRENT = Effect.READS | Effect.WRITES | Effect.RUNS | Effect.FORKS
_CHANNEL_MODELS = ("Model.Concurrent.", "Model.LiftedConcurrent.")


class Declaration(NamedTuple):
    path: str
    root: Root


class CallGraph:
    """A use of a method counts as one of each instance. So does, for a library's class, whose
    methods the library calls, a use of a constructor of the instance's type."""

    def __init__(self, project: Project, path: str) -> None:
        self._uses: dict[Declaration, list[Declaration]] = {}
        scopes = _scopes(project, path)
        named: defaultdict[tuple[Scope | None, str], list[Declaration]] = defaultdict(list)
        for scope in scopes:
            for root in kept_with(scope, module_roots):
                key = (None if root.implements else scope, root.name)
                is_for_library = root.implements and root.implements.method is None
                owners = root.implements.types if root.implements and is_for_library else ()
                for name in (key, *((None, each) for each in sorted(owners))):
                    named[name].append(Declaration(scope.module.path, root))
        users: defaultdict[Declaration, list[Declaration]] = defaultdict(list)
        direct = []
        for scope in scopes:
            for root, used in kept_with(scope, _entities_used).items():
                user = Declaration(scope.module.path, root)
                keys = map(_key, used)
                self._uses[user] = [d for key in keys for d in named.get(key, ()) if d != user]
                for each in self._uses[user]:
                    users[each].append(user)
                direct += [user] * any(map(_is_concurrent, used))
        self.concurrent = _closure(direct, users)  # those that may transact, fork or signal
        self.entries = [each for each in self.concurrent if not users[each]]
        reached = self.reach(self.entries)
        for each in self.concurrent:  # those that only call each other
            if each not in reached:
                self.entries.append(each)
                reached |= self.reach([each])

    def reach(self, starts: Iterable[Declaration]) -> dict[Declaration, None]:
        return _closure(starts, self._uses)

    def at(self, place: Span) -> list[Declaration]:
        return [each for each in self._uses if any(s.contains(place) for s in each.root.spans)]


def _key(entity: Entity) -> tuple[Scope | None, str]:
    if entity.kind == "constructor" and entity.parent and not entity.scope.is_library:
        return None, entity.parent.qualified
    return None if entity.kind == "method" else entity.scope, entity.name


def _scopes(project: Project, path: str) -> list[Scope]:
    found: list[Scope] = []
    for file in (path, *project.source_files(path)):
        with suppress(SourceError):
            scope = project.scope(file)
            found += (scope, *scope.project_imports())
    return list(dict.fromkeys(found))


def _entities_used(scope: Scope) -> dict[Root, list[Entity]]:
    found = {}
    for root in kept_with(scope, module_roots):
        declaration = scope.module.declaration_at(root.spans[-1])
        names = free_names(scope, declaration.syntax) if declaration else []
        names += sorted(filter(is_constructor_name, declaration.mentions)) if declaration else ()
        used = map(scope.value, names)
        found[root] = [each for each in used if isinstance(each, Entity)]
    return found


def _is_concurrent(entity: Entity) -> bool:
    name = entity.qualified
    return entity.scope.is_library and (
        name.startswith(_CHANNEL_MODELS) or bool(effects_of(name) & _CONCURRENT)
    )


def _closure(
    starts: Iterable[Declaration], edges: Mapping[Declaration, list[Declaration]]
) -> dict[Declaration, None]:
    pending = list(found := dict.fromkeys(starts))
    for each in pending:
        new = dict.fromkeys(other for other in edges.get(each, ()) if other not in found)
        found |= new
        pending += new
    return found
