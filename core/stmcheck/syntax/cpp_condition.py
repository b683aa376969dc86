"""Evaluates the expression of an `#if`, once its macros are expanded."""

import operator
import re
from collections.abc import Callable

_TOKEN = re.compile(r"\w+|&&|\|\||<<|>>|[<>=!]=|\S")
_UNSIGNED = re.compile(r"\b\d\w*[uU]")
_BITS = 64
UNKNOWN = "@"  # stands for a value that cannot be known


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
    {"<<": lambda left, right: left << min(right, _BITS), ">>": operator.rshift},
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
    """None if it is not a valid expression, or depends on what is `UNKNOWN`."""
    if _UNSIGNED.search(text) and ("-" in text or "~" in text):  # it may wrap around
        return None
    tokens = ["", *reversed(_TOKEN.findall(text))]
    try:
        value = _conditional(tokens)
    except (ValueError, IndexError, RecursionError):
        return None
    return bool(value) if tokens == [""] and value is not None else None


def _expect(tokens: list[str], token: str) -> None:
    if tokens.pop() != token:
        raise ValueError(token)


def _conditional(tokens: list[str]) -> int | None:
    value = _binary(tokens, 0)
    if tokens[-1] != "?":
        return value
    tokens.pop()
    then = _conditional(tokens)
    _expect(tokens, ":")
    otherwise = _conditional(tokens)
    return None if value is None else then if value else otherwise


def _binary(tokens: list[str], loosest: int) -> int | None:
    value = _operand(tokens)
    while tokens[-1] in _BINARY and _BINARY[tokens[-1]][0] >= loosest:
        name = tokens.pop()
        value = _apply(name, value, _binary(tokens, _BINARY[name][0] + 1))
    return value


def _apply(name: str, left: int | None, right: int | None) -> int | None:
    if left is None or right is None:
        if name == "||" and (left or right):
            return 1
        return 0 if name == "&&" and 0 in (left, right) else None
    try:
        value = _BINARY[name][1](left, right)
    except (ArithmeticError, ValueError):
        return None
    return value if value.bit_length() < _BITS else None


def _operand(tokens: list[str]) -> int | None:
    token = tokens.pop()
    if token == UNKNOWN:
        return None
    if token in _UNARY:
        value = _operand(tokens)
        return None if value is None else _UNARY[token](value)
    if token == "(":
        value = _conditional(tokens)
        _expect(tokens, ")")
        return value
    if token.isidentifier():
        return 0
    digits = token.rstrip("uUlL")
    return int(digits, 8 if digits.isdigit() and digits.startswith("0") else 0)
