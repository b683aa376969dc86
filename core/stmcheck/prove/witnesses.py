"""Conjectures that tie a predicate on every element to a search for one element.

With these, a goal about subsets, or about all the entries of a map, becomes one about a single
key: that of the first element at which the predicate fails.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from stmcheck.logic import maps, terms
from stmcheck.logic.simplify import simplify
from stmcheck.logic.sorts import BOOL, Sort, compatible
from stmcheck.logic.terms import FALSE, Function, Op, Recursion, Term
from stmcheck.prove.lemmas import Lemma, quantified

FINDER = "first failure"


def _is_sequence(sort: Sort) -> bool:
    """Whether it is empty, or an element and then the rest."""
    if len(sort.variants) != 2 or sort.variants[0].fields:
        return False
    *element, rest = sort.variants[1].fields or [None]
    return rest is sort and 1 <= len(element) <= 2 and sort not in element


def _at(whole: Term, sequence: Term, element: Sequence[Term], rest: Term) -> Term:
    value = terms.build(sequence.sort.variants[1], [*element, rest])
    return simplify(terms.replace(whole, {sequence: value}))


def _holds_of(whole: Term, sequence: Term, element: Sequence[Term]) -> Term:
    return _at(whole, sequence, element, terms.build(sequence.sort.variants[0], []))


@lru_cache(maxsize=256)
def _first_failure(whole: Term, sequence: Term) -> Term | None:
    """If the term says something of each element: the sequence from where that first fails."""
    if not _is_sequence(sequence.sort):
        return None
    empty, more = sequence.sort.variants
    *element, rest = [terms.select(more, n, sequence) for n in range(len(more.fields))]
    holds = _holds_of(whole, sequence, element)
    step = _at(whole, sequence, element, sequence)
    if holds.op is Op.CONSTANT or simplify(terms.replace(step, {whole: FALSE})) is not FALSE:
        return None
    parameters = tuple(terms.variables(whole))
    again = tuple([rest if one is sequence else one for one in parameters])
    goes_on = terms.conjoin(terms.negate(terms.is_variant(empty, sequence)), holds)
    finder = Function(FINDER, parameters, sequence.sort, well_founded=True)
    finder.body = terms.choose(goes_on, terms.call(finder, again), sequence)
    finder.recursions = (Recursion(goes_on, again),)
    return terms.call(finder, parameters)


def _searches(sort: Sort, functions: Sequence[Function]) -> Iterator[Function]:
    """Those that look like `elem` or `lookup` on the sort."""
    key, *values, _ = sort.variants[1].fields
    for function in functions:
        sorts = [parameter.sort for parameter in function.parameters]
        gives = [variant.fields for variant in function.result.variants]
        is_shaped = gives == [(), tuple(values)] if values else function.result is BOOL
        if is_shaped and len(sorts) == 2 and sorts[1] is sort and compatible(sorts[0], key):
            yield function


def about(whole: Term, sequence: Term, functions: Sequence[Function]) -> Iterator[Lemma]:
    """`whole` is a condition on the variable `sequence`, and perhaps on other variables."""
    failing = _first_failure(whole, sequence)
    if failing is None:
        return
    more, variables = sequence.sort.variants[1], terms.variables(whole)
    for search in _searches(sequence.sort, functions):
        key, *values = [terms.select(more, n, failing) for n in range(len(more.fields) - 1)]
        is_there = terms.call(search, [key, sequence])
        if values:
            is_there = terms.equal(is_there, terms.build(search.result.variants[1], values))
        fails = terms.negate(_holds_of(whole, sequence, [key, *values]))
        premise = terms.conjoin(maps.valid(sequence), terms.negate(whole))
        yield quantified(terms.implies(premise, terms.conjoin(is_there, fails)), variables, whole)

        key = terms.variable("key#wanted", more.fields[0])
        result = is_there = terms.call(search, [key, sequence])
        if values:
            is_there = terms.is_variant(search.result.variants[1], result)
            values = [terms.select(search.result.variants[1], 0, result)]
        premise = terms.conjoin(whole, is_there)
        statement = terms.implies(premise, _holds_of(whole, sequence, [key, *values]))
        yield quantified(statement, [*variables, key], premise)
