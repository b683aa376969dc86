"""Asks the solver whether some assertions contradict the facts about totals, cheapest first."""

from collections.abc import Set
from dataclasses import dataclass

from stmcheck.logic.terms import Term
from stmcheck.prove import work
from stmcheck.prove.counting import balances
from stmcheck.prove.counting.facts import Facts
from stmcheck.prove.counting.laws import Laws
from stmcheck.prove.query import Finding, ask_briefly
from stmcheck.prove.solver import Status
from stmcheck.prove.termination import sufficient_condition

_ROUNDS = 3
_TURNS = 10


@dataclass(frozen=True, slots=True)
class Question:
    """Unless `in_range`, a number may lie outside the range of its type."""

    assertions: tuple[Term, ...]
    laws: Laws
    outside: Set[Term] = frozenset()
    in_range: bool = False

    def is_contradictory(self, is_brief: bool = False) -> bool:
        facts = self._facts()
        if (is_so := self._ask(facts).status is Status.UNSATISFIABLE) or is_brief:
            return is_so
        return (
            self._by_rounds(facts, _ROUNDS)
            or self._by_balances()
            or (any(facts.atoms) and self._by_rounds(self._facts(is_thorough=True), 1))
        )

    def _facts(self, is_thorough: bool = False) -> Facts:
        return Facts(self.assertions, self.laws, self.outside, is_thorough)

    def _ask(self, facts: Facts, *more: Term) -> Finding:
        work.charge(("count", self.assertions, facts.steps), work.TERM_COUNTED * facts.steps)
        return ask_briefly((*facts.stated, *more), sufficient_condition, self.in_range, bool(more))

    def _by_rounds(self, facts: Facts, rounds: int) -> bool:
        for _ in range(rounds):
            before = facts.stated
            facts.find_witnesses()
            facts.instantiate()
            if facts.stated == before:
                break
            if (status := self._ask(facts).status) is not Status.SATISFIABLE:
                return status is Status.UNSATISFIABLE
        return False

    def _by_balances(self) -> bool:
        facts = self._facts()
        found = balances.among(facts)
        facts.instantiate()
        for _ in range(_TURNS if found else 0):
            finding = self._ask(facts, *[fact for one in found for fact in one.stated])
            if finding.model is None:
                return finding.status is Status.UNSATISFIABLE
            learnt = [one.learn(finding.model) for one in found]
            if not any(learnt):
                break
        return False
