"""What the top-level names of one module mean. Each is looked up on first use."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from stmcheck.library.methods import plain_methods
from stmcheck.names.definitions import Definitions, Entity, Namespace
from stmcheck.names.fixity import Fixity
from stmcheck.names.known_fixities import known_fixity
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.lens_splices import OPTIC
from stmcheck.syntax.module import Module, TopLevel

__all__ = ["Entity", "Scope", "Unresolved"]


@dataclass(frozen=True, slots=True)
class Unresolved:
    """A name that means no one entity. With all three tuples empty, it is a mistake.

    So it is in an annotation even if `unmodelled` is not empty: a name that an import list
    spells out counts as out of reach.
    """

    name: str
    out_of_reach: tuple[str, ...] = ()  # modules with no source that may supply it
    unmodelled: tuple[str, ...] = ()  # library modules whose real counterparts may supply it
    candidates: tuple[Entity, ...] = ()  # if it is ambiguous (as a field may be)


class _Found(NamedTuple):
    entities: tuple[Entity, ...] = ()
    out_of_reach: tuple[str, ...] = ()
    unmodelled: tuple[str, ...] = ()


_NOTHING = _Found()
_NOT_YET: Collection[str] = []


def _union(parts: Iterable[_Found]) -> _Found:
    found = [part for part in parts if part != _NOTHING]
    if len(found) < 2:
        return found[0] if found else _NOTHING
    return _Found(
        tuple(dict.fromkeys(entity for part in found for entity in part.entities)),
        tuple(dict.fromkeys(module for part in found for module in part.out_of_reach)),
        tuple(dict.fromkeys(module for part in found for module in part.unmodelled)),
    )


class _Search:
    """One look-up. In a cycle of re-exports its partial answers are not kept beyond it."""

    def __init__(self, namespace: Namespace, name: str) -> None:
        self.namespace = namespace
        self.name = name
        self.visited: dict[Scope, _Found | None] = {}
        self.met_cycle = False


class Scope:
    def __init__(
        self,
        module: Module,
        find: Callable[[ast.Import], "Scope | None"],
        primitives: Callable[[], "Scope"],
        is_library: bool,
        prefix: str | None = None,
    ) -> None:
        self.module = module
        self.is_library = is_library
        # What its entities' names begin with: the module's name, with a prime if it is a project
        # module that has the name of a library module.
        self.prefix = prefix or module.name
        self._find = find
        self._primitives = primitives
        self._targets: dict[ast.Import, Scope | None] = {}
        self._resolved: dict[tuple[Namespace, str], Entity | Unresolved] = {}
        self._known_exportable: Collection[str] | None = _NOT_YET
        self._exports: dict[tuple[Namespace, str], _Found] = {}

    def __repr__(self) -> str:
        return f"<scope of {self.module.name}>"

    def value(self, name: str) -> Entity | Unresolved:
        """A variable, constructor, field or method, by its name as written: `Map.lookup`, `:`."""
        return self._resolved.get(("value", name)) or self._resolve("value", name)

    def type(self, name: str) -> Entity | Unresolved:
        """A type or class."""
        return self._resolved.get(("type", name)) or self._resolve("type", name)

    def fields(self, name: str) -> Sequence[Entity]:
        """Every field in scope with this label, even where a variable has the same name."""
        qualifier, base = ast.split_name(name)
        found = self._visible(_Search("value", base), qualifier)
        return [entity for entity in found.entities if entity.kind == "field"]

    def fixity(self, name: str) -> Fixity | None:
        """Of a value as written; None if it is not known."""
        entity = self.value(name)
        if isinstance(entity, Entity):
            return entity.scope.definitions.fixity(entity.name)
        if entity.candidates:
            found = {each.scope.definitions.fixity(each.name) for each in entity.candidates}
            return found.pop() if len(found) == 1 else None
        return known_fixity(ast.split_name(name)[1], entity.out_of_reach + entity.unmodelled)

    def defined_value(self, name: str) -> Entity | None:
        """One that this module defines, by `Entity.qualified` less the module's name."""
        return self.definitions.by_unique_name("value", name)

    def defined_type(self, name: str) -> Entity | None:
        return self.definitions.by_unique_name("type", name)

    def entities(self) -> Sequence[Entity]:
        """All that this module defines, in both namespaces."""
        return self.definitions.entities

    def is_exported(self, entity: Entity) -> bool:
        """A module with no header exports everything, so that none of it goes unchecked."""
        return entity in self._exported(_Search(entity.namespace, entity.name)).entities

    def imported(self) -> Sequence["Scope"]:
        """The modules in reach that this one imports directly, the implicit Prelude included."""
        return list(dict.fromkeys(filter(None, map(self._target, self.imports))))

    def out_of_reach(self) -> Sequence[str]:
        """The modules that this one imports directly and that have no source."""
        return list(dict.fromkeys(i.module for i in self.imports if self._target(i) is None))

    def reachable(self) -> Sequence["Scope"]:
        """This module, then all that it imports at any depth, the library's too (for instances)."""
        return self._closure(through_library=True)

    def project_imports(self) -> Sequence["Scope"]:
        """The other modules of the project that this one imports, at any depth."""
        return self._closure(through_library=False)[1:]

    def instances(self) -> Sequence[TopLevel]:
        """This module's instance and standalone deriving declarations."""
        return [each for each in self.module.declarations if each.kind == "instance"]

    @cached_property
    def definitions(self) -> Definitions:
        return Definitions(self)

    def _closure(self, through_library: bool) -> list["Scope"]:
        scopes, seen = [self], {self}
        for scope in scopes:
            for other in scope.imported():
                if other not in seen and (through_library or not other.is_library):
                    seen.add(other)
                    scopes.append(other)
        return scopes

    @cached_property
    def imports(self) -> Sequence[ast.Import]:
        """With the implicit Prelude."""
        module = self.module
        if (
            self.is_library
            or module.name == "Prelude"
            or "NoImplicitPrelude" in module.extensions
            or any(each.module == "Prelude" for each in module.imports)
        ):
            return module.imports
        return (ast.Import(Span(module.path, 1, 1, 1, 1), "Prelude", "Prelude"), *module.imports)

    def _target(self, import_: ast.Import) -> "Scope | None":
        if import_ not in self._targets:
            self._targets[import_] = self._find(import_)
        return self._targets[import_]

    def _resolve(self, namespace: Namespace, name: str) -> Entity | Unresolved:
        result: Entity | Unresolved | None = None
        if name[0] in "([" or name in (":", "->"):
            result = self._primitives().definitions.built_in(namespace, name)
        elif name.startswith(OPTIC):
            result = self._for_a_splice(namespace, name.removeprefix(OPTIC))
        else:
            try:
                result = self._choose(namespace, name)
            except RecursionError:
                result = Unresolved(name, tuple(each.module for each in self.imports))
        result = self._resolved[namespace, name] = result or Unresolved(name)
        return result

    def _for_a_splice(self, namespace: Namespace, name: str) -> Entity | Unresolved | None:
        makers = (self.value(each.splice.maker) for each in self.module.declarations if each.splice)
        if not all(isinstance(each, Entity) and each.scope.is_library for each in makers):
            return None
        place = Span(self.module.path, 1, 1, 1, 1)
        model = self._primitives()._find(ast.Import(place, "Model.Optic", "Model.Optic"))
        assert model is not None
        return model.value(name) if namespace == "value" else model.type(name)

    def _choose(self, namespace: Namespace, name: str) -> Entity | Unresolved:
        qualifier, base = ast.split_name(name)
        own = self.definitions.named(namespace, base) if qualifier in ("", self.module.name) else ()
        if len(own) == 1 and own[0].kind != "field":
            return own[0]
        found = self._visible(_Search(namespace, base), qualifier)
        entities = [entity for entity in found.entities if entity.is_variable]
        if not entities and found.entities and found.out_of_reach:
            return Unresolved(name, found.out_of_reach, candidates=found.entities)
        entities = entities or list(found.entities)
        # Code that builds has no such clash, so a model must export more than the real module.
        entities = [entity for entity in entities if not entity.scope.is_library] or entities
        if "DuplicateRecordFields" not in self.module.extensions:
            entities = [entity for entity in entities if entity.scope is self] or entities
        if len(entities) == 1:
            return entities[0]
        if entities:
            return Unresolved(name, candidates=tuple(entities))
        return Unresolved(name, found.out_of_reach, found.unmodelled)

    def _own(self, search: _Search) -> _Found:
        if entities := self.definitions.named(search.namespace, search.name):
            return _Found(entities)
        return _Found((), (self.module.name,)) if self.definitions.is_open else _NOTHING

    def _visible(self, search: _Search, qualifier: str) -> _Found:
        parts = [self._own(search)] if qualifier in ("", self.module.name) else []
        for each, names in self._imports_by_qualifier.get(qualifier, ()):
            if names is None or search.name in names:
                parts.append(self._brought(search, each))
        return _union(parts)

    @cached_property
    def _imports_by_qualifier(self) -> dict[str, list[tuple[ast.Import, set[str] | None]]]:
        """Each with all the names that it can bring, if its list spells them out."""
        found: dict[str, list[tuple[ast.Import, set[str] | None]]] = {}
        for each in self.imports:
            items = each.items or ()
            is_open = each.items is None or each.is_hiding or each.is_broken
            names = {name for item in items for name in (item.name, *item.children)}
            entry = each, None if is_open or any(i.has_all_children for i in items) else names
            for qualifier in [each.alias, *[""] * (not each.is_qualified)]:
                found.setdefault(qualifier, []).append(entry)
        return found

    def _brought(self, search: _Search, import_: ast.Import) -> _Found:
        if import_.is_broken:
            return _Found((), (import_.module,))
        items = import_.items or ()
        is_listed = bool(items) and any(_lists(item, search, import_.is_hiding) for item in items)
        parents = [item.name for item in items if item.has_all_children] if items else []
        if import_.is_hiding and is_listed:
            return _NOTHING
        is_selective = import_.items is not None and not import_.is_hiding
        if is_selective and not is_listed and not parents:
            return _NOTHING
        target = self._target(import_)
        found = target._exported(search) if target else _Found((), (import_.module,))
        if target and target.is_library and not self.is_library and not found.entities:
            found = _Found((), (), (import_.module,))
        if is_listed:
            if not found.entities:
                return _Found((), found.out_of_reach or found.unmodelled)
            return _Found(tuple(e for e in found.entities if any(_selects(i, e) for i in items)))
        if is_selective and found == _NOTHING:
            return found
        if is_selective and search.namespace == "type":
            return _Found(tuple(e for e in found.entities if e.parent and e.parent.name in parents))
        if is_selective:
            types = [target._exported_type(p) if target else None for p in parents]
            return _children(found, types, [target] if target else [])
        if import_.is_hiding and parents:
            kept = (e for e in found.entities if not (e.parent and e.parent.name in parents))
            return found._replace(entities=tuple(kept))
        return found

    def _exported_type(self, name: str) -> Entity | None:
        entities = self._exported(_Search("type", name)).entities
        return entities[0] if entities else None

    def _exported(self, search: _Search) -> _Found:
        if (names := self._exportable) is not None and search.name not in names:
            return _NOTHING
        key = (search.namespace, search.name)
        if (found := self._exports.get(key)) is not None:
            return found
        if self in search.visited:
            search.met_cycle = True
            return search.visited[self] or _NOTHING
        search.visited[self] = None
        found = self._own(search) if self.module.exports is None else _union(self._export(search))
        search.visited[self] = found
        if not search.met_cycle:
            self._exports[key] = found
        return found

    @property
    def _exportable(self) -> Collection[str] | None:
        """All the names that it may export, which spares most searches; None if any may be."""
        if self._known_exportable is _NOT_YET:
            self._known_exportable = None  # what a cycle of re-exports sees
            self._known_exportable = self._list_exportable()
        return self._known_exportable

    def _list_exportable(self) -> Collection[str] | None:
        exports, names = self.module.exports, set(self._export_items)
        aliases = [item.name for item in self._export_items.get("", ())]
        if exports is None or self.module.name in aliases:
            if self.definitions.is_open:
                return None
            names.update(entity.name for entity in self.entities())
        if (children := self._exported_with_children[1]) is None:
            return None
        for import_ in (each for each in self.imports if each.alias in aliases):
            target = None if import_.is_broken else self._target(import_)
            # To the project, a model may lack any name of the real module.
            if target is None or target.is_library != self.is_library or target._exportable is None:
                return None
            names.update(target._exportable, *[(i.name, *i.children) for i in import_.items or ()])
        return names | children

    @cached_property
    def _export_items(self) -> dict[str, list[ast.Item]]:
        """By each name that an item spells out; those of the form `module M` under ""."""
        index: dict[str, list[ast.Item]] = {}
        for item in self.module.exports or ():
            own = "" if item.namespace == "module" else ast.split_name(item.name)[1]
            for name in {own, *item.children}:
                index.setdefault(name, []).append(item)
        return index

    def _export(self, search: _Search) -> Iterator[_Found]:
        for item in self._export_items.get(search.name, ()):
            qualifier, base = ast.split_name(item.name)
            if search.name in item.children and (search.namespace, base) != ("type", search.name):
                found = self._under_any_name(search)
                own = tuple(e for e in found.entities if e.parent and e.parent.name == base)
            elif item.namespace == search.namespace and base == search.name:
                found = self._visible(search, qualifier)
                own = tuple(entity for entity in found.entities if entity.scope is self)
            else:
                continue
            if found.entities:
                yield _Found(own or found.entities)
            else:
                yield _Found((), found.out_of_reach or found.unmodelled)
        for item in self._export_items.get("", ()):
            yield self._whole_module(search, item.name)
        if search.namespace == "value":
            parents, names = self._exported_with_children
            if names is None or search.name in names:
                yield _children(self._under_any_name(search), parents, self.imported())

    @cached_property
    def _exported_with_children(self) -> tuple[list[Entity | None], set[str] | None]:
        """Each `T` of a `T(..)`, and the names of their children if all are known."""
        types = (self.type(i.name) for i in self.module.exports or () if i.has_all_children)
        parents = [each if isinstance(each, Entity) else None for each in types]
        names = {child.name for parent in parents if parent for child in parent.children}
        for parent in filter(None, parents):
            names |= _bundled(parent, self.imported())
        return parents, names if all(map(_is_closed, parents)) else None

    def _under_any_name(self, search: _Search) -> _Found:
        return _union([self._own(search), *(self._brought(search, i) for i in self.imports)])

    def _whole_module(self, search: _Search, alias: str) -> _Found:
        """`module M` exports what is in scope both as `x` and as `M.x`."""
        imports = [each for each, _ in self._imports_by_qualifier.get(alias, ())]
        parts = [self._own(search)] if alias == self.module.name else []
        found = _union([*parts, *(self._brought(search, each) for each in imports)])
        if found == _NOTHING or not any(each.is_qualified for each in imports):
            return found
        plain = self._visible(search, "")
        return _Found(
            tuple(entity for entity in found.entities if entity in plain.entities),
            found.out_of_reach if plain.out_of_reach else (),
            found.unmodelled if plain.unmodelled else (),
        )


def _lists(item: ast.Item, search: _Search, is_hiding: bool) -> bool:
    """Whether an item of an import list spells out the name. `hiding (C)` hides a constructor."""
    if item.name != search.name:
        return search.name in item.children
    if item.namespace == search.namespace or search.name in item.children:
        return True
    if search.namespace == "type":
        return not item.name[0].isalpha() and item.name[0] != "_"
    return is_hiding and not item.children and not item.has_all_children


def _selects(item: ast.Item, entity: Entity) -> bool:
    """Tells apart fields that share a label."""
    if item.name == entity.name or entity.kind != "field":
        return True
    is_child = item.has_all_children or entity.name in item.children
    return is_child and entity.parent is not None and entity.parent.name == item.name


def _is_closed(parent: Entity | None) -> bool:
    """Whether all its constructors, fields or methods are known."""
    if parent is None or parent.kind == "other":
        return False
    return parent.declaration is None or not parent.declaration.is_broken


def _bundled(parent: Entity, exporters: Sequence[Scope]) -> set[str]:
    """What goes with a type or class without being part of it, as `P` does in `T(.., P)`."""
    names = set(plain_methods(parent.qualified) if parent.scope.is_library else ())
    for scope in (parent.scope, *exporters):
        for item in scope._export_items.get(parent.name, ()):
            names.update(item.children)
    return names


def _children(
    found: _Found, parents: Sequence[Entity | None], exporters: Sequence[Scope]
) -> _Found:
    """What `T(..)` selects. A parent is None if it is out of reach."""
    has_family = any(parent and parent.kind == "other" for parent in parents)
    entities = tuple(
        entity
        for entity in found.entities
        if (entity.parent in parents if entity.parent else has_family and entity.kind == "other")
        or (not entity.parent and any(p and entity.name in _bundled(p, exporters) for p in parents))
    )
    is_modelled = not any(parent is None or parent.scope.is_library for parent in parents)
    return _Found(
        entities,
        () if all(map(_is_closed, parents)) else found.out_of_reach,
        () if is_modelled else found.unmodelled,
    )
