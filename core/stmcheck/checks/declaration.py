"""Starts from a top-level declaration, with any arguments that its contract allows."""

from typing import NamedTuple

from stmcheck.checks import invariant
from stmcheck.checks.invariant import Request, Role
from stmcheck.checks.obligation import (
    Argument,
    Obligation,
    RunScript,
    Script,
    ValueScript,
    Watched,
    assumptions,
)
from stmcheck.flow.walk import effects
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.ledger import Ledger
from stmcheck.flow.walk.walker import Walker, result_of
from stmcheck.ir.core import NOW, OLD, Binding, Blame
from stmcheck.ir.program import Root
from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.report import CheckKind
from stmcheck.symbolic import calls, contract_wrapper, events, reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Events, Happening
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import Requirement, Scope, Site, Thunk, ready
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type


class Start(NamedTuple):
    walker: Walker
    binding: Binding
    entry: contract_wrapper.Entry
    scope: Scope
    context: Context
    result_type: Type


def new_ledger(session: Session, root: Root, explaining: bool = False) -> Ledger:
    place = session.program.binding(root.binding).span or root.spans[-1]
    return Ledger(Evaluator(session), root, place, explaining)


def start(ledger: Ledger) -> Start:
    evaluator, layout = ledger.evaluator, ledger.evaluator.layout
    binding = evaluator.program.binding(ledger.root.binding)
    specification = evaluator.program.specification(binding.name)
    entry = contract_wrapper.entry(layout, binding, specification)
    bound = {contract_wrapper.WRAPPED: Thunk(binding.body, Scope({}, {}))}
    for probe in entry.probes:
        variable = calls.probe_variable(evaluator, probe, {}, None)
        bound[probe.local] = ready(variable)
        ledger.arguments.append(Argument(probe.shown, variable, probe.type))
    scope = evaluator.bind(entry.bindings, Scope(bound, {}))
    truth, happened = evaluator.capture(evaluator.test, Thunk(entry.precondition, scope))
    context = effects.learn(happened, Context()).knowing(truth.assumed())
    parameters, result = layout.signature(binding.type)
    for parameter in reversed(parameters[len(entry.bindings) :]):
        result = types.function(parameter, result)
    return Start(Walker(ledger), binding, entry, scope, context, result)


def follow(ledger: Ledger) -> None:
    """Put on the ledger every check of the declaration but that of its own contract."""
    walker, binding, entry, scope, context, result_type = start(ledger)
    evaluator, site = ledger.evaluator, Site(binding.name, ledger.place)
    call, to = Thunk(entry.call, scope), reify.destination(effects.RETURNED, site)
    if result_type.name == types.STM:
        role = Role.OPERATION if ledger.root.exported else Role.STEP
        if entry.stateful and entry.checked:
            call, role = Thunk(entry.checked, scope), Role.UNGUARDED
        step = invariant.transact(
            walker, Request(call, result_of(result_type), site, role), context
        )
    elif evaluator.layout.is_action(result_type):
        step = walker.walk(call, context)
    else:
        _, happened = evaluator.capture(reify.hand_over, evaluator, call, None, to)
        is_runnable = not evaluator.layout.takes_loose(result_type)

        def script(watched: Watched) -> Script:
            return ValueScript(call, result_type, watched, deeply=True, crash_fails=False)

        effects.absorb(walker, happened, context, script if is_runnable else None)
        return
    if step is not None:
        effects.let_go(walker, step.result, to, step.context)


def _failures(happened: Events, crash_fails: bool) -> Term:
    """The function is to blame. What follows a loop is never reached, and is left out."""
    broken = [
        condition
        for event, condition in events.of_kind(happened, Happening.REQUIRED)
        if isinstance(event.subject, Requirement) and event.subject.blame is Blame.FUNCTION
    ]
    undefined = (Happening.CRASH, Happening.ENDLESS, Happening.UNSUPPORTED)
    return terms.disjoin(*broken, events.when(happened, *undefined) if crash_fails else terms.FALSE)


def contract(session: Session, root: Root) -> list[Obligation]:
    """The function satisfies its contract."""
    ledger = new_ledger(session, root)
    evaluator = ledger.evaluator
    evaluator.cells.bare_may_be_owned = True
    walker, binding, entry, scope, context, result_type = start(ledger)
    code, crash_fails = Thunk(entry.checked or entry.call, scope), entry.checked is not None
    watched = Watched(Blame.FUNCTION, binding.name, None)

    def obligation(
        happened: Events, known: Context, hypotheses: tuple[Term, ...], *scripts: Script
    ) -> Obligation:
        claim = terms.negate(_failures(happened, crash_fails))
        subject = f"`{root.name}`"
        made = ledger.obligation(
            CheckKind.CONTRACT, None, subject, known, claim, happened, hypotheses, scripts
        )
        made.callee = session.program.specification(binding.name)
        return made

    if result_type.name == types.STM:
        role = Role.UNGUARDED if entry.stateful else Role.STEP
        request = Request(code, result_of(result_type), Site(binding.name, ledger.place), role)
        attempt = invariant.attempt(walker, request, context)
        run = attempt.run
        sound, _ = evaluator.capture(invariant.checkpoints_kept, ledger, run)
        facts = (*invariant.state_facts(ledger, attempt), *assumptions(run.events))
        made = obligation(run.events, attempt.context, facts, RunScript(run, watched, crash_fails))
        made.claim = (
            terms.conjoin(sound, made.claim) if made.claim is not terms.TRUE else made.claim
        )
        return [made]
    if evaluator.layout.is_action(result_type):
        ledger.follows_everything = crash_fails
        walker.walk(code, context)
        return [obligation({}, context, ())] + [
            obligation(
                happened,
                known,
                effects.record_facts(ledger, known),
                *effects.condition_scripts(happened),
            )
            for happened, known in walker.seen
            if _failures(happened, crash_fails) is not terms.FALSE
        ]
    if crash_fails:
        _, happened = evaluator.capture(evaluator.force, code)
    else:
        _, happened = evaluator.capture(reify.hand_over, evaluator, code, None, None)
    known = effects.learn(happened, context)
    script = ValueScript(
        code, result_type, watched, deeply=not crash_fails, crash_fails=crash_fails
    )
    return [obligation(happened, known, effects.record_facts(ledger, known), script)]


def precondition(session: Session, root: Root) -> list[Term]:
    """What the contract asks of the arguments and of the state."""
    ledger = new_ledger(session, root)
    _, _, entry, scope, context, _ = start(ledger)
    evaluator = ledger.evaluator
    evaluator.cells.bare_may_be_owned = True
    heap = store.new_heap(evaluator)
    scope = scope.bind({NOW: ready(heap), OLD: ready(heap)})
    before = entry.stateful.before if entry.stateful else ()
    facts, _ = evaluator.capture(
        lambda: [evaluator.test(Thunk(clause.condition, scope)).assumed() for clause in before]
    )
    return [*context.facts, *facts, *store.consistency(evaluator, heap)]
