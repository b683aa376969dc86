"""The check that a guarded value starts out sound, and the start of its ownership."""

from collections.abc import Mapping

from stmcheck.checks.obligation import Doubt, Obligation, StateScript, assumptions
from stmcheck.flow import guards, ownership
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.ledger import Ledger
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, TRUE, Op, Term
from stmcheck.report import CheckKind, Note
from stmcheck.span import Span
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Event, Events, Happening
from stmcheck.symbolic.representation import Holds, field_types
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.stm.aliasing import Owner, alternatives
from stmcheck.symbolic.values import Data, Site, State, Watch
from stmcheck.typecheck import types

_MAKE_NEW = (
    "Make the value from new variables, one for each field, before they are passed anywhere."
)


def guard_of(evaluator: Evaluator, event: Event) -> Guard:
    subject = event.subject
    if isinstance(subject, Watch):
        return guards.of_watch(evaluator, subject)
    assert isinstance(subject, Data)
    return guards.of_record(evaluator, subject, subject.constructor, subject.type)


def trouble(evaluator: Evaluator, guard: Guard) -> Doubt | None:
    for invariant in guard.invariants():
        reason = evaluator.session.troubles.get(invariant)
        if reason is None and invariant.function and not all(map(guards.is_path, guard.cells)):
            reason = ownership.NOT_FIXED
        if reason is not None:
            advice = "State the invariant over a fixed set of variables, such as a record's fields."
            cause = Note(invariant.span, "this invariant")
            return Doubt(f"an invariant cannot be checked, as {reason}", advice, cause)
    return None


def initial_claim(
    evaluator: Evaluator, guard: Guard, state: State, site: Site
) -> tuple[Term, Events]:
    """The contents are defined, and the invariants hold."""
    to = reify.destination("another transactional variable", site)

    def claim() -> Term:
        for cell in guard.cells:
            reify.hand_over(evaluator, store.read(evaluator, state, cell, cell.sort.type), None, to)
        for field in guard.fields:
            reify.hand_over(evaluator, field.value, None, None)
        truths = guard.truths(evaluator, state, None)
        undefined = events.when(evaluator.events, *events.UNDEFINED)
        for truth in truths:
            evaluator.emit_all(dict(events.of_kind(truth.events, *events.UNDEFINED)))
        return terms.conjoin(terms.negate(undefined), *[truth.claimed() for truth in truths])

    return evaluator.capture(claim)


def construct(
    ledger: Ledger, event: Event, condition: Term, context: Context
) -> tuple[Context, Events]:
    """The events returned are those of the contents, which other threads can now reach."""
    evaluator = ledger.evaluator
    if context.built.get(event.subject) in (TRUE, condition):
        return context, {}
    context = context._replace(built={**context.built, event.subject: condition})
    guard = guard_of(evaluator, event)
    guard.condition = terms.conjoin(*context.conditions, condition)
    is_new = [cell in evaluator.cells.allocated for cell in guard.candidates()]
    if isinstance(event.subject, Watch) and not any(is_new):
        if event.subject.code.invariant.function == ledger.root.binding and not context.calls:
            return _promise(ledger, guard, context), {}
        return context, {}

    if isinstance(event.subject, Watch):
        event = event._replace(span=_last_made(evaluator, guard, event.subject))
    available = {
        **(context.dormant if _is_once(evaluator, guard, context) else {}),
        **context.private,
    }
    heap = store.new_heap(evaluator)
    state = ledger.private_state(context._replace(private=available), heap)
    claim, happened = initial_claim(evaluator, guard, state, Site("", event.span))
    sound = [g for g in ledger.met(context) if not _holds_a_construction(evaluator, g)]
    original = _original(ledger, guard, sound)
    doubt = trouble(evaluator, guard)
    if original is not None:
        claim = terms.conjoin(
            *[
                terms.equal(
                    *(
                        reify.hand_over(evaluator, f.value, evaluator.layout.sort(f.type), None)
                        for f in pair
                    )
                )
                for pair in zip(guard.fields, original.fields, strict=True)
            ]
        )
        sound = list(dict.fromkeys([*sound, original]))
    else:
        doubt = doubt or _not_its_own(ledger, event, guard, available)
    hypotheses, more = evaluator.capture(
        lambda: [
            fact for g in sound if g.fields or g is original for fact in g.assumed(evaluator, heap)
        ]
    )
    obligation = ledger.obligation(
        CheckKind.CONSTRUCTION,
        event.span,
        _subject(guard),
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
    if original is not None and claim is not TRUE:
        obligation.subject = (
            "the update, which keeps the variables but changes a field that the invariant mentions,"
        )
    if not _callers_decide(ledger, guard, original) and not ledger.is_checked_elsewhere(
        event.span, context
    ):
        ledger.obligations.append(obligation)
    if original is None:
        context = _adopt(ledger, guard, context)
    return context, events.without(happened, *events.UNDEFINED, Happening.ASSUMED)


def _last_made(evaluator: Evaluator, guard: Guard, watch: Watch) -> Span | None:
    """Where a function creates the last of the variables of its invariant."""
    cells, program = evaluator.cells, evaluator.program
    function = watch.code.invariant.function
    span = cells.allocated.get(max(guard.candidates(), key=lambda cell: cells.births.get(cell, 0)))
    root = program.root_at(span) if span else None
    assert function is not None
    return span if root and root.binding == function else program.binding(function).span


def _subject(guard: Guard) -> str:
    if guard.constructor is None:
        return "the initial state"
    return f"this `{types.unqualified(guard.constructor.name)}`"


def _promise(ledger: Ledger, guard: Guard, context: Context) -> Context:
    ledger.guards.append(guard)
    ledger.promised += guard.cells
    texts = [f"everyone else keeps `{invariant.text}`" for invariant in guard.invariants()]
    return context._replace(trusted=(*context.trusted, *texts))


def _is_once(evaluator: Evaluator, guard: Guard, context: Context) -> bool:
    """Whether every run of a thread or a loop body makes the very same value."""
    values = [
        evaluator.capture(reify.hand_over, evaluator, f.value, None, None)[0] for f in guard.fields
    ]
    return all(
        evaluator.cells.existed(part, context.detached_at) for part in (*guard.cells, *values)
    )


def _holds_a_construction(evaluator: Evaluator, guard: Guard) -> bool:
    """Such a record's invariants must not be assumed in order to show them."""
    return guard.record is not None and any(
        part.op is Op.BUILD and part.head.name in evaluator.layout.invariants
        for part in terms.subterms(guard.record)
    )


def _original(ledger: Ledger, guard: Guard, met: list[Guard]) -> Guard | None:
    """The value of which this one is an update, with all the same variables."""
    for other in (*met, *ledger.guards) if guard.cells and guard.constructor else ():
        if other.constructor is guard.constructor and other.cells == guard.cells:
            applies = other.record is not None or set(terms.conjuncts(other.condition)) <= set(
                terms.conjuncts(guard.condition)
            )
            if applies:
                return other
    return None


def _callers_decide(ledger: Ledger, guard: Guard, original: Guard | None) -> bool:
    """A private helper that is handed the variables is checked as it is called."""
    cells = ledger.evaluator.cells
    return (
        original is None
        and not ledger.root.exported
        and any(
            cells.existed(cell, 0) and not cells.owners(cell) and cell not in cells.top_level
            for cell in guard.cells
        )
    )


def _not_its_own(
    ledger: Ledger, event: Event, guard: Guard, available: Mapping[Term, object]
) -> Doubt | None:
    evaluator = ledger.evaluator
    if event.text and guard.cells:
        return Doubt(f"it is made inside the recursive function `{event.text}`", _MAKE_NEW)
    if len(set(guard.candidates())) < len(guard.candidates()) or _is_also_loose(
        evaluator, event, guard
    ):
        return Doubt("the same variable is used for two of its fields", _MAKE_NEW)
    for cell in guard.candidates():
        taken = [
            g.condition
            for g in ledger.guards
            if cell in g.candidates() and g.constructor is not None
        ]
        taken = [c for c in taken if terms.conjoin(c, guard.condition) is not FALSE]
        is_shared_watch = guard.constructor is None and cell in evaluator.cells.adopted
        if taken or (not is_shared_watch and (cell not in available or cell in ledger.shared)):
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
    constructor = data.constructor
    owned = {cell.path[0][1] for cell in evaluator.session.owned.get(constructor.name, ())}
    for position, type_ in enumerate(field_types(constructor, data.type)):
        if position not in owned and evaluator.layout.holds(type_) & Holds.CELL:
            term, _ = evaluator.capture(
                reify.hand_over, evaluator, data.fields[position], None, None
            )
            if not set(guard.candidates()).isdisjoint(evaluator.cells.exposed(term)):
                return True
    return False


def _adopt(ledger: Ledger, guard: Guard, context: Context) -> Context:
    evaluator = ledger.evaluator
    if not guard.cells:
        return context
    ledger.guards.append(guard)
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


def of_globals(ledger: Ledger) -> list[Obligation]:
    """The top-level variables start out sound; only for the invariants of this module."""
    evaluator, found = ledger.evaluator, []
    for guard in guards.of_globals(evaluator):
        (invariant,) = guard.invariants()
        if invariant.span.path != evaluator.program.path or invariant.constructor:
            continue
        guards.cells_read(evaluator, guard)
        state: State = store.new_heap(evaluator)
        for cell, content in evaluator.cells.top_level.items():
            state = store.write(state, cell, cell.sort.type, content)
        claim, happened = initial_claim(evaluator, guard, state, Site("", invariant.span))
        obligation = ledger.obligation(
            CheckKind.CONSTRUCTION, invariant.span, _subject(guard), Context(), claim, happened
        )
        obligation.invariants, obligation.doubt = (invariant,), trouble(evaluator, guard)
        obligation.scripts = () if obligation.doubt else (StateScript(guard, state),)
        if not invariant.uses_old or obligation.doubt:
            found.append(obligation)
    return found
