"""Proves new clauses by themselves, where the invariant as a whole is not kept."""

from collections.abc import Collection
from dataclasses import replace

from stmcheck.checks.obligation import Obligation, StateScript
from stmcheck.engine.outline import Unit
from stmcheck.flow.guards import Guard
from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.span import Span
from stmcheck.symbolic import events
from stmcheck.symbolic.values import State, TooLargeError
from stmcheck.verdicts.judge import Judge
from stmcheck.verdicts.units import obligations_of


def keeps(judge: Judge, unit: Unit, predicate: Span, places: Collection[Span]) -> bool:
    """The new clauses are those after `predicate`, in its annotation."""
    root = judge.session.program.root(unit.binding) if unit.binding else None
    try:
        return all(
            _keeps(judge, obligation, predicate)
            for obligation in obligations_of(judge, root, unit.directions, [])
            if obligation.span in places
            and any(each.span.contains(predicate) for each in obligation.invariants)
        )
    except (TooLargeError, RecursionError):
        return False


def _keeps(judge: Judge, obligation: Obligation, predicate: Span) -> bool:
    evaluator, run = obligation.evaluator, obligation.run
    evaluator.refuel()

    def holds(guard: Guard, state: State) -> Term:
        end = predicate.end_line, predicate.end_column
        added = [
            (invariant, tuple(c for c in clauses if (c.span.line, c.span.column) >= end))
            for invariant, clauses in guard.predicates
            if invariant.span.contains(predicate)
        ]
        truths, _ = evaluator.capture(
            replace(guard, predicates=added).truths, evaluator, state, None
        )
        return terms.implies(guard.condition, terms.conjoin(*[each.claimed() for each in truths]))

    if run is not None:
        crashes = events.when(run.events, events.Happening.CRASH)
        kept = terms.conjoin(*[holds(guard, run.outcome.state) for guard in run.required])
        claim = terms.implies(terms.conjoin(run.outcome.commits, terms.negate(crashes)), kept)
    elif made := [each for each in obligation.scripts if isinstance(each, StateScript)]:
        claim = holds(made[0].guard, made[0].state)
    else:
        return False
    alone = replace(obligation, claim=claim, bounded=None, by_invariant=None, doubt=None)
    return judge.decide(alone, frozenset(), refute=False).doubt is None
