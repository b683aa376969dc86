"""Finds the states from which some checks fail, while it builds the subject's machine."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from stmcheck.checks.obligation import Obligation
from stmcheck.engine.outline import Unit
from stmcheck.features.fixes.clauses.proposing import Failure
from stmcheck.guessing.machine import Machine, machine_of, starting_states
from stmcheck.guessing.subject import Subject
from stmcheck.ir.core import Invariant
from stmcheck.logic import terms
from stmcheck.logic.evaluate import Model, Stuck, evaluate
from stmcheck.logic.terms import Term
from stmcheck.prove import work
from stmcheck.prove.candidates import Candidates
from stmcheck.prove.decide import Goal, Refuted, decide
from stmcheck.prove.samples import small_samples
from stmcheck.span import Span
from stmcheck.symbolic.session import Session
from stmcheck.verdicts import goals
from stmcheck.workers.workspace import Workspace

_SAMPLES = 400
_MOST_MODELS = 60
_REPEATS = 6  # of one model, with other values for what it leaves open
_MOST_VARIANTS = 8  # of one check: it may have many callers
_PERCENT = 10  # of the budget of a check


def survey(
    workspace: Workspace,
    units: Sequence[Unit],
    subject: Subject,
    probe_line: tuple[str, int],
    failing: Collection[Span],
) -> tuple[Machine, dict[Span, Iterator[Failure]]]:
    """The failures are found only as they are asked for."""
    failures: dict[Span, Iterator[Failure]] = {}
    seen: list[Span] = []

    def sessions() -> Iterator[tuple[Session, Unit]]:
        for unit in units:
            workspace.still_working()
            yield workspace.loaded(unit.path, unit.bound_by).evaluation, unit

    def watch(obligation: Obligation, probe: Invariant) -> None:
        places = (obligation.span, *(call.span for call in reversed(obligation.calls)))
        place = next((each for each in places if each in failing), None)
        if place is None or seen.count(place) == _MOST_VARIANTS:
            return
        if obligation.claim is not terms.TRUE and (
            states := starting_states(obligation, subject, probe)
        ):
            seen.append(place)
            found = _failures(goals.pose(obligation, lambda _: False).goal, states)
            failures[place] = chain(failures.get(place, ()), found)

    return machine_of(sessions(), subject, probe_line, watch), failures


def _failures(goal: Goal, states: Sequence[Sequence[Term]]) -> Iterator[Failure]:
    """What the goal does not mention takes any value: a clause about that alone is no cure."""
    others = small_samples(terms.variables(*(part for state in states for part in state)))
    for model in _models(goal):
        with suppress(Stuck):
            value = partial(evaluate, model=next(others) | model)
            yield tuple([tuple(map(value, state)) for state in states])


def _models(goal: Goal) -> Iterator[Model]:
    """The prover's, then those among small samples."""
    account = work.new_account().part(_PERCENT)
    outcome = decide(goal, lambda _: True, induction=False, account=account)
    if isinstance(outcome, Refuted):
        yield outcome.model
        samples = islice(small_samples(terms.variables(*goal.hypotheses, goal.claim)), _SAMPLES)
        yield from islice(filter(None, map(Candidates(goal).failing, samples)), _MOST_MODELS)
        for _ in range(_REPEATS):
            yield outcome.model
