"""Decides which calls in IO code to go into, and ends the walk through loops.

Note [Carrying]
Every top-level function is checked for all arguments, so a call of one need not be followed for
that function's sake, unless it *carries* something that only the caller knows about: a guarded or
a new variable with no record around it, or code. It is also followed, not too deep, for its result.
"""

from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from stmcheck.checks.obligation import ValueScript
from stmcheck.flow.walk import effects
from stmcheck.flow.walk.context import Context, Environment, Step
from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.report import CheckKind, Note
from stmcheck.symbolic import calls, events, reify
from stmcheck.symbolic.events import Happening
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

if TYPE_CHECKING:
    from stmcheck.flow.walk.walker import Walker

_DEEPEST_FOR_RESULTS = 3
_STEPS_FOR_A_RESULT = 8_000
_STEPS_FOR_RESULTS = 40_000  # in one declaration
_DEEPEST_LOCAL_HELPER = 4
_DEEPEST_IMPORTED_HELPER = 2
_MOST_ACTIVATIONS = 6
_MOST_ROUNDS = 16
_MOST_INSPECTED = 200


class Activation(NamedTuple):
    """A call being followed. An argument that stands for any value is None."""

    target: Named
    arguments: tuple[Thunk | None, ...]
    recurs: list[bool]
    rounds: list["Activation"]  # all that have been followed within it, on any path


def _result_type(walker: "Walker", call: Partial) -> Type:
    type_ = walker.evaluator.layout.representation(call.result)
    return type_.arguments[-1] if type_.arguments and not is_unknown(type_) else types.UNKNOWN


def carries(walker: "Walker", argument: Thunk, type_: Type, context: Context) -> bool:
    """See Note [Carrying]."""
    ledger, evaluator = walker.ledger, walker.evaluator
    if not evaluator.layout.holds(type_) & (CELLS | Holds.CODE | Holds.UNKNOWN):
        return False
    troubled = any(
        i in evaluator.session.troubles for g in ledger.met(context) for i in g.invariants()
    )
    pending = [evaluator.peek(argument)]
    for _ in range(_MOST_INSPECTED):
        if not pending:
            return False
        value = pending.pop()
        if isinstance(value, Choice):
            pending += [value.then, value.otherwise]
        elif isinstance(value, Term):
            may_alias = (ledger.promised or troubled) and evaluator.layout.holds(
                value.sort.type
            ) & Holds.CELL
            if may_alias or any(
                c not in ledger.shared or ledger.is_guarded(c) for c in ledger.exposed(value)
            ):
                return True
        elif isinstance(value, Data):
            owned = {
                cell.path[0][1] for cell in evaluator.session.owned.get(value.constructor.name, ())
            }
            if evaluator.layout.holds(value.type) & (CELLS | Holds.CODE | Holds.UNKNOWN):
                pending += [evaluator.peek(f) for n, f in enumerate(value.fields) if n not in owned]
        elif value is not BOTTOM:
            return True
    return True


def environment_carries(walker: "Walker", context: Context) -> bool:
    return any(carries(walker, *environment, context) for environment in context.environments)


def _reads_environment(call: Partial) -> bool:
    return call.result.name != types.IO


def _is_carrying(walker: "Walker", target: Named, call: Partial, context: Context) -> bool:
    evaluator = walker.evaluator
    # A class method at one of the project's types is code that the callee's own check never sees.
    dispatches = any(
        evaluator.layout.holds(type_) & Holds.OWNED
        or (
            evaluator.session.guarded_globals
            and not type_.name.startswith(("Model.", "?"))
            and "." in type_.name
        )
        for type_ in target.types
    )
    return (
        dispatches
        or any(
            carries(walker, *pair, context)
            for pair in zip(call.arguments, call.parameters, strict=True)
        )
        or (_reads_environment(call) and environment_carries(walker, context))
    )


def call(walker: "Walker", target: Named, call: Partial, context: Context) -> Step | None:
    evaluator, definition = walker.evaluator, target.definition
    if definition.is_global and not definition.is_library:
        if walker.ledger.explaining and not _is_wrapper(walker, call):
            return _pass_by(walker, target, call, context)
        if walker.ledger.stays_near and _is_far(walker, target, context):
            return _pass_by(walker, target, call, context)
        _check_arguments(walker, target, call, context)
        if _is_carrying(walker, target, call, context):
            return _enter(walker, target, call, context, {definition.binding.name})
        is_loose = evaluator.layout.takes_loose(_result_type(walker, call))
        if not is_loose and not walker.ledger.follows_everything:
            return _for_its_result(walker, target, call, context)
    return _enter(walker, target, call, context, set())


def _is_far(walker: "Walker", target: Named, context: Context) -> bool:
    """Too deep for a getter or a setter. What goes wrong down there is found from there."""
    span = target.definition.binding.span
    is_local = span is not None and span.path == walker.evaluator.program.path
    depth = sum(each.target.definition.is_global for each in context.activations)
    return depth >= (_DEEPEST_LOCAL_HELPER if is_local else _DEEPEST_IMPORTED_HELPER)


def _for_its_result(
    walker: "Walker", target: Named, call: Partial, context: Context
) -> Step | None:
    """Nothing but precision depends on this call, so it is given up if it costs too much."""
    ledger, evaluator = walker.ledger, walker.evaluator
    if not _result_matters(walker, target, call, context) and not _passes_a_read(walker, call):
        return _pass_by(walker, target, call, context)
    if ledger.is_after_a_result:
        return _enter(walker, target, call, context, set())
    before = evaluator.steps
    allowed = min(before, _STEPS_FOR_A_RESULT, _STEPS_FOR_RESULTS - ledger.steps_on_results)
    evaluator.steps, ledger.is_after_a_result = allowed, True
    try:
        with suppress(TooLargeError):
            return _enter(walker, target, call, context, set())
    finally:
        spent = allowed - evaluator.steps
        evaluator.steps, ledger.is_after_a_result = before - spent, False
        ledger.steps_on_results += spent
    return _pass_by(walker, target, call, context)


def _enter(
    walker: "Walker", target: Named, call: Partial, context: Context, opened: set[str]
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


def _is_wrapper(walker: "Walker", call: Partial) -> bool:
    return any(map(walker.evaluator.layout.is_transactional, call.parameters))


def _supplied(walker: "Walker", target: Named, call: Partial, context: Context) -> Partial:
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


def _passes_a_read(walker: "Walker", call: Partial) -> bool:
    """Whether an argument comes from an earlier transaction, and so may be written back."""
    evaluator, reads = walker.evaluator, walker.ledger.reads
    if not reads.by_content or walker.ledger.steps_on_results >= _STEPS_FOR_RESULTS:
        return False
    return any(
        reads.reach(evaluator.capture(reify.hand_over, evaluator, argument, None, None)[0])
        for argument, type_ in zip(call.arguments, call.parameters, strict=True)
        if not evaluator.layout.holds(type_) & Holds.CODE
    )


def _result_matters(walker: "Walker", target: Named, call: Partial, context: Context) -> bool:
    result = _result_type(walker, call)
    is_plain = not walker.evaluator.layout.holds(result) & Holds.OWNED
    is_shallow = (
        len(context.calls) < _DEEPEST_FOR_RESULTS
        and walker.ledger.steps_on_results < _STEPS_FOR_RESULTS
    )
    return (
        is_shallow
        and not target.recursive
        and (result != types.UNIT or not context.calls)
        and (is_plain or not context.calls)
    )


def _pass_by(walker: "Walker", target: Named, call: Partial, context: Context) -> Step:
    name = f"`{types.unqualified(target.definition.binding.name)}`"
    for argument in call.arguments:
        context = effects.let_go(walker, argument, reify.destination(name, target.site), context)
    for environment in context.environments if _reads_environment(call) else ():
        context = effects.let_go(walker, environment.value, None, context)
    return walker.any_value(_result_type(walker, call), context, is_guess=True)


def _check_arguments(walker: "Walker", target: Named, call: Partial, context: Context) -> None:
    """A function that works on guarded state is checked for arguments that do not crash."""
    ledger, evaluator, layout = walker.ledger, walker.evaluator, walker.evaluator.layout
    name = target.definition.binding.name
    is_checked = evaluator.session.guarded_globals or any(
        layout.holds(t) & Holds.OWNED for t in call.parameters
    )
    if (
        not is_checked
        or evaluator.program.specification(name)
        or ledger.is_checked_elsewhere(target.site.span, context)
    ):
        return
    for argument, type_ in zip(call.arguments, call.parameters, strict=True):
        if layout.holds(type_) & (Holds.CODE | Holds.UNKNOWN):
            continue
        _, happened = evaluator.capture(reify.hand_over, evaluator, argument, None, None)
        crashes = events.when(happened, Happening.CRASH)
        if crashes is not terms.FALSE and not any(events.of_kind(happened, Happening.OPAQUE)):
            known = effects.learn(happened, context)
            obligation = ledger.obligation(
                CheckKind.CALL,
                target.site.span,
                f"this call of `{types.unqualified(name)}`",
                known,
                terms.negate(crashes),
                happened,
                effects.record_facts(ledger, known),
                (ValueScript(argument, type_, None, deeply=True, crash_fails=True),),
            )
            obligation.only_if_violated = True
            ledger.obligations.append(obligation)


def _loop(walker: "Walker", target: Named, call: Partial, context: Context) -> Step | None:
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
    carried = [carries(walker, *pair, context) for pair in zip(given, given_types, strict=True)]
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
        after._replace(private=private, dormant=context.dormant, detached_at=context.detached_at),
    )


def each(walker: "Walker", call: Partial, context: Context) -> Step | None:
    """A loop over a list: round by round if the list is short and known, else for any element."""
    evaluator, (items, function, plain) = walker.evaluator, call.arguments
    site = call.target.site
    if (
        unfolding.has_known_shape(evaluator, items, longest=4)
        or carries(walker, items, call.parameters[0], context)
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
    is_member, _ = evaluator.capture(_is_member, walker, element, whole)
    if events.when(happened, Happening.UNSUPPORTED) is not terms.FALSE:
        is_member = terms.TRUE
        if isinstance(element.value, Term):
            walker.ledger.guesses.add(element.value)
    body = Thunk(compute=lambda: evaluator.apply(evaluator.force(function), [element]))
    walker.name(element, evaluator.peek(function))
    inside = walker.detached(body, context.where(is_member), to)
    return walker.any_value(
        _result_type(walker, call), walker.rejoin(context, inside), is_guess=True
    )


def _is_member(walker: "Walker", element: Thunk, whole: Term) -> Term:
    evaluator = walker.evaluator
    if not isinstance(element.value, Term) or not whole.sort.variants:
        return terms.TRUE
    return terms.call(evaluator.session.membership(whole.sort), [element.value, whole])
