"""Sees when a recursion is on ever smaller parts of its arguments."""

from collections.abc import Callable, Sequence
from itertools import permutations

from stmcheck.logic import terms
from stmcheck.logic.simplify import tidy
from stmcheck.logic.terms import FALSE, Op, Term

Call = tuple[Term, Sequence[Term | None]]  # the condition, and None for an unknown argument

_MOST_SWAPPED = 4


def _implied(condition: Term, fact: Term) -> bool:
    if fact is terms.TRUE or fact in terms.conjuncts(condition):
        return True
    for part in terms.conjuncts(condition):
        if part.op is Op.OR and all(_implied(option, fact) for option in part.arguments):
            return True
    return tidy(terms.conjoin(condition, terms.negate(fact))) is FALSE


def depth_below(condition: Term, part: Term, whole: Term) -> int | None:
    """How many constructors of `whole`, at least, lie above `part`; None if it may be no part."""
    if part is whole:
        return 0
    if part.op is Op.IF:
        test, then, otherwise = part.arguments
        one = depth_below(terms.conjoin(condition, test), then, whole)
        other = depth_below(terms.conjoin(condition, terms.negate(test)), otherwise, whole)
        return None if one is None or other is None else min(one, other)
    if part.op is Op.BUILD:
        source = terms.taken_apart(part.head, part.arguments)
        if source is not None and _implied(condition, terms.is_variant(part.head, source)):
            return depth_below(condition, source, whole)
    if part.op is Op.FIELD:
        (source,) = part.arguments
        above = depth_below(condition, source, whole)
        if above is not None and _implied(condition, terms.is_variant(part.head[0], source)):
            return above + 1
    return None


def _shorter_by(condition: Term, part: Term, whole: Term) -> int | None:
    """The like for length: `x + y : rest` is shorter than `x : y : rest`."""
    if part.sort is not whole.sort:
        return None
    if part.op is Op.BUILD:
        tails = [field for field in part.arguments if field.sort is part.sort]
        rest = _shorter_by(condition, tails[0], whole) if len(tails) == 1 else None
        return None if rest is None else rest - 1
    source = part
    while source.op is Op.FIELD and source.sort is whole.sort:
        (source,) = source.arguments
    is_linear = all(variant.fields.count(whole.sort) <= 1 for variant in whole.sort.variants)
    return depth_below(condition, part, whole) if source is whole and is_linear else None


def _column(
    measure: Callable[[Term, Term, Term], int | None],
    calls: Sequence[Call],
    position: int,
    whole: Term,
) -> list[int | None]:
    return [
        None if (part := arguments[position]) is None else measure(condition, part, whole)
        for condition, arguments in calls
    ]


def _swaps(parameters: Sequence[Term], call: Call, positions: Sequence[int]) -> bool:
    """Whether the sum of the sizes falls, though the arguments change places."""
    condition, arguments = call
    for order in permutations(positions):
        depths = [
            None
            if (part := arguments[one]) is None
            else depth_below(condition, part, parameters[other])
            for one, other in zip(positions, order, strict=True)
        ]
        if None not in depths and any(depths):
            return True
    return False


def is_structural(parameters: Sequence[Term], calls: Sequence[Call]) -> bool:
    """Whether some lexicographic order on sizes and lengths falls in every call."""
    positions = [n for n, parameter in enumerate(parameters) if parameter.sort.variants]
    columns = [
        _column(measure, calls, position, parameters[position])
        for position in positions
        for measure in (depth_below, _shorter_by)
    ]
    left = set(range(len(calls)))
    while left:
        for column in columns:
            falls = [column[row] for row in left]
            if all(fall is not None and fall >= 0 for fall in falls) and any(falls):
                left = {row for row in left if not column[row]}
                break
        else:
            return 1 < len(positions) <= _MOST_SWAPPED and all(
                _swaps(parameters, call, positions) for call in calls
            )
    return True
