"""Makes keys, which change whenever what is kept under them may.

Note [Keys]
The *closure* of a piece is a digest of it and of all that it reaches by mentioning names, in
whichever module. The *background* of a module is that of its pieces without a name: types, classes,
instances, imports and invariants. A declaration's findings depend on its closure and on every
background in reach. Its summary depends only on the types of what it mentions. Names are matched by
spelling alone, which errs towards depending on too much.
"""

from collections.abc import Collection, Iterable, Iterator

from stmcheck.engine.cache.digests import combined, digest_of
from stmcheck.engine.index.module_index import ANNOTATION, Piece
from stmcheck.engine.index.project_index import IndexedModule, ProjectIndex
from stmcheck.typecheck.dependencies import components

Located = tuple[IndexedModule, Piece]


def texts_digest(modules: Iterable[IndexedModule]) -> bytes:
    """Tells whether two processes, which read the disk at different times, saw the same."""
    return combined(sorted(module.index.digest for module in modules))


class Keys:
    """For one state of the texts."""

    def __init__(self, index: ProjectIndex) -> None:
        self._definers = index.definers
        self._backgrounds: dict[tuple[frozenset[IndexedModule], bool], bytes] = {}
        self._users: dict[IndexedModule, dict[Piece, list[Piece]]] = {}

    def closure(self, module: IndexedModule, piece: Piece) -> bytes:
        if piece not in module.closures:
            edges: dict[Located, list[Located]] = {}

            def unknown(located: Located) -> list[Located]:
                edges[located] = list(self._dependencies(*located))
                return [(home, each) for home, each in edges[located] if each not in home.closures]

            for group in components([(module, piece)], unknown):
                below = {home.closures.get(p) for each in group for home, p in edges[each]}
                digest = combined(
                    [*sorted(p.digest for _, p in group), *sorted(filter(None, below))]
                )
                for home, each in group:
                    home.closures[each] = digest
        return module.closures[piece]

    def typing(self, module: IndexedModule, piece: Piece) -> bytes:
        """Of a piece, and of all that the types in it depend on."""
        found = [piece.digest, self.background(module.reach, with_annotations=False)]
        for home, each in self._dependencies(module, piece):
            if each.kind in ("signature", "foreign"):
                found.append(each.digest)
            elif each.is_unsigned or (piece.is_unsigned and each.kind != ANNOTATION):
                found.append(self.closure(home, each))
        return combined([*found[:2], *sorted(found[2:])])

    def background(self, modules: frozenset[IndexedModule], with_annotations: bool = True) -> bytes:
        if (modules, with_annotations) not in self._backgrounds:
            digests = sorted(self._background(each, with_annotations) for each in modules)
            self._backgrounds[modules, with_annotations] = combined(digests)
        return self._backgrounds[modules, with_annotations]

    def _background(self, module: IndexedModule, with_annotations: bool) -> bytes:
        if with_annotations not in module.backgrounds:
            pieces = [
                piece
                for piece in module.index.pieces
                if not piece.is_named and (with_annotations or piece.kind != ANNOTATION)
            ]
            module.backgrounds[with_annotations] = digest_of(
                module.path,
                [other and other.path for other in module.imports.values()],
                module.models,
                combined(sorted(self.closure(module, piece) for piece in pieces)),
                combined(piece.digest for piece in pieces if piece.is_ordered),
            )
        return module.backgrounds[with_annotations]

    def _dependencies(self, module: IndexedModule, piece: Piece) -> Iterator[Located]:
        for name in piece.mentions.union(piece.names if piece.is_named else ()):
            for home in self._definers.get(name, ()):
                if home in module.reach:
                    yield from ((home, each) for each in home.named[name])
        if piece.is_unsigned:
            if module not in self._users:
                self._users[module] = _deciding_users(module.index.pieces)
            yield from ((module, each) for each in self._users[module].get(piece, ()))


def _deciding_users(pieces: Collection[Piece]) -> dict[Piece, list[Piece]]:
    """The users of a value decide its type if it is restricted, or takes on such a one's type."""
    pending = [piece for piece in pieces if piece.is_restricted]
    users: dict[Piece, list[Piece]] = {}
    while pending:
        if (piece := pending.pop()) not in users:
            users[piece] = [
                each
                for each in pieces
                if each.kind != ANNOTATION and not each.mentions.isdisjoint(piece.names)
            ]
            pending += (each for each in users[piece] if each.is_unsigned)
    return users
