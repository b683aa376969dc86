"""The check that a transaction keeps the invariants."""

from stmcheck.checks.obligation import (
    Doubt,
    Obligation,
    RunScript,
    new_obligation,
    trouble,
)
from stmcheck.flow.directions import Danger
from stmcheck.flow.walk import transactions
from stmcheck.flow.walk.facts import Attempt, Loops, Request, Role, Run, Transacted
from stmcheck.flow.walk.reliance import assumptions
from stmcheck.flow.walk.trail import Trail
from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, Op, Term
from stmcheck.report import CheckKind
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Events, Happening
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.stm import checkpoints, store
from stmcheck.typecheck import types

_UNNAMED = {"unknown": "code that was not understood", "an action": "an action from elsewhere"}


def check(trail: Trail, fact: Transacted, stray: Doubt | None) -> Obligation | None:
    """`stray` is set if it writes a variable that may be guarded, and was lost track of."""
    request, attempt, again = fact
    doubt = _doubt(trail, attempt) or stray
    if not (attempt.run.required or doubt) or is_left_to_others(trail, fact):
        return None
    is_written_out = types.unqualified(request.site.name) not in ("readTVarIO", "newTVarIO")
    only_reads = not attempt.run.written and not attempt.transaction.strangers
    if request.role is Role.INSPECTED or (
        only_reads and (request.role is Role.RELEASED or not is_written_out)
    ):
        return None
    obligation = _obligation(trail, request, attempt)
    obligation.doubt = doubt
    if any(checkpoints.among(attempt.run.events)):
        obligation.bounded = lambda: _obligation(trail, request, again(Loops.UNROLLED))
    if attempt.transaction.has_defined_loop:
        obligation.by_invariant = lambda: _obligation(trail, request, again(Loops.BY_INVARIANT))
    return obligation


def is_left_to_others(trail: Trail, fact: Transacted) -> bool:
    """To the callers, who complete the transaction, or to the declaration that it stands in."""
    request, (run, transaction, _, context, _), _ = fact
    if request.role in (Role.STEP, Role.UNGUARDED):
        return True
    if any(stranger.is_parameter for stranger in transaction.strangers):
        has_records = any(stranger.has_records for stranger in transaction.strangers)
        takes_part = has_records or any(map(trail.is_guarded, run.written))
        if trail.leaves_it_to_callers or not takes_part:
            return True
    if any(each.danger is Danger.HANDOVER for each in trail.directions.writes) and any(
        map(trail.is_guarded, run.written)
    ):
        return False  # the flow analysis gave up on a variable that this walk may have kept
    return trail.is_checked_elsewhere((transaction.supplier or request.site).span, context)


def _obligation(trail: Trail, request: Request, attempt: Attempt) -> Obligation:
    evaluator, run = trail.evaluator, attempt.run
    finishes = terms.conjoin(
        run.outcome.commits, terms.negate(events.when(run.events, Happening.LOOP))
    )

    def kept() -> Term:
        run.kept = (
            transactions.kept(trail, run.required, run.outcome.state, run.start)
            if finishes is not FALSE
            else terms.TRUE
        )
        claim = terms.implies(finishes, run.kept)
        if request.role is Role.RELEASED and finishes is not FALSE:
            claim = terms.conjoin(claim, _kept_as_a_later_step(trail, run, finishes))
        return terms.conjoin(transactions.checkpoints_kept(trail, run), claim)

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
    obligation = new_obligation(
        trail,
        CheckKind.OPERATION if request.role is Role.OPERATION else CheckKind.TRANSACTION,
        (supplier or request.site).span,
        request.role.value,
        context,
        terms.conjoin(terms.negate(undefined), claim),
        everything,
        (*transactions.state_facts(trail, attempt), *assumptions(everything)),
        (RunScript(run),),
    )
    obligation.invariants = tuple(dict.fromkeys(i for g in run.required for i in g.invariants()))
    obligation.run = run
    obligation.guesses |= trail.own_contents(run.heap) & set(terms.variables(run.kept, undefined))
    run.reads_guarded = any(map(trail.is_guarded, attempt.transaction.read))
    obligation.is_step = request.role is Role.OPERATION and trail.root.is_step
    obligation.may_be_part = request.role is Role.RELEASED
    return obligation


def _kept_as_a_later_step(trail: Trail, run: Run, finishes: Term) -> Term:
    """Other code may run it after other steps, and `old` is then the state before those."""
    if not any(invariant.uses_old for guard in run.required for invariant in guard.invariants()):
        return terms.TRUE
    evaluator, earlier = trail.evaluator, store.new_heap(trail.evaluator)
    so_far = [
        terms.implies(guard.condition, truth.assumed())
        for guard in run.required
        for now in (earlier, run.start)
        for truth in guard.truths(evaluator, now, earlier if now is run.start else None)
    ]
    claim = terms.implies(
        finishes, transactions.kept(trail, run.required, run.outcome.state, earlier)
    )
    for checkpoint, condition in checkpoints.among(run.events):
        concerned = [guard for guard in run.required if checkpoint.concerns(guard.cells)]
        so = transactions.kept(trail, concerned, checkpoint.before, earlier)
        claim = terms.conjoin(claim, terms.implies(condition, so))
    return terms.implies(terms.conjoin(*so_far, *store.consistency(evaluator, earlier)), claim)


def _doubt(trail: Trail, attempt: Attempt) -> Doubt | None:
    evaluator, run = trail.evaluator, attempt.run
    public = [
        cell
        for cell in run.touched
        if cell not in run.private and cell not in attempt.transaction.allocated
    ]
    for guard in (*run.required, *(trail.met(attempt.context) if public else ())):
        if doubt := trouble(evaluator, guard):
            return doubt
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
    sealed = attempt.transaction.sealed
    is_open = any(not (g.cells and sealed.issuperset(g.candidates())) for g in run.required)
    for stranger in attempt.transaction.strangers:
        if stranger.has_records or (stranger.reaches_all and is_open):
            name = _UNNAMED.get(stranger.name, f"`{stranger.name}`")
            if stranger.name != "unknown" or not any(
                events.of_kind(run.events, Happening.UNSUPPORTED)
            ):
                return Doubt(
                    f"it runs {name}, which may write any variable",
                    "Run that action in a transaction of its own, or keep this function private "
                    "so that each of its callers is checked instead.",
                )
    return None
