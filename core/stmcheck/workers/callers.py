"""Finds the declarations of other modules that may hand a module a guarded variable.

A project is searched as plain text first, so that only the likely files are parsed.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

from stmcheck.names.project import Project
from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax.module import TopLevel
from stmcheck.syntax.source import SourceError, read_source

STM_TYPES = ("STM", "TVar", "TMVar", "TQueue", "TBQueue", "TChan", "TSem", "TArray")
MAY_OPEN_AN_ANNOTATION = re.compile(r"\{-\W*(?:stm|contract)", re.IGNORECASE)
INCLUDE = re.compile(r"#\s*include\b")
WORD = re.compile(r"\w+")


class _File:
    def __init__(self, text: str) -> None:
        self._text = text
        self.may_have_annotations = bool(MAY_OPEN_AN_ANNOTATION.search(text))

    @cached_property
    def _words(self) -> frozenset[str] | None:
        return None if INCLUDE.search(self._text) else frozenset(WORD.findall(self._text))

    def may_mention(self, name: str) -> bool:
        if self._words is None:
            return True
        word = WORD.match(name)
        return word[0] in self._words if word else name in self._text


class CallerSearch:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._buffers: dict[str, str] = {}
        self._files: dict[str, _File] = {}
        # These may depend on any file, so each change empties them.
        self._neighbours: dict[str, Sequence[str]] = {}
        self._imports: dict[Scope, frozenset[Scope]] = {}
        self._holds_variable: dict[Entity, bool] = {}

    def set_buffer(self, path: str, text: str | None) -> None:
        if text is None:
            self._buffers.pop(path, None)
        else:
            self._buffers[path] = text
        self.file_changed(path)

    def file_changed(self, path: str) -> None:
        self._files.pop(path, None)
        self._neighbours.clear()
        self._imports.clear()
        self._holds_variable.clear()

    def imports(self, scope: Scope) -> frozenset[Scope]:
        if scope not in self._imports:
            self._imports[scope] = frozenset(scope.project_imports())
        return self._imports[scope]

    def callers(self, scope: Scope) -> dict[Scope, set[TopLevel]]:
        """Those that mention one of its receivers, or a receiver that is itself such a caller."""
        paths = self._annotated_project(scope.module.path)
        callers: dict[Scope, set[TopLevel]] = {}
        reached: set[str] = set()
        new = set(self._receivers(scope, None)) if paths else set()
        while new:
            reached |= new
            names, new = new, set()
            for module in self._importers_mentioning(names, scope, paths):
                found = {d for d in module.module.declarations if not names.isdisjoint(d.mentions)}
                if found:
                    callers.setdefault(module, set()).update(found)
                    new.update(self._receivers(module, found))
            new -= reached
        return {module: callers[module] for module in sorted(callers, key=lambda m: m.module.path)}

    def _annotated_project(self, path: str) -> Sequence[str]:
        """The files of the project around one; none if no file there has an annotation."""
        if path not in self._neighbours:
            paths = self._project.source_files(path)
            is_annotated = any(self._file(other).may_have_annotations for other in paths)
            self._neighbours.update(dict.fromkeys([path, *paths], paths if is_annotated else ()))
        return self._neighbours[path]

    def _file(self, path: str) -> _File:
        if path not in self._files:
            try:
                text = self._buffers[path] if path in self._buffers else read_source(path).text
            except SourceError:
                text = ""
            self._files[path] = _File(text)
        return self._files[path]

    def _importers_mentioning(
        self, names: Collection[str], scope: Scope, paths: Sequence[str]
    ) -> Iterator[Scope]:
        for path in paths:
            if any(map(self._file(path).may_mention, names)):
                try:
                    other = self._project.scope(path)
                except SourceError:
                    continue
                if scope in self.imports(other):
                    yield other

    def _receivers(self, scope: Scope, among: Collection[TopLevel] | None) -> Iterator[str]:
        """The functions and methods that may be handed a variable, going by their signatures."""
        for entity in scope.entities():
            if entity.kind in ("value", "method") and (
                among is None or entity.declaration in among
            ):
                signature = entity.parent.declaration if entity.parent else entity.signature
                if signature is None or self._mentions_variable(signature, scope):
                    yield entity.name

    def _mentions_variable(self, declaration: TopLevel, scope: Scope) -> bool:
        """Also inside the project's synonyms and data types."""
        seen: set[Entity] = set()
        pending: list[tuple[Entity | None, TopLevel, Scope]] = [(None, declaration, scope)]
        while pending:
            owner, declaration, scope = pending.pop()
            for name in (name for name in declaration.mentions if name[0].isupper()):
                entity = scope.type(name)
                known = self._holds_variable.get(entity) if isinstance(entity, Entity) else False
                if known or name.endswith(STM_TYPES):
                    if owner:
                        self._holds_variable[owner] = True
                    return True
                if isinstance(entity, Entity) and known is None and entity not in seen:
                    seen.add(entity)
                    if entity.declaration and not entity.scope.is_library:
                        pending.append((entity, entity.declaration, entity.scope))
        self._holds_variable.update(dict.fromkeys(seen, False))
        return False
