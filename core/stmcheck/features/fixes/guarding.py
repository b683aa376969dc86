"""Adds `check`s to a transaction: on arguments at its start, on an invariant at its end."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stmcheck.edits import Edit
from stmcheck.features.fixes.actions import Reader, Transaction, transactions
from stmcheck.features.fixes.annotating import parameters
from stmcheck.features.fixes.conditions import Condition
from stmcheck.features.fixes.indentation import (
    BLOCK_OPENED_ON_THE_LINE,
    CannotMoveError,
    Line,
    Text,
    closed,
)
from stmcheck.features.fixes.rereading import Rereading, in_scope_at, parameter_types
from stmcheck.features.fixes.stm_writer import Writer
from stmcheck.features.fixes.vocabulary import Vocabulary, bound_by
from stmcheck.names.scope import Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.syntax.walk import descendants, pattern_variables

_GIVES_UNIT = frozenset(
    {
        *("writeTVar", "modifyTVar", "modifyTVar'", "putTMVar", "check", "when", "unless", "void"),
        *("writeTQueue", "writeTBQueue", "writeTChan", "mapM_", "forM_", "traverse_", "for_"),
    }
)
_OPENS_A_BLOCK = re.compile(r"(?<![\w'])(?:m?do|let|of|where|rec|cases?|if)(?![\w'])")


@dataclass(frozen=True, slots=True)
class Guard:
    """Conditions to check first, and clauses of invariants to check last."""

    conditions: tuple[Condition, ...] = ()
    clauses: tuple[Span, ...] = ()


def testable_names(scope: Scope, declaration: TopLevel, place: Span) -> set[str]:
    """The variables in scope there, less those whose type may not allow a comparison."""
    types = parameter_types(scope, declaration)

    def is_general(type_: ast.Node) -> bool:
        return any(isinstance(node, ast.TypeVariable) for node in descendants(type_))

    named = dict(zip(parameters(declaration), types, strict=False))
    others_are_plain = not any(map(is_general, types))
    return {
        name
        for binder in in_scope_at(declaration.syntax, place)
        for name in (
            [binder.name] if isinstance(binder, ast.Function) else pattern_variables(binder)
        )
        if (not isinstance(named[name], ast.TypeVariable) if name in named else others_are_plain)
    }


def inside(declaration: TopLevel, place: Span) -> Span:
    """A place that sees what the guard will: for an operation, its body."""
    function = declaration.syntax
    if isinstance(function, ast.Function) and function.name_span == place:
        return function.clauses[0].bodies[0].body.span
    return place


def guard(
    scope: Scope, homes: Sequence[Scope], declaration: TopLevel, place: Span, wanted: Guard
) -> list[Edit]:
    """`homes` has the module of each clause. Raises `CannotMoveError`."""
    text = Text(scope.module)
    words = Vocabulary(scope, declaration.syntax, text)
    target = _target(declaration.syntax, place, Reader(words, text), text)
    text.require_plain_code(text.span(target.start, target.end))
    writer = Writer(words, text, text.indent_at(target.start))
    check = words.name("check", "checkSTM", like=ast.split_name(target.word.name)[0])
    rereading = Rereading(words, declaration, inside(declaration, place))
    tests = [rereading.clause(*pair) for pair in zip(homes, wanted.clauses, strict=True)]

    body = [Line(0, statement) for statement in rereading.before]
    if wanted.conditions:
        body.append(Line(0, f"{check} ({' && '.join(map(str, wanted.conditions))})"))
    if tests:
        result = None if _gives_unit(target.operand, words) else words.fresh("result")
        may_splice = rereading.mentions.isdisjoint(_bound_inside(scope, target))
        body += writer.action(target, f"{result} <- " if result else "", may_splice)
        body += [Line(0, statement) for statement in rereading.after]
        body += [Line(0, f"{check} ({test})") for test in tests]
        if result:
            body.append(Line(0, f"{words.name('return', 'pure')} {result}"))
    else:
        body += writer.action(target)
    body = writer.lost_comments(target.start, target.end, body) + body
    return [*words.imports.values(), _replace_operand(target, writer.nested(body), text)]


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
                yield from transactions(reader.action(ast.Chain(node.span, node.items[index:])))


def _bound_inside(scope: Scope, target: Transaction) -> list[str]:
    block = target.operand[0]
    statements = block.statements if isinstance(block, ast.Do) else ()
    return [name for statement in statements for name in bound_by(scope, statement)]


def _gives_unit(items: Sequence[ast.Node], words: Vocabulary) -> bool:
    match items:
        case [ast.Do(_, statements)]:
            return _gives_unit([getattr(statements[-1], "expression", statements[-1])], words)
        case [ast.Chain(_, inner)]:
            return _gives_unit(inner, words)
        case [ast.Apply(_, function, _)]:
            return _gives_unit([function], words)
        case [first, ast.Operator(_, "$"), *_]:
            return _gives_unit([first], words)
        case [*_, ast.Operator(_, ">>" | "*>"), last]:
            return _gives_unit([last], words)
        case [only]:
            return words.standard(only) in _GIVES_UNIT
    return False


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
