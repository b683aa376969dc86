"""Translates a `package.yaml` to the entries of the cabal file that hpack would write."""

import os
import re
from collections.abc import Iterator, Sequence
from typing import Any

from stmcheck.names.cabal_syntax import Entry, parse_entries
from stmcheck.names.project_files import ProjectFiles
from stmcheck.names.yaml_files import listed, mapping, read_yaml, strings

_UNNAMED_COMPONENTS: Sequence[str] = ("library", "executable")
_NAMED_COMPONENTS = {
    "internal-libraries": "library",
    "executables": "executable",
    "tests": "test-suite",
    "benchmarks": "benchmark",
}
_RENAMED = {"source-dirs": "hs-source-dirs", "main": "main-is", "language": "default-language"}
_FOLDERS = ("source-dirs", "include-dirs")
_MAX_CONDITIONALS = 5000
_MAX_DEPTH = 50

_Section = dict[str, Any]


def read_hpack(path: str, files: ProjectFiles) -> list[Entry]:
    description = read_yaml(path, files)
    return _Translator(path, files).package(description) if description else []


class _Translator:
    def __init__(self, path: str, files: ProjectFiles) -> None:
        self._path, self._files = path, files
        self._conditionals = 0

    def package(self, description: _Section) -> list[Entry]:
        levels = self._with_defaults(description)
        common = [{k: v for k, v in level.items() if k != "verbatim"} for level in levels]
        entries = []
        components: dict[tuple[str, str], list[_Section]] = {}
        for level in reversed(levels):
            entries += [Entry(k, v) for k in ("name", "version") for v in strings(level.get(k))]
        for level in levels:
            for flag, settings in mapping(level.get("flags")).items():
                default = Entry("default", _text(mapping(settings).get("default", True)))
                entries.append(Entry("flag", flag, [default]))
            sections = [(key, "", level[key]) for key in _UNNAMED_COMPONENTS if key in level]
            for key, kind in _NAMED_COMPONENTS.items():
                sections += [(kind, name, each) for name, each in mapping(level.get(key)).items()]
            for kind, name, section in sections:
                components.setdefault((kind, name), []).extend(self._with_defaults(section))
        for (kind, name), own in components.items():
            body = self._section([{"language": "Haskell2010"}, *common, *own], depth=0)
            entries.append(Entry(kind, name, body))
        return self._with_verbatim(entries, levels)

    def _complain(self, reason: str) -> None:
        self._files.complain(self._path, reason)

    def _with_defaults(self, section: object) -> list[_Section]:
        """The local files that a section takes defaults from, in order, and then the section."""
        levels, seen = list[_Section](), {self._path}
        pending = [(self._path, mapping(section))]
        while pending:
            source, level = pending.pop()
            levels.append(level)
            for each in listed(level.get("defaults")):
                local = mapping(each).get("local")
                file = os.path.normpath(os.path.join(os.path.dirname(source), str(local)))
                if not isinstance(local, str):
                    self._complain("takes defaults from a file that is not here")
                elif file not in seen:
                    seen.add(file)
                    pending.append((file, read_yaml(file, self._files)))
                    self._files.blame(self._path, "takes defaults from", file)
        return levels[::-1]

    def _section(self, levels: Sequence[_Section], depth: int) -> list[Entry]:
        entries, dependencies = list[Entry](), dict[str, list[Entry]]()
        for level in levels:
            dependencies.update(_dependencies(level.get("dependencies")))
            for key, value in level.items():
                if key == "when":
                    for each in listed(value):
                        entries += self._conditional(mapping(each), depth + 1)
                else:
                    texts = (f'"{each}"' if key in _FOLDERS else each for each in strings(value))
                    entries += [Entry(_RENAMED.get(key, key), text) for text in texts]
        entries += [entry for each in dependencies.values() for entry in each]
        return self._with_verbatim(entries, levels)

    def _conditional(self, part: _Section, depth: int) -> Iterator[Entry]:
        self._conditionals += 1
        if depth > _MAX_DEPTH or self._conditionals > _MAX_CONDITIONALS:
            self._complain("has too many conditionals")
            return
        then = self._section([mapping(part.get("then", part))], depth)
        yield Entry("if", _text(part.get("condition")), then)
        yield Entry("else", "", self._section([mapping(part.get("else"))], depth))

    def _with_verbatim(self, entries: list[Entry], levels: Sequence[_Section]) -> list[Entry]:
        """An object replaces fields, or with null removes them. A string is Cabal's own syntax."""
        parts = [each for level in levels for each in listed(level.get("verbatim"))]
        replaced = {name.lower() for part in parts for name in mapping(part)}
        entries = [e for e in entries if e.entries is not None or e.name not in replaced]
        for part in parts:
            if isinstance(part, str):
                entries += parse_entries(part, lambda r: self._complain(f"{r} of a `verbatim`"))
            fields = mapping(part).items()
            entries += [Entry(k.lower(), _text(v)) for k, v in fields if v is not None]
        return entries


def _text(value: object) -> str:
    return str(value) if isinstance(value, str | bool) else ""


def _dependencies(value: object) -> Iterator[tuple[str, list[Entry]]]:
    """A list of texts or objects, or a map from names to versions or objects."""
    pairs = mapping(value).items() or [
        (_text(each.get("name") if isinstance(each, dict) else each), mapping(each))
        for each in listed(value)
    ]
    for text, details in pairs:
        version = _text(details.get("version") if isinstance(details, dict) else details)
        text += f" =={version}" if version[:1].isdigit() else f" {version}"
        name = re.split(r"[^\w:-]", text.strip())[0]
        mixins = [Entry("mixins", f"{name} {m}") for m in strings(mapping(details).get("mixin"))]
        yield name, [Entry("build-depends", text), *mixins]
