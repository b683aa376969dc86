"""The texts that a request is about, and what one process has made of them."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, cast

from stmcheck.names.project import Project
from stmcheck.names.scope import Scope
from stmcheck.report import Check
from stmcheck.settings import Settings

if TYPE_CHECKING:
    from stmcheck.flow.graph.summarise import Summariser
    from stmcheck.ir.program import Program
    from stmcheck.symbolic.session import Session
    from stmcheck.verdicts.judge import Judge

T = TypeVar("T")

MOST_VIEWS = 8
_SECONDS_BETWEEN_SIGNS = 0.25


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


class Loaded:
    """A program, and what has been worked out about it. An edit in reach gives a new one."""

    def __init__(self, project: Project, grounds: tuple[Scope, ...], bound_by: Sequence[str]):
        from stmcheck.ir.load import load_program

        self.grounds = grounds  # its module, and those that bind it without an import
        self.program = load_program(project, grounds[0].module.path, bound_by)
        self._judges: dict[int, Judge] = {}

    @cached_property
    def scopes(self) -> set[Scope]:
        return {each for start in self.grounds for each in (start, *start.project_imports())}

    @cached_property
    def summariser(self) -> "Summariser":
        from stmcheck.flow.graph.summarise import Summariser

        return Summariser(self.program)

    @cached_property
    def evaluation(self) -> "Session":
        from stmcheck.flow.ownership import open_session

        return open_session(self.program)

    def judge(self, effort: int) -> "Judge":
        from stmcheck.verdicts.judge import Judge

        if effort not in self._judges:
            self._judges[effort] = Judge(self.evaluation, effort)
        return self._judges[effort]


class _View:
    """The files as they read under one choice of source folders and macros."""

    def __init__(self, settings: Settings) -> None:
        self.project = Project(None, settings.source_folders, dict(settings.macros))
        self.kept: dict[object, Any] = {}
        self._loaded: dict[tuple[str, ...], Loaded] = {}
        self._current: set[tuple[str, ...]] = set()

    def update(self, buffers: Mapping[str, str | None], files: tuple[str, ...]) -> None:
        for path, text in buffers.items():
            self.project.set_buffer(path, text)
        for path in files:
            self.project.file_changed(path)
        if buffers or files:
            self._current.clear()
            is_live = self.project.is_current
            self._loaded = {k: v for k, v in self._loaded.items() if all(map(is_live, v.grounds))}

    def loaded(self, path: str, bound_by: Sequence[str]) -> Loaded:
        key, project = (path, *bound_by), self.project
        if key not in self._current:
            grounds = tuple(map(project.scope, (*key, *project.with_record_invariants(path))))
            if key not in self._loaded or self._loaded[key].grounds != grounds:
                self._loaded[key] = Loaded(project, grounds, bound_by)
            self._current.add(key)
        return self._loaded[key]


class Workspace:
    def __init__(self) -> None:
        # Told of each goal in turn, with the checks decided since the one before.
        self.starting: Callable[[int | None, Sequence[Check]], None] = lambda goal, found: None
        self._last_sign = 0.0
        self._buffers: dict[str, str | None] = {}
        self._views: dict[object, _View] = {}  # the one last used comes last
        self._view = self._view_for(Settings())

    @property
    def project(self) -> Project:
        return self._view.project

    def update(self, changes: Changes) -> None:
        self._buffers.update(changes.buffers)
        for view in self._views.values():
            view.update(changes.buffers, changes.files)
        self._view = self._view_for(changes.settings)

    def still_working(self) -> None:
        """For a long task that has no goals, so that it is not taken to hang."""
        if time.monotonic() - self._last_sign > _SECONDS_BETWEEN_SIGNS:
            self._last_sign = time.monotonic()
            self.starting(None, ())

    def loaded(self, path: str, bound_by: Sequence[str] = ()) -> Loaded:
        return self._view.loaded(path, bound_by)

    def program(self, path: str) -> "Program":
        return self.loaded(path).program

    def kept_with_project(self, make: Callable[[Project], T]) -> T:
        """`make(project)`, computed once for each way of reading the files."""
        if make not in self._view.kept:
            self._view.kept[make] = make(self.project)
        return cast(T, self._view.kept[make])

    def _view_for(self, settings: Settings) -> _View:
        key = settings.source_folders, settings.macros
        if (view := self._views.pop(key, None)) is None:
            view = _View(settings)
            view.update(self._buffers, ())
        self._views[key] = view
        if len(self._views) > MOST_VIEWS:
            del self._views[next(iter(self._views))]
        return view
