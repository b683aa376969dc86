"""Reads the files that describe a project, and notes which they were and what was wrong."""

import os

from stmcheck.syntax.source import SourceError, read_source


class ProjectFiles:
    def __init__(self) -> None:
        self.paths: set[str] = set()  # those that were wanted, present or not
        self.faults: dict[str, str] = {}  # by path, the first thing that is wrong with a file

    def text(self, path: str) -> str | None:
        self.paths.add(path)
        if not os.path.isfile(path):
            return None
        try:
            return read_source(path).text
        except SourceError as error:
            self.complain(path, error.reason)
            return None

    def complain(self, path: str, reason: str) -> None:
        """The reason is to follow the file's name."""
        self.faults.setdefault(path, reason)

    def blame(self, path: str, verb: str, other: str) -> None:
        """Moves the fault of a file, if there is one, to the file that brings it in."""
        reason = self.faults.pop(other, None) if os.path.isfile(other) else "is not here"
        if reason:
            name = os.path.relpath(other, os.path.dirname(path))
            self.complain(path, f"{verb} `{name}`, which {reason}")
