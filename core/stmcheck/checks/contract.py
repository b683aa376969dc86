"""The check that a function meets its contract."""

from stmcheck.checks.obligation import (
    Obligation,
    RunScript,
    Script,
    ValueScript,
    Watched,
    condition_scripts,
    new_obligation,
)
from stmcheck.flow.directions import Directions, Purpose
from stmcheck.flow.walk import effects, transactions
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.facts import Attempt, Deaf, Request, Role
from stmcheck.flow.walk.reliance import assumptions
from stmcheck.flow.walk.start import new_trail, start
from stmcheck.flow.walk.trail import Trail
from stmcheck.flow.walk.walker import result_of
from stmcheck.ir.core import NOW, OLD, Blame
from stmcheck.ir.program import Root
from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.report import CheckKind
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Events, Happening
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import Requirement, Site, Thunk, ready
from stmcheck.typecheck import types


def _failures(happened: Events, crash_fails: bool) -> Term:
    """The function is to blame. What follows a loop is never reached, and is left out."""
    broken = [
        condition
        for event, condition in events.of_kind(happened, Happening.REQUIRED)
        if isinstance(event.subject, Requirement) and event.subject.blame is Blame.FUNCTION
    ]
    undefined = (Happening.CRASH, Happening.ENDLESS, Happening.UNSUPPORTED)
    return terms.disjoin(*broken, events.when(happened, *undefined) if crash_fails else terms.FALSE)


def _left_behind(trail: Trail, attempt: Attempt) -> Events:
    """The misuses in what a transaction stores or returns, which others may force later."""
    evaluator, run, found = trail.evaluator, attempt.run, Events()
    cells = {**run.written, **run.allocated}
    stored = [store.read(evaluator, run.outcome.state, *each) for each in cells.items()]
    for value in (run.outcome.result, *stored) if run.outcome.commits is not terms.FALSE else ():
        _, happened = evaluator.capture(reify.hand_over, evaluator, value, None, None)
        events.add_all(found, dict(events.of_kind(happened, Happening.REQUIRED)))
    return found


def check(session: Session, root: Root, as_lemma: bool = False) -> list[Obligation]:
    """The function satisfies its contract.

    A lemma is relied on in the middle of a transaction and before a construction is checked, so
    it is shown without the invariants.
    """
    trail = new_trail(session, root, Directions())
    evaluator = trail.evaluator
    evaluator.cells.bare_may_be_owned = True
    walker, binding, entry, scope, context, result_type = start(trail, Deaf())
    code, crash_fails = Thunk(entry.checked or entry.call, scope), entry.checked is not None
    watched = Watched(Blame.FUNCTION, binding.name, None)

    def obligation(
        happened: Events, known: Context, invariants: tuple[Term, ...], *scripts: Script
    ) -> Obligation:
        claim = terms.negate(_failures(happened, crash_fails))
        subject, hypotheses = f"`{root.name}`", () if as_lemma else invariants
        made = new_obligation(
            trail, CheckKind.CONTRACT, None, subject, known, claim, happened, hypotheses, scripts
        )
        made.callee = session.program.specification(binding.name)
        made.is_its_own_lemma = not hypotheses
        return made

    if result_type.name == types.STM:
        role = Role.UNGUARDED if entry.stateful else Role.STEP
        request = Request(code, result_of(result_type), Site(binding.name, trail.place), role)
        attempt = transactions.attempt(walker, request, context)
        run = attempt.run
        sound, _ = evaluator.capture(transactions.checkpoints_kept, trail, run)
        script = RunScript(run, watched, crash_fails)
        happened = {**run.events}
        events.add_all(happened, _left_behind(trail, attempt), run.outcome.commits)
        made = obligation(happened, attempt.context, attempt.hypotheses, script)
        state_facts = transactions.state_facts(trail, attempt._replace(hypotheses=()))
        made.hypotheses += (*state_facts, *assumptions(run.events))
        made.claim = (
            terms.conjoin(sound, made.claim) if made.claim is not terms.TRUE else made.claim
        )
        return [made]
    if evaluator.layout.is_action(result_type):
        trail.directions = Directions(Purpose.CONTRACT if crash_fails else Purpose.CHECKS)
        trail.seen = []
        if step := walker.walk(code, context):
            effects.let_go(walker, step.result, None, step.context)
        steps = [
            obligation(
                happened,
                known,
                trail.record_facts(known),
                *condition_scripts(happened),
            )
            for happened, known in trail.seen
            if _failures(happened, crash_fails) is not terms.FALSE
        ]
        for each in steps:  # one induction covers them all
            each.is_its_own_lemma = all(other.is_its_own_lemma for other in steps)
        return [obligation({}, context, ()), *steps]
    if crash_fails:
        _, happened = evaluator.capture(evaluator.force, code)
    else:
        _, happened = evaluator.capture(reify.hand_over, evaluator, code, None, None)
    known = effects.learn(happened, context)
    forced = ValueScript(code, result_type, watched, not crash_fails, crash_fails)
    return [obligation(happened, known, trail.record_facts(known), forced)]


def precondition(session: Session, root: Root) -> list[Term]:
    """What the contract asks of the arguments and of the state."""
    trail = new_trail(session, root, Directions())
    _, _, entry, scope, context, _ = start(trail, Deaf())
    evaluator = trail.evaluator
    evaluator.cells.bare_may_be_owned = True
    heap = store.new_heap(evaluator)
    scope = scope.bind({NOW: ready(heap), OLD: ready(heap)})
    before = entry.stateful.before if entry.stateful else ()
    facts, _ = evaluator.capture(
        lambda: [evaluator.test(Thunk(clause.condition, scope)).assumed() for clause in before]
    )
    return [*context.facts, *facts, *store.consistency(evaluator, heap)]
