"""Recognises the IO code that consists of transactions and nothing else."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from stmcheck.features.fixes.indentation import Text
from stmcheck.features.fixes.vocabulary import Vocabulary
from stmcheck.syntax import ast

_LIFTS = ("liftIO", "lift", "liftBase")


@dataclass(frozen=True, slots=True)
class Transaction:
    """`atomically action`, or `readTVarIO variable`. `start` and `end` are those of the operand."""

    word: ast.Variable
    is_read: bool
    operand: tuple[ast.Node, ...]  # one expression, or the rest of a chain
    start: int  # just past the function, so a `$` or brackets may follow
    end: int
    lifts: str = ""  # what stands before the word: `liftIO . `


@dataclass(frozen=True, slots=True)
class Pure:
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Wrapped:
    """`when condition $ inner`, or the same with `unless` or `void`."""

    start: int
    end: int  # of the function and its condition
    inner: "Action"


@dataclass(frozen=True, slots=True)
class Choice:
    """An `if` or a `case`, with one action for each of its bodies."""

    node: ast.If | ast.Case
    branches: tuple["Action", ...]


@dataclass(frozen=True, slots=True)
class Step:
    """A statement. A `let` has no action."""

    statement: ast.Statement
    action: "Action | None"
    name: str | None = None  # for the result, in place of the statement's own pattern


@dataclass(frozen=True, slots=True)
class Block:
    steps: tuple[Step, ...]


Action: TypeAlias = Transaction | Pure | Wrapped | Choice | Block


def transactions(action: Action | None) -> Iterator[Transaction]:
    """In source order."""
    match action:
        case Transaction():
            yield action
        case Wrapped():
            yield from transactions(action.inner)
        case Choice():
            yield from (found for branch in action.branches for found in transactions(branch))
        case Block():
            yield from (found for step in action.steps for found in transactions(step.action))


class Reader:
    def __init__(self, words: Vocabulary, text: Text) -> None:
        self._words = words
        self._text = text

    def step(self, statement: ast.Statement, lifts: str = "") -> Step | None:
        if isinstance(statement, ast.LetStatement):
            return Step(statement, None)
        action = self.action(statement.expression, lifts)
        return Step(statement, action) if action else None

    def action(self, node: ast.Node, lifts: str = "") -> Action | None:
        """None if it may do any other IO."""
        match node:
            case ast.Apply(span, function, argument):
                start, end = self._past(function, node), self._text.end(span)
                return self._applied([function], (argument,), start, end, lifts)
            case ast.Chain(span, items):
                return self._chain(items, self._text.end(span), lifts)
            case ast.If(_, _, then, otherwise):
                return self._choice(node, [then, otherwise], lifts)
            case ast.Case(_, _, clauses) if clauses and not any(c.where for c in clauses):
                return self._choice(node, [g.body for c in clauses for g in c.bodies], lifts)
            case ast.Do(_, statements) if self.is_plain(node):
                return self._block(statements, lifts)
        return None

    def is_plain(self, block: ast.Do) -> bool:
        """Not `mdo`, nor a qualified `do`."""
        return self._text.code.startswith("do", self._text.start(block.span))

    def _past(self, function: ast.Node, whole: ast.Node) -> int:
        """The end of the function of an application, with its brackets."""
        bare, end = self._text.bare, self._text.end(function.span)
        for _ in range(
            bare.count("(", self._text.start(whole.span), self._text.start(function.span))
        ):
            end = bare.index(")", end) + 1
        return end

    def _chain(self, items: Sequence[ast.Node], end: int, lifts: str) -> Action | None:
        if len(items) == 1:
            return self.action(items[0], lifts)
        operators = {
            i: self._words.standard(o) for i, o in enumerate(items) if isinstance(o, ast.Operator)
        }
        if set(operators.values()) <= {">>", "*>"}:
            operands = [item for item in items if not isinstance(item, ast.Operator)]
            return self._block([ast.ExpressionStatement(e.span, e) for e in operands], lifts)  # type: ignore[arg-type]
        dollar = next((index for index, name in operators.items() if name != "."), None)
        if dollar is None or operators[dollar] != "$":
            return None
        functions = [item for item in items[:dollar] if not isinstance(item, ast.Operator)]
        start = self._text.start(items[dollar].span)
        return self._applied(functions, tuple(items[dollar + 1 :]), start, end, lifts)

    def _applied(
        self,
        functions: Sequence[ast.Node],
        operand: tuple[ast.Node, ...],
        start: int,
        end: int,
        lifts: str,
    ) -> Action | None:
        """The composition of `functions`, applied to the operand."""
        first, *rest = functions

        def inner(lifts: str) -> Action | None:
            if rest:
                return self._applied(rest, operand, start, end, lifts)
            return self._chain(operand, end, lifts)

        def wrapped() -> Action | None:
            action = inner(lifts)
            return action and Wrapped(
                self._text.start(first.span), self._text.end(first.span), action
            )

        match first, self._words.standard(first):
            case ast.Variable() as word, ("atomically" | "readTVarIO") as name if not rest:
                return Transaction(word, name == "readTVarIO", operand, start, end, lifts)
            case ast.Variable(_, written), name if name in _LIFTS:
                return inner(lifts + written + (" . " if rest else " $ "))
            case _, "pure" | "return" if len(functions) == 1 and not self._is_bracketed(first):
                return Pure(self._text.start(first.span), end)
            case _, "void":
                return wrapped()
            case ast.Apply(_, test, _), _ if self._words.standard(test) in ("when", "unless"):
                return wrapped()
            case ast.Chain(_, items), _ if all(self._words.standard(o) == "." for o in items[1::2]):
                return self._applied([*items[::2], *rest], operand, start, end, lifts)
        return None

    def _is_bracketed(self, node: ast.Node) -> bool:
        return self._text.code.startswith(")", self._text.skip_blanks(self._text.end(node.span)))

    def _choice(
        self, node: ast.If | ast.Case, bodies: Sequence[ast.Node], lifts: str
    ) -> Choice | None:
        branches = [branch for body in bodies if (branch := self.action(body, lifts))]
        return Choice(node, tuple(branches)) if len(branches) == len(bodies) else None

    def _block(self, statements: Sequence[ast.Statement], lifts: str) -> Block | None:
        steps = [step for each in statements if (step := self.step(each, lifts))]
        return Block(tuple(steps)) if len(steps) == len(statements) else None
