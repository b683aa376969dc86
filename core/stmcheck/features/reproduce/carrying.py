"""Copies the user's code: the declarations that a reproducer needs, and pieces of them."""

import re
import textwrap
from collections.abc import Iterable, Iterator

from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.module import Module, TopLevel
from stmcheck.syntax.synonyms import MATCHER
from stmcheck.typecheck.dependencies import free_names

_OPENS_A_BLOCK = re.compile(r"(?:\b(?:do|mdo|let|of|where|if(?=\s*\|))|\\\s*case)\b(?!\s*(?:--|$))")
_WORD = re.compile(r"(?:[A-Z][\w']*\.)*(?:[\w']+|[-!#$%&*+./<=>?@\\^|~:]+)")


def excerpt(module: Module, span: Span) -> list[str]:
    """Lines that keep their meaning if all are indented alike."""
    start = module.offset(span.line, 1)
    first, *rest = re.split(
        r"\r\n|\r|\n", module.text[start : module.offset(span.end_line, span.end_column)]
    )
    column = len(first[: span.column - 1].expandtabs())
    if module.path.lower().endswith(".lhs"):
        rest = [re.sub("^>", " ", line) for line in rest]
    lines = [" " * column + first.expandtabs()[column:], *(line.expandtabs() for line in rest)]
    return textwrap.dedent("\n".join(lines)).strip("\n").split("\n")


def defined_as(name: str, lines: list[str]) -> list[str]:
    first, *rest = lines
    if rest and _OPENS_A_BLOCK.search(first):
        return [f"{name} =", *indented(lines)]
    below = textwrap.dedent("\n".join(rest)).split("\n") if rest else []
    return [f"{name} = {first.strip()}", *indented(below)]


def indented(lines: Iterable[str], columns: int = 2) -> list[str]:
    return [" " * columns + line if line else line for line in lines]


def own_entities(scope: Scope, names: Iterable[str]) -> Iterator[Entity]:
    for name in names:
        matcher = scope.defined_value(name + MATCHER)  # of a pattern synonym
        for found in (scope.value(name), scope.type(name), *filter(None, [matcher])):
            candidates = (found,) if isinstance(found, Entity) else found.candidates
            yield from (each for each in candidates if each.scope is scope)


def mentioned(scope: Scope, node: ast.Node, text: str) -> list[Entity]:
    """What a piece of code needs. A local that is spelt like a function does not count."""
    free = set(free_names(scope, node))
    is_read = not isinstance(node, ast.Unsupported)
    return [
        each
        for each in own_entities(scope, [*free, *_WORD.findall(text)])
        if each.kind != "value"
        or each.name in free
        or not is_read
        or (each.declaration and each.declaration.pattern_synonym)
    ]


def _needs(scope: Scope, declaration: TopLevel) -> Iterable[Entity]:
    if declaration.kind == "value" and not declaration.pattern_synonym:
        return mentioned(scope, declaration.syntax, " ".join(declaration.mentions))
    found = own_entities(scope, declaration.mentions)
    has_code = declaration.kind not in ("signature", "data", "synonym")
    return [each for each in found if has_code or each.namespace == "type"]


def _goes_with(scope: Scope, declaration: TopLevel, carried: set[TopLevel]) -> bool:
    """An instance or a splice, once the types and classes that it is about are there."""
    head = re.split(r"\bwhere\b", declaration.text)[0]
    subjects = [
        each.declaration in carried
        for each in own_entities(scope, _WORD.findall(head))
        if each.namespace == "type" and each.declaration is not declaration
    ]
    return all(subjects) and (bool(subjects) or declaration.kind == "instance")


def declarations(scope: Scope, entities: Iterable[Entity]) -> list[TopLevel]:
    """Those that the entities need, in source order."""
    carried: set[TopLevel] = set()
    pending = [part for each in entities for part in (each.declaration, each.signature)]
    optional = [each for each in scope.module.declarations if each.kind in ("instance", "other")]
    splices = {each.span: each for each in scope.module.declarations if each.splice}
    while pending:
        declaration = pending.pop()
        if declaration is not None and declaration not in carried:
            carried.add(declaration)
            pending.append(splices.get(declaration.span))
            for each in _needs(scope, declaration):
                pending += (each.declaration, each.signature)
        if not pending:
            pending += [e for e in optional if e not in carried and _goes_with(scope, e, carried)]
    names = {each.name for each in scope.entities() if each.declaration in carried}
    return [
        each
        for each in scope.module.declarations
        if each in carried or (each.kind == "fixity" and names.intersection(each.names))
        if splices.get(each.span, each) is each  # GHC generates the rest
    ]


def copied(scope: Scope, carried: list[TopLevel]) -> str:
    """A signature loses the names that are left behind; a top-level variable stays one."""
    defined = {each.name for each in scope.entities() if each.declaration in carried}
    blocks: list[str] = []
    is_after_signature = False
    for each in {each.span: each for each in carried}.values():  # a synonym is several
        text = textwrap.dedent(" " * (each.span.column - 1) + each.text).rstrip()
        kept = [name for name in each.names if name in defined]
        if each.kind in ("signature", "fixity") and 0 < len(kept) < len(each.names):
            text = _narrowed(each, text, kept)
        if each.kind == "value" and "unsafePerformIO" in each.mentions:
            text += "".join(f"\n{{-# NOINLINE {ast.prefix_form(name)} #-}}" for name in kept)
        if is_after_signature:
            blocks[-1] += "\n" + text
        else:
            blocks.append(text)
        is_after_signature = each.kind == "signature"
    return "\n\n".join(blocks)


def _narrowed(declaration: TopLevel, text: str, names: list[str]) -> str:
    if declaration.kind == "signature":
        return f"{', '.join(map(ast.prefix_form, names))} ::{re.split('::|∷', text, maxsplit=1)[1]}"
    keyword = re.match(r"\w+\s*\d?", text)
    operators = (f"`{name}`" if ast.prefix_form(name) == name else name for name in names)
    return f"{keyword[0] if keyword else ''} {', '.join(operators)}"
