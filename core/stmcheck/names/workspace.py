"""What a `cabal.project` or `stack.yaml` says: which packages there are, and how they are built."""

import glob
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from stmcheck.names.cabal_conditions import Flags, in_force
from stmcheck.names.cabal_fields import Fields
from stmcheck.names.cabal_syntax import Entry, parse_entries
from stmcheck.names.project_files import ProjectFiles
from stmcheck.syntax import versions

_EVERY = "*"
_STACK_GROUPS = ("$everything", "*", "$locals", "$targets")
_ALTERNATIVES = re.compile(r"\{([^{}]*)\}")
_PINNED = re.compile(r"([\w-]+?)-(\d[\d.]*)(?:@.*)?")
_MAX_PATTERNS = 1000


@dataclass(slots=True)
class Workspace:
    folders: list[str] = field(default_factory=list)
    bounds: dict[str, versions.Range] = field(default_factory=dict)  # on packages, by name
    # For each package by name, and for `_EVERY` one.
    stanzas: defaultdict[str, Fields] = field(default_factory=lambda: defaultdict(Fields))

    def flags(self, package: str) -> Flags:
        words = [word for name in (_EVERY, package) for word in self.stanzas[name].words("flags")]
        return {word.lstrip("+-").lower(): not word.startswith("-") for word in words}

    def options(self, package: str, is_sure: bool = True) -> list[str]:
        stanzas = self.stanzas[_EVERY], self.stanzas[package]
        return [word for each in stanzas for word in each.options("ghc-options", is_sure)]

    def constrain(self, package: str, constraint: str) -> None:
        """To a range of versions, or to a choice of flags."""
        if (range_ := versions.parse_range(constraint)) is not None:
            self.bounds[package] = versions.both(self.bounds.get(package, versions.ANY), range_)
        elif constraint.strip() not in ("installed", "source", "test", "bench"):
            self.stanzas[package].add(Entry("flags", constraint))


def read_workspace(folder: str, files: ProjectFiles) -> Workspace | None:
    """None if the folder has neither file."""
    if os.path.isfile(path := os.path.join(folder, "cabal.project")):
        return _cabal_project(path, files)
    if os.path.isfile(path := os.path.join(folder, "stack.yaml")):
        return _stack_project(path, files)
    return None


def _cabal_project(path: str, files: ProjectFiles) -> Workspace:
    folder, seen = os.path.dirname(path), set[str]()
    complain = partial(files.complain, path)

    def read(file: str) -> Sequence[Entry]:
        if file in seen:
            return ()
        seen.add(file)
        entries = parse_entries(files.text(file) or "", partial(files.complain, file))
        return _with_full_imports(entries, os.path.dirname(file))

    def imported(entry: Entry) -> Sequence[Entry]:
        if "://" in entry.text:
            complain(f"imports `{entry.text}`, which is not fetched")
            return ()
        entries = read(entry.text)
        if entry.text != path:
            files.blame(path, "imports", entry.text)
        return entries

    workspace, top = Workspace(), Fields()
    for file in (path, path + ".freeze", path + ".local"):
        for entry, is_sure in in_force(read(file), {}, imported, complain):
            top.add(entry, is_sure)
            if entry.name in ("package", "program-options"):
                for each in entry.entries or ():
                    workspace.stanzas[entry.text or _EVERY].add(each, is_sure)
            elif entry.name in ("flags", "ghc-options"):
                # Versions of cabal differ on whether `ghc-options` counts outside a stanza.
                workspace.stanzas[_EVERY].add(entry, is_sure and entry.name == "flags")
    for package, constraint in top.dependencies("constraints"):
        workspace.constrain(package, constraint)
    patterns = top.words("packages") + top.words("optional-packages")
    workspace.folders = _folders(folder, (each for p in patterns for each in _matches(folder, p)))
    return workspace


def _with_full_imports(entries: Sequence[Entry], folder: str) -> list[Entry]:
    """The path of an import is relative to the file that has it."""

    def full(entry: Entry) -> Entry:
        if entry.entries is not None:
            return replace(entry, entries=_with_full_imports(entry.entries, folder))
        if entry.name != "import" or "://" in entry.text:
            return entry
        return replace(entry, text=os.path.normpath(os.path.join(folder, entry.text)))

    return list(map(full, entries))


def _matches(folder: str, pattern: str) -> list[str]:
    """`*` is any part of a name, and `{a,b}` is either."""
    patterns, plain = [os.path.expanduser(pattern)], []
    for each in patterns:
        if not (found := _ALTERNATIVES.search(each)):
            plain.append("*".join(map(glob.escape, each.split("*"))))
        elif len(patterns) < _MAX_PATTERNS:
            patterns += [
                each[: found.start()] + a + each[found.end() :] for a in found[1].split(",")
            ]
    return [path for each in plain for path in sorted(glob.glob(each, root_dir=folder))]


def _folders(folder: str, names: Iterable[str]) -> list[str]:
    paths = (os.path.normpath(os.path.join(folder, name)) for name in names)
    return list(dict.fromkeys(os.path.dirname(p) if os.path.isfile(p) else p for p in paths))


def _stack_project(path: str, files: ProjectFiles) -> Workspace:
    from stmcheck.names.yaml_files import mapping, read_yaml, strings

    stack = read_yaml(path, files)
    workspace = Workspace(_folders(os.path.dirname(path), strings(stack.get("packages", "."))))
    for package, flags in mapping(stack.get("flags")).items():
        words = (("+" if value else "-") + flag for flag, value in mapping(flags).items())
        workspace.stanzas[package].add(Entry("flags", " ".join(words)))
    options = mapping(stack.get("ghc-options"))
    for key in dict.fromkeys([*_STACK_GROUPS, *options]):
        stanza = workspace.stanzas[_EVERY if key in _STACK_GROUPS else key]
        stanza.add(Entry("ghc-options", " ".join(strings(options.get(key)))))
    for found in filter(None, map(_PINNED.fullmatch, strings(stack.get("extra-deps")))):
        workspace.constrain(found[1], "==" + found[2])
    return workspace
