"""Searches for a guard or a precondition that settles a violation, led by its counterexamples."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from stmcheck.edits import Edit, Fix, FixKind, moved_down
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner
from stmcheck.engine.trying_edits import try_edits, with_edits
from stmcheck.features.fixes.conditions import Condition, excluding
from stmcheck.features.fixes.tasks import CanBeWoken, Surroundings, WriteGuard, WritePrecondition
from stmcheck.report import Check, CheckKind, Note, Verdict
from stmcheck.workers.worker import Failure, Task

MOST_TRIALS = 10
MOST_PARTS = 3

_TRANSACTIONS = (CheckKind.TRANSACTION, CheckKind.OPERATION)

Part = TypeVar("Part", bound=Condition | Note)


def guards(
    runner: Runner,
    report: Report,
    check: Check,
    around: Surroundings,
    refused: Callable[[str], None],
) -> Iterator[Fix]:
    """A `check` of the invariant just before the commit, if another thread can make it pass."""
    if check.kind not in _TRANSACTIONS:
        return

    def on_clauses(parts: tuple[Note, ...]) -> WriteGuard:
        return WriteGuard(check.span, tuple(sorted(part.span for part in parts)))

    def failing_clause(failed: Check, parts: Sequence[Note]) -> list[Note]:
        return [failed.clause] if failed.clause and failed.clause not in parts else []

    found = _search(runner, report, check, around, failing_clause, on_clauses)
    if found is None:
        return
    parts, edits = sorted(found[0], key=lambda part: part.span), found[1]
    question = CanBeWoken(moved_down(check.span, edits), check.kind is CheckKind.OPERATION)
    if with_edits(runner, check.span.path, around.text, edits).run_one(question) is True:
        clauses = " && ".join(" ".join(part.text.split()) for part in parts)
        title = f"Guard with `check`: block until the new state satisfies `{clauses}`"
        yield Fix(title, tuple(edits), (check.span,), FixKind.GUARD)
    else:
        refused(
            "No guard is offered: no other thread was seen to let it go on, so it could block "
            "for ever. Skip the update with `when`, or refuse it with `throwSTM`."
        )


def preconditions(
    runner: Runner, report: Report, check: Check, around: Surroundings
) -> Iterator[Fix]:
    found = _search(
        runner,
        report,
        check,
        around,
        partial(excluding, around.parameters),
        lambda parts: WritePrecondition(check.span, parts),
    )
    if found is None:
        return
    conditions, edits = found
    trial = try_edits(runner, report, around.text, edits, check.span, whole=True)
    if trial.breaks_something([check.span]):
        return
    title = f"Add the precondition `{_joined(conditions)}` to `{check.name}`"
    if calls := trial.new_failures([check.span], of_calls=True):
        title += f" ({calls} {'call' if calls == 1 else 'calls'} in this file may not meet it)"
    yield Fix(title, tuple(edits), (check.span,), FixKind.PRECONDITION)


def _joined(conditions: Sequence[Condition]) -> str:
    return " && ".join(map(str, conditions))


def _search(
    runner: Runner,
    report: Report,
    check: Check,
    around: Surroundings,
    suggest: Callable[[Check, Sequence[Part]], list[Part]],
    write: Callable[[tuple[Part, ...]], Task[list[Edit] | None]],
) -> tuple[tuple[Part, ...], list[Edit]] | None:
    """Breadth first, so the fewest parts win. Each new counterexample suggests the next part."""
    pending: deque[tuple[Part, ...]] = deque((part,) for part in suggest(check, ()))
    tried: set[frozenset[Part]] = set()
    while pending and len(tried) < MOST_TRIALS:
        parts: tuple[Part, ...] = pending.popleft()
        if frozenset(parts) in tried:
            continue
        tried.add(frozenset(parts))
        edits = runner.run_one(write(parts))
        if isinstance(edits, Failure) or not edits:
            continue
        trial = try_edits(runner, report, around.text, edits, check.span)
        after = [c for c in trial.checks_at(moved_down(check.span, edits)) if c.kind is check.kind]
        if not after:
            continue
        if after[0].verdict is Verdict.VIOLATED and len(parts) < MOST_PARTS:
            pending.extend((*parts, part) for part in suggest(after[0], parts))
        elif (
            after[0].verdict is Verdict.PROVED
            and (check.kind not in _TRANSACTIONS or after[0].can_commit)
            and not trial.breaks_something([check.span])
        ):
            return parts, edits
    return None
