"""Finds, reads and caches modules."""

import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from stmcheck import library
from stmcheck.names.project_layout import (
    GENERATED_SUFFIXES,
    SUFFIXES,
    Layout,
    implied_root,
    stray_roots,
)
from stmcheck.names.scope import Scope
from stmcheck.names.unseen_code import UnseenCode
from stmcheck.syntax import ast
from stmcheck.syntax.module import Module, parse_module
from stmcheck.syntax.options import Dialect
from stmcheck.syntax.source import SourceError, read_source

_ANNOTATION_HINT = re.compile(r"\{-\W*(?i:stm|contract)")
_HEADER_HINTS = re.compile(r"#\s*include\b"), re.compile(r"-i(?:nclude|macros)")


class Search(NamedTuple):
    """An import means the first of the `files` that has the name wanted, or else the `model`."""

    files: Sequence[tuple[str, str]]
    tried: Sequence[str]
    model: str | None
    is_missing: bool  # the project lists it or has annotations in it, yet no file can be read


def _library_path(module_name: str) -> str | None:
    path = os.path.join(os.path.dirname(library.__file__), *module_name.split(".")) + ".hs"
    return path if os.path.isfile(path) else None


@cache
def library_scope(module_name: str) -> Scope | None:
    """A model, such as `Model.Prim` or `Data.List`. Cached for the life of the process."""
    if (path := _library_path(module_name)) is None:
        return None
    module = parse_module(path, read_source(path).text)
    return Scope(module, lambda each: library_scope(each.module), _primitives, is_library=True)


def _primitives() -> Scope:
    scope = library_scope("Model.Prim")
    assert scope is not None
    return scope


class Project:
    """A file keeps, in its spans, the spelling of its path under which it was first asked for.

    One that is first reached by an import gets a relative path if its importer has one.
    """

    def __init__(
        self,
        buffers: Mapping[str, str] | None = None,
        source_folders: Sequence[str] = (),
        macros: Mapping[str, str] | None = None,
    ) -> None:
        """`buffers` maps paths to unsaved texts, which win over the disk."""
        self._buffers = {os.path.abspath(path): text for path, text in (buffers or {}).items()}
        self._source_folders = [os.path.abspath(folder) for folder in source_folders]
        self._macros = dict(macros or {})
        self._layout = Layout()
        self._unseen = UnseenCode(self)
        self.generation = 0  # rises when an import may have come to mean another file
        self._texts: dict[str, str] = {}
        self._folders_of: dict[tuple[str, str, str | None], tuple[str, ...]] = {}
        self._searches: dict[tuple[object, ...], Search] = {}
        self._modules: dict[str, Module] = {}
        self._scopes: dict[str, Scope] = {}
        self._hinted: dict[str, bool] = {}
        # For each path, present or not, the files whose imports were looked for there.
        self._importers: defaultdict[str, set[str]] = defaultdict(set)

    def scope(self, path: str) -> Scope:
        """The same object until the file, or one that it imports at any depth, changes.

        Raises `syntax.source.SourceError` if the file cannot be read or is past a limit.
        """
        key = os.path.abspath(path)
        if key not in self._scopes:
            module = self.module(path)
            prefix = module.name + "'" if _library_path(module.name) else module.name
            find = partial(self._find, key, module)
            self._scopes[key] = Scope(module, find, _primitives, is_library=False, prefix=prefix)
        return self._scopes[key]

    def is_current(self, scope: Scope) -> bool:
        return self._scopes.get(os.path.abspath(scope.module.path)) is scope

    def module(self, path: str) -> Module:
        """The same object until the file itself changes. Raises as `scope` does."""
        key = os.path.abspath(path)
        if key not in self._modules:
            self._modules[key] = parse_module(path, self.text(path), self.dialect(path))
        return self._modules[key]

    def text(self, path: str) -> str:
        """The same object until the file changes. Raises as `scope` does."""
        key = os.path.abspath(path)
        if key not in self._buffers and key not in self._texts:
            self._texts[key] = read_source(path).text
        return self._buffers[key] if key in self._buffers else self._texts[key]

    def text_if_any(self, path: str) -> str:
        """Empty if it cannot be read."""
        try:
            return self.text(path)
        except SourceError:
            return ""

    def dialect(self, path: str) -> Dialect:
        dialect = self._layout.dialect(os.path.abspath(path)) or Dialect()
        folders = (*dialect.include_folders, *self._source_folders)
        return replace(dialect, macros=self._macros, include_folders=folders)

    def descriptions(self, path: str) -> Sequence[str]:
        """The project files, present or not, that may bear on how a file is read."""
        return self._layout.descriptions(os.path.abspath(path))

    def may_have_headers(self, path: str) -> bool:
        """By an `#include` or an option."""
        dialect = self._layout.dialect(os.path.abspath(path))
        texts = self.text_if_any(path), " ".join(dialect.options if dialect else ())
        return any(hint.search(text) for hint in _HEADER_HINTS for text in texts)

    def with_record_invariants(self, path: str) -> Sequence[str]:
        """The files of the same project that put an invariant on a constructor."""
        return [
            file
            for file in filter(self.may_have_annotations, self.source_files(path))
            if (module := self._readable(file)) and module.has_record_invariant
        ]

    def may_have_annotations(self, path: str) -> bool:
        """Searches the text, which is far quicker than `module`. A header may bring one."""
        key = os.path.abspath(path)
        if key not in self._hinted:
            self._hinted[key] = self._has_annotation_hint(path) or self.may_have_headers(path)
        return self._hinted[key]

    def _has_annotation_hint(self, path: str) -> bool:
        return bool(_ANNOTATION_HINT.search(self.text_if_any(path)))

    def _readable(self, path: str) -> Module | None:
        try:
            return self.module(path)
        except SourceError:
            return None

    def faults(self, path: str) -> Sequence[str]:
        """What bears on a source file and could not be read: project files, and hidden code."""
        key = os.path.abspath(path)
        generated = self._layout.source_files(key, generated=True)
        return [
            *(
                f"`{_spelt_like(path, file)}` {reason}, so imports and extensions may be missed"
                for file, reason in self._layout.faults(key)
            ),
            *self._unseen.rewritten(path),
            *(self._unseen.importers(self.module(path).name, generated) if generated else ()),
        ]

    def set_buffer(self, path: str, text: str | None) -> None:
        """None closes the buffer, so that the disk counts again."""
        key = os.path.abspath(path)
        self.generation += (text is None) == (key in self._buffers)
        self._look_again()
        if text is None:
            self._buffers.pop(key, None)
        else:
            self._buffers[key] = text
        if key not in self._modules or self._modules[key].text != text:
            self._drop(key)

    def file_changed(self, path: str) -> None:
        """A file on disk was created, changed or deleted."""
        key = os.path.abspath(path)
        self.generation += 1
        self._look_again()
        self._texts.pop(key, None)
        if self._layout.depends_on(key):
            self._layout = Layout()
            self._folders_of.clear()
            self._modules.clear()
            self._hinted.clear()
            self._scopes.clear()
            self._importers.clear()
            return
        for includer in [each for each, module in self._modules.items() if key in module.headers]:
            self._drop(includer)
        if key not in self._buffers:
            self._drop(key)

    def source_files(self, path: str) -> Sequence[str]:
        """All those of the cabal or hpack project around a file; none without a project file."""
        files = self._layout.source_files(os.path.abspath(path))
        return files if os.path.isabs(path) else [_spelt_like(path, each) for each in files]

    def _look_again(self) -> None:
        """Not every editor tells of new files."""
        self._searches.clear()
        self._layout.forget_files()
        self._unseen = UnseenCode(self)

    def _drop(self, key: str) -> None:
        self._texts.pop(key, None)
        self._modules.pop(key, None)
        self._hinted.pop(key, None)
        stale = [key]
        while stale:
            key = stale.pop()
            self._scopes.pop(key, None)
            stale += self._importers.pop(key, ())

    def _find(self, key: str, module: Module, import_: ast.Import) -> Scope | None:
        search = self.search(key, module.name, import_.module, import_.package)
        for path in search.tried:
            self._importers[path].add(key)
        for path, wanted in search.files:
            try:
                scope = self.scope(_spelt_like(module.path, path)) if path != key else None
            except SourceError:
                return None
            if scope and scope.module.name == wanted:
                return scope
        return library_scope(search.model) if search.model else None

    def search(self, key: str, importer: str, name: str, package: str | None) -> Search:
        """Where the module `importer`, in the file with that absolute path, finds an import."""
        folders, component = self._folders(key, importer, package), self._layout.component(key)
        question = folders, id(component), name, package
        if question not in self._searches:
            self._searches[question] = self._search(key, importer, name, package)
        return self._searches[question]

    def _search(self, key: str, importer: str, name: str, package: str | None) -> Search:
        component = self._layout.component(key)
        is_replaced = name == "Prelude" and not package and component and component.replaces_prelude
        model = None if is_replaced else name
        places = [(folder, name) for folder in self._folders(key, importer, package)]
        if component and (origin := component.renamed.get(name)) and package in (None, origin[0]):
            model = origin[1]
            places += [(each, model) for each in self._folders(key, importer, origin[0])]
        is_listed = component is not None and name in component.written_modules
        for owner, library_ in self._layout.libraries(key):
            is_listed |= name in library_.written_modules and package in (None, owner.name)
            if name in library_.reexports and package in (None, owner.name):
                model = library_.reexports[name]
                places += [(each, model) for each in self._layout.folders_seen_by(library_, key)]
        tried: list[str] = []
        files: list[tuple[str, str]] = []
        for folder, wanted in places:
            stem = os.path.join(folder, *wanted.split("."))
            paths, generated = ([stem + s for s in each] for each in (SUFFIXES, GENERATED_SUFFIXES))
            tried += paths + generated
            # Cabal builds from such a file, so it hides Haskell beside it, and a model.
            if source := next(filter(os.path.isfile, generated), None):
                return Search(files, tried, None, not files and self._has_annotation_hint(source))
            files += [(p, wanted) for p in paths if p in self._buffers or os.path.isfile(p)]
        return Search(files, tried, model, is_listed and not files)

    def _folders(self, key: str, importer: str, package: str | None) -> tuple[str, ...]:
        if (known := self._folders_of.get((key, importer, package))) is not None:
            return known
        component, folders = self._layout.component(key), list[str]()
        if package in (None, "this", self._layout.package_name(key)):
            folders += component.source_folders if component else [implied_root(key, importer)]
        for owner, other in self._layout.libraries(key):
            if other is not component and package in (None, owner.name, other.name):
                folders += other.source_folders
        if package is None:
            folders += self._source_folders
            if component:
                folders += stray_roots(key, importer, component)
        return self._folders_of.setdefault((key, importer, package), tuple(folders))


def _spelt_like(model: str, path: str) -> str:
    try:
        return path if os.path.isabs(model) else os.path.relpath(path)
    except ValueError:  # on another drive
        return path
