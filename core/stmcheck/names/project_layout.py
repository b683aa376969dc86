"""Places a file in its package and project."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from stmcheck.names.project_files import ProjectFiles
from stmcheck.syntax.options import Dialect

if TYPE_CHECKING:
    from stmcheck.names.packages import Component, Package
    from stmcheck.names.workspace import Workspace

SUFFIXES = (".hs", ".lhs")
GENERATED_SUFFIXES = (".hsc", ".chs", ".x", ".y", ".ly", ".cpphs")  # for a preprocessor
_BUILD_FOLDERS = ("dist", "dist-newstyle", "node_modules")


def is_project_file(path: str) -> bool:
    name = os.path.basename(path)
    return name in ("package.yaml", "cabal.project", "stack.yaml") or name.endswith(".cabal")


def implied_root(path: str, module_name: str) -> str:
    """`src` for the module `A.B` in `src/A/B.hs`; the file's folder if the two do not agree."""
    root = folder = os.path.dirname(path)
    for part in reversed(module_name.split(".")[:-1]):
        root, last = os.path.split(root)
        if last != part:
            return folder
    return root


def stray_roots(path: str, module_name: str, component: Component) -> Iterator[str]:
    """For a file that its component does not account for: its own root, and those above it."""
    root = implied_root(path, module_name)
    if root in component.source_folders or module_name in component.modules - {"Main"}:
        return
    inside = tuple(os.path.join(folder, "") for folder in component.source_folders)
    yield from (folder for folder in _ancestors(root) if folder.startswith(inside))


def _ancestors(folder: str) -> Iterator[str]:
    yield folder
    while (parent := os.path.dirname(folder)) != folder:
        yield (folder := parent)


def _has_project_file(folder: str) -> bool:
    try:
        return any(map(is_project_file, os.listdir(folder)))
    except (OSError, ValueError):
        return False


class Layout:
    """Reads each project file once. All paths are absolute."""

    def __init__(self) -> None:
        self._packages: dict[str, Package | None] = {}
        self._siblings: dict[str, list[Package]] = {}
        self._workspaces: dict[str, Workspace | None] = {}
        self._project_files = ProjectFiles()
        self._dialects: dict[int, Dialect] = {}  # by the identity of a component
        self._descriptions: dict[str, tuple[str, ...]] = {}
        self._components: dict[str, Component | None] = {}
        self._libraries: dict[str, list[tuple[Package, Component]]] = {}
        self._files: dict[tuple[frozenset[str], bool], tuple[str, ...]] = {}

    def forget_files(self) -> None:
        self._files.clear()

    def component(self, path: str) -> Component | None:
        """The one that lists the file, else the one whose source folder is nearest to it."""
        if path not in self._components:
            self._components[path] = self._component(path)
        return self._components[path]

    def _component(self, path: str) -> Component | None:
        _, package = self._owner(path)
        best, best_rank = None, (False, 0)
        for component in package.components if package else ():
            for folder in component.source_folders:
                if path.startswith(os.path.join(folder, "")):
                    relative = path[len(os.path.join(folder, "")) :].replace(os.sep, "/")
                    names = (relative, os.path.splitext(relative)[0].replace("/", "."))
                    rank = (not component.modules.isdisjoint(names), len(folder))
                    if rank > best_rank:
                        best, best_rank = component, rank
        return best

    def dialect(self, path: str) -> Dialect | None:
        """That of its component, with the versions that the project's own packages have."""
        if (component := self.component(path)) is None:
            return None
        if id(component) not in self._dialects:
            own = {package.name: package.version for package in self._project(path)}
            bounds = component.dialect.packages or {}
            packages = {name: own.get(name, range_) for name, range_ in bounds.items()}
            self._dialects[id(component)] = replace(component.dialect, packages=packages)
        return self._dialects[id(component)]

    def depends_on(self, path: str) -> bool:
        return is_project_file(path) or path in self._project_files.paths

    def descriptions(self, path: str) -> tuple[str, ...]:
        """The project files that were wanted by the time that a file was placed."""
        self._project(path)
        home, package = self._owner(path)
        if package is None or home not in self._descriptions:
            self._descriptions[home] = tuple(sorted(self._project_files.paths))
        return self._descriptions[home]

    def libraries(self, path: str) -> list[tuple[Package, Component]]:
        """Those of the project that the file's component may import from."""
        if path in self._libraries:
            return self._libraries[path]
        component = self.component(path)
        _, own = self._owner(path)
        found = self._libraries[path] = []
        for package in self._project(path):
            is_needed = (
                package is own or component is None or package.name in component.dependencies
            )
            found += [
                (package, each) for each in package.components if each.is_library and is_needed
            ]
        return found

    def folders_seen_by(self, library: Component, path: str) -> list[str]:
        """The source folders that a library of the file's project may re-export from."""
        return [
            folder
            for package in self._project(path)
            if library in package.components or package.name in library.dependencies
            for each in package.components
            if each.is_library
            for folder in each.source_folders
        ]

    def faults(self, path: str) -> list[tuple[str, str]]:
        """The project files above it, or of its libraries, that could not be read, and why."""
        folders = {package.folder for package, _ in self.libraries(path)}
        return [
            (file, reason)
            for file, reason in self._project_files.faults.items()
            if path.startswith(os.path.join(os.path.dirname(file), ""))
            or os.path.dirname(file) in folders
        ]

    def package_name(self, path: str) -> str | None:
        _, package = self._owner(path)
        return package.name if package else None

    def source_files(self, path: str, generated: bool = False) -> tuple[str, ...]:
        """Those of the file's project: its Haskell, or else what is written for a preprocessor."""
        components = (each for package in self._project(path) for each in package.components)
        roots = frozenset(folder for each in components for folder in each.source_folders)
        if (roots, generated) not in self._files:
            files: set[str] = set()
            for root in roots:
                for folder, below, names in os.walk(root):
                    below[:] = [s for s in below if s[0] != "." and s not in _BUILD_FOLDERS]
                    files.update(os.path.join(folder, name) for name in names if name[0] != ".")
            for kind, suffixes in ((False, SUFFIXES), (True, GENERATED_SUFFIXES)):
                self._files[roots, kind] = tuple(sorted(f for f in files if f.endswith(suffixes)))
        return self._files[roots, generated]

    def _package(self, folder: str) -> Package | None:
        if folder not in self._packages:
            self._packages[folder] = None
            if _has_project_file(folder):
                from stmcheck.names.packages import read_package

                workspace = partial(self._workspace, folder)
                self._packages[folder] = read_package(folder, self._project_files, workspace)
        return self._packages[folder]

    def _workspace(self, home: str) -> Workspace:
        """The nearest that lists a package's folder; else an empty one."""
        from stmcheck.names.workspace import Workspace, read_workspace

        for folder in _ancestors(home):
            if folder not in self._workspaces:
                self._workspaces[folder] = read_workspace(folder, self._project_files)
            if (workspace := self._workspaces[folder]) and home in workspace.folders:
                return workspace
        return Workspace()

    def _owner(self, path: str) -> tuple[str, Package | None]:
        for folder in _ancestors(os.path.dirname(path)):
            if package := self._package(folder):
                return folder, package
        return "", None

    def _project(self, path: str) -> list[Package]:
        """The file's package, then the others of the nearest project that lists it."""
        home, package = self._owner(path)
        if package is None:
            return []
        if home not in self._siblings:
            folders = self._workspace(home).folders
            others = (self._package(folder) for folder in folders if folder != home)
            self._siblings[home] = [package, *filter(None, others)]
        return self._siblings[home]
