"""The texts that a request is about, and what one process has made of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from stmcheck.names.project import Project
from stmcheck.names.scope import Scope
from stmcheck.settings import Settings
from stmcheck.workers.callers import CallerSearch

if TYPE_CHECKING:
    from stmcheck.ir.program import Program

MOST_VIEWS = 8


@dataclass(frozen=True, slots=True)
class Changes:
    buffers: Mapping[str, str | None]
    files: tuple[str, ...]
    settings: Settings


@dataclass(frozen=True, slots=True)
class Snapshot:
    """Unsaved texts, how often each file has changed on disk, and the settings in force."""

    buffers: Mapping[str, str] = field(default_factory=dict)
    file_versions: Mapping[str, int] = field(default_factory=dict)
    settings: Settings = field(default_factory=Settings)

    def with_text(self, path: str, text: str | None) -> "Snapshot":
        buffers = {other: kept for other, kept in self.buffers.items() if other != path}
        if text is not None:
            buffers[path] = text
        return replace(self, buffers=buffers)

    def with_file_changed(self, path: str) -> "Snapshot":
        version = self.file_versions.get(path, 0) + 1
        return replace(self, file_versions={**self.file_versions, path: version})

    def changes_since(self, old: "Snapshot") -> Changes:
        return Changes(
            {
                path: self.buffers.get(path)
                for path in {*old.buffers, *self.buffers}
                if self.buffers.get(path) != old.buffers.get(path)
            },
            tuple(p for p, v in self.file_versions.items() if v != old.file_versions.get(p)),
            self.settings,
        )


class _View:
    """The files as they read under one choice of source folders and macros."""

    def __init__(self, settings: Settings) -> None:
        self.project = Project(None, settings.source_folders, dict(settings.macros))
        self.search = CallerSearch(self.project)
        self.programs: dict[str, tuple[tuple[Scope, ...], Program]] = {}
        self._grounds: dict[str, tuple[Scope, ...]] = {}

    def update(self, buffers: Mapping[str, str | None], files: tuple[str, ...]) -> None:
        for path, text in buffers.items():
            self.project.set_buffer(path, text)
            self.search.set_buffer(path, text)
        for path in files:
            self.project.file_changed(path)
            self.search.file_changed(path)
        if buffers or files:
            self._grounds.clear()

    def grounds(self, path: str) -> tuple[Scope, ...]:
        """A module, and those of its project whose invariants bind it without an import."""
        if path not in self._grounds:
            project = self.project
            nearby = filter(project.has_constructor_invariant, project.source_files(path))
            self._grounds[path] = tuple(map(project.scope, (path, *nearby)))
        return self._grounds[path]


class Session:
    def __init__(self) -> None:
        self.starting: Callable[[int], None] = lambda goal: None  # told of each goal in turn
        self.revision = 0  # rises whenever a text changes
        self._buffers: dict[str, str | None] = {}
        self._views: dict[object, _View] = {}  # the one last used comes last
        self._view = self._view_for(Settings())

    @property
    def project(self) -> Project:
        return self._view.project

    @property
    def search(self) -> CallerSearch:
        return self._view.search

    def update(self, changes: Changes) -> None:
        self.revision += bool(changes.buffers or changes.files)
        self._buffers.update(changes.buffers)
        for view in self._views.values():
            view.update(changes.buffers, changes.files)
        self._view = self._view_for(changes.settings)

    def program(self, path: str) -> "Program":
        from stmcheck.ir.load import load_program

        grounds, programs = self._view.grounds(path), self._view.programs
        if path not in programs or programs[path][0] != grounds:
            programs[path] = grounds, load_program(self.project, path)
        return programs[path][1]

    def _view_for(self, settings: Settings) -> _View:
        key = settings.source_folders, settings.macros
        if (view := self._views.pop(key, None)) is None:
            view = _View(settings)
            view.update(self._buffers, ())
        self._views[key] = view
        if len(self._views) > MOST_VIEWS:
            del self._views[next(iter(self._views))]
        return view
