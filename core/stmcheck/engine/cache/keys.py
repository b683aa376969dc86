"""Gives each unit a key, which changes whenever its findings may.

Note [Keys]
A key covers the pieces that the unit reaches by mentioning names, in whichever module, and the
background: all pieces without a name, all that those reach, and the list of top-level names.
Names are matched by spelling alone, which errs towards depending on too much.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count

from stmcheck.engine.cache.pieces import Piece, digest_of, pieces_of
from stmcheck.engine.outline import Key, Keys, Unit
from stmcheck.ir.program import Root
from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.typecheck.dependencies import free_names
from stmcheck.typecheck.modules import kept_with
from stmcheck.workers.session import Session

MOST_SHAPES = 20_000

# By a piece's digest: whether it is broken, and whether it is a function with parameters.
_shapes: dict[bytes, tuple[bool, bool]] = {}


def modules_in_reach(session: Session, path: str) -> list[Scope]:
    """The module, those near it with an invariant on a constructor, and all that they import."""
    project = session.project
    nearby = filter(project.has_constructor_invariant, project.source_files(path))
    starts = [project.scope(each) for each in (path, *nearby)]
    found = {each for start in starts for each in (start, *session.search.imports(start))}
    return sorted(found, key=lambda scope: scope.module.path)


def texts_in_reach(session: Session, path: str) -> bytes:
    """Tells whether two processes, which read the disk at different times, saw the same."""
    known = kept_with(session.project.scope(path), _texts_by_revision)
    if session.revision not in known:
        known.clear()
        modules = modules_in_reach(session, path)
        known[session.revision] = digest_of([kept_with(each, _text_digest) for each in modules])
    return known[session.revision]


def _texts_by_revision(_: Scope) -> dict[int, bytes]:
    return {}


def _text_digest(scope: Scope) -> bytes:
    return digest_of(scope.module.path, scope.module.text, scope.module.expanded_text)


def keys_of(session: Session, units: Collection[Unit]) -> Keys:
    keys: dict[Unit, Key] = {}
    lines: dict[bytes, tuple[str, Sequence[int]]] = {}
    for path in dict.fromkeys(unit.path for unit in units):
        modules = modules_in_reach(session, path)
        graph, texts = _Graph(modules), texts_in_reach(session, path)
        scope = session.project.scope(path)
        roots = {root.binding: root for root in session.program(path).roots()}
        namesakes: defaultdict[str, Iterator[int]] = defaultdict(count)
        ranks = {binding: next(namesakes[root.name]) for binding, root in roots.items()}
        for unit in (unit for unit in units if unit.path == path):
            if root := roots.get(unit.binding):
                name = path, root.name, ranks[root.binding]
                keys[unit] = Key(name, *graph.of_root(scope, root), texts)
            else:
                digests = graph.of_module(scope, session.project.faults(path))
                keys[unit] = Key((path, "", 0), *digests, texts)
        for each in modules:
            lines.update(
                (p.digest, (each.module.path, p.lines)) for p in kept_with(each, pieces_of)
            )
    return Keys(keys, lines)


class _Graph:
    def __init__(self, modules: Sequence[Scope]) -> None:
        pieces = [piece for scope in modules for piece in kept_with(scope, pieces_of)]
        self._named: defaultdict[str, list[Piece]] = defaultdict(list)
        self._declared = {piece.declaration: piece for piece in pieces}
        for piece in pieces:
            for name in piece.names:
                self._named[name.rstrip("#") or name].append(piece)  # `mentions` splits `x#`
        self._users = {p: users for s in modules for p, users in _deciding_users(s).items()}
        self._background: set[Piece] = set()
        self._background = self._reached(piece for piece in pieces if not piece.names)
        self._background_digest = digest_of(
            sorted(piece.digest for piece in self._background),
            [piece.digest for piece in pieces if piece.is_ordered and not piece.names],
            [kept_with(scope, _surroundings) for scope in modules],
        )

    def _reached(self, starts: Iterable[Piece]) -> set[Piece]:
        """Beyond the background."""
        found: set[Piece] = set()
        pending = list(starts)
        while pending:
            piece = pending.pop()
            if piece not in found and piece not in self._background:
                found.add(piece)
                pending += self._users.get(piece, ())
                for name in piece.mentions:
                    pending += self._named.get(name, ())
        return found

    def _digest(self, starts: Iterable[Piece], *more: object) -> bytes:
        reached = self._reached(starts)
        # Of two contracts for one function, the first counts.
        contracts = sorted((p.names, p.lines, p.digest) for p in reached if p.is_ordered)
        return digest_of(
            self._background_digest,
            sorted(piece.digest for piece in reached),
            [digest for *_, digest in contracts],
            more,
        )

    def of_root(self, scope: Scope, root: Root) -> tuple[bytes, bytes]:
        """The digests of all that it depends on, and of its own text."""
        declaration = scope.module.declaration_at(root.spans[-1])
        piece = self._declared.get(declaration) if declaration else None
        starts = self._named.get(root.name.rstrip("#") or root.name, ())
        if piece is None:  # the module is one piece
            own = digest_of(root, declaration and declaration.text)
        else:
            own = digest_of(piece.digest, root.name, root.spans[-1].column)
        return self._digest(starts, own, root.exported, root.is_step), own

    def of_module(self, scope: Scope, faults: Sequence[str]) -> tuple[bytes, bytes]:
        """Its unit reports on every annotation, and on what cannot be parsed."""
        pieces = kept_with(scope, pieces_of)
        annotations = [piece for piece in pieces if piece.is_ordered]
        broken = sorted(piece.digest for piece in pieces if _shape(piece)[0])
        own = digest_of(scope.module.path, broken, [piece.digest for piece in annotations])
        return self._digest(annotations, own, list(faults)), own


def _shape(piece: Piece) -> tuple[bool, bool]:
    if piece.declaration is None:
        return False, False
    if piece.digest not in _shapes:
        if len(_shapes) >= MOST_SHAPES:
            _shapes.clear()
        node = piece.declaration.syntax
        has_parameters = isinstance(node, ast.Function) and bool(node.clauses[0].patterns)
        _shapes[piece.digest] = piece.declaration.is_broken, has_parameters
    return _shapes[piece.digest]


def _deciding_users(scope: Scope) -> dict[Piece, list[Piece]]:
    """The users of a value decide its type if it is restricted, or takes on such a one's type."""
    pieces = [piece for piece in kept_with(scope, pieces_of) if piece.declaration]

    def of_kind(kind: str) -> Iterator[Piece]:
        return (p for p in pieces if p.declaration and p.declaration.kind == kind)

    signed = {name for piece in of_kind("signature") for name in piece.names}
    unsigned = {piece for piece in of_kind("value") if not signed.issuperset(piece.names)}
    pending = [piece for piece in unsigned if not _shape(piece)[1]]
    users: dict[Piece, list[Piece]] = {}
    while pending:
        if (piece := pending.pop()) not in users:
            users[piece] = [each for each in pieces if not each.mentions.isdisjoint(piece.names)]
            pending += unsigned.intersection(users[piece])
    return users


def _surroundings(scope: Scope) -> bytes:
    """What the imports resolve to, and what tells a misspelt name in an annotation."""
    module = scope.module
    annotated = {
        name
        for piece in kept_with(scope, pieces_of)
        if piece.declaration is None and piece.is_ordered
        for name in piece.mentions
    }
    return digest_of(
        module.path,
        [each.module.path for each in scope.imported()],
        sorted(scope.out_of_reach()),
        sorted((each.kind, each.names) for each in module.declarations),
        sorted(name for name in annotated if _is_vouched_for(scope, name)),
    )


def _is_vouched_for(scope: Scope, name: str) -> bool:
    """Whether code uses a name that is out of reach; see `references.reject_if_mistaken`."""
    entity = scope.value(name)
    if isinstance(entity, Entity) or not (entity.out_of_reach or entity.unmodelled):
        return False
    return any(
        ast.is_constructor_name(name) or name in free_names(scope, each.syntax)
        for each in scope.module.declarations
        if name in each.mentions
    )
