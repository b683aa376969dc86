"""Reads files, and maps the text that is parsed back to the text that was written."""

import codecs
import os
import re
import stat
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from stmcheck.span import Span

MAX_FILE_SIZE = 4_000_000
_TAB_WIDTH = 8
_LINE_END = re.compile(r"\r\n|\r|\n")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_SAMPLE = 8000
_ODD_SPACE = re.compile(r"[^\S \n]|\ufeff")

# Line, column, end line and end column in the original text.
Origin = tuple[int, int, int, int]


class SourceError(Exception):
    """A file cannot be read at all, or is past a limit."""

    def __init__(self, path: str, reason: str, line: int = 1) -> None:
        super().__init__(path, reason, line)
        self.reason = reason
        self.span = Span(path, line, 1, line, 1)

    def __str__(self) -> str:
        place = f":{self.span.line}" if self.span.line > 1 else ""
        return f"{self.span.path}{place}: {self.reason}"


class Decoded(NamedTuple):
    """A file's text, with its line ends as they are, and how to write it back."""

    text: str
    encoding: str
    byte_order_mark: bytes

    def encode(self, text: str) -> bytes:
        return self.byte_order_mark + text.encode(self.encoding)


def decode(data: bytes) -> Decoded:
    """Never fails: what is neither UTF-8 nor UTF-16 is Latin-1."""
    mark, encoding = b"", "utf-8"
    if data.startswith(codecs.BOM_UTF8):
        mark = codecs.BOM_UTF8
    elif data.startswith(codecs.BOM_UTF16_LE):
        mark, encoding = codecs.BOM_UTF16_LE, "utf-16-le"
    elif data.startswith(codecs.BOM_UTF16_BE):
        mark, encoding = codecs.BOM_UTF16_BE, "utf-16-be"
    elif data[:2].count(0) == 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    data = data[len(mark) :]
    try:
        return Decoded(data.decode(encoding), encoding, mark)
    except UnicodeDecodeError:
        return Decoded(data.decode("latin-1"), "latin-1", mark)


def read_source(path: str) -> Decoded:
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise SourceError(path, "cannot be read: it is not a regular file")
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_SIZE + 1)
    except OSError as error:
        raise SourceError(path, f"cannot be read: {error.strerror}") from error
    except ValueError as error:
        raise SourceError(path, f"cannot be read: {error}") from error
    check_size(path, len(data))
    decoded = decode(data)
    if not _is_text(decoded):
        raise SourceError(path, "is not a text file")
    return decoded


def _is_text(decoded: Decoded) -> bool:
    sample = decoded.text[:_SAMPLE]
    if decoded.encoding.startswith("utf-16") and sample and not re.search(r"[ \r\n]", sample):
        return False
    return "\0" not in decoded.text and len(_CONTROL.findall(sample)) <= 1 + len(sample) // 20


def check_size(path: str, size: int) -> None:
    if size > MAX_FILE_SIZE:
        raise SourceError(path, f"is larger than the limit of {MAX_FILE_SIZE // 1_000_000} MB")


def lines_without_ends(text: str) -> list[str]:
    """Splits as editors do: not at form feeds or Unicode separators."""
    return _LINE_END.split(text) if "\r" in text else text.split("\n")


def unliterate(lines: Sequence[str]) -> list[str]:
    """Blanks the prose of a literate file, in either style, and moves no code."""
    result = []
    in_block = False
    for line in lines:
        if in_block:
            in_block = not line.lstrip().startswith("\\end{code}")
            result.append(line if in_block else "")
        elif line.startswith(">"):
            result.append(" " + line[1:])
        else:
            in_block = line.strip() == "\\begin{code}"
            result.append(line if _is_directive(line) else "")
    return result


def _is_directive(line: str) -> bool:
    return bool(re.match(r"#\s*(if|ifdef|ifndef|elif|else|endif|define|undef|include)\b", line))


class Line(NamedTuple):
    """A line on its way to the parser."""

    text: str
    number: int
    origins: Sequence[Origin] | None = None  # of each character; None if none has moved
    is_doubtful: bool = False  # CPP could not tell whether it belongs, or what it should say

    def all_origins(self) -> Sequence[Origin]:
        if self.origins is not None:
            return self.origins
        number = self.number
        return [(number, column, number, column + 1) for column in range(1, len(self.text) + 1)]


def _with_plain_spaces(line: Line) -> Line:
    if not _ODD_SPACE.search(line.text):
        return line
    characters: list[str] = []
    origins: list[Origin] = []
    for character, origin in zip(line.text, line.all_origins(), strict=True):
        if character == "\t":
            width = _TAB_WIDTH - len(characters) % _TAB_WIDTH
            characters += " " * width
            origins += [origin] * width
        elif characters or character not in "\f\ufeff":
            characters.append(character)
            origins.append(origin)
    return line._replace(text="".join(characters), origins=origins)


class Source:
    """The text after CPP, with tabs expanded. Offsets into it become spans of the original."""

    def __init__(self, path: str, lines: list[Line]) -> None:
        text = "\n".join([line.text for line in lines])
        if _ODD_SPACE.search(text):
            lines = [_with_plain_spaces(line) for line in lines]
            text = "\n".join([line.text for line in lines])
        self.path = path
        self.text = text
        self._lines = lines
        self._starts = [0, *accumulate([len(line.text) + 1 for line in lines])][:-1]
        self._doubtful = [
            start for start, line in zip(self._starts, lines, strict=True) if line.is_doubtful
        ]

    def span(self, start: int, end: int) -> Span:
        starts = self._starts
        row = bisect_right(starts, start) - 1
        _, line, origins, _ = self._lines[row]
        column = start - starts[row] + 1
        if origins:
            line, column = origins[column - 1][:2] if column <= len(origins) else origins[-1][2:]
        if end <= start:
            return Span(self.path, line, column, line, column)
        row = bisect_right(starts, end - 1, row) - 1
        _, end_line, origins, _ = self._lines[row]
        end_column = end - starts[row] + 1
        if origins:
            end_line, end_column = origins[min(end_column - 1, len(origins)) - 1][2:]
            # A macro may put its arguments in another order.
            end_line, end_column = max((end_line, end_column), (line, column))
        return Span(self.path, line, column, end_line, end_column)

    @property
    def doubtful_lines(self) -> list[str]:
        return [line.text for line in self._lines if line.is_doubtful]

    def is_doubtful(self, start: int, end: int) -> bool:
        index = bisect_right(self._doubtful, end - 1) - 1
        return index >= 0 and self._doubtful[index] > self.text.rfind("\n", 0, start)
