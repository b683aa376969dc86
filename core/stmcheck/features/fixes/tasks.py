"""The part of finding fixes that needs a parsed module, and so is done in a worker."""

from dataclasses import dataclass

from stmcheck.edits import Edit, Fix
from stmcheck.features.fixes import annotating, guarding, modifying
from stmcheck.features.fixes.actions import Reader
from stmcheck.features.fixes.conditions import Condition
from stmcheck.features.fixes.indentation import CannotMoveError, Text
from stmcheck.features.fixes.merge_candidates import has_neighbour, runs_around
from stmcheck.features.fixes.merge_rewrite import Merge, rewrite
from stmcheck.features.fixes.threads.outlook import Outlook
from stmcheck.features.fixes.vocabulary import Vocabulary
from stmcheck.ir import core
from stmcheck.ir.program import Program
from stmcheck.ir.walk import subexpressions
from stmcheck.report import Diagnostic
from stmcheck.span import Span
from stmcheck.workers.workspace import Workspace


@dataclass(frozen=True, slots=True)
class Candidates:
    text: str
    merges: list[Merge]  # best first
    obstacles: dict[Span, str]  # for a transaction with a neighbour, why it may have no merge


@dataclass(frozen=True, slots=True)
class ListMerges:
    """The merges that take in any of `words`."""

    path: str
    words: frozenset[Span]

    def run(self, workspace: Workspace) -> Candidates:
        scope = workspace.project.scope(self.path)
        module, text = scope.module, Text(scope.module)
        found = Candidates(module.text, [], {})
        places = {word: module.declaration_at(word) for word in sorted(self.words)}
        for syntax in (each.syntax for each in dict.fromkeys(places.values()) if each):
            reader = Reader(Vocabulary(scope, syntax, text), text)
            general = _polymorphic_locals(workspace.program(self.path), syntax.span)
            for run in runs_around(syntax, reader, self.words):
                try:
                    found.merges.append(
                        rewrite(run, Vocabulary(scope, syntax, text), text, general)
                    )
                except CannotMoveError as error:
                    for each in run.transactions:
                        found.obstacles.setdefault(each.word.span, error.reason)
        for word, declaration in places.items():
            words = declaration and Vocabulary(scope, declaration.syntax, text)
            if declaration and words and has_neighbour(declaration.syntax, words, word):
                found.obstacles.setdefault(word, "there is other IO in between, which cannot move")
        return found


def _polymorphic_locals(program: Program, place: Span) -> set[str]:
    roots = (root for root in program.roots() if place.contains(root.spans[-1]))
    bodies = filter(None, (program.binding(root.binding).body for root in roots))
    lets = (part for body in bodies for part in subexpressions(body) if isinstance(part, core.Let))
    return {each.name for let in lets for each in let.bindings if each.type_variables}


@dataclass(frozen=True, slots=True)
class WriteModification:
    """Gives the text, and the edits to it."""

    read: Span
    write: Span

    def run(self, workspace: Workspace) -> tuple[str, tuple[Edit, ...]] | None:
        scope = workspace.project.scope(self.write.path)
        if (declaration := scope.module.declaration_at(self.write)) is None:
            return None
        text = Text(scope.module)
        words = Vocabulary(scope, declaration.syntax, text)
        try:
            edits = modifying.modify(declaration.syntax, self.read, self.write, words, text)
        except CannotMoveError:
            return None
        return (scope.module.text, tuple(edits)) if edits else None


@dataclass(frozen=True, slots=True)
class ForeseeMerges:
    """What each of these runs of transactions would come to, as one."""

    path: str
    runs: tuple[tuple[Span, ...], ...]

    def run(self, workspace: Workspace) -> list[Outlook]:
        from stmcheck.features.fixes.threads.waiting import outlooks

        return outlooks(workspace, self.path, self.runs)


@dataclass(frozen=True, slots=True)
class CanBeWoken:
    place: Span
    is_operation: bool

    def run(self, workspace: Workspace) -> bool:
        from stmcheck.features.fixes.threads.survey import Survey
        from stmcheck.features.fixes.threads.waking import can_be_woken

        return can_be_woken(Survey(workspace, self.place.path), self.place, self.is_operation)


@dataclass(frozen=True, slots=True)
class Surroundings:
    text: str
    parameters: frozenset[str]


@dataclass(frozen=True, slots=True)
class DescribePlace:
    place: Span

    def run(self, workspace: Workspace) -> Surroundings | None:
        scope = workspace.project.scope(self.place.path)
        if (declaration := scope.module.declaration_at(self.place)) is None:
            return None
        parameters = frozenset(filter(None, annotating.parameters(declaration)))
        return Surroundings(scope.module.text, parameters)


@dataclass(frozen=True, slots=True)
class WriteGuard:
    place: Span
    clauses: tuple[Span, ...]

    def run(self, workspace: Workspace) -> list[Edit] | None:
        scope = workspace.project.scope(self.place.path)
        homes = [workspace.project.scope(clause.path) for clause in self.clauses]
        if (declaration := scope.module.declaration_at(self.place)) is None:
            return None
        try:
            return guarding.guard(scope, homes, declaration, self.place, self.clauses)
        except CannotMoveError:
            return None


@dataclass(frozen=True, slots=True)
class WritePrecondition:
    place: Span
    conditions: tuple[Condition, ...]

    def run(self, workspace: Workspace) -> list[Edit] | None:
        module = workspace.project.scope(self.place.path).module
        if (declaration := module.declaration_at(self.place)) is None:
            return None
        try:
            return annotating.precondition(module, Text(module), declaration, self.conditions)
        except CannotMoveError:
            return None


@dataclass(frozen=True, slots=True)
class ListAnnotationFixes:
    """A correction for each faulty annotation, and an `ignore` for each other finding."""

    path: str
    diagnostics: tuple[Diagnostic, ...]

    def run(self, workspace: Workspace) -> list[Fix]:
        module = workspace.project.scope(self.path).module
        text = Text(module)
        fixes = (
            annotating.respell(module, text, each)
            if each.code == "annotation"
            else annotating.ignore(module, text, each.span)
            for each in self.diagnostics
        )
        return list(dict.fromkeys(filter(None, fixes)))
