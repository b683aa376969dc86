"""The check that a transaction keeps the invariants."""

from collections.abc import Sequence
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

from stmcheck.checks import construction
from stmcheck.checks.obligation import Doubt, Obligation, Run, RunScript, assumptions
from stmcheck.checks.stale_write import note_transaction
from stmcheck.flow import guards
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk import effects
from stmcheck.flow.walk.context import Context, Step
from stmcheck.flow.walk.ledger import Ledger
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, Op, Term
from stmcheck.report import CheckKind
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Event, Events, Happening
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.stm.t_transform import Transaction
from stmcheck.symbolic.values import Site, State, Thunk, Watch
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

if TYPE_CHECKING:
    from stmcheck.flow.walk.walker import Walker

_UNROLLING = 3


class Role(Enum):
    """Why an STM action is run."""

    ATOMICALLY = "the transaction"
    OPERATION = "the operation"
    RELEASED = "an action that other code may run on its own"
    STEP = "a private function, for the calls and constructions in it"
    UNGUARDED = "a function whose contract says all there is to say about the state"


class Loops(Enum):
    DEFINED = "as recursive functions, where their variables are fixed"
    BY_INVARIANT = "with the invariants as their hypothesis"
    UNROLLED = "cut short, to look for a counterexample"


class Request(NamedTuple):
    action: Thunk
    result_type: Type
    site: Site
    role: Role


class Attempt(NamedTuple):
    """`context` knows the records that were met; `hypotheses` are about the states."""

    run: Run
    transaction: Transaction
    stored: Events
    context: Context
    hypotheses: tuple[Term, ...]


def _run(
    ledger: Ledger, request: Request, context: Context, loops: Loops
) -> tuple[Run, Transaction, Events]:
    """Run T, then force what other threads can get at once it has committed."""
    evaluator = ledger.evaluator
    evaluator.unfoldings = 0
    heap = store.new_heap(evaluator)
    start = ledger.private_state(context, heap)
    private = [cell for cell in context.private if cell not in ledger.shared]
    transaction = Transaction(
        evaluator, _UNROLLING if loops is Loops.UNROLLED else None, loops is not Loops.BY_INVARIANT
    )
    outcome, happened = evaluator.capture(transaction.run_thunk, request.action, start)
    to = reify.destination("another transactional variable", request.site)

    def publish() -> None:
        for cell, type_ in transaction.written.items():
            if cell not in private and cell not in transaction.allocated:
                reify.hand_over(
                    evaluator, store.read(evaluator, outcome.state, cell, type_), None, to
                )
        if evaluator.layout.holds(request.result_type) & Holds.GUARDED:
            _, inside = evaluator.capture(reify.hand_over, evaluator, outcome.result, None, None)
            evaluator.emit_all(dict(events.of_kind(inside, Happening.BUILT)))

    stored = (
        evaluator.capture(evaluator.under, outcome.commits, publish)[1]
        if outcome.commits is not FALSE
        else {}
    )
    run = Run(
        request.action,
        request.result_type,
        heap,
        start,
        private,
        outcome,
        happened,
        transaction.touched,
        transaction.written,
        transaction.allocated,
    )
    return run, transaction, events.without(stored, *events.UNDEFINED)


def _made_before(ledger: Ledger, event: Event, run: Run, context: Context) -> bool:
    """Laziness may put off until a transaction a construction that stands before it."""
    evaluator = ledger.evaluator
    if event.subject in context.built or event.text:
        return False
    guard = construction.guard_of(evaluator, event)
    fields = [
        evaluator.capture(reify.hand_over, evaluator, f.value, None, None)[0] for f in guard.fields
    ]
    is_new = any(cell in evaluator.cells.allocated for cell in guard.candidates())
    return (is_new or isinstance(event.subject, Watch)) and all(
        evaluator.cells.existed(part, run.heap.born - 1) for part in (*guard.cells, *fields)
    )


def attempt(
    walker: "Walker", request: Request, context: Context, loops: Loops = Loops.DEFINED
) -> Attempt:
    ledger = walker.ledger
    evaluator = ledger.evaluator
    run, transaction, stored = _run(ledger, request, context, loops)
    built = events.of_kind({**stored, **run.events}, Happening.BUILT)
    early = {
        event: condition if evaluator.cells.existed(condition, run.heap.born - 1) else terms.TRUE
        for event, condition in built
        if _made_before(ledger, event, run, context)
    }
    if early:
        context = effects.absorb(walker, early, context)
        context = context._replace(
            built={**context.built, **{e.subject: terms.TRUE for e in early}}
        )
        run, transaction, stored = _run(ledger, request, context, loops)
    owners = {
        Event(Happening.MET, subject=owner.record): terms.TRUE
        for cell in run.touched
        for owner in evaluator.cells.owners(cell)
        if owner.record
        and owner.record not in context.met
        and Event(Happening.MET, subject=owner.record) not in run.events
    }
    met = dict(events.of_kind({**owners, **stored, **run.events}, Happening.MET))
    context = effects.learn(met, context)
    if request.role is not Role.UNGUARDED:
        _choose_guards(ledger, run, context)
    heaps = [
        run.heap,
        *[_checkpoint(event)[1] for event, _ in events.of_kind(run.events, Happening.CHECKPOINT)],
    ]
    facts, notes = evaluator.capture(
        lambda: [
            fact
            for heap in heaps
            for guard in run.assumed
            for fact in guard.assumed(evaluator, heap)
        ]
    )
    events.add_all(
        stored, dict(events.of_kind(notes, Happening.ASSUMED, Happening.OPAQUE, Happening.TRUSTED))
    )
    facts += _agreement(ledger, run.assumed)
    return Attempt(run, transaction, stored, context, tuple(facts))


def _checkpoint(event: Event) -> tuple[State, store.Heap]:
    assert isinstance(event.subject, tuple)
    return event.subject[0], event.subject[1]


def _choose_guards(ledger: Ledger, run: Run, context: Context) -> None:
    """Require those that are touched. Assume those too that say something about them."""
    evaluator = ledger.evaluator
    met = ledger.met(context)
    others = [*guards.of_globals(evaluator), *ledger.guards]

    def is_touched(guard: Guard) -> bool:
        # Records share all their variables or none, so the one that is named is enough.
        if guard.record is not None:
            return any(cell in run.touched for cell in guard.cells)
        return any(
            evaluator.cells.same(cell, other) is not FALSE
            for cell in guard.cells
            for other in run.touched
        )

    run.required = [guard for guard in (*met, *others) if is_touched(guard)]
    informative = [guard for guard in met if guard.fields and guard not in run.required]
    run.assumed = guards.connected(run.required, [*met, *others])
    run.assumed += [guard for guard in informative if guard not in run.assumed]


def _agreement(ledger: Ledger, assumed: Sequence[Guard]) -> list[Term]:
    """Records that share their variables agree on the other fields that the invariants mention."""
    evaluator, facts = ledger.evaluator, []
    records = [guard for guard in assumed if guard.cells and guard.fields]
    for position, guard in enumerate(records):
        for other in records[:position]:
            if other.constructor is not guard.constructor:
                continue
            same = evaluator.cells.same(guard.cells[0], other.cells[0])
            same = terms.conjoin(guard.condition, other.condition, same)
            for one, two in zip(guard.fields, other.fields, strict=True):
                sort = evaluator.layout.sort(one.type)
                if same is not FALSE and sort is evaluator.layout.sort(two.type):
                    values = [
                        evaluator.capture(reify.hand_over, evaluator, f.value, sort, None)[0]
                        for f in (one, two)
                    ]
                    facts.append(terms.implies(same, terms.equal(*values)))
    return facts


def state_facts(ledger: Ledger, attempt: Attempt) -> tuple[Term, ...]:
    """All that is known of the states. Call it last: cells join a heap as they are read."""
    evaluator, run = ledger.evaluator, attempt.run
    heaps = [
        run.heap,
        *[_checkpoint(e)[1] for e, _ in events.of_kind(run.events, Happening.CHECKPOINT)],
    ]
    return (*attempt.hypotheses, *[f for heap in heaps for f in store.consistency(evaluator, heap)])


def _kept(ledger: Ledger, run: Run, state: State, old: State | None) -> Term:
    """What the guarded variables hold is defined, and the invariants hold."""
    evaluator, claims = ledger.evaluator, []
    for guard in run.required:

        def force(guard: Guard = guard) -> None:
            for cell in guard.cells:
                reify.hand_over(
                    evaluator, store.read(evaluator, state, cell, cell.sort.type), None, None
                )

        _, happened = evaluator.capture(force)
        truths = guard.truths(evaluator, state, old)
        for more in (happened, *[truth.events for truth in truths]):
            evaluator.emit_all(dict(events.of_kind(more, *events.UNDEFINED, Happening.OPAQUE)))
        undefined = events.when(happened, *events.UNDEFINED)
        claim = terms.conjoin(terms.negate(undefined), *[truth.claimed() for truth in truths])
        claims.append(terms.implies(guard.condition, claim))
    return terms.conjoin(*claims)


def checkpoints_kept(ledger: Ledger, run: Run) -> Term:
    return terms.conjoin(
        *[
            terms.implies(condition, _kept(ledger, run, _checkpoint(event)[0], None))
            for event, condition in events.of_kind(run.events, Happening.CHECKPOINT)
        ]
    )


def _obligation(ledger: Ledger, request: Request, attempt: Attempt) -> Obligation:
    evaluator, run = ledger.evaluator, attempt.run
    finishes = terms.conjoin(
        run.outcome.commits, terms.negate(events.when(run.events, Happening.LOOP))
    )

    def kept() -> Term:
        run.kept = (
            _kept(ledger, run, run.outcome.state, run.start)
            if finishes is not FALSE
            else terms.TRUE
        )
        return terms.conjoin(checkpoints_kept(ledger, run), terms.implies(finishes, run.kept))

    claim, happened = evaluator.capture(kept)
    undefined = events.when(run.events, Happening.CRASH, Happening.ENDLESS, Happening.UNSUPPORTED)
    everything: Events = {}
    for more in (run.events, attempt.stored, happened):
        events.add_all(everything, more)
    supplier = attempt.transaction.supplier
    context = attempt.context
    if supplier is not None:
        before = [call.span for call in context.calls]
        context = context._replace(
            calls=context.calls[: before.index(supplier.span)] if supplier.span in before else ()
        )
    obligation = ledger.obligation(
        CheckKind.OPERATION if request.role is Role.OPERATION else CheckKind.TRANSACTION,
        (supplier or request.site).span,
        request.role.value,
        context,
        terms.conjoin(terms.negate(undefined), claim),
        everything,
        (*state_facts(ledger, attempt), *assumptions(everything)),
        (RunScript(run),),
    )
    obligation.invariants = tuple(dict.fromkeys(i for g in run.required for i in g.invariants()))
    obligation.run = run
    run.reads_guarded = any(map(ledger.is_guarded, attempt.transaction.read))
    obligation.is_step = request.role is Role.OPERATION and ledger.root.is_step
    obligation.may_be_part = request.role is Role.RELEASED
    return obligation


def _doubt(ledger: Ledger, attempt: Attempt) -> Doubt | None:
    evaluator, run = ledger.evaluator, attempt.run
    public = [
        cell
        for cell in run.touched
        if cell not in run.private and cell not in attempt.transaction.allocated
    ]
    for guard in (*run.required, *(ledger.met(attempt.context) if public else ())):
        if trouble := construction.trouble(evaluator, guard):
            return trouble
    for cell in public:
        for part in terms.subterms(cell):
            is_unknown = (
                part.op is Op.CALL and part.head.body is None and part.head.name != reify.CAST
            )
            if is_unknown and any(
                evaluator.layout.holds(a.sort.type) & Holds.OWNED for a in part.arguments
            ):
                reason = f"`{part.head.name}` is out of reach, and may give a guarded variable"
                return Doubt(
                    reason, "Take the variable out of its record by its field or by a pattern."
                )
    for stranger in attempt.transaction.strangers:
        if stranger.has_records or (stranger.reaches_all and run.required):
            name = (
                "code that was not understood"
                if stranger.name == "unknown"
                else f"`{stranger.name}`"
            )
            if stranger.name != "unknown" or not any(
                events.of_kind(run.events, Happening.UNSUPPORTED)
            ):
                return Doubt(
                    f"it runs {name}, which may write any variable",
                    "Run that action in a transaction of its own, or keep this function private "
                    "so that each of its callers is checked instead.",
                )
    has_old = any(invariant.uses_old for guard in run.required for invariant in guard.invariants())
    if has_old and any(events.of_kind(run.events, Happening.CHECKPOINT)):
        return Doubt(
            "an invariant with `old` cannot be carried through a loop over changing variables",
            "Run the body of the loop as one transaction for each element.",
        )
    return None


def _is_wanted(ledger: Ledger, request: Request, attempt: Attempt, doubt: Doubt | None) -> bool:
    run, transaction, root = attempt.run, attempt.transaction, ledger.root
    if request.role in (Role.STEP, Role.UNGUARDED) or not (run.required or doubt):
        return False
    if any(stranger.is_parameter for stranger in transaction.strangers):
        has_records = any(stranger.has_records for stranger in transaction.strangers)
        takes_part = has_records or any(map(ledger.is_guarded, run.written))
        if not root.exported or root.is_step or not takes_part:
            return False  # the calls that supply the action are checked instead
    is_written_out = types.unqualified(request.site.name) not in ("readTVarIO", "newTVarIO")
    only_reads = not run.written and not transaction.strangers
    if only_reads and (request.role is Role.RELEASED or not is_written_out):
        return False
    return not ledger.is_checked_elsewhere(
        (transaction.supplier or request.site).span, attempt.context
    )


def transact(walker: "Walker", request: Request, context: Context) -> Step | None:
    ledger = walker.ledger
    made = attempt(walker, request, context)
    run, context = made.run, made.context
    doubt, obligation = _doubt(ledger, made), None
    if _is_wanted(ledger, request, made, doubt):
        obligation = _obligation(ledger, request, made)
        obligation.doubt = doubt
        if any(events.of_kind(run.events, Happening.CHECKPOINT)):
            start = context
            obligation.bounded = lambda: _obligation(
                ledger, request, attempt(walker, request, start, Loops.UNROLLED)
            )
        if made.transaction.has_defined_loop and not any(i.uses_old for i in obligation.invariants):
            obligation.by_invariant = lambda: _obligation(
                ledger, request, attempt(walker, request, made.context, Loops.BY_INVARIANT)
            )
        ledger.obligations.append(obligation)
    if request.role is Role.ATOMICALLY:
        place = (made.transaction.supplier or request.site).span or ledger.place
        note_transaction(ledger.evaluator, ledger.reads, run, place, context)
        for site in (request.site, made.transaction.supplier):
            if (
                site
                and site.span
                and (site.span not in ledger.runs or (obligation and not ledger.runs[site.span][1]))
            ):
                ledger.runs[site.span] = (run, obligation)
    return _commit(walker, request, made)


def _commit(walker: "Walker", request: Request, made: Attempt) -> Step | None:
    ledger, run = walker.ledger, made.run
    evaluator, outcome = ledger.evaluator, made.run.outcome
    private = dict(made.context.private)
    for cell in (*run.private, *made.transaction.allocated):
        if cell in made.transaction.allocated or cell in run.written or made.transaction.strangers:
            private[cell] = store.read(evaluator, outcome.state, cell, cell.sort.type)
            ledger.changed.append(cell)
    happened = dict(run.events)
    events.add_all(happened, made.stored)
    context = made.context._replace(private=private)
    # Nothing is known about a state that a loop was wrongly taken to find sound.
    sound, _ = evaluator.capture(checkpoints_kept, ledger, run)
    facts = state_facts(ledger, made)
    if sound is not terms.TRUE:
        facts = tuple(fact for fact in facts if evaluator.cells.existed(fact, run.heap.born))
    context = context.knowing(*facts)
    for cell in run.touched:
        if cell in evaluator.cells.allocated and cell not in private:
            context = effects.share(walker, cell, request.site.span, context)
    context = effects.absorb(
        walker, happened, context, lambda watched: RunScript(run, watched, False), outcome.commits
    )
    if outcome.commits is FALSE:
        return None
    return Step(
        outcome.result,
        context.knowing(outcome.commits, terms.negate(events.surely_stops(run.events))),
    )
