"""The diagnostic that a check earns, and the wording that all reports share."""

from collections.abc import Iterable

from stmcheck.report import Check, Counterexample, Diagnostic, Note, Severity, Verdict
from stmcheck.span import Span

EXPOSED_STEP = "exposed-step"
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
    by_place: dict[tuple[Span, str | None], list[Check]] = {}
    for check in checks:
        by_place.setdefault((check.span, check.code), []).append(check)

    def behind(diagnostic: Diagnostic) -> Check | None:
        there = by_place.get((diagnostic.span, diagnostic.code), ())
        return next((c for c in there if diagnostic.message.startswith(c.reason)), None)

    return [(diagnostic, behind(diagnostic)) for diagnostic in diagnostics]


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
