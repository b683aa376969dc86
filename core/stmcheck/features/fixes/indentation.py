"""Moves pieces of Haskell text without changing what the layout rule makes of them."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from stmcheck.edits import Edit, split_lines
from stmcheck.span import Span
from stmcheck.syntax.module import Module

INDENT = 2
TAB = 8

BLOCK_OPENED_ON_THE_LINE = re.compile(
    r"(?:(?<![\w'])(?:m?do|let|of|where|rec)|\\ *cases?)(?![\w']) *(?!--)\S|\bif *\|"
)
LINE_COMMENT = re.compile(r"--+(?![!#$%&*+./<=>?@\\^|~:-])[^\r\n]*")
COMMENT_BRACKET = re.compile(r"\{-|-\}")
LINE_END = re.compile(r"\r\n|\r|\n")


class CannotMoveError(Exception):
    """The text has a shape that cannot be rewritten safely. The reason is a clause."""

    def __init__(self, reason: str = "the code is laid out in a way that cannot be moved") -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True, slots=True)
class Line:
    indent: int
    text: str


class Text:
    """A source text, addressed by offset. The marks of a literate file count as spaces."""

    def __init__(self, module: Module) -> None:
        original, is_literate = module.text, module.path.endswith(".lhs")
        self._path = module.path
        self._lines = split_lines(original)
        self._starts = [0, *accumulate(map(len, self._lines[:-1]))]
        self._is_literate = is_literate
        self.code = re.sub(r"(?<![^\r\n])>", " ", original) if is_literate else original
        self._comments = sorted((self.start(span), self.end(span)) for span in module.comments)

    @cached_property
    def bare(self) -> str:
        """The code with its comments blanked."""
        pieces, done = [], 0
        for start, end in self._comments:
            if start >= done:
                pieces += [self.code[done:start], re.sub(r"\S", " ", self.code[start:end])]
                done = end
        return "".join([*pieces, self.code[done:]])

    def comments(self, start: int, end: int) -> list[tuple[int, int]]:
        return [comment for comment in self._comments if start <= comment[0] < end]

    def span(self, start: int, end: int) -> Span:
        first, last = self._line_index(start), self._line_index(end)
        column, end_column = start - self._starts[first] + 1, end - self._starts[last] + 1
        return Span(self._path, first + 1, column, last + 1, end_column)

    def start(self, span: Span) -> int:
        return self._starts[span.line - 1] + span.column - 1

    def end(self, span: Span) -> int:
        return self._starts[span.end_line - 1] + span.end_column - 1

    def require_plain_code(self, span: Span) -> None:
        """Directives, prose and literals of several lines must stay in their columns."""
        first, *rest = self._lines[span.line - 1 : span.end_line]
        is_bird = self._is_literate and first.startswith(">")
        for line in rest:
            if line.startswith(("#", "\\")) or (is_bird and line.strip() and line[0] != ">"):
                raise CannotMoveError("a CPP directive, prose or a string gap lies in between")
        for line in self.code[self.start(span) : self.end(span)].split("\n")[1:]:
            if "|]" in line or '"""' in line:
                raise CannotMoveError

    def before_on_line(self, offset: int) -> str:
        return self.code[self._starts[self._line_index(offset)] : offset]

    def starts_line(self, offset: int) -> bool:
        return not self.before_on_line(offset).strip()

    def line_start(self, offset: int) -> int:
        """Where the first word on its line is."""
        return offset - len(self.before_on_line(offset).lstrip())

    def indent_at(self, offset: int) -> int:
        """How far the file indents a block here: as far as this line, or else the next one."""
        index, own = self._line_index(offset), self._column(self.line_start(offset))
        above = (self._indent_of(other) for other in reversed(range(index)))
        outer = next((column for column in above if column is not None and column < own), None)
        if outer is None:
            below = (self._indent_of(other) for other in range(index + 1, len(self._lines)))
            step = next((column for column in below if column is not None), own) - own
        else:
            step = own - outer
        is_tabbed = self.before_on_line(self.line_start(offset)).endswith("\t")
        return TAB if is_tabbed else step if step in (2, 3, 4) else INDENT

    def one_line(self, start: int, end: int) -> str:
        """A short piece, such as a condition, without its comments and line ends."""
        edges = [start, *(edge for comment in self.comments(start, end) for edge in comment), end]
        between = (self.code[one:other] for one, other in zip(edges[::2], edges[1::2], strict=True))
        code = " ".join(part.strip(" \t") for part in between)
        pieces = [piece.strip() for piece in LINE_END.split(code.strip())]
        if len(pieces) > 1 and BLOCK_OPENED_ON_THE_LINE.search(" ".join(pieces)):
            raise CannotMoveError
        return " ".join(filter(None, pieces))

    def line_above(self, offset: int, line: str) -> Edit:
        """A new line above the word that starts a line, indented as that is."""
        return Edit(self.span(offset, offset), self.render(offset, line, [Line(0, "_")])[:-1])

    def rest_of_line(self, offset: int) -> str:
        found = LINE_END.search(self.code, offset)
        return self.code[offset : found.start() if found else None]

    def skip_blanks(self, offset: int) -> int:
        """Past spaces, line ends and comments."""
        while offset < len(self.code):
            if self.code[offset].isspace():
                offset += 1
            elif (end := self.comment_end(offset)) is not None:
                offset = end
            else:
                break
        return offset

    def comment_end(self, offset: int) -> int | None:
        if comment := LINE_COMMENT.match(self.code, offset):
            return comment.end()
        if self.code.startswith("{-", offset):
            depth = 0
            for bracket in COMMENT_BRACKET.finditer(self.code, offset):
                depth += 1 if bracket[0] == "{-" else -1
                if depth == 0:
                    return bracket.end()
        return None

    def lines(self, start: int, end: int) -> list[Line]:
        """The text between two offsets, with tabs expanded, in the columns where it stands."""
        column = self._column(start)
        pieces = LINE_END.split(" " * column + self.code[start:end])
        expanded = [piece.expandtabs(8).rstrip() for piece in pieces]
        return [Line(len(piece) - len(piece.lstrip(" ")), piece.lstrip(" ")) for piece in expanded]

    def render(self, offset: int, first: str, lines: list[Line]) -> str:
        """Text for `offset`, with `lines` indented from there as its own line is."""
        index = self._line_index(offset)
        line = self._lines[index]
        margin = re.sub(r"[^\t]", " ", line[: offset - self._starts[index]])
        if self._is_literate and line.startswith(">"):
            margin = ">" + margin[1:]
        line_end = LINE_END.search(line) or LINE_END.search(self.code)

        def indentation(columns: int) -> str:
            tabs = columns // TAB if margin.endswith("\t") else 0
            return margin + "\t" * tabs + " " * (columns - tabs * TAB)

        rows = [indentation(r.indent) + r.text if r.text else margin.rstrip() for r in lines]
        return (line_end[0] if line_end else "\n").join([first, *rows])

    def _line_index(self, offset: int) -> int:
        return bisect_right(self._starts, offset) - 1

    def _indent_of(self, index: int) -> int | None:
        """None for a line with no code."""
        start = self._starts[index]
        line = self.bare[start : start + len(self._lines[index])].expandtabs(TAB)
        return len(line) - len(line.lstrip()) if line.strip() else None

    def _column(self, offset: int) -> int:
        return len(self.code[self._starts[self._line_index(offset)] : offset].expandtabs(8))


def as_block(lines: list[Line]) -> list[Line]:
    """Statements that line up with the first, moved to column zero."""
    return _shifted(lines, -lines[0].indent)


def as_statement(lead: str, lines: list[Line]) -> list[Line]:
    """An expression, after `lead`, as one statement in column zero."""
    first, *rest = lines
    code = [line.indent for line in rest if line.text and not LINE_COMMENT.match(line.text)]
    leftmost = min(code, default=first.indent + 1)
    keeping_alignment = len(lead) - first.indent
    if leftmost >= first.indent and leftmost + keeping_alignment > 0:
        return [Line(0, lead + first.text), *_shifted(rest, keeping_alignment)]
    hanging = _shifted(rest, INDENT - leftmost)
    if not BLOCK_OPENED_ON_THE_LINE.search(first.text):
        return [Line(0, lead + first.text), *hanging]
    opening = Line(first.indent + INDENT - leftmost, first.text)
    return closed([Line(0, lead + "("), opening, *hanging])


def indented(lines: list[Line], columns: int) -> list[Line]:
    return _shifted(lines, columns)


def closed(lines: list[Line]) -> list[Line]:
    """With a closing bracket at the end."""
    *body, last = lines
    return [*body, Line(last.indent, last.text + ")")]


def _shifted(lines: list[Line], columns: int) -> list[Line]:
    return [Line(max(0, line.indent + columns), line.text) for line in lines]
