"""The part of suggesting invariants that needs a parsed module, and so is done in a worker."""

from dataclasses import dataclass

from stmcheck.engine.outline import Declaration, Outline, Unit
from stmcheck.engine.planning import ignores_in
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

    def run(self, session: Session) -> list[Guess]:
        from stmcheck.features.suggest.choosing import guesses

        scope, program = session.project.scope(self.path), session.program(self.path)
        return guesses(scope, program, self.subject, self.line)


@dataclass(frozen=True, slots=True)
class SurveyAnnotated:
    """The file's own declarations that reach something annotated; not its callers."""

    path: str

    def run(self, session: Session) -> Outline:
        from stmcheck.flow.relevance import reaches_annotations
        from stmcheck.verdicts.units import MODULE

        program = session.program(self.path)
        roots = [root for root in program.roots() if reaches_annotations(program, root)]
        return Outline(
            self.path,
            tuple(Unit(self.path, each) for each in (MODULE, *(root.binding for root in roots))),
            tuple(Declaration(root.binding, root.name, root.spans) for root in roots),
            ignores_in(session.project.scope(self.path)),
        )
