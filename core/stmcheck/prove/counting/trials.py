"""Tests a guess on values from so small a stock that keys and elements often coincide."""

from functools import lru_cache
from random import Random

from stmcheck.logic import maps, terms
from stmcheck.logic.evaluate import Stuck, Table, Tally, Value, default_value, evaluate, near
from stmcheck.logic.sorts import Kind, Sort
from stmcheck.logic.terms import Term
from stmcheck.prove import work

_TESTS = 120
_FUEL = 1500
_DEEPEST = 4


def fails(statement: Term) -> bool:
    variables, tally = terms.variables(statement), Tally()
    is_false = False
    for values in _samples(tuple([variable.sort for variable in variables])):
        try:
            if not evaluate(statement, dict(zip(variables, values, strict=True)), _FUEL, tally):
                is_false = True
                break
        except Stuck:
            continue
    work.charge(("trial", statement), work.CALL_EVALUATED * tally.calls)
    return is_false


@lru_cache(maxsize=256)
def _samples(sorts: tuple[Sort, ...]) -> list[list[Value]]:
    random = Random(0)

    def value(sort: Sort, numbers: tuple[int, ...], longest: int, depth: int) -> Value:
        """Only the outermost list of a value has more than one element."""
        if depth > _DEEPEST + longest:
            return default_value(sort)
        if sort.kind is Kind.BOOL:
            return random.random() < 0.5
        if sort.kind is Kind.FUNCTION:
            key, *results = (value(sort.parts[n], numbers, 1, depth + 1) for n in (0, 1, 1))
            return Table(((key, results[0]),), results[1])
        if sort.kind is not Kind.DATA:
            return near(random.choice(numbers), sort)
        growing = [variant for variant in sort.variants if sort in variant.fields]
        ending = [variant for variant in sort.variants if variant not in growing]
        grows = growing and random.random() < longest / (longest + 1)
        variant = random.choice(growing if grows else ending)
        inner = 1 if growing else longest
        lengths = [longest - 1 if field is sort else inner for field in variant.fields]
        fields = zip(variant.fields, lengths, strict=True)
        return (variant.index, *[value(one, numbers, n, depth + 1) for one, n in fields])

    stocks = [(0, 1), (1, 2), (0, 1, 2), (1,), (-1, 0, 1, 3)]
    return [
        [maps.repaired(value(sort, stocks[n % len(stocks)], 4, 0), sort) for sort in sorts]
        for n in range(_TESTS)
    ]
