"""Finds the runs of adjacent transactions that could be made one."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby

from stmcheck.names.scope import Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants, do_blocks

LONGEST_RUN = 8


@dataclass(frozen=True, slots=True)
class Step:
    """A statement of the form `[pattern <-] atomically [$] action`."""

    span: Span
    pattern: ast.Pattern | None
    word: ast.Variable
    dollar: Span | None
    action: tuple[ast.Node, ...]  # one expression, or the rest of a chain


@dataclass(frozen=True, slots=True)
class Run:
    steps: tuple[Step, ...]
    following: tuple[ast.Statement, ...]  # the rest of the `do` block


def is_atomically(node: ast.Node) -> bool:
    """By its spelling alone."""
    return isinstance(node, ast.Variable) and ast.split_name(node.name)[1] == "atomically"


def runs_around(scope: Scope, words: Collection[Span]) -> list[Run]:
    """The runs that have a transaction at one of `words`, shortest first."""
    declarations = dict.fromkeys(scope.module.declaration_at(word) for word in sorted(words))
    runs = [
        run
        for declaration in declarations
        if declaration is not None and not _rebinds_atomically(declaration.syntax)
        for block in do_blocks(declaration.syntax)
        for run in _runs(block)
        if _is_one_function(run, scope)
    ]

    def covered(run: Run) -> int:
        return sum(step.word.span in words for step in run.steps)

    return sorted(filter(covered, runs), key=lambda run: (len(run.steps), -covered(run)))


def _runs(block: ast.Do) -> Iterator[Run]:
    numbered = enumerate(map(_step, block.statements))
    for _, group in groupby(numbered, key=lambda pair: pair[1] is None):
        adjacent = [(index, step) for index, step in group if step]
        for first in range(len(adjacent)):
            for last in range(first + 1, min(first + LONGEST_RUN, len(adjacent))):
                steps = tuple(step for _, step in adjacent[first : last + 1])
                yield Run(steps, block.statements[adjacent[last][0] + 1 :])


def _step(statement: ast.Statement) -> Step | None:
    if isinstance(statement, ast.LetStatement):
        return None
    pattern = statement.pattern if isinstance(statement, ast.BindStatement) else None
    match statement.expression:
        case ast.Apply(_, ast.Variable() as word, action) if is_atomically(word):
            return Step(statement.span, pattern, word, None, (action,))
        case ast.Chain(_, (ast.Variable() as word, ast.Operator(dollar, "$"), *rest)):
            if is_atomically(word):
                return Step(statement.span, pattern, word, dollar, tuple(rest))
    return None


def _is_one_function(run: Run, scope: Scope) -> bool:
    first, *others = {step.word.name for step in run.steps}
    return all(scope.value(name) is scope.value(first) for name in others)


def _rebinds_atomically(declaration: ast.Node) -> bool:
    binders = ast.Function | ast.VariablePattern | ast.AsPattern
    return any(isinstance(n, binders) and n.name == "atomically" for n in descendants(declaration))
