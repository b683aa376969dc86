"""Totals: the sum, over a list or a map, of a weight for each element.

A length, a count under a filter, `elem`, `all` and `lookup` can each be said with one. An element
of a map is a key and a value. Its *index* is the key; that of a list's element is the element.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count as numbers
from typing import TypeAlias

from stmcheck.logic import linear, maps, terms
from stmcheck.logic.linear import ONE, ZERO
from stmcheck.logic.sorts import BOOL, INTEGER, Keys, Kind, Sort
from stmcheck.logic.terms import FALSE, TRUE, Function, Op, Recursion, Term

Element: TypeAlias = tuple[Term, ...]
Weight: TypeAlias = Callable[[Element], Term]
# The coefficient of each value, where its guard holds.
Monomials: TypeAlias = dict[tuple[Term, Term], int]

_names = numbers()  # for variables that are bound again before a term is used


@dataclass(slots=True, eq=False, repr=False)
class Total(Function):
    """The collection is the last parameter. `weight` is over the others, and `element`."""

    element: Element = ()
    weight: Term = ZERO


class Apart(Function):
    """That no element of its last argument clashes with a later one."""


def is_collection(sort: Sort) -> bool:
    if len(sort.variants) != 2 or sort.variants[0].fields:
        return False
    *element, rest = sort.variants[1].fields or [None]
    return rest is sort and sort not in element and len(element) == (2 if sort.keys else 1)


def empty(sort: Sort) -> Term:
    return terms.build(sort.variants[0], [])


def listed(sort: Sort, *elements: Element) -> Term:
    whole = empty(sort)
    for element in reversed(elements):
        whole = terms.build(sort.variants[1], [*element, whole])
    return whole


def is_empty(whole: Term) -> Term:
    return terms.is_variant(whole.sort.variants[0], whole)


def first(whole: Term) -> Element:
    more = whole.sort.variants[1]
    return tuple([terms.select(more, n, whole) for n in range(len(more.fields) - 1)])


def rest(whole: Term) -> Term:
    more = whole.sort.variants[1]
    return terms.select(more, len(more.fields) - 1, whole)


def some_element(sort: Sort) -> Element:
    fields = sort.variants[1].fields[:-1]
    return tuple([terms.variable(f"e#{next(_names)}bound", field) for field in fields])


def has_distinct_keys(whole: Term) -> Term:
    """A condition under which an index tells the element."""
    return FALSE if whole.sort.keys is Keys.UNCHECKED else maps.valid(whole)


def is_ascending(whole: Term) -> Term:
    """By index. A list may repeat one."""
    if whole.sort.keys is None:
        return terms.call(_ascending(whole.sort), [whole])
    return maps.valid(whole) if whole.sort.keys is Keys.ASCENDING else FALSE


@lru_cache(maxsize=1024)
def _ascending(sort: Sort) -> Function:
    whole = terms.variable("x#ascending", sort)
    later = rest(whole)
    function = Function("ascending", (whole,), BOOL, well_founded=True)
    is_below = terms.disjoin(is_empty(later), terms.at_most(first(whole)[0], first(later)[0]))
    step = terms.conjoin(is_below, terms.call(function, [later]))
    function.body = terms.choose(is_empty(whole), TRUE, step)
    return function


def is_order(term: Term) -> bool:
    """Whether it says that a map is valid, or that a list ascends."""
    if term.op is not Op.CALL or len(term.arguments) != 1:
        return False
    (whole,) = term.arguments
    return is_collection(whole.sort) and term in (maps.valid(whole), is_ascending(whole))


def plus(*parts: Term) -> Term:
    result = ZERO
    for part in parts:
        result = terms.arithmetic(Op.ADD, result, part)
    return result


def minus(left: Term, right: Term) -> Term:
    return terms.arithmetic(Op.SUBTRACT, left, right)


def scaled(factor: int, term: Term) -> Term:
    return terms.arithmetic(Op.MULTIPLY, terms.integer(factor), term)


def where(condition: Term, value: Term = ONE) -> Term:
    return terms.choose(condition, value, ZERO)


def same(one: Element, other: Element) -> Term:
    """As far as both go, so that an index stands for any element that has it."""
    return terms.conjoin(*map(terms.equal, one, other))


def at(element: Element, term: Term) -> Weight:
    return lambda other: terms.replace(term, dict(zip(element, other, strict=True)))


def depending(element: Element, *roots: Term) -> set[Term]:
    found = set(element)
    for part in terms.subterms(*roots):
        if not found.isdisjoint(part.arguments):
            found.add(part)
    return found


def total(whole: Term, weight: Weight) -> Term:
    """What the weight takes from outside becomes an argument, so equal weights share a function."""
    if whole.op is Op.BUILD:
        return plus(weight(first(whole)), total(rest(whole), weight)) if whole.arguments else ZERO
    if whole.op is Op.IF:
        condition, then, otherwise = whole.arguments
        return terms.choose(condition, total(then, weight), total(otherwise, weight))
    element = some_element(whole.sort)
    if (term := weight(element)) is ZERO:
        return ZERO
    lifted, parameters, term = _closed(element, _element(whole.sort), term)
    function = _total(whole.sort, parameters, term)
    return terms.call(function, [*lifted, whole])


def _closed(bound: Element, names: Element, term: Term) -> tuple[list[Term], Element, Term]:
    """What a term takes from outside, a parameter for each, and the term over those and `names`."""
    inside = depending(bound, term)
    outside = [a for part in terms.subterms(term) if part in inside for a in part.arguments]
    lifted = [
        part
        for part in dict.fromkeys([*outside, term])
        if part not in inside and (part.arguments or part.op is Op.VARIABLE)
    ]
    sorts = [INTEGER if part.sort.kind is Kind.INTEGER else part.sort for part in lifted]
    parameters = tuple([terms.variable(f"x{n}#weight", sort) for n, sort in enumerate(sorts)])
    renaming = dict(zip((*lifted, *bound), (*parameters, *names), strict=True))
    return lifted, parameters, terms.replace(term, renaming)


def apart(whole: Term, clash: Callable[[Element, Element], Term]) -> Term:
    element, later = some_element(whole.sort), terms.variable("later#bound", whole.sort)
    own = terms.variable("whole#weight", whole.sort)
    has_rival = exists(later, lambda other: clash(element, other))
    lifted, parameters, has_rival = _closed((*element, later), (*first(own), rest(own)), has_rival)
    return terms.call(_apart((*parameters, own), has_rival), [*lifted, whole])


@lru_cache(maxsize=1024)
def _apart(parameters: Element, has_rival: Term) -> Apart:
    whole = parameters[-1]
    again = (*parameters[:-1], rest(whole))
    function = Apart("apart", parameters, BOOL, well_founded=True)
    step = terms.conjoin(terms.negate(has_rival), terms.call(function, again))
    function.body = terms.choose(is_empty(whole), TRUE, step)
    function.recursions = (Recursion(terms.negate(is_empty(whole)), again),)
    return function


def _element(sort: Sort) -> Element:
    fields = sort.variants[1].fields[:-1]
    return tuple([terms.variable(f"e{n}#weight", field) for n, field in enumerate(fields)])


@lru_cache(maxsize=8192)
def _total(sort: Sort, others: tuple[Term, ...], weight: Term) -> Total:
    whole, element = terms.variable("whole#weight", sort), _element(sort)
    function = Total("total", (*others, whole), INTEGER, element=element, weight=weight)
    again = (*others, rest(whole))
    step = plus(at(element, weight)(first(whole)), terms.call(function, again))
    function.body = terms.choose(is_empty(whole), ZERO, step)
    function.well_founded = True
    function.recursions = (Recursion(terms.negate(is_empty(whole)), again),)
    return function


def is_total(term: Term) -> bool:
    return isinstance(term.head, Total)


def weight_of(term: Term) -> Weight:
    function: Total = term.head
    given = dict(zip(function.parameters[:-1], term.arguments, strict=False))
    return lambda element: terms.replace(
        function.weight, given | dict(zip(function.element, element, strict=True))
    )


def size(whole: Term) -> Term:
    return total(whole, lambda _: ONE)


def how_many(whole: Term, holds: Callable[[Element], Term]) -> Term:
    return total(whole, lambda element: where(holds(element)))


def exists(whole: Term, holds: Callable[[Element], Term]) -> Term:
    return terms.less(ZERO, how_many(whole, holds))


def _counter(sort: Sort) -> Total:
    index = terms.variable("index#weight", sort.variants[1].fields[0])
    return _total(sort, (index,), where(terms.equal(_element(sort)[0], index)))


def count(index: Term, whole: Term) -> Term:
    """How many elements have the index."""
    return terms.call(_counter(whole.sort), [index, whole])


def is_count(term: Term) -> bool:
    return is_total(term) and term.head is _counter(term.arguments[-1].sort)


@lru_cache(maxsize=1024)
def _value(sort: Sort) -> Function:
    key, value, _ = sort.variants[1].fields
    return Function("value", (terms.variable("k#", key), terms.variable("m#", sort)), value)


def element_at(index: Term, whole: Term) -> Element:
    """In a map, the first with that key, if there is one."""
    return (index, terms.call(_value(whole.sort), [index, whole])) if whole.sort.keys else (index,)


def monomials(term: Term, sums: linear.Sums | None = None) -> Monomials:
    """What both branches of a test share needs no guard."""
    sums = sums or linear.Sums()
    found: Monomials = {}

    def parts(atom: Term) -> Iterator[tuple[Term, Term, int]]:
        if atom.op is not Op.IF:
            yield TRUE, atom, 1
            return
        condition = atom.arguments[0]
        one, other = (monomials(branch, sums) for branch in atom.arguments[1:])
        for (guard, value), factor in one.items():
            is_shared = other.get((guard, value)) == factor
            yield guard if is_shared else terms.conjoin(condition, guard), value, factor
        for (guard, value), factor in other.items():
            if one.get((guard, value)) != factor:
                yield terms.conjoin(terms.negate(condition), guard), value, factor

    for atom, outer in sums.of(term).items():
        for guard, value, factor in parts(atom):
            found[guard, value] = found.get((guard, value), 0) + outer * factor
    return {key: factor for key, factor in found.items() if factor and key[0] is not FALSE}


def plain(element: Element, term: Term) -> Term:
    """With each equation on the element taken apart, and its side on the left."""
    inside = depending(element, term)

    def equation(left: Term, right: Term) -> Term:
        for one, other in ((left, right), (right, left)):
            if one.op is Op.BUILD:
                fields = [terms.select(one.head, n, other) for n in range(len(one.arguments))]
                parts = map(equation, one.arguments, fields)
                return terms.conjoin(terms.is_variant(one.head, other), *parts)
        is_turned = set(element).isdisjoint(terms.variables(left))
        return terms.equal(right, left) if is_turned else terms.equal(left, right)

    done: dict[Term, Term] = {}
    for part in terms.subterms(term):
        if part in inside and part.arguments:
            arguments = [done.get(one, one) for one in part.arguments]
            is_equation = part.op is Op.EQUAL
            done[part] = equation(*arguments) if is_equation else terms.rebuild(part, arguments)
    return done.get(term, term)


def fields_of(term: Term) -> Element:
    """None, unless it is a record."""
    if len(term.sort.variants) != 1 or term.sort.is_recursive():
        return ()
    (variant,) = term.sort.variants
    return tuple([terms.select(variant, n, term) for n in range(len(variant.fields))])


def held(term: Term) -> list[Term]:
    """The term, or if it is a record, all that its fields hold."""
    return [one for part in fields_of(term) for one in held(part)] or [term]


def maps_are_valid(*values: Term) -> Term:
    return terms.conjoin(*[maps.valid(part) for value in values for part in held(value)])
