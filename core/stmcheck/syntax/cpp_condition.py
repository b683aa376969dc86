"""Evaluates the expression of an `#if`, once its macros are expanded."""

import operator
import re
from collections.abc import Callable

_TOKEN = re.compile(r"\w+|&&|\|\||<<|>>|[<>=!]=|\S")
_MAX_SHIFT = 64


def _divide(left: int, right: int) -> int:
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


_Binary = Callable[[int, int], int]
_LOOSEST_FIRST: list[dict[str, _Binary]] = [
    {"||": lambda left, right: bool(left or right)},
    {"&&": lambda left, right: bool(left and right)},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    {"<<": lambda left, right: left << min(right, _MAX_SHIFT), ">>": operator.rshift},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": _divide, "%": lambda left, right: left - right * _divide(left, right)},
]
_BINARY = {
    name: (precedence, function)
    for precedence, level in enumerate(_LOOSEST_FIRST)
    for name, function in level.items()
}
_UNARY: dict[str, Callable[[int], int]] = {
    "!": operator.not_,
    "-": operator.neg,
    "+": operator.pos,
    "~": operator.invert,
}


def evaluate(text: str) -> bool | None:
    """None if it is not a valid expression."""
    tokens = ["", *reversed(_TOKEN.findall(text))]
    try:
        value = _conditional(tokens)
    except (ValueError, IndexError, ArithmeticError, RecursionError):
        return None
    return bool(value) if tokens == [""] else None


def _expect(tokens: list[str], token: str) -> None:
    if tokens.pop() != token:
        raise ValueError(token)


def _conditional(tokens: list[str]) -> int:
    value = _binary(tokens, 0)
    if tokens[-1] != "?":
        return value
    tokens.pop()
    then = _conditional(tokens)
    _expect(tokens, ":")
    otherwise = _conditional(tokens)
    return then if value else otherwise


def _binary(tokens: list[str], loosest: int) -> int:
    value = _operand(tokens)
    while tokens[-1] in _BINARY and _BINARY[tokens[-1]][0] >= loosest:
        precedence, function = _BINARY[tokens.pop()]
        value = function(value, _binary(tokens, precedence + 1))
    return value


def _operand(tokens: list[str]) -> int:
    token = tokens.pop()
    if token in _UNARY:
        return _UNARY[token](_operand(tokens))
    if token == "(":
        value = _conditional(tokens)
        _expect(tokens, ")")
        return value
    if token.isidentifier():
        return 0
    digits = token.rstrip("uUlL")
    return int(digits, 8 if digits.isdigit() and digits.startswith("0") else 0)
