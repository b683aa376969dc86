"""Fixes for `stale-write`. One is offered if the warning goes and nothing new fails."""

from collections.abc import Callable, Mapping, Sequence

from stmcheck.edits import Fix, FixKind
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner
from stmcheck.engine.trying_edits import Trial, try_edits
from stmcheck.features.fixes.merge_rewrite import Merge
from stmcheck.features.fixes.merging import ADDS_BLOCKING, Merges, lazy_footprints
from stmcheck.features.fixes.tasks import ListMerges, WriteModification
from stmcheck.features.fixes.waiting import Footprint, adds_blocking, waits_for_itself
from stmcheck.report import STALE_WRITE, Diagnostic
from stmcheck.span import Span
from stmcheck.workers.worker import Failure

_APART = "the read and the write are not in one run of transactions, with no other IO in between"


def stale_writes(report: Report, path: str) -> list[Diagnostic]:
    return [d for d in report.diagnostics if d.code == STALE_WRITE and d.span.path == path]


def merges(
    runner: Runner,
    report: Report,
    path: str,
    warnings: Sequence[Diagnostic],
    is_wanted: Callable[[Span], bool],
) -> Merges:
    """For each warning, the shortest run that takes in both the read and the write."""
    found = Merges()
    listed = runner.run_one(ListMerges(path, frozenset(each.span for each in warnings)))
    if isinstance(listed, Failure):
        return found

    footprints = lazy_footprints(runner, path)
    for warning in warnings:
        places = (warning.span, warning.related[0].span)
        reason = None
        runs = (each for each in listed.merges if set(places) <= set(each.words))
        for merge in (each for each in runs if is_wanted(each.span)):
            trial = try_edits(runner, report, listed.text, merge.edits, merge.span)
            outcome = _judge(merge, trial, footprints)
            if isinstance(outcome, Fix):
                found.fixes.extend([outcome] * (outcome not in found.fixes))
                remark = ADDS_BLOCKING * outcome.title.endswith(ADDS_BLOCKING)
                found.advice[warning.span] = (
                    f"A merge is available: as one, these {len(merge.words)} transactions "
                    f"lose no update{remark}."
                )
                break
            reason = reason or outcome
        else:
            reason = reason or listed.obstacles.get(warning.span, _APART)
            found.advice[warning.span] = f"No merge is offered: {reason}."
    return found


def _judge(
    merge: Merge, trial: Trial, footprints: Callable[[], Mapping[Span, Footprint]]
) -> Fix | str:
    """The fix, or why there is none."""
    is_stale = any(d.span == merge.merged_word for d in stale_writes(trial.after, merge.span.path))
    if is_stale or not _has_fewer_warnings(trial, merge.span.path):
        return "the merged transaction could still lose an update"
    if any(check.can_commit is False for check in trial.checks_at(merge.merged_word)):
        return "the merged transaction could never commit"
    if _adds_failures(trial):
        return "merging would make a check fail"
    title = f"Merge these {len(merge.words)} transactions into one"
    if sum(map(bool, merge.stages)) > 1:
        if reason := waits_for_itself(merge.stages, footprints()):
            return reason
        title += ADDS_BLOCKING * adds_blocking(merge.stages, footprints())
    return Fix(title, merge.edits, merge.words, is_preferred=True)


def modifications(runner: Runner, report: Report, warning: Diagnostic) -> list[Fix]:
    written = runner.run_one(WriteModification(warning.related[0].span, warning.span))
    if written is None or isinstance(written, Failure):
        return []
    text, edits = written
    trial = try_edits(runner, report, text, edits, warning.span)
    if not _has_fewer_warnings(trial, warning.span.path) or _adds_failures(trial):
        return []
    return [Fix("Read and write with one `modifyTVar'`", edits, (warning.span,), FixKind.MODIFY)]


def _has_fewer_warnings(trial: Trial, path: str) -> bool:
    return len(stale_writes(trial.after, path)) < len(stale_writes(trial.before, path))


def _adds_failures(trial: Trial) -> bool:
    return trial.breaks_something(()) or trial.new_failures((), of_calls=True) > 0
