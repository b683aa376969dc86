"""Picks out, by the names that they mention, the declarations that may lose an update."""

from collections.abc import Sequence

from stmcheck.names.scope import Scope
from stmcheck.syntax.module import TopLevel
from stmcheck.workers.session import Session

_READERS = frozenset({"readTVar", "readTVarIO"})
_WRITERS = frozenset({"writeTVar", "swapTVar"})
_MODIFIERS = frozenset({"modifyTVar", "modifyTVar'", "stateTVar"})  # may ignore what they find
_RUNNERS = frozenset({"atomically"})
_LEVELS_OF_IMPORTED_HELPERS = 1
_LEVELS_OF_LOCAL_HELPERS = 2


def _with_helpers(
    names: frozenset[str], declarations: Sequence[TopLevel], levels: int
) -> frozenset[str]:
    for _ in range(levels):
        names |= {n for d in declarations if not names.isdisjoint(d.mentions) for n in d.names}
    return names


def may_lose_an_update(session: Session, scope: Scope) -> list[TopLevel]:
    """Those that read, write and run transactions, themselves or through a few helpers.

    An imported helper counts only as a plain getter or setter, or most of a large project would.
    """
    local = scope.module.declarations
    imported = [
        declaration
        for module in (each.module for each in session.search.imports(scope))
        if "TVar" in module.text or "atomically" in module.text
        for declaration in module.declarations
    ]
    if not imported and "TVar" not in scope.module.text:
        return []
    found = list(local)
    for names, others, extra in (
        (_WRITERS, _READERS, _MODIFIERS),
        (_READERS, _WRITERS | _MODIFIERS, frozenset[str]()),
        (_RUNNERS, frozenset[str](), frozenset[str]()),
    ):
        plain = [each for each in imported if others.isdisjoint(each.mentions)]
        reached = _with_helpers(names, plain, _LEVELS_OF_IMPORTED_HELPERS)
        reached = _with_helpers(reached, local, _LEVELS_OF_LOCAL_HELPERS) | extra
        found = [each for each in found if not reached.isdisjoint(each.mentions)]
    return found
