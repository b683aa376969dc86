"""Questions about the declarations of a project, answered from the database where it can be."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from stmcheck.engine.cache.digests import combined, digest_of
from stmcheck.engine.cache.keys import Keys, texts_digest
from stmcheck.engine.index.module_index import ANNOTATION, Piece
from stmcheck.engine.index.project_index import IndexedModule, ProjectIndex
from stmcheck.flow.graph.guarded import Guarded
from stmcheck.flow.graph.network import Network
from stmcheck.flow.graph.summary import UNREAD, Summary
from stmcheck.ir.program import Root
from stmcheck.syntax.synonyms import spelling
from stmcheck.verdicts.internal_errors import note_error
from stmcheck.workers.workspace import Workspace


class Located(NamedTuple):
    """A root, with its piece, and its rank among those of the same name."""

    root: Root
    piece: Piece
    rank: int


class Declarations:
    """For one state of the texts."""

    def __init__(self, workspace: Workspace, index: ProjectIndex) -> None:
        self.index = index
        self.keys = Keys(index)
        self._workspace = workspace
        self._database = index.database
        self._roots: dict[IndexedModule, dict[str, Located]] = {}
        self._by_piece: dict[IndexedModule, dict[Piece, list[Root]]] = {}
        self._guarded: dict[IndexedModule, Guarded] = {}

    def roots(self, module: IndexedModule) -> dict[str, Located]:
        """By their bindings, in source order."""
        if module not in self._roots:
            key = combined([module.index.digest, self.keys.background(module.reach, False)])
            roots = self._database.get(
                ("roots", module.path), key, tuple[Root, ...], lambda: self._list_roots(module)
            )
            pieces = [p for p in module.index.pieces if p.kind in ("value", "class", "instance")]
            named: dict[str, list[Piece]] = {}
            for piece in pieces:
                for name in piece.names if piece.kind == "value" else piece.mentions:
                    named.setdefault(name, []).append(piece)
            ranks: Counter[str] = Counter()
            found = self._roots[module] = {}
            for root in roots:
                possible = named.get(spelling(root.name)) or pieces
                at = bisect_right(possible, root.spans[-1].line, key=lambda piece: piece.lines[0])
                found.setdefault(root.binding, Located(root, possible[at - 1], ranks[root.name]))
                ranks[root.name] += 1
        return self._roots[module]

    def _list_roots(self, module: IndexedModule) -> tuple[Root, ...]:
        self.index.tick()
        return tuple(self._workspace.program(module.path).roots())

    def roots_in(self, module: IndexedModule, piece: Piece) -> Sequence[Root]:
        if module not in self._by_piece:
            found = self._by_piece[module] = {}
            for each in self.roots(module).values():
                found.setdefault(each.piece, []).append(each.root)
        return self._by_piece[module].get(piece, ())

    def in_view(
        self, module: IndexedModule, others: Sequence[str] = ()
    ) -> frozenset[IndexedModule]:
        """The modules that its `Program` is made of."""
        annotated = self.index.annotated(self.index.project.source_files(module.path))
        nearby = [each for each in annotated if each.index.has_record_invariant]
        return module.reach.union(*(each.reach for each in (*nearby, *self.index.readable(others))))

    def guarded(self, module: IndexedModule) -> Guarded:
        def compute() -> Guarded:
            from stmcheck.flow.graph.read_annotations import guarded_by

            self.index.tick()
            scope = self.index.project.scope(module.path)
            return guarded_by(scope, self._workspace.loaded(module.path).evaluation)

        if module not in self._guarded:
            modules = self.in_view(module)
            key = combined([texts_digest(modules), self.keys.background(modules, False)])
            self._guarded[module] = self._database.get(
                ("guarded", module.path), key, Guarded, compute
            )
        return self._guarded[module]

    def network(self, module: IndexedModule, root: Root) -> Network:
        _, piece, rank = self.roots(module)[root.binding]
        start = root.spans[-1]
        watching = [
            self.keys.closure(module, each)
            for each in (module.index.pieces if module.index.has_claims else ())
            if each.kind == ANNOTATION and spelling(root.name) in each.mentions
        ]
        offsets = [line - start.line for line in piece.lines]
        key = digest_of(self.keys.typing(module, piece), offsets, start.column, watching)
        slot = module.path, root.name, rank

        def summarise() -> Summary:
            self.index.tick()
            return self._workspace.loaded(module.path).summariser.summary(root.binding, start.line)

        def connect() -> Network:
            return Network(self._database.get(("summary", *slot), key, Summary, summarise))

        try:
            return self._database.get(("network", *slot), key, None, connect)
        except (AssertionError, LookupError, RecursionError, TypeError, ValueError) as error:
            note_error(error)  # the walk meets the same fault, and reports it
            return Network(UNREAD)
