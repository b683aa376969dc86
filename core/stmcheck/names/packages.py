"""What the description of a package says about where its modules are, and how they are read."""

import glob
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from stmcheck.names import cabal_mixins as mixins
from stmcheck.names.cabal_conditions import Flags, in_force
from stmcheck.names.cabal_fields import Fields
from stmcheck.names.cabal_syntax import COMPONENTS, Complain, Entry, parse_entries
from stmcheck.names.project_files import ProjectFiles
from stmcheck.names.workspace import Workspace
from stmcheck.syntax import versions
from stmcheck.syntax.options import Dialect, extensions_in_options

_REEXPORT = re.compile(r"(?:[\w-]++\s*:\s*)?([\w'.]++)(?:\s+as\s+([\w'.]+))?")
_MADE_BY_CABAL = ("Paths_", "PackageInfo_")


@dataclass(frozen=True, slots=True)
class Component:
    """A library, an executable, a test suite or a benchmark."""

    name: str
    is_library: bool
    source_folders: tuple[str, ...]
    modules: frozenset[str]  # those that it lists, and its main file
    written_modules: frozenset[str]  # those of them that no build step generates
    dialect: Dialect
    dependencies: frozenset[str]
    replaces_prelude: bool
    renamed: Mapping[str, tuple[str, str]]  # by `mixins`: each module's package, and its name there
    reexports: Mapping[str, str]  # each module's name where it is defined


@dataclass(frozen=True, slots=True)
class Package:
    name: str
    folder: str
    version: versions.Range
    components: tuple[Component, ...]


def read_package(
    folder: str, files: ProjectFiles, workspace: Callable[[], Workspace]
) -> Package | None:
    """None if the folder holds no description of one that can be read."""
    for path in sorted(glob.glob(os.path.join(glob.escape(folder), "*.cabal"))):
        complain = partial(files.complain, path)
        if entries := parse_entries(files.text(path) or "", complain):
            package = _Reader(folder, entries, workspace(), complain).package()
            if not package.components:
                complain("describes no library, executable, test or benchmark")
            return package
    if os.path.isfile(path := os.path.join(folder, "package.yaml")):
        from stmcheck.names.hpack import read_hpack

        if entries := read_hpack(path, files):
            return _Reader(folder, entries, workspace(), partial(files.complain, path)).package()
    return None


def _value(entries: Sequence[Entry], name: str) -> str:
    return next((each.text for each in entries if each.name == name and each.entries is None), "")


class _Reader:
    def __init__(
        self, folder: str, entries: Sequence[Entry], workspace: Workspace, complain: Complain
    ) -> None:
        self._folder, self._workspace, self._complain = folder, workspace, complain
        self._name = _value(entries, "name")
        self._version = versions.parse_range("==" + _value(entries, "version")) or versions.ANY
        self._sections = [(e.name, e.text, e.entries) for e in entries if e.entries is not None]
        self._commons = {name: body for kind, name, body in self._sections if kind == "common"}

    def package(self) -> Package:
        chosen = self._workspace.flags(self._name)
        flags = {
            name.lower(): chosen.get(name.lower(), "false" not in _value(body, "default").lower())
            for kind, name, body in self._sections
            if kind == "flag"
        }
        components = [
            self._component(name or self._name, kind == "library", self._fields(body, flags))
            for kind, name, body in self._sections
            if kind in COMPONENTS
        ]
        return Package(self._name, self._folder, self._version, tuple(components))

    def _fields(self, body: Sequence[Entry], flags: Flags) -> Fields:
        fields, seen = Fields(), set[str]()

        def imported(entry: Entry) -> list[Entry]:
            names = [name for name in re.findall(r"[^\s,]+", entry.text) if name not in seen]
            seen.update(names)
            for name in sorted(set(names) - self._commons.keys()):
                self._complain(f"imports `{name}`, which is not a common stanza")
            return [each for name in names for each in self._commons.get(name, ())]

        for entry, is_sure in in_force(body, flags, imported, self._complain):
            fields.add(entry, is_sure)
        return fields

    def _folders(self, names: Sequence[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(os.path.normpath(os.path.join(self._folder, n)) for n in names))

    def _component(self, name: str, is_library: bool, fields: Fields) -> Component:
        dependencies = frozenset(package for package, _ in fields.dependencies("build-depends"))
        listed = ("exposed-modules", "other-modules", "main-is")
        modules = frozenset(module for key in listed for module in fields.words(key))
        generated = ("autogen-modules", "virtual-modules", "signatures")
        return Component(
            name,
            is_library,
            self._folders(fields.words("hs-source-dirs") + fields.words("hs-source-dir") or ["."]),
            modules,
            frozenset(each for each in modules if not each.startswith(_MADE_BY_CABAL)).difference(
                *map(fields.words, generated)
            ),
            self._dialect(fields),
            dependencies,
            mixins.hide_prelude(fields, dependencies),
            mixins.renamed(fields, dependencies),
            {
                found[2] or found[1]: found[1]
                for found in _REEXPORT.finditer(" ".join(fields.texts("reexported-modules")))
            },
        )

    def _dialect(self, fields: Fields) -> Dialect:
        options = self._options(fields, is_sure=True)
        return Dialect(
            extensions=(
                *fields.words("default-language")[-1:],
                *fields.words("default-extensions"),
                *fields.words("extensions"),
                *extensions_in_options(options),
            ),
            options=options,
            doubtful_options=self._options(fields, is_sure=False),
            folder=self._folder,
            include_folders=self._folders(fields.words("include-dirs")),
            packages=self._bounds(fields),
        )

    def _options(self, fields: Fields, is_sure: bool) -> tuple[str, ...]:
        return (
            *("-optP" + each for each in fields.options("cpp-options", is_sure)),
            *fields.options("ghc-options", is_sure),
            *self._workspace.options(self._name, is_sure),
        )

    def _bounds(self, fields: Fields) -> dict[str, versions.Range]:
        bounds = {self._name: self._version}
        for package, text in fields.dependencies("build-depends"):
            if (range_ := versions.parse_range(text)) is None:
                self._complain(f"has bounds on `{package}` that cannot be read")
            known = bounds.get(package) or self._workspace.bounds.get(package, versions.ANY)
            bounds[package] = versions.both(known, range_ or versions.ANY) or known
        return bounds
