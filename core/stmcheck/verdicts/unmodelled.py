"""What to say of a check that depends on something with no model."""

import os
from collections.abc import Sequence

from stmcheck.checks.obligation import Doubt, Obligation
from stmcheck.report import Note
from stmcheck.symbolic.events import Event
from stmcheck.typecheck.types import STM, TVAR, unqualified

WRAP_IT = (
    "Move that part to a top-level function with a signature, "
    "and say what it gives with an `STM assume` contract."
)
_LITERALS = ("fromInteger", "fromRational")
_ARITHMETIC = frozenset({"+", "-", "*", "/", "==", "/=", "<", "<=", ">", ">=", *_LITERALS})


def no_model(obligation: Obligation, suspects: Sequence[Event]) -> Doubt:
    """It blames one that an `assume` can be written for, if there is one."""
    for event in suspects:
        if event.text not in _ARITHMETIC and (doubt := _assumable(obligation, event)):
            return doubt
    event = suspects[0]
    cause = Note(event.span, "it is used here") if event.span else None
    if event.text in _ARITHMETIC:
        advice = "Use `Int` or `Integer` for what the invariant speaks of, if you can."
        what = "a number" if event.text in _LITERALS else f"`{event.text}`"
        return Doubt(f"it depends on {what} at a type that has no model", advice, cause)
    named = obligation.evaluator.program.name_at(event.span) if event.span else None
    what = f"what `{named[0]}` does here" if named else f"`{event.text}`"
    return Doubt(f"it depends on {what}, which has no model", WRAP_IT, cause)


def _assumable(obligation: Obligation, event: Event) -> Doubt | None:
    """None if the user's code does not call it by name: a model may, or a pattern."""
    program, shape = obligation.evaluator.program, event.subject
    named = program.name_at(event.span) if event.span else None
    if not (named and event.span and isinstance(shape, tuple)):
        return None
    written, name = named
    if event.text not in (name, unqualified(name)):
        return None
    cause = Note(event.span, f"`{written}` is used here")
    if known := program.specification(name):
        reason = f"it depends on `{written}`, of which too little is assumed"
        return Doubt(reason, "Say more in that contract.", Note(known.span, "this contract"))
    annotation = f"{{- STM assume {written} :: {_contract(shape)} -}}"
    is_here = event.span.path == obligation.span.path
    where = "" if is_here else f" in {os.path.basename(event.span.path)}"
    advice = f"Say what it does with `{annotation}`{where}."
    return Doubt(f"it depends on `{written}`, which has no model", advice, cause)


def _contract(shape: Sequence[str]) -> str:
    """With one blank. `shape` has the heads of the types of the parameters and the result."""
    *parameters, result = shape
    if result != STM:
        return "Ok -> " * len(parameters) + "{r | ...}"
    parts = [f"TVar[x{n},x{n}']" if each == TVAR else "Ok" for n, each in enumerate(parameters, 1)]
    ending = "| True <> ... | Ok" if TVAR in parameters else "| True <> True | {r | ...}"
    return " -> ".join([*parts, ending])
