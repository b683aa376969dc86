"""Works out what has to be checked for some files, and gives each unit its key."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from stmcheck.codes import UNPROVED
from stmcheck.engine import gaps
from stmcheck.engine.blind_imports import blind_import
from stmcheck.engine.cache.digests import digest_of
from stmcheck.engine.cache.keys import texts_digest
from stmcheck.engine.cache.memory import packed_lines
from stmcheck.engine.database import Database
from stmcheck.engine.index.declarations import Declarations
from stmcheck.engine.index.module_index import ANNOTATION
from stmcheck.engine.index.project_index import IndexedModule, ProjectIndex
from stmcheck.engine.outline import MODULE, Declaration, Key, Outline, Unit
from stmcheck.engine.project_flow import Flow, flow_of
from stmcheck.engine.suspects import Suspects
from stmcheck.flow.directions import Directions, Purpose
from stmcheck.flow.graph.guarded import Guarded
from stmcheck.ir.program import Root
from stmcheck.names.project import Project
from stmcheck.report import Check, CheckKind, Diagnostic, Severity, Verdict
from stmcheck.span import Span
from stmcheck.syntax.source import SourceError
from stmcheck.syntax.synonyms import spelling
from stmcheck.typecheck.types import unqualified
from stmcheck.workers.workspace import Workspace

_LEVELS_OF_CALLERS = 2
_PLACE_OF_A_METHOD = re.compile(r"@\d+:\d+")
_ON_ITS_OWN = Directions(callers_follow=False)
_SEARCH = Directions(Purpose.SEARCH)


@dataclass(frozen=True, slots=True)
class Plan:
    """A task. `cache` is the folder for results on disk, to which a `trial` adds nothing."""

    paths: tuple[str, ...]
    effort: int = 1
    cache: str | None = None
    keyed: bool = False
    is_trial: bool = False

    def run(self, workspace: Workspace) -> dict[str, Outline]:
        return self.run_with(workspace, workspace.still_working)

    def run_with(self, workspace: Workspace, tick: Callable[[], None]) -> dict[str, Outline]:
        index = self.index(workspace, tick)
        try:
            return _Planner(self, workspace, index).outlines()
        finally:
            index.database.flush()

    def needs_workers(self, workspace: Workspace, tick: Callable[[], None]) -> bool:
        """Whether the project has annotations, or the files code that may lose an update."""
        index = self.index(workspace, tick)
        try:
            return any(
                index.annotated(_files_around(index, module)) or Suspects(index).candidates(module)
                for module in index.readable(self.paths)
            )
        finally:
            index.database.flush()

    def index(self, workspace: Workspace, tick: Callable[[], None]) -> ProjectIndex:
        index = workspace.kept_with_project(_new_index)
        index.tick = tick
        index.database.use_disk(self.cache, writes=not self.is_trial)
        index.refresh()
        return index


@dataclass(frozen=True, slots=True)
class ListProject:
    """A task: each file of a file's project, with its digest and all that it imports."""

    path: str
    cache: str | None
    most_files: int  # for a larger project it gives nothing

    def run(self, workspace: Workspace) -> dict[str, tuple[bytes, frozenset[str]]]:
        index = Plan((), cache=self.cache, is_trial=True).index(workspace, workspace.still_working)
        try:
            files = _files_around(index, index.module(self.path))
            if len(files) > self.most_files:
                return {}
            return {m.path: (m.index.digest, _files(m.reach)) for m in index.readable(files)}
        finally:
            index.database.flush()


def _new_index(project: Project) -> ProjectIndex:
    return ProjectIndex(project, Database())


def _files_around(index: ProjectIndex, module: IndexedModule) -> list[str]:
    """Those of its cabal or hpack project, and all that it imports."""
    return sorted({*index.project.source_files(module.path), *(each.path for each in module.reach)})


def unplanned(path: str, reason: str) -> Outline:
    """For a file about which not even the list of checks is known."""
    advice = "Check fewer files at a time, or allow more time."
    message, span = f"this file was not checked: {reason}", Span(path, 1, 1, 1, 1)
    check = Check(CheckKind.TRANSACTION, span, None, Verdict.UNKNOWN, UNPROVED, message, advice)
    return Outline(path, reads=frozenset({path}), checks=(check,))


def _unreadable(error: SourceError) -> Outline:
    message, path = f"this file was not checked: {error.reason}", error.span.path
    problem = Diagnostic(error.span, None, Severity.WARNING, "syntax", message)
    return Outline(path, reads=frozenset({path}), problems=(problem,), is_readable=False)


class _Planner:
    def __init__(self, request: Plan, workspace: Workspace, index: ProjectIndex) -> None:
        self._request, self._index = request, index
        self._declarations, self._suspects = Declarations(workspace, index), Suspects(index)
        self._units: defaultdict[str, dict[Unit, None]] = defaultdict(dict)
        self._lines: dict[str, bytes] = {}
        self._views: dict[tuple[IndexedModule, tuple[str, ...]], _View] = {}

    def outlines(self) -> dict[str, Outline]:
        outlines: dict[str, Outline] = {}
        projects: dict[Sequence[str], list[IndexedModule]] = {}
        for path in self._request.paths:
            try:
                module = self._index.module(path)
            except SourceError as error:
                outlines[path] = _unreadable(error)
            else:
                files = self._index.project.source_files(path) or (path,)
                projects.setdefault(files, []).append(module)
        for files, asked in projects.items():
            imported = frozenset().union(*(module.reach for module in asked))
            outlines.update(self._project(sorted({*files, *(m.path for m in imported)}), asked))
        return {path: self._with_units(outlines[path]) for path in self._request.paths}

    def _project(
        self, files: Sequence[str], asked: Sequence[IndexedModule]
    ) -> Iterator[tuple[str, Outline]]:
        annotated = {
            each: self._declarations.guarded(each) for each in self._index.annotated(files)
        }
        by_path, flow = {each.path: guarded for each, guarded in annotated.items()}, Flow()
        if annotated:
            flow = flow_of(self._declarations, files, asked, by_path, self._request.effort)
        self._add_starts(flow)
        elsewhere = {m: g for m, g in annotated.items() if m.path not in self._request.paths}
        for module in asked:
            self._add_others(module, annotated, flow)
            diagnostics = [
                *gaps.missing_imports(module),
                *gaps.quoted_code(module, annotated),
                *gaps.faulty_annotations(module, elsewhere),
            ]
            is_bound = _is_bound(module, annotated) or any(
                unit.bound_by for unit in self._units[module.path]
            )
            for span, message in gaps.unread_code(self._index, module) if is_bound else ():
                diagnostics.append(Diagnostic(span, None, Severity.WARNING, "syntax", message))
            outline = Outline(
                module.path,
                ignores=module.index.ignores,
                reads=_files(module.reach.union(*(each.reach for each in annotated))),
                annotations=module.index.annotations,
                checks=(_gave_up(module, flow.unfinished),) if flow.unfinished and is_bound else (),
                diagnostics=tuple(diagnostics),
                binds=tuple(s for s, home in flow.transactions if home == module.path != s.path),
                blind_import=blind_import(self._index, module) if is_bound else None,
                digest=module.index.digest,
                lines=self._lines,
            )
            yield module.path, outline

    def _add_starts(self, flow: Flow) -> None:
        asked = set(self._request.paths)
        for start in flow.starts:
            path, root = start.declaration
            if waiting := asked & {path, *start.hands_to}:
                module = self._index.module(path)
                seen = {each.path for each in module.reach}
                unseen = [
                    each for each in sorted(start.origins - seen) if self._binds(each, module)
                ]
                unit = self._unit(module, root, start.directions, tuple(unseen))
                for each in waiting:
                    self._units[each].setdefault(unit)

    def _binds(self, path: str, module: IndexedModule) -> bool:
        """Whether a file has invariants that the module's `Program` must be told of."""
        guarded = self._declarations.guarded(self._index.module(path))
        is_nearby = path in self._index.project.source_files(module.path)
        return bool(guarded.top_level or (guarded.records and not is_nearby))

    def _add_others(
        self, module: IndexedModule, annotated: Mapping[IndexedModule, Guarded], flow: Flow
    ) -> None:
        """The declarations that matter even though no guarded variable gets to them."""
        units, pieces = self._units[module.path], module.index.pieces
        if module.index.annotations:
            units.setdefault(self._unit(module, None, _ON_ITS_OWN))
        contracts = {
            spelling(unqualified(contract.name))
            for other, guarded in annotated.items()
            for contract in (guarded.contracts if other in module.reach else ())
        }
        synonyms = (p for m in module.reach for p in m.index.pieces) if contracts else ()
        contracts |= {  # the code of a pattern synonym stands where the synonym is used
            name
            for piece in synonyms
            if piece.kind == "value"
            and not (piece.is_named or contracts.isdisjoint(piece.mentions))
            for name in piece.names
        }
        bound = [piece for piece in pieces if not contracts.isdisjoint(piece.mentions)]
        # A function with checks is checked for arguments that do not crash, so its callers matter.
        checked = {spelling(s.declaration.root.name) for s in flow.starts if s.directions.writes}
        callers = []
        for _ in range(_LEVELS_OF_CALLERS if checked & module.mentions else 0):
            callers = [piece for piece in pieces if not checked.isdisjoint(piece.mentions)]
            checked.update(name for piece in callers if piece.is_named for name in piece.names)
        roots = partial(self._declarations.roots_in, module)
        wanted = [(root, _ON_ITS_OWN) for piece in bound for root in roots(piece)]
        wanted += [(root, _SEARCH) for piece in callers for root in roots(piece)]
        listed = {unit.binding for unit in units if unit.path == module.path}
        covered = {
            p
            for p in pieces
            if p.is_named and listed and all(r.binding in listed for r in roots(p))
        }
        for piece, names in self._suspects.among(module, {*bound, *callers, *covered}).items():
            wanted += [(root, _SEARCH) for root in roots(piece) if spelling(root.name) in names]
        for root, directions in wanted:
            if root.binding not in listed:
                listed.add(root.binding)
                units.setdefault(self._unit(module, root, directions))

    def _view(self, module: IndexedModule, bound_by: tuple[str, ...]) -> "_View":
        if (module, bound_by) not in self._views:
            modules, background = self._declarations.in_view(module, bound_by), b""
            if self._request.keyed:
                annotated = sorted(
                    (m for m in modules if m.index.annotations), key=lambda m: m.path
                )
                foreign = [self._declarations.guarded(each).foreign_names for each in annotated]
                background = digest_of(self._declarations.keys.background(modules), foreign)
                for each in (m for m in modules if m.path not in self._lines):
                    self._lines[each.path] = packed_lines(self._index.database, each.index)
            self._views[module, bound_by] = _View(modules, background, texts_digest(modules))
        return self._views[module, bound_by]

    def _unit(
        self,
        module: IndexedModule,
        root: Root | None,
        directions: Directions,
        bound_by: tuple[str, ...] = (),
    ) -> Unit:
        located = self._declarations.roots(module)[root.binding] if root else None
        name = (root.name, located.rank) if root and located else (MODULE, 0)
        key, keys = None, self._declarations.keys
        if self._request.keyed:
            view = self._view(module, bound_by)
            pieces = (
                [located.piece]
                if located
                else [p for p in module.index.pieces if p.kind == ANNOTATION]
            )
            own = digest_of([each.digest for each in pieces], root and root.spans[-1].column)
            closures = [keys.closure(module, each) for each in pieces]
            how = root and (root.exported, root.is_step), _without_places(directions)
            key = Key(digest_of(view.background, closures, own, how), own, view.texts)
        return Unit(module.path, root.binding if root else MODULE, bound_by, name, directions, key)

    def _with_units(self, outline: Outline) -> Outline:
        units = self._units[outline.path]
        if not outline.is_readable or not (units or outline.diagnostics or outline.ignores):
            return outline
        module = self._index.module(outline.path)
        roots = [each.root for each in self._declarations.roots(module).values()]
        order = {root.binding: position for position, root in enumerate(roots)}
        callers = self._index.readable({unit.path for unit in units})
        outline = replace(
            outline,
            units=tuple(
                sorted(
                    units,
                    key=lambda u: (u.path != module.path, u.path, order.get(u.binding, -1), u.name),
                )
            ),
            declarations=tuple(Declaration(root.binding, root.name, root.spans) for root in roots),
            reads=outline.reads | _files(frozenset().union(*(each.reach for each in callers))),
        )
        named = (replace(each, name=outline.name_at(each.span)) for each in outline.diagnostics)
        return replace(outline, diagnostics=tuple(named))


@dataclass(frozen=True, slots=True)
class _View:
    """The modules of one `Program`."""

    modules: frozenset[IndexedModule]
    background: bytes
    texts: bytes


def _files(modules: Iterable[IndexedModule]) -> frozenset[str]:
    return frozenset(file for each in modules for file in (each.path, *each.index.headers))


def _is_bound(module: IndexedModule, annotated: Mapping[IndexedModule, Guarded]) -> bool:
    """Whether an invariant or a contract is about something that it can name."""
    reach: Collection[str] = {each.path for each in module.reach} if annotated else ()
    return any(
        (other in module.reach and other.index.has_claims)
        or any(each.home in reach for each in guarded.records)
        or any(each.home in reach for each in guarded.top_level)
        for other, guarded in annotated.items()
    )


def _gave_up(module: IndexedModule, reason: str) -> Check:
    imports = (each.span for each, found in module.imports.items() if found)
    span = next(iter([*module.index.annotations, *imports]), Span(module.path, 1, 1, 1, 1))
    message = f"not every write to a guarded variable may have been found: {reason}"
    advice = "Raise `budget` in stmcheck.toml."
    return Check(CheckKind.ESCAPE, span, None, Verdict.UNKNOWN, UNPROVED, message, advice)


def _without_places(directions: Directions) -> str:
    """Lines may move. The pieces that hold them are in the key by their text."""
    writes = [
        (
            each.declaration,
            each.span.column,
            each.danger.value,
            each.variable,
            len(each.forks),
            [(hop.callee, hop.span.column) for hop in each.route],
        )
        for each in directions.writes
    ]
    parts = sorted(directions.enter), sorted(directions.harmless), sorted(writes)
    return _PLACE_OF_A_METHOD.sub("", repr((directions.purpose, directions.callers_follow, parts)))
