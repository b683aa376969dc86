"""The files that a report quotes, and what to call them."""

import os

from stmcheck.analysis import Analysis, UnreadableFileError, canonical_path, split_lines
from stmcheck.cli.files import is_haskell


class Sources:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self._spellings: dict[str, str] = {}
        self._lines: dict[str, list[str]] = {}

    def add(self, spelling: str) -> str:
        """Take in a file that the user named. Raises `UnreadableFileError`."""
        path = canonical_path(spelling)
        text = self.analysis.text(path)
        if not is_haskell(path, text):
            raise UnreadableFileError("is not Haskell source: only .hs and .lhs files are read")
        self._lines[path] = split_lines(text)
        self._spellings.setdefault(path, spelling)
        return path

    def show_path(self, path: str) -> str:
        """As the user wrote it; otherwise relative, if it is under the working folder."""
        if path in self._spellings:
            return self._spellings[path]
        return path.removeprefix(os.path.join(os.getcwd(), ""))

    def line(self, path: str, number: int) -> str | None:
        if path not in self._lines:
            try:
                self._lines[path] = split_lines(self.analysis.text(path))
            except UnreadableFileError:
                self._lines[path] = []
        lines = self._lines[path]
        return lines[number - 1].rstrip("\r\n") if 1 <= number <= len(lines) else None
