"""The C preprocessor, in the traditional mode that GHC uses, keeping the origin of all text."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from stmcheck.syntax.cpp_condition import evaluate
from stmcheck.syntax.source import Line, Origin, SourceError, lines_without_ends, read_source

MAX_MACRO_DEPTH = 64
MAX_EXPANSION = 300_000  # characters that macros and headers may add to one file
MAX_INCLUDE_DEPTH = 16
MAX_ARGUMENT_LINES = 200

PREDEFINED = {
    "__GLASGOW_HASKELL__": "912",
    "__GLASGOW_HASKELL_PATCHLEVEL1__": "2",
    "__GLASGOW_HASKELL_TH__": "1",
    "__IO_MANAGER_MIO__": "1",
    "linux_HOST_OS": "1",
    "x86_64_HOST_ARCH": "1",
}
# What `MachDeps.h`, which comes with GHC, defines on x86_64.
_MACHINE = {
    "WORD_SIZE_IN_BITS": "64",
    "SIZEOF_HSINT": "8",
    "SIZEOF_HSWORD": "8",
    "SIZEOF_VOID_P": "8",
}

_DIRECTIVE = re.compile(r"#\s*([a-z]+)\b(.*)", re.DOTALL)
_DEFINITION = re.compile(r"\s*([A-Za-z_]\w*)(?:\(([^)]*)\))?(.*)", re.DOTALL)
_TOKEN = re.compile(r""""(?:[^"\\]|\\.)*+"|(?<![\w'])'(?:[^'\\]|\\.)'|/\*.*?(?:\*/|$)|\w+|\s+|.""")
_WORD = re.compile(r"\w+")
_DEFINED = re.compile(r"\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))")
_VERSION_TEST = re.compile(r"\bMIN_(?:TOOL_)?VERSION_\w+")
_PACKAGE_VERSION = re.compile(r"(?:MIN_)?(?:TOOL_)?VERSION_[a-z]\w*")
_VERSION_CALL = re.compile(rf"({_VERSION_TEST.pattern})\s*\([^()]*\)")
_IGNORED_DIRECTIVES = ("line", "pragma", "warning", "error")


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
    path: str, lines: list[Line], macros: Mapping[str, str], include_folders: Sequence[str]
) -> Preprocessed:
    """A key of `macros` is a name, or a name with parameters: `MIN_VERSION_base(a,b,c)`."""
    preprocessor = _Preprocessor(path, include_folders)
    for name, body in {**PREDEFINED, **macros}.items():
        preprocessor.define(f"{name} {body}")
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


def _continued(first: Line, second: Line) -> Line:
    """A backslash at the end of a line joins it to the next, even in a Haskell comment."""
    origins = [*first.all_origins()[: len(first.text) - 1], *second.all_origins()]
    return Line(first.text[:-1] + second.text, first.number, origins)


class _Preprocessor:
    def __init__(self, path: str, include_folders: Sequence[str]) -> None:
        self.result = Preprocessed([], [], [])
        self._path = path
        self._include_folders = include_folders
        self._macros: dict[str, _Macro] = {}
        self._conditionals: list[_Conditional] = []
        self._budget = MAX_EXPANSION
        self._line = 1
        self._used_doubtful_macro = False

    def define(self, text: str) -> None:
        if not (found := _DEFINITION.match(text)):
            self._report("a `#define` without a name")
            return
        parameters = None if found[2] is None else re.findall(r"\w+", found[2])
        body = _TOKEN.findall(re.sub(r"\s*##\s*(?=\w)", "/**/", found[3].strip()))
        self._macros[found[1]] = _Macro(parameters, body, self._is_doubtful())

    def run(self, path: str, lines: list[Line], depth: int) -> None:
        pending = lines[::-1]
        outer = self._conditionals
        self._conditionals = [_Conditional(0, True, True, self._is_doubtful())]
        while pending:
            line = pending.pop()
            self._line = line.number
            if line.text.startswith("#") and (found := _DIRECTIVE.match(line.text)):
                text = found[2].rstrip()
                while text.endswith("\\") and pending:
                    text = text[:-1] + pending.pop().text.rstrip()
                text = self._close_comment(Line(text, line.number), pending).text
                if self._directive(found[1], text, path, depth):
                    continue
            while line.text.endswith("\\") and pending:
                line = _continued(line, pending.pop())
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

    def _is_defined(self, name: str) -> bool:
        if macro := self._macros.get(name):
            self._used_doubtful_macro |= macro.is_doubtful
        return bool(macro or _VERSION_TEST.match(name) or _PACKAGE_VERSION.match(name))

    def _close_comment(self, line: Line, pending: list[Line]) -> Line:
        """Joins the line that ends a C comment which this one opens, and drops those between."""
        last = _TOKEN.findall(line.text.partition("--")[0] + " ")[-1] if "/*" in line.text else ""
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
        elif name in ("elif", "else", "endif"):
            if len(self._conditionals) == 1:
                self._report(f"an `#{name}` without an `#if`")
            elif name == "endif":
                self._conditionals.pop()
            else:
                self._branch(name, "1" if name == "else" else text)
        elif not current.is_active:
            pass
        elif name == "define":
            self.define(text)
        elif name == "undef":
            self._macros.pop(_without_comments(text).strip(), None)
        elif name == "include":
            self._include(_without_comments(text).strip()[1:-1], path, depth)
        else:
            return name in _IGNORED_DIRECTIVES
        return True

    def _branch(self, name: str, text: str) -> None:
        conditional = self._conditionals[-1]
        if conditional.is_settled:
            conditional.is_active = False
            return
        self._used_doubtful_macro = False
        if name in ("ifdef", "ifndef"):
            text = ("!" if name == "ifndef" else "") + "defined " + " ".join(text.split()[:1])
        value = self._condition(_without_comments(text))
        if value is None:
            self._report(f"an `#{name}` whose condition cannot be evaluated")
        if value is None or self._used_doubtful_macro:
            conditional.is_active = conditional.is_doubtful = True
        else:
            conditional.is_active = conditional.is_settled = value

    def _condition(self, text: str) -> bool | None:
        def version(call: re.Match[str]) -> str:
            macro = self._macros.get(call[1])
            return "1" if macro is None else call[1] if macro.parameters is None else call[0]

        def settle(text: str) -> str:
            text = _DEFINED.sub(lambda test: str(int(self._is_defined(test[1] or test[2]))), text)
            return _VERSION_CALL.sub(version, text)

        tokens = self._expand(_tokens(Line(settle(text), self._line)), [])
        text = settle("".join(token.text for token in tokens))
        return None if re.search(r"\bdefined\b", text) else evaluate(text)

    def _include(self, name: str, path: str, depth: int) -> None:
        if depth >= MAX_INCLUDE_DEPTH:
            reason = f"headers include one another past the limit of {MAX_INCLUDE_DEPTH} levels"
            raise SourceError(self._path, reason, self._line)
        for folder in (os.path.dirname(path), *self._include_folders):
            header = os.path.abspath(os.path.join(folder, name))
            self.result.headers.append(header)
            if os.path.isfile(header):
                text = read_source(header).text
                self._spend(len(text) + 100)
                place = (self._line, 1, self._line, len("#include") + 1)
                lines = [
                    Line(line, self._line, [place] * len(line)) for line in lines_without_ends(text)
                ]
                self.run(header, lines, depth + 1)
                return
        for macro, body in _MACHINE.items() if name == "MachDeps.h" else ():
            self.define(f"{macro} {body}")

    def _emit(self, line: Line, pending: list[Line]) -> None:
        self._used_doubtful_macro = False
        if "/*" in line.text or not self._macros.keys().isdisjoint(_WORD.findall(line.text)):
            tokens = self._expand(_tokens(line), pending)
            origins = [origin for token in tokens for origin in token.origins]
            line = Line("".join(token.text for token in tokens), line.number, origins)
        if (self._used_doubtful_macro or self._is_doubtful()) and line.text.strip():
            line = line._replace(is_doubtful=True)
        self.result.lines.append(line)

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
            self._used_doubtful_macro |= macro.is_doubtful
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
                if text.startswith('"') and values:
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
