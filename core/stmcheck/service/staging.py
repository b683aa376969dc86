"""All the stages of one check, of which a report holds only the first."""

from contextlib import suppress
from dataclasses import dataclass

from stmcheck.report import Check, Stages
from stmcheck.service.assemble import Report
from stmcheck.service.checking import Runner
from stmcheck.service.outline import Unit
from stmcheck.service.session import Session
from stmcheck.span import Span


@dataclass(frozen=True, slots=True)
class StagesOf:
    unit: Unit
    span: Span
    calls: tuple[Span, ...]

    def run(self, session: Session) -> Stages | None:
        from stmcheck.checker.judge import judge_of
        from stmcheck.obligations import roots, stages
        from stmcheck.transform.values import TooLargeError

        program = session.program(self.unit.path)
        root = next(root for root in program.roots() if root.binding == self.unit.binding)
        ledger = roots.new_ledger(judge_of(program, 1).session, root)
        with suppress(TooLargeError, RecursionError):
            roots.follow(ledger)
        for obligation in ledger.obligations:
            calls = tuple(call.span for call in obligation.calls)
            if obligation.run and (obligation.span, calls) == (self.span, self.calls):
                ledger.evaluator.refuel()
                return stages.stages(ledger.evaluator, obligation.run, obligation, whole=True)
        return None


def all_stages(runner: Runner, report: Report, check: Check) -> Stages:
    """A check that several callers reach is shown as the one that decided its verdict has it."""
    for unit, findings in report.units.items():
        for raw in findings.checks:
            if check.stages and raw.stages is check.stages:
                calls = tuple(call.span for call in raw.calls)
                found = runner.run_one(StagesOf(unit, raw.span, calls))
                if isinstance(found, Stages) and found.pure_form == check.stages.pure_form:
                    return found
    return check.stages or Stages(None)
