"""Reorders a choice between actions so that one reached on many paths is run once.

Every failed test of a nested or string pattern leads to the same later alternative.
"""

from stmcheck.logic import terms
from stmcheck.logic.terms import FALSE, TRUE, Term
from stmcheck.symbolic.values import Action, Choice, Value


def gathered(choice: Value) -> Value:
    """The same choice, with an option that occurs more than once at the front."""
    shared = _first_shared(choice, set())
    if shared is None:
        return choice
    condition, rest = _without(choice, shared, {})
    return shared if rest is None else Choice(condition, shared, rest)


def _first_shared(value: Value, seen: set[int]) -> Value | None:
    if not isinstance(value, Action | Choice):
        return None
    if id(value) in seen:
        return value
    seen.add(id(value))
    if isinstance(value, Action):
        return None
    return _first_shared(value.then, seen) or _first_shared(value.otherwise, seen)


def _without(
    value: Value, option: Value, done: dict[int, tuple[Term, Value | None]]
) -> tuple[Term, Value | None]:
    """When the option is taken, and what the value is otherwise, if that can be."""
    if value is option:
        return TRUE, None
    if not isinstance(value, Choice):
        return FALSE, value
    if id(value) not in done:
        if_then, then = _without(value.then, option, done)
        if_otherwise, otherwise = _without(value.otherwise, option, done)
        rest: Value | None = value
        if then is None or otherwise is None:
            rest = otherwise if then is None else then
        elif then is not value.then or otherwise is not value.otherwise:
            rest = then if then is otherwise else Choice(value.condition, then, otherwise)
        done[id(value)] = terms.choose(value.condition, if_then, if_otherwise), rest
    return done[id(value)]
