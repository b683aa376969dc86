"""Atoms: totals whose weights are never negative, and into which any total can be split."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

from stmcheck.logic import terms
from stmcheck.logic.linear import ONE, ZERO
from stmcheck.logic.simplify import tidy
from stmcheck.logic.sorts import Sort
from stmcheck.logic.terms import FALSE, TRUE, Function, Op, Term
from stmcheck.prove.counting import subjects, totals
from stmcheck.prove.counting.laws import Given, Laws, Topic
from stmcheck.prove.counting.signs import Need
from stmcheck.prove.counting.totals import Element, minus, plus, scaled, total, where


@dataclass(slots=True, eq=False)
class Atom:
    """`value` is positive wherever `guard` holds."""

    term: Term
    base: Term
    guard: Callable[[Element], Term]
    value: Callable[[Element], Term]
    signs: set[int] = field(default_factory=set)
    need: Need = Need.OPEN
    is_sparse: bool = False  # it counts some elements and not others
    witnesses: list[bool] = field(default_factory=list)  # for each, whether it is exact
    least: Term = TRUE

    def weight(self, element: Element) -> Term:
        return where(self.guard(element), self.value(element))

    def added_by(self, index: Term, earlier: Sequence[Term]) -> Term:
        """By the elements with this index, unless it is one of the earlier."""
        is_new = terms.negate(terms.disjoin(*[terms.equal(one, index) for one in earlier]))
        element = totals.element_at(index, self.base)
        return where(
            terms.conjoin(is_new, self.guard(element)),
            _times(totals.count(index, self.base), self.value(element)),
        )

    def has(self, index: Term) -> Term:
        is_there = terms.less(ZERO, totals.count(index, self.base))
        return terms.conjoin(is_there, self.guard(totals.element_at(index, self.base)))

    def is_large(self, is_nested: bool) -> Term:
        """Too large to do without one more witness. A count inside a weight is mostly one of the
        rivals of an element, among which is that element."""
        has_one = self.is_sparse and self.need is Need.MEASURE and (is_nested or self.witnesses)
        return terms.less(ONE if has_one else ZERO, self.term)

    def added_by_all(self, indices: Sequence[Term]) -> Term:
        return plus(*[self.added_by(index, indices[:n]) for n, index in enumerate(indices)])


def _times(count: Term, value: Term) -> Term:
    """In a map, only if its keys are distinct."""
    if value.op is not Op.CONSTANT and count.arguments[-1].sort.keys:
        return where(terms.less(ZERO, count), value)
    return terms.arithmetic(Op.MULTIPLY, value, count)


def family(sort: Sort) -> Hashable:
    """Collections of one family can have the same indices."""
    index = sort.variants[1].fields[0]
    return index if index.variants else (index.kind, index.low, index.high)


def witness(*bases: Term, field: int = 0) -> Term:
    """Some index. As a call, it is taken to be in the range of its type only if theirs are."""
    parameters = tuple([terms.variable(f"x{n}#witness", one.sort) for n, one in enumerate(bases)])
    return terms.call(
        Function("witness", parameters, bases[0].sort.variants[1].fields[field]), bases
    )


class Splitter:
    """`made` has each atom that has been part of a result."""

    def __init__(self, laws: Laws) -> None:
        self._laws = laws
        self.made: dict[Term, Atom] = {}

    def split(self, term: Term) -> tuple[Term, Term]:
        """A premise, and then the total as atoms, and counts of the indices that it singles out."""
        base, element = term.arguments[-1], totals.some_element(term.arguments[-1].sort)
        premises: list[Term] = []
        weight = subjects.past_empty(totals.weight_of(term)(element))
        weight = totals.plain(element, self._inward(element, weight, premises))
        parts, is_by_index = [], set(element[1:]).isdisjoint(terms.variables(weight))
        while test := _singling(element, weight):
            index, others = test.arguments[1], tidy(terms.replace(weight, {test: FALSE}))
            extra = minus(tidy(terms.replace(weight, {test: TRUE})), others)
            extra = totals.at(element, extra)(totals.element_at(index, base))
            parts += [
                scaled(factor, where(guard, _times(totals.count(index, base), value)))
                for (guard, value), factor in totals.monomials(tidy(extra)).items()
            ]
            weight = others
            if not (is_by_index and all(map(totals.is_count, parts))):
                premises.append(totals.has_distinct_keys(base))
        for (guard, value), factor in totals.monomials(weight).items():
            parts.append(scaled(factor, self._atoms(base, element, tidy(guard), value)))
        return terms.conjoin(*premises), plus(*parts)

    def _inward(self, element: Element, weight: Term, premises: list[Term]) -> Term:
        """With the totals that it adds up moved inward, so that their like parts cancel."""
        if weight.op in (Op.ADD, Op.SUBTRACT, Op.IF):
            parts = [self._inward(element, part, premises) for part in weight.arguments]
            return terms.rebuild(weight, parts)
        if not totals.is_total(weight) or totals.is_count(weight) or weight in self.made:
            return weight
        whole, given = weight.arguments[-1], Given(totals.weight_of(weight))
        if whole.op in (Op.BUILD, Op.IF):
            return self._inward(element, total(whole, given.weight), premises)
        for premise, value in self._laws.instances(Topic.DEFINITION, given, whole):
            if set(element).isdisjoint(terms.variables(premise)):
                premises.append(premise)
                return self._inward(element, value, premises)
        if not set(element).isdisjoint(terms.variables(whole)):
            return weight
        premise, value = self.split(weight)
        if not set(element).isdisjoint(terms.variables(premise)):
            return weight
        premises.append(premise)
        return value

    def _atoms(self, base: Term, element: Element, guard: Term, value: Term) -> Term:
        inside = totals.depending(element, guard, value)
        tests = terms.conjuncts(guard)
        outer = terms.conjoin(*[test for test in tests if test not in inside])
        guard = terms.conjoin(*[test for test in tests if test in inside])

        def atom(guard: Term, value: Term) -> Term:
            made = Atom(ZERO, base, totals.at(element, guard), totals.at(element, value))
            made.term, made.is_sparse = total(base, made.weight), guard is not TRUE and value is ONE
            self.made.setdefault(made.term, made)
            return made.term

        if value not in inside:
            return where(outer, terms.arithmetic(Op.MULTIPLY, value, atom(guard, ONE)))
        above, below = terms.less(ZERO, value), terms.less(value, ZERO)
        gains = ZERO if below in tests else atom(terms.conjoin(guard, above), value)
        losses = ZERO if above in tests else atom(terms.conjoin(guard, below), minus(ZERO, value))
        return where(outer, minus(gains, losses))


def _singling(element: Element, weight: Term) -> Term | None:
    """A test that the index is some one value."""
    inside = totals.depending(element, weight)
    for part in terms.subterms(weight):
        is_test = part.op is Op.EQUAL and part.arguments[0] is element[0]
        if is_test and part.arguments[1] not in inside:
            return part
    return None
