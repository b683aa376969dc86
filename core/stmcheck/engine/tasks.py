"""The work that is sent to worker processes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from stmcheck.engine.outline import Ignore, Outline, Unit
from stmcheck.engine.planning import ignores_in, survey
from stmcheck.report import Findings
from stmcheck.workers.session import Session


@dataclass(frozen=True, slots=True)
class Survey:
    path: str
    keyed: bool = False

    def run(self, session: Session) -> Outline:
        return survey(session, self.path, self.keyed)


@dataclass(frozen=True, slots=True)
class ListIgnores:
    path: str

    def run(self, session: Session) -> tuple[Ignore, ...]:
        return ignores_in(session.project.scope(self.path))


@dataclass(frozen=True, slots=True)
class CheckUnit:
    unit: Unit
    effort: int
    skip: Mapping[int, str] = field(default_factory=dict)

    def run(self, session: Session) -> Findings:
        from stmcheck.verdicts.units import check_unit

        program = session.program(self.unit.path)
        return check_unit(program, self.unit.binding, self.effort, self.skip, session.starting)


@dataclass(frozen=True, slots=True)
class Vouched:
    """Findings, with the texts that they were made from; see `keys.texts_in_reach`."""

    task: CheckUnit

    def run(self, session: Session) -> tuple[Findings, bytes]:
        from stmcheck.engine.cache.keys import texts_in_reach

        return self.task.run(session), texts_in_reach(session, self.task.unit.path)
