"""Gathers the fixes of a file."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial

from stmcheck.edits import Fix, FixKind
from stmcheck.engine.outline import Outline
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner
from stmcheck.features.fixes import stale_write_fixes
from stmcheck.features.fixes.guard_search import guards, preconditions
from stmcheck.features.fixes.merging import TO_BE_PROVED, Merges, merges
from stmcheck.features.fixes.tasks import DescribePlace, ListAnnotationFixes, Surroundings
from stmcheck.report import CheckKind, Verdict
from stmcheck.span import Span
from stmcheck.workers.worker import Failure

_NOT_TO_IGNORE = ("syntax", "unused-ignore")


def fixes(
    start: Callable[[], Runner],
    report: Report,
    path: str,
    at: Span | None,
    kinds: Collection[FixKind],
    clauses: Callable[[], list[Fix]],
    refused: Callable[[str], None],
) -> list[Fix]:
    """Verified ones first. `start` is called only if there is something to fix."""

    def is_wanted(span: Span) -> bool:
        return span.path == path and (at is None or _shares_a_line(span, at))

    found = merges_in(start, report, path, at).fixes if FixKind.MERGE in kinds else []
    merged = {word for fix in found for word in fix.settles}
    failing = {c.span for c in report.checks if c.verdict >= Verdict.UNKNOWN} - merged
    if FixKind.CLAUSE in kinds and (wanted := set(filter(is_wanted, failing))):
        found += [fix for fix in clauses() if not wanted.isdisjoint(fix.settles)]
    for warning in stale_write_fixes.stale_writes(report, path) if FixKind.MODIFY in kinds else ():
        if is_wanted(warning.span):
            found += stale_write_fixes.modifications(start(), report, warning)
    searches: dict[FixKind, Callable[..., Iterable[Fix]]] = {
        FixKind.GUARD: partial(guards, refused=refused),
        FixKind.PRECONDITION: preconditions,
    }
    chosen = [search for kind, search in searches.items() if kind in kinds]
    for check in report.checks if chosen else ():
        if check.verdict is Verdict.VIOLATED and is_wanted(check.span) and check.span not in merged:
            around = start().run_one(DescribePlace(check.span))
            if isinstance(around, Surroundings):
                found += [
                    fix for search in chosen for fix in search(start(), report, check, around)
                ]
    diagnostics = tuple(
        each
        for each in report.diagnostics
        if is_wanted(each.span)
        and each.code not in _NOT_TO_IGNORE
        and (FixKind.SPELLING if each.code == "annotation" else FixKind.IGNORE) in kinds
    )
    if diagnostics:
        listed = start().run_one(ListAnnotationFixes(path, diagnostics))
        found += () if isinstance(listed, Failure) else listed
    return found


def merges_in(start: Callable[[], Runner], report: Report, path: str, at: Span | None) -> Merges:
    """Those that settle a failing check, then those that only cure a `stale-write`."""

    def is_near(span: Span) -> bool:
        return at is None or _shares_a_declaration(report.outlines[path], span, at)

    def is_wanted(span: Span) -> bool:
        return at is None or _shares_a_line(span, at)

    failing = {
        check.span: {check.span}
        for check in report.checks
        if check.span.path == path
        and check.kind is CheckKind.TRANSACTION
        and check.verdict >= Verdict.UNKNOWN
        and is_near(check.span)
    }
    found = merges(start(), report, path, TO_BE_PROVED, failing, is_wanted) if failing else Merges()
    found.fixes.sort(key=lambda fix: fix.settles)
    stale = {}
    for warning in stale_write_fixes.stale_writes(report, path):
        places = {warning.span, warning.related[0].span}
        if is_near(warning.span) and not any(places <= set(f.settles) for f in found.fixes):
            stale[warning.span] = places
    if not stale:
        return found
    more = merges(start(), report, path, stale_write_fixes.TO_LOSE_NO_UPDATE, stale, is_wanted)
    offered = {word for fix in found.fixes for word in fix.settles}
    advice = {word: text for word, text in more.advice.items() if word not in offered}
    is_wider = found.rests_on_other_files or more.rests_on_other_files
    fixes, advice = found.fixes + more.fixes, found.advice | advice
    return replace(found, fixes=fixes, advice=advice, rests_on_other_files=is_wider)


def _shares_a_declaration(outline: Outline, place: Span, at: Span) -> bool:
    declaration = outline.declaration_at(place)
    return any(_shares_a_line(span, at) for span in (declaration.spans if declaration else ()))


def _shares_a_line(one: Span, other: Span) -> bool:
    return one.line <= other.end_line and other.line <= one.end_line
