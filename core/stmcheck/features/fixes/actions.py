"""Recognises the IO code that consists of transactions and nothing else."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from stmcheck.features.fixes.indentation import Text
from stmcheck.features.fixes.vocabulary import Vocabulary
from stmcheck.features.fixes.wrappers import APPLICATIONS, LIFTS, RUNNERS
from stmcheck.syntax import ast

_GIVES_UNIT = frozenset(
    {
        *("writeTVar", "modifyTVar", "modifyTVar'", "putTMVar", "check", "when", "unless", "void"),
        *("writeTQueue", "writeTBQueue", "writeTChan", "mapM_", "forM_", "traverse_", "for_"),
    }
)
_LOOSEST = (*APPLICATIONS, "seq")


@dataclass(frozen=True, slots=True)
class Transaction:
    """`atomically action`, or `readTVarIO variable`. `start` and `end` are those of the operand."""

    word: ast.Variable
    is_read: bool
    operand: tuple[ast.Node, ...]  # one expression, or the rest of a chain
    start: int  # a `$` or brackets may follow; before the word, in `action & atomically`
    end: int
    lifts: str = ""  # what stands before the word: `liftIO . `
    functions: tuple[ast.Node, ...] = ()  # those in between, as in `atomically . f $ x`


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


def gives_unit(transaction: Transaction, words: Vocabulary) -> bool:
    """Whether that is plain to see."""
    items = transaction.functions[:1] or transaction.operand
    return not transaction.is_read and _gives_unit(items, words)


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
                return self._chain(items, self._text.start(span), self._text.end(span), lifts)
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

    def _chain(self, items: Sequence[ast.Node], start: int, end: int, lifts: str) -> Action | None:
        if len(items) == 1:
            return self.action(items[0], lifts)
        operators = {
            i: self._words.standard(o) for i, o in enumerate(items) if isinstance(o, ast.Operator)
        }
        if set(operators.values()) <= {">>", "*>"}:
            operands = [item for item in items if not isinstance(item, ast.Operator)]
            return self._block([ast.ExpressionStatement(e.span, e) for e in operands], lifts)  # type: ignore[arg-type]
        dollar = next((index for index, name in operators.items() if name != "."), None)
        if dollar is None or operators[dollar] not in APPLICATIONS:
            return self._piped(items, operators, start, lifts)
        functions = [item for item in items[:dollar] if not isinstance(item, ast.Operator)]
        start = self._text.start(items[dollar].span)
        return self._applied(functions, tuple(items[dollar + 1 :]), start, end, lifts)

    def _piped(
        self, items: Sequence[ast.Node], operators: dict[int, str | None], start: int, lifts: str
    ) -> Action | None:
        """`operand & f . g`, where no operator in the operand binds more loosely."""
        pipe = next((index for index in reversed(operators) if operators[index] != "."), None)
        if pipe is None or operators[pipe] != "&":
            return None
        if any(name is None or name in _LOOSEST for name in operators.values()):
            return None
        end = len(self._text.bare[: self._text.start(items[pipe].span)].rstrip())
        return self._applied(items[pipe + 1 :: 2], tuple(items[:pipe]), start, end, lifts)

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
            return self._chain(operand, start, end, lifts)

        def wrapped() -> Action | None:
            action = inner(lifts)
            return action and Wrapped(
                self._text.start(first.span), self._text.end(first.span), action
            )

        match first, self._words.standard(first):
            case ast.Variable() as word, name if name in RUNNERS:
                is_read = name == "readTVarIO"
                return Transaction(word, is_read, operand, start, end, lifts, tuple(rest))
            case ast.Variable(_, written), name if name in LIFTS:
                return inner(lifts + written + (" . " if rest else " $ "))
            case _, "pure" | "return" if len(functions) == 1 and self._leads(first, start):
                return Pure(self._text.start(first.span), end)
            case _, "void":
                return wrapped()
            case ast.Apply(_, test, _), _ if self._words.standard(test) in ("when", "unless"):
                return wrapped()
            case ast.Chain(_, items), _ if all(self._words.standard(o) == "." for o in items[1::2]):
                return self._applied([*items[::2], *rest], operand, start, end, lifts)
        return None

    def _leads(self, function: ast.Node, operand: int) -> bool:
        """Whether it stands before its operand, with no brackets around it."""
        end = self._text.end(function.span)
        return end <= operand and not self._text.code.startswith(")", self._text.skip_blanks(end))

    def _choice(
        self, node: ast.If | ast.Case, bodies: Sequence[ast.Node], lifts: str
    ) -> Choice | None:
        branches = [branch for body in bodies if (branch := self.action(body, lifts))]
        return Choice(node, tuple(branches)) if len(branches) == len(bodies) else None

    def _block(self, statements: Sequence[ast.Statement], lifts: str) -> Block | None:
        steps = [step for each in statements if (step := self.step(each, lifts))]
        return Block(tuple(steps)) if len(steps) == len(statements) else None
