"""Finds the violation on a line again, and has a program written for it."""

import os
from contextlib import suppress
from dataclasses import dataclass

from stmcheck.engine.outline import Unit
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner
from stmcheck.names.scope import Scope
from stmcheck.report import Check, CheckKind, Verdict
from stmcheck.span import Span
from stmcheck.workers.worker import Failure
from stmcheck.workers.workspace import Workspace


class ReproduceError(Exception):
    """No program can be written; the message says why."""


@dataclass(frozen=True, slots=True)
class Reproducer:
    check: Check
    text: str


@dataclass(frozen=True, slots=True)
class WriteReproducer:
    """For a check as its unit found it."""

    unit: Unit
    span: Span
    kind: CheckKind
    reason: str
    effort: int

    def run(self, workspace: Workspace) -> str | Failure:
        from stmcheck.features.reproduce.program import Violation, write_program
        from stmcheck.features.reproduce.spelling import CannotReproduceError
        from stmcheck.symbolic.values import TooLargeError
        from stmcheck.verdicts.units import obligations_of

        judge = workspace.loaded(self.unit.path, self.unit.bound_by).judge(self.effort)
        root = judge.session.program.root(self.unit.binding) if self.unit.binding else None
        own = frozenset([self.unit.binding] if self.kind is CheckKind.CONTRACT else [])
        is_lifted = self.kind is CheckKind.TRANSACTION
        scope = workspace.project.scope(self.span.path if is_lifted else self.unit.path)
        refusal = "its counterexample was not found a second time"
        with suppress(TooLargeError, RecursionError):
            for number, obligation in enumerate(
                obligations_of(judge, root, self.unit.directions, [])
            ):
                if (obligation.span, obligation.kind) != (self.span, self.kind):
                    continue
                workspace.starting(number, ())
                obligation.evaluator.refuel()
                if failure := judge.decide(obligation, own).failure:
                    violation = Violation(obligation, root, failure, self.reason)
                    try:
                        return write_program(scope, violation, _import_folders(scope))
                    except CannotReproduceError as error:
                        refusal = str(error)
        return Failure(refusal)


def _import_folders(scope: Scope) -> list[str]:
    """Where GHC finds the project's modules that one imports, from the current folder."""
    folders = set()
    for other in scope.project_imports():
        folder = other.module.path
        for _ in other.module.name.split("."):
            folder = os.path.dirname(folder)
        with suppress(ValueError):  # it is on another drive
            folder = min(folder, os.path.relpath(folder), key=len)
        folders.add(folder)
    return sorted(folders)


def violations_at(report: Report, path: str, line: int) -> list[Check]:
    """Those on a line; else the last above it in its declaration, or the first below."""
    checks = [each for each in report.checks if each.span.path == path]
    chosen = [each for each in checks if each.span.line <= line <= each.span.end_line]
    if not chosen and path in report.outlines:

        def is_near(check: Check) -> bool:
            declaration = report.outlines[path].declaration_at(check.span)
            spans = declaration.spans if declaration else ()
            return any(span.line <= line <= span.end_line for span in spans)

        near = list(filter(is_near, checks))
        chosen = [each for each in near if each.span.line < line][-1:] or near[:1]
    return [each for each in chosen if each.verdict is Verdict.VIOLATED]


def reproduce(runner: Runner, report: Report, checks: list[Check]) -> Reproducer:
    """For the first of the checks that allows it. Raises `ReproduceError`."""
    refusals = []
    for check in checks:
        for unit, findings in report.units.items():
            for raw in findings.checks:
                if raw.counterexample and raw.counterexample is check.counterexample:
                    task = WriteReproducer(unit, raw.span, raw.kind, raw.reason, runner.effort)
                    written = runner.run_one(task)
                    if not isinstance(written, Failure):
                        return Reproducer(check, written)
                    refusals.append(written.reason)
    reason = refusals[0] if refusals else "the violation has no counterexample to run"
    raise ReproduceError(f"no program can be written: {reason}")
