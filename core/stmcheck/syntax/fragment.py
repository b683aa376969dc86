"""Runs tree-sitter on one piece of a module, and covers the gaps in its grammar.

Note [Stand-ins]
The grammar behaves as if every extension were on: it takes `f.g` for a field, `f $x` for a splice
and `rec` for a keyword. Where the extension is off, it is shown other characters, as many, that
can be read only in the plain way, or a space is put in. Names are always taken from the real text.
"""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import tree_sitter_haskell
from tree_sitter import Language, Node, Parser, Tree

from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.lexer import SYMBOL, names_in, nesting_depth
from stmcheck.syntax.source import Source

MAX_NESTING = 100
TOO_DEEP = f"code nested past the limit of {MAX_NESTING} levels"

_BLOCK_KEYWORD = re.compile(r"\b(?:do|of|let|where|case|cases|if|mdo|rec)\b")
_MAX_OPEN_BLOCKS = 100


class Text(NamedTuple):
    """A module, ready to be parsed."""

    source: Source
    skeleton: str
    extensions: frozenset[str]
    has_braces: bool  # around its body


class ConversionError(Exception):
    """The tree has a shape that is not Haskell."""

    def __init__(self, node: Node, reason: str = "a syntax error") -> None:
        super().__init__(reason)
        self.node = node
        self.reason = reason


def _dot(found: re.Match[str]) -> str:
    """Leaves those of qualified names and of `forall`."""
    before = found.string[max(found.start() - 200, 0) : found.start()].rpartition(".")[2]
    word = re.split(r"[^\w']", before[::-1], maxsplit=1)[0].rstrip("'")
    return "." if word[-1:].istitle() or re.search(r"\bforall\b|∀", before) else "^"


def _keyword(found: re.Match[str]) -> str:
    return "x" * len(found[0])


def _operator_label(found: re.Match[str]) -> str:
    return found[1] + "x" * len(found[2])


_GAP = "\0"  # becomes a space that the real text does not have
_Replacement = str | Callable[[re.Match[str]], str]

# See Note [Stand-ins]. A hint that is quick to find, the extensions, the pattern, its stand-in.
_STAND_INS: list[tuple[str, tuple[str, ...], str, _Replacement]] = [
    (".", ("OverloadedRecordDot",), rf"\.(?<!{SYMBOL}\.)(?=[^\W\d])", _dot),
    ("$", ("TemplateHaskellQuotes",), r"\$(?! )", "^"),
    ("?", ("ImplicitParams",), r"\?", "^"),
    ("%", ("LinearTypes",), "%", "^"),
    ("#", ("MagicHash", "UnboxedTuples", "UnboxedSums", "OverloadedLabels"), "#", "^"),
    ("{", (), rf"([{{,]\s*)(\((?!:){SYMBOL}+\))(?=\s*(?:::|=)(?!{SYMBOL}))", _operator_label),
    ("rec", ("RecursiveDo", "Arrows"), r"\brec\b", _keyword),
    ("mdo", ("RecursiveDo",), r"\bmdo\b", _keyword),
    ("pattern", ("PatternSynonyms",), r"\bpattern\b(?!\s+[A-Z][\w']*\s*::)", _keyword),
    ("|", ("QuasiQuotes", "TemplateHaskellQuotes"), r"(\[[\w'.]++)\|", rf"\1{_GAP}|"),
    ("|", ("QuasiQuotes",), r"(\[(?![edtp]\|)[\w'.]++)\|", rf"\1{_GAP}|"),
]


@cache
def _language() -> Language:
    return Language(tree_sitter_haskell.language())


@lru_cache(maxsize=256)  # a tree takes tens of kilobytes
def _parse(code: str, extensions: frozenset[str]) -> tuple[Tree | None, list[int] | None]:
    """The tree, and the offset in the code of each byte, unless the two are the same."""
    if _is_too_deep(code):
        return None, None
    code = code.replace(_GAP, "\1")
    for hint, enabling, pattern, replacement in _STAND_INS:
        if hint in code and extensions.isdisjoint(enabling):
            code = re.sub(pattern, replacement, code)
    offsets = None if code.isascii() and _GAP not in code else _character_offsets(code)
    return Parser(_language()).parse(code.replace(_GAP, " ").encode(errors="replace")), offsets


def _is_too_deep(code: str) -> bool:
    """Spares the grammar's scanner, which has room for only so many open brackets and blocks."""
    if sum(map(code.count, "([{")) > MAX_NESTING and nesting_depth(code) > MAX_NESTING:
        return True
    if len(code) < 3 * _MAX_OPEN_BLOCKS:
        return False
    open_blocks: list[tuple[int, int]] = []  # the indentation of a line, and the count up to it
    for line in code.split("\n"):
        if stripped := line.lstrip():
            indent = len(line) - len(stripped)
            while open_blocks and open_blocks[-1][0] >= indent:
                open_blocks.pop()
            count = len(_BLOCK_KEYWORD.findall(line)) + (open_blocks[-1][1] if open_blocks else 0)
            if count > _MAX_OPEN_BLOCKS:
                return True
            open_blocks.append((indent, count))
    return False


class Fragment:
    """The tree of the text from `start` to `end`, with `prefix` before it and `suffix` after.

    `code`, if given, is parsed in place of that text and is as long.
    """

    def __init__(
        self, text: Text, start: int, end: int, prefix: str, suffix: str = "\n", code: str = ""
    ) -> None:
        code = prefix + (code or text.skeleton[start:end]) + suffix
        tree, self._characters = _parse(code, text.extensions)
        self.root = tree.root_node if tree else None  # None if it is nested too deeply
        self.extensions = text.extensions
        self.depth = 0
        self._source = text.source
        self._text = text.source.text
        self._skeleton = text.skeleton
        self._start, self._end = start, end
        self._shift = start - len(prefix)

    def _offsets(self, node: Node) -> tuple[int, int]:
        start, end = node.start_byte, node.end_byte
        if self._characters:
            start, end = self._characters[start], self._characters[end]
        return start + self._shift, end + self._shift

    def is_before(self, node: Node) -> bool:
        """Whether it belongs to the prefix."""
        return self._offsets(node)[1] <= self._start

    def span(self, node: Node, last: Node | None = None) -> Span:
        start, end = self._offsets(node)
        if last is not None:
            end = self._offsets(last)[1]
        if start < self._start or end > self._end:
            start = min(max(start, self._start), self._end)
            end = min(max(end, start), self._end)
        skeleton = self._skeleton
        while end > start and skeleton[end - 1] in " \n":
            end -= 1
        while start < end and skeleton[start] in " \n":
            start += 1
        return self._source.span(start, end)

    def text(self, node: Node) -> str:
        start, end = self._offsets(node)
        return self._text[start:end].strip()

    def name(self, node: Node) -> str:
        """Without its brackets or backticks."""
        match node.type:
            case "prefix_id" | "infix_id":
                return self.text(node.named_children[0])
            case "unit":
                return "()"
            case "prefix_list" | "empty_list":
                return "[]"
            case "prefix_tuple":
                return tuple_name(node.child_count - 1)
            case "variable" | "field_name":
                return self.text(node).strip("()")
        return self.text(node)

    def unsupported(self, node: Node, reason: str, binds: tuple[str, ...] = ()) -> ast.Unsupported:
        return ast.Unsupported(self.span(node), reason, names_in(self.text(node)), binds=binds)

    def descend(self, node: Node) -> None:
        """The caller lowers `depth` again when it is done with the node."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise ConversionError(node, TOO_DEEP)


def _character_offsets(code: str) -> list[int]:
    """For each byte of the UTF-8 encoding, and for its end."""
    offsets = []
    index = 0
    for character in code:
        offsets += [index] * len(character.encode(errors="replace"))
        index += character != _GAP
    return [*offsets, index]


def tuple_name(size: int) -> str:
    return "(" + "," * (size - 1) + ")"


def child(node: Node, field: str) -> Node:
    found = node.child_by_field_name(field)
    if found is None:
        raise ConversionError(node)
    return found


def items(node: Node, field: str) -> list[Node]:
    """The named children of a child that may be absent."""
    found = node.child_by_field_name(field)
    return [] if found is None else found.named_children


def first_error(node: Node) -> Node:
    while faulty := next((part for part in node.children if part.has_error), None):
        node = faulty
    return node
