"""Finds comments, literals and names, ahead of the parser."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from stmcheck.syntax.ast import split_name

SYMBOL = r"(?:[!#$%&*+./<=>?@\\^|~:-]|[^\x00-\x7f\w\s])"
IDENTIFIER = r"[^\W\d][\w']*"
KEYWORDS = frozenset(
    {
        *("case", "class", "data", "default", "deriving", "do", "else", "foreign", "if"),
        *("import", "in", "infix", "infixl", "infixr", "instance", "let", "module", "newtype"),
        *("of", "then", "type", "where", "_"),
    }
)
RESERVED_OPERATORS = frozenset({"..", "::", "=", "\\", "|", "<-", "->", "@", "=>", *"∷←→⇒"})
NAME = rf"(?:[A-Z][\w']*\.)*(?:{IDENTIFIER}|{SYMBOL}+)"
TOKEN = re.compile(rf'{NAME}|\d\w*|"[^"]*"|\S')

_NAME = re.compile(NAME)
_OPENING = re.compile(r"""--|\{-|["']""")
_OPENING_OR_QUASI_QUOTE = re.compile(
    r"""--|\{-|["']|\[(?![edtp]\|)(?:[A-Z][\w']*\.)*[a-z_][\w']*\|"""
)
_LINE_COMMENT = re.compile(rf"(?<!{SYMBOL})--++(?!{SYMBOL}).*")
_SYMBOLS = re.compile(rf"{SYMBOL}+")
_STRING = re.compile(r'"(?:[^"\\\n]|\\\s+\\|\\\^.|\\.)*+"')
_MULTILINE_STRING = re.compile(r'"""(?:[^\\]|\\.)*?"""', re.DOTALL)
_CHARACTER = re.compile(r"(?<![\w'])'(?:[^'\\\n]|\\\^.|\\.\w*)'")
_COMMENT_BRACKET = re.compile(r"\{-|-\}")
_ODD_SPACE = re.compile(r"[^\S \n]")


class Lexed(NamedTuple):
    # The text, at the same offsets, with comments blanked, every string or character literal
    # made a string of spaces, and quasi-quotes emptied.
    skeleton: str
    comments: list[tuple[int, int]]
    unclosed_comments: list[tuple[int, int]]  # each to the end of its line; `{-` is not blanked


def lex(text: str, extensions: Collection[str] = ()) -> Lexed:
    opening = _OPENING_OR_QUASI_QUOTE if "QuasiQuotes" in extensions else _OPENING
    pieces: list[str] = []
    comments: list[tuple[int, int]] = []
    unclosed: list[tuple[int, int]] = []
    never_closed: set[int] = set()
    copied = position = 0
    while found := opening.search(text, position):
        start, position = found.span()
        match found.group():
            case "--":
                if not (comment := _LINE_COMMENT.match(text, start)):
                    position = (_SYMBOLS.match(text, start) or found).end()
                    continue
                position = comment.end()
                comments.append((start, position))
                mask = " " * (position - start)
            case "{-":
                end = None if start in never_closed else _comment_end(text, start, never_closed)
                if end is None:
                    position = _line_end(text, start)
                    unclosed.append((start, position))
                    mask = "{-".ljust(position - start)
                else:
                    position = end
                    comments.append((start, end))
                    mask = "\n".join([" " * len(line) for line in text[start:end].split("\n")])
            case '"' | "'" as quote:
                literal = (_STRING if quote == '"' else _CHARACTER).match(text, start)
                if "MultilineStrings" in extensions:
                    literal = _MULTILINE_STRING.match(text, start) or literal
                if literal:
                    position = literal.end()
                    mask = '"'.ljust(position - start - 1) + '"'
                elif quote == '"':
                    position = _line_end(text, start)
                    mask = "\0".ljust(position - start)
                else:
                    continue
            case quoter:
                if (end := text.find("|]", position)) < 0:
                    opening = _OPENING
                    continue
                position = end + 2
                mask = quoter.ljust(end - start) + "|]"
        pieces += (text[copied:start], mask)
        copied = position
    pieces.append(text[copied:])
    return Lexed(_ODD_SPACE.sub(" ", "".join(pieces)), comments, unclosed)


def _line_end(text: str, start: int) -> int:
    end = text.find("\n", start)
    return len(text) if end < 0 else end


def _comment_end(text: str, start: int, never_closed: set[int]) -> int | None:
    open_comments = []
    for bracket in _COMMENT_BRACKET.finditer(text, start):
        if bracket.group() == "{-":
            open_comments.append(bracket.start())
        else:
            open_comments.pop()
            if not open_comments:
                return bracket.end()
    never_closed.update(open_comments)
    return None


@lru_cache(maxsize=2048)  # an edit leaves most declarations as they were
def names_in(code: str) -> frozenset[str]:
    """Each name with and without its qualifier."""
    names = set(_NAME.findall(code))
    names.update([split_name(name)[1] for name in names if "." in name])
    return frozenset(names - KEYWORDS - RESERVED_OPERATORS)


def is_variable(token: str) -> bool:
    first = token[0]
    return (first == "_" or (first.isalpha() and not first.istitle())) and token not in KEYWORDS


def is_operator(token: str) -> bool:
    return _SYMBOLS.fullmatch(token) is not None and token not in RESERVED_OPERATORS


def nesting_depth(code: str) -> int:
    depth = deepest = 0
    for bracket in re.findall(r"[][(){}]", code):
        depth += 1 if bracket in "([{" else -1
        deepest = max(depth, deepest)
    return deepest
