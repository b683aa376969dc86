"""All the stages of one check, of which a report holds only the first."""

from dataclasses import dataclass

from stmcheck.engine.outline import Unit
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner
from stmcheck.report import Check, Stages
from stmcheck.span import Span
from stmcheck.workers.workspace import Workspace


@dataclass(frozen=True, slots=True)
class StagesOf:
    unit: Unit
    span: Span
    calls: tuple[Span, ...]

    def run(self, workspace: Workspace) -> Stages | None:
        from stmcheck.checks.declaration import Followed
        from stmcheck.verdicts import stages

        loaded = workspace.loaded(self.unit.path, self.unit.bound_by)
        root = loaded.program.root(self.unit.binding)
        for obligation in Followed(loaded.evaluation, root, self.unit.directions).obligations:
            calls = tuple(call.span for call in obligation.calls)
            if obligation.run and (obligation.span, calls) == (self.span, self.calls):
                obligation.evaluator.refuel()
                return stages.stages(obligation.evaluator, obligation.run, obligation, whole=True)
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
