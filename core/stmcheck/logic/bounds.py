"""Cheap lower bounds on sums.

They settle most range checks without a solver, and the ones over long chains of conditional
updates, on which a solver would try every path.
"""

from collections.abc import Iterable, Sequence

from stmcheck.logic import linear, terms
from stmcheck.logic.linear import ONE, Sum
from stmcheck.logic.terms import Op, Term

_MOST_FACTS = 16


class Bounds:
    """Uses the ranges of sorts, the facts it has learnt, and the condition of each IF."""

    def __init__(self, sums: linear.Sums) -> None:
        self._sums = sums
        self._non_negative: list[Sum] = []
        self._stated: dict[tuple[Term, int], int] = {}
        self._found: dict[tuple[Term, int], int | None] = {}

    def learn(self, fact: Term) -> None:
        self._found.clear()
        for total in self._differences(fact):
            atoms = [atom for atom in total if atom is not ONE]
            if len(atoms) == 1 and abs(total[atoms[0]]) == 1:
                key, least = (atoms[0], total[atoms[0]]), -total.get(ONE, 0)
                self._stated[key] = max(least, self._stated.get(key, least))
            elif len(self._non_negative) < _MOST_FACTS:
                self._non_negative.append(total)

    def at_least(self, total: Sum, bound: int) -> bool:
        least = self._least_given(total, self._non_negative)
        return least is not None and least >= bound

    def _differences(self, condition: Term) -> list[Sum]:
        """Sums that are not negative where the condition holds."""
        found = []
        for literal in terms.conjuncts(condition):
            atom = literal.arguments[0] if literal.op is Op.NOT else literal
            if not linear.is_comparison(atom):
                continue
            difference = self._sums.difference(atom)
            if atom.op is Op.LESS:
                found.append(
                    linear.add({ONE: -1}, difference, -1) if atom is literal else difference
                )
            elif atom is literal:
                found += [difference, linear.add({}, difference, -1)]
        return found

    def _least_given(self, total: Sum, non_negative: Sequence[Sum]) -> int | None:
        """The best bound that needs at most one of the given sums."""
        related = [one for one in non_negative if any(a in total for a in one if a is not ONE)]
        rests = [total, *[linear.add(total, one, -1) for one in related]]
        return _greatest(map(self._least, rests))

    def _least(self, total: Sum) -> int | None:
        result = total.get(ONE, 0)
        for atom, factor in total.items():
            if atom is not ONE:
                least = self._least_of_atom(atom, 1 if factor > 0 else -1)
                if least is None:
                    return None
                result += abs(factor) * least
        return result

    def _least_of_atom(self, atom: Term, sign: int) -> int | None:
        """A lower bound on `sign * atom`."""
        key = atom, sign
        if key not in self._found:
            limit = atom.sort.low if sign > 0 else atom.sort.high
            self._found[key] = _greatest([self._stated.get(key), limit and sign * limit])
            if atom.op is Op.IF:
                self._found[key] = _greatest([self._found[key], self._least_of_if(atom, sign)])
        return self._found[key]

    def _least_of_if(self, choice: Term, sign: int) -> int | None:
        condition, *branches = choice.arguments
        bounds = []
        for guard, branch in zip((condition, terms.negate(condition)), branches, strict=True):
            total = linear.add({}, self._sums.of(branch), sign)
            least = self._least_given(total, self._differences(guard))
            if least is None:
                return None
            bounds.append(least)
        return min(bounds)


def _greatest(bounds: Iterable[int | None]) -> int | None:
    return max([bound for bound in bounds if bound is not None], default=None)
