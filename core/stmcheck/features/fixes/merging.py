"""Tries merges by checking the edited text, and says why the others are refused."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache

from stmcheck.edits import Fix
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner
from stmcheck.engine.trying_edits import Trial, try_edits
from stmcheck.features.fixes.merge_rewrite import Merge
from stmcheck.features.fixes.tasks import ListFootprints, ListMerges
from stmcheck.features.fixes.waiting import Footprint, adds_blocking, waits_for_itself
from stmcheck.report import CheckKind, Verdict
from stmcheck.span import Span
from stmcheck.workers.worker import Failure

ADDS_BLOCKING = " (adds blocking: nothing commits until all of it can)"
_NOT_PROVED = "the merged transaction would not be proved either"


@dataclass(frozen=True, slots=True)
class Merges:
    fixes: list[Fix] = field(default_factory=list)
    advice: dict[Span, str] = field(default_factory=dict)


def lazy_footprints(runner: Runner, path: str) -> Callable[[], Mapping[Span, Footprint]]:
    @cache
    def footprints() -> Mapping[Span, Footprint]:
        result = runner.run_one(ListFootprints(path, runner.effort))
        return {} if isinstance(result, Failure) else result

    return footprints


def merges(
    runner: Runner,
    report: Report,
    path: str,
    failing: Collection[Span],
    is_wanted: Callable[[Span], bool],
) -> Merges:
    """For each failing transaction, the shortest run around it that is proved once merged."""
    found = Merges()
    listed = runner.run_one(ListMerges(path, frozenset(failing)))
    if isinstance(listed, Failure):
        return found

    footprints = lazy_footprints(runner, path)
    unsettled, refusals = set(failing), dict[Span, str]()
    for merge in listed.merges:
        if unsettled.isdisjoint(merge.words) or not is_wanted(merge.span):
            continue
        trial = try_edits(runner, report, listed.text, merge.edits, merge.span)
        outcome = _judge(merge, trial, footprints)
        for word in unsettled.intersection(merge.words):
            if isinstance(outcome, Fix):
                found.advice[word] = _offer(merge, outcome)
            elif refusals.get(word, _NOT_PROVED) == _NOT_PROVED:
                refusals[word] = outcome
        if isinstance(outcome, Fix):
            found.fixes.append(outcome)
            unsettled -= set(merge.words)
    for word in unsettled:
        if reason := refusals.get(word) or listed.obstacles.get(word):
            found.advice[word] = f"No merge is offered: {reason}."
    found.fixes.sort(key=lambda fix: fix.settles)
    return found


def _judge(
    merge: Merge, trial: Trial, footprints: Callable[[], Mapping[Span, Footprint]]
) -> Fix | str:
    """The fix, or why there is none."""
    checks = trial.checks_at(merge.merged_word)
    merged = next((check for check in checks if check.kind is CheckKind.TRANSACTION), None)
    if merged is None or any(check.verdict is not Verdict.PROVED for check in checks):
        return _NOT_PROVED
    if merged.can_commit is False:
        return "the merged transaction could never commit"
    if merged.can_commit is None:
        return "the merged transaction could not be shown to be able to commit"
    if trial.breaks_something(merge.words) or trial.new_failures(merge.words, of_calls=True):
        return "merging would make another check fail"
    title = f"Merge these {len(merge.words)} transactions into one"
    if merged.may_block and sum(map(bool, merge.stages)) > 1:
        if reason := waits_for_itself(merge.stages, footprints()):
            return reason
        if adds_blocking(merge.stages, footprints()):
            title += ADDS_BLOCKING
    return Fix(title, merge.edits, merge.words, is_preferred=True)


def _offer(merge: Merge, fix: Fix) -> str:
    _, bracket, remark = fix.title.partition(" (")
    return (
        f"A merge is available: these {len(merge.words)} transactions are proved as one"
        f"{bracket}{remark}."
    )
