"""Runs T on a transaction where the walk meets it, and goes on from its commit."""

from collections.abc import Sequence
from functools import partial

from stmcheck.flow import guards
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk import constructions, effects
from stmcheck.flow.walk.context import Context, Step
from stmcheck.flow.walk.facts import Attempt, Loops, Request, Role, Run, Transacted, Unguarded
from stmcheck.flow.walk.trail import Follower, Trail
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, Term
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Event, Events, Happening
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.stm import checkpoints, store
from stmcheck.symbolic.stm.t_transform import Transaction
from stmcheck.symbolic.values import State, Watch

_UNROLLING = 3


def _run(
    trail: Trail, request: Request, context: Context, loops: Loops
) -> tuple[Run, Transaction, Events]:
    """Run T, then force what other threads can get at once it has committed."""
    evaluator = trail.evaluator
    evaluator.unfoldings = 0
    heap = store.new_heap(evaluator)
    start = trail.private_state(context, heap)
    private = [cell for cell in context.private if cell not in trail.shared]
    transaction = Transaction(
        evaluator,
        _UNROLLING if loops is Loops.UNROLLED else None,
        loops is not Loops.BY_INVARIANT,
        trail.seals.of(evaluator),
    )
    earlier = len(evaluator.trace.writes)
    outcome, happened = evaluator.capture(transaction.run_thunk, request.action, start)
    if any(stranger.reaches_all for stranger in transaction.strangers):
        trail.seals.rely_on(transaction.sealed)
    to = reify.destination("another transactional variable", request.site)

    def publish() -> None:
        for cell, type_ in transaction.written.items():
            if cell not in private and cell not in transaction.allocated:
                reify.hand_over(
                    evaluator, store.read(evaluator, outcome.state, cell, type_), None, to
                )
        if evaluator.layout.holds(request.result_type) & Holds.GUARDED:
            evaluator.emit_all(constructions.inside(evaluator, outcome.result))

    stored = (
        evaluator.capture(evaluator.under, outcome.commits, publish)[1]
        if outcome.commits is not FALSE
        else {}
    )
    is_step = request.role in (Role.STEP, Role.INSPECTED)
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
        evaluator.trace.writes[earlier:],
        None if is_step else (transaction.supplier or request.site).span,
        bool(transaction.strangers),
    )
    return run, transaction, events.without(stored, *events.UNDEFINED)


def _made_before(trail: Trail, event: Event, run: Run, context: Context) -> bool:
    """Laziness may put off until a transaction a construction that stands before it."""
    evaluator = trail.evaluator
    if event.subject in context.built or event.text:
        return False
    guard = constructions.guard_of(evaluator, event)
    fields = guard.values(evaluator)
    is_new = any(cell in evaluator.cells.allocated for cell in guard.candidates())
    return (is_new or isinstance(event.subject, Watch)) and all(
        evaluator.cells.existed(part, run.heap.born - 1) for part in (*guard.cells, *fields)
    )


def attempt(
    walker: Follower, request: Request, context: Context, loops: Loops = Loops.DEFINED
) -> Attempt:
    trail = walker.trail
    evaluator = trail.evaluator
    run, transaction, stored = _run(trail, request, context, loops)
    built = events.of_kind({**stored, **run.events}, Happening.BUILT)
    early = {
        event: condition if evaluator.cells.existed(condition, run.heap.born - 1) else terms.TRUE
        for event, condition in built
        if _made_before(trail, event, run, context)
    }
    if early:
        context = effects.absorb(walker, early, context)
        context = context._replace(
            built={**context.built, **{e.subject: terms.TRUE for e in early}}
        )
        run, transaction, stored = _run(trail, request, context, loops)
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
        _choose_guards(trail, run, context)
    if request.role is Role.STEP and trail.promised:  # its callers answer for all the others
        run.required = [g for g in run.required if set(trail.promised).issuperset(g.cells)]
    facts, notes = evaluator.capture(_assumed, trail, run)
    events.add_all(
        stored, dict(events.of_kind(notes, Happening.ASSUMED, Happening.OPAQUE, Happening.TRUSTED))
    )
    facts += _agreement(trail, run.assumed)
    return Attempt(run, transaction, stored, context, tuple(facts))


def _assumed(trail: Trail, run: Run) -> list[Term]:
    """Of the start, and of the states that loops go on from. See Note [Checkpoints]."""
    evaluator = trail.evaluator
    facts = [fact for guard in run.assumed for fact in guard.assumed(evaluator, run.heap)]
    for checkpoint, _ in checkpoints.among(run.events):
        for guard in run.assumed:
            if not checkpoint.concerns(guard.cells):
                continue
            facts += guard.assumed(evaluator, checkpoint.heap)
            if guard in run.required and any(i.uses_old for i in guard.invariants()):
                idle = [truth.premise() for truth in guard.truths(evaluator, run.start, run.start)]
                facts += [
                    terms.implies(terms.conjoin(guard.condition, *idle), truth.assumed())
                    for truth in guard.truths(evaluator, checkpoint.heap, run.start)
                ]
    return facts


def _choose_guards(trail: Trail, run: Run, context: Context) -> None:
    """Require those that are touched. Assume those too that say something about them."""
    evaluator = trail.evaluator
    met = trail.met(context)
    others = [*guards.of_globals(evaluator), *trail.guards]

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


def _agreement(trail: Trail, assumed: Sequence[Guard]) -> list[Term]:
    """Records that share their variables agree on the other fields that the invariants mention."""
    evaluator, facts = trail.evaluator, []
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


def state_facts(trail: Trail, attempt: Attempt) -> tuple[Term, ...]:
    """All that is known of the states. Call it last: cells join a heap as they are read."""
    evaluator, run = trail.evaluator, attempt.run
    heaps = [run.heap, *[checkpoint.heap for checkpoint, _ in checkpoints.among(run.events)]]
    return (*attempt.hypotheses, *[f for heap in heaps for f in store.consistency(evaluator, heap)])


def kept(trail: Trail, required: Sequence[Guard], state: State, old: State | None) -> Term:
    """What the guarded variables hold is defined and finite, and the invariants hold."""
    evaluator, claims = trail.evaluator, []
    for guard in required:

        def force(guard: Guard = guard) -> list[Term]:
            contents = (store.read(evaluator, state, cell, cell.sort.type) for cell in guard.cells)
            return [reify.hand_over(evaluator, each, None, None) for each in contents]

        held, happened = evaluator.capture(force)
        truths = guard.truths(evaluator, state, old)
        for more in (happened, *[truth.events for truth in truths]):
            evaluator.emit_all(dict(events.of_kind(more, *events.UNDEFINED, Happening.OPAQUE)))
        undefined = events.when(happened, *events.UNDEFINED)
        claim = terms.conjoin(terms.negate(undefined), *[truth.claimed() for truth in truths])
        claim = terms.conjoin(claim, guards.all_finite(evaluator, held))
        claims.append(terms.implies(guard.condition, claim))
    return terms.conjoin(*claims)


def checkpoints_kept(trail: Trail, run: Run) -> Term:
    """See Note [Checkpoints]."""
    evaluator, claims = trail.evaluator, []
    for checkpoint, condition in checkpoints.among(run.events):
        concerned = [guard for guard in run.required if checkpoint.concerns(guard.cells)]
        claims.append(
            terms.implies(condition, kept(trail, concerned, checkpoint.before, run.start))
        )
        for guard in run.required:
            is_fixed = all(evaluator.cells.existed(cell, run.heap.born) for cell in guard.cells)
            if any(i.uses_old for i in guard.invariants()) and (guard in concerned or not is_fixed):
                claims.append(terms.implies(condition, kept(trail, [guard], run.start, run.start)))
    return terms.conjoin(*claims)


def transact(walker: Follower, request: Request, context: Context) -> Step | None:
    made = attempt(walker, request, effects.catch_up(walker, context))
    if again_written := made.context.repeated.intersection(made.run.written, made.run.private):
        context = made.context
        for cell in (each for each in made.run.private if each in again_written):
            walker.trail.lost.add(cell)
            context = effects.share(walker, cell, request.site.span, context)
        made = attempt(walker, request, context)
    # That the program will wake its own waiter is no guess. What else it stores there is.
    awaited = terms.variables(made.run.outcome.retries)
    walker.trail.guess(walker.trail.own_contents(made.run.heap).difference(awaited))
    again = partial(attempt, walker, request, made.context)
    if request.role is Role.STEP and walker.trail.promised and made.run.required:
        request = request._replace(role=Role.OPERATION)
    walker.listener.notice(Transacted(request, made, again))
    _remember(walker.trail, request, made)
    return _commit(walker, request, made)


def repeat(walker: Follower, request: Request, context: Context) -> None:
    """For its check alone: the walk has gone on from it before."""
    made = attempt(walker, request, context)
    again = partial(attempt, walker, request, made.context)
    walker.listener.notice(Transacted(request, made, again))


def _remember(trail: Trail, request: Request, made: Attempt) -> None:
    """For a record that may yet be made, and for the seals."""
    run, cells = made.run, trail.evaluator.cells
    private = {cell for cell in run.touched if cell in run.private or cell in run.allocated}
    public = set(run.touched) - private
    if request.role is not Role.ATOMICALLY:
        trail.seals.written.update(run.written)
    if any(cell in cells.allocated and not trail.is_guarded(cell) for cell in public):
        written = public.intersection(run.written)
        trail.unguarded.append(
            Unguarded(request, made.context, cells.tick(), public, written, private)
        )
    if public or made.transaction.strangers:
        trail.may_wait(made.context)


def _commit(walker: Follower, request: Request, made: Attempt) -> Step | None:
    trail, run = walker.trail, made.run
    evaluator, outcome = trail.evaluator, made.run.outcome
    private = dict(made.context.private)
    for cell in (*run.private, *made.transaction.allocated):
        if cell in made.transaction.allocated or cell in run.written or made.transaction.strangers:
            private[cell] = store.read(evaluator, outcome.state, cell, cell.sort.type)
            trail.changed.append(cell)
    happened = dict(run.events)
    events.add_all(happened, made.stored)
    context = made.context._replace(private=private)
    # Nothing is known about a state that a loop was wrongly taken to find sound.
    sound, _ = evaluator.capture(checkpoints_kept, trail, run)
    facts = state_facts(trail, made)
    if sound is not terms.TRUE:
        facts = tuple(fact for fact in facts if evaluator.cells.existed(fact, run.heap.born))
    context = context.knowing(*facts)
    place = (made.transaction.supplier or request.site).span  # that of its own check
    for cell in run.touched:
        if cell in evaluator.cells.allocated and cell not in private:
            context = effects.share(walker, cell, place, context)
    for throw in outcome.throws:  # the transaction is undone, but not what its exception holds
        if throw.value is not None and evaluator.layout.holds(throw.type) & Holds.GUARDED:
            built = constructions.inside(evaluator, throw.value)
            undone = context._replace(private={**made.context.private, **made.transaction.initial})
            effects.absorb(walker, built, undone, run, throw.condition)
    context = effects.absorb(walker, happened, context, run, outcome.commits)
    if outcome.commits is FALSE:
        return None
    return Step(
        outcome.result,
        context.knowing(outcome.commits, terms.negate(events.surely_stops(run.events))),
    )
