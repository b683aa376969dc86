"""Sees units through to their findings, whatever happens to the workers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from threading import Event
from typing import TypeVar

from stmcheck.engine.outline import Ignore, Outline, Unit
from stmcheck.engine.report_assembly import Report, assemble
from stmcheck.engine.tasks import CheckUnit, ListIgnores, Survey
from stmcheck.report import Check, CheckKind, Findings, Verdict
from stmcheck.span import Span
from stmcheck.workers.pool import Pool, Priority
from stmcheck.workers.session import Snapshot
from stmcheck.workers.worker import Failure, Task

MOST_GOALS_SKIPPED = 3

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Runner:
    """The workers, as one request uses them."""

    pool: Pool
    snapshot: Snapshot
    effort: int
    cancel: Event | None
    priority: Priority
    advance: Callable[[int], None] | None = None  # see `Pool.run`

    def run(
        self, tasks: Sequence[Task[T]], arrived: Callable[[int, T | Failure], None] | None = None
    ) -> list[T | Failure]:
        return self.pool.run(
            tasks, self.snapshot, self.cancel, self.priority, self.advance, arrived
        )

    def run_one(self, task: Task[T]) -> T | Failure:
        return self.run([task])[0]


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
            result = results.pop(task.unit)
            if not isinstance(result, Failure):
                if result.unfinished:
                    lost = _lost(runner, task.unit, result.unfinished, outlines)
                    result = replace(result, checks=(*result.checks, *lost))
                findings[task.unit] = result
            elif (
                result.goal is not None
                and result.goal not in task.skip
                and len(task.skip) < MOST_GOALS_SKIPPED
            ):
                again.append(replace(task, skip={**task.skip, result.goal: result.reason}))
            else:
                findings[task.unit] = Findings(_lost(runner, task.unit, result.reason, outlines))
        tasks = again
    return {unit: findings[unit] for unit in units}


def _lost(
    runner: Runner, unit: Unit, reason: str, outlines: Mapping[str, Outline]
) -> tuple[Check, ...]:
    """One `unknown` for a whole unit, in each asked file that was waiting for it."""
    outline = outlines.get(unit.path) or runner.run_one(Survey(unit.path))
    declarations = () if isinstance(outline, Failure) else outline.declarations
    declaration = next((d for d in declarations if d.binding == unit.binding), None)
    subject = f"`{declaration.name}`" if declaration else "the annotations"
    checks = []
    for path in (path for path, asked in outlines.items() if unit in asked.units):
        span, name, what = Span(path, 1, 1, 1, 2), None, subject
        if path != unit.path:
            what = f"the calls that {subject} makes from another module"
        elif declaration:
            start, name = declaration.spans[0], declaration.name
            span = replace(start, end_line=start.line, end_column=start.column + len(name))
        message = f"{what} could not be checked: {reason}"
        kind = CheckKind.TRANSACTION if unit.binding else CheckKind.CONSTRUCTION
        checks.append(Check(kind, span, name, Verdict.UNKNOWN, "unproved", message))
    return tuple(checks)
