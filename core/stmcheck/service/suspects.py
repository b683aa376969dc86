"""Picks out, by the names that they mention, the declarations that may lose an update."""

from collections.abc import Sequence

from stmcheck.names.scope import Scope
from stmcheck.service.session import Session
from stmcheck.syntax.module import TopLevel

_READERS = frozenset({"readTVar", "readTVarIO"})
_WRITERS = frozenset({"writeTVar", "swapTVar", "modifyTVar", "modifyTVar'", "stateTVar"})
_RUNNERS = frozenset({"atomically"})
_DEEPEST_HELPER = 2


def _with_helpers(names: frozenset[str], declarations: Sequence[TopLevel]) -> frozenset[str]:
    for _ in range(_DEEPEST_HELPER):
        names |= {n for d in declarations if not names.isdisjoint(d.mentions) for n in d.names}
    return names


def may_lose_an_update(session: Session, scope: Scope) -> list[TopLevel]:
    """Those that read, write and run transactions, themselves or through a few helpers."""
    modules = [each.module for each in (scope, *session.search.imports(scope))]
    modules = [module for module in modules if "TVar" in module.text or "atomically" in module.text]
    declarations = [declaration for module in modules for declaration in module.declarations]
    found = list(scope.module.declarations) if declarations else []
    for names in (_RUNNERS, _READERS, _WRITERS):
        reached = _with_helpers(names, declarations) if found else names
        found = [each for each in found if not reached.isdisjoint(each.mentions)]
    return found
