"""Sees units through to their findings, whatever happens to the workers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from threading import Event
from typing import TypeVar

from stmcheck.codes import UNPROVED
from stmcheck.engine.index.module_index import Ignore
from stmcheck.engine.outline import MODULE, Outline, Unit
from stmcheck.engine.planning import Plan, unplanned
from stmcheck.engine.report_assembly import Report, assemble
from stmcheck.engine.tasks import CheckUnit, ListIgnores
from stmcheck.flow.directions import Purpose
from stmcheck.report import Check, CheckKind, Findings, Verdict
from stmcheck.span import Span
from stmcheck.workers.pool import Pool, Priority, Stop, never
from stmcheck.workers.worker import Failure, Task
from stmcheck.workers.workspace import Snapshot

MOST_GOALS_SKIPPED = 3
_SPLIT_IT = "Split the declaration into smaller ones, or raise `budget` in stmcheck.toml."
ALLOW_MORE_TIME = "Check again with more time: what has been decided so far is cached."

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Runner:
    """The workers, as one request uses them. They start when `pool` is first called."""

    pool: Callable[[], Pool]
    snapshot: Snapshot
    effort: int
    cancel: Event | None
    priority: Priority
    cache: str | None = None
    stop: Stop = never
    advance: Callable[[int], None] | None = None  # see `Pool.run`

    def run(
        self, tasks: Sequence[Task[T]], arrived: Callable[[int, T | Failure], None] | None = None
    ) -> list[T | Failure]:
        if not tasks:
            return []
        return self.pool().run(
            tasks, self.snapshot, self.cancel, self.priority, self.advance, arrived, self.stop
        )

    def run_one(self, task: Task[T]) -> T | Failure:
        return self.run([task])[0]

    def plan(self, request: Plan) -> Mapping[str, Outline]:
        """If planning takes its worker down, each file is tried alone."""
        outlines = self.run_one(request)
        if not isinstance(outlines, Failure):
            return outlines
        if len(request.paths) == 1 or outlines.is_final:
            return {path: unplanned(path, outlines.reason) for path in request.paths}
        return {path: self.plan(replace(request, paths=(path,)))[path] for path in request.paths}

    def plan_trial(self, path: str) -> Outline:
        """For a text that the user has not written."""
        return self.plan(Plan((path,), self.effort, self.cache, is_trial=True))[path]


def report_on(
    runner: Runner,
    outlines: Mapping[str, Outline],
    known: Mapping[Unit, Findings | Failure] | None = None,
) -> Report:
    """`known` has the results of the first attempt at any units that need not be run."""
    units = dict.fromkeys(unit for outline in outlines.values() for unit in outline.units)
    findings = _check_units(runner, list(units), outlines, dict(known or {}))
    elsewhere = {
        check.span.path
        for found in findings.values()
        for check in found.checks
        if check.span.path not in outlines
        and check.verdict >= Verdict.UNKNOWN
        and any(call.span.path in outlines for call in check.calls)
    }
    ignores: list[Ignore] = []
    for listed in runner.run([ListIgnores(path) for path in sorted(elsewhere)]):
        ignores += () if isinstance(listed, Failure) else listed
    return assemble(outlines, findings, ignores)


def _check_units(
    runner: Runner,
    units: Sequence[Unit],
    outlines: Mapping[str, Outline],
    results: dict[Unit, Findings | Failure],
) -> dict[Unit, Findings]:
    """A goal that takes its worker down is skipped, and the rest of its unit is run again."""
    findings: dict[Unit, Findings] = {}
    tasks = [CheckUnit(unit, runner.effort) for unit in units]
    while tasks:
        again = []
        missing = [task for task in tasks if task.unit not in results]
        results.update(zip([task.unit for task in missing], runner.run(missing), strict=True))
        for task in tasks:
            unit, result = task.unit, results.pop(task.unit)
            if not isinstance(result, Failure):
                lost = (
                    _lost(unit, result.unfinished, _SPLIT_IT, outlines) if result.unfinished else ()
                )
                findings[unit] = replace(result, checks=(*result.checks, *lost)) if lost else result
            elif (
                not result.is_final
                and result.goal is not None
                and result.goal not in task.skip
                and len(task.skip) < MOST_GOALS_SKIPPED
            ):
                again.append(replace(task, skip={**task.skip, result.goal: result.reason}))
            else:
                advice = ALLOW_MORE_TIME if result.is_final else _SPLIT_IT
                lost = _lost(unit, result.reason, advice, outlines)
                findings[unit] = Findings((*result.found, *lost), unfinished=result.reason)
        tasks = again
    return {unit: findings[unit] for unit in units}


def _lost(
    unit: Unit, reason: str, advice: str, outlines: Mapping[str, Outline]
) -> tuple[Check, ...]:
    """An `unknown` for the rest of a unit: in its own file, or else in each that waits for it."""
    subject = f"`{unit.name[0]}`" if unit.binding != MODULE else "the annotations"
    kind = CheckKind.TRANSACTION if unit.binding != MODULE else CheckKind.CONSTRUCTION
    checks = []
    waiting = [each for each in outlines.values() if unit in each.units]
    for outline in [each for each in waiting if each.path == unit.path] or waiting:
        message = f"{subject} could not be checked: {reason}"
        if outline.path != unit.path:
            message = (
                f"what {subject} hands over from another module could not be checked: {reason}"
            )
        elif unit.directions.purpose is Purpose.SEARCH:
            message = f"{subject} was not searched for lost updates: {reason}"
        for span in _places(unit, outline):
            name = outline.name_at(span)
            checks.append(Check(kind, span, name, Verdict.UNKNOWN, UNPROVED, message, advice))
    return tuple(checks)


def _places(unit: Unit, outline: Outline) -> Iterator[Span]:
    """Its name; or, in another file, the names of the functions that it hands something to."""
    bindings = {unit.binding} if outline.path == unit.path else unit.directions.enter
    if unit.binding == MODULE:
        yield from outline.annotations[:1]
    for declaration in (each for each in outline.declarations if each.binding in bindings):
        start = declaration.spans[0]
        yield replace(start, end_line=start.line, end_column=start.column + len(declaration.name))
