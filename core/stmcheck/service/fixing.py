"""Tries candidate edits by checking the edited text."""

from dataclasses import replace

from stmcheck.fixes.edit import Fix, apply_edits
from stmcheck.fixes.merge_rewrite import Merge
from stmcheck.fixes.merge_verify import verified_fix
from stmcheck.report import CheckKind, Findings, Verdict
from stmcheck.service.assemble import Report, assemble
from stmcheck.service.checking import Runner, report_on
from stmcheck.service.outline import Outline
from stmcheck.service.tasks import ListMerges
from stmcheck.service.worker import Failure
from stmcheck.span import Span


def failing_transactions(report: Report, path: str, at: Span | None) -> frozenset[Span]:
    return frozenset(
        check.span
        for check in report.checks
        if check.span.path == path
        and check.kind is CheckKind.TRANSACTION
        and check.verdict >= Verdict.UNKNOWN
        and (at is None or _shares_a_declaration(report.outlines[path], check.span, at))
    )


def merges(runner: Runner, report: Report, path: str, at: Span | None) -> list[Fix]:
    """For each failing transaction, the shortest run around it that is proved once merged."""
    unsettled = set(failing_transactions(report, path, at))
    listed = runner.run_one(ListMerges(path, frozenset(unsettled)))
    if isinstance(listed, Failure):
        return []
    text, candidates = listed
    fixes = []
    for merge in candidates:
        if unsettled.isdisjoint(merge.words) or (at and not _shares_a_line(merge.edit.span, at)):
            continue
        if fix := _try(runner, report, text, merge):
            fixes.append(fix)
            unsettled -= set(merge.words)
    return sorted(fixes, key=lambda fix: fix.settles)


def _try(runner: Runner, report: Report, text: str, merge: Merge) -> Fix | None:
    """Run again every unit that reached the edited declaration, callers included."""
    path = merge.edit.span.path
    outline = report.outlines[path]
    declaration = outline.declaration_at(merge.edit.span)
    spans = declaration.spans if declaration else (merge.edit.span,)
    units = {unit: found for unit, found in report.units.items() if _reaches(found, spans)}
    # No `ignore` is applied on either side: it could hide a failure of the merged transaction.
    bare = {path: Outline(path, tuple(units))}
    edited = runner.snapshot.with_text(path, apply_edits(text, [merge.edit]))
    after = report_on(replace(runner, snapshot=edited), bare)
    return verified_fix(merge, assemble(bare, units).checks, after.checks)


def _reaches(findings: Findings, spans: tuple[Span, ...]) -> bool:
    places = (p for c in findings.checks for p in (c.span, *(call.span for call in c.calls)))
    return any(span.contains(place) for place in places for span in spans)


def _shares_a_declaration(outline: Outline, place: Span, at: Span) -> bool:
    declaration = outline.declaration_at(place)
    return any(_shares_a_line(span, at) for span in (declaration.spans if declaration else ()))


def _shares_a_line(one: Span, other: Span) -> bool:
    return one.line <= other.end_line and other.line <= one.end_line
