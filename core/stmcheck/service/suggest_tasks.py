"""The part of suggesting invariants that needs a parsed module, and so is done in a worker."""

from dataclasses import dataclass, replace

from stmcheck.service.outline import Outline, Unit
from stmcheck.service.session import Session
from stmcheck.service.survey import survey
from stmcheck.span import Span
from stmcheck.suggest.answers import Guess, Subject


@dataclass(frozen=True, slots=True)
class ListSubjects:
    """With the text of the file."""

    path: str
    at: Span | None

    def run(self, session: Session) -> tuple[str, list[Subject]]:
        from stmcheck.suggest.subjects import subjects

        scope = session.project.scope(self.path)
        return scope.module.text, subjects(scope, session.program(self.path), self.at)


@dataclass(frozen=True, slots=True)
class ListGuesses:
    """For a text that has the subject's probe on `line`."""

    path: str
    subject: Subject
    line: int

    def run(self, session: Session) -> list[Guess]:
        from stmcheck.suggest.choosing import guesses

        scope, program = session.project.scope(self.path), session.program(self.path)
        return guesses(scope, program, self.subject, self.line)


@dataclass(frozen=True, slots=True)
class SurveyAnnotated:
    """As `Survey`, less the declarations that reach nothing annotated."""

    path: str

    def run(self, session: Session) -> Outline:
        from stmcheck.obligations.relevance import reaches_annotations

        def matters(unit: Unit) -> bool:
            program = session.program(unit.path)
            root = next((each for each in program.roots() if each.binding == unit.binding), None)
            return root is None or reaches_annotations(program, root)

        outline = survey(session, self.path)
        return replace(outline, units=tuple(filter(matters, outline.units)))
