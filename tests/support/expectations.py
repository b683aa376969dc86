"""Checks a Haskell file against its `-- expect` comments.

`-- expect: X` is about the checks and diagnostics that start on its line, `-- expect NAME: X`
about all those in a top-level declaration, and `-- expect *: X` about all those in the file, or in
its cabal project, which is then checked as a whole. The worst verdict counts. X is a verdict,
`not-proved` or `not-violated`, with any diagnostic codes after it; or `warns CODE`; or `silent`,
for no diagnostic and no verdict but `proved`; or `unchecked`, for no check at all.

Every diagnostic needs an expectation that is about it and admits it. One with codes admits just
those codes; one without admits the diagnostics of the checks whose verdict it accepts.

`X (known gap: Y)` says that X is right and Y is what is found. It fails once X is found.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from stmcheck.analysis import canonical_path
from stmcheck.syntax.lexer import lex
from stmcheck.syntax.module import Module, parse_module
from stmcheck.syntax.source import lines_without_ends, read_source, unliterate

MARK = re.compile(r"--\s*expect\b")
EXPECT = re.compile(r"-- expect(?: ([\w']+|\*))?: ([\w -]+?)(?: \(known gap: ([\w -]+)\))?\s*$")
# Between backticks: a type that is not known, a model's name, or one that stmcheck made up.
INTERNAL = re.compile(r"(?<![^\s(\[])\?(?![^\s)\]])|\bModel\.|\w#\d|\bfield \w+ of |^is [A-Z]")
ACCEPTED = {
    **{word: {word} for word in ("proved", "violated", "unknown", "ignored", "unchecked")},
    "not-proved": {"violated", "unknown"},
    "not-violated": {"proved", "unknown"},
    "silent": {"proved", "unchecked"},
    "warns": set(),
}


class FaultyExpectationError(Exception):
    """It cannot be read, or is about nothing."""


@dataclass(frozen=True)
class Outcome:
    word: str
    codes: tuple[str, ...]

    @classmethod
    def parse(cls, text):
        word, *codes = text.split() or [""]
        if word not in ACCEPTED:
            raise FaultyExpectationError(f"`{word}` is no outcome")
        if word == "warns" and not codes:
            raise FaultyExpectationError("`warns` needs a code")
        return cls(word, tuple(codes))

    def __str__(self):
        return " ".join([self.word, *self.codes])

    def is_met(self, checks, diagnostics):
        return (
            (self.word == "warns" or _worst(checks) in ACCEPTED[self.word])
            and {each.code for each in diagnostics} >= set(self.codes)
            and not (self.word == "silent" and diagnostics)
        )

    def admits(self, diagnostic, checks):
        if self.codes:
            return diagnostic.code in self.codes
        behind = [c for c in checks if (c.span, c.code) == (diagnostic.span, diagnostic.code)]
        return bool(behind) and _worst(behind) in ACCEPTED[self.word]


@dataclass(frozen=True)
class Expectation:
    module: Module
    line: int
    name: str | None
    right: Outcome
    gap: Outcome | None

    @property
    def current(self):
        return self.gap or self.right

    def is_about(self, item):
        if self.name == "*":
            return True
        if item.span.path != self.module.path:
            return False
        if self.name is None:
            return item.span.line == self.line
        declaration = self.module.declaration_at(item.span)
        return self.name in (item.name, *(declaration.names if declaration else ()))

    def admits(self, diagnostic, checks):
        return self.is_about(diagnostic) and self.current.admits(diagnostic, checks)

    def shortfall(self, report):
        checks = list(filter(self.is_about, report.checks))
        diagnostics = list(filter(self.is_about, report.diagnostics))
        if self.gap and self.right.is_met(checks, diagnostics):
            excused = (each for each in diagnostics if self.gap.admits(each, checks))
            if all(self.right.admits(each, checks) for each in excused):
                return f"the known gap has closed: found {self.right}"
        if self.current.is_met(checks, diagnostics):
            return None
        found = " ".join([_worst(checks), *map(_describe, diagnostics)])
        return f"expected {self.current}, found {found}"


def sources(folder):
    return sorted(path for path in Path(folder).rglob("*") if path.suffix in (".hs", ".lhs"))


def unmet(analysis, path):
    """A line for each expectation that is faulty or not met, and each diagnostic without one."""
    path = Path(canonical_path(path))
    own, found = _read(path)
    others = _rest_of_project(path) if any(each.name == "*" for each in own) else []
    report = analysis.check([path, *others])
    found += [f"internal error: {c.reason}" for c in report.checks if "internal error" in c.reason]
    found += [f"not the user's code: `{each}`" for each in _quoted(report) if INTERNAL.search(each)]
    found += [f"{path.name}:{e.line}: {text}" for e in own if (text := e.shortfall(report))]
    every = own + [each for other in others for each in _read(other)[0]]
    return found + [
        f"{Path(each.span.path).name}:{each.span.line}: unexpected {_describe(each)}"
        for each in report.diagnostics
        if not any(expectation.admits(each, report.checks) for expectation in every)
    ]


def _quoted(report):
    for check in report.checks:
        for text in (check.reason, check.advice or "", *check.assumptions):
            yield from re.findall("`([^`]*)`", text)


def _rest_of_project(path):
    root = next((folder for folder in path.parents if any(folder.glob("*.cabal"))), None)
    return [each for each in sources(root) if each != path] if root else []


def _read(path):
    """The sound expectations, and a line for each of the others."""
    module = parse_module(str(path), read_source(str(path)).text)
    expectations, faults = [], []
    for number, line in enumerate(lines_without_ends(module.text), 1):
        if mark := MARK.search(line):
            try:
                expectations.append(_parse(module, number, line[mark.start() :]))
            except FaultyExpectationError as error:
                faults.append(f"{path.name}:{number}: {error}")
    return expectations, faults


def _parse(module, number, comment):
    if not (match := EXPECT.match(comment)):
        raise FaultyExpectationError("the expectation cannot be read")
    name, right, gap = match[1], Outcome.parse(match[2]), match[3] and Outcome.parse(match[3])
    if name is None:
        needs_nothing = any(o and o.word in ("silent", "unchecked") for o in (right, gap))
        if needs_nothing and not _has_code(module, number):
            raise FaultyExpectationError("there is no code on this line")
    elif name != "*" and not any(name in each.names for each in module.declarations):
        raise FaultyExpectationError(f"`{name}` is no top-level declaration")
    return Expectation(module, number, name, right, gap)


def _has_code(module, number):
    """An annotation counts as code, and so does a comment that could be taken for one."""
    alike = [span for span in module.comments if module.source_text(span).startswith("{- STM")]
    if any(span.line <= number <= span.end_line for span in (*module.annotation_spans, *alike)):
        return True
    lines = lines_without_ends(module.text)
    text = "\n".join(unliterate(lines) if module.path.endswith(".lhs") else lines)
    start = sum(len(line) + 1 for line in text.split("\n")[: number - 1])
    end = start + len(text[start:].partition("\n")[0])
    return bool(lex(text, module.extensions).skeleton[start:end].strip())


def _worst(checks):
    return str(max(check.verdict for check in checks)) if checks else "unchecked"


def _describe(diagnostic):
    return f"[{diagnostic.code}] {diagnostic.message}"
