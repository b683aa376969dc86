"""What is known once code that was passed by has returned: it may have refused some values.

This is worked out only for a counterexample, which has to get past that code.
"""

from collections.abc import Callable, Sequence

from stmcheck.flow.directions import Directions, Purpose
from stmcheck.flow.walk.context import Context, Step
from stmcheck.flow.walk.reliance import relied_on
from stmcheck.flow.walk.trail import Follower
from stmcheck.logic import sorts, terms
from stmcheck.logic.terms import FALSE, Term
from stmcheck.symbolic import reify
from stmcheck.symbolic.representation import CELLS, Holds
from stmcheck.symbolic.values import Partial, Thunk, TooLargeError

ACCEPTED = "is accepted"  # by code that was not followed; no function of a user's has this name
_STEPS = 30_000
_NOT_PLAIN = CELLS | Holds.CODE | Holds.UNKNOWN

Walk = Callable[[Follower, Context], Step | None]


def after_call(walker: Follower, enter: Walk, call: Partial, context: Context) -> list[Term]:
    """If it is too large to go into, it may refuse any of its arguments."""
    evaluator = walker.evaluator
    if (facts := _facts(walker, enter, Purpose.CONTRACT, context)) is not None:
        return facts
    plain = [
        evaluator.capture(reify.hand_over, evaluator, argument, None, None)[0]
        for argument, type_ in zip(call.arguments, call.parameters, strict=True)
        if not evaluator.layout.holds(type_) & _NOT_PLAIN
    ]
    return _may_refuse(walker, terms.variables(*plain))


def after_thread(walker: Follower, thread: Thunk, context: Context) -> list[Term]:
    """One whose exception is passed on may have refused the values that it tests."""
    cells, holds = walker.evaluator.cells, walker.evaluator.layout.holds
    moment = cells.clock
    facts = _facts(walker, lambda other, at: other.walk(thread, at), Purpose.CHECKS, context)
    given = (v for v in terms.variables(*facts or ()) if cells.existed(v, moment))
    return _may_refuse(
        walker, [v for v in given if not (relied_on(v) or holds(v.sort.type) & _NOT_PLAIN)]
    )


def after_loop(
    walker: Follower, body: Thunk, element: Thunk, whole: Term, context: Context
) -> list[Term]:
    """A round that may refuse its element says something of the whole list."""
    facts = _facts(walker, lambda other, at: other.walk(body, at), Purpose.CHECKS, context)
    is_choosy = facts is None or FALSE in facts or element.value in terms.variables(*facts)
    return _may_refuse(walker, [whole] * is_choosy)


def after_recursion(walker: Follower, context: Context) -> list[Term]:
    """A loop may never end for some values of what its changing arguments are tested against."""
    guesses, holds = walker.evaluator.trace.guesses, walker.evaluator.layout.holds
    tests = [each for each in context.conditions if not guesses.isdisjoint(terms.variables(each))]
    given = (each for each in terms.variables(*tests) if each not in guesses)
    return _may_refuse(walker, [each for each in given if not holds(each.sort.type) & _NOT_PLAIN])


def _facts(walker: Follower, walk: Walk, purpose: Purpose, context: Context) -> list[Term] | None:
    """None if that costs too much."""
    evaluator, steps = walker.evaluator, walker.evaluator.steps
    other, evaluator.steps = walker.apart(Directions(purpose)), _STEPS
    try:
        step = walk(other, Context(environments=context.environments, calls=context.calls))
        facts = step.context.all_facts() if step else [FALSE]
    except (TooLargeError, RecursionError):
        return None
    finally:
        evaluator.steps = steps
    if facts:
        trusted = (*other.trail.trusted, *(step.context.trusted if step else ()))
        evaluator.trace.trusted_on_the_way.update(dict.fromkeys(trusted))
    return facts


def _may_refuse(walker: Follower, values: Sequence[Term]) -> list[Term]:
    """Facts that cannot be evaluated, so that no counterexample can rest on those values."""
    session, tick = walker.evaluator.session, walker.evaluator.cells.tick
    return [session.uninterpreted(ACCEPTED, tick(), [each], sorts.BOOL) for each in values]
