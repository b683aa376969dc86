"""The part of explaining that needs a parsed module, and so is done in a worker."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from stmcheck.engine.outline import Unit
from stmcheck.report import Explanation
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants
from stmcheck.workers.workspace import Workspace


@dataclass(frozen=True, slots=True)
class ExplainUnit:
    unit: Unit

    def run(self, workspace: Workspace) -> list[Explanation]:
        from stmcheck.features.explain.transactions import explain_unit

        return explain_unit(workspace.loaded(self.unit.path).evaluation, self.unit.binding)


@dataclass(frozen=True, slots=True)
class Site:
    """The word `atomically`. `extent` takes in its action."""

    unit: Unit
    name: str
    word: Span
    extent: Span


@dataclass(frozen=True, slots=True)
class ListSites:
    """Those of a file; for a line, those that cover it, or else those of its declaration."""

    path: str
    line: int | None

    def run(self, workspace: Workspace) -> list[Site]:
        module = workspace.project.scope(self.path).module
        extents = {
            word: extent
            for declaration in module.declarations
            if "atomically" in declaration.mentions and self._covers(declaration.span)
            for word, extent in _extents(declaration.syntax)
        }
        covering = {word: extent for word, extent in extents.items() if self._covers(extent)}
        sites = []
        for word, extent in sorted((covering or extents).items()):
            if root := workspace.program(self.path).root_at(word):
                sites.append(Site(Unit(self.path, root.binding), root.name, word, extent))
        return sites

    def _covers(self, span: Span) -> bool:
        return self.line is None or span.line <= self.line <= span.end_line


def _extents(declaration: ast.Node) -> Iterator[tuple[Span, Span]]:
    applications: dict[Span, Span] = {}
    for node in descendants(declaration):
        match node:
            case ast.Apply(span, function, _) if is_atomically(function):
                applications[function.span] = span
            case ast.Chain(span, items):
                for word in (item.span for item in items if is_atomically(item)):
                    applications[word] = replace(span, line=word.line, column=word.column)
            case ast.Variable(span, _) if is_atomically(node):
                yield span, applications.get(span, span)


def is_atomically(node: ast.Node) -> bool:
    """By its spelling alone."""
    return isinstance(node, ast.Variable) and ast.split_name(node.name)[1] == "atomically"
