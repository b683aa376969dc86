"""The making of a guarded value, from which on it owns its variables."""

from stmcheck.flow import guards
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk import lending
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.facts import Constructed, Run
from stmcheck.flow.walk.trail import Follower, Trail
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, Op, Term
from stmcheck.span import Span
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Event, Events, Happening
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.stm.aliasing import Owner, alternatives
from stmcheck.symbolic.values import Data, Site, State, Thunk, Watch


def guard_of(evaluator: Evaluator, event: Event) -> Guard:
    subject = event.subject
    if isinstance(subject, Watch):
        return guards.of_watch(evaluator, subject)
    assert isinstance(subject, Data)
    return guards.of_record(evaluator, subject, subject.constructor, subject.type)


def inside(evaluator: Evaluator, value: Thunk) -> Events:
    """Those that forcing all of a value brings about."""
    _, happened = evaluator.capture(reify.hand_over, evaluator, value, None, None)
    return dict(events.of_kind(happened, Happening.BUILT))


def initial_claim(
    evaluator: Evaluator, guard: Guard, state: State, site: Site
) -> tuple[Term, Events]:
    """The contents are defined and finite, and the invariants hold."""
    to = reify.destination("another transactional variable", site)

    def claim() -> Term:
        contents = (store.read(evaluator, state, cell, cell.sort.type) for cell in guard.cells)
        held = [reify.hand_over(evaluator, each, None, to) for each in contents]
        held += [reify.hand_over(evaluator, field.value, None, None) for field in guard.fields]
        truths = guard.truths(evaluator, state, None)
        undefined = events.when(evaluator.events, *events.UNDEFINED)
        for truth in truths:
            evaluator.emit_all(dict(events.of_kind(truth.events, *events.UNDEFINED)))
        claims = [*[truth.claimed() for truth in truths], guards.all_finite(evaluator, held)]
        return terms.conjoin(terms.negate(undefined), *claims)

    return evaluator.capture(claim)


def construct(
    walker: Follower, event: Event, condition: Term, context: Context, run: Run | None
) -> tuple[Context, Events]:
    """The events returned are those of the contents, which other threads can now reach."""
    trail, evaluator = walker.trail, walker.evaluator
    earlier = context.built.get(event.subject)
    known = {*context.facts, *terms.conjuncts(condition)}
    if earlier is not None and (condition is FALSE or known.issuperset(terms.conjuncts(earlier))):
        return context, {}
    context = context._replace(built={**context.built, event.subject: condition})
    guard = guard_of(evaluator, event)
    guard.condition = terms.conjoin(*context.conditions, condition)
    is_new = [cell in evaluator.cells.allocated for cell in guard.candidates()]
    if isinstance(event.subject, Watch) and not any(is_new):
        function = event.subject.code.invariant.function
        is_again = any(
            each.target.definition.heading.name == function for each in context.activations
        )
        if function == trail.root.binding and not is_again:
            return _promise(trail, guard, context), {}
        return context, {}

    if isinstance(event.subject, Watch):
        event = event._replace(span=_last_made(evaluator, guard, event.subject))
    own = [cell for cell in guard.candidates() if _is_once(trail, guard, cell, context)]
    loan = lending.loan(trail, guard, context, own)
    dormant = context.dormant if len(own) == len(guard.candidates()) else {}
    available = {**dormant, **context.private, **loan.contents}
    heap = store.new_heap(evaluator)
    state = trail.private_state(context._replace(private=available), heap)
    for cell, content in loan.contents.items():
        state = store.write(state, cell, cell.sort.type, content)
    claim, happened = initial_claim(evaluator, guard, state, Site("", event.span))
    sound = [g for g in trail.met(context) if not _holds_a_construction(evaluator, g)]
    original = _original(trail, guard, sound)
    if guard.constructor is None:  # its variables may be under another invariant already
        sound += guards.connected([guard], trail.guards)[1:]
    walker.listener.notice(
        Constructed(
            event,
            guard,
            condition,
            context,
            heap,
            state,
            available,
            claim,
            happened,
            sound,
            original,
            run,
            loan.contents,
            loan.may_have_run,
        )
    )
    if original is None:
        context = _adopt(trail, guard, context)
        for request, then in loan.since:
            walker.repeat(request, then.where(condition))
    return context, events.without(happened, *events.UNDEFINED, Happening.ASSUMED)


def _last_made(evaluator: Evaluator, guard: Guard, watch: Watch) -> Span | None:
    """Where a function creates the last of the variables of its invariant."""
    cells, program = evaluator.cells, evaluator.program
    function = watch.code.invariant.function
    span = cells.allocated.get(max(guard.candidates(), key=lambda cell: cells.births.get(cell, 0)))
    root = program.root_at(span) if span else None
    assert function is not None
    return span if root and root.binding == function else program.binding(function).span


def _promise(trail: Trail, guard: Guard, context: Context) -> Context:
    trail.guards.append(guard)
    trail.promised += guard.cells
    texts = [f"everyone else keeps `{invariant.text}`" for invariant in guard.invariants()]
    return context._replace(trusted=(*context.trusted, *texts))


def _is_once(trail: Trail, guard: Guard, cell: Term, context: Context) -> bool:
    """Whether all the runs that have this variable make the very same value, or none does."""
    evaluator = trail.evaluator
    tests = (  # every round has some element of its list
        each.arguments[-1] if evaluator.session.is_membership(each) else each
        for each in terms.conjuncts(guard.condition)
    )
    return all(
        trail.is_alike_in_each_run(part, cell, context)
        for part in (*guard.cells, *guard.values(evaluator), *tests)
    )


def _holds_a_construction(evaluator: Evaluator, guard: Guard) -> bool:
    """Such a record's invariants must not be assumed in order to show them."""
    return guard.record is not None and any(
        part.op is Op.BUILD and part.head.name in evaluator.layout.invariants
        for part in terms.subterms(guard.record)
    )


def _original(trail: Trail, guard: Guard, met: list[Guard]) -> Guard | None:
    """The value of which this one is an update, with all the same variables."""
    for other in (*met, *trail.guards) if guard.cells and guard.constructor else ():
        if other.constructor is guard.constructor and other.cells == guard.cells:
            applies = other.record is not None or set(terms.conjuncts(other.condition)) <= set(
                terms.conjuncts(guard.condition)
            )
            if applies:
                return other
    return None


def _adopt(trail: Trail, guard: Guard, context: Context) -> Context:
    evaluator = trail.evaluator
    if not guard.cells:
        return context
    trail.guards.append(guard)
    name = guard.constructor.name if guard.constructor else None
    owned = evaluator.session.owned.get(name or "", ())
    for position, chosen in enumerate(guard.cells):
        for cell in filter(evaluator.cells.allocated.__contains__, alternatives(chosen)):
            owner = (
                Owner((name, owned[position].name), guard.cells[0]) if name else Owner(cell, cell)
            )
            evaluator.cells.adopted.setdefault(cell, []).append(owner)
    private = {
        cell: content for cell, content in context.private.items() if cell not in guard.candidates()
    }
    return context._replace(private=private)
