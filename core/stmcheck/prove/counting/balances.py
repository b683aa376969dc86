"""Compares atoms with each other, as in "those that pass and those that fail make up the whole".

A *balance* adds some atoms and subtracts others. If it is more than the known indices account for,
then at some further index it is positive too. That is true of every balance, so the only question
is which to state. The solver's models tell: those that the last model makes positive, and that no
index seen so far does.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product

from stmcheck.logic import terms
from stmcheck.logic.evaluate import Model
from stmcheck.logic.linear import ZERO
from stmcheck.logic.sorts import INTEGER
from stmcheck.logic.terms import Term
from stmcheck.prove.counting import totals
from stmcheck.prove.counting.atoms import Atom, family, witness
from stmcheck.prove.counting.facts import Facts
from stmcheck.prove.counting.signs import LARGE, SMALL, Need

_MOST_ATOMS = 9
_LONGEST = 4
_NEW_A_TURN = 32

Balance = tuple[tuple[int, int], ...]  # the place of each atom in it, and its sign


class Balances:
    """Among the atoms of one family."""

    def __init__(self, facts: Facts, atoms: Sequence[Atom], name: str) -> None:
        known = facts.indices(atoms[0].base)
        index = witness(*dict.fromkeys([atom.base for atom in atoms]))
        self._rests = [terms.variable(f"rest{n}#{name}", INTEGER) for n in range(len(atoms))]
        self._steps = [terms.variable(f"step{n}#{name}", INTEGER) for n in range(len(atoms))]
        self._premise = terms.conjoin(*[totals.has_distinct_keys(atom.base) for atom in atoms])
        self._definitions = []
        for atom, rest, step in zip(atoms, self._rests, self._steps, strict=True):
            self._definitions += [
                terms.equal(rest, totals.minus(atom.term, atom.added_by_all(known))),
                terms.equal(step, atom.added_by(index, known)),
                terms.implies(self._premise, terms.at_most(ZERO, rest)),
            ]
            for one, sign in product((index, *known), (LARGE, SMALL)):
                facts.follow(atom, one, sign)
        self._chosen: list[Balance] = []
        self._seen: list[list[int]] = []

    @property
    def stated(self) -> list[Term]:
        def is_positive(values: Sequence[Term]) -> Term:
            sums = [[totals.scaled(sign, values[n]) for n, sign in one] for one in self._chosen]
            return terms.disjoin(*[terms.less(ZERO, totals.plus(*one)) for one in sums])

        premise = terms.conjoin(self._premise, is_positive(self._rests))
        return [*self._definitions, terms.implies(premise, is_positive(self._steps))]

    def learn(self, model: Model) -> bool:
        """Whether there is now something else to state."""
        rests, steps = (
            [value if isinstance(value := model.get(one), int) else 0 for one in variables]
            for variables in (self._rests, self._steps)
        )
        self._seen.append(steps)
        before = self._chosen
        self._chosen = [one for one in before if _value(one, steps) <= 0]
        found = (
            one
            for one in _balances(len(rests))
            if _value(one, rests) > 0
            and one not in before
            and all(_value(one, seen) <= 0 for seen in self._seen)
        )
        self._chosen += islice(found, _NEW_A_TURN)
        return self._chosen != before


def among(facts: Facts) -> list[Balances]:
    families: dict[object, list[Atom]] = {}
    for atom in facts.atoms.values():
        if atom.need is Need.MEASURE:
            families.setdefault(family(atom.base.sort), []).append(atom)
    return [
        Balances(facts, atoms[:_MOST_ATOMS], f"balance{n}")
        for n, atoms in enumerate(families.values())
        if len(atoms) > 1
    ]


def _balances(atoms: int) -> Iterator[Balance]:
    for length in range(1, _LONGEST + 1):
        for places in combinations(range(atoms), length):
            for signs in product((1, -1), repeat=length):
                if (length == 1 and signs == (1,)) or len(set(signs)) > 1:
                    yield tuple(zip(places, signs, strict=True))


def _value(balance: Balance, values: Sequence[int]) -> int:
    return sum(sign * values[n] for n, sign in balance)
