"""Turns the events of an evaluation into facts and into knowledge."""

from stmcheck.flow.walk import constructions
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.facts import Evaluated, HandedOver, Required, Run
from stmcheck.flow.walk.reliance import assumptions
from stmcheck.flow.walk.trail import Follower
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, Term
from stmcheck.span import Span
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Event, Events, Handover, Happening
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.values import Site, Thunk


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
    walker: Follower,
    happened: Events,
    context: Context,
    source: Run | Evaluated | None = None,
    commits: Term = terms.TRUE,
    is_forced: bool = False,
    within: Run | None = None,
) -> Context:
    """`source` is the code that the events came from, if that can be run again. It `is_forced`
    if the IO code itself needs the value. They may follow from those `within` a transaction."""
    if not happened:
        return context
    context = learn(happened, context)
    if walker.trail.seen is not None:
        kinds = (Happening.REQUIRED, *[Happening.CRASH] * isinstance(source, Run))
        seen = happened if is_forced else dict(events.of_kind(happened, *kinds))
        walker.trail.seen.append((seen, context))
    if any(events.of_kind(happened, Happening.REQUIRED)):
        walker.listener.notice(Required(happened, context, source))
    later: Events = {}
    within = source if isinstance(source, Run) else within
    for event, condition in events.of_kind(happened, Happening.BUILT):
        context, more = constructions.construct(
            walker, event, terms.conjoin(condition, commits), context, within
        )
        events.add_all(later, more, condition)
    context = absorb(walker, later, context, within=within)
    for event, condition in events.of_kind(happened, Happening.HANDED):
        context = _handed(walker, event, condition, context)
    for event, condition in events.of_kind(happened, Happening.RELEASED):
        context = walker.release(event, condition, context)
    return context


def let_go(walker: Follower, value: Thunk, to: Event | None, context: Context) -> Context:
    """A value leaves the code that is being followed."""
    evaluator = walker.trail.evaluator
    return absorb(
        walker, evaluator.capture(reify.hand_over, evaluator, value, None, to)[1], context
    )


def share(walker: Follower, cell: Term, span: Span | None, context: Context) -> Context:
    """From now on, other code may change a new variable, and has whatever it holds."""
    trail = walker.trail
    content = context.private.get(cell) or context.dormant.get(cell)
    if cell in trail.shared or trail.is_guarded(cell):
        return context
    trail.shared.add(cell)
    return context if content is None else _publish(walker, cell, content, span, context)


def catch_up(walker: Follower, context: Context) -> Context:
    """A variable that one path has shared counts as shared on all, with what it holds on each."""
    for cell in [each for each in context.private if each in walker.trail.shared]:
        if (content := context.private.get(cell)) is not None:
            context = _publish(
                walker, cell, content, walker.evaluator.cells.allocated[cell], context
            )
    return context


def _publish(
    walker: Follower, cell: Term, content: Thunk, span: Span | None, context: Context
) -> Context:
    to = reify.destination("another transactional variable", Site("", span))
    private = {other: held for other, held in context.private.items() if other is not cell}
    return let_go(
        walker, content, to, context._replace(private=private, lent={**context.lent, cell: content})
    )


def _handed(walker: Follower, event: Event, condition: Term, context: Context) -> Context:
    trail, handover = walker.trail, event.subject
    assert isinstance(handover, Handover)
    cells = [] if handover.is_made else trail.exposed(handover.term)
    is_loose = walker.evaluator.layout.holds(handover.term.sort.type) & Holds.CELL
    if trail.directions.writes and is_loose and trail.is_from_nowhere(handover.term):
        trail.strays.add(event.span)
    trail.lost.update(cells)
    trail.seals.handed.append(handover.term)
    trail.reads.reachable.update(cells)
    for cell in cells:
        if cell in walker.evaluator.cells.allocated:
            context = share(walker, cell, event.span, context)
    walker.listener.notice(HandedOver(event, condition, context, cells))
    return context
