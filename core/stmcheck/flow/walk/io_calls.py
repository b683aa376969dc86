"""Decides which calls in IO code to go into, and ends the walk through loops.

Note [Carrying]
Every top-level function is checked for all arguments, so a call need not be followed for that
function's sake. It must be if the flow analysis says so, or if it is seen to carry a guarded
variable with no record around it. One that carries code or a new variable, or whose result may
matter, is followed while that is cheap. If not, its arguments are let go and its result guessed.
"""

from contextlib import suppress
from enum import IntEnum
from functools import partial
from typing import NamedTuple

from stmcheck.flow.directions import Purpose
from stmcheck.flow.walk import effects, returning
from stmcheck.flow.walk.context import Context, Environment, Step
from stmcheck.flow.walk.facts import Called
from stmcheck.flow.walk.trail import Follower
from stmcheck.ir import core
from stmcheck.ir.walk import subexpressions
from stmcheck.logic import finite, terms
from stmcheck.logic.terms import Term
from stmcheck.report import Note
from stmcheck.symbolic import calls, events, reify
from stmcheck.symbolic.events import Happening, Receiver
from stmcheck.symbolic.recursion import unfolding
from stmcheck.symbolic.representation import CELLS, Holds, is_unknown
from stmcheck.symbolic.values import (
    BOTTOM,
    Choice,
    Data,
    Named,
    Partial,
    Supplying,
    Thunk,
    TooLargeError,
    ready,
)
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

_DEEPEST_FOR_RESULTS = 3
_STEPS_FOR_AN_OPTIONAL_CALL = 12_000
_STEPS_FOR_OPTIONAL_CALLS = 50_000  # in one declaration
_DEEPEST_LOCAL_HELPER = 4
_DEEPEST_IMPORTED_HELPER = 2
_MOST_ACTIVATIONS = 6
_MOST_ROUNDS = 16
_MOST_INSPECTED = 200
_MAY_CARRY = CELLS | Holds.CODE | Holds.UNKNOWN


class Activation(NamedTuple):
    """A call being followed. An argument that stands for any value is None."""

    target: Named
    arguments: tuple[Thunk | None, ...]
    recurs: list[bool]
    rounds: list["Activation"]  # all that have been followed within it, on any path


def _result_type(walker: Follower, call: Partial) -> Type:
    type_ = walker.evaluator.layout.representation(call.result)
    return type_.arguments[-1] if type_.arguments and not is_unknown(type_) else types.UNKNOWN


class Cargo(IntEnum):
    """See Note [Carrying]."""

    NOTHING = 0
    OTHER = 1  # code, or a new variable
    GUARDED = 2


def cargo(walker: Follower, argument: Thunk, type_: Type, context: Context) -> Cargo:
    trail, evaluator, layout = walker.trail, walker.evaluator, walker.evaluator.layout
    if not layout.holds(type_) & _MAY_CARRY:
        return Cargo.NOTHING
    troubled = any(
        i in evaluator.session.troubles for g in trail.met(context) for i in g.invariants()
    )
    found, pending = Cargo.NOTHING, [evaluator.peek(argument)]
    for _ in range(_MOST_INSPECTED):
        if not pending:
            return found
        value = pending.pop()
        if isinstance(value, Choice):
            pending += [value.then, value.otherwise]
        elif isinstance(value, Term):
            cells = trail.exposed(value)
            kinds = CELLS if trail.promised else Holds.CELL if troubled else Holds.NOTHING
            may_alias = layout.holds(value.sort.type) & kinds
            if may_alias or any(map(trail.is_guarded, cells)):
                return Cargo.GUARDED
            if not trail.shared.issuperset(cells):
                found = Cargo.OTHER
        elif isinstance(value, Data):
            paths = [cell.path for cell in evaluator.session.owned.get(value.constructor.name, ())]
            owned = set() if trail.promised else {path[0][1] for path in paths}
            if any(len(path) > 1 for path in paths):  # such a field may have other variables too
                pending.append(evaluator.capture(reify.whole, evaluator, value, None)[0])
            if layout.holds(value.type) & _MAY_CARRY:
                pending += [evaluator.peek(f) for n, f in enumerate(value.fields) if n not in owned]
        elif value is not BOTTOM:
            found = Cargo.OTHER
    return Cargo.OTHER


def environment_carries(walker: Follower, context: Context) -> bool:
    return any(cargo(walker, *environment, context) for environment in context.environments)


def _given(call: Partial, context: Context) -> list[tuple[Thunk, Type]]:
    """Its arguments, and the environments that it can read."""
    environments = context.environments if call.result.name != types.IO else ()
    return [*zip(call.arguments, call.parameters, strict=True), *environments]


def call(walker: Follower, target: Named, call: Partial, context: Context) -> Step | None:
    definition, directions = target.definition, walker.trail.directions
    if not definition.is_global or definition.is_library:
        return _enter(walker, target, call, context, set())
    name = definition.heading.name
    if (directions.purpose is Purpose.EXPLAINING and not _is_wrapper(walker, call)) or (
        directions.purpose is Purpose.SEARCH and _is_far(walker, target, context)
    ):
        return _pass_by(walker, target, call, context)
    walker.listener.notice(Called(target, call, context))
    if name in directions.enter or _may_name_a_promised_variable(walker, name):
        return _enter(walker, target, call, context, {name})
    if _may_pass_no_number(walker, call):
        return _enter(walker, target, call, context, {name})
    carried = max((cargo(walker, *each, context) for each in _given(call, context)), default=0)
    # The flow analysis does not see a parameter's variable go on inside its record.
    if carried is Cargo.GUARDED and (walker.trail.promised or name not in directions.harmless):
        return _enter(walker, target, call, context, {name})
    result = walker.evaluator.layout.representation(_result_type(walker, call))
    if directions.purpose is Purpose.CONTRACT or types.cell_content(result) is not None:
        return _enter(walker, target, call, context, set())
    if (
        carried
        or walker.evaluator.layout.takes_loose(result)
        or _result_matters(walker, target, call, context)
        or _passes_a_read(walker, call)
    ):
        return _enter_if_cheap(walker, target, call, context)
    return _pass_by(walker, target, call, context)


def _may_pass_no_number(walker: Follower, call: Partial) -> bool:
    """A function on guarded state is checked for finite arguments, and so again for any other."""
    evaluator, layout = walker.evaluator, walker.evaluator.layout
    if not (
        evaluator.session.guarded_globals
        or any(layout.holds(each) & Holds.OWNED for each in call.parameters)
    ):
        return False
    numbers = [
        evaluator.capture(reify.hand_over, evaluator, argument, None, None)[0]
        for argument, type_ in zip(call.arguments, call.parameters, strict=True)
        if finite.has_floats(layout.sort(type_)) and not layout.holds(type_) & _MAY_CARRY
    ]
    return not all(map(finite.Inputs(numbers, {}).is_sure, numbers))


def _may_name_a_promised_variable(walker: Follower, function: str) -> bool:
    """The parameter of an `invariant in` may be a top-level variable, which a callee can name."""
    program, layout = walker.evaluator.program, walker.evaluator.layout
    if not walker.trail.promised or not program.may_have_variables():
        return False
    reached = [function]
    for name in reached:
        heading = program.heading(name)
        is_data = heading.type.name != types.ARROW and layout.holds(heading.type) & CELLS
        if is_data or len(reached) > _MOST_INSPECTED:
            return True
        body = program.binding(name).body
        for part in subexpressions(body) if body else ():
            if isinstance(part, core.Method) and program.home(part.name):
                return True
            if isinstance(part, core.Global) and program.home(part.name):
                reached += [part.name] * (part.name not in reached)
    return False


def _is_far(walker: Follower, target: Named, context: Context) -> bool:
    """Too deep for a getter or a setter. What goes wrong down there is found from there."""
    span = target.definition.heading.span
    is_local = span is not None and span.path == walker.evaluator.program.path
    depth = sum(each.target.definition.is_global for each in context.activations)
    return depth >= (_DEEPEST_LOCAL_HELPER if is_local else _DEEPEST_IMPORTED_HELPER)


def _enter_if_cheap(
    walker: Follower, target: Named, call: Partial, context: Context
) -> Step | None:
    """Nothing but precision depends on this call, so it is given up if it costs too much."""
    trail, evaluator = walker.trail, walker.evaluator
    before = allowed = evaluator.steps
    if not trail.is_in_an_optional_call:
        left = _STEPS_FOR_OPTIONAL_CALLS - trail.optional_steps
        allowed = min(before, _STEPS_FOR_AN_OPTIONAL_CALL, left)
    name = target.definition.heading.name
    if allowed <= 2 * calls.cost_of_loading(evaluator, name):
        return _pass_by(walker, target, call, context)
    if trail.is_in_an_optional_call:
        return _enter(walker, target, call, context, set())
    restorers = walker.listener.savepoint(), trail.savepoint()
    evaluator.steps, trail.is_in_an_optional_call = allowed, True
    try:
        with suppress(TooLargeError):
            return _enter(walker, target, call, context, set())
    finally:
        spent = allowed - evaluator.steps
        evaluator.steps, trail.is_in_an_optional_call = before - spent, False
        trail.optional_steps += spent
    for restore in restorers:
        restore()
    return _pass_by(walker, target, call, context)


def _enter(
    walker: Follower, target: Named, call: Partial, context: Context, opened: set[str]
) -> Step | None:
    evaluator, definition = walker.evaluator, target.definition
    name, inside = definition.binding.name, context._replace(opened=context.opened | opened)
    if not definition.is_library and target.site.span is not None:
        note = Note(target.site.span, f"`{types.unqualified(name)}` is called here")
        inside = inside._replace(calls=(*context.calls, note))
    if _is_wrapper(walker, call) and not definition.is_library:
        call = _supplied(walker, target, call, context)
    is_unrolled = not target.recursive or unfolding.should_unfold(evaluator, target, call)
    if is_unrolled and not _is_too_deep(target, context):
        activation = Activation(target, call.arguments, [], [])
        inside = (
            inside._replace(activations=(*context.activations, activation))
            if not target.recursive
            else inside
        )
        step = walker.walk(Thunk(compute=lambda: calls.unfold(evaluator, call)), inside)
    else:
        step = _loop(walker, target, call, inside)
    return step and Step(step.result, step.context.returning_to(context))


def _is_too_deep(target: Named, context: Context) -> bool:
    """Recursion through class methods or arguments does not show in the call graph."""
    earlier = sum(a.target.definition is target.definition for a in context.activations)
    return not target.recursive and earlier >= _MOST_ACTIVATIONS


def _is_wrapper(walker: Follower, call: Partial) -> bool:
    return any(map(walker.evaluator.layout.is_transactional, call.parameters))


def _supplied(walker: Follower, target: Named, call: Partial, context: Context) -> Partial:
    """Mark the STM actions among the arguments, so that a finding is placed at this call."""
    evaluator = walker.evaluator
    if (
        any(activation.target.definition is target.definition for activation in context.activations)
        and target.recursive
    ):
        return call
    arguments = []
    for argument, type_ in zip(call.arguments, call.parameters, strict=True):
        if evaluator.layout.is_transactional(type_):
            argument = ready(calls.waiting(evaluator, Supplying(argument, target.site), type_))
        arguments.append(argument)
    return Partial(call.target, call.parameters, call.result, tuple(arguments))


def _passes_a_read(walker: Follower, call: Partial) -> bool:
    """Whether an argument comes from an earlier transaction, and so may be written back."""
    evaluator, reads = walker.evaluator, walker.trail.reads
    if not reads.by_content or walker.trail.optional_steps >= _STEPS_FOR_OPTIONAL_CALLS:
        return False
    return any(
        reads.reach(evaluator.capture(reify.hand_over, evaluator, argument, None, None)[0])
        for argument, type_ in zip(call.arguments, call.parameters, strict=True)
        if not evaluator.layout.holds(type_) & Holds.CODE
    )


def _result_matters(walker: Follower, target: Named, call: Partial, context: Context) -> bool:
    result = _result_type(walker, call)
    is_plain = not walker.evaluator.layout.holds(result) & Holds.OWNED
    is_shallow = (
        len(context.calls) < _DEEPEST_FOR_RESULTS
        and walker.trail.optional_steps < _STEPS_FOR_OPTIONAL_CALLS
    )
    return (
        is_shallow
        and (not context.calls or (is_plain and result != types.UNIT))
        and not walker.evaluator.program.is_recursive(target.definition.heading.name)
        and not target.recurs_by_instance
    )


def _pass_by(walker: Follower, target: Named, call: Partial, context: Context) -> Step:
    """What it is given is let go, and so is checked where it is written."""
    trail, trace, binding = walker.trail, walker.evaluator.trace, target.definition.heading.name
    name = f"`{types.unqualified(binding)}`"
    trace.lost[target.site.span] = f"the call of {name} was not followed"
    trail.may_wait(context)
    receiver = Receiver.BYSTANDER if binding in trail.directions.harmless else Receiver.STRANGER
    to = reify.destination(name, target.site, receiver)
    for argument, _ in _given(call, context):
        invented = len(trace.invented)
        _, happened = walker.evaluator.capture(
            reify.hand_over, walker.evaluator, argument, None, to
        )
        trail.guess(trace.invented[invented:])  # what it would give to a callback
        context = effects.absorb(walker, happened, context)

    def enter(other: Follower, before: Context) -> Step | None:
        return _enter(other, target, call, before, set())

    context = context.passing(partial(returning.after_call, walker, enter, call, context))
    return walker.any_value(_result_type(walker, call), context, is_guess=True)


def _loop(walker: Follower, target: Named, call: Partial, context: Context) -> Step | None:
    """Follow the first round as it is, and later ones with any value for what changes."""
    evaluator = walker.evaluator
    given = (*call.arguments, *(environment.value for environment in context.environments))
    given_types = (*call.parameters, *(environment.type for environment in context.environments))
    earlier = [
        activation
        for activation in context.activations
        if activation.target.definition is target.definition
        and len(activation.arguments) == len(given)
    ]
    carried = [bool(cargo(walker, *pair, context)) for pair in zip(given, given_types, strict=True)]
    if len(earlier) > _MOST_ACTIVATIONS or (earlier and len(earlier[0].rounds) > _MOST_ROUNDS):
        for activation in earlier:
            activation.recurs.append(True)
        carried = [False] * len(given)
    to = reify.destination(f"the loop `{unfolding.shown_name(target)}`", target.site)
    for activation in earlier:
        if activation.target.types == target.types and all(
            not is_carried if before is None else unfolding.is_same(evaluator, before, argument)
            for before, argument, is_carried in zip(
                activation.arguments, given, carried, strict=True
            )
        ):
            activation.recurs.append(True)
            for before, argument in zip(activation.arguments, given, strict=True):
                context = context if before else effects.let_go(walker, argument, to, context)
            context = context.passing(partial(returning.after_recursion, walker, context))
            return walker.any_value(_result_type(walker, call), context, is_guess=True)
    if len(earlier) > _MOST_ACTIVATIONS + 1:
        return _pass_by(walker, target, call, context)
    arguments, fixed = list(given), list[Thunk | None](given)
    for position, argument in enumerate(given if earlier else ()):
        before = earlier[-1].arguments[position]
        if not carried[position] and (
            before is None or not unfolding.is_same(evaluator, before, argument)
        ):
            context = effects.let_go(walker, argument, to, context)
            arguments[position] = walker.any_value(
                given_types[position], context, is_guess=True
            ).result
            fixed[position] = None
    count, activation = len(call.arguments), Activation(target, tuple(fixed), [], [])
    if earlier:
        earlier[0].rounds.append(activation)
    general = Partial(call.target, call.parameters, call.result, tuple(arguments[:count]))
    inside = context.detached(evaluator.cells.clock)._replace(
        activations=(*context.activations, activation),
        environments=tuple(map(Environment, arguments[count:], given_types[count:])),
    )
    step = walker.walk(Thunk(compute=lambda: calls.unfold(evaluator, general)), inside)
    if step is None:
        return None
    after = (
        effects.let_go(walker, step.result, to, step.context) if activation.recurs else step.context
    )
    private = {**walker.rejoin(context, after).private, **after.private}
    return Step(
        step.result,
        after._replace(private=private, dormant=context.dormant, detachments=context.detachments),
    )


def each(walker: Follower, call: Partial, context: Context) -> Step | None:
    """A loop over a list: round by round if the list is short and known, else for any element."""
    evaluator, (items, function, plain) = walker.evaluator, call.arguments
    site = call.target.site
    if (
        unfolding.has_known_shape(evaluator, items, longest=4)
        or cargo(walker, items, call.parameters[0], context)
    ) and unfolding.has_known_shape(evaluator, items):
        return walker.walk(plain, context)
    to = reify.destination("a loop", site)
    list_type = call.parameters[0]
    whole, happened = evaluator.capture(
        reify.hand_over, evaluator, items, evaluator.layout.sort(list_type), to
    )
    context = effects.absorb(walker, happened, context)
    element_type = list_type.arguments[0]
    element = walker.any_value(element_type, context).result
    if isinstance(element.value, Term):
        walker.trail.elements.add(element.value)
    is_member, _ = evaluator.capture(_is_member, walker, element, whole)
    if events.when(happened, Happening.UNSUPPORTED) is not terms.FALSE:
        is_member = terms.TRUE
        if isinstance(element.value, Term):
            evaluator.trace.guesses.add(element.value)
    body = Thunk(compute=lambda: evaluator.apply(evaluator.force(function), [element]))
    walker.name(element, evaluator.peek(function))
    inside = walker.detached(body, context.where(is_member), to)
    after = walker.rejoin(context, inside).passing(
        partial(returning.after_loop, walker, body, element, whole, context)
    )
    return walker.any_value(_result_type(walker, call), after, is_guess=True)


def _is_member(walker: Follower, element: Thunk, whole: Term) -> Term:
    evaluator = walker.evaluator
    if not isinstance(element.value, Term) or not whole.sort.variants:
        return terms.TRUE
    return terms.call(evaluator.session.membership(whole.sort), [element.value, whole])
