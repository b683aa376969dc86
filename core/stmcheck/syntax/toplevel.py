"""Top-level declarations. Most are indexed from their first words, and parsed on first use."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property
from typing import Literal

from stmcheck.span import Span
from stmcheck.syntax import ast, synonyms
from stmcheck.syntax.chunks import Range
from stmcheck.syntax.declarations import convert_declaration
from stmcheck.syntax.expressions import conflict, join_equations
from stmcheck.syntax.extensions import unread_dialect
from stmcheck.syntax.fragment import TOO_DEEP, ConversionError, Fragment, Text, first_error
from stmcheck.syntax.lens_splices import Splice
from stmcheck.syntax.lexer import (
    IDENTIFIER,
    KEYWORDS,
    SYMBOL,
    TOKEN,
    is_operator,
    is_variable,
    names_in,
)
from stmcheck.syntax.walk import pattern_variables

Kind = Literal[
    "value", "signature", "fixity", "data", "synonym", "class", "instance", "foreign", "other"
]

_WORD = r"[a-z_][\w']*+"
_BINDER = rf"(?:{_WORD}|\({SYMBOL}++\))"
_ATOM = r"(?:[!~]?[\w']++@?|[!~]?\((?:[^()]|\([^()]*+\))*+\)|\[[^][]*+\]|\{[^{}]*+\})"
_SIGNATURE = re.compile(rf"({_BINDER}(?:\s*,\s*{_BINDER})*+)\s*::(?!{SYMBOL})(?:[^=]|=>)*+\Z")
_EQUATION = re.compile(rf"({_BINDER})(?:\s+{_ATOM}++)*+\s*[=|](?!{SYMBOL})")
_INFIX_EQUATION = re.compile(
    rf"{_ATOM}\s+(?:`({_WORD})`|(?!:)({SYMBOL}++))(?:\s+{_ATOM}++)++\s*[=|](?!{SYMBOL})"
)
_ARROWS = "arrow notation"
_FIRST_WORD = re.compile(IDENTIFIER)
_PLAIN_INSTANCE = re.compile(
    r"instance\s++(?:[^=]*+=>\s*+)?([A-Z][\w'.]*+)(?:\s*+" + _ATOM + r")*+\s*\Z"
)
_KINDS_BY_KEYWORD: dict[str, Kind] = {
    "data": "data",
    "newtype": "data",
    "type": "synonym",
    "class": "class",
    "instance": "instance",
    "deriving": "instance",
}


class TopLevel:
    """One top-level declaration. All the equations of a function are one; its signature is not."""

    def __init__(self, text: Text, start: int, end: int) -> None:
        self._text = text
        self._ranges = [(start, end)]
        self._fault: str | None = None
        self.pattern_synonym: ast.PatternSynonym | None = None  # that it was made from
        self.splice: Splice | None = None  # if it is one that may make lenses
        self.is_generated = False  # by such a splice
        self.kind: Kind = "other"
        # What it defines, or gives a signature or fixity to; for an instance, its class as written.
        self.names: tuple[str, ...] = ()
        code = text.skeleton[start:end]
        self.kind, self.names = _index_by_words(code, text.extensions) or self._index_by_syntax(
            code
        )

    def __repr__(self) -> str:
        return f"<{self.kind} {', '.join(self.names)}>"

    @property
    def offsets(self) -> Range:
        return self._ranges[0][0], self._ranges[-1][1]

    @cached_property
    def span(self) -> Span:
        return self._text.source.span(*self.offsets)

    @property
    def text(self) -> str:
        """After CPP."""
        return self._text.source.text[slice(*self.offsets)]

    @cached_property
    def mentions(self) -> frozenset[str]:
        """Every name in it, with and without its qualifier."""
        code = self._text.skeleton[slice(*self.offsets)]
        return names_in(self.text if "|]" in code else code)

    @cached_property
    def length(self) -> int:
        """Its lines that hold code."""
        lines = self._text.skeleton[slice(*self.offsets)].split("\n")
        return sum(bool(line) and not line.isspace() for line in lines)

    @property
    def is_broken(self) -> bool:
        """Whether it has a syntax error. Finding out takes a parse."""
        return isinstance(self.syntax, ast.Unsupported) and self.syntax.is_error

    @cached_property
    def syntax(self) -> ast.Declaration:
        """Any kind may give `Unsupported`, and "other" always does.

        The span of one that is an error is that of the fault.
        """
        parts = [_convert(self._text, *range_) for range_ in self._ranges]
        for part in parts:
            if isinstance(part, ast.Unsupported) and part.is_error:
                return self._unsupported(part.span, part.reason, is_error=True)
        result: ast.Declaration | None = parts[0]
        if len(parts) > 1:
            equations = [part for part in parts if isinstance(part, ast.Function)]
            result = join_equations(equations) if len(equations) == len(parts) else None
        if result is None or self._fault:
            return self._unsupported(self.span, self._fault or conflict(self.names[0]), True)
        has_code = self.kind in ("value", "instance")
        if has_code and (reason := unread_dialect(self._text.extensions)):
            return self._unsupported(self.span, reason, is_error=False)
        return result

    def _unsupported(self, span: Span, reason: str, is_error: bool) -> ast.Unsupported:
        return ast.Unsupported(span, reason, self.mentions, is_error, self.names)

    def _index_by_syntax(self, code: str) -> tuple[Kind, tuple[str, ...]]:
        match syntax := self.syntax:
            case ast.Data():
                return "data", (syntax.name,)
            case ast.Synonym():
                return "synonym", (syntax.name,)
            case ast.Class():
                return "class", (syntax.name,)
            case ast.Instance():
                if unread_dialect(self._text.extensions):
                    self._forget()
                return "instance", (syntax.class_name,)
            case ast.Foreign():
                return "foreign", (syntax.name,)
            case ast.Signature():
                return "signature", syntax.names
            case ast.PatternSynonym():
                self.pattern_synonym = syntax
                return "other", (syntax.name,)
            case ast.FixityDeclaration():
                return "fixity", syntax.names
            case ast.Unsupported(is_error=False) if syntax.reason != _ARROWS:
                return "other", syntax.binds
        if isinstance(syntax, ast.Unsupported) or unread_dialect(self._text.extensions):
            self._forget()
        if isinstance(syntax, ast.Function):
            return "value", (syntax.name,)
        if isinstance(syntax, ast.PatternBinding):
            return "value", pattern_variables(syntax.pattern)
        return _guess(code)

    def _forget(self) -> None:
        for name in ("syntax", "span", "mentions"):
            self.__dict__.pop(name, None)

    def absorb(self, following: "TopLevel") -> None:
        self._ranges += following._ranges
        self._fault = self._fault or following._fault
        self._forget()

    def standing_for(self, node: ast.Function | ast.Signature) -> "TopLevel":
        """A declaration at the same place that is not written out."""
        made = copy(self)
        made.syntax = node
        if isinstance(node, ast.Function):
            made.kind, made.names = "value", (node.name,)
        else:
            made.names = node.names
        return made

    def spoil(self, reason: str) -> None:
        self._fault = reason
        self._forget()


def index_declarations(text: Text, ranges: Sequence[Range]) -> tuple[TopLevel, ...]:
    pieces = [TopLevel(text, start, end) for start, end in ranges]
    defined = {n for piece in pieces if piece.kind in ("value", "signature") for n in piece.names}
    declarations: list[TopLevel] = []
    for piece in pieces:
        word = _FIRST_WORD.match(text.skeleton, piece.offsets[0])
        # Neither a splice nor a line with an error can use a function of its own module, so this
        # is half of an equation.
        is_stray = word and word[0] in defined and word[0] not in piece.names
        if word and is_stray and ((piece.kind == "other" and not piece.names) or piece.is_broken):
            piece.kind, piece.names = "value", (word[0],)
            piece.spoil("an incomplete declaration")
        last = declarations[-1] if declarations else None
        if last and last.kind == piece.kind == "value" and last.names == piece.names != ():
            last.absorb(piece)
        else:
            declarations.append(piece)
    counts: Counter[tuple[str, str]] = Counter(
        (declaration.kind, name)
        for declaration in declarations
        if declaration.kind in ("value", "signature", "data")
        for name in declaration.names
    )
    for declaration in declarations:
        for name in declaration.names:
            if counts[declaration.kind, name] > 1:
                declaration.spoil(conflict(name))
    if "PatternSynonyms" in text.extensions:
        return tuple(_with_synonyms_expanded(declarations))
    return tuple(declarations)


def _with_synonyms_expanded(declarations: Sequence[TopLevel]) -> Iterator[TopLevel]:
    """One whose signature has an equality refines types, which no function can: it stays opaque."""
    nodes = {each.names[0]: each.pattern_synonym for each in declarations if each.pattern_synonym}
    for each in declarations:
        is_theirs = each.kind == "signature" and not nodes.keys().isdisjoint(each.names)
        if is_theirs and ("~" in each.mentions or not isinstance(each.syntax, ast.Signature)):
            nodes = {name: node for name, node in nodes.items() if name not in each.names}
    for each in declarations:
        if each.pattern_synonym and each.names[0] in nodes:
            yield from map(each.standing_for, synonyms.functions(each.pattern_synonym))
            continue
        if node := each.pattern_synonym:
            each.names += node.parameters if node.is_record else ()
            each.syntax = ast.Unsupported(each.span, "a pattern synonym", each.mentions)
        for name in each.names if each.kind == "signature" else ():
            if name in nodes and isinstance(each.syntax, ast.Signature):
                yield each.standing_for(synonyms.matcher_signature(nodes[name], each.syntax.type))
        yield each


def _index_by_words(code: str, extensions: frozenset[str]) -> tuple[Kind, tuple[str, ...]] | None:
    """For the commonest shapes, which need no parser."""
    if code.startswith("instance") and (found := _PLAIN_INSTANCE.match(code.partition("where")[0])):
        return "instance", (found[1],)
    if code.startswith("pattern") and "PatternSynonyms" in extensions:
        return None
    if found := _EQUATION.match(code):
        name = found[1].strip("()")
        return None if name in KEYWORDS or name[0] == ":" else ("value", (name,))
    if found := _SIGNATURE.match(code):
        return "signature", tuple(name.strip("() \n") for name in found[1].split(","))
    if code.split(maxsplit=1)[0] in KEYWORDS or "TemplateHaskell" in extensions:
        return None
    if (found := _INFIX_EQUATION.match(code)) and (found[1] or is_operator(found[2])):
        return "value", (found[1] or found[2],)
    return None


def _guess(code: str) -> tuple[Kind, tuple[str, ...]]:
    """What a declaration that cannot be parsed was meant to define."""
    tokens: list[str] = TOKEN.findall(code)
    if tokens[0] in _KINDS_BY_KEYWORD:
        head = TOKEN.findall(re.split(r"\bwhere\b|=(?!>)", code, maxsplit=1)[0].split("=>")[-1])
        names = [token for token in head if token[0].istitle()][:1]
        is_family = not {"family", "instance", "role"}.isdisjoint(tokens[1:2])
        if names and (tokens[0] == "deriving" or not is_family):
            return _KINDS_BY_KEYWORD[tokens[0]], tuple(names)
    if tokens[0] in KEYWORDS - {"_"} or tokens[:2] == ["{", "-"]:
        return "other", ()
    is_applied = len(tokens) > 1 and (tokens[1][0].isalnum() or tokens[1][0] in '_(["')
    if is_variable(tokens[0]) and is_applied:
        return "value", (tokens[0],)
    depth = 0
    variables: list[str] = []
    for found in TOKEN.finditer(code):
        token = found[0]
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token in ("=", "|") and depth <= 0:
            break
        if token in ("::", "∷") and depth == 0:
            return "signature", tuple(variables)
        is_prefix = token in ("!", "~", "-", "$") and code[found.end() :][:1].strip()
        is_infix = code[found.start() - 1 : found.start()] == "`" and is_variable(token)
        is_infix = is_infix or (is_operator(token) and token[0] != ":" and not is_prefix)
        if depth == 0 and is_infix and found.start():
            if "=" not in tokens and "|" not in tokens:
                break
            return "value", (token,)
        if is_variable(token):
            variables.append(token)
    if is_variable(tokens[0]):
        return "value", (tokens[0],)
    if tokens[0] == "(" and tokens[2:3] == [")"] and is_operator(tokens[1]):
        return "value", (tokens[1],)
    return ("value", tuple(dict.fromkeys(variables))) if "=" in tokens else ("other", ())


def _convert(text: Text, start: int, end: int) -> ast.Declaration:
    def error(reason: str, span: Span | None = None) -> ast.Unsupported:
        return ast.Unsupported(span or text.source.span(start, end), reason, frozenset(), True)

    if text.source.is_doubtful(start, end):
        return error("code that depends on a CPP condition that cannot be decided")
    code = text.skeleton[start:end]
    if "{-" in code:
        return error("a comment that is never closed")
    if "Arrows" in text.extensions and re.search(r"\bproc\b", code):
        return ast.Unsupported(text.source.span(start, end), _ARROWS, names_in(code))
    fragment = _parse(text, start, end)
    if fragment.root is None:
        return error(TOO_DEEP)
    if fragment.root.has_error:
        return error("a syntax error", fragment.span(first_error(fragment.root)))
    nodes = [node for group in fragment.root.named_children for node in group.named_children]
    nodes = [node for node in nodes if not fragment.is_before(node)]
    if len(nodes) != 1:
        return error("a syntax error")
    if nodes[0].type == "top_splice" and "TemplateHaskell" not in text.extensions:
        is_quasi_quote = nodes[0].named_children[0].type == "quasiquote"
        if not is_quasi_quote:
            return error("an incomplete declaration")
    try:
        return convert_declaration(fragment, nodes[0])
    except ConversionError as fault:
        return error(fault.reason, fragment.span(fault.node))
    except RecursionError:
        return error(TOO_DEEP)


def _parse(text: Text, start: int, end: int) -> Fragment:
    """Keeps the column of the first line, on which the layout of the others depends."""
    column = start - text.skeleton.rfind("\n", 0, start) - 1
    if text.skeleton.find("\n", start, end) < 0:
        return Fragment(text, start, end, "")
    if not text.has_braces and not text.skeleton[start - column : start].strip():
        return Fragment(text, start, end, " " * column)
    # After a semicolon, later lines may begin anywhere but in the first column.
    code = re.sub(r"\n(?=\S)", " ", text.skeleton[start:end])
    prefix = "x=x\n" + ";".ljust(column) if column else ""
    return Fragment(text, start, end, prefix, code=code)
