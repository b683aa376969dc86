"""Recognises an update that is split over two transactions."""

from collections.abc import Sequence
from dataclasses import replace

from stmcheck.checks.obligation import Obligation
from stmcheck.report import Check, CheckKind, Interleaving, Note


def _breaks(check: Check) -> bool:
    return check.kind is CheckKind.TRANSACTION and check.code == "invariant-broken"


def _follows(first: Obligation, second: Obligation) -> bool:
    """Whether the same thread goes on from one to the other, on the same variables."""
    if first.run is None or second.run is None or first.span == second.span:
        return False
    cells = {cell for guard in first.run.required for cell in guard.cells}
    return (
        first.thread == second.thread
        and second.facts[: len(first.facts)] == first.facts
        and not cells.isdisjoint(second.run.written)
    )


def with_interleavings(found: Sequence[tuple[Obligation, Check]]) -> list[Check]:
    """The checks of a declaration; one that a later one would complete says which."""
    broken = [(obligation, check) for obligation, check in found if _breaks(check)]
    rests = {
        first: Note(second.span, "the rest of the update is here")
        for position, (first, _) in enumerate(broken)
        for second, _ in reversed(broken[position + 1 : position + 4])
        if _follows(first, second)
    }
    return [
        replace(check, interleaving=Interleaving(rests[obligation]))
        if obligation in rests
        else check
        for obligation, check in found
    ]
