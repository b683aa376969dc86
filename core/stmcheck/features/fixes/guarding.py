"""Adds `check`s to a transaction: of the clauses of an invariant, at its end."""

import re
from collections.abc import Iterator, Sequence

from stmcheck.edits import Edit
from stmcheck.features.fixes.actions import Reader, Transaction, gives_unit, transactions
from stmcheck.features.fixes.hidden_types import reveals
from stmcheck.features.fixes.indentation import (
    BLOCK_OPENED_ON_THE_LINE,
    CannotMoveError,
    Line,
    Text,
    closed,
)
from stmcheck.features.fixes.rereading import Rereading
from stmcheck.features.fixes.stm_writer import Writer
from stmcheck.features.fixes.vocabulary import Vocabulary, bound_by
from stmcheck.names.scope import Scope
from stmcheck.span import Span, between
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.syntax.walk import descendants

_OPENS_A_BLOCK = re.compile(r"(?<![\w'])(?:m?do|let|of|where|rec|cases?|if)(?![\w'])")


def _inside(declaration: TopLevel, place: Span) -> Span:
    """A place that sees what the guard will: for an operation, its body."""
    function = declaration.syntax
    if isinstance(function, ast.Function) and function.name_span == place:
        return function.clauses[0].bodies[0].body.span
    return place


def guard(
    scope: Scope,
    homes: Sequence[Scope],
    declaration: TopLevel,
    place: Span,
    clauses: Sequence[Span],
) -> list[Edit]:
    """`homes` has the module of each clause. Raises `CannotMoveError`."""
    text = Text(scope.module)
    words = Vocabulary(scope, declaration.syntax, text)
    target = _target(declaration.syntax, place, Reader(words, text), text)
    text.require_plain_code(text.span(target.start, target.end))
    writer = Writer(words, text, text.indent_at(target.start))
    check = words.name("check", "checkSTM", like=ast.split_name(target.word.name)[0])
    rereading = Rereading(words, declaration, _inside(declaration, place))
    tests = [rereading.clause(*pair) for pair in zip(homes, clauses, strict=True)]

    body = [Line(0, statement) for statement in rereading.before]
    result = None if gives_unit(target, words) else words.fresh("result")
    inner = _statements(target)
    may_splice = not any(reveals(scope, each) for each in inner) and rereading.mentions.isdisjoint(
        name for each in inner for name in bound_by(scope, each)
    )
    body += writer.action(target, f"{result} <- " if result else "", may_splice)
    body += [Line(0, statement) for statement in rereading.after]
    body += [Line(0, f"{check} ({test})") for test in tests]
    if result:
        body.append(Line(0, f"{words.name('return', 'pure')} {result}"))
    body = writer.lost_comments(target.start, target.end, body) + body
    return [*words.imports.values(), *_replacing(target, writer.nested(body), text)]


def _target(declaration: ast.Node, place: Span, reader: Reader, text: Text) -> Transaction:
    """The transaction at a word, or the body of the operation that is named there."""
    match declaration:
        case ast.Function(_, name, span, (ast.Clause(_, _, (ast.Guarded(_, (), body),)),)) if (
            span == place
        ):
            start = len(text.bare[: text.start(body.span)].rstrip())
            if text.bare[start - 1] == "=":
                word = ast.Variable(span, name)
                return Transaction(word, False, (body,), start, text.end(body.span))
    for node in descendants(declaration):
        if node.span.contains(place):
            for found in _transactions_in(node, reader):
                if found.word.span == place and not found.is_read:
                    return found
    raise CannotMoveError


def _transactions_in(node: ast.Node, reader: Reader) -> Iterator[Transaction]:
    if isinstance(node, ast.Apply):
        yield from transactions(reader.action(node))
    elif isinstance(node, ast.Chain):  # any tail, as in `forkIO $ atomically $ ...`
        for index in range(len(node.items) - 2):
            if not isinstance(node.items[index], ast.Operator):
                tail = between(node.items[index].span, node.span) if index else node.span
                yield from transactions(reader.action(ast.Chain(tail, node.items[index:])))


def _statements(target: Transaction) -> Sequence[ast.Statement]:
    block = target.operand[0]
    return block.statements if isinstance(block, ast.Do) else ()


def _replacing(target: Transaction, body: list[Line], text: Text) -> Iterator[Edit]:
    """The body has the functions that the word was composed with."""
    word = text.end(target.word.span)
    if target.functions:
        end = text.end(target.functions[-1].span)
        unclosed = text.bare.count("(", word, end) - text.bare.count(")", word, end)
        if unclosed < 0 or text.comments(word, end):
            raise CannotMoveError
        for _ in range(unclosed):
            end = text.bare.index(")", end) + 1
        yield Edit(text.span(word, end), "")
    if word <= target.start:
        yield _replace_operand(target, body, text)
    elif BLOCK_OPENED_ON_THE_LINE.search(text.rest_of_line(target.end)):
        raise CannotMoveError  # that block would start in another column
    else:
        start = text.skip_blanks(target.start + text.code.startswith("$", target.start))
        yield Edit(text.span(start, target.end), text.render(start, "(do", closed(body)))


def _replace_operand(target: Transaction, body: list[Line], text: Text) -> Edit:
    start = len(text.bare[: target.start].rstrip())
    if text.comments(start, target.start):
        start = target.start
    following = text.skip_blanks(target.end)
    rest = text.rest_of_line(target.end)
    if following < target.end + len(rest) and BLOCK_OPENED_ON_THE_LINE.search(rest):
        raise CannotMoveError  # that block would start in another column
    word = text.start(target.word.span)
    before = text.bare[:word].rstrip()
    ends_here = following >= target.end + len(rest) and not re.match(
        r"[-;}!#$%&*+./<=>?@^|~:`]", text.code[following : following + 1]
    )
    starts_here = before.endswith(("=", "<-", "->", "$")) and not before.endswith(">>=")
    starts_here |= text.starts_line(word) and not re.search(r"[^\w')\]\"]\Z", before)
    if text.bare[start - 1] == "=":
        opening = " do" if ends_here else " (do"
    elif text.code.startswith("$", text.skip_blanks(start)):
        opening = " $ do" if ends_here else " $ (do"
    else:
        opening = " $ do" if ends_here and starts_here else " (do"
    # The body must stay to the right of any block that opens earlier on its line.
    anchor = word if _OPENS_A_BLOCK.search(text.before_on_line(word)) else text.line_start(word)
    lines = closed(body) if opening.endswith("(do") else body
    return Edit(text.span(start, target.end), text.render(anchor, opening, lines))
