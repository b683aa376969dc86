"""Writes IO code that consists of transactions as the STM code that does the same."""

import re
from collections.abc import Sequence

from stmcheck.features.fixes.actions import Action, Block, Choice, Pure, Step, Transaction, Wrapped
from stmcheck.features.fixes.hidden_types import reveals
from stmcheck.features.fixes.indentation import (
    LINE_END,
    CannotMoveError,
    Line,
    Text,
    as_block,
    as_statement,
    indented,
)
from stmcheck.features.fixes.vocabulary import Vocabulary, bound_by, constructor_of, used_in
from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.walk import children

_ARROW = re.compile(r"->|→")


class Writer:
    """Every method gives statements in column zero."""

    def __init__(self, words: Vocabulary, text: Text, indent: int) -> None:
        self._words = words
        self._text = text
        self._indent = indent

    def steps(
        self, steps: Sequence[Step], kept: Sequence[str] = (), bind_last: bool = True
    ) -> list[Line]:
        """`kept` has the names that code added after the steps will use."""
        lines: list[Line] = []
        for index, step in enumerate(steps):
            later = [other.statement for other in steps[index + 1 :]]
            if index:
                self.add_comments_between(lines, steps[index - 1], step)
            if step.action is None:
                lines += self.verbatim(step.statement)
                continue
            lead = self.lead(step) if later or bind_last else ""
            if lead and can_fail(self._words.scope, step):
                raise CannotMoveError("a pattern that can fail would move into the transaction")
            lines += self.action(step.action, lead, self._may_splice(step.action, later, kept))
        return lines

    def verbatim(self, node: ast.Node) -> list[Line]:
        return as_block(self._text.lines(self._text.start(node.span), self._text.end(node.span)))

    def pattern(self, statement: ast.BindStatement) -> str:
        text = self._text
        before = text.bare[text.start(statement.span) : text.start(statement.expression.span)]
        arrow = max(before.rfind("<-"), before.rfind("←"))
        return text.one_line(text.start(statement.span), text.start(statement.span) + arrow)

    def lead(self, step: Step) -> str:
        """`pattern <- `, or nothing."""
        statement = step.statement
        if step.name:
            return f"{step.name} <- "
        return f"{self.pattern(statement)} <- " if isinstance(statement, ast.BindStatement) else ""

    def action(self, action: Action, lead: str = "", may_splice: bool = True) -> list[Line]:
        """With `may_splice`, the statements of a `do` block stand by themselves."""
        match action:
            case Transaction():
                return self._transaction(action, lead, may_splice and not lead)
            case Pure(start, end):
                return as_statement(lead, self._text.lines(start, end))
            case Wrapped(start, end, inner):
                body = self._branch(inner, end, end)
                return self.under(f"{lead}{self._text.one_line(start, end)} $", body)
            case Block(steps):
                lines = self.steps(steps)
                return lines if may_splice and not lead else self._do(lead, lines)
            case Choice(ast.If() as node, (then, otherwise)):
                return self._if(node, then, otherwise, lead)
            case Choice(ast.Case() as case, branches):
                return self._case(case, branches, lead)
        raise CannotMoveError

    def under(self, heading: str, body: list[Line]) -> list[Line]:
        """After a heading such as `then`: on the same line, or else in a `do` block."""
        if len(body) == 1:
            return [Line(0, f"{heading} {body[0].text}")]
        return self._do(heading + " ", body)

    def nested(self, lines: list[Line]) -> list[Line]:
        return indented(lines, self._indent)

    def add_comments_between(self, lines: list[Line], one: Step, other: Step) -> None:
        self.add_comments(
            lines, self._text.end(one.statement.span), self._text.start(other.statement.span)
        )

    def add_comments(self, lines: list[Line], offset: int, end: int) -> None:
        """Carry over the comments and blank lines from between two pieces of code."""
        for start, stop in (*self._text.comments(offset, end), (end, end)):
            gap = LINE_END.split(self._text.code[offset:start])
            if lines:
                lines += [Line(0, "") for line in gap[1:-1] if not line.strip()]
            if start < stop:
                first, *rest = as_block(self._text.lines(start, stop))
                if lines and len(gap) == 1:
                    first = Line(lines[-1].indent, f"{lines.pop().text}  {first.text}")
                lines += [first, *rest]
            offset = stop

    def lost_comments(self, start: int, end: int, written: Sequence[Line]) -> list[Line]:
        """Those from inside a condition, a pattern or the like, which have no place any more."""
        remaining = " ".join(" ".join(line.text for line in written).split())
        lost: list[Line] = []
        for comment in self._text.comments(start, end):
            words = " ".join(self._text.code[slice(*comment)].split())
            if words in remaining:
                remaining = remaining.replace(words, "", 1)
            else:
                lost += as_block(self._text.lines(*comment))
        return lost

    def _do(self, lead: str, body: list[Line]) -> list[Line]:
        return [Line(0, lead + "do"), *self.nested(body)]

    def _short(self, node: ast.Node) -> str:
        return self._text.one_line(self._text.start(node.span), self._text.end(node.span))

    def _function(self, node: ast.Node) -> str:
        written = self._short(node)
        return written if isinstance(node, ast.Variable | ast.Apply) else f"({written})"

    def _branch(self, action: Action, start: int, end: int) -> list[Line]:
        """After the comments between two offsets, or if it is a block, up to its first step."""
        if isinstance(action, Block):
            end = self._text.start(action.steps[0].statement.span)
        comments = self._text.comments(start, end)
        lines = [line for comment in comments for line in as_block(self._text.lines(*comment))]
        return lines + self.action(action)

    def _if(self, node: ast.If, then: Action, otherwise: Action, lead: str) -> list[Line]:
        text = self._text
        first = self._branch(then, text.end(node.condition.span), text.start(node.then.span))
        word = text.bare.index("else", text.end(node.then.span))
        self.add_comments(first, text.end(node.then.span), word)
        second = self._branch(otherwise, word, text.start(node.otherwise.span))
        branches = self.under("then", first) + self.under("else", second)
        return [Line(0, f"{lead}if {self._short(node.condition)}"), *self.nested(branches)]

    def _case(self, case: ast.Case, branches: Sequence[Action], lead: str) -> list[Line]:
        text, remaining = self._text, iter(branches)
        lines: list[Line] = []
        done = text.end(case.scrutinee.span)
        for clause in case.clauses:
            self.add_comments(lines, done, text.start(clause.span))
            done = text.start(clause.span)
            for number, guarded in enumerate(clause.bodies):
                start = text.start(guarded.body.span)
                *_, arrow = _ARROW.finditer(text.bare, done, start)
                heading = text.one_line(done, arrow.end()).lstrip(") ")
                alternative = self.under(heading, self._branch(next(remaining), arrow.end(), start))
                lines += self.nested(alternative) if number else alternative
                done = text.end(guarded.body.span)
        return [Line(0, f"{lead}case {self._short(case.scrutinee)} of"), *self.nested(lines)]

    def _transaction(self, transaction: Transaction, lead: str, may_splice: bool) -> list[Line]:
        text = self._text
        start, end = transaction.start, transaction.end
        applied = "".join(f"{self._function(each)} $ " for each in transaction.functions)
        if transaction.is_read:
            qualifier = ast.split_name(transaction.word.name)[0]
            read = self._words.name("readTVar", like=qualifier)
            if not applied and text.start(transaction.word.span) < start:
                return [Line(0, f"{lead}{read} {text.one_line(start, end)}")]
            applied = f"{read} $ {applied}"
        lead, may_splice = lead + applied, may_splice and not applied
        lines: list[Line] = []

        def past_comments(offset: int) -> int:
            code = text.skip_blanks(offset)
            comments: list[Line] = []
            self.add_comments(comments, offset, code)
            lines.extend(comments)
            return code

        start = past_comments(start)
        if text.code[start] == "$":
            start = past_comments(start + 1 + text.code.startswith("$!", start))
        only = transaction.operand[0] if len(transaction.operand) == 1 else None
        if only and start < text.start(only.span):  # brackets
            start, end = past_comments(start + 1), text.bare.rindex(")", start, end)
            end = len(text.bare[:end].rstrip())
        if (
            isinstance(only, ast.Do)
            and may_splice
            and text.code.startswith("do", start)
            and text.skip_blanks(start + len("do")) == text.start(only.statements[0].span)
        ):
            start = past_comments(start + len("do"))
            return lines + as_block(text.lines(start, end))
        return lines + as_statement(lead, text.lines(start, end))

    def _may_splice(self, action: Action, later: Sequence[ast.Node], kept: Sequence[str]) -> bool:
        """Whether no later code would see a name or a type that the action's `do` block binds."""
        match action:
            case Transaction(operand=(ast.Do(_, statements),)):
                inner: Sequence[ast.Node] = statements
            case Block(steps):
                if not all(
                    s.action is None or self._may_splice(s.action, later, kept) for s in steps
                ):
                    return False
                inner = [step.statement for step in steps]
            case _:
                return True
        if (later or kept) and any(reveals(self._words.scope, each) for each in inner):
            return False
        try:
            names = [name for each in inner for name in bound_by(self._words.scope, each)]
        except CannotMoveError:
            return not (later or kept)
        return not used_in(names, later) and set(names).isdisjoint(kept)


def can_fail(scope: Scope, step: Step) -> bool:
    statement = step.statement
    if step.name or not isinstance(statement, ast.BindStatement):
        return False
    return _can_fail(scope, statement.pattern)


def _can_fail(scope: Scope, pattern: ast.Node) -> bool:
    """As GHC decides whether a bind needs `fail`."""
    match pattern:
        case ast.VariablePattern() | ast.WildcardPattern() | ast.LazyPattern():
            return False
        case (
            ast.AsPattern()
            | ast.BangPattern()
            | ast.TypedPattern()
            | ast.FieldPattern()
            | ast.ViewPattern()
        ):
            return _can_fail(scope, pattern.pattern)
        case ast.ConstructorPattern(_, name) | ast.RecordPattern(_, name):
            if not (re.fullmatch(r"\(,*\)", name) or _is_only_constructor(scope, name)):
                return True
            return any(_can_fail(scope, part) for part in children(pattern))
        case ast.ChainPattern(_, items):
            return any(
                not _is_only_constructor(scope, item.name)
                if isinstance(item, ast.Operator)
                else _can_fail(scope, item)
                for item in items
            )
        case ast.Constant():
            return True
    raise CannotMoveError("a pattern is not understood")


def _is_only_constructor(scope: Scope, name: str) -> bool:
    if name in (":", "[]"):
        return False
    entity = scope.value(name)
    if not isinstance(entity, Entity) or not entity.parent or not constructor_of(scope, name):
        raise CannotMoveError(f"it is not known whether a match on `{name}` can fail")
    return sum(child.kind == "constructor" for child in entity.parent.children) == 1
