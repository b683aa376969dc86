"""The fields and sections of a `.cabal` or `cabal.project` file, by layout or in braces."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from stmcheck.syntax.source import lines_without_ends

COMPONENTS = ("library", "executable", "test-suite", "benchmark", "foreign-library")
_SECTIONS = (
    *COMPONENTS,
    *("common", "flag", "if", "elif", "else", "source-repository", "custom-setup", "package"),
    *("repository", "source-repository-package", "program-options", "program-locations"),
)
_MAX_DEPTH = 50

_SPACE = re.compile(r"(?:\s|--.*)*+")
_NAME = re.compile(r"([\w-]++)[^\S\n]*+(:?)")
_ARGUMENT = re.compile(r"(?:(?:==|\^>=) *\{[^{}\n]*\}|(?!(?<![\w-])--)[^{}\n])*+")
_IN_BRACES = re.compile(r"\s*+\{([^{}]*+)\}(?![^\s}])")
_INLINE = re.compile(r"[^{}\n]*+")
_LINE = re.compile(r".*")
_NEXT_LINE = re.compile(r"(?:\n[^\S\n]*+)*+(?=\S)")

Complain = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Entry:
    """A field, whose `text` is its value, or a section, whose `text` is its argument."""

    name: str
    text: str
    entries: Sequence["Entry"] | None = None  # None for a field


def parse_entries(text: str, complain: Complain) -> list[Entry]:
    lines = lines_without_ends(text)
    text = "\n".join("" if line.lstrip().startswith("--") else line for line in lines)
    return _Parser(text, complain).entries(outer=-1, depth=0)


class _Parser:
    def __init__(self, text: str, complain: Complain) -> None:
        self._text, self._complain, self._at = text, complain, 0
        self._open_braces = 0
        self._has_complained = False

    def entries(self, outer: int, depth: int) -> list[Entry]:
        """Those indented further than `outer`, up to a closing brace."""
        entries = []
        while following := self._following():
            if following == "}" and self._open_braces:
                break
            if (indent := self._indent()) is not None and indent <= outer:
                break
            start = self._at
            found = _NAME.match(self._text, start)
            if found and found[2]:
                self._at = found.end()
                entries.append(Entry(found[1].lower(), self._value(indent)))
            elif found and depth < _MAX_DEPTH:
                self._at = found.end()
                if found[1].lower() not in _SECTIONS:
                    self._fault("has no field or section", start)
                argument = self._take(_ARGUMENT).strip().strip('"')
                entries.append(Entry(found[1].lower(), argument, self._body(indent, depth + 1)))
            else:
                self._fault("has no field or section", start)
                self._take(_LINE)
        return entries

    def _body(self, indent: int | None, depth: int) -> list[Entry]:
        if self._following() != "{":
            if indent is None:  # it does not begin its line
                self._fault("has a section that needs braces", self._at)
            return [] if indent is None else self.entries(indent, depth)
        start = self._at
        self._at += 1
        self._open_braces += 1
        entries = self.entries(-1, depth)
        self._open_braces -= 1
        if self._following() == "}":
            self._at += 1
        else:
            self._fault("has a `{` that is never closed", start)
        return entries

    def _value(self, indent: int | None) -> str:
        if found := _IN_BRACES.match(self._text, self._at):
            self._at = found.end()
            return found[1].strip()
        if indent is None:
            return self._take(_INLINE).strip()
        lines = [self._take(_LINE)]
        while found := _NEXT_LINE.match(self._text, self._at):
            if len(found[0].rpartition("\n")[2]) <= indent:
                break
            self._at = found.end()
            lines.append(self._take(_LINE))
        return "\n".join(lines).strip()

    def _take(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self._text, self._at)
        assert found is not None
        self._at = found.end()
        return found[0]

    def _following(self) -> str:
        self._take(_SPACE)
        return self._text[self._at : self._at + 1]

    def _indent(self) -> int | None:
        """None unless the parser is at the first word of a line.

        As in Cabal, it counts from any braces that begin the line: `} else {` is indented by one.
        """
        start = self._at
        while start and self._text[start - 1] in " \t\xa0{}":
            start -= 1
        if start and self._text[start - 1] != "\n":
            return None
        return len(re.split("[{}]", self._text[start : self._at])[-1])

    def _fault(self, reason: str, at: int) -> None:
        if not self._has_complained:
            self._has_complained, line = True, self._text.count("\n", 0, at) + 1
            self._complain(f"{reason} on line {line}")
