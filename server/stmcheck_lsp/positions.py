"""Between the checker's spans and the protocol's positions."""

import re
from dataclasses import replace

from lsprotocol import types

from stmcheck.analysis import split_lines
from stmcheck.span import Span

NAME = re.compile(r"(?:[A-Z][\w']*\.)*[\w']+")
CODECS_AND_UNIT_SIZES = {
    "utf-8": ("utf-8", 1),
    "utf-16": ("utf-16-le", 2),
    "utf-32": ("utf-32-le", 4),
}


class LineIndex:
    """The lines of a text. Characters are counted in the encoding that the client chose."""

    def __init__(self, text: str, encoding: str) -> None:
        self.text = text
        self._lines = split_lines(text)
        self._codec, self._unit_size = CODECS_AND_UNIT_SIZES[encoding]

    def range(self, span: Span) -> types.Range:
        return types.Range(
            self._position(span.line, span.column), self._position(span.end_line, span.end_column)
        )

    def span(self, path: str, range_: types.Range) -> Span:
        """A position past the end of a line, or of the text, is that end."""
        start, end = sorted((self._place(range_.start), self._place(range_.end)))
        return Span(path, *start, *end)

    def word_at(self, point: Span) -> tuple[str, Span]:
        """The name, with its qualifier, that touches a point."""
        for name in NAME.finditer(self._lines[point.line - 1]):
            if name.start() < point.column <= name.end() + 1:
                return name[0], replace(point, column=name.start() + 1, end_column=name.end() + 1)
        return "", point

    def slice(self, span: Span) -> str:
        lines = self._lines[span.line - 1 : span.end_line]
        lines[-1] = lines[-1][: span.end_column - 1]
        return "".join(lines)[span.column - 1 :]

    def _position(self, line: int, column: int) -> types.Position:
        if line > len(self._lines):  # a file that has become shorter, or cannot be read
            return types.Position(line - 1, column - 1)
        return types.Position(line - 1, self._length(self._lines[line - 1][: column - 1]))

    def _place(self, position: types.Position) -> tuple[int, int]:
        if position.line >= len(self._lines):
            return len(self._lines), len(self._lines[-1]) + 1
        line = self._lines[position.line].rstrip("\r\n")
        if line.isascii():
            return position.line + 1, min(position.character, len(line)) + 1
        units = 0
        for index, character in enumerate(line):
            units += self._length(character)
            if units > position.character:
                return position.line + 1, index + 1
        return position.line + 1, len(line) + 1

    def _length(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._unit_size
