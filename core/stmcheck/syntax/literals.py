"""The values of numeric, character and string literals."""

import re

from stmcheck.span import Span
from stmcheck.syntax import ast

_MAX_DIGITS = 4000
_LETTER_ESCAPES = dict(zip("abfnrtv\\\"'&", [*"\a\b\f\n\r\t\v\\\"'", ""], strict=True))
_CONTROL_NAMES = (
    "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI "
    "DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP"
)
_NAMED_ESCAPES = {name: chr(code) for code, name in enumerate(_CONTROL_NAMES.split())} | {
    "DEL": "\x7f"
}
_ESCAPE = rf"\\(\s+\\|\d+|x[0-9a-fA-F]+|o[0-7]+|\^[@-_]|{'|'.join(_NAMED_ESCAPES)}|.)"


def constant(span: Span, text: str) -> ast.Constant | ast.Unsupported:
    try:
        if text.endswith("#"):
            return ast.Unsupported(span, "an unboxed literal", frozenset())
        if text.startswith('"""'):
            return ast.Unsupported(span, "a multi-line string", frozenset())
        if text[0] == '"':
            return ast.Constant(span, "string", _unescape(text[1:-1]))
        if text[0] == "'":
            return ast.Constant(span, "char", chr(ord(_unescape(text[1:-1]))))
        return _number(span, text.replace("_", "").lower())
    except (ValueError, KeyError, TypeError, OverflowError):
        return ast.Unsupported(span, "a literal that is malformed or too long", frozenset())


def _number(span: Span, text: str) -> ast.Constant:
    if len(text) > _MAX_DIGITS // 2:
        raise ValueError(text)
    if text.isdigit():
        return ast.Constant(span, "integer", int(text))
    if text[:2] in ("0x", "0o", "0b"):
        return ast.Constant(span, "integer", int(text, 0))
    if abs(int(text.partition("e")[2] or 0)) > _MAX_DIGITS // 2:
        raise ValueError(text)
    return ast.Constant(span, "fraction", text)


def _unescape(text: str) -> str:
    return re.sub(_ESCAPE, _escaped, text) if "\\" in text else text


def _escaped(found: re.Match[str]) -> str:
    code = found[1]
    if code[0].isspace():
        return ""
    if code[0].isdigit():
        return chr(int(code))
    if code[0] in "xo":
        return chr(int("0" + code, 0))
    if code[0] == "^":
        return chr(ord(code[1:]) - ord("@"))
    return _NAMED_ESCAPES[code] if code[0].isupper() else _LETTER_ESCAPES[code]
