"""Tries each candidate on sample runs, and picks the few that the code seems to intend."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest

from stmcheck.engine.outline import Unit
from stmcheck.features.suggest.answers import Guess
from stmcheck.guessing import measures
from stmcheck.guessing.candidates import Candidate, candidates
from stmcheck.guessing.exploring import Exploration
from stmcheck.guessing.machine import DRAWS, Step, machine_of
from stmcheck.guessing.measures import Of, State
from stmcheck.guessing.subject import Form, Subject
from stmcheck.names.scope import Scope
from stmcheck.span import Span
from stmcheck.symbolic.session import Session

MOST_GUESSES = 5  # for one subject

_MOST_STATES, _FEWEST_STATES = 40, 10  # of one trial
_STATES_OF_ALL_STEPS = 600
_DRAWS_A_STATE = 3
_EXACT = (Form.EQUALITY, Form.EQUIVALENCE, Form.CONSERVATION)


@dataclass(slots=True)
class _Evidence:
    """See `Guess`. A reset always leaves the same values, so it keeps much by chance."""

    candidate: Candidate
    changers: set[Span] = field(default_factory=set)
    witnesses: set[Span] = field(default_factory=set)
    resets: set[Span] = field(default_factory=set)
    breakers: set[Span] = field(default_factory=set)
    parts: set[Span] = field(default_factory=set)  # breakers that may never be run alone
    splits: list[tuple[Span, ...]] = field(default_factory=list)
    bad_starts: set[Span] = field(default_factory=set)
    is_attained: bool = False
    is_joint: bool = False  # a transaction changes its parts in step, and is no reset

    @property
    def unexplained(self) -> set[Span]:
        return self.breakers.difference(*self.splits)

    @property
    def margin(self) -> float:
        """By how much the transactions that speak for it outweigh those against."""
        against = len(self.unexplained) + len(self.bad_starts) / 2
        return len(self.witnesses) + len(self.splits) - against


def guesses(
    scope: Scope, session: Session, units: Sequence[Unit], subject: Subject, probe_line: int
) -> list[Guess]:
    """Best first. Each is tried only from the states that those before it allow."""
    place, variables = (scope.module.path, probe_line), subject.variables
    machine = machine_of(((session, unit) for unit in units), subject, place)
    if not machine.transactions:
        return []
    found = Exploration(machine, list(measures.measures(scope, variables)))
    flags, elements = measures.flags(scope, variables), measures.elements(scope, variables)
    with_old = set(re.findall(r"[\w']+", " ".join(machine.stated_with_old)))
    waiting = [
        candidate
        for candidate in candidates(found, list(flags), list(elements))
        if not (candidate.uses_old and candidate.variables <= with_old)
        and _may_start(found, candidate)
    ]
    chosen: list[_Evidence] = []
    for form in Form:
        rivals = [candidate for candidate in waiting if candidate.form is form]
        while rivals and len(chosen) < MOST_GUESSES:
            states = _allowed(found, [each.candidate for each in chosen])
            tried = [_trial(found, c, states) for c in rivals if not _is_implied(c, states, chosen)]
            likely = [e for e in tried if _is_likely(found, e, chosen) and not _borrows(e, chosen)]
            if likely:
                chosen.append(max(likely, key=_rank))
            rivals = [each.candidate for each in likely if each is not chosen[-1]]
    return [_guess(subject, each) for each in _without_implied(found, chosen)]


def _borrows(evidence: _Evidence, chosen: Sequence[_Evidence]) -> bool:
    """Whether it has faults of its own, and all its support is that of an equation within it."""
    return bool(evidence.unexplained) and any(
        each.candidate.form is Form.EQUALITY
        and each.candidate.variables < evidence.candidate.variables
        and evidence.witnesses <= each.witnesses
        for each in chosen
    )


def _guess(subject: Subject, evidence: _Evidence) -> Guess:
    candidate = evidence.candidate
    return Guess(
        subject.annotation(candidate.text, candidate.variables),
        candidate.form,
        frozenset(evidence.changers),
        frozenset(evidence.witnesses),
        frozenset(evidence.breakers | evidence.parts | evidence.bad_starts),
        frozenset(evidence.breakers - evidence.unexplained),
    )


def _rank(evidence: _Evidence) -> tuple[float, ...]:
    candidate = evidence.candidate
    faults = len(evidence.unexplained) + len(evidence.bad_starts)
    return (not faults, evidence.margin, -len(candidate.variables), -len(candidate.text))


def _may_start(found: Exploration, candidate: Candidate) -> bool:
    """Some construction gives it, at least from arguments that are not negative."""
    if not found.initial:
        has_plain = any(measure.of is Of.PLAIN for measure, _ in candidate.terms)
        return not (candidate.form is Form.EQUALITY and has_plain)
    for states in found.initial.values():
        natural = [state for state in states if min(found.row(state)) >= 0]
        if all(map(candidate.holds, natural or states)):
            return True
    return False


def _allowed(found: Exploration, chosen: Sequence[Candidate]) -> list[State]:
    """Reached states and arbitrary ones in turn, since the checker starts from any."""
    arbitrary = found.arbitrary
    for candidate in chosen:
        arbitrary = [_mended(state, candidate) for state in arbitrary]
    stated = found.machine.stated
    return [
        state
        for state in dict.fromkeys(chain.from_iterable(zip_longest(found.reached, arbitrary)))
        if state is not None
        and all(candidate.holds(state) for candidate in chosen)
        and (stated is None or stated.run(state, 0) is not None)
    ]


def _mended(state: State, candidate: Candidate) -> State:
    """With one number changed so as to meet an equality, where that can be done."""
    for measure, coefficient in candidate.terms if candidate.form is Form.EQUALITY else ():
        if measure.of is Of.CONTENTS and abs(coefficient) == 1:
            at = measure.position
            return (*state[:at], state[at] - coefficient * candidate.slack(state), *state[at + 1 :])
    return state


def _is_implied(candidate: Candidate, states: Sequence[State], chosen: Sequence[_Evidence]) -> bool:
    if candidate.form is Form.CONSERVATION:
        exact = [each.candidate.variables for each in chosen if each.candidate.form in _EXACT]
        is_fixed = len({candidate.slack(state) for state in states}) < 2
        return is_fixed or candidate.variables <= frozenset().union(*exact)
    if candidate.form is Form.MONOTONY:
        return any(
            each.candidate.variables >= candidate.variables
            for each in chosen
            if each.candidate.form in _EXACT
        )
    return all(map(candidate.holds, states))


def _without_implied(found: Exploration, chosen: Sequence[_Evidence]) -> list[_Evidence]:
    kept = list(chosen)
    for evidence in chosen:
        others = [each.candidate for each in kept if each is not evidence]
        candidate = evidence.candidate
        if not candidate.uses_old and all(map(candidate.holds, _allowed(found, others))):
            kept.remove(evidence)
    return kept


def _runs(step: Step, states: Sequence[State]) -> Iterator[tuple[State, State]]:
    for number, state in enumerate(states):
        for draw in range(number * _DRAWS_A_STATE, (number + 1) * _DRAWS_A_STATE):
            if (after := step.run(state, draw % DRAWS)) is not None:
                yield state, after


def _trial(found: Exploration, candidate: Candidate, allowed: Sequence[State]) -> _Evidence:
    evidence = _Evidence(candidate, is_attained=candidate.form is not Form.BOUND)
    for step, made in found.initial.items():
        evidence.is_attained |= any(candidate.slack(state) == 0 for state in made)
        if not all(map(candidate.holds, made)):
            evidence.bad_starts.update(step.spans)
    share = _STATES_OF_ALL_STEPS // len(found.machine.transactions)
    count = max(_FEWEST_STATES, min(_MOST_STATES, share))
    states = list(islice(filter(candidate.holds, allowed), count))
    if candidate.form is Form.BOUND:
        edge = (state for state in allowed if 0 <= candidate.slack(state) <= 1)
        states += islice(edge, count // 2)
    for step in found.machine.transactions:
        _observe(evidence, step, states)
    for kept in (evidence.changers, evidence.witnesses, evidence.resets):
        kept -= evidence.breakers | evidence.parts
    for step in found.machine.merges if candidate.form is not Form.MONOTONY else ():
        if {step.spans[0], step.spans[-1]} <= evidence.unexplained:
            merged = _Evidence(candidate)
            _observe(merged, step, states)
            if merged.witnesses or merged.resets:
                evidence.splits.append(step.spans)
    return evidence


def _observe(evidence: _Evidence, step: Step, states: Sequence[State]) -> None:
    candidate = evidence.candidate
    results, takes_care, in_step = set(), False, False
    for before, after in _runs(step, states):
        if not candidate.is_kept(before, after):
            (evidence.parts if step.is_part else evidence.breakers).update(step.spans)
            return
        if candidate.view(before) != candidate.view(after):
            results.add(candidate.view(after))
            in_step |= _in_step(candidate, before, after)
            takes_care |= _takes_care(candidate, before, after)
            evidence.is_attained |= candidate.slack(after) == 0
    if results:
        evidence.changers.update(step.spans)
    evidence.is_joint |= in_step and len(results) > 1
    if takes_care and len(results) == 1 and (candidate.terms or candidate.form is Form.SUBSET):
        evidence.resets.update(step.spans)
    elif takes_care:
        evidence.witnesses.update(step.spans)


def _in_step(candidate: Candidate, before: State, after: State) -> bool:
    pairs = zip(candidate.view(before), candidate.view(after), strict=True)
    return sum(one != other for one, other in pairs) > 1


def _takes_care(candidate: Candidate, before: State, after: State) -> bool:
    """It changes two things in step, or moves towards a limit that it never passes."""
    in_step = _in_step(candidate, before, after)
    approaches = 0 < candidate.slack(after) < candidate.slack(before)
    match candidate.form:
        case Form.BOUND:
            return approaches
        case Form.SUBSET:
            return approaches or in_step
    return in_step or candidate.form is Form.MONOTONY


def _is_likely(found: Exploration, evidence: _Evidence, chosen: Sequence[_Evidence]) -> bool:
    candidate, support = evidence.candidate, len(evidence.witnesses) + len(evidence.splits)
    kinds = {measure.of for measure, _ in candidate.terms}
    if not evidence.is_attained or not (evidence.changers or evidence.splits):
        return False
    if not evidence.breakers:
        if evidence.bad_starts:
            return bool(support) and len(evidence.bad_starts) < len(found.initial)
        is_simple = (
            len(candidate.variables) == 1 and candidate.constant == 0 and Of.SUM not in kinds
        )
        is_start_known = bool(found.initial) and candidate.form is not Form.EQUALITY
        return bool(support) or (is_start_known and (is_simple or _is_joint(evidence)))
    if not support:
        return False
    match candidate.form:
        case Form.MONOTONY:
            is_free = all(
                each.candidate.variables.isdisjoint(candidate.variables) for each in chosen
            )
            return is_free and support >= 3 * len(evidence.breakers)
        case Form.BOUND:
            # It takes a majority to accuse a transaction that keeps an equality in step.
            is_contested = any(each.witnesses & evidence.unexplained for each in chosen)
            return Of.SUM not in kinds and support >= len(evidence.unexplained) + is_contested
        case Form.EQUALITY:
            # A transaction that keeps a better equality in step is not the one at fault.
            if any(
                each.witnesses & evidence.unexplained
                for each in chosen
                if each.candidate.variables >= candidate.variables
            ):
                return False
            hints = (
                support >= 2,
                bool(evidence.resets) and Of.LENGTH in kinds,
                bool(kinds & {Of.SUM, Of.PLAIN} or candidate.constant),
            )
            return evidence.margin + any(hints) / 2 > 0
    return evidence.margin + (support >= 2) / 2 > 0


def _is_joint(evidence: _Evidence) -> bool:
    """Whether it rests on more than variables that each go their own way."""
    if evidence.candidate.form is Form.BOUND:
        return evidence.is_joint
    return len(evidence.changers) > 1
