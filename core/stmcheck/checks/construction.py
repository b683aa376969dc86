"""The check that a guarded value starts out sound, and with variables of its own."""

from stmcheck.checks.obligation import (
    FIX_THE_SET,
    Doubt,
    Obligation,
    StateScript,
    new_obligation,
    trouble,
)
from stmcheck.flow import guards
from stmcheck.flow.directions import Directions
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk import constructions
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.facts import Constructed, HandedOver
from stmcheck.flow.walk.reliance import assumptions
from stmcheck.flow.walk.trail import Trail
from stmcheck.ir.program import Root
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, TRUE
from stmcheck.report import CheckKind, Note
from stmcheck.span import Span
from stmcheck.symbolic import reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Event
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.stm import checkpoints, store
from stmcheck.symbolic.values import Data, Site, State
from stmcheck.typecheck import types

_MAKE_NEW = (
    "Make the value from new variables, one for each field, before they are passed anywhere."
)
_MAKE_IT_FIRST = "Work out the contents first, then make the variables and their record together."


def check(trail: Trail, fact: Constructed) -> Obligation | None:
    event, guard, condition, context, heap, state, available, claim, happened, sound = fact[:10]
    original = fact.original
    evaluator = trail.evaluator
    span, subject = event.span, _subject(guard)
    if trail.is_checked_elsewhere(span, context):
        span, subject = _changed_at(trail, fact), f"{_subject(guard, 'the')} that is made here"
        if span is None or trail.is_checked_elsewhere(span, context):
            return None
    if _callers_decide(trail, guard, original):
        return None
    doubt = trouble(evaluator, guard)
    if original is not None:
        claim = terms.conjoin(
            *map(terms.equal, guard.values(evaluator), original.values(evaluator))
        )
        sound = list(dict.fromkeys([*sound, original]))
    else:
        doubt = doubt or _not_its_own(trail, fact)
    hypotheses, more = evaluator.capture(
        lambda: [
            fact
            for g in sound
            if g.fields or g is original or g in trail.guards
            for fact in g.assumed(evaluator, heap)
        ]
    )
    obligation = new_obligation(
        trail,
        CheckKind.CONSTRUCTION,
        span,
        subject,
        context,
        claim,
        happened,
        (*hypotheses, *assumptions(happened), *assumptions(more), condition),
    )
    obligation.invariants, obligation.doubt = tuple(guard.invariants()), doubt
    if not event.text and (
        original is not None or all(cell in available for cell in guard.candidates())
    ):
        obligation.scripts = (StateScript(guard, state),)
    if fact.may_have_changed:
        reason = "they are not seen to hold before its variables are used by a loop or a thread"
        obligation.if_refuted = Doubt(reason, _MAKE_IT_FIRST)
    if (run := fact.run) and (run.has_strangers or any(checkpoints.among(run.events))):
        later = (v for v in terms.variables(claim) if not evaluator.cells.existed(v, run.heap.born))
        obligation.guesses |= {v for v in later if v not in evaluator.cells.allocated}
    if original is None:  # it may have shared them, so that what they hold is not known
        shared = (c for c in guard.candidates() if c in heap.contents and c not in available)
        obligation.guesses |= {heap.contents[c] for c in shared}
    if original is not None and claim is not TRUE:
        obligation.subject = (
            "the update, which keeps the variables but changes a field that the invariant mentions,"
        )
    return obligation


def spoilt_by(step: Obligation) -> Doubt:
    reason = "a transaction that may run before it is made is not seen to keep them"
    return Doubt(reason, _MAKE_IT_FIRST, Note(step.span, "this transaction"))


def _changed_at(trail: Trail, fact: Constructed) -> Span | None:
    """A function that makes a value answers for it only until the transaction goes on to write."""
    run, same = fact.run, trail.evaluator.cells.same
    if run is None or fact.original is not None:
        return None
    is_written = any(
        same(cell, other) is not FALSE for cell in fact.guard.cells for other in run.written
    )
    return run.place if is_written or run.has_strangers else None


def _subject(guard: Guard, article: str = "this") -> str:
    if guard.constructor is None:
        return "the initial state"
    return f"{article} `{types.unqualified(guard.constructor.name)}`"


def _callers_decide(trail: Trail, guard: Guard, original: Guard | None) -> bool:
    """A private helper that is handed the variables is checked as it is called."""
    cells = trail.evaluator.cells
    return (
        original is None
        and not trail.root.exported
        and trail.directions.callers_follow
        and any(
            cells.existed(cell, 0) and not cells.owners(cell) and cell not in cells.top_level
            for cell in guard.cells
        )
    )


def _not_its_own(trail: Trail, fact: Constructed) -> Doubt | None:
    evaluator, event, guard = trail.evaluator, fact.event, fact.guard
    if event.text and guard.cells:
        return Doubt(f"it is made inside the recursive function `{event.text}`", _MAKE_NEW)
    if len(set(guard.candidates())) < len(guard.candidates()) or _is_also_loose(
        evaluator, event, guard
    ):
        return Doubt("the same variable is used for two of its fields", _MAKE_NEW)
    if _is_made_again(evaluator, guard):
        return Doubt("each call of a function makes another on the same variables", _MAKE_NEW)
    for cell in guard.candidates():
        taken = [
            g.condition
            for g in trail.guards
            if cell in g.candidates() and g.constructor is not None
        ]
        taken = [c for c in taken if terms.conjoin(c, guard.condition) is not FALSE]
        is_shared_watch = guard.constructor is None and cell in evaluator.cells.adopted
        is_free = cell in fact.lent or (cell in fact.private and cell not in trail.shared)
        if taken or not (is_shared_watch or is_free):
            name = store.cell_name(evaluator, cell)
            name = "one of its variables" if name in ("new", "var") else f"`{name}`"
            if evaluator.cells.owners(cell):
                return Doubt(f"{name} is already guarded by another value or invariant", _MAKE_NEW)
            return Doubt(
                f"other code may have kept hold of {name}, and can change it unseen", _MAKE_NEW
            )
    return None


def _is_also_loose(evaluator: Evaluator, event: Event, guard: Guard) -> bool:
    """Whether an owned variable is also in a field that no invariant mentions."""
    data = event.subject
    if not isinstance(data, Data):
        return False
    whole, _ = evaluator.capture(reify.whole, evaluator, data, None)
    return not set(guard.candidates()).isdisjoint(evaluator.cells.exposed(whole))


def _is_made_again(evaluator: Evaluator, guard: Guard) -> bool:
    """Whether it depends on the argument of a function, to whose every call the variables go."""
    cells, used = evaluator.cells, terms.variables(guard.condition, *guard.values(evaluator))
    return any(
        cells.existed(cell, cells.births[argument])
        for argument in evaluator.trace.probes.intersection(used)
        for cell in guard.candidates()
    )


def made_unseen(trail: Trail, fact: HandedOver) -> Obligation:
    """Wherever it stands: a polymorphic helper does not know what it makes."""
    event, condition, context, _ = fact
    claim = terms.negate(condition)
    made = new_obligation(
        trail, CheckKind.CONSTRUCTION, event.span, "this value", context, claim, {}
    )
    made.doubt = Doubt(f"it is made by {event.text}, out of sight", "Use its constructor instead.")
    return made


def of_annotations(session: Session) -> list[Obligation]:
    """For the invariants of this module: that they can be checked at all, and that top-level
    variables start out sound."""
    module, start = Root("", "", (), True, False), Span(session.program.path, 1, 1, 1, 1)
    trail = Trail(Evaluator(session), module, start, Directions())
    found = _of_top_level(trail)
    for invariant, reason in session.troubles.items():
        if invariant.span.path == start.path and all(o.span != invariant.span for o in found):
            kind, subject = CheckKind.CONSTRUCTION, "the program"
            made = new_obligation(trail, kind, invariant.span, subject, Context(), FALSE, {})
            made.invariants = (invariant,)
            made.doubt = Doubt(f"this invariant cannot be checked, as {reason}", FIX_THE_SET)
            found.append(made)
    return found


def _of_top_level(trail: Trail) -> list[Obligation]:
    evaluator, found = trail.evaluator, []
    for guard in guards.of_globals(evaluator):
        (invariant,) = guard.invariants()
        if invariant.span.path != evaluator.program.path or invariant.constructor:
            continue
        guards.cells_read(evaluator, guard)
        state: State = store.new_heap(evaluator)
        for cell, content in evaluator.cells.top_level.items():
            state = store.write(state, cell, cell.sort.type, content)
        claim, happened = constructions.initial_claim(
            evaluator, guard, state, Site("", invariant.span)
        )
        obligation = new_obligation(
            trail,
            CheckKind.CONSTRUCTION,
            invariant.span,
            _subject(guard),
            Context(),
            claim,
            happened,
        )
        obligation.invariants, obligation.doubt = (invariant,), trouble(evaluator, guard)
        obligation.scripts = () if obligation.doubt else (StateScript(guard, state),)
        if any(guard.clauses(with_old=False)) or obligation.doubt:
            found.append(obligation)
    return found
