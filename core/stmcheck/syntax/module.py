"""A source file, indexed by top-level declaration. Bodies are converted on first use."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property

from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.chunks import Range, has_braces, split_body
from stmcheck.syntax.fragment import Text
from stmcheck.syntax.header import extensions_of, options_of, parse_import, parse_items
from stmcheck.syntax.keywords import opening_of
from stmcheck.syntax.lens_splices import generated, splice_in
from stmcheck.syntax.lexer import Lexed, lex, names_in
from stmcheck.syntax.options import Dialect, read_options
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
        self.rewriters: Sequence[str] = ()  # the plugins and preprocessors that GHC would run on it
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
        written = index_declarations(self._code, self._ranges)
        if "TemplateHaskell" not in self.extensions:
            return written
        return tuple(self._with_lenses(written))

    def _with_lenses(self, written: Sequence[TopLevel]) -> Iterator[TopLevel]:
        """What a splice generates stands at the splice."""
        types = {each.names[0]: each for each in written if each.kind == "data"}
        classes = {each.names[0] for each in written if each.kind == "class"}
        for each in written:
            yield each
            each.splice = splice_in(each.text) if each.kind == "other" else None
            declared = types.get(each.splice.type_name) if each.splice else None
            if each.splice and declared and isinstance(declared.syntax, ast.Data):
                for text in generated(each.splice, declared.syntax, self.source_text, classes):
                    yield from _standing_at(each.span, text)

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

    @property
    def doubtful_lines(self) -> Sequence[str]:
        """Those of `expanded_text` that CPP could not be sure of."""
        return self._source.doubtful_lines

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


def _standing_at(span: Span, text: str) -> Iterator[TopLevel]:
    origin = span.line, span.column, span.end_line, span.end_column
    lines = [Line(each, span.line, [origin] * len(each)) for each in text.split("\n")]
    source, lexed, extensions = _lex(span.path, lines, ())
    code = Text(source, lexed.skeleton, extensions, has_braces=False)
    for each in index_declarations(code, split_body(lexed.skeleton, 0)):
        each.is_generated = True
        if not each.is_broken:
            yield each


def parse_module(path: str, text: str, dialect: Dialect | None = None) -> Module:
    """Raises `SourceError` past a limit; any other fault is among the module's `problems`."""
    check_size(path, len(text))
    dialect, is_literate = dialect or Dialect(), path.lower().endswith(".lhs")
    texts = lines_without_ends(text)
    if texts[0].startswith("\ufeff>"):
        texts[0] = "\ufeff " + texts[0][2:]
        texts[1:] = unliterate(texts[1:])
    elif is_literate:
        texts = unliterate(texts)
    if "#" in text:
        texts = ["" if _SKIPPED_LINE.match(line) else line for line in texts]
    lines = [Line(line, number) for number, line in enumerate(texts, 1)]
    source, lexed, extensions = _lex(path, lines, dialect.extensions)
    options = options_of(_header_comments(source, lexed))
    if "CPP" in extensions or ("#" in text and _DIRECTIVE.search(lexed.skeleton)):
        from stmcheck.syntax.cpp import preprocess

        result = preprocess(path, lines, dialect, options)
        lines = result.lines or [Line("", 1)]
        source, lexed, extensions = _lex(path, lines, dialect.extensions)
        if _has_doubtful_extension(source, lexed):
            lines = [line._replace(is_doubtful=True) for line in lines]
            source, lexed, extensions = _lex(path, lines, dialect.extensions)
        options = options_of(_header_comments(source, lexed))
        module = Module(text, source, lexed, extensions)
        module.headers, module.is_preprocessed = result.headers, True
        for line, reason in result.problems:
            module.report(Span(path, line, 1, line, len(texts[line - 1]) + 1), reason)
    else:
        module = Module(text, source, lexed, extensions)
    in_force = read_options([*dialect.options, *dialect.doubtful_options, *options])
    module.rewriters = in_force.rewriters(module.is_preprocessed, is_literate)
    return module


def _has_doubtful_extension(source: Source, lexed: Lexed) -> bool:
    doubtful = (each for each in lexed.comments if source.is_doubtful(*each))
    return bool(extensions_of((), (source.text[start:end] for start, end in doubtful)))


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
