"""Finds the values that a transaction takes from the code around it."""

from stmcheck.ir import core
from stmcheck.ir.walk import subexpressions
from stmcheck.logic.terms import Term
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Event, Happening
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.values import Choice, Data, Definition, Scope, Thunk


def _is_data(evaluator: Evaluator, thunk: Thunk) -> bool:
    value = evaluator.peek(thunk)
    while isinstance(value, Choice):
        value = value.then
    if isinstance(value, Term):
        return not evaluator.layout.is_transactional(value.sort.type)
    return isinstance(value, Data) and not evaluator.layout.holds(value.type) & Holds.CELL


def opaque_inputs(evaluator: Evaluator, action: Thunk) -> tuple[dict[Term, str], set[Event]]:
    """The named values that were computed outside it by code with no model, and that code.

    To the transaction they are parameters like any other.
    """
    names: dict[Term, str] = {}
    outside: set[Event] = set()
    seen: set[Thunk | Definition] = set()
    pending: list[tuple[core.Expr | None, Scope | None]] = [(action.code, action.scope)]
    while pending:
        code, scope = pending.pop()
        for part in subexpressions(code) if code and scope else ():
            entry = scope.locals.get(part.name) if scope and isinstance(part, core.Local) else None
            if entry is None or entry in seen or scope is None or not isinstance(part, core.Local):
                continue
            seen.add(entry)
            if isinstance(entry, Definition):
                pending.append((entry.binding.body, entry.scope))
            elif scope.site or part.name.startswith("$") or not _is_data(evaluator, entry):
                pending.append((entry.code, entry.scope))
            else:
                term, happened = evaluator.capture(reify.hand_over, evaluator, entry, None, None)
                opaque = [event for event, _ in events.of_kind(happened, Happening.OPAQUE)]
                if opaque:
                    names[term] = part.name
                    outside.update(opaque)
    return names, outside
