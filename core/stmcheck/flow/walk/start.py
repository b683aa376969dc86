"""Starts from a top-level declaration, with any arguments that its contract allows."""

from typing import NamedTuple

from stmcheck.flow.directions import Directions
from stmcheck.flow.walk import effects, transactions
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.facts import Argument, Evaluated, Listener, Request, Role
from stmcheck.flow.walk.trail import Trail
from stmcheck.flow.walk.walker import Walker, result_of
from stmcheck.ir.core import Binding
from stmcheck.ir.program import Root
from stmcheck.symbolic import calls, contract_wrapper, reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Receiver
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.values import Scope, Site, Thunk, ready
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type


class Start(NamedTuple):
    walker: Walker
    binding: Binding
    entry: contract_wrapper.Entry
    scope: Scope
    context: Context
    result_type: Type


def new_trail(session: Session, root: Root, directions: Directions) -> Trail:
    place = session.program.binding(root.binding).span or root.spans[-1]
    return Trail(Evaluator(session), root, place, directions)


def start(trail: Trail, listener: Listener) -> Start:
    evaluator, layout = trail.evaluator, trail.evaluator.layout
    binding = evaluator.program.binding(trail.root.binding)
    specification = evaluator.program.specification(binding.name)
    entry = contract_wrapper.entry(layout, binding, specification)
    bound = {contract_wrapper.WRAPPED: Thunk(binding.body, Scope({}, {}))}
    for probe in entry.probes:
        variable = calls.probe_variable(evaluator, probe, {}, None)
        bound[probe.local] = ready(variable)
        trail.arguments.append(Argument(probe.shown, variable, probe.type))
    scope = evaluator.bind(entry.bindings, Scope(bound, {}))
    truth, happened = evaluator.capture(evaluator.test, Thunk(entry.precondition, scope))
    context = effects.learn(happened, Context()).knowing(truth.assumed())
    parameters, result = layout.signature(binding.type)
    for parameter in reversed(parameters[len(entry.bindings) :]):
        result = types.function(parameter, result)
    return Start(Walker(trail, listener), binding, entry, scope, context, result)


def follow(trail: Trail, listener: Listener) -> None:
    """Tell the listener all that the declaration does."""
    walker, binding, entry, scope, context, result_type = start(trail, listener)
    evaluator, site = trail.evaluator, Site(binding.name, trail.place)
    call, to = Thunk(entry.call, scope), reify.destination("the caller", site, Receiver.CALLER)
    if result_type.name == types.STM:
        role = Role.OPERATION if trail.root.exported else Role.STEP
        if entry.stateful and entry.checked:
            call, role = Thunk(entry.checked, scope), Role.UNGUARDED
        step = transactions.transact(
            walker, Request(call, result_of(result_type), site, role), context
        )
    elif evaluator.layout.is_action(result_type):
        step = walker.walk(call, context)
    else:
        _, happened = evaluator.capture(reify.hand_over, evaluator, call, None, to)
        is_runnable = not evaluator.layout.takes_loose(result_type)
        source = Evaluated(call, result_type) if is_runnable else None
        effects.absorb(walker, happened, context, source)
        return
    if step is not None:
        effects.let_go(walker, step.result, to, step.context)
