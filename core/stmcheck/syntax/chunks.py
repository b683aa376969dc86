"""Cuts a module into top-level declarations, so that an error in one cannot spread."""

import re
from collections.abc import Iterator
from itertools import pairwise

from stmcheck.syntax.lexer import SYMBOL, TOKEN

Range = tuple[int, int]

_MAX_LINES_JOINED = 200
_INDENT = re.compile(r"^ *(?=[^\W\d])", re.MULTILINE)
# Too far left, but plainly meant as more of the declaration above, which must not pass for whole.
_CONTINUATION = re.compile(
    rf"where(?![\w'])|[`|=]|(?![!~$][\w(]){SYMBOL}++ *[^\s]"
    r"|deriving(?!.*instance) *(?:(?:stock|newtype|anyclass) *)?[(A-Z]"
)
_OPEN_BRACE = re.compile(r"\s*\{(?!-)")
_LAYOUT_KEYWORDS = ("where", "let", "do", "of", "mdo")


def has_braces(skeleton: str, start: int) -> bool:
    """Whether the body of a module is in explicit braces."""
    return _OPEN_BRACE.match(skeleton, start) is not None


def split_body(skeleton: str, start: int) -> list[Range]:
    """The range of each import and declaration, without the space around it."""
    if has_braces(skeleton, start):
        end = len(skeleton.rstrip().removesuffix("}"))
        return list(_split_at_semicolons(skeleton, skeleton.index("{", start) + 1, end))
    ranges = []
    for first, last in _join_open_braces(skeleton, _split_by_layout(skeleton, start)):
        if skeleton.find(";", first, last) < 0:
            ranges.append((first, last))
        else:
            ranges += _split_at_semicolons(skeleton, first, last)
    return ranges


def _trimmed(skeleton: str, start: int, end: int) -> Iterator[Range]:
    text = skeleton[start:end]
    if stripped := text.lstrip():
        yield end - len(stripped), start + len(text.rstrip())


def _split_by_layout(skeleton: str, start: int) -> list[Range]:
    widths = [len(indent) for indent in _INDENT.findall(skeleton, start)]
    first = len(skeleton) - len(skeleton[start:].lstrip())
    indent = min([first - skeleton.rfind("\n", 0, first) - 1, *widths])
    starts = [
        line.end()
        for line in re.compile(rf"\n {{0,{indent}}}(?=\S)").finditer(skeleton, first)
        if not _CONTINUATION.match(skeleton, line.end())
    ]
    bounds = pairwise([first, *starts, len(skeleton)])
    return [found for begin, end in bounds for found in _trimmed(skeleton, begin, end)]


def _join_open_braces(skeleton: str, ranges: list[Range]) -> Iterator[Range]:
    """Between explicit braces, a line may begin in any column."""
    balances = [
        skeleton.count("{", *range_) - skeleton.count("{-", *range_) - skeleton.count("}", *range_)
        for range_ in ranges
    ]
    index = 0
    while index < len(ranges):
        last, depth = index, balances[index]
        while depth > 0 and last + 1 < min(len(ranges), index + _MAX_LINES_JOINED):
            last += 1
            depth += balances[last]
        last = index if depth else last
        yield ranges[index][0], ranges[last][1]
        index = last + 1


def _split_at_semicolons(skeleton: str, start: int, end: int) -> Iterator[Range]:
    """At those that belong to no bracket and no implicit block."""
    contexts: list[tuple[str, int]] = []  # a bracket with column -1, or a keyword and its column
    opener = previous = ""
    line_start = skeleton.rfind("\n", 0, start) + 1
    position = start
    for found in TOKEN.finditer(skeleton, start, end):
        token = found[0]
        newline = skeleton.rfind("\n", position, found.start())
        position = found.end()
        line_start = max(line_start, newline + 1)
        column = found.start() - line_start
        closed = ""
        while newline >= 0 and contexts and column < contexts[-1][1]:
            closed = contexts.pop()[0]
        if opener and token != "{":
            contexts.append((opener, column))
        is_lambda_case = previous == "\\" and token in ("case", "cases")
        opener = token if token in _LAYOUT_KEYWORDS or is_lambda_case else ""
        if token in ("(", "[", "{"):
            contexts.append((token, -1))
        elif token in (")", "]", "}"):
            while contexts and contexts.pop()[1] >= 0:
                pass
        elif token == "in" and closed != "let" and previous != "}":
            while contexts and contexts[-1][1] >= 0 and contexts.pop()[0] != "let":
                pass
        elif token == ";" and not contexts:
            yield from _trimmed(skeleton, start, found.start())
            start = position
        previous = token
    yield from _trimmed(skeleton, start, end)
