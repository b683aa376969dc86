"""What cabal, hpack and stack files say about where modules are, and how they are read."""

import glob
import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from stmcheck.syntax.cpp_condition import evaluate
from stmcheck.syntax.header import extensions_in_options, with_macro_options
from stmcheck.syntax.source import SourceError, lines_without_ends, read_source

_GHC_VERSION = (9, 12, 2)
_COMPONENTS = ("library", "executable", "test-suite", "benchmark", "foreign-library")
_SECTIONS = (
    *_COMPONENTS,
    *("common", "flag", "if", "elif", "else", "source-repository", "custom-setup", "package"),
    *("repository", "source-repository-package", "program-options", "program-locations"),
)
_HPACK_COMPONENTS = ("internal-libraries", "executables", "tests", "benchmarks")
_HPACK_FIELDS = {
    "source-dirs": "hs-source-dirs",
    "dependencies": "build-depends",
    "main": "main-is",
}
_REEXPORT = re.compile(r"(?:[\w-]++\s*:\s*)?([\w'.]++)(?:\s+as\s+([\w'.]+))?")
_TEST = re.compile(r"(flag|os|arch|impl)\s*\(((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+)\)")
_SECTION_IN_BRACES = re.compile(r"(\s*+)(?!--)([^:{}]++)\{([^{}]*+)\}(.*)")
_MADE_BY_CABAL = ("Paths_", "PackageInfo_")
_MAX_DEPTH = 50
_MAX_HPACK_SECTIONS = 1000

_Fields = dict[str, list[str]]
Faults = dict[str, str]  # by path, what is wrong with a project file


@dataclass(frozen=True, slots=True)
class Component:
    """A library, an executable, a test suite or a benchmark."""

    name: str
    is_library: bool
    source_folders: tuple[str, ...]
    modules: frozenset[str]  # those that it lists, and its main file
    written_modules: frozenset[str]  # those of them that no build step generates
    extensions: tuple[str, ...]
    macros: Mapping[str, str]
    include_folders: tuple[str, ...]
    dependencies: frozenset[str]
    replaces_prelude: bool
    reexports: Mapping[str, str]  # each module's name where it is defined


@dataclass(frozen=True, slots=True)
class Package:
    name: str
    components: tuple[Component, ...]


def read_package(folder: str, faults: Faults) -> Package | None:
    """None if the folder holds no description of one that can be read."""
    for path in sorted(glob.glob(os.path.join(glob.escape(folder), "*.cabal"))):
        if entries := _read_outline(path, faults):
            package = _cabal_package(folder, entries)
            if not package.components:
                faults.setdefault(path, "describes no library, executable, test or benchmark")
            return package
    path = os.path.join(folder, "package.yaml")
    description = _read_yaml(path, faults)
    if not description:
        return None
    return _hpack_package(folder, description, partial(_hpack_defaults, path, faults))


def read_package_folders(folder: str, faults: Faults) -> list[str] | None:
    """Those that a cabal.project or stack.yaml in the folder lists; None if there is neither."""
    if entries := _read_outline(os.path.join(folder, "cabal.project"), faults):
        fields: _Fields = {}
        _collect(entries, {}, {}, fields)
        patterns = _words(fields, "packages") + _words(fields, "optional-packages")
    elif stack := _read_yaml(os.path.join(folder, "stack.yaml"), faults):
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
    dependencies = frozenset(
        re.findall(r"[A-Za-z][\w-]*", " ".join(fields.get("build-depends", ())))
    )
    listed = ("exposed-modules", "other-modules", "main-is")
    modules = frozenset(module for key in listed for module in _words(fields, key))
    generated = ("autogen-modules", "virtual-modules", "signatures")
    return Component(
        name,
        is_library,
        folders(_words(fields, "hs-source-dirs") + _words(fields, "hs-source-dir") or ["."]),
        modules,
        frozenset(each for each in modules if not each.startswith(_MADE_BY_CABAL)).difference(
            *(_words(fields, key) for key in generated)
        ),
        (
            *_words(fields, "default-language"),
            *_words(fields, "default-extensions"),
            *_words(fields, "extensions"),
            *extensions_in_options(options),
        ),
        with_macro_options({}, _words(fields, "cpp-options") + options),
        folders([*_words(fields, "include-dirs"), "."]),
        dependencies,
        "base-noprelude" in dependencies
        or re.search(r"(?<![\w.])Prelude\b(?!\.)", " ".join(fields.get("mixins", ()))) is not None,
        {
            found[2] or found[1]: found[1]
            for found in _REEXPORT.finditer(" ".join(fields.get("reexported-modules", ())))
        },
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

    text = _TEST.sub(test, condition.lower())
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


def _read_outline(path: str, faults: Faults) -> list[_Entry]:
    if not os.path.isfile(path):
        return []
    try:
        lines = lines_without_ends(read_source(path).text)
    except SourceError as error:
        faults[path] = error.reason
        return []
    root = _Entry("", "", False)
    open_entries = [(-1, root)]
    for number, line in _without_braces(lines):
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
            if not entry.is_field and entry.name not in _SECTIONS:
                faults.setdefault(path, f"has no field or section on line {number}")
        elif text.strip("{} \t"):
            faults.setdefault(path, f"has no field or section on line {number}")
    return root.entries


def _without_braces(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Each line with its number; `if a { b: c } else { d: e }` is laid out on four."""
    for number, line in enumerate(lines, 1):
        rest = line
        while (found := _SECTION_IN_BRACES.match(rest)) and found[2].split()[
            0
        ].lower() in _SECTIONS:
            indent, header, body, after = found.groups()
            yield from ((number, indent + header), (number, f"{indent} {body.strip()}"))
            rest = indent + after.strip()
        yield number, rest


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


def _read_yaml(path: str, faults: Faults) -> dict[str, Any]:
    if not os.path.isfile(path):
        return {}
    import yaml  # type: ignore[import-untyped, unused-ignore]

    try:
        content = yaml.safe_load(read_source(path).text)
    except SourceError as error:
        faults[path] = error.reason
        return {}
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        faults[path] = "cannot be read as YAML" + (f" on line {mark.line + 1}" if mark else "")
        return {}
    if not isinstance(content, dict):
        faults[path] = "has no fields"
    return _mapping(content)


def _hpack_defaults(path: str, faults: Faults, section: dict[str, Any]) -> list[dict[str, Any]]:
    """The local files that a section takes defaults from, in order, and then the section."""
    levels, seen = [section], {path}
    pending = [(path, section)]
    for source, level in pending:
        listed = level.get("defaults") or []
        for each in reversed(listed if isinstance(listed, list) else [listed]):
            local = _mapping(each).get("local")
            file = os.path.normpath(os.path.join(os.path.dirname(source), str(local)))
            if not isinstance(local, str) or not os.path.isfile(file):
                faults[path] = "takes defaults from a file that is not here"
            elif file not in seen:
                seen.add(file)
                levels.insert(0, _read_yaml(file, faults))
                pending.append((file, levels[0]))
                if file in faults:
                    faults[path] = f"takes defaults from `{local}`, which {faults.pop(file)}"
    return levels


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


def _hpack_package(
    folder: str,
    description: dict[str, Any],
    with_defaults: Callable[[dict[str, Any]], list[dict[str, Any]]],
) -> Package:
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
    common = with_defaults(description)
    components = []
    for component_name, key, section in sections:
        fields: _Fields = {}
        for level in (*common, *with_defaults(_mapping(section))):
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
