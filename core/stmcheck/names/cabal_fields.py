"""The values of Cabal's fields: lists, options and dependencies."""

import re
from collections import defaultdict
from collections.abc import Iterator

from stmcheck.names.cabal_syntax import Entry
from stmcheck.syntax.options import split_options

_WORD = re.compile(r'"[^"]*"|(?:\{(?:[^{}\s]|\{[^{}\s]*+\})*+\}|[^\s,])++')
_ITEM = re.compile(r"(?:\{[^{}]*+\}|[^,])++")
_DEPENDENCY = re.compile(
    r"\s*(?:any\.)?([^\W_][\w-]*+)(?::(?:\{[^{}]*\}|[\w-]+))?(?![.:])(.*)", re.DOTALL
)


class Fields:
    """Each may be given many times. A doubtful one is under a condition that was not decided."""

    def __init__(self) -> None:
        self._texts: defaultdict[tuple[str, bool], list[str]] = defaultdict(list)

    def add(self, entry: Entry, is_sure: bool = True) -> None:
        if entry.entries is None:
            self._texts[entry.name, is_sure].append(entry.text)

    def texts(self, name: str, is_sure: bool = True) -> list[str]:
        return self._texts[name, is_sure]

    def words(self, name: str) -> list[str]:
        return [word.strip('"') for text in self.texts(name) for word in _WORD.findall(text)]

    def options(self, name: str, is_sure: bool = True) -> list[str]:
        return [word for text in self.texts(name, is_sure) for word in split_options(text)]

    def dependencies(self, name: str, is_sure: bool = True) -> Iterator[tuple[str, str]]:
        """Each package, and what is asked of it."""
        items = (item for text in self.texts(name, is_sure) for item in _ITEM.findall(text))
        return ((found[1], found[2]) for found in map(_DEPENDENCY.match, items) if found)
