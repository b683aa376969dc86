"""Picks out the declarations of a module that may lose an update."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property, partial

from stmcheck.engine.cache.digests import digest_of
from stmcheck.engine.index.module_index import Piece
from stmcheck.engine.index.project_index import IndexedModule, ProjectIndex
from stmcheck.flow.graph.library_effects import Effect, on_plain_variables
from stmcheck.flow.read_then_write import Operations, may_write_back
from stmcheck.syntax import ast

_LEVELS_OF_LOCAL_HELPERS = 2
_CODE = ("value", "instance", "class")

_Functions = Mapping[str, frozenset[str]]  # see `Operations`


class Suspects:
    """For one state of the texts."""

    def __init__(self, index: ProjectIndex) -> None:
        self._index = index
        self._helpers: dict[IndexedModule, tuple[_Functions, _Functions, _Functions]] = {}

    def candidates(self, module: IndexedModule) -> dict[Piece, Operations]:
        """Those that read, write and run transactions, themselves or through a few helpers.

        An imported helper counts only as a plain getter or setter, or most of a project would.
        """
        if not any(each.mentions_a_variable for each in module.reach):
            return {}
        pieces = [piece for piece in module.index.pieces if piece.kind in _CODE]
        others = (each for each in module.reach if each.mentions_a_variable and each is not module)
        imported = list(map(self._plain_helpers, others))
        known = []
        for from_library, *from_imports in zip(self._library, *imported, strict=True):
            functions = {name: own for name, own in from_library.items() if name in module.mentions}
            for helpers in from_imports:
                for name in module.mentions.intersection(helpers):
                    functions[name] = functions.get(name, frozenset()) | helpers[name]
            for _ in range(_LEVELS_OF_LOCAL_HELPERS):
                functions |= _users(module, pieces, functions)
            known.append(functions)
        readers, writers, _ = known
        writers |= self._modifiers  # their function may ignore what it finds
        found, spellings = {}, list(map(frozenset, known))
        for piece in pieces:
            if not any(map(piece.mentions.isdisjoint, spellings)):
                found[piece] = Operations(
                    _used_by(piece, readers),
                    _used_by(piece, writers),
                    piece.mentions & spellings[2],
                )
        return found

    def among(self, module: IndexedModule, besides: Collection[Piece]) -> dict[Piece, list[str]]:
        """With the names of the function, or of the methods, to search."""
        if all(piece in besides for piece in module.index.pieces if piece.kind in _CODE):
            return {}
        found = {}
        for piece, operations in self.candidates(module).items():
            if piece not in besides:
                tables = [
                    sorted((name, sorted(v)) for name, v in t.items()) for t in operations[:2]
                ]
                key = digest_of(piece.digest, tables, sorted(operations.runners))
                slot = "suspect", module.path, piece.names, piece.kind == "value" or piece.digest
                search = partial(self._search, module, piece, operations)
                found[piece] = self._index.database.get(slot, key, list[str], search)
        return {piece: names for piece, names in found.items() if names}

    def _search(self, module: IndexedModule, piece: Piece, operations: Operations) -> list[str]:
        self._index.tick()
        position = module.index.pieces.index(piece)
        node = self._index.project.module(module.path).declarations[position].syntax
        if not isinstance(node, ast.Instance | ast.Class):
            return list(piece.names) * may_write_back(node, operations)
        methods = (each for each in node.declarations if isinstance(each, ast.Function))
        return [each.name for each in methods if may_write_back(each, operations)]

    @cached_property
    def _effects(self) -> Mapping[str, int]:
        return self._index.database.get("library", b"", dict[str, int], on_plain_variables)

    def _having(self, effect: Effect, but_not: Effect = Effect.NONE) -> _Functions:
        effects = {name: Effect(value) for name, value in self._effects.items()}
        return {
            n: frozenset() for n, each in effects.items() if effect in each and not but_not & each
        }

    @cached_property
    def _library(self) -> tuple[_Functions, _Functions, _Functions]:
        reads, writes = Effect.READS, Effect.WRITES
        return self._having(reads, writes), self._having(writes, reads), self._having(Effect.RUNS)

    @cached_property
    def _modifiers(self) -> _Functions:
        return self._having(Effect.READS | Effect.WRITES)

    def _plain_helpers(self, module: IndexedModule) -> tuple[_Functions, _Functions, _Functions]:
        if module not in self._helpers:
            readers, writers, runners = self._library
            is_involved = not module.mentions.isdisjoint(self._effects)
            pieces = [p for p in module.index.pieces if p.kind == "value"] if is_involved else []
            self._helpers[module] = (
                _users(module, _without(pieces, [*writers, *self._modifiers]), readers),
                _users(module, _without(pieces, readers), writers),
                _users(module, pieces, runners),
            )
        return self._helpers[module]


def _without(pieces: Sequence[Piece], names: Collection[str]) -> list[Piece]:
    return [piece for piece in pieces if piece.mentions.isdisjoint(names)]


def _used_by(piece: Piece, functions: _Functions) -> _Functions:
    return {name: functions[name] for name in piece.mentions.intersection(functions)}


def _users(module: IndexedModule, pieces: Iterable[Piece], functions: _Functions) -> _Functions:
    """Those that mention one of the functions, with the variables that they name."""
    found, names = {}, frozenset(functions)
    for piece in pieces:
        if piece.kind == "value" and not names.isdisjoint(piece.mentions):
            named = piece.mentions & module.variables_in_reach
            found.update(
                dict.fromkeys(piece.names, named.union(*_used_by(piece, functions).values()))
            )
    return found
