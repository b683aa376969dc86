"""Asks the solver whether some assertions contradict the facts about totals, cheapest first."""

from collections.abc import Set
from dataclasses import dataclass

from stmcheck.logic import terms
from stmcheck.logic.sorts import BOOL
from stmcheck.logic.terms import Term
from stmcheck.prove import work
from stmcheck.prove.counting import balances
from stmcheck.prove.counting.facts import Facts
from stmcheck.prove.counting.laws import Laws
from stmcheck.prove.query import Finding, ask_briefly
from stmcheck.prove.solver import Status
from stmcheck.prove.termination import sufficient_condition

_ROUNDS = 8
_TURNS = 10


@dataclass(frozen=True, slots=True)
class Question:
    """Unless `in_range`, a number may lie outside the range of its type."""

    assertions: tuple[Term, ...]
    laws: Laws
    outside: Set[Term] = frozenset()
    in_range: bool = False

    def is_contradictory(self, is_brief: bool = False) -> bool:
        if is_brief:
            return self._ask(self._facts()).status is Status.UNSATISFIABLE
        return self._by_rounds() or self._by_balances() or self._thoroughly()

    def _facts(self, is_thorough: bool = False) -> Facts:
        return Facts(self.assertions, self.laws, self.outside, is_thorough)

    def _ask(self, facts: Facts, *more: Term) -> Finding:
        work.charge(("count", self.assertions, facts.steps), work.TERM_COUNTED * facts.steps)
        return ask_briefly((*facts.stated, *more), sufficient_condition, self.in_range, bool(more))

    def _thoroughly(self) -> bool:
        facts = self._facts(is_thorough=True)
        for atom in facts.awaiting():
            facts.find_witness(atom)
        facts.instantiate()
        return bool(facts.atoms) and self._ask(facts).status is Status.UNSATISFIABLE

    def _by_rounds(self) -> bool:
        """A witness goes to each atom that the last model makes large."""
        facts = self._facts()
        first = set(facts.atoms)
        for _ in range(_ROUNDS):
            awaiting = {
                terms.variable(f"large{n}#round", BOOL): atom
                for n, atom in enumerate(facts.awaiting())
            }
            flags = [
                terms.equal(flag, atom.is_large(is_nested=atom.term not in first))
                for flag, atom in awaiting.items()
            ]
            finding = self._ask(facts, *flags)
            if finding.status is not Status.SATISFIABLE:
                return finding.status is Status.UNSATISFIABLE
            before = facts.stated
            for flag, atom in awaiting.items():
                if finding.model and finding.model.get(flag):
                    facts.find_witness(atom)
            facts.instantiate()
            if facts.stated == before:
                break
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
