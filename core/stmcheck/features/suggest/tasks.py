"""The part of suggesting invariants that needs a parsed module, and so is done in a worker."""

from dataclasses import dataclass

from stmcheck.engine.outline import Unit
from stmcheck.features.suggest.answers import Guess, Subject
from stmcheck.span import Span
from stmcheck.workers.session import Session


@dataclass(frozen=True, slots=True)
class ListSubjects:
    """With the text of the file."""

    path: str
    at: Span | None

    def run(self, session: Session) -> tuple[str, list[Subject]]:
        from stmcheck.features.suggest.subjects import subjects

        scope = session.project.scope(self.path)
        return scope.module.text, subjects(scope, session.program(self.path), self.at)


@dataclass(frozen=True, slots=True)
class ListGuesses:
    """For a text that has the subject's probe on `line`."""

    path: str
    subject: Subject
    line: int
    units: tuple[Unit, ...]

    def run(self, session: Session) -> list[Guess]:
        from stmcheck.features.suggest.choosing import guesses

        scope, loaded = session.project.scope(self.path), session.loaded(self.path)
        return guesses(scope, loaded.evaluation, self.units, self.subject, self.line)
