"""Tries merges by checking the edited text, and says why the others are refused."""

from collections.abc import Callable, Mapping, Sequence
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

_ADDS_BLOCKING = " (adds blocking: nothing commits until all of it can)"


@dataclass(frozen=True, slots=True)
class Merges:
    fixes: list[Fix] = field(default_factory=list)
    advice: dict[Span, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Refusal:
    reason: str
    is_last_resort: bool = False  # it is given only if no run is refused for another reason


@dataclass(frozen=True, slots=True)
class Cure:
    """The merged text does what it is for. How it waits has yet to be looked at."""

    may_block: bool


@dataclass(frozen=True, slots=True)
class Purpose:
    """What a merge is for."""

    judge: Callable[[Merge, Trial], Cure | Refusal]
    benefit: str  # `{count}` is the number of transactions
    without_a_run: str | None = None  # the reason, if there is no run to try and no obstacle


@dataclass(frozen=True, slots=True)
class _Offer:
    fix: Fix
    advice: str


NEVER_COMMITS = Refusal("the merged transaction could never commit")


def merges(
    runner: Runner,
    report: Report,
    path: str,
    purpose: Purpose,
    findings: Mapping[Span, set[Span]],
    is_wanted: Callable[[Span], bool],
) -> Merges:
    """For each finding, the shortest run that takes in all its words and serves the purpose."""
    found = Merges()
    listed = runner.run_one(ListMerges(path, frozenset(findings)))
    if isinstance(listed, Failure):
        return found

    @cache
    def footprints() -> Mapping[Span, Footprint]:
        result = runner.run_one(ListFootprints(path))
        return {} if isinstance(result, Failure) else result

    @cache
    def attempt(merge: Merge) -> _Offer | Refusal:
        trial = try_edits(runner, report, listed.text, merge.edits, merge.span)
        return _offer(merge, trial, purpose, footprints)

    for place, words in findings.items():
        runs = (each for each in listed.merges if words <= set(each.words) and is_wanted(each.span))
        refusals = []
        for outcome in map(attempt, runs):
            if isinstance(outcome, _Offer):
                if outcome.fix not in found.fixes:
                    found.fixes.append(outcome.fix)
                found.advice[place] = outcome.advice
                break
            refusals.append(outcome)
        else:
            obstacle = listed.obstacles.get(place, purpose.without_a_run)
            if reason := _best_reason(refusals) or obstacle:
                found.advice[place] = f"No merge is offered: {reason}."
    return found


def _offer(
    merge: Merge, trial: Trial, purpose: Purpose, footprints: Callable[[], Mapping[Span, Footprint]]
) -> _Offer | Refusal:
    outcome = purpose.judge(merge, trial)
    if isinstance(outcome, Refusal):
        return outcome
    remark = ""
    if outcome.may_block and sum(map(bool, merge.stages)) > 1:
        if reason := waits_for_itself(merge.stages, footprints()):
            return Refusal(reason)
        if adds_blocking(merge.stages, footprints()):
            remark = _ADDS_BLOCKING
    count = len(merge.words)
    title = f"Merge these {count} transactions into one{remark}"
    return _Offer(
        Fix(title, merge.edits, merge.words, is_preferred=True),
        f"A merge is available: {purpose.benefit.format(count=count)}{remark}.",
    )


def _best_reason(refusals: Sequence[Refusal]) -> str | None:
    return min(refusals, key=lambda each: each.is_last_resort).reason if refusals else None


def _is_proved(merge: Merge, trial: Trial) -> Cure | Refusal:
    checks = trial.checks_at(merge.merged_word)
    merged = next((check for check in checks if check.kind is CheckKind.TRANSACTION), None)
    if merged is None or any(check.verdict is not Verdict.PROVED for check in checks):
        return Refusal("the merged transaction would not be proved either", is_last_resort=True)
    if merged.can_commit is False:
        return NEVER_COMMITS
    if merged.can_commit is None:
        return Refusal("the merged transaction could not be shown to be able to commit")
    if trial.breaks_something(merge.words) or trial.new_failures(merge.words, of_calls=True):
        return Refusal("merging would make another check fail")
    return Cure(merged.may_block)


TO_BE_PROVED = Purpose(_is_proved, "these {count} transactions are proved as one")
