"""Runs only the units whose findings are not remembered, the edited ones first."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from stmcheck.engine.applying_settings import configured
from stmcheck.engine.cache.memory import Recall
from stmcheck.engine.database import Database
from stmcheck.engine.outline import Outline, Unit
from stmcheck.engine.report_assembly import assemble
from stmcheck.engine.runner import Runner
from stmcheck.engine.tasks import CheckUnit, Vouched
from stmcheck.report import Diagnostic, Findings
from stmcheck.workers.worker import Failure

# How long a result waits for the rest before it is told alone.
SECONDS_BEFORE_INTERIM = 0.05
SECONDS_BEFORE_FIRST_INTERIM = 0.5  # when nothing is remembered, as in a file just opened
MOST_EXPRESS_UNITS = 3


@dataclass(frozen=True, slots=True)
class Interim:
    """`pending` names the declarations still to come; None stands for the rest of a module."""

    diagnostics: tuple[Diagnostic, ...]
    pending: frozenset[str | None]


class Recheck:
    def __init__(
        self,
        runner: Runner,
        outlines: Mapping[str, Outline],
        memory: Database,
        interim: Callable[[Interim], None] | None,
    ) -> None:
        self._runner = runner
        self._outlines = outlines
        self._interim = interim
        self._units = list({unit: None for each in outlines.values() for unit in each.units})
        lines = next((each.lines for each in outlines.values() if each.units), {})
        self._recall = Recall(memory, lines, runner.effort)
        self._results: dict[Unit, Findings | Failure] = {}
        self._lock = threading.Lock()
        self._patience = SECONDS_BEFORE_INTERIM
        self._untold_since: float | None = None
        self._told: tuple[Diagnostic, ...] | None = None

    def run(self, express: Runner | None) -> dict[Unit, Findings | Failure]:
        """The result of the first attempt at each unit."""
        units, recall = self._units, self._recall
        for unit in units:
            if (findings := recall.findings(unit)) is not None:
                self._results[unit] = findings
        if self._runner.advance and self._results:
            self._runner.advance(len(self._results))
        missing = [unit for unit in units if unit not in self._results]
        edited = [unit for unit in units if recall.is_edited(unit) and unit not in self._results]
        if len(edited) == len(units):
            self._patience = SECONDS_BEFORE_FIRST_INTERIM
        elif self._results:
            self._untold_since = time.monotonic()
        if express is None or not 0 < len(edited) <= MOST_EXPRESS_UNITS:
            self._run(self._runner, list(dict.fromkeys([*edited, *missing])))
            return self._results
        with ThreadPoolExecutor(1) as thread:
            rest = thread.submit(self._run, self._runner, [u for u in missing if u not in edited])
            self._run(express, sorted(edited, key=lambda unit: not unit.binding), is_urgent=True)
            rest.result()
        return self._results

    def _run(self, runner: Runner, units: Sequence[Unit], is_urgent: bool = False) -> None:
        def arrived(index: int, result: tuple[Findings, bytes] | Failure) -> None:
            unit = units[index]
            with self._lock:
                self._results[unit] = result if isinstance(result, Failure) else result[0]
                if not isinstance(result, Failure) and unit.key and result[1] == unit.key.texts:
                    self._recall.keep(unit, result[0])
                if is_urgent and self._patience == SECONDS_BEFORE_INTERIM:
                    self._untold_since = 0.0
                elif self._untold_since is None:
                    self._untold_since = time.monotonic()

        def advance(count: int) -> None:
            with self._lock:
                if self._runner.advance:
                    self._runner.advance(count)
                self._tell()

        tasks = [Vouched(CheckUnit(unit, runner.effort)) for unit in units]
        replace(runner, advance=advance).run(tasks, arrived)

    def _tell(self) -> None:
        since, units = self._untold_since, self._units
        if not self._interim or since is None or len(self._results) == len(units):
            return
        started = time.monotonic()
        if started - since < self._patience:
            return
        found = {unit: each for unit, each in self._results.items() if isinstance(each, Findings)}
        report = configured(assemble(self._outlines, found), self._runner.snapshot.settings)
        diagnostics = tuple(d for d in report.diagnostics if d.code != "unused-ignore")
        pending = frozenset(unit.name[0] or None for unit in units if unit not in found)
        self._untold_since = None
        # In a large project, telling must not take most of the time.
        self._patience = max(self._patience, 10 * (time.monotonic() - started))
        if diagnostics != self._told:
            self._told = diagnostics
            self._interim(Interim(diagnostics, pending))
