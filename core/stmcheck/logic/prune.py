"""Removes the tests whose outcome follows from the tests around them.

Note [Pruning a graph]
What is known at a place is two bit sets, of the Bool subterms that are true and that are false
there. A subterm is pruned once for each set of facts that bears on it. After a few such sets it
gets only the facts that hold everywhere, so work and size stay linear in the graph.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from stmcheck.logic import linear, terms
from stmcheck.logic.sorts import BOOL
from stmcheck.logic.terms import Op, Term

_Facts: TypeAlias = tuple[int, int]
_Literal: TypeAlias = tuple[Term, bool]
# The values of a sum for which a comparison is true; None is no bound.
_Interval: TypeAlias = tuple[int | None, int | None]

_MOST_VERSIONS = 6
_MOST_CLAUSES = 24
_DEEPEST_SPLIT = 3


def prune(term: Term, known: Sequence[Term] = ()) -> Term:
    """A term that is equal to the given one wherever the known terms hold."""
    return _Pruner(term, known).pruned() if term.arguments or known else term


class _Pruner:
    def __init__(self, root: Term, known: Sequence[Term]) -> None:
        self._root = root
        self._bits: dict[Term, int] = {}
        self._relevant: dict[Term, int] = {}
        self._sums = linear.Sums()
        self._families: dict[object, list[tuple[Term, _Interval]]] = {}
        self._places: dict[Term, tuple[object, _Interval]] = {}
        self._consequences: dict[_Literal, _Facts] = {}
        self._versions: dict[Term, dict[_Facts, Term]] = {}
        for part in terms.subterms(root, *known):
            relevant = 0
            for argument in part.arguments:
                relevant |= self._relevant[argument]
            if part.op is Op.IS:
                for test in self._tests(part):
                    relevant |= self._bit(test)
            elif part.sort is BOOL and part.op is not Op.NOT and part.op is not Op.CONSTANT:
                relevant |= self._bit(part)
                if linear.is_comparison(part):
                    self._enrol(part)
            self._relevant[part] = relevant
        self._everywhere = self._assume(terms.conjoin(*known), True, (0, 0))

    def pruned(self) -> Term:
        return self._visit(self._root, self._everywhere)

    def _bit(self, term: Term) -> int:
        return self._bits.setdefault(term, 1 << len(self._bits))

    def _tests(self, test: Term) -> list[Term]:
        variants = test.head.sort.variants
        if len(variants) == 2:
            return [test]
        tests = [terms.is_variant(variant, test.arguments[0]) for variant in variants]
        return tests if test in tests else [test]

    def _enrol(self, comparison: Term) -> None:
        """File a comparison with the others that bound the same sum."""
        difference = self._sums.difference(comparison)
        bound = -difference.pop(linear.ONE, 0)
        if not difference:
            return
        sign = 1 if difference[self._sums.ordered(difference)[0]] > 0 else -1
        interval: _Interval = (sign * bound, sign * bound)
        if comparison.op is Op.LESS:
            interval = (None, bound - 1) if sign > 0 else (1 - bound, None)
        family = frozenset([(atom, sign * factor) for atom, factor in difference.items()])
        self._families.setdefault(family, []).append((comparison, interval))
        self._places[comparison] = family, interval

    def _implied(self, term: Term, value: bool) -> _Facts:
        facts = self._consequences.get((term, value))
        if facts is None:
            bit = self._bits.get(term, 0)
            true, false = (bit, 0) if value else (0, bit)
            if term.op is Op.AND or term.op is Op.OR:
                if value == (term.op is Op.AND):
                    for operand in term.arguments:
                        more_true, more_false = self._implied(*_literal(operand, value))
                        true, false = true | more_true, false | more_false
            elif term.op is Op.IS and value:
                for test in self._tests(term):
                    false |= self._bits.get(test, 0) & ~bit
            elif term in self._places:
                family, interval = self._places[term]
                for other, other_interval in self._families[family]:
                    outcome = _outcome(interval, value, other_interval)
                    true |= self._bits[other] if outcome else 0
                    false |= self._bits[other] if outcome is False else 0
            facts = self._consequences[term, value] = true, false
        return facts

    def _assume(self, term: Term, value: bool, facts: _Facts) -> _Facts:
        term, value = _literal(term, value)
        true, false = self._implied(term, value)
        facts = facts[0] | true, facts[1] | false
        if term in self._places and len(family := self._families[self._places[term][0]]) > 2:
            return self._narrowed(family, facts)
        return facts

    def _narrowed(self, family: list[tuple[Term, _Interval]], facts: _Facts) -> _Facts:
        """Add what bounds on one sum imply together, as `x <= 0` and `x /= 0` imply `x < 0`."""
        true, false = facts
        lows, highs, excluded = [], [], set()
        for comparison, (low, high) in family:
            if self._bits[comparison] & false:
                if low == high:
                    excluded.add(low)
                    continue
                low, high = _complement((low, high))
            elif not self._bits[comparison] & true:
                continue
            lows += [] if low is None else [low]
            highs += [] if high is None else [high]
        low, high = max(lows, default=None), min(highs, default=None)
        while low is not None and low in excluded:
            low += 1
        while high is not None and high in excluded:
            high -= 1
        for comparison, interval in family:
            outcome = _outcome((low, high), True, interval)
            true |= self._bits[comparison] if outcome else 0
            false |= self._bits[comparison] if outcome is False else 0
        return true, false

    def _truth(self, term: Term, facts: _Facts) -> bool | None:
        bit = self._bits.get(term, 0)
        if bit & (facts[0] | facts[1]):
            return bool(bit & facts[0])
        if term.op is Op.IS and facts[1]:
            others = [test for test in self._tests(term) if test is not term]
            if others and all(self._bits.get(test, 0) & facts[1] for test in others):
                return True
        return None

    def _visit(self, term: Term, facts: _Facts) -> Term:
        relevant = self._relevant[term]
        if not relevant:
            return term
        if term.op is Op.NOT:
            return terms.negate(self._visit(term.arguments[0], facts))
        if term.sort is BOOL and (truth := self._truth(term, facts)) is not None:
            return terms.boolean(truth)
        facts = facts[0] & relevant, facts[1] & relevant
        versions = self._versions.setdefault(term, {})
        if facts not in versions and len(versions) >= _MOST_VERSIONS:
            facts = self._everywhere[0] & relevant, self._everywhere[1] & relevant
        result = versions.get(facts)
        if result is None:
            result = versions[facts] = self._descend(term, facts)
        return result

    def _descend(self, term: Term, facts: _Facts) -> Term:
        if term.op is Op.AND or term.op is Op.OR:
            return self._connective(term, facts)
        if term.op is Op.IF:
            test, then, otherwise = term.arguments
            condition = self._visit(test, facts)
            if condition.op is Op.CONSTANT:
                branch = then if condition.head else otherwise
                return self._visit(branch, self._assume(test, condition.head, facts))
            if_true = self._assume(condition, True, self._assume(test, True, facts))
            if_false = self._assume(condition, False, self._assume(test, False, facts))
            return terms.choose(
                condition, self._visit(then, if_true), self._visit(otherwise, if_false)
            )
        arguments = tuple([self._visit(argument, facts) for argument in term.arguments])
        return term if arguments == term.arguments else terms.rebuild(term, arguments)

    def _connective(self, term: Term, facts: _Facts) -> Term:
        going_on = term.op is Op.AND
        decided = terms.boolean(not going_on)
        operands = []
        for operand in term.arguments:
            pruned = self._visit(operand, facts)
            if pruned is decided:
                return decided
            operands.append(pruned)
            facts = self._assume(pruned, going_on, self._assume(operand, going_on, facts))
        clauses = _clauses([_literal(operand, going_on) for operand in operands])
        if 0 < len(clauses) <= _MOST_CLAUSES and self._impossible(clauses, facts, _DEEPEST_SPLIT):
            return decided
        return terms.rebuild(term, operands)

    def _impossible(self, clauses: list[list[_Literal]], facts: _Facts, splits: int) -> bool:
        """Whether a short search shows that the clauses cannot all have a true literal."""
        if facts[0] & facts[1]:
            return True
        undecided = []
        for clause in clauses:
            truths = [self._truth(term, facts) for term, _ in clause]
            if not any(truth is value for truth, (_, value) in zip(truths, clause, strict=True)):
                undecided.append([o for o, t in zip(clause, truths, strict=True) if t is None])
        if not undecided:
            return False
        shortest, *others = sorted(undecided, key=len)
        if len(shortest) > 1 and not (splits and others and len(shortest) <= 3):
            return False
        return all(
            self._impossible(others, self._assume(*literal, facts), splits - (len(shortest) > 1))
            for literal in shortest
        )


def _literal(term: Term, value: bool) -> _Literal:
    return (term.arguments[0], not value) if term.op is Op.NOT else (term, value)


def _clauses(literals: Iterable[_Literal]) -> list[list[_Literal]]:
    return [
        [_literal(operand, value) for operand in term.arguments]
        for term, value in literals
        if term.op is (Op.OR if value else Op.AND)
    ]


def _complement(half_line: _Interval) -> _Interval:
    low, high = half_line
    return (None if high is None else high + 1), (None if low is None else low - 1)


def _outcome(known: _Interval, inside: bool, asked: _Interval) -> bool | None:
    """Whether a number is in `asked`, given whether it is in `known`."""
    low, high = known
    if not inside:
        if low is not None and high is not None:
            return False if known == asked else None
        low, high = _complement(known)
    least, most = asked
    if (high is not None and least is not None and high < least) or (
        low is not None and most is not None and low > most
    ):
        return False
    above = least is None or (low is not None and low >= least)
    below = most is None or (high is not None and high <= most)
    return True if above and below else None
