"""Turns flat operator chains into trees, as in section 10.6 of the Haskell 2010 report."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from stmcheck.span import between
from stmcheck.syntax import ast
from stmcheck.syntax.walk import mentioned_names, pattern_variables

_Tree = TypeVar("_Tree", bound=ast.Node)


class Fixity(NamedTuple):
    associativity: str  # "left", "right" or "none"
    precedence: int


DEFAULT_FIXITY = Fixity("left", 9)
_NEGATION = Fixity("left", 6)

FixityOf = Callable[[str], Fixity | None]


class _UngroupableError(Exception):
    pass


def associate(chain: ast.Chain, fixity_of: FixityOf) -> ast.Expression:
    """`a + b` becomes `Apply(Apply(Variable("+"), a), b)`, and `-a` becomes `Negate(a)`.

    `fixity_of` is `Scope.fixity`, but for local names, which have `DEFAULT_FIXITY` unless declared.
    Operands are left as they are. The result is `Unsupported` if the operators cannot be mixed,
    or if the grouping depends on a fixity that is not known.
    """
    try:
        return _Grouper(fixity_of, _apply_operator).group(chain.items)
    except _UngroupableError as error:
        start = _start_of_doubt(chain, fixity_of)
        if not start:
            return ast.Unsupported(chain.span, str(error), mentioned_names(chain))
        rest = ast.Chain(between(chain.items[start].span, chain.span), chain.items[start:])
        return associate(ast.Chain(chain.span, (*chain.items[:start], rest)), fixity_of)


def _start_of_doubt(chain: ast.Chain, fixity_of: FixityOf) -> int:
    """All that follows a `$` is its operand, whatever the unknown fixities after it are."""
    start = 0
    for position, item in enumerate(chain.items):
        if isinstance(item, ast.Operator) and not item.is_negation:
            fixity = fixity_of(item.name)
            if fixity is None:
                return start
            if fixity == ("right", 0):
                start = position + 1
    return 0


def associate_pattern(chain: ast.ChainPattern, fixity_of: FixityOf) -> ast.Pattern:
    try:
        return _Grouper(fixity_of, _match_operator).group(chain.items)
    except _UngroupableError as error:
        names = mentioned_names(chain)
        return ast.Unsupported(chain.span, str(error), names, binds=pattern_variables(chain))


def _apply_operator(operator: ast.Operator, operands: list[ast.Expression]) -> ast.Expression:
    right = operands.pop()
    if operator.is_negation:
        return ast.Negate(between(operator.span, right.span), right)
    left = operands.pop()
    make = ast.Constructor if ast.is_constructor_name(operator.name) else ast.Variable
    partial = ast.Apply(between(left.span, operator.span), make(operator.span, operator.name), left)
    return ast.Apply(between(left.span, right.span), partial, right)


def _match_operator(operator: ast.Operator, operands: list[ast.Pattern]) -> ast.Pattern:
    right, left = operands.pop(), operands.pop()
    return ast.ConstructorPattern(between(left.span, right.span), operator.name, (left, right))


class _Grouper(Generic[_Tree]):
    def __init__(
        self, fixity_of: FixityOf, combine: Callable[[ast.Operator, list[_Tree]], _Tree]
    ) -> None:
        self._fixity_of = fixity_of
        self._combine = combine

    def group(self, items: Sequence[_Tree | ast.Operator]) -> _Tree:
        operands: list[_Tree] = []
        waiting: list[ast.Operator] = []
        for item in items:
            if not isinstance(item, ast.Operator):
                operands.append(item)
                continue
            if item.is_negation:
                if waiting and (self._fixity(waiting[-1]) or _NEGATION).precedence > 6:
                    raise _UngroupableError(f"a minus sign after `{waiting[-1].name}`")
            else:
                while waiting and self._binds_first(waiting[-1], item):
                    operands.append(self._combine(waiting.pop(), operands))
            waiting.append(item)
        while waiting:
            operands.append(self._combine(waiting.pop(), operands))
        return operands[0]

    def _fixity(self, operator: ast.Operator) -> Fixity | None:
        return _NEGATION if operator.is_negation else self._fixity_of(operator.name)

    def _binds_first(self, earlier: ast.Operator, later: ast.Operator) -> bool:
        left, right = self._fixity(earlier), self._fixity(later)
        # In code that builds, nothing can bind more loosely than these, on their open sides.
        if left == ("right", 0) and right is None:
            return False
        if right == ("left", 0) and left is None:
            return True
        if left is None or right is None:
            unknown = earlier if left is None else later
            raise _UngroupableError(f"the operator `{unknown.name}`, whose fixity is not known")
        if left.precedence != right.precedence:
            return left.precedence > right.precedence
        if left.associativity != right.associativity or left.associativity == "none":
            raise _UngroupableError(f"`{earlier.name}` next to `{later.name}` without brackets")
        return left.associativity == "left"
