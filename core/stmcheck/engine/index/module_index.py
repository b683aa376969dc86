"""What can be known of a module without types or other files: plain data.

It is cut into pieces that keep their identity when they move or their comments change.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from stmcheck.engine.cache.digests import digest_of
from stmcheck.names.scope import Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.extensions import unread_dialect
from stmcheck.syntax.lexer import names_in
from stmcheck.syntax.module import Module, TopLevel
from stmcheck.syntax.source import lines_without_ends
from stmcheck.syntax.synonyms import spelling

ANNOTATION = "annotation"
# With these, a blank line may be data, or code may use a name that it does not spell.
_UNCUTTABLE = frozenset({"MultilineStrings", "QualifiedDo"})
_NOT_A_TAB = re.compile(r"[^\t]")


@dataclass(frozen=True, slots=True, eq=False)
class Piece:
    """If it `is_named`, whoever mentions one of `names` depends on it. If not, everything does."""

    digest: bytes
    lines: tuple[int, ...]  # those that hold code
    kind: str = ""  # that of its declaration, or `ANNOTATION`
    names: tuple[str, ...] = ()
    mentions: frozenset[str] = frozenset()
    children: tuple[str, ...] = ()  # its constructors and fields, or its methods
    is_named: bool = False
    is_ordered: bool = False  # its rank among other such pieces may matter
    is_unsigned: bool = False  # so its type depends on its code
    is_restricted: bool = False  # and maybe on the code of its users
    is_derived: bool = False  # an instance, by a standalone `deriving`
    quotes_code: bool = False  # a top-level splice with a quotation in it


class Import(NamedTuple):
    module: str
    package: str | None
    span: Span


class Ignore(NamedTuple):
    span: Span
    target: Span | None
    reason: str


@dataclass(frozen=True, slots=True, eq=False)
class ModuleIndex:
    path: str
    name: str
    digest: bytes  # see `text_digest`
    imports: tuple[Import, ...]
    headers: tuple[str, ...]
    pieces: tuple[Piece, ...]
    annotations: tuple[Span, ...]  # near misses too
    ignores: tuple[Ignore, ...]
    has_claims: bool  # an invariant or a contract
    has_record_invariant: bool


def text_digest(scope: Scope) -> bytes:
    """Of the text, and of how it is read."""
    module = scope.module
    faults = [(each.span, each.reason) for each in module.faults]
    texts = module.text, module.expanded_text != module.text and module.expanded_text
    return digest_of(module.path, sorted(module.extensions), faults, texts=texts)


def ignores_in(module: Module) -> tuple[Ignore, ...]:
    found = (each for each in module.annotations if isinstance(each, ast.IgnoreAnnotation))
    return tuple(Ignore(each.span, each.target, each.reason) for each in found)


def index_of(scope: Scope) -> ModuleIndex:
    module = scope.module
    claims = ast.InvariantAnnotation | ast.ContractAnnotation
    return ModuleIndex(
        module.path,
        module.name,
        text_digest(scope),
        tuple(Import(each.module, each.package, each.span) for each in scope.imports),
        tuple(module.headers),
        tuple(_Cutter(scope).pieces()),
        tuple(module.annotation_spans),
        ignores_in(module),
        any(isinstance(each, claims) for each in module.annotations),
        module.has_record_invariant,
    )


class _Cutter:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._module = module = scope.module
        self._annotations = {
            span: annotation
            for span, annotation in zip(module.annotation_spans, module.annotations, strict=True)
            if not isinstance(annotation, ast.IgnoreAnnotation)
        }
        self._code = self._lines_of_code()
        self._unclaimed = set(self._code)
        self._seen: Counter[bytes] = Counter()
        self._dialect = digest_of(module.path, sorted(module.extensions))
        if unread_dialect(module.extensions) or not _UNCUTTABLE.isdisjoint(module.extensions):
            self._dialect = text_digest(scope)
        signatures = (each for each in module.declarations if each.kind == "signature")
        self._signed = {name for each in signatures for name in each.names}

    def _lines_of_code(self) -> dict[int, str]:
        """Comments are blanked, so that columns stay. Pragmas and annotations count as code."""
        module = self._module
        lines = lines_without_ends(module.text)
        for span in module.comments:
            is_pragma = lines[span.line - 1].startswith("{-#", span.column - 1)
            if is_pragma or span in self._annotations:
                continue
            for number in range(span.line, min(span.end_line, len(lines)) + 1):
                line = lines[number - 1]
                start = span.column - 1 if number == span.line else 0
                end = span.end_column - 1 if number == span.end_line else len(line)
                lines[number - 1] = line[:start] + _NOT_A_TAB.sub(" ", line[start:end]) + line[end:]
        return {n: code for n, line in enumerate(lines, 1) if (code := line.rstrip(" \t"))}

    def _claim(self, numbers: Iterable[int], *context: object) -> tuple[bytes, tuple[int, ...]]:
        lines = tuple([number for number in numbers if number in self._code])
        self._unclaimed.difference_update(lines)
        digest = digest_of(
            self._dialect, context, texts=["\n".join([self._code[n] for n in lines])]
        )
        self._seen[digest] += 1
        return digest + b"%d" % self._seen[digest], lines

    def pieces(self) -> list[Piece]:
        module = self._module
        pieces = [self._declaration(each) for each in module.declarations]
        defined = {name for piece in pieces if piece.is_named for name in piece.names}
        ranks: Counter[tuple[str, ...]] = Counter()
        for span, annotation in self._annotations.items():
            around, names = module.declaration_at(span), tuple[str, ...]()
            if isinstance(annotation, ast.ContractAnnotation) and not annotation.is_assumed:
                names = tuple({spelling(annotation.function.name)} & defined)
                ranks[names] += 1  # of two contracts for one function, the first counts
            context = around and around.names, names and ranks[names], self._expanded(annotation)
            claim = self._claim(range(span.line, span.end_line + 1), context)
            mentions = names_in(module.source_text(span).strip("{-#}"))
            pieces.append(Piece(*claim, ANNOTATION, names, mentions, (), bool(names), True))
        body = module.declarations[0].span.line if module.declarations else 0
        header = module.name, module.exports, module.imports, [f.reason for f in module.faults]
        above = sorted(number for number in self._unclaimed if number < body)
        pieces.append(Piece(*self._claim(above, self._expanded(header))))
        for number in sorted(self._unclaimed):
            is_pragma = self._code[number].startswith("{-#") and self._code[number].endswith("#-}")
            pieces.append(Piece(*self._claim([number]), is_ordered=not is_pragma))
        return pieces

    def _expanded(self, syntax: object) -> str:
        """Under CPP, the same lines may come to mean something else."""
        return repr(syntax) if self._module.is_preprocessed else ""

    def _declaration(self, declaration: TopLevel) -> Piece:
        span, kind, names = declaration.span, declaration.kind, declaration.names
        # What stands in a quasi-quote is not blanked as a comment is, but may look like one.
        is_literal = self._module.is_preprocessed or "QuasiQuotes" in self._module.extensions
        context = kind, names, is_literal and declaration.text
        digest, lines = self._claim(range(span.line, span.end_line + 1), context)
        # A pattern synonym is used under names that no one spells.
        is_named = kind in ("value", "signature", "foreign") and not any(
            name[0].isupper() or name[0] == ":" for name in names
        )
        is_unsigned = kind == "value" and not self._signed.issuperset(names)
        owner = self._scope.defined_type(names[0]) if kind in ("data", "class") else None
        return Piece(
            digest,
            lines or (span.line,),
            kind,
            tuple(map(spelling, names)),
            declaration.mentions,
            tuple(child.name for child in owner.children) if owner else (),
            is_named,
            kind == "instance",
            is_unsigned,
            is_unsigned and not _has_parameters(declaration),
            kind == "instance" and declaration.text.startswith("deriving"),
            kind == "other" and "|]" in declaration.text,
        )


def _has_parameters(declaration: TopLevel) -> bool:
    node = declaration.syntax
    return isinstance(node, ast.Function) and bool(node.clauses[0].patterns)
