"""Tells a split update as the interleaving that exposes it."""

from collections.abc import Sequence
from dataclasses import replace

from stmcheck.report import Check, CheckKind, Note, Verdict


def with_observers(checks: Sequence[Check]) -> tuple[Check, ...]:
    """Name, for each split update, another transaction that would see its halfway state."""
    readers = [
        check
        for check in checks
        if check.reads_state and check.kind in (CheckKind.TRANSACTION, CheckKind.OPERATION)
    ]
    readers.sort(key=lambda check: check.verdict is not Verdict.PROVED)

    def observed(check: Check) -> Check:
        if check.interleaving is None:
            return check
        for other in readers:
            if other.name != check.name and not set(other.invariants).isdisjoint(check.invariants):
                observer = Note(other.span, f"`{other.name}`")
                return replace(check, interleaving=replace(check.interleaving, observer=observer))
        return check

    return tuple(map(observed, checks))


def interleaving_steps(check: Check) -> list[tuple[str, str]]:
    """Who does what, in order; empty unless the check is the first part of a split update."""
    interleaving, example = check.interleaving, check.counterexample
    if interleaving is None or example is None:
        return []
    state = ", ".join(f"`{name} = {value}`" for name, value in example.after)
    broken = f"`{check.clause.text}`" if check.clause else "the invariant"
    observer = interleaving.observer
    runs = f"runs {observer.text} ({_line(observer, check)})" if observer else "runs a transaction"
    return [
        ("this thread", f"commits the transaction on line {check.span.line}"),
        ("another thread", f"{runs} and sees {state}, where {broken} is false"),
        ("this thread", f"commits the rest ({_line(interleaving.rest, check)}), too late"),
    ]


def _line(note: Note, check: Check) -> str:
    file = note.span.path.replace("\\", "/").rpartition("/")[2]
    return f"line {note.span.line}" + (f" of {file}" if note.span.path != check.span.path else "")
