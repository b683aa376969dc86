"""Turns the events of an evaluation into obligations and into knowledge."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from stmcheck.checks import construction
from stmcheck.checks.obligation import ConditionScript, Doubt, Script, Watched, assumptions
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.ledger import Ledger
from stmcheck.ir.core import Blame
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, Op, Term
from stmcheck.report import CheckKind
from stmcheck.span import Span
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Event, Events, Handover, Happening
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import Requirement, Site, Thunk
from stmcheck.typecheck import types

if TYPE_CHECKING:
    from stmcheck.flow.walk.walker import Walker

RETURNED = "the caller"
_NOTES = (Happening.OPAQUE, Happening.TRUSTED)


def learn(happened: Events, context: Context) -> Context:
    """Add the records that were met, and what contracts promise."""
    met = {}
    for event, condition in events.of_kind(happened, Happening.MET):
        assert isinstance(event.subject, tuple)
        where = terms.conjoin(*context.conditions, condition)
        met[event.subject] = terms.disjoin(context.met.get(event.subject, FALSE), where)
    if met:
        context = context._replace(met={**context.met, **met})
    trusted = [
        e.text
        for e, _ in events.of_kind(happened, Happening.TRUSTED)
        if e.text not in context.trusted
    ]
    if trusted:
        context = context._replace(trusted=(*context.trusted, *trusted))
    return context.knowing(*assumptions(happened))


def absorb(
    walker: "Walker",
    happened: Events,
    context: Context,
    script: Callable[[Watched], Script] | None = None,
    commits: Term = terms.TRUE,
) -> Context:
    """`script` runs the code that the events came from, if that can be done."""
    if not happened:
        return context
    ledger = walker.ledger
    context = learn(happened, context)
    _calls(ledger, happened, context, script)
    later: Events = {}
    for event, condition in events.of_kind(happened, Happening.BUILT):
        context, more = construction.construct(
            ledger, event, terms.conjoin(condition, commits), context
        )
        events.add_all(later, more, condition)
    context = absorb(walker, later, context)
    for event, condition in events.of_kind(happened, Happening.HANDED):
        context = _handed(walker, event, condition, context)
    for event, condition in events.of_kind(happened, Happening.RELEASED):
        context = walker.release(event, condition, context)
    return context


def let_go(walker: "Walker", value: Thunk, to: Event | None, context: Context) -> Context:
    """A value leaves the code that is being followed."""
    evaluator = walker.ledger.evaluator
    return absorb(
        walker, evaluator.capture(reify.hand_over, evaluator, value, None, to)[1], context
    )


def share(walker: "Walker", cell: Term, span: Span | None, context: Context) -> Context:
    """From now on, other code may change a new variable, and has whatever it holds."""
    ledger = walker.ledger
    content = context.private.get(cell) or context.dormant.get(cell)
    if cell in ledger.shared or ledger.is_guarded(cell):
        return context
    ledger.shared.add(cell)
    to = reify.destination("another transactional variable", Site("", span))
    return context if content is None else let_go(walker, content, to, context)


def _calls(
    ledger: Ledger, happened: Events, context: Context, script: Callable[[Watched], Script] | None
) -> None:
    evaluator = ledger.evaluator
    calls: dict[Watched, Events] = {}
    for event, condition in events.of_kind(happened, Happening.REQUIRED):
        assert isinstance(event.subject, Requirement)
        if event.subject.blame is Blame.CALLER:
            watched = Watched(Blame.CALLER, event.subject.function, event.span)
            calls.setdefault(watched, {})[event] = condition
    for watched, failures in calls.items():
        if ledger.is_checked_elsewhere(watched.span, context) and not _varies(ledger, watched):
            continue
        scripts = [script(watched)] if script else condition_scripts(failures)
        notes = dict(events.of_kind(happened, *_NOTES, *events.UNDEFINED))
        obligation = ledger.obligation(
            CheckKind.CALL,
            watched.span,
            f"this call of `{types.unqualified(watched.function)}`",
            context,
            terms.negate(terms.disjoin(*failures.values())),
            {**notes, **failures},
            record_facts(ledger, context),
            tuple(scripts),
        )
        obligation.callee = evaluator.program.specification(watched.function)
        ledger.obligations.append(obligation)


def record_facts(ledger: Ledger, context: Context) -> tuple[Term, ...]:
    """What the invariants of the records at hand say about their plain fields."""
    evaluator = ledger.evaluator
    heap = store.new_heap(evaluator)
    chosen = [guard for guard in ledger.met(context) if guard.fields]
    facts, _ = evaluator.capture(lambda: [f for g in chosen for f in g.assumed(evaluator, heap)])
    return tuple(facts)


def condition_scripts(failures: Events) -> list[Script]:
    return [
        ConditionScript(event.subject.condition, event.text, condition)
        for event, condition in failures.items()
        if isinstance(event.subject, Requirement) and event.subject.condition is not None
    ]


def _varies(ledger: Ledger, watched: Watched) -> bool:
    owner = ledger.evaluator.program.root_at(watched.span) if watched.span else None
    return owner is not None and ledger.evaluator.depends_on_caller(watched.function, owner.binding)


def _handed(walker: "Walker", event: Event, condition: Term, context: Context) -> Context:
    ledger, handover = walker.ledger, event.subject
    evaluator = ledger.evaluator
    assert isinstance(handover, Handover)
    if handover.is_made:
        if not ledger.is_checked_elsewhere(event.span, context):
            _made_unseen(ledger, event, condition, context)
        return context
    cells = ledger.exposed(handover.term)
    ledger.reads.reachable.update(cells)
    for cell in cells:
        if cell in evaluator.cells.allocated:
            context = share(walker, cell, event.span, context)
    escaping = [cell for cell in cells if ledger.is_guarded(cell)]
    if event.text == RETURNED:
        # Callers in the project follow it, but to others it is a second way in to a new record.
        owned = [
            c for c in escaping if any(o.role is not c for o in evaluator.cells.adopted.get(c, ()))
        ]
        escaping = owned if ledger.root.exported else []
    if handover.to_parameter and not ledger.root.exported:
        return context
    what = f"`{store.cell_name(evaluator, escaping[0])}`" if escaping else None
    if what is None and handover.opens_records and _has_records(ledger, handover.term):
        what = "a value with an invariant"
    if what is not None and not ledger.is_checked_elsewhere(event.span, context):
        escape(ledger, what, event, condition, context)
    return context


def _made_unseen(ledger: Ledger, event: Event, condition: Term, context: Context) -> None:
    claim = terms.negate(condition)
    made = ledger.obligation(CheckKind.CONSTRUCTION, event.span, "this value", context, claim, {})
    made.doubt = Doubt(f"it is made by {event.text}, out of sight", "Use its constructor instead.")
    ledger.obligations.append(made)


def _has_records(ledger: Ledger, term: Term) -> bool:
    parts = term.arguments[1:] if term.op is Op.IF else (term,)
    return any(ledger.evaluator.layout.holds(part.sort.type) & Holds.OWNED for part in parts)


def escape(ledger: Ledger, what: str, event: Event, condition: Term, context: Context) -> None:
    obligation = ledger.obligation(
        CheckKind.ESCAPE, event.span, what, context, terms.negate(condition), {}
    )
    obligation.doubt = Doubt(
        f"{what} is guarded, and is handed to {event.text}, where it cannot be followed",
        "Pass the whole record instead, or say what the code does with `{- STM assume ... -}`.",
    )
    if isinstance(event.subject, Handover) and event.subject.opens_records:
        obligation.doubt = Doubt(
            f"{what} is used in code that was not understood: {event.text}",
            "Move that code into a function that is not given the guarded variables.",
        )
    ledger.obligations.append(obligation)
