"""Runs the flow analysis on the files of one project."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from stmcheck.engine.index.declarations import Declarations
from stmcheck.engine.index.module_index import Piece
from stmcheck.engine.index.project_index import IndexedModule
from stmcheck.flow.graph import starts
from stmcheck.flow.graph.guarded import Guarded
from stmcheck.flow.graph.network import Network
from stmcheck.flow.graph.reach import Declaration, Reach
from stmcheck.flow.graph.starts import Start
from stmcheck.ir.program import Implementation, Root
from stmcheck.limits import Budget, ExhaustedError
from stmcheck.span import Span
from stmcheck.syntax.synonyms import spelling
from stmcheck.typecheck.deriving import OBSERVING_CLASSES
from stmcheck.typecheck.types import unqualified

STEPS = 2_000_000
_TYPES = ("data", "synonym", "class", "other")


class Flow(NamedTuple):
    starts: Sequence[Start] = ()
    transactions: Sequence[tuple[Span, str]] = ()  # see `starts.transactions`
    unfinished: str | None = None


def flow_of(
    declarations: Declarations,
    files: Sequence[str],
    asked: Sequence[IndexedModule],
    annotations: Mapping[str, Guarded],
    effort: int,
) -> Flow:
    budget = Budget("following guarded variables", STEPS * effort)
    reach, unfinished = Reach(_Code(declarations, files), annotations, budget), None
    names = {unqualified(r.type_name) for each in annotations.values() for r in each.records}
    try:
        reach.run(_may_hold(declarations, asked, names))
    except ExhaustedError as error:
        unfinished = str(error)
    return Flow(list(starts.starts(reach)), sorted(set(starts.transactions(reach))), unfinished)


def _may_hold(
    declarations: Declarations, asked: Sequence[IndexedModule], type_names: set[str]
) -> Iterator[Declaration]:
    """Those that name something whose type may lead to one of these types."""
    if not type_names:
        return
    modules = frozenset().union(*(each.reach for each in asked))
    types, values = set(type_names), set[str]()
    pieces = [piece for module in modules for piece in module.index.pieces]
    waiting = [piece for piece in pieces if piece.kind in _TYPES]
    while found := {p for p in waiting if not types.isdisjoint(p.mentions)}:
        waiting = [piece for piece in waiting if piece not in found]
        types.update(name for piece in found for name in piece.names)
        values.update(name for piece in found for name in piece.children)
    declared = (piece for piece in pieces if piece.kind in ("signature", "foreign"))
    values.update(name for p in declared if not types.isdisjoint(p.mentions) for name in p.names)
    names, waiting = types | values, [piece for piece in pieces if piece.is_unsigned]
    while found := {p for p in waiting if not names.isdisjoint(p.mentions)}:
        waiting = [piece for piece in waiting if piece not in found]
        names.update(name for piece in found for name in piece.names)
    for module in asked:
        for piece in module.index.pieces if not names.isdisjoint(module.mentions) else ():
            if not names.isdisjoint(piece.mentions):
                yield from (
                    Declaration(module.path, r) for r in declarations.roots_in(module, piece)
                )


class _Code:
    def __init__(self, declarations: Declarations, files: Sequence[str]) -> None:
        self._declarations, self._index, self._files = declarations, declarations.index, files
        self._implementations: dict[tuple[str, str], list[Declaration]] = {}

    def tick(self) -> None:
        self._index.tick()

    def network(self, declaration: Declaration) -> Network:
        return self._declarations.network(self._index.module(declaration.path), declaration.root)

    def find(self, home: str, binding: str) -> Declaration | None:
        found = self._declarations.roots(self._index.module(home)).get(binding)
        return found and Declaration(home, found.root)

    def users(self, home: str, names: Iterable[str]) -> Iterator[Declaration]:
        """The code of a pattern synonym counts as standing where the synonym is used."""
        wanted = {spelling(name) for name in names}
        new: Collection[str] = set(wanted)
        while new:
            found = list(self._index.mentioning(self._index.module(home), new, self._files))
            for module, piece in found:
                yield from (Declaration(module.path, each) for each in self._roots(module, piece))
            synonyms = (piece for _, piece in found if piece.kind == "value" and not piece.is_named)
            new = {name for piece in synonyms for name in piece.names} - wanted
            wanted.update(new)

    def _roots(self, module: IndexedModule, piece: Piece) -> Sequence[Root]:
        is_code = piece.kind in ("value", "class", "instance")
        return self._declarations.roots_in(module, piece) if is_code else ()

    def implementations(self, home: str, method: str) -> Sequence[Declaration]:
        if (home, method) not in self._implementations:
            names = [spelling(unqualified(method))]
            self._implementations[home, method] = [
                Declaration(module.path, root)
                for module, piece in self._index.mentioning(
                    self._index.module(home), names, self._files
                )
                for root in (self._roots(module, piece) if piece.kind != "value" else ())
                if root.implements and _is_for(root.implements, home, method)
            ]
        return self._implementations[home, method]

    def derived_apart(self, home: str, type_name: str) -> set[str]:
        names = [unqualified(type_name)]
        return {
            unqualified(name)
            for module, piece in self._index.mentioning(
                self._index.module(home), names, self._files
            )
            if piece.is_derived
            for name in piece.names[:1]
            if unqualified(name) not in OBSERVING_CLASSES
            or _is_own_class(module, unqualified(name))
        }


def _is_own_class(module: IndexedModule, name: str) -> bool:
    pieces = (piece for each in module.reach for piece in each.index.pieces)
    return any(piece.kind == "class" and name in piece.names for piece in pieces)


def _is_for(implementation: Implementation, home: str, name: str) -> bool:
    if implementation.method is None:
        return name in implementation.types
    return (implementation.home, implementation.method) == (home, name)
