"""Induction for a fold or a loop: what is claimed of its result holds after every step.

The hypotheses and the rest of the claim stay as they are, so the claim may relate the result to
the values at the start. Only the accumulators and the place in the list are made arbitrary.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from stmcheck.logic import linear, terms
from stmcheck.logic.prune import prune
from stmcheck.logic.simplify import calls, instantiate
from stmcheck.logic.sorts import BOOL, Kind
from stmcheck.logic.terms import Term
from stmcheck.prove.counting import subjects, totals, trials
from stmcheck.prove.goal import Goal
from stmcheck.prove.schemes import changing

_MOST_FOLDS = 4
_MOST_GAPS = 4


class Fold(NamedTuple):
    """The calls that go along one list in step, as the outputs of a loop do."""

    calls: list[Term]
    sequence: Term  # the parameter for the list
    start: dict[Term, Term]  # the argument for each parameter that changes

    @property
    def is_compound(self) -> bool:
        return sum(len(totals.held(call)) for call in self.calls if call.sort is not BOOL) > 1


def among(claim: Term) -> Iterator[Fold]:
    found = [call for call in reversed(calls(claim)) if _is_fold(call)]

    def folds() -> Iterator[Fold]:
        while found:
            lead = found[0]
            fold = Fold([], lead.head.parameters[subjects.along(lead.head)[0]], _start(lead))
            for call in list(found):
                start = _start(call)
                if _steps(call) == _steps(lead) and fold.start | start == start | fold.start:
                    fold.calls.append(call)
                    fold.start.update(start)
                    found.remove(call)
            if any(map(_builds_on_a_value, fold.calls)):
                yield fold

    return islice(folds(), _MOST_FOLDS)


def _is_fold(call: Term) -> bool:
    function = call.head
    if not subjects.inspected_in(call) or not function.recursions:
        return False
    position = subjects.along(function)[0]
    later = totals.rest(function.parameters[position])
    return all(recursion.arguments[position] is later for recursion in function.recursions)


def _builds_on_a_value(call: Term) -> bool:
    """It has an accumulator for its result, or a result to start from."""
    position = subjects.along(call.head)[0]
    return any(p.sort is call.sort for n, p in enumerate(call.head.parameters) if n != position)


def _start(call: Term) -> dict[Term, Term]:
    return {call.head.parameters[n]: call.arguments[n] for n in changing(call.head)}


def _steps(call: Term) -> tuple[Term, ...]:
    sequence = call.head.parameters[subjects.along(call.head)[0]]
    return (sequence, *[recursion.condition for recursion in call.head.recursions])


def cases(fold: Fold, claim: Term) -> tuple[Goal, list[Goal]]:
    """The start and the steps, which together prove the claim under any hypotheses.

    They show, for each suffix of the list and any accumulators, that the claim holds of the fold's
    result if it holds of the result on the empty list.
    """
    sequence = fold.sequence
    now = {p: terms.variable(f"x{n}#fold", p.sort) for n, p in enumerate(fold.start)}

    def call_at(call: Term, state: dict[Term, Term]) -> Term:
        pairs = zip(call.head.parameters, call.arguments, strict=True)
        varying = changing(call.head)
        return terms.call(
            call.head, [state[p] if n in varying else a for n, (p, a) in enumerate(pairs)]
        )

    def claim_at(state: dict[Term, Term]) -> Term:
        return terms.replace(claim, {call: call_at(call, state) for call in fold.calls})

    ended = now | {sequence: totals.empty(sequence.sort)}
    so_far = terms.replace(claim, {c: subjects.unfolded(call_at(c, ended)) for c in fold.calls})
    accumulators = [value for parameter, value in now.items() if parameter is not sequence]

    def at(state: dict[Term, Term], term: Term) -> Term:
        return terms.replace(term, {now[parameter]: value for parameter, value in state.items()})

    rounds: list[tuple[Term, dict[Term, Term]]] = []
    for number in range(len(fold.calls[0].head.recursions)):
        state = {}
        for call in reversed(fold.calls):
            function, arguments = call.head, call_at(call, now).arguments
            recursion = function.recursions[number]
            for n in changing(function):
                passed = instantiate(function, recursion.arguments[n], arguments)
                state[function.parameters[n]] = passed
        rounds.append((instantiate(function, recursion.condition, arguments), state))

    def is_kept(relation: Callable[[Term, Term], Term], measure: Term) -> bool:
        kept = [terms.implies(c, relation(measure, at(state, measure))) for c, state in rounds]
        return not trials.fails(terms.conjoin(*kept))

    tallies = [
        relation(at(fold.start, measure), measure)
        for relation, measure in _tallies(so_far, accumulators)
        if is_kept(relation, measure)
    ]
    premise = terms.conjoin(totals.maps_are_valid(*accumulators), so_far, *tallies)

    def premise_at(state: dict[Term, Term]) -> Term:
        return at(state, premise)

    goes_on = terms.negate(totals.is_empty(now[sequence]))
    is_member = totals.exists(
        fold.start[sequence], lambda x: totals.same(x, totals.first(now[sequence]))
    )
    known = (goes_on, is_member, premise_at(now))
    conditions = [condition for condition, _ in rounds]
    steps = []
    for condition, state in (*rounds, (terms.negate(terms.disjoin(*conditions)), {})):
        facts = [goes_on, *terms.conjuncts(condition)]
        results = {c: prune(subjects.unfolded(call_at(c, now)), facts) for c in fold.calls}
        wanted = terms.replace(claim, results)
        if prune(condition, [goes_on]) is terms.FALSE:
            continue
        if state and wanted is claim_at(state):
            steps.append(Goal((*known, condition), premise_at(state)))
        else:
            later = [terms.implies(premise_at(s), claim_at(s)) for _, s in rounds]
            steps.append(Goal((*known, condition, *later), wanted))
    return Goal((), premise_at(fold.start)), steps


def _tallies(
    so_far: Term, accumulators: Sequence[Term]
) -> Iterator[tuple[Callable[[Term, Term], Term], Term]]:
    """Where a number steers the fold and the claim does not see it, how it may follow the claim.

    Each is a relation, and a measure that may stand in it from one step to the next.
    """
    parts = list(terms.subterms(so_far))
    held = [part for one in accumulators for part in totals.held(one)]
    seen = [part for part in held if part in parts]
    gaps = [
        totals.minus(*part.arguments)
        for part in parts
        if linear.is_comparison(part) and not set(seen).isdisjoint(terms.subterms(part))
    ]
    for number in held:
        if number.sort.kind is Kind.INTEGER and number not in seen:
            for gap in gaps[:_MOST_GAPS]:
                yield terms.equal, totals.plus(gap, number)
                yield terms.equal, totals.minus(gap, number)
