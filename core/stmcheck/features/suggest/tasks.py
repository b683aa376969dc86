"""The part of suggesting invariants that needs a parsed module, and so is done in a worker."""

from dataclasses import dataclass

from stmcheck.engine.outline import Unit
from stmcheck.features.suggest.answers import Guess
from stmcheck.guessing.subject import Subject
from stmcheck.span import Span
from stmcheck.workers.workspace import Workspace


@dataclass(frozen=True, slots=True)
class ListSubjects:
    """With the text of the file."""

    path: str
    at: Span | None

    def run(self, workspace: Workspace) -> tuple[str, list[Subject]]:
        from stmcheck.guessing.subjects import subjects

        scope = workspace.project.scope(self.path)
        return scope.module.text, subjects(scope, workspace.program(self.path), self.at)


@dataclass(frozen=True, slots=True)
class ListGuesses:
    """For a text that has the subject's probe on `line`."""

    path: str
    subject: Subject
    line: int
    units: tuple[Unit, ...]

    def run(self, workspace: Workspace) -> list[Guess]:
        from stmcheck.features.suggest.choosing import guesses

        scope, loaded = workspace.project.scope(self.path), workspace.loaded(self.path)
        return guesses(scope, loaded.evaluation, self.units, self.subject, self.line)
