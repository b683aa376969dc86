"""Cuts a module into pieces that keep their identity when they move or their comments change."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from hashlib import blake2b

from stmcheck.names.scope import Scope
from stmcheck.syntax import ast
from stmcheck.syntax.lexer import names_in
from stmcheck.syntax.module import Module, TopLevel
from stmcheck.syntax.source import lines_without_ends as split_lines

# With these, a blank line may be data, or code may use a name that it does not spell.
_UNCUTTABLE = frozenset(
    {
        *("CPP", "TemplateHaskell", "TemplateHaskellQuotes", "QuasiQuotes"),
        *("MultilineStrings", "QualifiedDo", "RebindableSyntax"),
    }
)
_DIRECTIVE = re.compile(r"^\W{0,2}# *(?:if|define|include)", re.MULTILINE)
_NOT_A_TAB = re.compile(r"[^\t]")


@dataclass(frozen=True, slots=True, eq=False)
class Piece:
    """Whoever mentions one of `names` depends on it. With no names, everything does."""

    digest: bytes
    lines: Sequence[int]  # those that hold code
    names: tuple[str, ...] = ()
    mentions: frozenset[str] = frozenset()
    declaration: TopLevel | None = None
    is_ordered: bool = False  # its rank among other such pieces may matter


def digest_of(*parts: object) -> bytes:
    """Of plain data with no set in it."""
    return blake2b(repr(parts).encode(errors="backslashreplace"), digest_size=16).digest()


def pieces_of(scope: Scope) -> list[Piece]:
    module = scope.module
    if not _UNCUTTABLE.isdisjoint(module.extensions) or _DIRECTIVE.search(module.text):
        problems = [(problem.span, problem.reason) for problem in module.problems]
        texts = module.text, module.expanded_text
        digest = digest_of(module.path, sorted(module.extensions), texts, problems)
        lines = range(1, len(split_lines(module.text)) + 2)
        return [Piece(digest, lines, mentions=names_in(module.expanded_text))]
    return _Cutter(module).pieces()


class _Cutter:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._annotations = {
            span: annotation
            for span, annotation in zip(module.annotation_spans, module.annotations, strict=True)
            if not isinstance(annotation, ast.IgnoreAnnotation)
        }
        self._code = self._lines_of_code()
        self._unclaimed = set(self._code)
        self._seen: Counter[bytes] = Counter()
        self._dialect = digest_of(module.path, sorted(module.extensions))

    def _lines_of_code(self) -> dict[int, str]:
        """Comments are blanked, so that columns stay. Pragmas and annotations count as code."""
        module = self._module
        lines = split_lines(module.text)
        for span in module.comments:
            is_pragma = lines[span.line - 1].startswith("{-#", span.column - 1)
            if is_pragma or span in self._annotations:
                continue
            for number in range(span.line, span.end_line + 1):
                line = lines[number - 1]
                start = span.column - 1 if number == span.line else 0
                end = span.end_column - 1 if number == span.end_line else len(line)
                lines[number - 1] = line[:start] + _NOT_A_TAB.sub(" ", line[start:end]) + line[end:]
        return {n: code for n, line in enumerate(lines, 1) if (code := line.rstrip(" \t"))}

    def _claim(self, numbers: Iterable[int], *context: object) -> tuple[bytes, tuple[int, ...]]:
        lines = tuple([number for number in numbers if number in self._code])
        self._unclaimed.difference_update(lines)
        digest = digest_of(self._dialect, context, "\n".join([self._code[n] for n in lines]))
        self._seen[digest] += 1
        return digest + b"%d" % self._seen[digest], lines

    def pieces(self) -> list[Piece]:
        module, pieces = self._module, []
        for each in module.declarations:
            span = each.span
            claim = self._claim(range(span.line, span.end_line + 1), each.kind, each.names)
            # A pattern synonym is used under names that no one spells.
            is_named = each.kind in ("value", "signature", "foreign") and not any(
                name[0].isupper() or name[0] == ":" for name in each.names
            )
            names = each.names if is_named else ()
            pieces.append(Piece(*claim, names, each.mentions, each, each.kind == "instance"))
        defined = {name for piece in pieces for name in piece.names}
        for span, annotation in self._annotations.items():
            around = module.declaration_at(span)
            claim = self._claim(range(span.line, span.end_line + 1), around and around.names)
            names = ()
            if isinstance(annotation, ast.ContractAnnotation) and not annotation.is_assumed:
                names = tuple({annotation.function.name} & defined)
            mentions = names_in(module.source_text(span).strip("{-#}"))
            pieces.append(Piece(*claim, names, mentions, is_ordered=True))
        body = module.declarations[0].span.line if module.declarations else 0
        pieces.append(Piece(*self._claim(sorted(n for n in self._unclaimed if n < body))))
        for number in sorted(self._unclaimed):
            is_pragma = self._code[number].startswith("{-#") and self._code[number].endswith("#-}")
            pieces.append(Piece(*self._claim([number]), is_ordered=not is_pragma))
        return pieces
