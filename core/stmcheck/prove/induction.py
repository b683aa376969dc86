"""Searches for a proof by induction, finding and proving the lemmas that it needs.

The search deepens. At depth 1 the solver must close each case of an induction by itself. Deeper, a
case that is stuck suggests lemmas; those that survive testing are proved one level down, and only
then used. A lemma's proof depends on nothing but the lemma, the depth and its own budget, so it can
be kept from goal to goal, and a verdict is the same whatever was proved before.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from itertools import islice
from typing import NamedTuple

from stmcheck.limits import Budget
from stmcheck.logic import maps, terms
from stmcheck.logic.simplify import Simplifier, calls
from stmcheck.logic.terms import Op, Term
from stmcheck.prove import conjectures, lemmas, work
from stmcheck.prove.goal import Goal
from stmcheck.prove.lemmas import Lemma
from stmcheck.prove.query import contradict
from stmcheck.prove.schemes import schemes
from stmcheck.prove.sequents import Sequent, normalised, split
from stmcheck.prove.termination import sufficient_condition

DEPTH = 3
_STEPS_A_LEMMA = {1: 330_000, 2: 800_000}  # by the depth of its proof
_STEPS_A_FIRST_TRY = 200_000
_PATIENCE = 3  # a factor on the steps for a lemma at the last level
_SCHEMES = 3
_MOST_CASES = 12
_LARGEST_GOAL = 600


class Proof(NamedTuple):
    """`wanted` are the conjectures that passed their tests but were not proved."""

    is_found: bool
    lemmas: tuple[Lemma, ...]
    wanted: tuple[Term, ...] = ()
    left: Goal | None = None  # the first part of the goal that was not proved
    exhausted: str | None = None  # the name of the budget that ended the search


def prove(goal: Goal, account: work.Account, effort: int) -> Proof:
    """Its `lemmas` are true whether or not the goal was proved."""
    sequent = Sequent(
        (*goal.hypotheses, *maps.assumptions(goal.claim, *goal.hypotheses)), goal.claim
    )
    if terms.size(goal.claim, *goal.hypotheses) > _LARGEST_GOAL * effort:
        return Proof(False, (), exhausted="the size of a goal in an induction")
    return _search(sequent, DEPTH, account, effort)


@work.remembered(1024)
def _prove_lemma(statement: Term, depth: int, steps: int) -> Proof:
    account = work.Account(Budget("one lemma", steps))
    return _search(Sequent((), statement), depth, account, 1)


def _search(sequent: Sequent, depth: int, account: work.Account, effort: int) -> Proof:
    search = _Search(depth, effort, _normal(sequent.statement()))
    is_found = work.within(account, lambda: search.prove(sequent))
    exhausted = account.exhausted or search.exhausted
    left = search.left[0].goal() if search.left else None
    return Proof(bool(is_found), tuple(search.lemmas), tuple(search.wanted), left, exhausted)


@lru_cache(maxsize=4096)
def _normal(statement: Term) -> Term:
    return conjectures.canonical(
        Simplifier(cautious=True).simplify(conjectures.canonical(statement))
    )


@work.remembered(1024)
def _contradict(facts: tuple[Term, ...]) -> bool:
    return contradict(facts, 2, sufficient_condition)


def _briefly(steps: int, proves: Callable[[], bool]) -> bool:
    return bool(work.within(work.Account(Budget("one attempt", steps)), proves))


class _Search:
    def __init__(self, depth: int, effort: int, statement: Term) -> None:
        self.lemmas: list[Lemma] = []
        self.wanted: dict[Term, None] = {}
        self.left: list[Sequent] = []
        self.exhausted: str | None = None  # a budget that kept a lemma unproved to the last
        self._depth = depth
        self._level = 1
        self._effort = effort
        self._statement = statement
        self._proved: set[Term] = set()
        self._tried: dict[Term, int] = {}  # the most steps that each conjecture has been given
        self._answers: dict[tuple[Sequent, int], bool] = {}

    def direct(self, sequent: Sequent) -> bool:
        """Whether the solver proves it from instances of the rules and the lemmas."""
        key = (sequent, len(self.lemmas))
        if key not in self._answers:
            facts = [terms.negate(sequent.claim), *sequent.hypotheses]
            found = lemmas.instances([*sequent.rules, *self.lemmas], facts, rounds=4)
            self._answers[key] = _contradict((*facts, *found))
        return self._answers[key]

    def prove(self, whole: Sequent) -> bool:
        self.left = [piece for piece in normalised(whole) if not self.direct(piece)]
        if any(map(conjectures.is_refuted, self.left)):
            return False
        for level in range(1, self._depth + 1):
            self._level = level
            for piece in list(self.left):
                if self._attempt(partial(self._piece, piece, level)):
                    self.left.remove(piece)
            is_due = self.left and (level == 1 or (level, self._depth) == (2, DEPTH))
            if is_due and self._attempt(partial(self._all_at_once, whole)):
                self.left = []
        return not self.left

    def _attempt(self, proves: Callable[[], bool]) -> bool:
        """Induction with no lemma is cut short, if a deeper level will come back to it."""
        if self._level > 1 or self._depth == 1:
            return proves()
        return _briefly(_STEPS_A_FIRST_TRY, proves)

    def _all_at_once(self, whole: Sequent) -> bool:
        """One conjunct may need the others as its hypothesis."""
        together = normalised(whole, apart=False)
        is_compound = len(together) == 1 and together[0].claim.op is Op.AND
        return is_compound and self._by_induction(together[0], 1)

    def _piece(self, sequent: Sequent, depth: int) -> bool:
        cases = split(sequent, _MOST_CASES, variables=0)
        if cases != [sequent] and all(self.direct(c) or self._alone(c, depth) for c in cases):
            return True
        return self.direct(sequent) or self._alone(sequent, depth)

    def _alone(self, sequent: Sequent, depth: int) -> bool:
        smallest = conjectures.without_needless(sequent)
        forms = list(dict.fromkeys([smallest, sequent]))
        if depth == 1:
            return any(self._by_induction(form, 1) for form in forms)
        return (
            self._explore(smallest, self._depth - 1, sequent, thorough=False)
            or self._generalise(smallest, depth - 1, itself=False)
            or self._explore(smallest, self._depth - 1, sequent)
            or any(self._by_induction(form, depth) for form in forms)
        )

    def _by_induction(self, sequent: Sequent, depth: int) -> bool:
        return any(
            all(self._case(case, depth - 1) for case in cases)
            for cases in islice(schemes(sequent), _SCHEMES)
        )

    def _case(self, case: Sequent, depth: int) -> bool:
        if self.direct(case):
            return True
        if depth and self._explore(case, 1, case, thorough=False):
            return True
        if depth and self._generalise(case, 1, itself=False):
            return True
        leaves = split(case, _MOST_CASES, variables=2)
        return all(self.direct(leaf) or (depth > 0 and self._stuck(leaf, depth)) for leaf in leaves)

    def _stuck(self, leaf: Sequent, depth: int) -> bool:
        # Two arguments may take turns to shrink, so a nested induction keeps the outer hypothesis.
        return (
            self._generalise(leaf, depth)
            or self._explore(leaf, depth, leaf)
            or (bool(leaf.rules) and self._by_induction(leaf, 1))
        )

    def _generalise(self, sequent: Sequent, depth: int, itself: bool = True) -> bool:
        found = conjectures.generalisations(sequent, itself)
        return self._until_proved(sequent, found, depth)

    def _explore(
        self, source: Sequent, depth: int, sequent: Sequent, thorough: bool = True
    ) -> bool:
        """Learn what there is to know of the terms of one sequent, until another is proved."""
        if self.lemmas and self.direct(sequent):
            return True
        if self._until_proved(sequent, conjectures.about_terms_of(source, thorough), depth):
            return True
        # Using a lemma brings new terms into the goal, which may be stuck in their turn.
        used = (
            lemmas.instances([*source.rules, *self.lemmas], [source.claim], rounds=1)
            if thorough
            else []
        )
        found = conjectures.about_terms_of(Sequent((), terms.conjoin(*used)), thorough=False)
        return self._until_proved(sequent, found, 1)

    def _until_proved(self, sequent: Sequent, found: Iterable[Lemma], depth: int) -> bool:
        return any(self._learn(lemma, depth) and self.direct(sequent) for lemma in found)

    def _learn(self, lemma: Lemma, depth: int) -> bool:
        """Whether a conjecture is proved, and is news."""
        statement = _normal(lemma.statement)
        if lemma in self.lemmas or statement is self._statement or not calls(statement):
            return False
        if lemma.target is not None and len(calls(lemma.target)) == 1 and depth == self._depth - 1:
            depth = min(depth, self._level - 1)  # a fact about one call alone is seldom the key
        patience = _PATIENCE * self._effort if self._level == DEPTH else 1
        steps = _STEPS_A_LEMMA[depth] * patience
        plain = steps if depth == 1 else _STEPS_A_LEMMA[1]
        if statement not in self._proved and self._tried.get(statement, 0) < steps:
            self.wanted.update(dict.fromkeys([lemma.statement] if lemma.target else []))
            proof = _prove_lemma(statement, 1, plain)
            if not proof.is_found and self.lemmas:
                is_found = _briefly(plain, partial(self._with_what_is_known, statement))
                proof = proof._replace(is_found=is_found)
            if not proof.is_found and depth > 1:
                proof = _prove_lemma(statement, depth, steps)
            self._tried[statement] = steps
            self.lemmas += [one for one in proof.lemmas if one.target and one not in self.lemmas]
            if proof.is_found:
                self._proved.add(statement)
            elif self._level == DEPTH:
                self.exhausted = self.exhausted or proof.exhausted
        if statement not in self._proved:
            return False
        self.wanted.pop(lemma.statement, None)
        self.lemmas.append(lemma)
        return True

    def _with_what_is_known(self, statement: Term) -> bool:
        pieces = normalised(Sequent((), statement))
        return all(self.direct(piece) or self._by_induction(piece, 1) for piece in pieces)
