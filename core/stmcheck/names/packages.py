"""What cabal, hpack and stack files say about where modules are, and how they are read."""

import glob
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from stmcheck.syntax.cpp_condition import evaluate
from stmcheck.syntax.header import extensions_in_options
from stmcheck.syntax.source import SourceError, read_source, split_lines

_GHC_VERSION = (9, 12, 2)
_COMPONENTS = ("library", "executable", "test-suite", "benchmark", "foreign-library")
_HPACK_COMPONENTS = ("internal-libraries", "executables", "tests", "benchmarks")
_HPACK_FIELDS = {
    "source-dirs": "hs-source-dirs",
    "dependencies": "build-depends",
    "main": "main-is",
}
_MAX_DEPTH = 50
_MAX_HPACK_SECTIONS = 1000

_Fields = dict[str, list[str]]


@dataclass(frozen=True, slots=True)
class Component:
    """A library, an executable, a test suite or a benchmark."""

    name: str
    is_library: bool
    source_folders: tuple[str, ...]
    modules: frozenset[str]  # those that it lists, and its main file
    extensions: tuple[str, ...]
    macros: Mapping[str, str]
    include_folders: tuple[str, ...]
    dependencies: frozenset[str]
    replaces_prelude: bool


@dataclass(frozen=True, slots=True)
class Package:
    name: str
    components: tuple[Component, ...]


def read_package(folder: str) -> Package | None:
    """None if the folder holds no description of one that can be read."""
    for path in sorted(glob.glob(os.path.join(glob.escape(folder), "*.cabal"))):
        if entries := _read_outline(path):
            return _cabal_package(folder, entries)
    description = _read_yaml(os.path.join(folder, "package.yaml"))
    return _hpack_package(folder, description) if description else None


def read_package_folders(folder: str) -> list[str] | None:
    """Those that a cabal.project or stack.yaml in the folder lists; None if there is neither."""
    if entries := _read_outline(os.path.join(folder, "cabal.project")):
        fields: _Fields = {}
        _collect(entries, {}, {}, fields)
        patterns = _words(fields, "packages") + _words(fields, "optional-packages")
    elif stack := _read_yaml(os.path.join(folder, "stack.yaml")):
        patterns = _strings(stack.get("packages", "."))
    else:
        return None
    paths = (
        os.path.normpath(os.path.join(folder, path))
        for pattern in patterns
        for path in sorted(glob.glob(pattern, root_dir=folder))
    )
    return list(dict.fromkeys(p if os.path.isdir(p) else os.path.dirname(p) for p in paths))


def _words(fields: _Fields, name: str) -> list[str]:
    words = re.findall(r'"[^"]*"|[^\s,]+', " ".join(fields.get(name, ())))
    return [word.strip('"') for word in words]


def _component(folder: str, name: str, is_library: bool, fields: _Fields) -> Component:
    def folders(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(os.path.normpath(os.path.join(folder, n)) for n in names))

    options = _words(fields, "ghc-options")
    definitions = (o[2:] for o in _words(fields, "cpp-options") + options if o.startswith("-D"))
    dependencies = frozenset(
        re.findall(r"[A-Za-z][\w-]*", " ".join(fields.get("build-depends", ())))
    )
    listed = ("exposed-modules", "other-modules", "main-is")
    return Component(
        name,
        is_library,
        folders(_words(fields, "hs-source-dirs") + _words(fields, "hs-source-dir") or ["."]),
        frozenset(module for key in listed for module in _words(fields, key)),
        (
            *_words(fields, "default-language"),
            *_words(fields, "default-extensions"),
            *_words(fields, "extensions"),
            *extensions_in_options(options),
        ),
        {each.partition("=")[0]: each.partition("=")[2] or "1" for each in definitions},
        folders([*_words(fields, "include-dirs"), "."]),
        dependencies,
        "base-noprelude" in dependencies
        or re.search(r"(?<![\w.])Prelude\b(?!\.)", " ".join(fields.get("mixins", ()))) is not None,
    )


def _holds(condition: str, flags: Mapping[str, bool]) -> bool:
    """For a current GHC on Linux, with every flag at its default."""

    def test(found: re.Match[str]) -> str:
        kind, argument = found[1], found[2].strip()
        if kind == "flag":
            return str(int(flags.get(argument, True)))
        if kind != "impl":
            return str(int(argument in ("linux", "x86_64")))
        if not re.match(r"ghc(?![a-z])", argument):
            return "0"
        return f"({re.sub(r'([<>=^]+) *([0-9][0-9.]*)[*]?', _compare, argument[3:]).strip() or 1})"

    text = re.sub(r"(flag|os|arch|impl)\s*\(([^()]*)\)", test, condition.lower())
    return bool(evaluate(text.replace("true", "1")))


def _compare(found: re.Match[str]) -> str:
    version = tuple(int(part[:9]) for part in found[2].split(".") if part)
    if found[1] in ("==", "^>="):
        return str(int(_GHC_VERSION[: len(version)] == version))
    return str(int((version <= _GHC_VERSION) == found[1].startswith(">")))


# Cabal


@dataclass(slots=True)
class _Entry:
    """A field, whose `text` is its value, or a section, whose `text` is its argument."""

    name: str
    text: str
    is_field: bool
    entries: list["_Entry"] = field(default_factory=list)


def _read_outline(path: str) -> list[_Entry]:
    try:
        lines = split_lines(read_source(path).text)
    except SourceError:
        return []
    root = _Entry("", "", False)
    open_entries = [(-1, root)]
    for line in lines:
        text = line.strip()
        if not text or text.startswith("--"):
            continue
        indent = len(line) - len(line.lstrip())
        while open_entries[-1][0] >= indent:
            open_entries.pop()
        parent = open_entries[-1][1]
        if parent.is_field:
            parent.text += " " + text
        elif found := re.match(r"[}\s]*([\w-]+)\s*(:?)(.*)", text):
            argument = found[3] if found[2] else found[3].partition("--")[0].strip("{ \t")
            entry = _Entry(found[1].lower(), argument, bool(found[2]))
            parent.entries.append(entry)
            if len(open_entries) < _MAX_DEPTH:
                open_entries.append((indent, entry))
    return root.entries


def _collect(
    entries: list[_Entry], commons: Mapping[str, _Fields], flags: Mapping[str, bool], into: _Fields
) -> None:
    is_settled = False
    for entry in entries:
        if entry.is_field and entry.name == "import":
            for name in re.findall(r"[^\s,]+", entry.text):
                for key, values in commons.get(name, {}).items():
                    into[key] = list(dict.fromkeys([*into.get(key, ()), *values]))
        elif entry.is_field:
            into.setdefault(entry.name, []).append(entry.text)
        elif entry.name == "if" or (entry.name in ("elif", "else") and not is_settled):
            is_settled = entry.name == "else" or _holds(entry.text, flags)
            if is_settled:
                _collect(entry.entries, commons, flags, into)


def _cabal_package(folder: str, entries: list[_Entry]) -> Package:
    name = next((e.text.strip() for e in entries if e.is_field and e.name == "name"), "")
    flags = {
        flag.text.lower(): not any(
            each.name == "default" and "false" in each.text.lower() for each in flag.entries
        )
        for flag in entries
        if flag.name == "flag"
    }
    commons: dict[str, _Fields] = {}
    components = []
    for entry in entries:
        fields: _Fields = {}
        _collect(entry.entries, commons, flags, fields)
        if entry.name == "common":
            commons[entry.text] = fields
        elif entry.name in _COMPONENTS and not entry.is_field:
            components.append(
                _component(folder, entry.text or name, entry.name == "library", fields)
            )
    return Package(name, tuple(components))


# hpack


def _read_yaml(path: str) -> dict[str, Any]:
    if not os.path.isfile(path):
        return {}
    import yaml  # type: ignore[import-untyped, unused-ignore]

    try:
        return _mapping(yaml.safe_load(read_source(path).text))
    except (SourceError, yaml.YAMLError, RecursionError, ValueError):
        return {}


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _strings(value: object) -> list[str]:
    values = value if isinstance(value, list | dict) else [value]
    names = (each.get("name") if isinstance(each, dict) else each for each in values)
    return [name for name in names if isinstance(name, str)]


def _hpack_sections(first: dict[str, Any], flags: Mapping[str, bool]) -> Iterator[dict[str, Any]]:
    """A section, and those of its conditional parts that apply."""
    sections = [first]
    for section in sections:
        yield section
        when = section.get("when") if len(sections) < _MAX_HPACK_SECTIONS else None
        for part in map(_mapping, when if isinstance(when, list) else [when]):
            condition = part.get("condition")
            holds = _holds(condition, flags) if isinstance(condition, str) else condition is True
            if chosen := _mapping(part.get("then", part) if holds else part.get("else")):
                sections.append(chosen)


def _hpack_package(folder: str, description: dict[str, Any]) -> Package:
    name = "".join(_strings(description.get("name"))[:1])
    flags = {
        str(flag).lower(): bool(_mapping(settings).get("default", True))
        for flag, settings in _mapping(description.get("flags")).items()
    }
    sections: list[tuple[str, str, object]] = [
        (name, key, description[key]) for key in ("library", "executable") if key in description
    ]
    for key in _HPACK_COMPONENTS:
        sections += [(str(n), key, s) for n, s in _mapping(description.get(key)).items()]
    components = []
    for component_name, key, section in sections:
        fields: _Fields = {}
        for level in (description, _mapping(section)):
            for part in _hpack_sections(level, flags):
                for label, value in part.items():
                    fields.setdefault(_HPACK_FIELDS.get(label, label), []).extend(_strings(value))
                dependencies = part.get("dependencies")
                if isinstance(dependencies, dict):
                    dependencies = list(dependencies.values())
                for dependency in dependencies if isinstance(dependencies, list) else ():
                    fields.setdefault("mixins", []).extend(
                        _strings(_mapping(dependency).get("mixin"))
                    )
        fields["hs-source-dirs"] = [f'"{each}"' for each in fields.get("hs-source-dirs", ())]
        components.append(
            _component(folder, component_name, key.startswith(("lib", "int")), fields)
        )
    return Package(name, tuple(components))
