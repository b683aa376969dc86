"""The facts about totals that bear on some assertions, as ground terms for the solver.

Note [Counting]
Proved laws turn each call on a collection into totals, and move each total inward, until it is over
a *base*: a variable, or a result of which only bounds are known. There it is split into *atoms*,
whose weights are never negative. What is left is arithmetic:

- An atom is at least what any distinct elements add to it. This uses an `all` that is assumed.
- If it is more, some further element adds to it. That *witness* is where an `all` fails.
- Two collections whose indices ascend are equal, or differ in how often they have some element.

Terms are only ever related, never rewritten, and each fact is true by itself.
"""

from collections.abc import Hashable, Sequence, Set
from functools import partial

from stmcheck.logic import terms
from stmcheck.logic.sorts import Keys
from stmcheck.logic.terms import Op, Term
from stmcheck.prove.counting import totals
from stmcheck.prove.counting.atoms import Atom, family, witness
from stmcheck.prove.counting.laws import Given, Laws, Topic
from stmcheck.prove.counting.reading import Reading
from stmcheck.prove.counting.signs import LARGE, SMALL, Need
from stmcheck.prove.counting.totals import total, where

_MOST_INDICES = 14
_MOST_ATOMS = 48


class Facts:
    """They grow in rounds. Unless it `is_thorough`, lengths and sums are only roughly bounded."""

    def __init__(
        self, assertions: Sequence[Term], laws: Laws, outside: Set[Term], is_thorough: bool = False
    ) -> None:
        self._reading = Reading(laws, outside)
        self._is_thorough = is_thorough
        self._done: set[Hashable] = set()
        self.atoms = self._reading.atoms
        for assertion in assertions:
            self._reading.state(assertion)
        self.instantiate()

    @property
    def stated(self) -> list[Term]:
        return [*self._reading.stated, *[atom.least for atom in self.atoms.values()]]

    @property
    def steps(self) -> int:
        return len(self._reading.seen)

    def indices(self, base: Term) -> list[Term]:
        return list(self._reading.indices.get(family(base.sort), ()))[:_MOST_INDICES]

    def _is_new(self, *key: Hashable) -> bool:
        is_new = key not in self._done
        self._done.add(key)
        return is_new

    def _is_exact(self, atom: Atom) -> bool:
        """Whether to add up what the indices add to it, which costs the solver far more."""
        return atom.need > Need.PRESENCE and (atom.is_sparse or self._is_thorough)

    def awaiting(self) -> list[Atom]:
        """The atoms that may be wanted large, and could do with one more witness."""

        def wanted(atom: Atom) -> int:
            if atom.need is not Need.MEASURE:
                return 1
            return (
                2
                if atom.is_sparse
                else self._is_thorough or atom.term is not totals.size(atom.base)
            )

        return [
            atom
            for atom in list(self.atoms.values())[:_MOST_ATOMS]
            if LARGE in atom.signs and atom.witnesses.count(self._is_exact(atom)) < wanted(atom)
        ]

    def find_witness(self, atom: Atom) -> None:
        earlier, is_exact = self.indices(atom.base), self._is_exact(atom)
        if len(earlier) == _MOST_INDICES:
            return
        atom.witnesses.append(is_exact)
        index, earlier = witness(atom.base), earlier if is_exact else []
        is_more = terms.less(atom.added_by_all(earlier), atom.term)
        premise = terms.conjoin(totals.has_distinct_keys(atom.base), is_more)
        is_new = [terms.negate(terms.equal(one, index)) for one in earlier]
        self._reading.stated[terms.implies(premise, terms.conjoin(atom.has(index), *is_new))] = None
        for one in (index, *earlier):
            self.follow(atom, one, LARGE)

    def _least(self, atom: Atom, indices: Sequence[Term]) -> Term:
        facts = [
            terms.implies(
                atom.has(index),
                terms.at_most(atom.value(totals.element_at(index, atom.base)), atom.term),
            )
            for index in indices
        ]
        if self._is_exact(atom):
            facts.append(terms.at_most(atom.added_by_all(indices), atom.term))
        return terms.implies(totals.has_distinct_keys(atom.base), terms.conjoin(*facts))

    def follow(self, atom: Atom, index: Term, sign: int) -> None:
        """Visit what the elements with an index add to an atom."""
        element = totals.element_at(index, atom.base)
        self._reading.visit(totals.count(index, atom.base), sign)
        self._reading.visit(atom.guard(element), sign)
        self._reading.visit(atom.value(element), sign)

    def instantiate(self) -> None:
        """State each general fact of the indices so far."""
        self._bound_results()
        for equation in list(self._reading.equations):
            for index in self.indices(equation.arguments[0]):
                self._agree(equation, index)
        for atom in list(self.atoms.values())[:_MOST_ATOMS]:
            if SMALL in atom.signs:
                indices = self.indices(atom.base)
                atom.least = self._least(atom, indices)
                for index in indices:
                    self.follow(atom, index, SMALL)
        for whole in list(self._reading.opened):
            for index in self.indices(whole) if self._is_ordered(whole) else ():
                is_earlier = terms.less(index, totals.first(whole)[0])
                has = totals.exists(whole, partial(totals.same, other=(index,)))
                self._reading.state(
                    terms.negate(terms.conjoin(totals.is_ascending(whole), is_earlier, has))
                )
        self._bound_results()

    def _is_ordered(self, whole: Term) -> bool:
        if whole.sort.keys:
            return whole.sort.keys is Keys.ASCENDING
        return any(
            (totals.is_ascending(whole), s, Need.OPEN) in self._reading.seen for s in (LARGE, SMALL)
        )

    def _agree(self, equation: Term, index: Term) -> None:
        for side in equation.arguments:
            for element in dict.fromkeys([(index,), totals.element_at(index, side)]):
                one, other = (
                    totals.how_many(each, partial(totals.same, other=element))
                    for each in equation.arguments
                )
                self._reading.state(terms.implies(equation, terms.equal(one, other)), Need.PRESENCE)

    def _bound_results(self) -> None:
        """Use the laws of the bases that are results, and of the bases that those bring in."""
        while pending := [
            term
            for term in (*list(self.atoms)[:_MOST_ATOMS], *self._reading.counts)
            if term.arguments[-1] in self._reading.results
            and self._is_new("bound", term, self._need(term))
        ]:
            for term in pending:
                self._bound(term)
        for one in list(self._reading.results):
            for other in [*self._reading.results, *self._reading.picks]:
                for term in [
                    t for t in (*self.atoms, *self._reading.counts) if t.arguments[-1] is one
                ]:
                    if one is not other and self._is_new("share", term, other):
                        is_again = one.op is Op.CALL and one.head is other.head
                        relate = self._step if is_again else self._share
                        relate(term, other)

    def _bound(self, term: Term) -> None:
        base, atom = term.arguments[-1], self.atoms.get(term)
        if atom is None:
            element = totals.element_at(term.arguments[0], base)
            given = Given(lambda x: where(totals.same(x, element)), element)
            if not self._reading.use(Topic.EDIT, base, given):
                self._reading.use(Topic.BOUND, base, given)
                self._reading.use(Topic.POINT, base, given)
            return
        self._reading.visit(totals.has_distinct_keys(base), SMALL)
        if self._reading.use(Topic.EDIT, base, Given(atom.weight), atom.need):
            return
        self._reading.use(Topic.BOUND, base, Given(atom.weight), atom.need)
        if term is totals.size(base):
            self._reading.use(Topic.SIZE, base)

    def _step(self, term: Term, other: Term) -> None:
        """Relate a total to the same over a call with a number that is one less."""
        for premise, law in self._reading.laws.instances(Topic.STEP, Given(), other):
            if law.op is Op.EQUAL and law.arguments[0] is term.arguments[-1]:
                value = total(law.arguments[1], totals.weight_of(term))
                for sign in (LARGE, SMALL):
                    self._reading.define(term, value, sign, self._need(term), premise)

    def _share(self, term: Term, other: Term) -> None:
        given, need = Given(totals.weight_of(term)), self._need(term)
        for premise, law in self._reading.laws.instances(
            Topic.PARTITION, given, term.arguments[-1], other
        ):
            self._reading.state(terms.implies(premise, law), need)

    def _need(self, term: Term) -> Need:
        return self.atoms[term].need if term in self.atoms else Need.OPEN
