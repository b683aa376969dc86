"""The check that every write which the flow analysis lists has ended up in some other check.

Note [Accounting]
The flow analysis and the symbolic walk find guarded variables independently. A listed write is
settled if the walk ran it in a transaction that is checked, here or by others; or on a variable
that it knows to be another; or if the program itself need not run it. Anything else is `unknown`,
so a fault or a budget in the walk costs precision and never trust.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from stmcheck.checks.obligation import Doubt, Obligation, new_obligation
from stmcheck.flow.directions import Danger, Write
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.facts import Run
from stmcheck.flow.walk.trail import Trail
from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.report import CheckKind, Note
from stmcheck.span import Span
from stmcheck.symbolic.events import Happening, of_kind
from stmcheck.typecheck.types import unqualified

PASS_IT_PLAINLY = (
    "Pass the whole record, and take the variable out of it by its field or by a pattern, "
    "in the function that runs the transaction."
)
_WRITE_THE_INSTANCE = "Use the constructor here, or write the derived instance out."
_GIVE_A_TYPE = (
    "Give the field the type `TVar`, with no type family or synonym from another package."
)


def is_guarded(trail: Trail, run: Run, cell: Term) -> bool:
    return trail.is_guarded(cell) or any(cell in guard.candidates() for guard in run.required)


def stray(trail: Trail, run: Run) -> Doubt | None:
    """A listed write, to a variable that came from somewhere that the walk could not see."""
    listed = {w.span: w for w in reversed(trail.directions.writes) if w.danger is Danger.WRITE}
    for span, cell in run.writes:
        write = listed.get(span) if span else None
        if write and not is_guarded(trail, run, cell) and trail.is_from_nowhere(cell):
            reason = f"it writes a variable that may be `{write.variable}`, and was lost track of"
            return Doubt(reason, PASS_IT_PLAINLY, _cause(write))
    return None


class Ran(NamedTuple):
    """A transaction that the walk has run, and the writes in it that are settled."""

    place: Span | None
    settled: list[Span | None]


def ran(trail: Trail, place: Span | None, run: Run, is_covered: bool) -> Ran:
    """`is_covered` says that it has a check, here or in another walk."""
    writes = run.writes
    return Ran(place, [s for s, cell in writes if is_covered or not is_guarded(trail, run, cell)])


def check(trail: Trail, runs: Sequence[Ran], found: Collection[Obligation]) -> Iterator[Obligation]:
    """`found` has the other obligations of the walk."""
    settled = {span for each in runs for span in each.settled}
    strays = trail.strays.union(*(each.settled for each in runs if each.place in trail.strays))
    trace = trail.evaluator.trace
    seen, not_needed = cache(lambda: set(trace.names)), cache(trace.not_needed)
    reported = {each.span for each in found if each.kind is CheckKind.ESCAPE} | {
        event.span
        for each in found
        for event, condition in of_kind(each.events, Happening.UNSUPPORTED)
        if condition is terms.TRUE
    }
    for write in trail.directions.writes:
        is_doubtful = write.danger in (Danger.OPAQUE, Danger.DERIVED, Danger.EARLY_COMMIT) or (
            write.danger is Danger.HANDOVER and write.span in strays
        )
        is_met = write.span in (settled if write.danger is Danger.WRITE else seen())
        if is_met and not is_doubtful:
            continue
        way = [*(hop.span for hop in write.route), write.span]
        lost = next((span for span in way if span in trace.lost), None)
        if is_met:
            lost = write.span
        is_for_another_instance = any(
            hop.is_method and hop.span in seen() and hop.callee not in trail.evaluator.globals
            for hop in write.route
        )
        if lost is None and (is_for_another_instance or not not_needed().isdisjoint(way)):
            continue
        place = lost or next((span for span in reversed(way) if span in seen()), way[0])
        if reported.isdisjoint(way) and place not in reported:
            reported.add(place)
            yield _unknown(trail, write, place, trace.lost.get(place))


def _unknown(trail: Trail, write: Write, place: Span, why: str | None) -> Obligation:
    before = write.route[: [*(hop.span for hop in write.route), write.span].index(place)]
    calls = tuple(Note(hop.span, f"`{shown(hop.callee)}` is called here") for hop in before)
    what = f"`{write.variable}`"
    made = new_obligation(
        trail, CheckKind.ESCAPE, place, what, Context(calls=calls), terms.FALSE, {}
    )
    if write.danger is Danger.OPAQUE:
        reason = f"{what} has a type that is not known, and the action that gets it may change it"
        made.doubt = Doubt(reason, _GIVE_A_TYPE)
    elif write.danger is Danger.DERIVED:
        reason = (
            f"{what} has an invariant, and an instance that the compiler writes, "
            "derived or of `Coercible`, may make or change one unchecked"
        )
        made.doubt = Doubt(reason, _WRITE_THE_INSTANCE)
    elif write.danger is Danger.EARLY_COMMIT:
        reason = "this runs transactions over `ExceptT` or `MaybeT`, where half of one can commit"
        made.doubt = Doubt(reason, "Run it in the underlying monad, with `lift`.")
    elif write.danger is Danger.RETURNED:
        reason = f"{what} is guarded, and a method gives it to callers that cannot be followed"
        made.doubt = Doubt(reason, PASS_IT_PLAINLY)
    else:
        does = "written" if write.danger is Danger.WRITE else "handed to unknown code"
        reason = f"{what} is guarded, and may be {does} where no check covers it"
        cause = _cause(write) if write.span != place or write.forks else None
        made.doubt = Doubt(f"{reason}: {why}" if why else reason, PASS_IT_PLAINLY, cause)
    return made


def shown(binding: str) -> str:
    return unqualified(binding).partition("@")[0] or unqualified(binding)


def _cause(write: Write) -> Note:
    does = "written" if write.danger is Danger.WRITE else "handed over"
    thread = ", by a new thread" if write.forks else ""
    return Note(write.span, f"`{write.variable}` may be {does} here{thread}")
