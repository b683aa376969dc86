"""Keeps findings under their keys, and moves their places to where the code is now."""

import re
import threading
from collections import OrderedDict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

from stmcheck.engine.outline import Key, Keys
from stmcheck.report import Findings
from stmcheck.span import Span

# Each unit keeps its last few results, so that an undo proves nothing again.
VERSIONS_KEPT = 4
MOST_UNITS = 5_000

_METHOD_NAME = re.compile(r"@\d+:\d+")

T = TypeVar("T")
Line = tuple[str, int]  # a path and a number
Anchor = tuple[bytes, int]  # a piece, and one of its lines of code


@dataclass(frozen=True, slots=True)
class _Entry:
    findings: Findings
    anchors: Mapping[Line, Anchor]


class Memory:
    """Any thread may use it."""

    def __init__(self) -> None:
        self._units: OrderedDict[Hashable, dict[Hashable, _Entry]] = OrderedDict()
        self._lock = threading.Lock()

    def versions(self, unit: Hashable) -> dict[Hashable, _Entry]:
        with self._lock:
            if unit in self._units:
                self._units.move_to_end(unit)
            return self._units.get(unit, {})

    def keep(self, unit: Hashable, version: Hashable, entry: _Entry) -> None:
        with self._lock:
            others = [item for item in self._units.pop(unit, {}).items() if item[0] != version]
            self._units[unit] = dict([*others, (version, entry)][-VERSIONS_KEPT:])
            if len(self._units) > MOST_UNITS:
                self._units.popitem(last=False)


class Recall:
    """The memory, as seen from one set of texts. `conditions` are what no key covers."""

    def __init__(self, memory: Memory, keys: Keys, conditions: Hashable) -> None:
        self.keys = keys.units
        self._memory = memory
        self._lines = keys.lines
        self._conditions = conditions

    def _version(self, key: Key) -> Hashable:
        return key.own, key.whole, self._conditions

    def findings(self, key: Key) -> Findings | None:
        entry = self._memory.versions(key.name).get(self._version(key))
        if entry is None or any(piece not in self._lines for piece, _ in entry.anchors.values()):
            return None
        now = {line: self._lines[piece][1][n] for line, (piece, n) in entry.anchors.items()}
        if any(number != line[1] for line, number in now.items()):
            anchors = {(line[0], now[line]): anchor for line, anchor in entry.anchors.items()}
            entry = _Entry(_moved(entry.findings, now), anchors)
        self._memory.keep(key.name, self._version(key), entry)
        return entry.findings

    def is_edited(self, key: Key) -> bool:
        """Whether its own text differs from the one last checked."""
        last = next(reversed(self._memory.versions(key.name)), None)
        return not isinstance(last, tuple) or last[0] != key.own

    def keep(self, key: Key, findings: Findings) -> None:
        parts = list(_parts(findings))
        lines = {
            (span.path, number)
            for span in parts
            if isinstance(span, Span) and not _is_whole_file(span)
            for number in (span.line, span.end_line)
        }
        # A faulty annotation's message may name a line, and so does a method's binding.
        names_a_place = any(d.code == "annotation" for d in findings.diagnostics) or any(
            _METHOD_NAME.search(part) for part in parts if isinstance(part, str)
        )
        if not names_a_place and all(line in self._anchors for line in lines):
            entry = _Entry(findings, {line: self._anchors[line] for line in lines})
            self._memory.keep(key.name, self._version(key), entry)

    @cached_property
    def _anchors(self) -> dict[Line, Anchor]:
        return {
            (path, number): (piece, index)
            for piece, (path, numbers) in self._lines.items()
            for index, number in enumerate(numbers)
        }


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
