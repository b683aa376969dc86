"""The C preprocessor, in the traditional mode that GHC uses, keeping the origin of all text."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from stmcheck.syntax import cpp_builtins as builtins
from stmcheck.syntax.cpp_condition import UNKNOWN, evaluate
from stmcheck.syntax.options import Dialect, Options, read_options
from stmcheck.syntax.source import Line, Origin, SourceError, lines_without_ends, read_source

MAX_MACRO_DEPTH = 64
MAX_EXPANSION = 300_000  # characters that macros and headers may add to one file
MAX_INCLUDE_DEPTH = 16
MAX_ARGUMENT_LINES = 200

_DIRECTIVE = re.compile(r"#\s*([a-z]+)\b(.*)", re.DOTALL)
_DEFINITION = re.compile(r"\s*([A-Za-z_]\w*)(?:\(([^)]*)\))?(.*)", re.DOTALL)
# A quote that is not closed, such as the prime of `x'`, runs to the end of the line.
_TOKEN = re.compile(r""""(?:[^"\\]|\\.)*+"?|'(?:[^'\\]|\\.)*+'?|/\*.*?(?:\*/|$)|\w+|\s+|.""")
_WORD = re.compile(r"\w+")
_DEFINED = re.compile(r"\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))")
_CODE = re.compile(r"\s*+(?!--|\{-)\S")
_NAME = re.compile(r"\b[A-Za-z_]\w*")
_VERSION_CALL = re.compile(r"\b(MIN_(?:TOOL_)?VERSION_\w+)\s*\(([^()]*)\)")
_NUMBERS = re.compile(r"\s*\d{1,9}\s*(?:,\s*\d{1,9}\s*)*")
_HEADER_NAME = re.compile(r'"([^"]+)"|<([^>]+)>')
_IGNORED_DIRECTIVES = ("line", "pragma", "warning")


class Preprocessed(NamedTuple):
    lines: list[Line]
    problems: list[tuple[int, str]]  # by line number
    headers: list[str]  # every path that was tried for an `#include`


class _Macro(NamedTuple):
    parameters: list[str] | None
    body: list[str]
    is_doubtful: bool


class _Token(NamedTuple):
    text: str
    origins: Sequence[Origin]
    expanded_from: frozenset[str] = frozenset()


@dataclass(slots=True)
class _Conditional:
    line: int
    is_active: bool = False
    is_settled: bool = False  # no later branch is taken
    is_doubtful: bool = False  # every remaining branch is kept, and none is trusted


def preprocess(
    path: str, lines: list[Line], dialect: Dialect, own_options: Sequence[str]
) -> Preprocessed:
    """`own_options` are those of the file's pragmas."""
    preprocessor = _Preprocessor(path, dialect)
    preprocessor.configure(read_options(own_options))
    preprocessor.run(path, lines, depth=0)
    return preprocessor.result


def _is_comment(token: str) -> bool:
    return token.startswith("/*") and token.endswith("*/", 2)


def _without_comments(text: str) -> str:
    return "".join(token for token in _TOKEN.findall(text) if not _is_comment(token))


def _tokens(line: Line) -> list[_Token]:
    origins = line.all_origins()
    return [
        _Token(found[0], origins[found.start() : found.end()])
        for found in _TOKEN.finditer(line.text)
    ]


def _joined(first: Line, second: Line) -> Line:
    space = (second.number, 1, second.number, 1)
    origins = [*first.all_origins(), space, *second.all_origins()]
    return Line(f"{first.text} {second.text}", first.number, origins)


def _take_line(pending: list[Line]) -> Line:
    """A backslash at the end of a line joins it to the next, even in a Haskell comment."""
    parts = [pending.pop()]
    while pending and (text := parts[-1].text.rstrip(" \t")).endswith("\\"):
        parts[-1] = Line(text[:-1], parts[-1].number, parts[-1].all_origins()[: len(text) - 1])
        parts.append(pending.pop())
    if len(parts) == 1:
        return parts[0]
    origins = [origin for part in parts for origin in part.all_origins()]
    return Line("".join(part.text for part in parts), parts[0].number, origins)


class _Preprocessor:
    def __init__(self, path: str, dialect: Dialect) -> None:
        self.result = Preprocessed([], [], [])
        self._path = path
        self._dialect = dialect
        self._folder = dialect.folder or os.path.dirname(path)
        self._include_folders: list[str] = []
        self._versions = builtins.Versions(dialect.packages)
        # Names that may be defined by what cannot be read, and those surely undefined since.
        self._unknowable = {builtins.UNKNOWABLE}
        self._undefined: set[str] = set()
        self._unknown_names: list[str] = []  # in the condition at hand
        self._macros: dict[str, _Macro] = {}
        self._conditionals: list[_Conditional] = []
        self._budget = MAX_EXPANSION
        self._line = 1
        self._used_doubtful_macro = False
        self._last_sure: int | None = None  # the index of the last line of code that is not doubted
        self._is_at_seam = False  # no code has come since a doubtful branch began or ended

    def configure(self, own: Options) -> None:
        dialect = self._dialect
        shared, doubtful = read_options(dialect.options), read_options(dialect.doubtful_options)
        for name, body in [*shared.macros, *dialect.macros.items(), *own.macros]:
            if body is None:
                self._macros.pop(name, None)
            else:
                self._define(f"{name} {body}")
        for name, body in builtins.PREDEFINED.items():
            if name not in dialect.macros:
                self._define(f"{name} {body}")
        for name, _ in doubtful.macros:
            if name not in dialect.macros:
                self._doubt(name.partition("(")[0])
        for options in (shared, doubtful, own):
            folders = options.include_folders
            self._include_folders += [os.path.join(self._folder, each) for each in folders]
            if options.picks_processor_features:
                self._unknowable.add(builtins.PROCESSOR_FEATURES)
            for option in options.not_understood:
                self._report(f"the option `{option}` for CPP")
                self._lose_track()
        self._include_folders += dialect.include_folders
        for name, keeps_text in [*shared.headers, *own.headers]:
            before = len(self.result.lines)
            self._include(name, [self._folder], depth=0)
            if not keeps_text:
                del self.result.lines[before:]
                self._last_sure = None
        if doubtful.headers or doubtful.include_folders:
            self._lose_track()

    def _lose_track(self) -> None:
        """From here on, any name may have been defined."""
        self._unknowable.add(_WORD)
        self._undefined.clear()

    def _doubt(self, name: str) -> None:
        self._macros[name] = _Macro(None, [name], is_doubtful=True)

    def _define(self, text: str) -> None:
        if not (found := _DEFINITION.match(text)):
            self._report("a `#define` without a name")
            return
        parameters = None if found[2] is None else re.findall(r"\w+", found[2])
        body = _TOKEN.findall(found[3].strip())
        self._macros[found[1]] = _Macro(parameters, body, self._is_doubtful())

    def run(self, path: str, lines: list[Line], depth: int) -> None:
        pending = lines[::-1]
        outer = self._conditionals
        self._conditionals = [_Conditional(0, True, True, self._is_doubtful())]
        while pending:
            line = _take_line(pending)
            self._line = line.number
            if line.text.startswith("#") and (found := _DIRECTIVE.match(line.text)):
                text = self._close_comment(Line(found[2].rstrip(), line.number), pending).text
                if self._directive(found[1], text, path, depth):
                    continue
            if self._conditionals[-1].is_active:
                self._emit(self._close_comment(line, pending), pending)
        for conditional in self._conditionals[1:]:
            self.result.problems.append((conditional.line, "an `#if` without an `#endif`"))
        self._conditionals = outer

    def _report(self, reason: str) -> None:
        self.result.problems.append((self._line, reason))

    def _spend(self, characters: int) -> None:
        self._budget -= characters
        if self._budget < 0:
            reason = f"macros and headers expand past the limit of {MAX_EXPANSION:,} characters"
            raise SourceError(self._path, reason, self._line)

    def _is_doubtful(self) -> bool:
        return bool(self._conditionals) and self._conditionals[-1].is_doubtful

    def _is_defined(self, name: str) -> bool | None:
        """None if that cannot be known."""
        version = builtins.VERSION_MACRO.fullmatch(name)
        answer: bool | None = False
        if macro := self._macros.get(name):
            answer = None if macro.is_doubtful else True
        elif name not in self._undefined and not builtins.OTHER_PLATFORMS.fullmatch(name):
            answer = self._versions.is_defined(version) if version else False
            is_cabals = version and not name.isupper()
            if not (answer or is_cabals) and any(p.fullmatch(name) for p in self._unknowable):
                answer = None
        if answer is None:
            self._unknown_names.append(name)
        return answer

    def _close_comment(self, line: Line, pending: list[Line]) -> Line:
        """Joins the line that ends a C comment which this one opens, and drops those between."""
        last = _TOKEN.findall(line.text + " ")[-1] if "/*" in line.text else ""
        if not last.startswith("/*") or "*/" in line.text.rpartition("/*")[2]:
            return line
        for count, later in enumerate(reversed(pending[-MAX_ARGUMENT_LINES:]), 1):
            if "*/" in later.text:
                del pending[-count:]
                return _joined(line, later)
        return line

    def _directive(self, name: str, text: str, path: str, depth: int) -> bool:
        """Whether it is one: a line of Haskell may also begin with `#`."""
        current = self._conditionals[-1]
        if name in ("if", "ifdef", "ifndef"):
            inner = _Conditional(self._line, False, not current.is_active, current.is_doubtful)
            self._conditionals.append(inner)
            self._branch(name, text)
        elif name in ("elif", "elifdef", "elifndef", "else", "endif"):
            if len(self._conditionals) == 1:
                self._report(f"an `#{name}` without an `#if`")
            elif name == "endif":
                self._is_at_seam |= self._conditionals.pop().is_doubtful
            else:
                self._branch(name, "1" if name == "else" else text)
        elif not current.is_active:
            pass
        elif name == "define":
            self._define(text)
        elif name == "undef":
            self._undefine(_without_comments(text).strip())
        elif name == "include":
            self._include_as_written(_without_comments(text).strip(), path, depth)
        elif name == "error":
            if not current.is_doubtful:
                self._report("an `#error` is reached, so a macro differs from those of the build")
        else:
            return name in _IGNORED_DIRECTIVES
        return True

    def _undefine(self, name: str) -> None:
        if not self._is_doubtful():
            self._macros.pop(name, None)
            self._undefined.add(name)
        elif self._is_defined(name):
            self._doubt(name)

    def _branch(self, name: str, text: str) -> None:
        conditional = self._conditionals[-1]
        if conditional.is_settled:
            conditional.is_active = False
            return
        self._unknown_names.clear()
        if name.endswith("def"):
            macro = " ".join(_without_comments(text).split()[:1])
            text = ("!" if name.endswith("ndef") else "") + "defined " + macro
        value = self._condition(_without_comments(text))
        self._is_at_seam |= value is None or conditional.is_doubtful
        if value is not None:
            conditional.is_active = conditional.is_settled = value
            return
        conditional.is_active = conditional.is_doubtful = True
        if self._unknown_names:
            macro = self._unknown_names[0]
            self._report(
                f"an `#{name}` on `{macro}`, which cannot be known\n"
                "If the build defines it, add it to `[macros]` in stmcheck.toml."
            )
        else:
            self._report(f"an `#{name}` whose condition cannot be evaluated")

    def _condition(self, text: str) -> bool | None:
        def defined(test: re.Match[str]) -> str:
            answer = self._is_defined(test[1] or test[2])
            return UNKNOWN if answer is None else str(int(answer))

        def version(call: re.Match[str]) -> str:
            if macro := self._macros.get(call[1]):
                return call[1] if macro.parameters is None else call[0]
            name = builtins.VERSION_MACRO.fullmatch(call[1])
            if not (name and _NUMBERS.fullmatch(call[2])):
                return call[0]
            return str(int(self._versions.is_at_least(name, tuple(map(int, call[2].split(","))))))

        def settle(text: str) -> str:
            return _VERSION_CALL.sub(version, _DEFINED.sub(defined, text))

        def value(name: re.Match[str]) -> str:
            is_plain = name[0] in self._macros or self._is_defined(name[0]) is False
            return name[0] if is_plain else UNKNOWN

        self._used_doubtful_macro = False
        tokens = self._expand(_tokens(Line(settle(text), self._line)), [])
        text = settle("".join(token.text for token in tokens))
        if self._used_doubtful_macro or re.search(r"\bdefined\b", text):
            return None
        return evaluate(_NAME.sub(value, text))

    def _include_as_written(self, text: str, path: str, depth: int) -> None:
        self._used_doubtful_macro = False
        if not _HEADER_NAME.match(text):
            tokens = self._expand(_tokens(Line(text, self._line)), [])
            text = "".join(token.text for token in tokens).strip()
        found = _HEADER_NAME.match(text)
        if not found or self._used_doubtful_macro:
            self._report("an `#include` whose file cannot be known")
            self._lose_track()
        else:
            beside = [os.path.dirname(path)] if found[1] else []
            self._include(found[1] or found[2], beside, depth)

    def _include(self, name: str, first_folders: Sequence[str], depth: int) -> None:
        if depth >= MAX_INCLUDE_DEPTH:
            reason = f"headers include one another past the limit of {MAX_INCLUDE_DEPTH} levels"
            raise SourceError(self._path, reason, self._line)
        for folder in (*first_folders, *self._include_folders, self._folder):
            header = os.path.abspath(os.path.join(folder, name))
            self.result.headers.append(header)
            if os.path.isfile(header):
                self.run(header, self._header_lines(header), depth + 1)
                return
        if known := builtins.HEADERS.get(os.path.basename(name)):
            for macro, body in known.macros.items():
                self._define(f"{macro} {body}")
            self._unknowable.update(filter(None, [known.others]))
        else:
            self._report(
                f"the header `{name}`, which was not found\n"
                "If a build step generates it, add its folder to `source-folders` in stmcheck.toml."
            )
            self._lose_track()

    def _header_lines(self, header: str) -> list[Line]:
        try:
            text = read_source(header).text
        except SourceError as error:
            reason = f"its header `{os.path.basename(header)}` {error.reason}"
            raise SourceError(self._path, reason, self._line) from error
        self._spend(len(text) + 100)
        place = (self._line, 1, self._line, len("#include") + 1)
        return [Line(line, self._line, [place] * len(line)) for line in lines_without_ends(text)]

    def _emit(self, line: Line, pending: list[Line]) -> None:
        self._used_doubtful_macro = False
        if "/*" in line.text or not self._macros.keys().isdisjoint(_WORD.findall(line.text)):
            tokens = self._expand(_tokens(line), pending)
            origins = [origin for token in tokens for origin in token.origins]
            line = Line("".join(token.text for token in tokens), line.number, origins)
        if (self._used_doubtful_macro or self._is_doubtful()) and line.text.strip():
            line = line._replace(is_doubtful=True)
        lines = self.result.lines
        if _CODE.match(line.text):
            if self._is_at_seam and line.text[0].isspace():  # it may continue either declaration
                line = line._replace(is_doubtful=True)
                if self._last_sure is not None:
                    lines[self._last_sure] = lines[self._last_sure]._replace(is_doubtful=True)
            self._is_at_seam = False
            self._last_sure = self._last_sure if line.is_doubtful else len(lines)
        lines.append(line)

    def _expand(self, tokens: list[_Token], pending: list[Line], depth: int = 0) -> list[_Token]:
        """The arguments of a macro may run on into the `pending` lines."""
        result = []
        stack = tokens[::-1]
        while stack:
            token = stack.pop()
            macro = self._macros.get(token.text)
            if macro is None or token.text in token.expanded_from:
                if not _is_comment(token.text):
                    result.append(token)
                continue
            if depth + len(token.expanded_from) >= MAX_MACRO_DEPTH:
                reason = f"macros are nested past the limit of {MAX_MACRO_DEPTH} levels"
                raise SourceError(self._path, reason, self._line)
            if macro.is_doubtful:
                self._used_doubtful_macro = True
                self._unknown_names.append(token.text)
            values: dict[str, list[_Token]] = {}
            last = token
            if macro.parameters is not None:
                call = self._take_arguments(stack, pending, max(len(macro.parameters), 1))
                if call is None:
                    result.append(token)
                    continue
                arguments, last = call
                for parameter, argument in zip(macro.parameters, arguments, strict=False):
                    values[parameter] = self._expand(argument, [], depth + 1)
            stack += reversed(self._substitute(macro, values, token, last))
        return result

    def _substitute(
        self, macro: _Macro, values: Mapping[str, list[_Token]], name: _Token, last: _Token
    ) -> list[_Token]:
        place = (*name.origins[0][:2], *last.origins[-1][2:])
        expanded_from = name.expanded_from | {name.text}
        result: list[_Token] = []
        for text in macro.body:
            if text in values:
                parts = [
                    part._replace(expanded_from=part.expanded_from | expanded_from)
                    for part in values[text]
                ]
            else:
                if text.startswith(('"', "'")) and values:
                    text = _substitute_in_string(text, values)
                parts = [_Token(text, [place] * len(text), expanded_from)]
            self._spend(1 + sum(len(part.text) for part in parts))
            result += parts
        return result

    def _take_arguments(
        self, stack: list[_Token], pending: list[Line], count: int
    ) -> tuple[list[list[_Token]], _Token] | None:
        """Removes a call's arguments from the input; gives them and the closing bracket."""
        arguments: list[list[_Token]] = [[]]
        taken: list[_Token] = []
        depth = lines = 0
        while stack or (depth and lines < min(len(pending), MAX_ARGUMENT_LINES)):
            if not stack:
                lines += 1
                line = pending[-lines]
                stack += reversed(_tokens(_joined(Line("", line.number), line)))
            taken.append(token := stack.pop())
            self._spend(1)
            if depth == 0 and token.text != "(":
                if token.text.isspace():
                    continue
                break
            depth += (token.text == "(") - (token.text == ")")
            if depth == 0:
                if len(arguments) != count:
                    break
                del pending[len(pending) - lines :]
                return arguments, token
            if depth == 1 and token.text == ",":
                arguments.append([])
            elif depth > 1 or token.text != "(":
                arguments[-1].append(token)
        del pending[len(pending) - lines :]
        stack += reversed(taken)
        if depth or len(taken) > 2:
            self._report("a macro call with the wrong number of arguments, or no closing bracket")
            self._used_doubtful_macro = True
        return None


def _substitute_in_string(text: str, values: Mapping[str, list[_Token]]) -> str:
    def replace(word: re.Match[str]) -> str:
        return "".join(token.text for token in values[word[0]]) if word[0] in values else word[0]

    return _WORD.sub(replace, text)
