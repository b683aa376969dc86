"""Finds the annotation at a point and cuts it into tokens, without asking it to parse."""

import re
from dataclasses import dataclass

from stmcheck.span import Span
from stmcheck.syntax.keywords import KEYWORDS
from stmcheck.syntax.lexer import TOKEN, lex
from stmcheck.syntax.module import Module
from stmcheck.syntax.source import lines_without_ends, unliterate

_OPENING = re.compile(r"\{-(?:\s*STM\s+(?P<word>\w*)|#\s*(?i:CONTRACT)\b)")
_INDENTED_LINES = re.compile(r"(?:\n[ \t]{2,}.*|\n\t.*)*")
_NAME_SO_FAR = re.compile(r"(?<![\w'])(?:[A-Z][\w']*\.)*[\w']*\Z")
_REST_OF_NAME = re.compile(r"[\w']*")
OPENERS, CLOSERS = ("(", "[", "{"), (")", "]", "}")


@dataclass(frozen=True, slots=True)
class Token:
    """A bracket counts as outside itself."""

    text: str
    start: int
    depth: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


@dataclass(frozen=True, slots=True)
class Comment:
    """Offsets are into `text`, the whole file. `tokens` are those after the keyword."""

    path: str
    text: str
    cursor: int
    keyword: Token
    tokens: tuple[Token, ...]
    is_closed: bool

    @property
    def is_at_keyword(self) -> bool:
        return self.keyword.start <= self.cursor <= self.keyword.end

    @property
    def typed(self) -> str:
        """The part of a name that stands before the cursor."""
        line = self.text[self.text.rfind("\n", 0, self.cursor) + 1 : self.cursor]
        found = _NAME_SO_FAR.search(line)
        return found[0] if found else ""

    @property
    def word_span(self) -> Span:
        rest = _REST_OF_NAME.match(self.text, self.cursor)
        return self.span(self.cursor - len(self.typed), rest.end() if rest else self.cursor)

    def span(self, start: int, end: int) -> Span:
        return Span(self.path, *place(self.text, start), *place(self.text, end))


def place(text: str, offset: int) -> tuple[int, int]:
    return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)


def annotation_at(module: Module, point: Span) -> Comment | None:
    """None in code, in prose, and in a string or comment inside an annotation."""
    lines = lines_without_ends(module.text)
    if module.path.lower().endswith(".lhs"):
        lines = unliterate(lines)
    if point.line > len(lines) or point.column > len(lines[point.line - 1]) + 1:
        return None
    text = "\n".join(lines)
    cursor = sum(len(line) + 1 for line in lines[: point.line - 1]) + point.column - 1
    lexed = lex(text, module.extensions)
    insides = [
        (start, end - (3 if text.endswith("#-}", start, end) else 2), True)
        for start, end in lexed.comments
        if start < cursor < end
    ]
    for start, end in reversed(lexed.unclosed_comments):
        more = _INDENTED_LINES.match(text, end)
        insides.append((start, more.end() if more else end, False))
    for start, end, is_closed in insides:
        if start < cursor <= end and (opening := _OPENING.match(text, start, end)):
            return _read(module.path, opening, end, cursor, is_closed)
    return None


def _read(
    path: str, opening: re.Match[str], end: int, cursor: int, is_closed: bool
) -> Comment | None:
    text, body, word = opening.string, opening.end(), opening["word"]
    if word is None:
        keyword = Token("contract", body - len("contract"), 0)
    elif not word and cursor <= body and text[cursor - 1].isspace():
        if not text[opening.start() : cursor].rstrip().endswith("STM"):
            return None
        keyword = Token("", cursor, 0)
    else:
        keyword = Token(word, opening.start("word"), 0)
    is_being_typed = cursor <= keyword.end and any(k.startswith(keyword.text) for k in KEYWORDS)
    if cursor < keyword.start or not (keyword.text in KEYWORDS or is_being_typed):
        return None
    lexed = lex(text[body:end])
    code, offset = lexed.skeleton, cursor - body
    if offset > 0 and (
        code.count('"', 0, offset) % 2
        or "\0" in code[:offset].rpartition("\n")[2]
        or any(start < offset <= stop for start, stop in lexed.comments)
    ):
        return None
    tokens, depth = [], 0
    for found in TOKEN.finditer(code):
        depth = max(0, depth - (found[0] in CLOSERS))
        tokens.append(Token(found[0], body + found.start(), depth))
        depth += found[0] in OPENERS
    return Comment(path, text, cursor, keyword, tuple(tokens), is_closed)


def open_brackets(tokens: tuple[Token, ...]) -> list[int]:
    """The indices of the brackets that are not closed by the end, outermost first."""
    stack: list[int] = []
    for index, token in enumerate(tokens):
        if token.text in OPENERS:
            stack.append(index)
        elif token.text in CLOSERS and stack:
            stack.pop()
    return stack
