"""Which values of a map's sort are maps.

Note [Valid maps]
The library models a map as an association list, and not every list is one. A map that comes from
outside is valid, so the solver may assume that, as it does the range of an integer. It may not
assume it of a term that is built or computed, nor under a quantifier: `valid` is false of some
values of the sort. No counterexample holds an invalid map.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from stmcheck.logic import terms
from stmcheck.logic.evaluate import Table, Value, reachable_sorts
from stmcheck.logic.sorts import BOOL, Keys, Sort
from stmcheck.logic.terms import TRUE, Function, Op, Recursion, Term

_KEY, _REST = 0, 2


def entries(value: Value) -> Iterator[tuple[Value, Value]]:
    while isinstance(value, tuple) and value[0]:
        yield value[1], value[2]
        value = value[3]


@lru_cache(maxsize=1024)
def _holds_maps(sort: Sort) -> bool:
    return any(part.keys is not None for part in reachable_sorts(sort))


def repaired(value: Value, sort: Sort) -> Value:
    """The value with each map in it made valid, by ordering and dropping entries."""
    if not _holds_maps(sort):
        return value
    if isinstance(value, Table):
        parameter, result = sort.parts
        rows = [(repaired(one, parameter), repaired(other, result)) for one, other in value.entries]
        return Table(tuple(rows), repaired(value.default, result))
    assert isinstance(value, tuple)
    if sort.keys is None:
        return (value[0], *map(repaired, value[1:], sort.variants[value[0]].fields))
    key_sort, item_sort, _ = sort.variants[1].fields
    kept: dict[Value, Value] = {}
    for key, item in islice(entries(value), 1 if sort.keys is Keys.UNCHECKED else None):
        kept.setdefault(repaired(key, key_sort), repaired(item, item_sort))
    whole: Value = (0,)
    for key in sorted(kept, reverse=True) if sort.keys is Keys.ASCENDING else reversed(kept):
        whole = (1, key, kept[key], whole)
    return whole


def assumptions(*roots: Term) -> list[Term]:
    """That each map from outside which the terms mention is valid."""
    outside: set[Term] = set()
    facts = []
    for part in terms.subterms(*roots):
        if (
            part.op in (Op.VARIABLE, Op.APPLY)
            or (part.op is Op.CALL and part.head.body is None)
            or (part.op is Op.FIELD and part.arguments[0] in outside)
        ):
            outside.add(part)
            if (fact := valid(part)) is not TRUE:
                facts.append(fact)
    return facts


def valid(term: Term) -> Term:
    """TRUE, but for a map whose keys can be compared in the logic."""
    if term.sort.keys is Keys.ASCENDING:
        return terms.call(_ascending(term.sort), [term])
    if term.sort.keys is Keys.DISTINCT:
        return terms.call(_distinct_keys(term.sort), [term])
    return TRUE


def is_validity(fact: Term) -> bool:
    return fact.op is Op.CALL and len(fact.arguments) == 1 and valid(fact.arguments[0]) is fact


def _is_empty(whole: Term) -> Term:
    return terms.is_variant(whole.sort.variants[0], whole)


def _part(position: int, whole: Term) -> Term:
    return terms.select(whole.sort.variants[1], position, whole)


def _everywhere(
    name: str, sort: Sort, holds: Callable[[Term, Term], Term], *more: Term
) -> Function:
    """That `holds` is true of each key and the entries after it."""
    whole = terms.variable("entries#valid", sort)
    rest = _part(_REST, whole)
    recursion = Recursion(terms.negate(_is_empty(whole)), (*more, rest))
    function = Function(name, (*more, whole), BOOL, well_founded=True, recursions=(recursion,))
    step = terms.conjoin(holds(_part(_KEY, whole), rest), terms.call(function, [*more, rest]))
    function.body = terms.choose(_is_empty(whole), TRUE, step)
    return function


@lru_cache(maxsize=1024)
def _ascending(sort: Sort) -> Function:
    def is_below(key: Term, rest: Term) -> Term:
        return terms.disjoin(_is_empty(rest), terms.less(key, _part(_KEY, rest)))

    return _everywhere("ascending", sort, is_below)


@lru_cache(maxsize=1024)
def _distinct_keys(sort: Sort) -> Function:
    wanted = terms.variable("key#valid", sort.variants[1].fields[_KEY])
    absent = _everywhere(
        "notMember", sort, lambda key, _: terms.negate(terms.equal(wanted, key)), wanted
    )
    return _everywhere("distinctKeys", sort, lambda key, rest: terms.call(absent, [key, rest]))
