"""The points in a loop at which all is forgotten of what it writes, but the invariants.

Note [Checkpoints]
Before a loop and after each round, the invariants on what it may write are claimed, and the run
goes on from any state in which they hold. The other variables keep what they have.

A clause with `old` relates that state to the start of the transaction, never to the round before,
so it need not be transitive. It must be reflexive, since a record may be met in no round until the
last. It is assumed only where it is reflexive: the start itself then meets the assumption, which
therefore says nothing about the start.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from stmcheck.logic.terms import FALSE, Term
from stmcheck.symbolic import events
from stmcheck.symbolic.events import Event, Events, Happening
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import State
from stmcheck.typecheck.types import Type

if TYPE_CHECKING:
    from stmcheck.symbolic.evaluator import Evaluator

Affects = Callable[[Term, Type], bool]


class Checkpoint(NamedTuple):
    """From `before`, the run goes on with the cells that the loop `affects` in `heap`."""

    before: State
    heap: store.Heap
    affects: Affects

    def concerns(self, cells: Sequence[Term]) -> bool:
        return any(self.affects(cell, cell.sort.type) for cell in cells)


def among(happened: Events) -> Iterator[tuple[Checkpoint, Term]]:
    for event, condition in events.of_kind(happened, Happening.CHECKPOINT):
        assert isinstance(event.subject, Checkpoint)
        yield event.subject, condition


@dataclass(slots=True, eq=False)
class Forgetting:
    """Makes the checkpoints of one loop. With no `affects`, all is forgotten: that is a trial."""

    evaluator: "Evaluator"
    affects: Affects | None = None
    heaps: set[State] = field(default_factory=set)

    def at(self, state: State) -> State:
        heap = store.new_heap(self.evaluator)
        self.heaps.add(heap)
        checkpoint = Checkpoint(state, heap, self.affects or _everything)
        self.evaluator.emit(Event(Happening.CHECKPOINT, subject=checkpoint))
        return store.Disturbed(state, self.affects, heap) if self.affects else heap

    def learned(self, happened: Events) -> "Forgetting":
        """Just what the trial may have changed on its way from one checkpoint to the next."""
        cells = self.evaluator.cells
        pending = [checkpoint.before for checkpoint, _ in among(happened)]
        written: dict[Term, Type] = {}
        disturbances: list[Affects] = []
        seen = set(self.heaps)
        while pending:
            if (state := pending.pop()) in seen:
                continue
            seen.add(state)
            if isinstance(state, store.Joined):
                pending += (state.then, state.otherwise)
            elif isinstance(state, store.Written):
                written[state.cell] = state.type
                pending.append(state.earlier)
            elif isinstance(state, store.Disturbed):
                disturbances.append(state.affects)
                pending.append(state.earlier)
            else:
                disturbances.append(_everything)  # the trial of a loop around this one

        def families(cell: Term) -> set[object]:
            """An invariant is of use only if all its variables are forgotten together."""
            return {o.role[0] if isinstance(o.role, tuple) else None for o in cells.owners(cell)}

        @cache
        def affects(cell: Term, type_: Type) -> bool:
            return any(disturbs(cell, type_) for disturbs in disturbances) or any(
                cells.same(cell, other, (type_, other_type)) is not FALSE
                or not families(cell).isdisjoint(families(other))
                for other, other_type in written.items()
            )

        return Forgetting(self.evaluator, affects)


def _everything(_cell: Term, _type: Type) -> bool:
    return True
