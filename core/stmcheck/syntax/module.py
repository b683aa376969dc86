"""A source file, indexed by top-level declaration. Bodies are converted on first use."""

import re
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property

from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.chunks import Range, has_braces, split_body
from stmcheck.syntax.fragment import Text
from stmcheck.syntax.header import (
    extensions_of,
    options_of,
    parse_import,
    parse_items,
    with_macro_options,
)
from stmcheck.syntax.keywords import opening_of
from stmcheck.syntax.lexer import Lexed, lex, names_in
from stmcheck.syntax.source import Line, Source, check_size, lines_without_ends, unliterate
from stmcheck.syntax.toplevel import TopLevel, index_declarations

__all__ = ["Module", "TopLevel", "parse_module"]

_HEADER = re.compile(r"\s*module(?![\w'])\s*([^\W\d_a-z][\w'.]*)?")
_HEADER_END = re.compile(r"(?<![\w'])where(?![\w'])|^ {0,2}(?=import\s)|=(?=\s)(?<=\s=)", re.M)
_IMPORT = re.compile(r"import(?![\w'])")
_SKIPPED_LINE = re.compile(r'(?:\ufeff| )?#!(?!.*-\})|#(?:line)? *\d+ "')
_DIRECTIVE = re.compile(r"^# *(?:if|ifdef|ifndef|define|include)\b", re.MULTILINE)


class Module:
    def __init__(self, original: str, source: Source, lexed: Lexed, extensions: frozenset[str]):
        self.path = source.path
        self.text = original
        self.extensions = extensions  # `X` or `NoX`, for those that are asked for
        self.name = "Main"
        self.has_header = False
        self.exports: tuple[ast.Item, ...] | None = None
        self.headers: Sequence[str] = ()  # the paths that were tried for an `#include`
        self.is_preprocessed = False
        self._lexed = lexed
        self._source = source
        self._faults: list[ast.Unsupported] = []
        body = self._read_header()
        self._code = Text(source, lexed.skeleton, extensions, has_braces(lexed.skeleton, body))
        ranges = split_body(lexed.skeleton, body)
        imports = {range_ for range_ in ranges if _IMPORT.match(lexed.skeleton, range_[0])}
        # Without the implicit Prelude.
        self.imports = tuple(filter(None, map(self._read_import, sorted(imports))))
        self._ranges = [range_ for range_ in ranges if range_ not in imports]

    @cached_property
    def declarations(self) -> tuple[TopLevel, ...]:
        """In source order."""
        return index_declarations(self._code, self._ranges)

    @property
    def faults(self) -> Sequence[ast.Unsupported]:
        """What could not be read outside its declarations."""
        return self._faults

    @property
    def problems(self) -> tuple[ast.Unsupported, ...]:
        """What could not be parsed. Finding out takes a parse of every declaration."""
        syntaxes = (declaration.syntax for declaration in self.declarations)
        broken = (each for each in syntaxes if isinstance(each, ast.Unsupported) and each.is_error)
        return tuple(sorted([*self._faults, *broken], key=lambda problem: problem.span))

    @cached_property
    def _annotation_comments(self) -> list[Range]:
        comments = sorted(self._lexed.comments + self._lexed.unclosed_comments)
        return [comment for comment in comments if opening_of(self._source.text, *comment)]

    @property
    def has_annotations(self) -> bool:
        """Cheap. Near misses count."""
        return bool(self._annotation_comments)

    @property
    def has_record_invariant(self) -> bool:
        return any(isinstance(a, ast.InvariantAnnotation) and a.pattern for a in self.annotations)

    @cached_property
    def annotations(self) -> Sequence[ast.Annotation]:
        """In source order."""
        if not self.has_annotations:
            return ()
        from stmcheck.syntax.annotations import parse_annotation

        return [
            parse_annotation(self._code, comment, self.declarations)
            for comment in self._annotation_comments
        ]

    @property
    def annotation_spans(self) -> Sequence[Span]:
        """The whole comment of each of `annotations`."""
        return [self._source.span(*comment) for comment in self._annotation_comments]

    @property
    def expanded_text(self) -> str:
        """After CPP, and without the prose of a literate file."""
        return self._source.text

    @cached_property
    def comments(self) -> Sequence[Span]:
        """Pragmas and annotations too."""
        return [self._source.span(*comment) for comment in self._lexed.comments]

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer(r"\r\n|\r|\n", self.text))]

    def offset(self, line: int, column: int) -> int:
        """Into `text`."""
        starts = self._line_starts
        return starts[line - 1] + column - 1 if line <= len(starts) else len(self.text)

    def source_text(self, span: Span) -> str:
        """As written, line ends included."""
        start = self.offset(span.line, span.column)
        return self.text[start : self.offset(span.end_line, span.end_column)]

    def declaration_at(self, span: Span) -> TopLevel | None:
        index = bisect_right(
            self.declarations,
            (span.line, span.column),
            key=lambda declaration: (declaration.span.line, declaration.span.column),
        )
        if index and self.declarations[index - 1].span.contains(span):
            return self.declarations[index - 1]
        return None

    def report(self, span: Span, reason: str, code: str = "") -> None:
        self._faults.append(ast.Unsupported(span, reason, names_in(code), is_error=True))

    def _read_header(self) -> int:
        """Gives the offset of the body."""
        skeleton = self._lexed.skeleton
        start = 0
        for opening, line_end in self._lexed.unclosed_comments:
            if not skeleton[start:opening].strip():
                start = line_end
        if not (header := _HEADER.match(skeleton, start)):
            return 0
        self.has_header = True
        self.name = header[1] or self.name
        for opening, line_end in self._lexed.unclosed_comments:
            if line_end <= start:
                self.report(self._source.span(opening, line_end), "a comment that is never closed")
        end = _HEADER_END.search(skeleton, header.end())
        if end is None or end[0] != "where":
            self.report(self._source.span(start, header.end()), "a module header without `where`")
            if end is not None and end[0] != "=":
                return end.start()
            following = re.compile(r"\n(?=[a-z])").search(skeleton, header.end())
            return following.start() if following else len(skeleton)
        span = self._source.span(header.end(), end.end())
        if exports := skeleton[header.end() : end.start()].strip():
            self.exports = parse_items(span, exports)
        if not header[1] or (exports and self.exports is None):
            self.report(span, "a syntax error in the module header", exports)
        return end.end()

    def _read_import(self, range_: Range) -> ast.Import | None:
        span, code = self._source.span(*range_), self._lexed.skeleton[slice(*range_)]
        result = parse_import(span, code, self._source.text[slice(*range_)])
        if result is None or result.is_broken:
            self.report(span, "a syntax error in an import", code)
        elif self._source.is_doubtful(*range_):
            result.is_broken = True
        return result


def parse_module(
    path: str,
    text: str,
    macros: Mapping[str, str] | None = None,
    default_extensions: Sequence[str] = (),
    include_folders: Sequence[str] = (),
) -> Module:
    """Raises `SourceError` past a limit; any other fault is among the module's `problems`."""
    check_size(path, len(text))
    texts = lines_without_ends(text)
    if texts[0].startswith("\ufeff>"):
        texts[0] = "\ufeff " + texts[0][2:]
        texts[1:] = unliterate(texts[1:])
    elif path.lower().endswith(".lhs"):
        texts = unliterate(texts)
    if "#" in text:
        texts = ["" if _SKIPPED_LINE.match(line) else line for line in texts]
    lines = [Line(line, number) for number, line in enumerate(texts, 1)]
    source, lexed, extensions = _lex(path, lines, default_extensions)
    if "CPP" not in extensions and not ("#" in text and _DIRECTIVE.search(lexed.skeleton)):
        return Module(text, source, lexed, extensions)

    from stmcheck.syntax.cpp import preprocess

    macros = with_macro_options(macros or {}, options_of(_header_comments(source, lexed)))
    result = preprocess(path, lines, macros, include_folders)
    module = Module(text, *_lex(path, result.lines or [Line("", 1)], default_extensions))
    module.headers, module.is_preprocessed = result.headers, True
    for line, reason in result.problems:
        module.report(Span(path, line, 1, line, len(texts[line - 1]) + 1), reason)
    return module


def _header_comments(source: Source, lexed: Lexed) -> list[str]:
    first_word = re.search(r"^ *[^\s#{]|\bmodule\b", lexed.skeleton, re.MULTILINE)
    limit = first_word.end() if first_word else len(source.text)
    return [source.text[start:end] for start, end in lexed.comments if start < limit]


def _lex(
    path: str, lines: list[Line], default_extensions: Sequence[str]
) -> tuple[Source, Lexed, frozenset[str]]:
    source = Source(path, lines)
    lexed = lex(source.text)
    extensions = extensions_of(default_extensions, _header_comments(source, lexed))
    if not extensions.isdisjoint(("QuasiQuotes", "MultilineStrings")):
        lexed = lex(source.text, extensions)
    return source, lexed, extensions
