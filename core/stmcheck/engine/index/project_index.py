"""The modules of a project, how they import each other, and who mentions what."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from stmcheck.engine.cache.digests import digest_of
from stmcheck.engine.database import Database
from stmcheck.engine.index.module_index import Import, ModuleIndex, Piece, index_of
from stmcheck.names.project import Project
from stmcheck.syntax.source import SourceError


@dataclass(eq=False)
class IndexedModule:
    """The same object until the file, or one that it imports at any depth, changes."""

    index: ModuleIndex
    imports: dict[Import, "IndexedModule | None"] = field(default_factory=dict)
    models: list[str | None] = field(default_factory=list)  # for the imports that are no file
    missing: list[Import] = field(default_factory=list)
    # See Note [Keys].
    closures: dict[Piece, bytes] = field(default_factory=dict)
    backgrounds: dict[bool, bytes] = field(default_factory=dict)

    @property
    def path(self) -> str:
        return self.index.path

    @cached_property
    def reach(self) -> frozenset["IndexedModule"]:
        """Itself, and all that it imports at any depth."""
        found, pending = {self}, [self]
        while pending:
            for other in pending.pop().imports.values():
                if other and other not in found:
                    known = vars(other).get("reach")
                    found |= known or {other}
                    pending += () if known else [other]
        return frozenset(found)

    @cached_property
    def named(self) -> dict[str, list[Piece]]:
        found: dict[str, list[Piece]] = {}
        for piece in self.index.pieces:
            for name in piece.names if piece.is_named else ():
                found.setdefault(name, []).append(piece)
        return found

    @cached_property
    def mentions_a_variable(self) -> bool:
        return "atomically" in self.mentions or "TVar" in " ".join(self.mentions)

    @cached_property
    def variables(self) -> frozenset[str]:
        """Its fields and top-level values, as far as they are declared beside a `TVar`."""
        pieces = self.index.pieces if self.mentions_a_variable else ()
        declared = (p for p in pieces if p.kind == "data" or "unsafePerformIO" in p.mentions)
        near = [piece for piece in declared if "TVar" in " ".join(piece.mentions)]
        fields = [
            name for p in near if p.kind == "data" for name in p.children if not name[0].isupper()
        ]
        values = [name for p in near if "unsafePerformIO" in p.mentions for name in p.names]
        return frozenset([*fields, *values])

    @cached_property
    def variables_in_reach(self) -> frozenset[str]:
        return frozenset().union(*[each.variables for each in self.reach])

    @cached_property
    def mentions(self) -> frozenset[str]:
        return frozenset().union(*[piece.mentions for piece in self.index.pieces])


class ProjectIndex:
    """Call `refresh` after any change. `tick` is called before each piece of real work."""

    def __init__(self, project: Project, database: Database) -> None:
        self.project = project
        self.database = database
        self.tick: Callable[[], None] = lambda: None
        self.definers: dict[str, list[IndexedModule]] = {}  # by the names of their pieces
        self._modules: dict[str, IndexedModule | SourceError] = {}
        self._texts: dict[str, str | None] = {}  # that they were made from
        self._indexes: dict[str, tuple[str, ModuleIndex]] = {}
        self._generation = project.generation

    def refresh(self) -> None:
        changed = [
            each
            for path, each in self._modules.items()
            if self._text(path) is not self._texts[path]
        ]
        is_fault_mended = any(isinstance(each, SourceError) for each in changed)
        if self._generation != self.project.generation or is_fault_mended:
            self._generation = self.project.generation
            self._modules.clear()
            self._indexes.clear()
            self.definers.clear()
        for module in [*self._modules.values()] if changed else ():
            if isinstance(module, IndexedModule) and not module.reach.isdisjoint(changed):
                del self._modules[module.path]
                for name in module.named:
                    self.definers[name].remove(module)

    def _text(self, path: str) -> str | None:
        try:
            return self.project.text(path)
        except SourceError:
            return None

    def index(self, path: str) -> ModuleIndex:
        """Raises `SourceError`."""
        project, text = self.project, self.project.text(path)
        if path not in self._indexes or self._indexes[path][0] is not text:
            self.tick()
            if project.may_have_headers(path):  # it depends on files that no key covers
                index = self._index_afresh(path)
            else:
                key = digest_of(project.dialect(path), texts=[text])
                index = self.database.get(
                    ("index", path), key, ModuleIndex, lambda: self._index_afresh(path)
                )
            index = replace(index, headers=(*index.headers, *project.descriptions(path)))
            self._indexes[path] = text, index
        return self._indexes[path][1]

    def _index_afresh(self, path: str) -> ModuleIndex:
        """The same declaration may be doubted or not, by what CPP could tell."""
        scope = self.project.scope(path)
        index, doubted = index_of(scope), scope.module.doubtful_lines
        doubt = [Piece(digest_of(texts=doubted), lines=())] if doubted else []
        return replace(index, pieces=(*index.pieces, *doubt))

    def module(self, path: str) -> IndexedModule:
        """With all that it imports. Raises `SourceError`."""
        if path not in self._modules:
            made: list[IndexedModule] = []
            try:
                self._add(path, made)
                for module in made:
                    for each in module.index.imports:
                        module.imports[each] = self._resolve(module, each, made)
            except BaseException:  # it is half made
                self._generation = -1
                raise
        found = self._modules[path]
        if isinstance(found, SourceError):
            raise found
        return found

    def _add(self, path: str, made: list[IndexedModule]) -> IndexedModule | SourceError:
        if path not in self._modules:
            self._texts[path] = self._text(path)
            try:
                module = IndexedModule(self.index(path))
            except SourceError as error:
                self._modules[path] = error
            else:
                self._modules[path] = module
                made.append(module)
                for name in module.named:
                    self.definers.setdefault(name, []).append(module)
        return self._modules[path]

    def _resolve(
        self, module: IndexedModule, import_: Import, made: list[IndexedModule]
    ) -> IndexedModule | None:
        """As `Project` does."""
        search = self.project.search(
            module.path, module.index.name, import_.module, import_.package
        )
        for path, wanted in search.files:
            found = self._add(path, made) if path != module.path else None
            if isinstance(found, SourceError):
                module.models.append(None)
                module.missing.append(import_)
                return None
            if found and found.index.name == wanted:
                return found
        module.models.append(search.model)
        module.missing += [import_] * search.is_missing
        return None

    def readable(self, paths: Iterable[str]) -> Iterator[IndexedModule]:
        for path in paths:
            try:
                yield self.module(path)
            except SourceError:
                continue

    def annotated(self, paths: Iterable[str]) -> list[IndexedModule]:
        found = []
        for path in filter(self.project.may_have_annotations, paths):
            try:
                found += [self.module(path)] if self.index(path).annotations else []
            except SourceError:
                continue
        return found

    def mentioning(
        self, home: IndexedModule, names: Collection[str], paths: Sequence[str]
    ) -> Iterator[tuple[IndexedModule, Piece]]:
        """The pieces of these files that may mean one of the names that a module defines.

        A file is searched as plain text first, so that only the likely ones are indexed.
        """
        project, likely = self.project, []
        for path in paths:
            text = None if path in self._modules else project.text_if_any(path)
            if text is None or any(n in text for n in names) or project.may_have_headers(path):
                likely.append(path)
        for module in self.readable(likely):
            if not module.mentions.isdisjoint(names) and home in module.reach:
                pieces = module.index.pieces
                yield from ((module, p) for p in pieces if not p.mentions.isdisjoint(names))
