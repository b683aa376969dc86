"""Calls of recursive pure functions: unfolded where the data is known, else defined."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from stmcheck.ir import core
from stmcheck.ir.walk import subexpressions
from stmcheck.logic import terms
from stmcheck.logic.printer import show_lambda
from stmcheck.logic.simplify import tidy
from stmcheck.logic.sorts import Kind, Sort
from stmcheck.logic.terms import Op, Term
from stmcheck.symbolic import calls, events, primitives, reify
from stmcheck.symbolic.events import Event, Events, Happening
from stmcheck.symbolic.recursion import definitions
from stmcheck.symbolic.recursion.definitions import Frame, Summary
from stmcheck.symbolic.representation import CELLS, Holds, is_unknown
from stmcheck.symbolic.values import (
    BOTTOM,
    Action,
    Choice,
    Closure,
    Data,
    Named,
    Partial,
    Thunk,
    Value,
    ready,
)
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

if TYPE_CHECKING:
    from stmcheck.symbolic.evaluator import Evaluator

MOST_UNFOLDINGS = 1500
_LONGEST_KNOWN = 128
_LARGEST_COUNT = 32
_MOST_NESTED = 3


def shown_name(target: Named) -> str:
    """The models call the worker of `sum` `listSum`."""
    if target.definition.binding.name == "Model.HashMap.shuffled":
        return primitives.SHUFFLED
    name = types.unqualified(target.definition.binding.name)
    if target.definition.is_library and name.startswith("list") and name[4:5].isupper():
        return name[4].lower() + name[5:]
    return name


def is_code(evaluator: "Evaluator", argument: Thunk, type_: Type) -> bool:
    if is_unknown(type_):
        return isinstance(evaluator.peek(argument), Closure | Partial | Action)
    layout = evaluator.layout
    return layout.representation(type_).name == types.ARROW or layout.is_action(type_)


def is_same(evaluator: "Evaluator", one: Thunk, other: Thunk) -> bool:
    if one is other:
        return True
    left, right = evaluator.peek(one), evaluator.peek(other)
    if isinstance(left, Data) and isinstance(right, Term):
        left, right = right, left
    if isinstance(left, Term) and isinstance(right, Data):
        return evaluator.capture(reify.whole, evaluator, right, left.sort)[0] is left
    return left is right


def open_frame(evaluator: "Evaluator", target: Named, call: Partial) -> Frame | None:
    """The definition being made, of which this is a recursive call."""
    for frame in reversed(evaluator.frames):
        if (
            frame.target.definition is target.definition
            and frame.target.types == target.types
            and all(
                fixed is None or is_same(evaluator, fixed, argument)
                for fixed, argument in zip(frame.fixed, call.arguments, strict=True)
            )
        ):
            return frame
    return None


def _inspected(binding: core.Binding) -> set[int]:
    """The positions of the parameters that the body takes apart itself."""
    names, body = [], binding.body
    while isinstance(body, core.Lambda):
        names.append(body.parameter)
        body = body.body
    assert body is not None
    return {
        names.index(part.scrutinee.name)
        for part in subexpressions(body)
        if isinstance(part, core.Case)
        and isinstance(part.scrutinee, core.Local)
        and part.scrutinee.name in names
    }


def has_known_shape(evaluator: "Evaluator", argument: Thunk, longest: int = _LONGEST_KNOWN) -> bool:
    """Whether all the constructors along the recursion are known, and few."""
    pending, choices = [evaluator.peek(argument)], set()
    for _ in range(longest + 2):
        if not pending:
            return True
        value = pending.pop()
        if isinstance(value, Choice):
            pending += () if value in choices else (value.then, value.otherwise)
            choices.add(value)
        elif isinstance(value, Data):
            pending += [
                evaluator.peek(field)
                for field, type_ in zip(value.fields, value.constructor.fields, strict=True)
                if type_.name == value.constructor.type_name
            ]
        elif value is not BOTTOM:
            return False
    return False


def _is_small(evaluator: "Evaluator", argument: Thunk) -> bool:
    value = evaluator.peek(argument)
    return isinstance(value, Term) and value.op is Op.CONSTANT and abs(value.head) <= _LARGEST_COUNT


def should_unfold(evaluator: "Evaluator", target: Named, call: Partial) -> bool:
    """Whether the arguments already decide how long the recursion goes on."""
    if evaluator.unfoldings >= MOST_UNFOLDINGS:
        return False
    layout, binding = evaluator.layout, target.definition.binding
    data = [n for n, type_ in enumerate(call.parameters) if layout.is_recursive(type_)]
    key = ("inspected", binding)
    if key not in evaluator.session.definitions:
        evaluator.session.definitions[key] = _inspected(binding)
    inspected = [n for n in data if n in evaluator.session.definitions[key]]
    declared = types.split_function(binding.type)[0]
    counts = [n for n, type_ in enumerate(declared) if type_.name in types.INTEGER_RANGES]
    if (
        target.definition.is_library
        and counts
        and all(_is_small(evaluator, call.arguments[n]) for n in counts)
    ):
        decided = all(isinstance(evaluator.peek(call.arguments[n]), Data) for n in inspected)
    elif data:
        decided = all(has_known_shape(evaluator, call.arguments[n]) for n in inspected or data)
    else:
        decided = (
            target.definition.is_library
            and bool(call.arguments)
            and all(_is_small(evaluator, argument) for argument in call.arguments)
        )
    evaluator.unfoldings += decided
    return decided


def is_detour(evaluator: "Evaluator", target: Named) -> bool:
    """Whether the function is only a step in the recursion of one that is being defined."""
    binding = target.definition.binding
    if binding.body is None or not any(
        frame.target.definition.binding.name in binding.cycle - {binding.name}
        for frame in evaluator.frames
    ):
        return False
    evaluator.unfoldings += 1
    return evaluator.unfoldings < MOST_UNFOLDINGS and not any(
        isinstance(part, core.Global | core.Local) and part.name == binding.name
        for part in subexpressions(binding.body)
    )


def pass_arguments(evaluator: "Evaluator", frame: Frame, call: Partial, leaks: bool) -> list[Term]:
    to = reify.destination(f"the recursive function `{frame.name}`", frame.target.site)
    return [
        reify.hand_over(evaluator, argument, evaluator.layout.sort(type_), to if leaks else None)
        for fixed, argument, type_ in zip(frame.fixed, call.arguments, call.parameters, strict=True)
        if fixed is None
    ]


def _is_flat(sort: Sort) -> bool:
    return sort.kind is Kind.INTEGER or sort.kind is Kind.BOOL


def _arguments(
    evaluator: "Evaluator", frame: Frame, call: Partial, leaks: bool
) -> tuple[list[Term], Events]:
    """The events of the integers and Bools are held back: a strict function really forces them."""
    forcing: Events = {}
    given = []
    for argument, type_ in zip(call.arguments, call.parameters, strict=True):
        if _is_flat(evaluator.layout.sort(type_)):
            value, happened = evaluator.capture(evaluator.force, argument)
            events.add_all(forcing, happened)
            argument = ready(value)
        given.append(argument)
    forced = Partial(call.target, call.parameters, call.result, tuple(given))
    return pass_arguments(evaluator, frame, forced, leaks), forcing


def generalised(evaluator: "Evaluator", frame: Frame, call: Partial) -> Partial:
    """The call, with a parameter of the frame for each argument that may change."""
    arguments = tuple(
        fixed or ready(frame.parameter(evaluator.layout.sort(type_)))
        for fixed, type_ in zip(frame.fixed, call.parameters, strict=True)
    )
    return Partial(call.target, call.parameters, call.result, arguments)


def call(evaluator: "Evaluator", target: Named, call: Partial) -> Value:
    layout = evaluator.layout
    leaks = bool(layout.holds(call.result) & (CELLS | Holds.CODE | Holds.UNKNOWN))
    frame = open_frame(evaluator, target, call)
    if frame is not None:
        arguments, forcing = _arguments(evaluator, frame, call, leaks)
        frame.relied_on_strictness |= any(events.of_kind(forcing, *events.UNDEFINED))
        evaluator.emit_all(forcing)
        return definitions.recurse(evaluator, frame, arguments)[0]
    if is_detour(evaluator, target) or should_unfold(evaluator, target, call):
        return _unfold(evaluator, target, call)
    fixed = [
        argument if is_code(evaluator, argument, type_) else None
        for argument, type_ in zip(call.arguments, call.parameters, strict=True)
    ]
    frame = Frame(target, shown_name(target), fixed, len(evaluator.frames))
    if (
        sum(other.target.definition is target.definition for other in evaluator.frames)
        >= _MOST_NESTED
    ):
        frame.fixed = [None] * len(fixed)
        pass_arguments(evaluator, frame, call, leaks=True)
        reason = f"`{frame.name}`, whose function arguments change as it recurses"
        return evaluator.unsupported(reason, target.site.span, call.result)
    arguments, forcing = _arguments(evaluator, frame, call, leaks)
    key = (target.definition.binding, target.types)
    is_closed = target.definition.is_global and not any(fixed)
    summary = evaluator.session.definitions.get(key) if is_closed else None
    if summary is None:
        summary, is_self_contained = _define(evaluator, frame, call, arguments)
        if is_closed and is_self_contained:
            evaluator.session.definitions[key] = summary
    evaluator.emit_all(forcing if summary.is_strict else events.speculative(forcing))
    return definitions.use(evaluator, summary, arguments, target)[0]


def _unfold(evaluator: "Evaluator", target: Named, call: Partial) -> Value:
    """The library's arithmetic on known numbers, such as `2 ^ 5`, is done once."""
    definition, numbers = target.definition, [argument.value for argument in call.arguments]
    if not (definition.is_library and definition.is_global):
        return calls.unfold(evaluator, call)
    if all(type_.name in types.INTEGER_RANGES for type_ in call.parameters):
        numbers = [evaluator.peek(argument) for argument in call.arguments]
    if any(argument.events for argument in call.arguments) or not all(map(_is_constant, numbers)):
        return calls.unfold(evaluator, call)
    key = (definition, target.types, *numbers)
    if key in evaluator.constants:
        return evaluator.constants[key]
    value, happened = evaluator.capture(calls.unfold, evaluator, call)
    evaluator.emit_all(happened)
    if isinstance(value, Term) and _is_constant(value) and not happened:
        evaluator.constants[key] = value
    return value


def _is_constant(value: Value | None) -> bool:
    return isinstance(value, Term) and value.op is Op.CONSTANT


def _define(
    evaluator: "Evaluator", frame: Frame, call: Partial, arguments: Sequence[Term]
) -> tuple[Summary, bool]:
    general, sort = generalised(evaluator, frame, call), evaluator.layout.sort(call.result)
    frame.output(frame.name, sort)
    needs = []
    for fixed, argument in zip(frame.fixed, general.arguments, strict=True):
        if fixed is None and isinstance(argument.value, Term) and _is_flat(argument.value.sort):
            needs.append(Event(Happening.FORCED, subject=argument.value))
            argument.events = {needs[-1]: terms.TRUE}
    to = reify.destination(
        f"the result of the recursive function `{frame.name}`", frame.target.site
    )

    def body() -> Term:
        return reify.hand_over(evaluator, ready(calls.unfold(evaluator, general)), sort, to)

    def show(places: Mapping[Term, int], written: Sequence[int]) -> str | None:
        return _template(evaluator, frame, call, places, written) if any(frame.fixed) else None

    clock = evaluator.cells.clock
    evaluator.frames.append(frame)
    try:
        term, happened = evaluator.capture(body)
    finally:
        evaluator.frames.pop()
    is_strict = all(tidy(happened.get(need, terms.FALSE)) is terms.TRUE for need in needs)
    if frame.relied_on_strictness and not is_strict:
        happened = events.speculative(happened)
    summary, outward = evaluator.capture(
        definitions.close, evaluator, frame, [term], happened, arguments, show
    )
    summary = summary._replace(is_strict=is_strict)
    evaluator.emit_all(outward)
    plain = (Happening.CRASH, Happening.LOOP, Happening.ENDLESS, Happening.TRUSTED)
    is_self_contained = not outward and clock == evaluator.cells.clock
    return summary, is_self_contained and all(event.kind in plain for event in summary.events)


def _template(
    evaluator: "Evaluator",
    frame: Frame,
    call: Partial,
    places: Mapping[Term, int],
    written: Sequence[int],
) -> str | None:
    """`map (\\x -> x * 2) {0}`; None if the function arguments cannot be shown that simply."""
    if len(written) != len(frame.parameters):
        return None
    marks = {term: terms.variable(f"\0{place}\1", term.sort) for term, place in places.items()}
    words, remaining = [frame.name], iter(written)
    for fixed, type_ in zip(frame.fixed, call.parameters, strict=True):
        if fixed is None:
            words.append(f"\0{next(remaining)}\1")
            continue
        parameters, result = evaluator.layout.signature(type_)
        if not parameters or len(parameters) > len("xyz"):
            return None
        bound = [
            terms.variable(f"{name}#shown", evaluator.layout.sort(parameter))
            for name, parameter in zip("xyz", parameters, strict=False)
        ]
        function = evaluator.peek(fixed)
        if isinstance(function, Term) and function in marks:
            words.append(str(marks[function].head))
            continue
        if evaluator.layout.sort(result).kind is Kind.OPAQUE or frame.entangled:
            return None
        body, _ = evaluator.capture(
            lambda: reify.whole(evaluator, evaluator.apply(function, list(map(ready, bound))), None)  # noqa: B023
        )
        words.append(f"({' '.join(show_lambda(bound, terms.replace(body, marks), {}).split())})")
    text = " ".join(words).replace("{", "{{").replace("}", "}}")
    return text.replace("\0", "{").replace("\1", "}")
