"""Fixes for `stale-write`. One is offered if the warning goes and nothing new fails."""

from stmcheck.edits import Fix, FixKind
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner
from stmcheck.engine.trying_edits import Trial, try_edits
from stmcheck.features.fixes.merge_rewrite import Merge
from stmcheck.features.fixes.merging import NEVER_COMMITS, Purpose, Refusal
from stmcheck.features.fixes.tasks import WriteModification
from stmcheck.report import STALE_WRITE, Diagnostic
from stmcheck.workers.worker import Failure


def stale_writes(report: Report, path: str) -> list[Diagnostic]:
    return [d for d in report.diagnostics if d.code == STALE_WRITE and d.span.path == path]


def _loses_no_update(merge: Merge, trial: Trial) -> Refusal | None:
    is_stale = any(d.span == merge.merged_word for d in stale_writes(trial.after, merge.span.path))
    if is_stale or not _has_fewer_warnings(trial, merge.span.path):
        return Refusal("the merged transaction could still lose an update")
    if any(check.can_commit is False for check in trial.checks_at(merge.merged_word)):
        return NEVER_COMMITS
    if _adds_failures(trial):
        return Refusal("merging would make a check fail")
    return None


TO_LOSE_NO_UPDATE = Purpose(
    _loses_no_update,
    "as one, these {count} transactions lose no update",
    "the read and the write are not in one run of transactions, with no other IO in between",
)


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
