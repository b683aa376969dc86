"""Finds and reads `stmcheck.toml`; docs/settings.md describes it."""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from stmcheck.codes import CODES
from stmcheck.report import Severity
from stmcheck.span import Span
from stmcheck.syntax.source import SourceError, lines_without_ends, read_source

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

FILE_NAME = "stmcheck.toml"
LARGEST_BUDGET = 100
OFF = "off"
KEYS = ("budget", "exclude", "source-folders", "severity", "macros")

_MACRO_NAME = re.compile(r"[A-Za-z_]\w*(\([\w, ]*\))?", re.ASCII)
_PLACE_IN_TOML_ERROR = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")

_Key = tuple[str, ...]


class SettingsError(Exception):
    def __init__(self, span: Span, reason: str) -> None:
        super().__init__(f"{span.path}:{span.line}: {reason}")
        self.span = span
        self.reason = reason


@dataclass(frozen=True, slots=True)
class Settings:
    """`path` is None where there is no file. A severity of None turns its code off."""

    path: str | None = None
    budget: int = 1
    exclude: tuple[str, ...] = ()
    source_folders: tuple[str, ...] = ()
    severities: tuple[tuple[str, Severity | None], ...] = ()
    macros: tuple[tuple[str, str], ...] = ()

    def exclusion(self, path: str) -> str | None:
        """The pattern that excludes a file, if any does."""
        if self.path is None or not self.exclude:
            return None
        relative = os.path.relpath(path, os.path.dirname(self.path))
        result = _patterns(self.exclude).check_file(relative)
        return self.exclude[result.index] if result.include and result.index is not None else None


class SettingsFinder:
    """Remembers what governs each folder. Faulty files are read anew each time."""

    def __init__(self) -> None:
        self._by_folder: dict[str, Settings] = {}

    def settings(self, path: str) -> Settings:
        """Those nearest above a file, whose path is absolute. Raises `SettingsError`."""
        known, folder = self._by_folder, os.path.dirname(path)
        if folder not in known:
            nearest = next(filter(os.path.lexists, candidates(path)), None)
            if nearest is None:
                known[folder] = Settings()
            else:
                home = os.path.dirname(nearest)
                known[folder] = known[home] = known.get(home) or read_settings(nearest)
        return known[folder]

    def file_changed(self, path: str) -> None:
        if os.path.basename(path) == FILE_NAME:
            self._by_folder = {}


def candidates(path: str, up_to: str | None = None) -> Iterator[str]:
    """Where the settings of a file are looked for, nearest first."""
    while (folder := os.path.dirname(path)) != path:
        yield (candidate := os.path.join(folder, FILE_NAME))
        if candidate == up_to:
            return
        path = folder


def read_settings(path: str) -> Settings:
    import tomllib

    try:
        text = read_source(path).text
    except SourceError as error:
        raise SettingsError(Span(path, 1, 1, 1, 1), f"the file {error.reason}") from error
    lines = lines_without_ends(text)
    try:
        return _settings(path, tomllib.loads(text))
    except _BadValueError as error:
        raise SettingsError(_span_of(error.key, path, lines), error.reason) from None
    except RecursionError:
        raise SettingsError(Span(path, 1, 1, 1, 1), "values are nested too deeply") from None
    except ValueError as error:
        place = _PLACE_IN_TOML_ERROR.search(str(error))
        line = int(place[1]) if place and place[1] else len(lines_without_ends(text.rstrip()))
        column = int(place[2]) if place and place[2] else 1
        problem = _PLACE_IN_TOML_ERROR.sub("", str(error))
        reason = f"this is not valid TOML: {problem[:1].lower()}{problem[1:]}"
        if problem == "Invalid value":
            reason += "; text goes in double quotes"
        raise SettingsError(Span(path, line, column, line, column + 1), reason) from None


class _BadValueError(Exception):
    def __init__(self, key: _Key, reason: str) -> None:
        self.key = key
        self.reason = reason


def _settings(path: str, table: Mapping[str, object]) -> Settings:
    for key in table:
        if key in CODES:
            raise _BadValueError((key,), f"`{key}` belongs under a `[severity]` line")
        if key not in KEYS:
            raise _BadValueError((key,), f"there is no setting `{key}`; {_suggest(key, KEYS)}")
    return Settings(
        path,
        _budget(table.get("budget", 1)),
        tuple(map(_pattern, _strings(table, "exclude"))),
        tuple(_folder(each, path) for each in _strings(table, "source-folders")),
        tuple((code, _severity(code, value)) for code, value in _entries(table, "severity")),
        tuple((name, _macro(name, value)) for name, value in _entries(table, "macros")),
    )


def _budget(value: object) -> int:
    if type(value) is not int or not 1 <= value <= LARGEST_BUDGET:
        raise _wrong(("budget",), f"a whole number from 1 to {LARGEST_BUDGET}", value)
    return value


def _strings(table: Mapping[str, object], key: str) -> list[str]:
    values = table.get(key, [])
    if not isinstance(values, list):
        raise _wrong((key,), 'a list of strings, such as ["vendor"]', values)
    for value in values:
        if not isinstance(value, str) or not value.strip():
            raise _BadValueError((key,), f"`{key}` must hold paths, not {_describe(value)}")
    return values


def _entries(table: Mapping[str, object], key: str) -> Iterator[tuple[str, object]]:
    entries = table.get(key, {})
    if not isinstance(entries, dict):
        raise _wrong((key,), f"a table, begun by a `[{key}]` line", entries)
    for name, value in entries.items():
        if name in KEYS:
            reason = f"`{name}` must come before the first table, or it counts as part of `[{key}]`"
            raise _BadValueError((key, name), reason)
        yield name, value


def _pattern(pattern: str) -> str:
    if ".." in pattern.split("/"):
        reason = f"`{pattern}` can match nothing: patterns apply inside the folder of this file"
        raise _BadValueError(("exclude",), reason)
    if pattern.startswith("./"):
        pattern = pattern[1:]
    try:
        _patterns((pattern,))
    except (ValueError, re.error):
        raise _BadValueError(("exclude",), f"`{pattern}` is not a valid pattern") from None
    return pattern


@lru_cache(maxsize=64)
def _patterns(patterns: tuple[str, ...]) -> "GitIgnoreSpec":
    from pathspec import GitIgnoreSpec

    return GitIgnoreSpec.from_lines(patterns)


def _folder(folder: str, settings_path: str) -> str:
    path = os.path.normpath(os.path.join(os.path.dirname(settings_path), folder))
    if not os.path.isdir(path):
        raise _BadValueError(("source-folders",), f"there is no folder `{folder}` beside this file")
    return path


def _severity(code: str, value: object) -> Severity | None:
    key, levels = ("severity", code), [*map(str, Severity), OFF]
    if code not in CODES:
        raise _BadValueError(key, f"there is no diagnostic code `{code}`; {_suggest(code, CODES)}")
    if not isinstance(value, str):
        raise _wrong(key, "one of " + ", ".join(f'"{level}"' for level in levels), value)
    if value not in levels:
        raise _BadValueError(key, f"there is no severity `{value}`; {_suggest(value, levels)}")
    return None if value == OFF else Severity(value)


def _macro(name: str, value: object) -> str:
    key = ("macros", name)
    if not _MACRO_NAME.fullmatch(name):
        raise _BadValueError(key, f"`{name}` is not the name of a macro")
    if value is False:
        reason = f"`{name}` cannot be false: leave it out to leave it undefined, or set it to 0"
        raise _BadValueError(key, reason)
    if isinstance(value, int):
        return str(int(value))
    if not isinstance(value, str) or len(lines_without_ends(value)) > 1:
        raise _wrong(key, "a string of one line, a whole number or true", value)
    return value


def _wrong(key: _Key, wanted: str, value: object) -> _BadValueError:
    return _BadValueError(key, f"`{key[-1]}` must be {wanted}, not {_describe(value)}")


def _describe(value: object) -> str:
    match value:
        case bool():
            return str(value).lower()
        case str():
            return f'the string "{value}"'
        case list():
            return "a list"
        case dict():
            return "a table"
    return str(value)


def _suggest(word: str, choices: Collection[str]) -> str:
    from difflib import get_close_matches

    word = word.lower()
    near = get_close_matches(word, choices, n=1) or [c for c in choices if c.startswith(word)]
    if len(near) == 1:
        return f"did you mean `{near[0]}`?"
    return "the choices are " + ", ".join(f"`{choice}`" for choice in choices)


def _span_of(key: _Key, path: str, lines: list[str]) -> Span:
    """tomllib keeps no places. A key is on the last line that names it and precedes its value."""
    import tomllib

    for index in reversed(range(len(lines))):
        if (column := lines[index].find(key[-1])) < 0:
            continue
        try:
            table = tomllib.loads("\n".join(lines[:index]))
        except ValueError:
            continue
        for part in key[:-1]:
            table = table.get(part, {})
        if key[-1] not in table:
            return Span(path, index + 1, column + 1, index + 1, column + 1 + len(key[-1]))
    return Span(path, 1, 1, 1, 1)
