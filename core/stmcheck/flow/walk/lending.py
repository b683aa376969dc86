"""New variables that threads already use when their record is made.

Note [Lending]
A new variable is *lent* when a thread or a loop first touches it, with no invariant on it yet. If
it has never gone out of sight, every transaction on it has been met. The record may then take it
over: the invariants are shown of what it held when it was lent, and each of those transactions is
checked again, as if the record had been there from the start. So they hold when it is made.

The construction is proved only if all of that is. A failure is real only if the transaction may
still be to come: one that is over may have been on the way to a sound state.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from stmcheck.flow.guards import Guard
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.facts import Request, Unguarded
from stmcheck.flow.walk.trail import Trail
from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.symbolic.values import Thunk

_THREADS = "Model.Concurrent."  # whose types are those through which a thread can be waited for


class Loan(NamedTuple):
    """What the variables held when they were lent, and the transactions on them since."""

    contents: Mapping[Term, Thunk]
    since: list[tuple[Request, Context]]
    may_have_run: bool  # some of those may have to come before the construction


NO_LOAN = Loan({}, [], False)


def loan(trail: Trail, guard: Guard, context: Context, own: Collection[Term]) -> Loan:
    """`own` has the variables of which no other run of this code makes another record."""
    cells, known = set(guard.candidates()), {**context.dormant, **context.lent, **context.private}
    lent = cells & trail.shared
    if not lent or any(
        cell in trail.lost or cell not in known or cell not in own or trail.is_guarded(cell)
        for cell in lent
    ):
        return NO_LOAN
    # The transactions of another run of this code count too, and there other facts may hold.
    facts = [
        f for f in context.facts if all(trail.is_alike_in_each_run(f, c, context) for c in lent)
    ]
    now = context._replace(facts=tuple(facts), passed=() if context.detachments else context.passed)
    since, may_have_run = [], False
    for each in trail.unguarded:
        is_own_thread = each.context.forked_at == context.forked_at
        writes = not lent.isdisjoint(each.written)
        if writes and not cells.isdisjoint(each.private):
            return NO_LOAN
        if writes or not (is_own_thread or lent.isdisjoint(each.public) or cells & each.private):
            is_early = is_own_thread or trail.waits.get(context.forked_at, 0) > each.moment
            may_have_run |= is_early and writes
            since.append(_again(trail, each, is_early, cells, now))
    return Loan({cell: known[cell] for cell in lent}, since, may_have_run)


def _again(
    trail: Trail, earlier: Unguarded, is_early: bool, cells: set[Term], now: Context
) -> tuple[Request, Context]:
    """Only a run that gets to the construction matters, so what is known there holds too."""
    then, program = earlier.context, trail.evaluator.program
    places = filter(None, [earlier.request.site.span, *(call.span for call in then.calls)])
    met = dict(then.met)
    for record, where in now.met.items():
        met[record] = terms.disjoin(met.get(record, where), where)
    context = then.knowing(*(fact for fact in now.facts if fact not in then.facts))._replace(
        passed=tuple(dict.fromkeys((*then.passed, *now.passed))),
        private={cell: held for cell, held in then.private.items() if cell not in cells},
        met=met,
        built={**then.built, **now.built},
        trusted=tuple(dict.fromkeys((*then.trusted, *now.trusted))),
        opened=then.opened | {root.binding for root in map(program.root_at, places) if root},
    )
    return earlier.request._replace(is_repeated=True, may_be_early=is_early), context


def may_wait(trail: Trail, action: Term) -> bool:
    """Whether an action with no code may wait for another thread, or end it."""
    return action not in trail.evaluator.library_calls or any(
        each.sort.type.name.startswith(_THREADS) for each in action.arguments
    )
