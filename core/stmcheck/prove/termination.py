"""Proves that a function ends, by finding a measure that its recursive calls decrease.

The proof is about the predicate `ends` itself: its equation must give `ends parameters` from
`ends` of all arguments with a smaller measure. That covers the conditions of the recursive calls
and the other functions on which they wait, and needs nothing but that equation to be sound.
"""

from collections.abc import Iterator, Sequence

from stmcheck.logic import linear, terms
from stmcheck.logic.evaluate import Stuck, evaluate
from stmcheck.logic.simplify import calls, instantiate, reachable_functions, simplify
from stmcheck.logic.sorts import BOOL, Kind
from stmcheck.logic.terms import FALSE, TRUE, Function, Op, Term
from stmcheck.prove import work
from stmcheck.prove.encode import in_range
from stmcheck.prove.query import Reach, check
from stmcheck.prove.solver import Status

_MOST_MEASURES = 6
_FLOOR = terms.integer(-1)


def sufficient_condition(predicate: Function) -> Term:
    """A term over the parameters that implies a termination predicate; FALSE if none is found."""
    if predicate.result is not BOOL or predicate.body is None or predicate.ends:
        return FALSE
    return _sufficient_condition(predicate, predicate.body)


@work.remembered(512)
def _sufficient_condition(predicate: Function, body: Term) -> Term:
    if not _is_about_termination(predicate, body):
        return FALSE
    again = [call for call in calls(body) if call.head is predicate]
    ranges = [in_range(parameter, parameter.sort) for parameter in predicate.parameters]
    for condition, smaller in _inductions(predicate, body, again):
        condition = terms.conjoin(*ranges, condition)
        hypotheses = [
            terms.implies(
                terms.conjoin(less, instantiate(predicate, condition, call.arguments)), call
            )
            for call, less in zip(again, smaller, strict=True)
        ]
        refutation = [condition, *hypotheses, terms.negate(body)]
        finding = check(refutation, Reach(1), lambda other: _independent(other, predicate))
        if finding.status is Status.UNSATISFIABLE:
            return condition
    return FALSE


def _is_about_termination(predicate: Function, body: Term) -> bool:
    """A cheap filter, which spares the solver most other predicates."""
    if predicate.well_founded and all(
        function.well_founded for function in reachable_functions(body) if function.result is BOOL
    ):
        return False
    # Such a predicate is true, or else never answers.
    for number in (0, 1, 3):
        integers = [one for one in predicate.parameters if one.sort.kind is Kind.INTEGER]
        try:
            if not evaluate(body, dict.fromkeys(integers, number), fuel=100):
                return False
        except Stuck:
            continue
    return True


def _independent(other: Function, predicate: Function) -> Term:
    """What is known of another predicate, unless finding out could lead back to this one."""
    found = [other]
    for function in found:
        following = [call.head for call in calls(function.body)] if function.body else []
        following += [function.ends] if function.ends else []
        found += [one for one in dict.fromkeys(following) if one not in found]
    return FALSE if predicate in found else sufficient_condition(other)


def _inductions(
    predicate: Function, body: Term, again: Sequence[Term]
) -> Iterator[tuple[Term, list[Term]]]:
    """A condition to try, and when each recursive call is smaller in a well-founded order."""
    if not again:
        yield TRUE, []
        return
    for position, parameter in enumerate(predicate.parameters):
        smaller = [is_inside(call.arguments[position], parameter) for call in again]
        if FALSE not in smaller:
            yield TRUE, smaller
    decreasing = [
        (
            measure,
            [terms.conjoin(terms.at_most(_FLOOR, measure), _falls(measure, c)) for c in again],
        )
        for measure in falling_measures(predicate, body, again)
    ]
    for _, smaller in decreasing[:_MOST_MEASURES]:
        yield TRUE, smaller
    # Counting down to an equality, as in `f 0 = ...; f n = ... f (n - 1)`, ends only from above.
    for measure, smaller in decreasing[:_MOST_MEASURES]:
        yield terms.at_most(linear.ZERO, measure), smaller
    naturals = [
        terms.at_most(linear.ZERO, p) for p in predicate.parameters if p.sort.kind is Kind.INTEGER
    ]
    for _, smaller in decreasing[:_MOST_MEASURES] if len(naturals) > 1 else ():
        yield terms.conjoin(*naturals), smaller


def _falls(measure: Term, call: Term) -> Term:
    return simplify(terms.less(instantiate(call.head, measure, call.arguments), measure))


def falling_measures(function: Function, body: Term, again: Sequence[Term]) -> list[Term]:
    """Integer terms over the parameters that may be lower in each of the calls."""
    measures = _measures(function, body)
    return [one for one in measures if all(_falls(one, call) is not FALSE for call in again)]


def is_inside(part: Term, whole: Term) -> Term:
    """When a term is a proper part of a value."""
    tests = []
    while part.op is Op.FIELD:
        tests.append(terms.is_variant(part.head[0], part.arguments[0]))
        part = part.arguments[0]
    return terms.conjoin(*tests) if tests and part is whole else FALSE


def _measures(predicate: Function, body: Term) -> list[Term]:
    """The distances to the bounds that the body tests, then the integer parameters."""
    integers = [one for one in predicate.parameters if one.sort.kind is Kind.INTEGER]
    sums = linear.Sums()
    measures = []
    for part in terms.subterms(body):
        if linear.is_comparison(part):
            difference = sums.difference(part)
            if all(atom is linear.ONE or atom in integers for atom in difference):
                measures += [sums.term(difference), sums.term(linear.add({}, difference, -1))]
    return list(dict.fromkeys([*measures, *integers]))
