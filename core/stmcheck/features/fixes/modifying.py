"""Turns a read, and a later write of what was read, into one `modifyTVar'`."""

from collections.abc import Sequence
from typing import NamedTuple

from stmcheck.edits import Edit
from stmcheck.features.fixes.actions import Reader, Transaction
from stmcheck.features.fixes.indentation import CannotMoveError, Text
from stmcheck.features.fixes.vocabulary import Vocabulary, bound_by, used_in, used_later
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import do_blocks, mentioned_names


class _Write(NamedTuple):
    """`writeTVar variable value`, or the same with `$`. The value ends at the offset `end`."""

    word: ast.Variable
    variable: ast.Node
    value: Sequence[ast.Node]
    end: int


def modify(
    declaration: ast.Node, read: Span, write: Span, words: Vocabulary, text: Text
) -> list[Edit] | None:
    """None unless the code has that simple shape. Raises `CannotMoveError`."""
    reader = Reader(words, text)
    for block in filter(reader.is_plain, do_blocks(declaration)):
        actions = [step.action if (step := reader.step(s)) else None for s in block.statements]
        found = {
            action.word.span: (index, action)
            for index, action in enumerate(actions)
            if isinstance(action, Transaction) and not action.functions
        }
        if read in found and write in found:
            (first, reading), (last, writing) = found[read], found[write]
            variable, written = _variable_read(reading, words), _write(writing, words, text)
            if first < last and variable and written:
                return _edits(
                    block.statements[first:], last - first, variable, written, words, text
                )
    return None


def _variable_read(transaction: Transaction, words: Vocabulary) -> ast.Node | None:
    match transaction.operand:
        case [variable] if transaction.is_read:
            return variable
        case [ast.Apply(_, function, variable)] if words.standard(function) == "readTVar":
            return variable
    return None


def _write(transaction: Transaction, words: Vocabulary, text: Text) -> _Write | None:
    items = transaction.operand
    end = text.end(items[0].span) if len(items) == 1 else transaction.end
    if len(items) == 1 and isinstance(items[0], ast.Chain):
        items = items[0].items
    match items:
        case [ast.Apply(_, ast.Apply(_, ast.Variable() as word, variable), value)]:
            found = _Write(word, variable, [value], end)
        case [ast.Apply(_, ast.Variable() as word, variable), operator, *rest] if words.standard(
            operator
        ) in ("$", "$!"):
            found = _Write(word, variable, rest, end)
        case _:
            return None
    return found if words.standard(found.word) == "writeTVar" else None


def _edits(
    statements: Sequence[ast.Statement],
    position: int,
    variable: ast.Node,
    write: _Write,
    words: Vocabulary,
    text: Text,
) -> list[Edit] | None:
    """The first statement reads, and the one at `position` writes."""
    binding, between, later = statements[0], statements[1:position], statements[position + 1 :]
    if not isinstance(binding, ast.BindStatement):
        return None
    if not isinstance(binding.pattern, ast.VariablePattern) or repr(variable) != repr(
        write.variable
    ):
        return None
    name, holders = binding.pattern.name, mentioned_names(variable)
    rebound = {each for statement in between for each in bound_by(words.scope, statement)}
    if (
        name in holders
        or not rebound.isdisjoint({name, *holders})
        or used_in([name, *holders], between)  # they may write the variable themselves
        or used_later(words.scope, [name], later)
        or not used_in([name], write.value)
    ):
        return None
    operand = write.value[-1].span
    start, end = text.end(write.variable.span), write.end
    opened = text.bare.count("(", text.end(write.word.span), text.start(write.variable.span))
    for _ in range(opened):
        start = text.bare.index(")", start) + 1
    if text.comments(start, end) or operand.end_line != write.word.span.line:
        return None
    value = text.code[start:end].strip()
    if len(write.value) == 1 and not value.startswith("$"):
        value = text.code[text.start(operand) : text.end(operand)]
    value = value.removeprefix("$!").removeprefix("$").strip()
    if value.count("(") != value.count(")"):
        return None
    function = words.name("modifyTVar'", like=ast.split_name(write.word.name)[0])
    return [
        *words.imports.values(),
        _removal(binding, statements[1], text),
        Edit(write.word.span, function),
        Edit(text.span(start, end), f" (\\{name} -> {value})"),
    ]


def _removal(statement: ast.Statement, following: ast.Statement, text: Text) -> Edit:
    """The next statement, or a comment before it, moves up into its place."""
    if following.span.column != statement.span.column:
        raise CannotMoveError
    start, end = text.start(statement.span), text.start(following.span)
    comments = text.comments(start, end)
    if comments and comments[0][0] < text.end(statement.span):
        raise CannotMoveError
    if any(not text.bare[first:end].count("\n") for first, _ in comments):
        raise CannotMoveError
    if text.bare[text.end(statement.span) : end].strip():
        raise CannotMoveError
    return Edit(text.span(start, comments[0][0] if comments else end), "")
