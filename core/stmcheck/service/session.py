"""The texts that a request is about, and what one process has made of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from stmcheck.names.project import Project
from stmcheck.names.scope import Scope
from stmcheck.service.callers import CallerSearch

if TYPE_CHECKING:
    from stmcheck.ir.program import Program


@dataclass(frozen=True, slots=True)
class Changes:
    buffers: Mapping[str, str | None]
    files: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Snapshot:
    """Unsaved texts, and how often each file has changed on disk. It is never altered."""

    buffers: Mapping[str, str] = field(default_factory=dict)
    file_versions: Mapping[str, int] = field(default_factory=dict)

    def with_text(self, path: str, text: str | None) -> "Snapshot":
        buffers = {other: kept for other, kept in self.buffers.items() if other != path}
        if text is not None:
            buffers[path] = text
        return Snapshot(buffers, self.file_versions)

    def with_file_changed(self, path: str) -> "Snapshot":
        version = self.file_versions.get(path, 0) + 1
        return Snapshot(self.buffers, {**self.file_versions, path: version})

    def changes_since(self, old: "Snapshot") -> Changes:
        return Changes(
            {
                path: self.buffers.get(path)
                for path in {*old.buffers, *self.buffers}
                if self.buffers.get(path) != old.buffers.get(path)
            },
            tuple(p for p, v in self.file_versions.items() if v != old.file_versions.get(p)),
        )


class Session:
    def __init__(self) -> None:
        self.project = Project()
        self.search = CallerSearch(self.project)
        self.starting: Callable[[int], None] = lambda goal: None  # told of each goal in turn
        self._programs: dict[str, tuple[Scope, Program]] = {}

    def update(self, changes: Changes) -> None:
        for path, text in changes.buffers.items():
            self.project.set_buffer(path, text)
            self.search.set_buffer(path, text)
        for path in changes.files:
            self.project.file_changed(path)
            self.search.file_changed(path)

    def program(self, path: str) -> "Program":
        from stmcheck.ir.load import load_program

        scope = self.project.scope(path)
        if path not in self._programs or self._programs[path][0] is not scope:
            self._programs[path] = scope, load_program(self.project, path)
        return self._programs[path][1]
