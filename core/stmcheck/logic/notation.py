"""Haskell's notation for literals, operators and constructors, with its precedences."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from stmcheck.logic.line_breaking import Break, Document, group
from stmcheck.logic.reals import Real
from stmcheck.logic.sorts import Sort, Variant
from stmcheck.typecheck import types

# Text, and the precedence of its outermost operator; 0 for `if`, `case`, `let` and lambdas.
Shown: TypeAlias = tuple[Document, int]

APPLICATION = 10
ATOM = 11

_FIXITIES = {
    name: (precedence, side)
    for precedence, side, names in (
        (9, "left", "!! ! !?"),
        (8, "right", "^ **"),
        (7, "left", "* / % `div` `mod` `quot` `rem`"),
        (6, "left", "+ -"),
        (6, "right", "<>"),
        (5, "right", ": ++ :|"),
        (5, "none", "\\\\"),
        (4, "none", "== /= < <= > >= `elem` `notElem`"),
        (3, "right", "&&"),
        (2, "right", "||"),
    )
    for name in names.split()
}
_SYMBOLS = r"[-!#$%&*+./<=>?@\\^|~:]+"
_OPERATOR = re.compile(rf"{_SYMBOLS}|`[\w']+`")
_BRACKETED = re.compile(r"\([^()\[\]]*\)|\[[^()\[\]]*\]")
_NAMES = re.compile(r"(?:[\w']|(?<=\w)\.(?=\w)| )*")
_ESCAPES = {"\n": "\\n", "\t": "\\t", "\r": "\\r", "\\": "\\\\"}


def fixity(name: str) -> tuple[int, str] | None:
    """None if the name is not an operator. One of unknown fixity is always parenthesised."""
    return _FIXITIES.get(name) or ((1, "unknown") if _OPERATOR.fullmatch(name) else None)


def prefix(name: str) -> str:
    return f"({name})" if fixity(name) else name


def verbatim(text: str) -> Shown:
    """Text from elsewhere, with a precedence that is no higher than its own."""
    outline, replaced = text, 1
    while replaced:
        outline, replaced = _BRACKETED.subn("x", outline)
    if not _NAMES.fullmatch(outline) or outline.startswith(("if ", "case ", "let ")):
        return text, 0
    return text, APPLICATION if " " in outline else ATOM


def operand(shown: Shown, least: int) -> Document:
    document, precedence = shown
    return document if precedence >= least else group("(", document, ")")


def infix(name: str, *operands: Shown) -> Shown:
    precedence, side = _FIXITIES.get(name, (1, "unknown"))
    inner = APPLICATION if side == "unknown" else precedence + 1
    first, *rest = operands
    parts: list[Document | Break] = [operand(first, inner - (side == "left"))]
    for place, shown in enumerate(rest, 1):
        associates = side == "right" and place == len(rest) and precedence != 6
        parts += [Break(2), f"{name} ", operand(shown, inner - associates)]
    return group(*parts), precedence


def applied(function: Shown, arguments: Sequence[Shown]) -> Shown:
    if not arguments:
        return function
    parts: list[Document | Break] = [operand(function, APPLICATION)]
    for argument in arguments:
        parts += [Break(2), operand(argument, ATOM)]
    return group(*parts), APPLICATION


def bracketed(opening: str, elements: Sequence[Shown], closing: str) -> Shown:
    parts: list[Document | Break] = []
    for document, _ in elements:
        parts += [",", Break(1), document]
    return group(opening, *parts[2:], closing), ATOM


def constructed(variant: Variant, fields: Sequence[Shown], labelled: bool = True) -> Shown:
    name = repr(variant)
    if name.startswith("("):
        return fields[0] if len(fields) == 1 else bracketed("(", fields, ")")
    if labelled and variant.labels:
        assignments = [
            (group(f"{prefix(types.unqualified(label))} =", Break(2), document), 0)
            for label, (document, _) in zip(variant.labels, fields, strict=True)
        ]
        return group(prefix(name), Break(2), bracketed("{", assignments, "}")[0]), APPLICATION
    if fixity(name) and len(fields) == 2:
        return infix(name, *fields)
    return applied((prefix(name), ATOM), fields)


def number(value: int, sort: Sort) -> Shown:
    if sort.type == types.CHAR and 0 <= value <= 0x10FFFF:
        return quoted([value], "'"), ATOM
    return str(value), 6 if value < 0 else ATOM


def real(value: Real, sort: Sort) -> Shown:
    from stmcheck.logic.ieee import show  # most runs never need it

    return show(value, sort.format), 7 if not sort.format else 6 if value.is_negative() else ATOM


def quoted(codes: Sequence[int], quote: str) -> str:
    pieces = [quote]
    for code in codes:
        character = chr(code) if 0 <= code < 127 else "\0"
        if character.isdigit() and pieces[-1][0] == "\\" and pieces[-1][-1].isdigit():
            pieces.append("\\&")
        if character == quote:
            pieces.append("\\" + quote)
        else:
            pieces.append(_ESCAPES.get(character, character if character >= " " else f"\\{code}"))
    return "".join(pieces) + quote
