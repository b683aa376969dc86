"""How values can get from one argument of a call to another or to the result, going by its type.

A polymorphic function cannot make up a value of a type variable, so each that it gives is one that
it was given. That makes a model's signature its summary, whatever the monad.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from stmcheck.flow.graph.library_effects import Effect, effects_of
from stmcheck.flow.graph.shapes import HOLE, Shapes
from stmcheck.flow.graph.summary import ACTION, ANY, CELL, FOREIGN, GENERIC, STM, Move, Shape, Use
from stmcheck.ir.core import Binding
from stmcheck.symbolic.representation import is_unknown
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeVariable

_VAGUE = frozenset({ANY, FOREIGN, GENERIC})
_ACTIONS = frozenset({STM, ACTION})
_LARGEST_TYPE = 200


class Wire(NamedTuple):
    """Between two slots: the arguments by position, and then the result."""

    source: int
    target: int
    move: Move
    shape: Shape


class Wiring(NamedTuple):
    types: tuple[Type, ...]  # of the slots
    wires: tuple[Wire, ...] = ()
    uses: tuple[tuple[int, Use, Shape], ...] = ()
    forks: bool = False


class _Variable(NamedTuple):
    """The slots that supply values of a type variable, and those that get them."""

    suppliers: list[int]
    consumers: list[int]
    applications: list[Type]  # where it is a monad or a functor


def wiring(shapes: Shapes, heading: Binding, given: tuple[Type, ...], is_library: bool) -> Wiring:
    """A function of the project has a summary. It needs wires only for what that cannot know."""
    parameters, result = types.split_function(heading.type)
    declared = (*parameters, result)
    values = dict(zip(heading.type_variables, given, strict=False))
    actual = tuple(types.substitute(each, values) for each in declared)
    is_inert = not any(shapes.gives(each) or shapes.takes(each) for each in actual)
    if is_inert and not (is_library and result.arguments):
        return Wiring(actual)
    variables = _variables(shapes, declared)
    passing = {name: _passed(shapes, name, each, values) for name, each in variables.items()}
    effect, wires = effects_of(heading.name) if is_library else Effect.NONE, []
    for name, (suppliers, consumers, applications) in variables.items():
        gives, takes = passing[name]
        if not is_library:
            gives = gives - _ACTIONS if applications else frozenset()
        move = Move.RUN if Effect.RUNS in effect and STM not in gives else Move.PASS
        wires += [Wire(s, c, move, gives) for s in suppliers for c in consumers if gives]
        wires += [Wire(c, s, Move.PASS, takes) for s in suppliers for c in consumers if takes]
    if not is_library:
        return Wiring(actual, tuple(wires))
    last = len(parameters)
    plain = [types.substitute(each, dict.fromkeys(variables, HOLE)) for each in declared]
    supplied = [*map(shapes.gives, plain[:last]), shapes.takes(plain[last])]
    wanted = [*map(shapes.takes, plain[:last]), shapes.gives(plain[last])]
    for source, offer in enumerate(supplied):
        for target, demand in enumerate(wanted):
            common = demand if ANY in offer else offer if ANY in demand else offer & demand
            wires += [Wire(source, target, Move.PASS, common)] if common else []
    if isinstance(result, TypeVariable) and result.arguments:
        wires += _through_the_monad(result.name, variables, passing, last)
    if Effect.ASKS in effect:
        for name, variable in variables.items():
            consumers = [] if variable.applications else variable.consumers
            wires += [Wire(last, each, Move.ASK, passing[name][0]) for each in consumers]
    if Effect.SETS_ENVIRONMENT in effect:
        for source, target in ((s, t) for s in range(last) for t in range(last) if s != t):
            wires.append(Wire(source, target, Move.PASS, shapes.takes(actual[target])))
            wires.append(Wire(source, target, Move.SET_ENVIRONMENT, shapes.takes(actual[target])))
    uses = list(_uses(effect, supplied, variables, passing))
    if shapes.final_result(result).name == types.STM:
        wires += [Wire(s, last, Move.ACT, shape) for s, use, shape in uses if use <= Use.WRITE]
    return Wiring(actual, tuple(wires), tuple(uses), Effect.FORKS in effect)


def _through_the_monad(
    monad: str,
    variables: Mapping[str, _Variable],
    passing: Mapping[str, tuple[Shape, Shape]],
    last: int,
) -> Iterator[Wire]:
    """`put`, `tell` and `get` move values between a slot and the monad, as no signature shows."""
    gives, takes = passing[monad]
    for name, (suppliers, consumers, applications) in variables.items():
        if not applications:
            into, out_of = passing[name][0] & gives, passing[name][0] & takes
            yield from (Wire(each, last, Move.PASS, into) for each in suppliers if into)
            yield from (Wire(last, each, Move.PASS, out_of) for each in consumers if out_of)


def _uses(
    effect: Effect,
    supplied: list[Shape],
    variables: Mapping[str, _Variable],
    passing: Mapping[str, tuple[Shape, Shape]],
) -> Iterator[tuple[int, Use, Shape]]:
    for slot, shape in enumerate(supplied):
        if CELL in shape and effect & (Effect.READS | Effect.WRITES):
            yield slot, Use.WRITE if Effect.WRITES in effect else Use.READ, shape - {STM, ANY}
        if STM in shape and Effect.RUNS in effect:
            yield slot, Use.RUN, frozenset({STM})
        kept = shape if Effect.RELEASES in effect else frozenset()
        if effect & (Effect.RELEASES | Effect.STORES) and CELL not in shape:
            kept = kept.union(*(passing[n][0] for n, v in variables.items() if slot in v.suppliers))
        if kept:
            yield slot, Use.KEEP, kept


def _variables(shapes: Shapes, slots: tuple[Type, ...]) -> dict[str, _Variable]:
    found: defaultdict[str, _Variable] = defaultdict(lambda: _Variable([], [], []))
    for slot, declared in enumerate(slots):
        seen, pending = set(), [(declared, slot < len(slots) - 1)]
        while pending:
            type_, is_supplied = item = pending.pop()
            if item in seen or types.is_larger(type_, _LARGEST_TYPE):
                continue
            seen.add(item)
            type_ = shapes.unwrapped(type_)
            if isinstance(type_, TypeVariable):
                variable = found[type_.name]
                side = variable.suppliers if is_supplied else variable.consumers
                side += [slot] * (slot not in side)
                variable.applications.extend([type_] * bool(type_.arguments))
            for position, argument in enumerate(type_.arguments):
                is_parameter = type_.name == types.ARROW and position == 0
                pending.append((argument, is_supplied != is_parameter))
    return dict(found)


def _passed(
    shapes: Shapes, name: str, variable: _Variable, values: Mapping[str, Type]
) -> tuple[Shape, Shape]:
    """What goes with its values, and what goes against them."""
    if not variable.applications:
        value = values.get(name, types.UNKNOWN)
        return shapes.gives(value), shapes.takes(value)
    applied = TypeVariable(name, (*variable.applications[0].arguments[:-1], types.UNIT))
    monad = types.substitute(applied, values)
    if is_unknown(monad):
        return frozenset({ACTION}), frozenset()
    return shapes.gives(monad) - _VAGUE, shapes.takes(monad)
