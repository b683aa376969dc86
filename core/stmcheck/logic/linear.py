"""Integer terms as sums of multiples of atoms."""

from collections.abc import Iterable
from math import gcd
from typing import TypeAlias

from stmcheck.logic import terms
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import Op, Term

# The coefficient, never zero, of each atom. The constant is the coefficient of ONE.
Sum: TypeAlias = dict[Term, int]

ZERO = terms.integer(0)
ONE = terms.integer(1)
_LONGEST_SUM = 200
_LARGEST_FACTOR_BITS = 512
_MOST_GUARDED_ATOMS = 4


def is_comparison(term: Term) -> bool:
    """Whether the term compares integers."""
    return (term.op is Op.EQUAL or term.op is Op.LESS) and is_integer(term.arguments[0])


def is_integer(term: Term) -> bool:
    return term.sort.kind not in (Kind.BOOL, Kind.DATA, Kind.REAL)


def add(left: Sum, right: Sum, factor: int = 1) -> Sum:
    """`left + factor * right`."""
    result = dict(left)
    for atom, coefficient in right.items():
        if total := result.get(atom, 0) + factor * coefficient:
            result[atom] = total
        else:
            result.pop(atom, None)
    return result


def is_constant(total: Sum) -> bool:
    return len(total) == (ONE in total)


class Sums:
    """Converts between terms and sums. Atoms are ordered as they are first met."""

    def __init__(self) -> None:
        self._sums: dict[Term, Sum] = {}
        self._ranks: dict[Term, int] = {}

    def of(self, term: Term) -> Sum:
        total = self._sums.get(term)
        if total is None:
            total = self._expand(term)
            if total is None or len(total) > _LONGEST_SUM:
                total = self._atom(term)
            self._sums[term] = total
        return total

    def difference(self, comparison: Term) -> Sum:
        left, right = comparison.arguments
        return add(self.of(left), self.of(right), -1)

    def ordered(self, atoms: Iterable[Term]) -> list[Term]:
        return sorted([atom for atom in atoms if atom is not ONE], key=self._ranks.__getitem__)

    def term(self, total: Sum) -> Term:
        result = ZERO
        atoms = self.ordered(total) + [ONE] * (ONE in total)
        for atom in sorted(atoms, key=lambda atom: total[atom] < 0):
            subtract = total[atom] < 0 and result is not ZERO
            factor = terms.integer(-total[atom] if subtract else total[atom])
            multiple = terms.arithmetic(Op.MULTIPLY, factor, atom)
            result = terms.arithmetic(Op.SUBTRACT if subtract else Op.ADD, result, multiple)
        return result

    def compare(self, op: Op, difference: Sum) -> Term:
        """The normal form of `difference == 0` or `difference < 0`."""
        constant = difference.get(ONE, 0)
        atoms = self.ordered(difference)
        if not atoms:
            return terms.boolean(constant == 0 if op is Op.EQUAL else constant < 0)
        divisor = gcd(*[difference[atom] for atom in atoms])
        if op is Op.EQUAL:
            if constant % divisor:
                return terms.FALSE
            divisor *= 1 if difference[atoms[0]] > 0 else -1
        scaled = {atom: difference[atom] // divisor for atom in atoms}
        left = {atom: factor for atom, factor in scaled.items() if factor > 0}
        right = {atom: -factor for atom, factor in scaled.items() if factor < 0}
        constant //= divisor
        if left and (constant < 0 or not right):
            right = add(right, {ONE: -constant})
        else:
            left = add(left, {ONE: constant})
        return (terms.equal if op is Op.EQUAL else terms.less)(self.term(left), self.term(right))

    def _atom(self, term: Term) -> Sum:
        if term.op is Op.CONSTANT:
            return {ONE: term.head} if term.head else {}
        self._ranks.setdefault(term, len(self._ranks))
        return {term: 1}

    def _expand(self, term: Term) -> Sum | None:
        if term.op is Op.ADD or term.op is Op.SUBTRACT:
            left, right = term.arguments
            return add(self.of(left), self.of(right), 1 if term.op is Op.ADD else -1)
        if term.op is Op.MULTIPLY:
            one, other = self.of(term.arguments[0]), self.of(term.arguments[1])
            for factor, total in ((one, other), (other, one)):
                if is_constant(factor) and factor.get(ONE, 0).bit_length() < _LARGEST_FACTOR_BITS:
                    return add({}, total, factor.get(ONE, 0))
        return None


class BranchingSums(Sums):
    """Also takes out of an IF what its branches share.

    `if c then s + n else s` is `s + (if c then n else 0)`. Two chains of conditional updates then
    cancel term by term, where a solver would try every path through them.
    """

    def _expand(self, term: Term) -> Sum | None:
        if term.op is not Op.IF:
            return super()._expand(term)
        condition = term.arguments[0]
        then, otherwise = self.of(term.arguments[1]), self.of(term.arguments[2])
        total = {atom: factor for atom, factor in then.items() if otherwise.get(atom) == factor}
        if total and ONE in otherwise:
            total[ONE] = otherwise[ONE]
        then, otherwise = add(then, total, -1), add(otherwise, total, -1)
        if len(then) + len(otherwise) > _MOST_GUARDED_ATOMS or (then and otherwise and not total):
            rest = terms.choose(condition, self.term(then), self.term(otherwise))
            return add(total, self._atom(rest)) if total else None
        for guard, branch in ((condition, then), (terms.negate(condition), otherwise)):
            for atom, factor in branch.items():
                total = add(total, self._atom(terms.choose(guard, atom, ZERO)), factor)
        return total
