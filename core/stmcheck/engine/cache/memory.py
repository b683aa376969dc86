"""Keeps findings under their keys, and moves their places to where the code is now."""

import marshal
import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, NamedTuple, TypeVar, cast

from stmcheck.engine.cache.digests import combined, digest_of
from stmcheck.engine.database import Database
from stmcheck.engine.index.module_index import ModuleIndex
from stmcheck.engine.outline import Unit
from stmcheck.report import Findings
from stmcheck.span import Span

_METHOD_NAME = re.compile(r"@\d+:\d+")

T = TypeVar("T")
Line = tuple[str, int]  # a path and a number


class _Anchor(NamedTuple):
    """Ties a line of a file to one of the lines of code of a piece."""

    path: str
    line: int
    piece: bytes
    position: int


@dataclass(frozen=True, slots=True)
class _Entry:
    findings: Findings
    anchors: tuple[_Anchor, ...]


def packed_lines(database: Database, index: ModuleIndex) -> bytes:
    """Those of each piece. Most are never looked at, so they travel from the planner like this."""

    def pack() -> bytes:
        return marshal.dumps({piece.digest: piece.lines for piece in index.pieces})

    return database.get(("lines", index.path), index.digest, None, pack)


class Recall:
    """The remembered findings, as seen from one set of texts. No key covers the `conditions`."""

    def __init__(self, database: Database, lines: Mapping[str, bytes], conditions: object) -> None:
        self._database = database
        self._packed = lines
        self._conditions = digest_of(conditions)
        self._lines: dict[str, dict[bytes, tuple[int, ...]]] = {}
        self._anchors: dict[str, dict[int, _Anchor]] = {}

    def _place(self, unit: Unit) -> tuple[Hashable, bytes]:
        assert unit.key is not None
        return ("findings", *unit.identity), combined([unit.key.whole, self._conditions])

    def _lines_of(self, path: str) -> Mapping[bytes, tuple[int, ...]]:
        if path not in self._lines:
            self._lines[path] = marshal.loads(self._packed[path]) if path in self._packed else {}
        return self._lines[path]

    def _anchors_in(self, path: str) -> Mapping[int, _Anchor]:
        if path not in self._anchors:
            self._anchors[path] = {
                number: _Anchor(path, number, piece, position)
                for piece, numbers in self._lines_of(path).items()
                for position, number in enumerate(numbers)
            }
        return self._anchors[path]

    def findings(self, unit: Unit) -> Findings | None:
        entry = self._database.find(*self._place(unit), _Entry)
        if entry is None or any(a.piece not in self._lines_of(a.path) for a in entry.anchors):
            return None
        now = {(path, line): self._lines[path][piece][n] for path, line, piece, n in entry.anchors}
        if any(number != line[1] for line, number in now.items()):
            anchors = tuple(each._replace(line=now[each.path, each.line]) for each in entry.anchors)
            entry = _Entry(_moved(entry.findings, now), anchors)
            self._database.keep(*self._place(unit), entry, on_disk=False)
        return entry.findings

    def is_edited(self, unit: Unit) -> bool:
        """Whether its own text differs from the one at the last such question."""
        assert unit.key is not None
        slot = "text", *unit.identity
        last = self._database.get(slot, b"", None, bytes)
        if last != unit.key.own:
            self._database.keep(slot, b"", unit.key.own, on_disk=False)
        return last != unit.key.own

    def keep(self, unit: Unit, findings: Findings) -> None:
        parts = list(_parts(findings))
        anchors = {
            self._anchors_in(span.path).get(number)
            for span in parts
            if isinstance(span, Span) and not _is_whole_file(span)
            for number in (span.line, span.end_line)
        }
        # A faulty annotation's message may name a line, and so does a method's binding.
        names_a_place = any(d.code == "annotation" for d in findings.diagnostics) or any(
            _METHOD_NAME.search(part) for part in parts if isinstance(part, str)
        )
        if not names_a_place and None not in anchors:
            entry = _Entry(findings, tuple(sorted(filter(None, anchors))))
            self._database.keep(*self._place(unit), entry)


def _is_whole_file(span: Span) -> bool:
    return (span.line, span.column, span.end_line, span.end_column) == (1, 1, 1, 1)


def _parts(value: object) -> Iterator[Span | str]:
    if isinstance(value, Span | str):
        yield value
    elif isinstance(value, tuple):
        for each in value:
            yield from _parts(each)
    elif is_dataclass(value):
        for field in fields(value):
            yield from _parts(getattr(value, field.name))


def _moved(value: T, now: Mapping[Line, int]) -> T:
    result: Any = value
    if isinstance(value, Span):
        if not _is_whole_file(value):
            line, end_line = now[value.path, value.line], now[value.path, value.end_line]
            result = Span(value.path, line, value.column, end_line, value.end_column)
    elif isinstance(value, tuple):
        result = tuple([_moved(each, now) for each in value])
    elif names := getattr(value, "__dataclass_fields__", None):
        result = type(value)(*[_moved(getattr(value, name), now) for name in names])
    return cast(T, result)
