"""Picks variables for generated code."""

from collections.abc import Iterable

from stmcheck.names.scope import Entity, Scope


class FreshNames:
    """Hands out each name once, and none that is taken or that the scope defines."""

    def __init__(self, scope: Scope, taken: Iterable[str]) -> None:
        self._scope = scope
        self._taken = set(taken)

    def take_first(self, candidates: Iterable[str]) -> str:
        found = next(
            name
            for name in candidates
            if name not in self._taken and not isinstance(self._scope.value(name), Entity)
        )
        self._taken.add(found)
        return found
