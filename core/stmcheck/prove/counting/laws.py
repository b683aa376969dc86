"""Guesses what a function does to totals, from what it does to no element, to one and to two.

Nothing here is trusted: `proving` tests each law, and proves it by induction.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import IntEnum
from itertools import permutations
from typing import NamedTuple, Protocol, TypeAlias

from stmcheck.logic import terms
from stmcheck.logic.linear import ONE, ZERO
from stmcheck.logic.simplify import instantiate, tidy
from stmcheck.logic.sorts import BOOL, Kind
from stmcheck.logic.terms import Op, Term
from stmcheck.prove.counting import subjects, totals
from stmcheck.prove.counting.subjects import Subject
from stmcheck.prove.counting.totals import (
    Element,
    Weight,
    empty,
    exists,
    how_many,
    listed,
    minus,
    plus,
    size,
    total,
    where,
)


class Topic(IntEnum):
    """The proof of a law may use those of the same function on earlier topics."""

    ORDER_ALONE = 0  # the same as ORDER, for the proofs that come before that
    DEFINITION = 1  # what the subject equals; for a collection, what its total of any weight does
    EDIT = 2  # how one changed element changes the total of any weight
    BOUND = 3  # on the total of any weight that is never negative
    POINT = 4  # on how often it has one element
    ORDER = 5  # that a map is valid, or a list ascends
    PARTITION = 6  # the totals of two results together
    SIZE = 7
    SAMENESS = 8  # when it equals an argument
    STEP = 9  # what it equals when a number is one more
    CHOICE = 10  # which element a search gives


class Given(NamedTuple):
    """What a law holds for all of, besides the subject's variables."""

    weight: Weight = lambda _: ONE
    element: Element = ()


Law: TypeAlias = Callable[[Given], Term]
Clash: TypeAlias = Callable[[Element, Element], Term]
Guesses: TypeAlias = Iterator[list[Law]]  # of each list, only the first that holds is kept


class Laws(Protocol):
    def instances(self, topic: Topic, given: Given, *of: Term) -> Sequence[tuple[Term, Term]]:
        """Each is a premise, and what then holds, or for a definition, its right side."""


def defined(subject: Subject, given: Given) -> Term:
    """The left side of a definition."""
    is_collection = totals.is_collection(subject.term.sort)
    return total(subject.term, given.weight) if is_collection else subject.term


def guesses(subject: Subject, topic: Topic) -> Guesses:
    return _GUESSERS[topic](subject) if subject.sequences else _from_numbers(subject, topic)


def _numbers(subject: Subject) -> list[Term]:
    return [one for one in subject.call.arguments if one.sort.kind is Kind.INTEGER]


def _from_numbers(subject: Subject, topic: Topic) -> Guesses:
    """It repeats an argument, or runs from one number to another."""
    result, numbers = subject.term, _numbers(subject)
    if not totals.is_collection(result.sort) or result.sort.keys:
        return
    item = result.sort.variants[1].fields[0]

    def repeats(x: Term, n: Term) -> Law:
        return lambda given: terms.arithmetic(Op.MULTIPLY, given.weight((x,)), _larger(ZERO, n))

    def runs(low: Term, high: Term) -> Law:
        def law(given: Given) -> Term:
            (index,) = given.element
            is_within = terms.conjoin(terms.at_most(low, index), terms.at_most(index, high))
            return terms.equal(totals.count(index, result), where(is_within))

        return law

    ranges = list(permutations(numbers, 2)) if item.kind is Kind.INTEGER else []
    if topic is Topic.DEFINITION:
        yield [repeats(x, n) for x in subject.call.arguments if x.sort is item for n in numbers]
    elif topic is Topic.POINT:
        yield [runs(*ends) for ends in ranges]
    elif topic is Topic.SIZE:
        lengths = [_larger(ZERO, plus(minus(high, low), ONE)) for low, high in ranges]
        yield [_always(terms.equal(size(result), length)) for length in lengths]


def _always(statement: Term) -> Law:
    return lambda _: statement


def _on_one(subject: Subject, sequence: Term, emptied: bool = False) -> Callable[[Element], Term]:
    element = totals.some_element(sequence.sort)
    return totals.at(element, subject.on({sequence: listed(sequence.sort, element)}, emptied))


def _on_none(subject: Subject, sequence: Term, emptied: bool = False) -> Term:
    return subject.on({sequence: empty(sequence.sort)}, emptied)


def _alike(subject: Subject) -> list[Term]:
    return [one for one in subject.sources if one.sort is subject.term.sort]


def _larger(one: Term, other: Term) -> Term:
    return terms.choose(terms.less(one, other), other, one)


def _smaller(one: Term, other: Term) -> Term:
    return terms.choose(terms.less(one, other), one, other)


def _definitions(subject: Subject) -> Guesses:
    sequence, sort = subject.sequences[0], subject.term.sort
    if totals.is_total(subject.term) and not any(
        one.sort is subject.call.sort and one is not sequence for one in subject.call.arguments
    ):
        return  # only a fold may add up one weight where it does not all
    none, one = _on_none(subject, sequence), _on_one(subject, sequence)
    if totals.is_collection(sort):

        def additive(given: Given) -> Term:
            base = total(none, given.weight)
            return plus(base, total(sequence, lambda x: minus(total(one(x), given.weight), base)))

        def rearranged(source: Term) -> Law:
            return lambda given: total(source, given.weight)

        yield [*map(rearranged, _alike(subject)), additive]
    elif sort.kind is Kind.INTEGER:
        bare, step = _on_none(subject, sequence, True), _on_one(subject, sequence, True)
        sums = [
            plus(none, total(sequence, lambda x: minus(step(x), bare))),
            plus(none, total(sequence, lambda x: minus(one(x), none))),
        ]
        yield list(map(_always, dict.fromkeys(sums)))
    elif sort is BOOL:
        each = terms.conjoin(none, terms.negate(exists(sequence, lambda x: terms.negate(one(x)))))
        some = terms.disjoin(none, exists(sequence, one))
        pairs = [terms.conjoin(each, _no_two(sequence, c)) for c in _clashes(subject, sequence)]
        others = [
            terms.implies(_no_two(sequence, clash), some)
            for clash in _clashes(subject, sequence, terms.negate)
        ]
        guessed = [none, each, some, *pairs, *others]
        yield list(map(_always, dict.fromkeys(guessed)))


def _clashes(
    subject: Subject, sequence: Term, holds: Callable[[Term], Term] = lambda term: term
) -> list[Clash]:
    """Two elements clash by being equal, or as the subject has it on just those two."""
    left, right = totals.some_element(sequence.sort), totals.some_element(sequence.sort)
    both = holds(subject.on({sequence: listed(sequence.sort, left, right)}, emptied=True))
    fails = totals.at((*left, *right), terms.negate(tidy(subjects.worked_out(both))))
    return [totals.same, lambda x, y: fails((*x, *y))]


def _no_two(sequence: Term, clash: Clash) -> Term:
    def has_rival(x: Element) -> Term:
        return terms.less(where(clash(x, x)), how_many(sequence, lambda y: clash(x, y)))

    return terms.negate(exists(sequence, has_rival))


def _order(subject: Subject) -> Guesses:
    result = subject.term
    if result.sort.keys:
        yield [_always(totals.has_distinct_keys(result))]
    else:
        ascends = totals.is_ascending(result)
        given = terms.conjoin(*map(totals.is_ascending, _alike(subject)))
        yield list(map(_always, dict.fromkeys([ascends, terms.implies(given, ascends)])))


def _supply(subject: Subject) -> Callable[[Weight], Term]:
    """The total of all that the sources could bring to the result."""
    base = subject.on({}, emptied=True)
    images = {
        source: _on_one(subject, source, emptied=True)
        for source in subject.sources
        if source.sort is not subject.term.sort
    }

    def supply(weight: Weight) -> Term:
        def brought(source: Term) -> Term:
            image = images.get(source)
            return total(source, (lambda x: total(image(x), weight)) if image else weight)

        return plus(total(base, weight), *map(brought, subject.sources))

    return supply


def _bounds(subject: Subject) -> Guesses:
    result, supply = subject.term, _supply(subject)

    def within(source: Term) -> Law:
        return lambda given: terms.at_most(total(result, given.weight), total(source, given.weight))

    def unless_it_crashes(law: Law) -> Law:
        return lambda given: terms.disjoin(totals.is_empty(subject.sequences[0]), law(given))

    yield [
        *map(within, _alike(subject)),
        *[unless_it_crashes(within(one)) for one in _alike(subject) if one in subject.sequences],
        lambda given: terms.at_most(total(result, given.weight), supply(given.weight)),
    ]


def _edits(subject: Subject) -> Guesses:
    """It changes one element at most: one at which the recursion stops."""
    sequence, function = subject.sequences[0], subject.call.head
    if sequence.sort is not subject.term.sort:
        return
    element = totals.some_element(sequence.sort)
    goes_on = terms.disjoin(*[recursion.condition for recursion in function.recursions])
    goes_on = instantiate(function, goes_on, subject.call.arguments)
    goes_on = tidy(terms.replace(goes_on, {sequence: listed(sequence.sort, element)}))
    if set(element).isdisjoint(terms.variables(goes_on)):
        return
    stops = totals.at(element, terms.negate(goes_on))
    none, one = _on_none(subject, sequence), _on_one(subject, sequence)

    def edit(given: Given) -> Term:
        weight = given.weight
        change = minus(total(subject.term, weight), total(sequence, weight))

        def explains(x: Element) -> Term:
            is_change = terms.equal(minus(total(one(x), weight), weight(x)), change)
            return terms.conjoin(stops(x), is_change)

        return terms.choose(
            exists(sequence, stops),
            exists(sequence, explains),
            terms.equal(change, total(none, weight)),
        )

    yield [edit]


def partition(one: Subject, other: Subject) -> Guesses:
    """Two results on the same arguments share out a collection: one is a part, or an element."""
    sort, picked = one.term.sort, other.term
    if len(picked.sort.variants) == 2 and len(picked.sort.variants[1].fields) == 1:
        picked = terms.select(picked.sort.variants[1], 0, picked)
    fields = list(sort.variants[1].fields[:-1])
    candidates = [(other.term,), (picked,), totals.fields_of(picked)]
    elements = [each for each in candidates if [part.sort for part in each] == fields]

    def shared(source: Term) -> Law:
        return lambda given: terms.equal(
            plus(total(one.term, given.weight), total(other.term, given.weight)),
            total(source, given.weight),
        )

    def all_but(source: Term, element: Element) -> Law:
        return lambda given: terms.equal(
            plus(total(one.term, given.weight), given.weight(element)), total(source, given.weight)
        )

    def unless_empty(source: Term, law: Law) -> Law:
        return lambda given: terms.disjoin(totals.is_empty(source), law(given))

    if other.term.sort is sort:
        yield list(map(shared, _alike(one)))
    else:
        yield [unless_empty(s, all_but(s, each)) for s in _alike(one) for each in elements[:1]]


def _steps(subject: Subject) -> Guesses:
    """It loses its first element."""
    result = subject.term

    def later(n: Term) -> Term:
        stays = terms.disjoin(terms.less(n, ZERO), totals.is_empty(result))
        return terms.equal(
            terms.replace(result, {n: plus(n, ONE)}),
            terms.choose(stays, result, totals.rest(result)),
        )

    yield [_always(later(n)) for n in _numbers(subject)]


def _points(subject: Subject) -> Guesses:
    result, supply = subject.term, _supply(subject)

    def indexed(given: Given) -> Weight:
        return lambda x: where(totals.same(x, given.element[:1]))

    def often(whole: Term, given: Given) -> Term:
        return total(whole, indexed(given))

    def covers(some: Law) -> Law:
        return lambda given: terms.implies(
            terms.less(ZERO, some(given)), terms.less(ZERO, often(result, given))
        )

    def keeps(source: Term) -> Law:
        return covers(lambda given: often(source, given))

    def repeats_only_as(source: Term) -> Law:
        return lambda given: terms.at_most(often(result, given), _larger(ONE, often(source, given)))

    def prefers(source: Term) -> Law:
        def has(whole: Term, given: Given) -> Term:
            return exists(whole, lambda x: totals.same(x, given.element))

        return lambda given: terms.implies(
            terms.conjoin(terms.less(ZERO, often(source, given)), has(result, given)),
            has(source, given),
        )

    def removes(source: Term, sequence: Term) -> Law:
        kept, gone = totals.some_element(source.sort), totals.some_element(sequence.sort)
        short = {source: listed(source.sort, kept), sequence: listed(sequence.sort, gone)}
        is_lost = tidy(totals.is_empty(subject.on(short)))

        def law(given: Given) -> Term:
            loses = totals.at(gone, totals.at(kept, is_lost)(given.element))
            left = minus(often(source, given), how_many(sequence, loses))
            return terms.equal(often(result, given), _larger(ZERO, left))

        return law

    alike = _alike(subject)
    yield [
        *[removes(one, subject.sequences[0]) for one in alike if one is not subject.sequences[0]],
        covers(lambda given: supply(indexed(given))),
        *map(keeps, alike),
    ]
    if result.sort.keys:
        yield [lambda given: terms.at_most(often(result, given), supply(indexed(given)))]
        yield list(map(prefers, alike)) if len(alike) > 1 else []
    else:
        yield [
            lambda given: terms.at_most(often(result, given), ONE),
            *map(repeats_only_as, alike if len(subject.sources) > 1 else ()),
        ]


def _sizes(subject: Subject) -> Guesses:
    sequence, found = subject.sequences[0], size(subject.term)
    whole = size(sequence)
    cuts = [_larger(ZERO, n) for n in _numbers(subject)]
    cuts += map(size, subject.sequences[1:])
    sizes = [
        one for cut in cuts for one in (_smaller(cut, whole), _larger(ZERO, minus(whole, cut)))
    ]
    base, one = size(_on_none(subject, sequence)), _on_one(subject, sequence)
    each_adds = terms.negate(exists(sequence, lambda x: terms.at_most(size(one(x)), base)))
    is_full = terms.equal(found, plus(base, whole))
    loses_none = [
        terms.equal(is_full, terms.conjoin(each_adds, totals.apart(sequence, clash)))
        for clash in _clashes(subject, sequence, lambda two: terms.less(ONE, size(two)))
    ]
    loses_one = terms.disjoin(totals.is_empty(sequence), terms.equal(found, minus(whole, ONE)))
    yield list(map(_always, [*[terms.equal(found, one) for one in sizes], loses_one, *loses_none]))


def _sameness(subject: Subject) -> Guesses:
    result = subject.term
    yield [
        _always(
            terms.implies(terms.at_most(size(source), size(result)), terms.equal(result, source))
        )
        for source in _alike(subject)
    ]


def _choices(subject: Subject) -> Guesses:
    sequence, result = subject.sequences[0], subject.term
    is_element = result.sort is sequence.sort.variants[1].fields[-2]
    if not is_element and any(totals.is_collection(part.sort) for part in totals.held(result)):
        return
    none, one = _on_none(subject, sequence), _on_one(subject, sequence)

    def matters(x: Element) -> Term:
        return tidy(terms.negate(terms.equal(one(x), none)))

    def gives(x: Element) -> Term:
        return terms.equal(one(x), result)

    is_found = exists(sequence, lambda x: terms.conjoin(matters(x), gives(x)))
    yield [
        _always(terms.choose(exists(sequence, matters), is_found, terms.equal(result, none))),
        _always(terms.disjoin(totals.is_empty(sequence), exists(sequence, gives))),
    ]
    if is_element and none in subject.call.arguments:  # the best so far
        is_one = exists(sequence, lambda x: terms.equal(x[-1], result))
        yield [_always(terms.disjoin(terms.equal(result, none), is_one))]
    if result.sort.kind is Kind.INTEGER:
        yield [
            _always(terms.negate(exists(sequence, lambda x: terms.less(result, one(x))))),
            _always(terms.negate(exists(sequence, lambda x: terms.less(one(x), result)))),
        ]


_GUESSERS: dict[Topic, Callable[[Subject], Guesses]] = {
    Topic.DEFINITION: _definitions,
    Topic.ORDER_ALONE: _order,
    Topic.ORDER: _order,
    Topic.EDIT: _edits,
    Topic.BOUND: _bounds,
    Topic.POINT: _points,
    Topic.SIZE: _sizes,
    Topic.SAMENESS: _sameness,
    Topic.STEP: _steps,
    Topic.CHOICE: _choices,
}
