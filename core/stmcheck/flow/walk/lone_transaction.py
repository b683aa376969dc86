"""Runs one transaction without the code that leads to it.

The definitions and patterns around it are kept. Whatever a lambda binds, and so whatever an
earlier statement gives, is any value. That is enough to explain it, and is never used to check it.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from stmcheck.flow.directions import EXPLAINING
from stmcheck.flow.walk import transactions
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.facts import Attempt, Deaf, Request, Role
from stmcheck.flow.walk.start import new_trail
from stmcheck.flow.walk.walker import Walker, result_of
from stmcheck.ir import core
from stmcheck.ir.program import Root
from stmcheck.ir.walk import children
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import Op, Term
from stmcheck.span import Span
from stmcheck.symbolic import calls, patterns
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.representation import field_types
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.values import (
    BOTTOM,
    Closure,
    Partial,
    Scope,
    Site,
    Thunk,
    TooLargeError,
    Value,
    ready,
)
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

_STEPS_OUTSIDE = 1000

Word = core.Global | core.Method | core.External


class Occurrence(NamedTuple):
    """An `atomically`. Its action is `functions`, composed, applied to `argument`."""

    word: Word
    span: Span
    around: tuple[core.Expr, ...]  # outermost first, down to the word
    functions: tuple[core.Expr, ...]
    argument: core.Expr | None  # None if other code supplies it

    def shows_its_action(self) -> bool:
        return bool(self.functions) or self.argument is not None


def occurrences(body: core.Expr) -> Iterator[Occurrence]:
    pending: list[tuple[core.Expr, ...]] = [(body,)]
    while pending:
        around = pending.pop()
        part = around[-1]
        if isinstance(part, Word) and part.span and types.unqualified(part.name) == "atomically":
            yield Occurrence(part, part.span, around, *_operands(around))
        pending += [(*around, child) for child in children(part)]


def _operands(around: Sequence[core.Expr]) -> tuple[tuple[core.Expr, ...], core.Expr | None]:
    functions: tuple[core.Expr, ...] = ()
    head = around[-1]
    for parent in reversed(around[:-1]):
        if not isinstance(parent, core.Apply):
            break
        if parent.function is head:
            return functions, parent.arguments[0]
        operator, operands = _spine(parent)
        if len(operands) < 2 and operator in ("$", "$!", "."):
            break
        if operator in ("$", "$!") and operands[0] is head:
            return functions, operands[1]
        if operator == "&" and len(operands) > 1 and operands[1] is head:
            return functions, operands[0]
        if operator != "." or head not in operands[:2]:
            break
        if operands[0] is head:
            functions += (operands[1],)
        if len(operands) > 2:
            return functions, operands[2]
        head = parent
    return functions, None


def _spine(call: core.Apply) -> tuple[str, tuple[core.Expr, ...]]:
    """The name of the library function that is called, if it is one, and its arguments."""
    function = call.function
    if isinstance(function, core.Apply):
        name, earlier = _spine(function)
        return name, earlier + call.arguments
    if isinstance(function, core.Global) and function.name.startswith("Model."):
        return types.unqualified(function.name), call.arguments
    return "", call.arguments


def run_alone(session: Session, root: Root, occurrence: Occurrence) -> tuple[Evaluator, Attempt]:
    trail = new_trail(session, root, EXPLAINING)
    evaluator = trail.evaluator
    scope = _scope(evaluator, occurrence.around)
    parameters, _ = evaluator.layout.signature(_type_of(evaluator, occurrence.word))
    action_type = parameters[0] if parameters else types.UNKNOWN
    functions, argument = occurrence.functions, occurrence.argument
    if argument is None:
        innermost = evaluator.peek(Thunk(functions[-1], scope)) if functions else None
        name, type_ = ("action", action_type) if innermost is None else _parameter(innermost)
        scope = scope.bind({"$given": _any(evaluator, name, type_)})
        argument = core.Local("$given")
    for function in reversed(functions):
        argument = core.Apply(function, (argument,))
    site = Site(occurrence.word.name, occurrence.span)
    request = Request(Thunk(argument, scope), result_of(action_type), site, Role.ATOMICALLY)
    return evaluator, transactions.attempt(Walker(trail, Deaf()), request, Context())


def _type_of(evaluator: Evaluator, word: Word) -> Type:
    if not isinstance(word, core.Global):
        return word.type
    binding = evaluator.program.binding(word.name)
    return types.substitute(binding.type, calls.type_values(binding, word.types))


def _parameter(function: Value) -> tuple[str, Type]:
    match function:
        case Closure(code, scope):
            return code.parameter, types.substitute(code.type, scope.types)
        case Partial():
            return "x", function.parameters[len(function.arguments)]
        case Term() if function.sort.kind is Kind.FUNCTION:
            return "x", function.sort.parts[0].type
    return "x", types.UNKNOWN


def _any(evaluator: Evaluator, name: str, type_: Type) -> Thunk:
    shown = "x" if name.startswith("$") else name
    return ready(evaluator.cells.variable(shown, evaluator.layout.sort(type_), 0))


def _scope(evaluator: Evaluator, around: Sequence[core.Expr]) -> Scope:
    scope = Scope({}, {})
    for parent, child in pairwise(around):
        match parent:
            case core.Lambda(name, type_):
                scope = scope.bind({name: _any(evaluator, name, type_)})
            case core.Let(bindings):
                scope = evaluator.bind(bindings, scope)
                for binding in bindings:
                    if isinstance(binding.body, core.Local):
                        _name(evaluator, scope.locals[binding.name], binding.name)
            case core.Case(scrutinee, alternatives):
                whole = evaluator.delay(scrutinee, scope)
                for alternative in alternatives:
                    if alternative.body is child:
                        scope = scope.bind(_fields(evaluator, whole, alternative))
    return scope


def _if_quick(evaluator: Evaluator, thunk: Thunk) -> Value:
    """BOTTOM if the value takes long to work out."""
    steps, evaluator.steps = evaluator.steps, min(evaluator.steps, _STEPS_OUTSIDE)
    try:
        return evaluator.peek(thunk)
    except TooLargeError:
        return BOTTOM
    finally:
        evaluator.steps = steps


def _name(evaluator: Evaluator, entry: object, name: str) -> None:
    if isinstance(entry, Thunk) and name[0] not in "$_":
        value = _if_quick(evaluator, entry)
        if isinstance(value, Term) and value.op is not Op.CONSTANT:
            evaluator.names.setdefault(value, name)


def _fields(evaluator: Evaluator, whole: Thunk, alternative: core.Alternative) -> dict[str, Thunk]:
    """The match comes before the transaction, so what happens in it is left out."""
    constructor = alternative.constructor

    def compute(position: int, name: str) -> Value:
        value = _if_quick(evaluator, whole)
        part = ready(value)
        if not evaluator.layout.is_erased(constructor):
            part = patterns.field(evaluator, value, constructor, position)
        if _if_quick(evaluator, part) is BOTTOM:
            part = _any(evaluator, name, field_types(constructor, types.UNKNOWN)[position])
        _name(evaluator, part, name)
        return evaluator.force(part)

    return {
        name: Thunk(compute=partial(compute, position, name))
        for position, name in enumerate(alternative.variables)
    }
