"""Which way, and how exactly, a formula depends on its parts.

This decides only which facts are worth stating, and never whether one is true.
"""

from collections.abc import Iterator
from enum import IntEnum

from stmcheck.logic import linear
from stmcheck.logic.linear import ZERO
from stmcheck.logic.sorts import BOOL, Kind
from stmcheck.logic.terms import Op, Term
from stmcheck.prove.counting import totals

LARGE, SMALL = 1, -1  # of a Bool: true, false


class Need(IntEnum):
    """How much must be known of a total."""

    OPEN = 0  # the next comparison tells
    PRESENCE = 1  # whether it is 0
    REMAINDER = 2  # whether it is 0 once some elements are taken off
    MEASURE = 3


def inside(term: Term, sign: int, need: Need) -> Iterator[tuple[Term, int, Need]]:
    """Its arguments, each with how it may be wanted if the term is wanted so."""
    if linear.is_comparison(term) and need is Need.OPEN:
        is_test = ZERO in term.arguments and _only_adds(*term.arguments)
        need = Need.PRESENCE if is_test else Need.MEASURE
    elif need is Need.PRESENCE and term.sort.kind is Kind.INTEGER and not _only_adds(term):
        need = Need.REMAINDER
    for part, direction in _parts(term):
        inner = Need.OPEN if part.sort is BOOL and term.sort is not BOOL else need
        for each in (sign * direction,) if direction else (LARGE, SMALL):
            yield part, each, inner


def _parts(term: Term) -> Iterator[tuple[Term, int]]:
    """Each argument, with 1 if the term rises with it, -1 if it falls, and else 0."""
    parts = term.arguments
    match term.op:
        case Op.AND | Op.OR | Op.ADD:
            directions = [1] * len(parts)
        case Op.NOT:
            directions = [-1]
        case Op.SUBTRACT:
            directions = [1, -1]
        case Op.LESS if linear.is_comparison(term):
            directions = [-1, 1]
        case Op.MULTIPLY if parts[0].op is Op.CONSTANT:
            directions = [0, 1 if parts[0].head > 0 else -1]
        case Op.IF if term.sort is BOOL or term.sort.kind is Kind.INTEGER:
            rises = parts[2] is ZERO and _only_adds(parts[1])
            falls = parts[1] is ZERO and _only_adds(parts[2])
            directions = [rises - falls, 1, 1]
        case _:
            directions = [0] * len(parts)
    return zip(parts, directions, strict=True)


def _only_adds(*parts: Term) -> bool:
    """Whether they look like counts, which are never negative."""
    return all(
        (part.op is Op.CONSTANT and part.head >= 0)
        or totals.is_total(part)
        or (part.op in (Op.ADD, Op.MULTIPLY) and _only_adds(*part.arguments))
        or (part.op is Op.IF and _only_adds(*part.arguments[1:]))
        for part in parts
    )
