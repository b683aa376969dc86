"""Concrete values, and the value of a term in a model.

Terms are compiled to closures over a frame: a list that holds the meter, the arguments, and one
slot for each shared subterm, so that a term costs its size as a graph.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeAlias

from stmcheck.logic import reals, terms
from stmcheck.logic.reals import NoResult, Operation, Real
from stmcheck.logic.sorts import Kind, Sort, Variant
from stmcheck.logic.terms import Function, Op, Term


@dataclass(frozen=True, slots=True, order=True)
class Table:
    """A function: the first entry for an argument gives its result, else `default`."""

    entries: tuple[tuple["Value", "Value"], ...]
    default: "Value"


# Data is `(variant_index, *fields)`, so Python's order on tuples is the derived order.
Value: TypeAlias = int | bool | Real | tuple[Any, ...] | Table
Model: TypeAlias = dict[Term, Value]

FUEL = 50_000  # calls
_STACK_FRAMES = 15_000
_LARGEST_PRODUCT_BITS = 8192


class Stuck(Exception):
    """Evaluation met a function with no body, or ran out of fuel or depth."""


class NoBody(Stuck):
    """Evaluation met a function about which nothing is known."""


@lru_cache(maxsize=1024)
def default_value(sort: Sort) -> Value:
    """The simplest value of a sort."""
    if sort.kind is Kind.BOOL:
        return False
    if sort.kind is Kind.REAL:
        return reals.ZERO
    if sort.kind is Kind.FUNCTION:
        return Table((), default_value(sort.parts[1]))
    if sort.kind is Kind.DATA:
        variant = simplest_variant(sort)
        return (variant.index, *[default_value(field) for field in variant.fields])
    return clamp(0, sort)


def clamp(number: int, sort: Sort) -> int:
    """The nearest number in the range of the sort."""
    if sort.low is not None and number < sort.low:
        return sort.low
    return sort.high if sort.high is not None and number > sort.high else number


def near(number: int, sort: Sort) -> Value:
    """The same for a small number, at a sort that may be REAL."""
    return Real(number) if sort.kind is Kind.REAL else clamp(number, sort)


def reachable_sorts(*sorts: Sort) -> list[Sort]:
    """The sorts and all that their values may contain, in order of first occurrence."""
    found = dict.fromkeys(sorts)
    ordered = list(found)
    for sort in ordered:
        for part in (*sort.parts, *[f for variant in sort.variants for f in variant.fields]):
            if part not in found:
                found[part] = None
                ordered.append(part)
    return ordered


@lru_cache(maxsize=1024)
def simplest_variant(sort: Sort) -> Variant:
    """The first of the variants that have a value of the least height."""
    sorts = reachable_sorts(sort)
    inhabited: set[Sort] = set()
    for _ in range(len(sorts) + 1):
        for variant in sort.variants:
            if inhabited.issuperset(variant.fields):
                return variant
        inhabited = {
            other
            for other in sorts
            if inhabited.issuperset(other.parts[1:])
            and (
                other.kind is not Kind.DATA
                or any(inhabited.issuperset(variant.fields) for variant in other.variants)
            )
        }
    raise Stuck(f"the type {sort} has no finite value")


def to_term(value: Value, sort: Sort) -> Term:
    """The constant term for a value. No term denotes a `Table`: that raises ValueError."""
    if isinstance(value, Table):
        raise ValueError("a function has no constant term")
    if isinstance(value, Real):
        return terms.real(value, sort)
    if isinstance(value, tuple):
        variant = sort.variants[value[0]]
        fields = zip(value[1:], variant.fields, strict=True)
        return terms.build(variant, [to_term(part, field) for part, field in fields])
    return terms.boolean(bool(value)) if sort.kind is Kind.BOOL else terms.integer(value)


@dataclass(slots=True)
class Tally:
    """The work of some evaluations: their calls, and for each the term itself."""

    calls: int = 0


def evaluate(
    term: Term, model: Mapping[Term, Value], fuel: int = FUEL, tally: Tally | None = None
) -> Value:
    """What is unspecified (see Note [Terms are total]) or not in the model is `default_value`."""
    inputs, code = _compile_open(term)
    meter = [fuel, _STACK_FRAMES]
    frame: _Frame = [meter]
    frame += [model.get(variable, default) for variable, default in inputs]
    frame += code.slots
    try:
        result: Value = code.run(frame)
    except RecursionError:
        raise Stuck("evaluation went too deep") from None
    finally:
        if tally is not None:
            tally.calls += fuel - meter[0] + code.height
    return result


_Frame: TypeAlias = list[Any]
_Closure: TypeAlias = Callable[[_Frame], Any]


@dataclass(frozen=True, slots=True)
class _Code:
    run: _Closure
    slots: tuple[None, ...]
    height: int  # in Python frames


@lru_cache(maxsize=1024)
def _compile_open(term: Term) -> tuple[tuple[tuple[Term, Value], ...], _Code]:
    inputs = tuple(terms.variables(term))
    return tuple([(one, default_value(one.sort)) for one in inputs]), _compile(inputs, term)


@lru_cache(maxsize=1024)
def _compile(parameters: tuple[Term, ...], body: Term) -> _Code:
    parts = list(terms.subterms(body))
    uses = Counter([argument for part in parts for argument in part.arguments])
    closures = {parameter: _load(slot) for slot, parameter in enumerate(parameters, 1)}
    heights: dict[Term, int] = {}
    shared = 0
    for part in parts:
        heights[part] = 1 + max([heights[argument] for argument in part.arguments], default=0)
        if part in closures:
            continue
        closure = _operation(part, [closures[argument] for argument in part.arguments])
        if uses[part] > 1 and heights[part] > (1 if part.op is Op.CALL else 2):
            shared += 1
            closure = _remembered(closure, len(parameters) + shared)
            heights[part] += 1
        closures[part] = closure
    return _Code(closures[body], (None,) * shared, heights[body])


def _load(slot: int) -> _Closure:
    return lambda frame: frame[slot]


def _remembered(compute: _Closure, slot: int) -> _Closure:
    def run(frame: _Frame) -> Any:
        value = frame[slot]
        if value is None:
            value = frame[slot] = compute(frame)
        return value

    return run


def _operation(term: Term, operands: Sequence[_Closure]) -> _Closure:
    match term.op:
        case Op.VARIABLE | Op.CONSTANT | Op.REAL:
            value = default_value(term.sort) if term.op is Op.VARIABLE else term.head
            return lambda frame: value
        case Op.OPERATE:
            return _real_operation(term, operands)
        case Op.AND | Op.OR:
            return _connective(operands, decisive=term.op is Op.OR)
        case Op.IF:
            condition, then, otherwise = operands
            return lambda frame: then(frame) if condition(frame) else otherwise(frame)
        case Op.BUILD:
            return _construction(term.head.index, operands)
        case Op.CALL:
            return _call(term.head, operands)
        case Op.NOT | Op.IS | Op.FIELD:
            return _unary(term, *operands)
        case _:
            return _binary(term, *operands)


def _real_operation(term: Term, operands: Sequence[_Closure]) -> _Closure:
    from stmcheck.logic.ieee import compute  # most runs never need it

    def run(frame: _Frame) -> Value:
        try:
            return compute(term.head, [operand(frame) for operand in operands], term.sort.format)
        except NoResult as reason:
            raise Stuck(str(reason)) from None
        except NoBody:
            if term.head is Operation.IS_FINITE:
                return True  # what unknown code gives is an input
            raise

    return run


def _connective(operands: Sequence[_Closure], decisive: bool) -> _Closure:
    def run(frame: _Frame) -> bool:
        for operand in operands:
            if operand(frame) == decisive:
                return decisive
        return not decisive

    return run


def _construction(index: int, fields: Sequence[_Closure]) -> _Closure:
    if len(fields) == 2:
        first, second = fields
        return lambda frame: (index, first(frame), second(frame))

    def run(frame: _Frame) -> Value:
        parts = [index]
        for field in fields:
            parts.append(field(frame))
        return tuple(parts)

    return run


def _unary(term: Term, operand: _Closure) -> _Closure:
    if term.op is Op.NOT:
        return lambda frame: not operand(frame)
    if term.op is Op.IS:
        tested = term.head.index
        return lambda frame: operand(frame)[0] == tested
    index, place, default = term.head[0].index, term.head[1] + 1, default_value(term.sort)
    return lambda frame: value[place] if (value := operand(frame))[0] == index else default


def _binary(term: Term, left: _Closure, right: _Closure) -> _Closure:
    match term.op:
        case Op.EQUAL:
            return lambda frame: left(frame) == right(frame)
        case Op.LESS:
            return lambda frame: left(frame) < right(frame)
        case Op.ADD:
            return lambda frame: left(frame) + right(frame)
        case Op.SUBTRACT:
            return lambda frame: left(frame) - right(frame)
        case Op.MULTIPLY:
            return lambda frame: _bounded(left(frame) * right(frame))
        case Op.APPLY:
            default = default_value(term.sort)
            return lambda frame: _look_up(left(frame), right(frame), default)
        case _:
            divide = terms.ARITHMETIC[term.op]
            return lambda frame: divide(left(frame), divisor) if (divisor := right(frame)) else 0


def _bounded(product: int) -> int:
    if product.bit_length() > _LARGEST_PRODUCT_BITS:
        raise Stuck("a number grew too large")
    return product


def _look_up(function: Value, argument: Value, default: Value) -> Value:
    if not isinstance(function, Table):
        return default
    for key, result in function.entries:
        if key == argument:
            return result
    return function.default


def _call(function: Function, arguments: Sequence[_Closure]) -> _Closure:
    code: _Code | None = None

    def run(frame: _Frame) -> Any:
        nonlocal code
        if code is None:
            if function.body is None:
                raise NoBody(f"nothing is known about {function.name}")
            code = _compile(function.parameters, function.body)
        meter = frame[0]
        inner = [meter]
        for argument in arguments:
            inner.append(argument(frame))
        inner += code.slots
        meter[0] -= 1
        meter[1] -= code.height
        if meter[0] < 0 or meter[1] < 0:
            raise Stuck(f"{function.name} did not end in time")
        result = code.run(inner)
        meter[1] += code.height
        return result

    return run
