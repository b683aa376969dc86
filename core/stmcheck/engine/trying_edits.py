"""Checks what a file would be like after some edits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from stmcheck.edits import Edit, apply_edits
from stmcheck.engine.outline import Outline
from stmcheck.engine.planning import Plan
from stmcheck.engine.report_assembly import Report, assemble
from stmcheck.engine.runner import Runner, report_on
from stmcheck.flow.directions import Purpose
from stmcheck.report import Check, CheckKind, Findings, Verdict
from stmcheck.span import Span


@dataclass(frozen=True, slots=True)
class Trial:
    """The same units before and after, with no `ignore` applied: one could hide a new failure."""

    before: Report
    after: Report

    def checks_at(self, place: Span) -> list[Check]:
        """In the edited text."""
        return [check for check in self.after.checks if check.span == place]

    def new_failures(self, settled: Sequence[Span], *, of_calls: bool) -> int:
        """How many more checks fail than did, those at `settled` aside."""

        def failures(checks: Sequence[Check]) -> int:
            return sum(
                c.verdict >= Verdict.UNKNOWN
                for c in checks
                if (c.kind is CheckKind.CALL) == of_calls
            )

        others = [check for check in self.before.checks if check.span not in settled]
        return max(0, failures(self.after.checks) - failures(others))

    def breaks_something(self, settled: Sequence[Span]) -> bool:
        """Calls aside. An annotation that stops making sense would take its checks with it."""

        def faults(report: Report) -> int:
            return sum(d.code in ("annotation", "syntax", "vacuous") for d in report.diagnostics)

        is_faultier = faults(self.after) > faults(self.before)
        return is_faultier or self.new_failures(settled, of_calls=False) > 0


def with_edits(runner: Runner, path: str, text: str, edits: Sequence[Edit]) -> Runner:
    return replace(runner, snapshot=runner.snapshot.with_text(path, apply_edits(text, edits)))


def trial_outlines(runner: Runner, paths: Sequence[str]) -> dict[str, Outline]:
    """With the units that have checks, and no `ignore`."""
    planned = runner.plan(Plan(tuple(paths), runner.effort, runner.cache, is_trial=True))
    return {
        path: replace(
            outline,
            units=tuple(u for u in outline.units if u.directions.purpose is Purpose.CHECKS),
            ignores=(),
        )
        for path, outline in planned.items()
    }


def try_edits(
    runner: Runner,
    report: Report,
    text: str,
    edits: Sequence[Edit],
    place: Span,
    whole: bool = False,
) -> Trial:
    """Runs again the annotations and every unit that reached the declaration; or the `whole`."""
    path = place.path
    declaration = report.outlines[path].declaration_at(place)
    spans = declaration.spans if declaration else (place,)
    units = {
        unit: found
        for unit, found in report.units.items()
        if (unit.path == path and (whole or not unit.binding)) or _reaches(found, spans)
    }
    edited = with_edits(runner, path, text, edits)
    planned = edited.plan_trial(path)
    spared = {unit.identity for unit in report.units if unit not in units}
    again = tuple(unit for unit in planned.units if unit.identity not in spared)
    before = assemble({path: replace(report.outlines[path], units=tuple(units), ignores=())}, units)
    return Trial(before, report_on(edited, {path: replace(planned, units=again, ignores=())}))


def _reaches(findings: Findings, spans: tuple[Span, ...]) -> bool:
    places = [p for c in findings.checks for p in (c.span, *(call.span for call in c.calls))]
    places += (diagnostic.span for diagnostic in findings.diagnostics)
    return any(span.contains(place) for place in places for span in spans)
