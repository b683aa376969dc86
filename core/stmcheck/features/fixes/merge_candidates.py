"""Finds the runs of adjacent transactions that could be made one."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from stmcheck.features.fixes.actions import Block, Reader, Step, Transaction, transactions
from stmcheck.features.fixes.vocabulary import Vocabulary
from stmcheck.features.fixes.wrappers import RUNNERS
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants, do_blocks

LONGEST_RUN = 8


@dataclass(frozen=True, slots=True)
class Run:
    span: Span
    steps: tuple[Step, ...]
    following: tuple[ast.Statement, ...]  # the rest of the `do` block
    is_expression: bool = False  # a chain of `>>`, so there is no room for more statements

    @property
    def transactions(self) -> list[Transaction]:
        return list(transactions(Block(self.steps)))


def runs_around(declaration: ast.Node, reader: Reader, words: Collection[Span]) -> list[Run]:
    """The runs that have a transaction at one of `words`, shortest first."""

    def covered(run: Run) -> int:
        return sum(each.word.span in words for each in run.transactions)

    runs = [run for node in descendants(declaration) for run in _runs(node, reader)]
    return sorted(filter(covered, runs), key=lambda run: (len(run.transactions), -covered(run)))


def has_neighbour(declaration: ast.Node, words: Vocabulary, word: Span) -> bool:
    """Whether another statement of a `do` block around the word has a transaction."""
    return any(
        words.standard(node) in RUNNERS
        for block in do_blocks(declaration)
        if block.span.contains(word)
        for statement in block.statements
        if not statement.span.contains(word)
        for node in descendants(statement)
    )


def _runs(node: ast.Node, reader: Reader) -> Iterator[Run]:
    if isinstance(node, ast.Chain):
        chain = reader.action(node)
        is_sequence = (
            isinstance(chain, Block) and chain.steps[0].statement.span == node.items[0].span
        )
        if isinstance(chain, Block) and is_sequence and len(list(transactions(chain))) > 1:
            yield Run(node.span, chain.steps, (), is_expression=True)
    if not isinstance(node, ast.Do) or not reader.is_plain(node):
        return
    steps = [reader.step(statement) for statement in node.statements]
    counts = [len(list(transactions(step.action))) if step else 0 for step in steps]
    for first in (index for index, count in enumerate(counts) if count):
        taken: list[Step] = []
        for last in range(first, len(steps)):
            if (step := steps[last]) is None or sum(counts[first : last + 1]) > LONGEST_RUN:
                break
            taken.append(step)
            if last > first and counts[last]:
                start, end = taken[0].statement.span, step.statement.span
                span = Span(start.path, start.line, start.column, end.end_line, end.end_column)
                yield Run(span, tuple(taken), node.statements[last + 1 :])
