"""What the settings of a project do to a request and to its report."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from stmcheck.engine.outline import Outline
from stmcheck.engine.report_assembly import Report
from stmcheck.report import Diagnostic, Note, Severity
from stmcheck.settings import FILE_NAME, Settings, SettingsError, SettingsFinder, candidates
from stmcheck.span import Span

BAD_SETTINGS = "settings"


def group_by_settings(
    finder: SettingsFinder, paths: Iterable[str]
) -> tuple[dict[Settings, list[str]], dict[str, Outline]]:
    """The files to check, and the outlines of those that are excluded or have faulty settings."""
    groups: dict[Settings, list[str]] = {}
    skipped: dict[str, Outline] = {}
    for path in paths:
        try:
            settings = finder.settings(path)
        except SettingsError as error:
            reads = frozenset({path, *candidates(path, error.span.path)})
            problems = (_fault(path, error),)
            skipped[path] = Outline(path, reads=reads, problems=problems, is_readable=False)
            continue
        if settings.exclusion(path):
            skipped[path] = Outline(path, reads=frozenset({path, *candidates(path, settings.path)}))
        else:
            groups.setdefault(settings, []).append(path)
    return groups, skipped


def _fault(path: str, error: SettingsError) -> Diagnostic:
    message = f"this file was not checked: {FILE_NAME}, line {error.span.line}: {error.reason}"
    note = Note(error.span, error.reason)
    return Diagnostic(Span(path, 1, 1, 2, 1), None, Severity.ERROR, BAD_SETTINGS, message, (note,))


def configured(report: Report, settings: Settings) -> Report:
    """Severities change diagnostics alone, and never one that says that input was unusable."""
    severities = dict(settings.severities)
    fixed = {problem for outline in report.outlines.values() for problem in outline.problems}

    def graded(diagnostic: Diagnostic) -> Diagnostic | None:
        is_bad_annotation = (diagnostic.code, diagnostic.severity) == ("annotation", Severity.ERROR)
        if diagnostic.code not in severities or is_bad_annotation or diagnostic in fixed:
            return diagnostic
        severity = severities[diagnostic.code]
        return replace(diagnostic, severity=severity) if severity else None

    return replace(
        report,
        diagnostics=tuple(filter(None, map(graded, report.diagnostics))),
        turned_off=tuple(d for d in report.diagnostics if graded(d) is None),
        ignored=tuple((d, why) for hidden, why in report.ignored if (d := graded(hidden))),
        outlines={
            path: replace(outline, reads=outline.reads.union(candidates(path, settings.path)))
            for path, outline in report.outlines.items()
        },
    )


def combined(reports: Sequence[Report], skipped: Mapping[str, Outline]) -> Report:
    """The reports are on different files."""
    if len(reports) == 1 and not skipped:
        return reports[0]
    diagnostics = [diagnostic for report in reports for diagnostic in report.diagnostics]
    diagnostics += [problem for outline in skipped.values() for problem in outline.problems]
    return Report(
        tuple(sorted((c for report in reports for c in report.checks), key=lambda c: c.span)),
        tuple(sorted(diagnostics, key=lambda diagnostic: diagnostic.span)),
        {**{p: outline for report in reports for p, outline in report.outlines.items()}, **skipped},
        {unit: findings for report in reports for unit, findings in report.units.items()},
        tuple(each for report in reports for each in report.ignored),
        tuple(each for report in reports for each in report.turned_off),
    )
