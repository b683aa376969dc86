"""The diagnostic that a check earns, and the wording that all reports share."""

from collections.abc import Iterable
from dataclasses import replace

from stmcheck.codes import EXPOSED_STEP
from stmcheck.report import Check, Counterexample, Diagnostic, Note, Severity, Verdict

LONGEST_VALUE_IN_MESSAGE = 60


def diagnostic_of(check: Check) -> Diagnostic | None:
    if check.code is None:
        return None
    lines = [check.reason]
    if check.counterexample and (summary := summarise(check.counterexample)):
        lines.append(summary)
    if check.verdict is Verdict.UNKNOWN and check.advice:
        lines.append(check.advice)
    return Diagnostic(
        check.span, check.name, _severity(check), check.code, "\n".join(lines), _related(check)
    )


def checks_behind(
    diagnostics: Iterable[Diagnostic], checks: Iterable[Check]
) -> list[tuple[Diagnostic, Check | None]]:
    """Each diagnostic with the check that earned it, if one did, whatever its severity is now."""
    earned = {_identity(each): check for check in checks if (each := diagnostic_of(check))}
    return [(diagnostic, earned.get(_identity(diagnostic))) for diagnostic in diagnostics]


def _identity(diagnostic: Diagnostic) -> Diagnostic:
    return replace(diagnostic, severity=Severity.HINT)


def counterexample_parts(example: Counterexample) -> list[tuple[str, tuple[tuple[str, str], ...]]]:
    """The headings that have anything under them, each with its names and values."""
    parts = [
        ("arguments", example.arguments),
        ("before", example.before),
        ("after", example.after),
    ]
    return [(heading, values) for heading, values in parts if values]


def summarise(example: Counterexample) -> str:
    parts = [
        f"{heading}: " + equations((name, _shorten(value)) for name, value in values)
        for heading, values in counterexample_parts(example)
    ]
    if example.result is not None:
        parts.append(f"result: {_shorten(example.result)}")
    return "; ".join(parts)


def equations(values: Iterable[tuple[str, str]]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values)


def _shorten(value: str) -> str:
    if len(value) <= LONGEST_VALUE_IN_MESSAGE:
        return value
    return value[: LONGEST_VALUE_IN_MESSAGE - 3] + "..."


def _severity(check: Check) -> Severity:
    if check.code == EXPOSED_STEP:
        return Severity.INFORMATION
    return Severity.ERROR if check.verdict is Verdict.VIOLATED else Severity.WARNING


def _related(check: Check) -> tuple[Note, ...]:
    notes = []
    if check.clause:
        notes.append(Note(check.clause.span, f"{clause_heading(check)}: {check.clause.text}"))
    notes += [
        Note(span, "checked against this annotation")
        for span in check.invariants
        if not (check.clause and span.contains(check.clause.span))
    ]
    if check.cause:
        notes.append(check.cause)
    return (*notes, *check.calls)


def clause_heading(check: Check) -> str:
    return "this clause fails" if check.verdict is Verdict.VIOLATED else "this clause is not proved"
