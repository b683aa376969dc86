"""Finds, reads and caches modules."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial

from stmcheck import library
from stmcheck.names.project_layout import (
    SUFFIXES,
    Layout,
    implied_root,
    is_project_file,
    stray_roots,
)
from stmcheck.names.scope import Scope
from stmcheck.syntax import ast
from stmcheck.syntax.module import Module, parse_module
from stmcheck.syntax.source import MAX_FILE_SIZE, SourceError, read_source

# Sources that only a preprocessor can read. Such a module hides a model of the same name.
_GENERATED_SUFFIXES = (".hsc", ".chs", ".x", ".y")

# A header may bring an annotation, and a file with a zero byte may be UTF-16.
_INVARIANT_HINTS = (b"invariant", b"#include", b"\0")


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

    def module(self, path: str) -> Module:
        """The same object until the file itself changes. Raises as `scope` does."""
        key = os.path.abspath(path)
        if key not in self._modules:
            text = self._buffers[key] if key in self._buffers else read_source(path).text
            if component := self._layout.component(key):
                macros = {**component.macros, **self._macros}
                settings = (component.extensions, component.include_folders)
                self._modules[key] = parse_module(path, text, macros, *settings)
            else:
                self._modules[key] = parse_module(
                    path, text, self._macros, (), self._source_folders
                )
        return self._modules[key]

    def has_constructor_invariant(self, path: str) -> bool:
        """Searches the bytes first, which is far quicker than `module`."""
        key = os.path.abspath(path)
        if key not in self._buffers and key not in self._modules:
            if key not in self._hinted:
                self._hinted[key] = _has_hint(key)
            if not self._hinted[key]:
                return False
        try:
            annotations = self.module(path).annotations
        except SourceError:
            return False
        return any(isinstance(a, ast.InvariantAnnotation) and a.pattern for a in annotations)

    def has_invariant_nearby(self, path: str) -> bool:
        """Whether a file of the same project puts one on a constructor, imported or not."""
        return any(map(self.has_constructor_invariant, self.source_files(path)))

    def faults(self, path: str) -> Sequence[str]:
        """What could not be read of the project files that bear on a source file."""
        return [
            f"`{_spelt_like(path, file)}` {reason}, so imports and extensions may be missed"
            for file, reason in self._layout.faults(os.path.abspath(path))
        ]

    def set_buffer(self, path: str, text: str | None) -> None:
        """None closes the buffer, so that the disk counts again."""
        key = os.path.abspath(path)
        if text is None:
            self._buffers.pop(key, None)
        else:
            self._buffers[key] = text
        if key not in self._modules or self._modules[key].text != text:
            self._drop(key)

    def file_changed(self, path: str) -> None:
        """A file on disk was created, changed or deleted."""
        key = os.path.abspath(path)
        if is_project_file(key):
            self._layout = Layout()
            self._modules.clear()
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
        return [_spelt_like(path, each) for each in files]

    def _drop(self, key: str) -> None:
        self._modules.pop(key, None)
        self._hinted.pop(key, None)
        stale = [key]
        while stale:
            key = stale.pop()
            self._scopes.pop(key, None)
            stale += self._importers.pop(key, ())

    def _find(self, key: str, module: Module, import_: ast.Import) -> Scope | None:
        name, folders = import_.module, list(self._folders(key, module, import_))
        places = [(folder, name) for folder in folders]
        for package, library_ in self._layout.libraries(key):
            if import_.module in library_.reexports and import_.package in (None, package.name):
                name = library_.reexports[import_.module]
                places += [(folder, name) for folder in self._layout.folders_seen_by(library_, key)]
        for folder, wanted in places:
            stem = os.path.join(folder, *wanted.split("."))
            for path in (stem + suffix for suffix in SUFFIXES):
                self._importers[path].add(key)
                if path != key and (path in self._buffers or os.path.isfile(path)):
                    try:
                        scope = self.scope(_spelt_like(module.path, path))
                    except SourceError:
                        return None
                    if scope.module.name == wanted:
                        return scope
            if any(os.path.isfile(stem + suffix) for suffix in _GENERATED_SUFFIXES):
                return None
        if import_.module == "Prelude" and import_.package is None:
            component = self._layout.component(key)
            if component and component.replaces_prelude:
                return None
        return library_scope(name)

    def _folders(self, key: str, module: Module, import_: ast.Import) -> Iterator[str]:
        component = self._layout.component(key)
        if import_.package in (None, "this", self._layout.package_name(key)):
            yield from component.source_folders if component else [implied_root(key, module.name)]
        for package, other in self._layout.libraries(key):
            if other is not component and import_.package in (None, package.name, other.name):
                yield from other.source_folders
        if import_.package is None:
            yield from self._source_folders
            if component:
                yield from stray_roots(key, module.name, component)


def _has_hint(path: str) -> bool:
    try:
        if not os.path.isfile(path):
            return False
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_SIZE)
    except (OSError, ValueError):
        return False
    return any(hint in data for hint in _INVARIANT_HINTS)


def _spelt_like(model: str, path: str) -> str:
    try:
        return path if os.path.isabs(model) else os.path.relpath(path)
    except ValueError:  # on another drive
        return path
