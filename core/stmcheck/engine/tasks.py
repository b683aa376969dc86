"""The work that is sent to worker processes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from stmcheck.engine.cache.digests import combined
from stmcheck.engine.index.module_index import Ignore, ignores_in, text_digest
from stmcheck.engine.outline import Unit
from stmcheck.report import Findings
from stmcheck.typecheck.modules import kept_with
from stmcheck.workers.workspace import Workspace


@dataclass(frozen=True, slots=True)
class ListIgnores:
    path: str

    def run(self, workspace: Workspace) -> tuple[Ignore, ...]:
        return ignores_in(workspace.project.module(self.path))


@dataclass(frozen=True, slots=True)
class CheckUnit:
    unit: Unit
    effort: int
    skip: Mapping[int, str] = field(default_factory=dict)

    def run(self, workspace: Workspace) -> Findings:
        from stmcheck.verdicts.units import check_unit

        unit = self.unit
        judge = workspace.loaded(unit.path, unit.bound_by).judge(self.effort)
        return check_unit(judge, unit.binding, unit.directions, self.skip, workspace.starting)


@dataclass(frozen=True, slots=True)
class Vouched:
    """Findings, with the texts that they were made from; see `keys.texts_digest`."""

    task: CheckUnit

    def run(self, workspace: Workspace) -> tuple[Findings, bytes]:
        unit, findings = self.task.unit, self.task.run(workspace)
        scopes = workspace.loaded(unit.path, unit.bound_by).scopes
        return findings, combined(sorted(kept_with(each, text_digest) for each in scopes))
