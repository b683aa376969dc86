"""Reads one annotation, by the grammar in annotation.peg."""

import os
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

import tree_sitter
from parsimonious import Grammar, ParseError  # type: ignore[import-untyped, unused-ignore]
from parsimonious.nodes import Node  # type: ignore[import-untyped, unused-ignore]

from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.chunks import Range
from stmcheck.syntax.expressions import convert_expression, convert_pattern
from stmcheck.syntax.fragment import ConversionError, Fragment, Text, child, first_error, tuple_name
from stmcheck.syntax.keywords import Opening, opening_of
from stmcheck.syntax.lexer import TOKEN, lex, nesting_depth
from stmcheck.syntax.toplevel import TopLevel
from stmcheck.syntax.walk import descendants

MAX_ANNOTATION_NESTING = 30
MAX_ANNOTATION_LENGTH = 20_000

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_A_CONTRACT = "a contract, such as `Ok`, `Any` or `{x | x > 0}`"
_EXPECTED = {
    "has_type": "`::`",
    "arrow": "`->`",
    "bar": "`|`",
    "double_bar": "`||`",
    "diamond": "`<>`",
    "comma": "`,`",
    "close_round": "`)`",
    "close_square": "`]`",
    "close_brace": "`}`",
    "end": "the end of the annotation",
    "function_name": "the name of a function",
    "variable": "a name",
    "pattern": "a pattern",
    "predicate": "a predicate",
    "bare_predicate": "a predicate",
    "side": "`Ok`, `Any` or `{variables | predicate}`",
    "contract": _A_CONTRACT,
    "operand": _A_CONTRACT,
}


class _AnnotationError(Exception):
    def __init__(self, span: Span, message: str) -> None:
        super().__init__(message)
        self.problem = ast.AnnotationProblem(span, message, is_error=True)


def parse_annotation(
    text: Text, comment: Range, declarations: Sequence[TopLevel]
) -> ast.Annotation:
    source = text.source
    start, end = comment
    span = source.span(start, end)
    opening = opening_of(source.text, start, end)
    assert opening is not None
    if not opening.is_exact:
        return _near_miss(text, start, opening)
    if text.skeleton[start] != " ":
        return ast.AnnotationProblem(span, "this annotation is never closed: add `-}`", True)
    if source.is_doubtful(start, end):
        return ast.AnnotationProblem(
            span, "this annotation is under a CPP condition that cannot be decided", True
        )
    end -= 3 if opening.is_pragma and source.text[end - 3] == "#" else 2
    if opening.keyword == "ignore":
        if not (reason := " ".join(source.text[opening.end : end].split())):
            message = "`ignore` needs a reason: `{- STM ignore REASON -}`"
            return ast.AnnotationProblem(span, message, is_error=True)
        return ast.IgnoreAnnotation(span, reason, _ignored(span, declarations))
    try:
        reader = _Reader(text, opening.end, end)
        if opening.keyword == "invariant":
            return reader.invariant(span)
        return reader.specification(span, is_assumed=opening.keyword == "assume")
    except _AnnotationError as error:
        return error.problem
    except RecursionError:
        return ast.AnnotationProblem(span, "this annotation is nested too deeply", is_error=True)


def _near_miss(text: Text, start: int, opening: Opening) -> ast.AnnotationProblem:
    has_mark = bool(text.source.text[start + 2 : opening.start].strip())
    first = start if has_mark else opening.start
    written = " ".join(text.source.text[first : opening.end].split())
    meant = ("{- " if has_mark else "") + f"STM {opening.keyword}"
    message = f"`{written}` is not an annotation, so it is not checked: did you mean `{meant}`?"
    replacement = None if has_mark else meant
    return ast.AnnotationProblem(text.source.span(first, opening.end), message, False, replacement)


@cache
def _grammar() -> Grammar:
    with open(os.path.join(os.path.dirname(__file__), "annotation.peg"), encoding="utf-8") as file:
        return Grammar(file.read())


@lru_cache(maxsize=1024)
def _parse(rule: str, body: str) -> Node:
    return _grammar()[rule].parse(body)


def _named(node: Node) -> Iterator[Node]:
    """The nearest descendants that match a rule of their own."""
    for part in node.children:
        if part.expr_name:
            yield part
        else:
            yield from _named(part)


def _parts(node: Node, *rules: str) -> list[Node]:
    return [part for part in _named(node) if part.expr_name in rules]


class _Reader:
    def __init__(self, text: Text, start: int, end: int) -> None:
        self._start = start
        self._body = lex(text.source.text[start:end]).skeleton
        self._text = text._replace(skeleton=" " * start + self._body)

    def invariant(self, span: Span) -> ast.InvariantAnnotation:
        tree = self._tree("invariant")
        pattern = function = None
        for subject in _parts(tree, "subject"):
            for node in _parts(subject.children[0], "pattern"):
                pattern = self._pattern(node)
            for node in _parts(subject.children[0], "function_name"):
                function = self._variable(node)
        predicate = self._predicate(_parts(tree, "predicate")[0])
        return ast.InvariantAnnotation(span, predicate, pattern, function)

    def specification(self, span: Span, is_assumed: bool) -> ast.ContractAnnotation:
        name, contract = _parts(self._tree("specification"), "function_name", "contract")
        return ast.ContractAnnotation(
            span, self._variable(name), self._contract(contract), is_assumed
        )

    def _place(self, start: int, end: int) -> Span:
        text = self._body[start:end]
        start, end = end - len(text.lstrip()), start + len(text.rstrip())
        return self._text.source.span(self._start + min(start, end), self._start + end)

    def _tree(self, rule: str) -> Node:
        whole = self._place(0, len(self._body))
        if len(self._body) > MAX_ANNOTATION_LENGTH:
            limit = f"{MAX_ANNOTATION_LENGTH:,} characters"
            raise _AnnotationError(whole, f"this annotation is past the limit of {limit}")
        if nesting_depth(self._body) > MAX_ANNOTATION_NESTING:
            limit = f"{MAX_ANNOTATION_NESTING} nested brackets"
            raise _AnnotationError(whole, f"this annotation is past the limit of {limit}")
        self._check_brackets()
        try:
            return _parse(rule, self._body)
        except ParseError as error:
            token = TOKEN.search(self._body, max(error.pos, 0))
            name = error.expr.name if error.expr else ""
            found = f"`{self._written(*token.span())}`" if token else "the end of the annotation"
            message = f"expected {_EXPECTED[name]}, but found {found}" if name in _EXPECTED else ""
            end = len(self._body.rstrip())
            place = self._place(*token.span()) if token else self._place(max(end - 1, 0), end)
            if rule == "invariant" and not token:
                message = "an invariant needs a predicate"
            raise _AnnotationError(place, message or f"did not expect {found} here") from None

    def _written(self, start: int, end: int) -> str:
        return self._text.source.text[self._start + start : self._start + end]

    def _check_brackets(self) -> None:
        opened: list[re.Match[str]] = []
        for found in re.finditer(r"[][(){}]", self._body):
            if found[0] in _CLOSERS:
                opened.append(found)
            elif not opened:
                raise _AnnotationError(self._place(*found.span()), f"`{found[0]}` closes nothing")
            elif _CLOSERS[opened[-1][0]] == found[0]:
                opened.pop()
            else:
                break
        if opened:
            message = f"`{opened[-1][0]}` is never closed"
            raise _AnnotationError(self._place(*opened[-1].span()), message)

    def _variable(self, node: Node) -> ast.Variable:
        return ast.Variable(self._place(node.start, node.end), node.text.strip("() \n"))

    def _contract(self, node: Node) -> ast.Contract:
        span = self._place(node.start, node.end)
        match node.expr_name:
            case "ok" | "any" | "refinement":
                return self._side(node)
            case "function":
                labels = [
                    _parts(label, "variable")[0].text.strip() for label in _parts(node, "label")
                ]
                argument, result = map(self._contract, _parts(node, "operand", "contract"))
                return ast.FunctionContract(span, labels[0] if labels else None, argument, result)
            case "state":
                before, after = (self._side(side.children[0]) for side in _parts(node, "side"))
                return ast.StateContract(span, before, after, self._contract(node.children[-1]))
            case "bare_state":
                pre, post = map(self._predicate, _parts(node, "bare_predicate"))
                return ast.BareStateContract(span, pre, post, self._contract(node.children[-1]))
            case "tvar":
                old, new = (variable.text.strip() for variable in _parts(node, "variable"))
                return ast.TVarContract(span, old, new)
            case "constructed" | "nullary":
                arguments = tuple(map(self._contract, _parts(node, "atom")))
                return ast.ConstructorContract(span, node.children[0].text.strip(), arguments)
            case "bracketed":
                nodes = [node.children[1], *_parts(node.children[2], "contract")]
                parts = tuple(map(self._contract, nodes))
                if len(parts) == 1:
                    return parts[0]
                return ast.ConstructorContract(span, tuple_name(len(parts)), parts)
        return self._contract(node.children[0])

    def _side(self, node: Node) -> ast.OkContract | ast.AnyContract | ast.PredicateContract:
        span = self._place(node.start, node.end)
        if node.expr_name != "refinement":
            return ast.OkContract(span) if node.expr_name == "ok" else ast.AnyContract(span)
        pattern, predicate = _parts(node, "pattern", "predicate")
        return ast.PredicateContract(span, self._pattern(pattern), self._predicate(predicate))

    def _predicate(self, node: Node) -> ast.Expression:
        try:
            fragment, binding = self._haskell(node, "predicate", "x=(", ")")
            return convert_expression(
                fragment, _inside(child(child(binding, "match"), "expression"))
            )
        except ConversionError as error:
            raise self._invalid(node, "predicate", error) from None

    def _pattern(self, node: Node) -> ast.Pattern:
        try:
            fragment, binding = self._haskell(node, "pattern", "(", ")=x")
            return convert_pattern(fragment, _inside(child(binding, "pattern")))
        except ConversionError as error:
            raise self._invalid(node, "pattern", error) from None

    def _invalid(self, node: Node, what: str, error: ConversionError) -> _AnnotationError:
        message = f"this {what} is not valid Haskell: it has {error.reason}"
        return _AnnotationError(self._place(node.start, node.end), message)

    def _haskell(
        self, node: Node, what: str, before: str, after: str
    ) -> tuple[Fragment, tree_sitter.Node]:
        """Parses a local binding around the text. Braces let its lines begin in any column."""
        start, end = self._start + node.start, self._start + len(self._body[: node.end].rstrip())
        column = start - self._text.source.text.rfind("\n", 0, start) - 1
        prefix = f"x=let{{{before}\n{' ' * column}"
        fragment = Fragment(self._text, start, max(start, end), prefix, f" {after}}}in x\n")
        if fragment.root is None or fragment.root.has_error:
            whole = self._place(node.start, node.end)
            span = fragment.span(first_error(fragment.root)) if fragment.root else whole
            is_empty = (span.line, span.column) == (span.end_line, span.end_column)
            message = f"this {what} is not valid Haskell: it has a syntax error"
            raise _AnnotationError(whole if is_empty else span, message)
        outer = child(fragment.root, "declarations").named_children[0]
        return fragment, child(child(child(child(outer, "match"), "expression"), "binds"), "decl")


def _inside(node: tree_sitter.Node) -> tree_sitter.Node:
    """What the added brackets hold, unless they have made it a section, a tuple or a name."""
    if node.type != "parens":
        raise ConversionError(node, "a missing operand or a stray comma")
    return node.named_children[0]


def _ignored(comment: Span, declarations: Sequence[TopLevel]) -> Span | None:
    """The next statement or declaration."""
    after = (comment.end_line, comment.end_column)
    index = bisect_left(declarations, after, key=lambda d: (d.span.end_line, d.span.end_column - 1))
    if index == len(declarations):
        return None
    declaration = declarations[index]
    top = [(d.kind == "signature", d.names, d.span) for d in declarations]
    if (declaration.span.line, declaration.span.column) >= after:
        return _with_equations(top, index)
    candidates = []
    for node in descendants(declaration.syntax):
        match node:
            case ast.Do(_, statements):
                candidates += [(statement.span, statement.span) for statement in statements]
            case ast.Function(span, _, _, clauses):
                candidates += [(clause.span, span) for clause in clauses[1:]]
        local = getattr(node, "where", ()) or getattr(node, "declarations", ())
        bindings = [(isinstance(d, ast.Signature), _names(d), d.span) for d in local]
        candidates += [(d.span, _with_equations(bindings, i)) for i, d in enumerate(local)]
    later = [pair for pair in candidates if (pair[0].line, pair[0].column) >= after]
    if later:
        return min(later, key=lambda pair: (pair[0].line, pair[0].column))[1]
    return _with_equations(top, index + 1) if index + 1 < len(top) else None


def _names(declaration: ast.Declaration) -> tuple[str, ...]:
    if isinstance(declaration, ast.Signature):
        return declaration.names
    return (declaration.name,) if isinstance(declaration, ast.Function) else ()


def _with_equations(bindings: Sequence[tuple[bool, tuple[str, ...], Span]], index: int) -> Span:
    """Extends a signature over its equations; if they stand elsewhere, gives those instead."""
    is_signature, names, first = bindings[index]
    if not is_signature:
        return first
    own = [
        position
        for position, (is_signature, defined, _) in enumerate(bindings)
        if not is_signature and not set(names).isdisjoint(defined)
    ]
    if own and index + 1 not in own:
        return bindings[own[0]][2]
    while index + 1 in own:
        index += 1
    last = bindings[index][2]
    return Span(first.path, first.line, first.column, last.end_line, last.end_column)
