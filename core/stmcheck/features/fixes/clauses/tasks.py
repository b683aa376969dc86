"""The part of finding a clause that needs a parsed module, and so is done in a worker."""

from dataclasses import dataclass

from stmcheck.engine.outline import Unit
from stmcheck.features.fixes.clauses.host import Clause, Host, host_at
from stmcheck.guessing.subject import Subject
from stmcheck.span import Span
from stmcheck.workers.workspace import Workspace


@dataclass(frozen=True, slots=True)
class DescribeHost:
    annotation: Span
    touched: frozenset[str]

    def run(self, workspace: Workspace) -> Host | None:
        path = self.annotation.path
        return host_at(
            workspace.project.scope(path), workspace.program(path), self.annotation, self.touched
        )


@dataclass(frozen=True, slots=True)
class ProposeClauses:
    """For each of the `failing` checks, in texts that have the subject's probe on a line."""

    subject: Subject
    probe_line: tuple[str, int]
    units: tuple[Unit, ...]
    failing: frozenset[Span]

    def run(self, workspace: Workspace) -> dict[Span, list[Clause]]:
        from stmcheck.features.fixes.clauses.counterexamples import survey
        from stmcheck.features.fixes.clauses.proposing import Proposer

        machine, failures = survey(
            workspace, self.units, self.subject, self.probe_line, self.failing
        )
        # With no construction in sight, nothing shows that a state cannot arise.
        if not (failures and machine.constructions and machine.transactions):
            return {}
        path = self.probe_line[0]
        scope, program = workspace.project.scope(path), workspace.program(path)
        try:
            proposer = Proposer(scope, program, self.subject, machine)
            return {place: proposer.proposals(each) for place, each in failures.items()}
        except (TypeError, IndexError):  # the states are of several instances of a type
            return {}


@dataclass(frozen=True, slots=True)
class KeepsClauses:
    """Whether a unit's checks at `places` are proved to keep what follows an old `predicate`."""

    unit: Unit
    predicate: Span
    effort: int
    places: frozenset[Span]

    def run(self, workspace: Workspace) -> bool:
        from stmcheck.features.fixes.clauses.keeping import keeps

        unit = self.unit
        judge = workspace.loaded(unit.path, unit.bound_by).judge(self.effort)
        return keeps(judge, unit, self.predicate, self.places)
