"""Tries merges by checking the edited text, and says why the others are refused."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from stmcheck.edits import Fix, FixKind, MergeOffer
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner
from stmcheck.engine.trying_edits import Trial, try_edits
from stmcheck.features.fixes.merge_rewrite import Merge
from stmcheck.features.fixes.tasks import ForeseeMerges, ListMerges
from stmcheck.features.fixes.threads.outlook import NOT_KNOWN, Outlook
from stmcheck.report import Check, CheckKind, Verdict
from stmcheck.span import Span
from stmcheck.workers.worker import Failure

_ADDS_BLOCKING = "adds blocking: nothing commits until all of it can"
_ADDS_UNDOING = "a later `throwSTM` now undoes the earlier part"


@dataclass(slots=True)
class Merges:
    fixes: list[Fix] = field(default_factory=list)
    advice: dict[Span, str] = field(default_factory=dict)
    rests_on_other_files: bool = False  # on more than the report does
    served: set[Span] = field(default_factory=set)  # the words for which the purpose is met
    text: str = ""  # that the edits are to
    violated: list[tuple[Merge, Check]] = field(default_factory=list)  # as they would be, merged


@dataclass(frozen=True, slots=True)
class Refusal:
    reason: str
    is_last_resort: bool = False  # it is given only if no run is refused for another reason


@dataclass(frozen=True, slots=True)
class Purpose:
    """What a merge is for."""

    judge: Callable[[Merge, Trial], Refusal | None]  # of the merged text, however it waits
    benefit: str  # `{count}` is the number of transactions
    without_a_run: str | None = None  # the reason, if there is no run to try and no obstacle


@dataclass(frozen=True, slots=True)
class Offer:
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

    found.text = listed.text
    wanted = [each for each in listed.merges if is_wanted(each.span)]

    @cache
    def outlooks() -> Mapping[Merge, Outlook]:
        result = runner.run_one(ForeseeMerges(path, tuple(each.words for each in wanted)))
        found.rests_on_other_files = isinstance(result, Failure) or any(
            each.obstacle or each.adds_blocking for each in result
        )
        return {} if isinstance(result, Failure) else dict(zip(wanted, result, strict=True))

    @cache
    def attempt(merge: Merge) -> Offer | Refusal:
        trial = try_edits(runner, report, listed.text, merge.edits, merge.span)
        if refusal := purpose.judge(merge, trial):
            checks = trial.checks_at(merge.merged_word)
            found.violated += [(merge, c) for c in checks if c.verdict is Verdict.VIOLATED]
            return refusal
        return offer(merge, purpose, outlooks().get(merge, Outlook(NOT_KNOWN)))

    for place, words in findings.items():
        runs = (each for each in wanted if words <= set(each.words))
        refusals = []
        for outcome in map(attempt, runs):
            if isinstance(outcome, Offer):
                if outcome.fix not in found.fixes:
                    found.fixes.append(outcome.fix)
                found.served.update(outcome.fix.settles)
                found.advice[place] = MergeOffer(outcome.advice)
                break
            refusals.append(outcome)
        else:
            obstacle = listed.obstacles.get(place, purpose.without_a_run)
            if reason := _best_reason(refusals) or obstacle:
                found.advice[place] = f"No merge is offered: {reason}."
    return found


def offer(merge: Merge, purpose: Purpose, outlook: Outlook) -> Offer | Refusal:
    if outlook.obstacle:
        return Refusal(outlook.obstacle)
    remarks = [_ADDS_BLOCKING] * outlook.adds_blocking + [_ADDS_UNDOING] * outlook.adds_undoing
    count, remark = len(merge.words), f" ({'; '.join(remarks)})" if remarks else ""
    what = f"{count} transactions into one{remark}"
    fix = Fix(
        f"Merge these {what}", merge.edits, merge.words, FixKind.MERGE, True, f"merged {what}"
    )
    return Offer(fix, f"A merge is available: {purpose.benefit.format(count=count)}{remark}.")


def _best_reason(refusals: Sequence[Refusal]) -> str | None:
    return min(refusals, key=lambda each: each.is_last_resort).reason if refusals else None


def _is_proved(merge: Merge, trial: Trial) -> Refusal | None:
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
    return None


TO_BE_PROVED = Purpose(_is_proved, "these {count} transactions are proved as one")
