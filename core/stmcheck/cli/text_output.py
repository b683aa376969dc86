"""Reports for people, laid out as rustc does."""

import os
import re
import shlex
import textwrap
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from stmcheck.analysis import Fix, MergeOffer, Report
from stmcheck.cli.sources import Sources
from stmcheck.cli.style import Line, Part, Style, render
from stmcheck.cli.terminal import display_width, printable
from stmcheck.engine.diagnostics import (
    checks_behind,
    clause_heading,
    counterexample_parts,
    equations,
)
from stmcheck.report import STALE_WRITE, Check, Diagnostic, Explanation, Note, Severity, Verdict
from stmcheck.settings import FILE_NAME
from stmcheck.span import Span
from stmcheck.story import interleaving_steps

LONGEST_QUOTATION = 200
CONTEXT_BEFORE = 40
MOST_FILES_NAMED = 3
MOST_STEPS = 12
PROSE_WIDTH = 84
CODE = re.compile(r"`[^`]*`|\{-.*?-\}")
GLUE = "\0"
NOTHING_CHECKED = (
    "Nothing was checked: no invariant or contract applies. "
    "State one in a comment, such as {- STM invariant balance >= 0 -}."
)
SEVERITY_STYLES = {
    Severity.ERROR: Style.RED,
    Severity.WARNING: Style.YELLOW,
    Severity.INFORMATION: Style.CYAN,
    Severity.HINT: Style.CYAN,
}
VERDICT_STYLES = {
    Verdict.PROVED: Style.GREEN,
    Verdict.VIOLATED: Style.RED,
    Verdict.UNKNOWN: Style.YELLOW,
    Verdict.IGNORED: Style.CYAN,
}


def check_text(
    report: Report, remedies: Mapping[Span, str | Fix], sources: Sources, colour: bool
) -> str:
    blocks = [
        _diagnostic(diagnostic, check, remedies, sources)
        for diagnostic, check in checks_behind(report.diagnostics, report.checks)
    ]
    return render([*blocks, _summary(report, sources)], colour)


def explain_text(
    explained: Iterable[tuple[Explanation, Span]], sources: Sources, colour: bool
) -> str:
    """Each transaction comes with the extent of its source."""
    blocks = [_explanation(explanation, extent, sources) for explanation, extent in explained]
    return render(blocks, colour) or "There is no `atomically` here."


def _diagnostic(
    diagnostic: Diagnostic,
    check: Check | None,
    remedies: Mapping[Span, str | Fix],
    sources: Sources,
) -> Iterator[Line]:
    notes = _notes(check) if check else diagnostic.related
    width = len(str(max([diagnostic.span.line, *(note.span.line for note in notes)])))
    style = SEVERITY_STYLES[diagnostic.severity]
    heading = f"{diagnostic.severity}[{diagnostic.code}]:"
    first, *rest = (check.reason if check else diagnostic.message).split("\n")
    yield [(style, heading), " ", (Style.BOLD, first)]
    yield from ([" " * (len(heading) + 1), line] for line in rest)
    label = f"in {diagnostic.name}" if diagnostic.name else ""
    yield from _quote(diagnostic.span, "-->", (style, "^"), label, width, sources)
    for note in notes:
        yield _gutter(width)
        yield from _quote(note.span, ":::", (Style.BLUE, "-"), note.text, width, sources)
    if check:
        remarks = list(_remarks(check, remedies, sources))
    else:
        remedy = remedies.get(diagnostic.span) if diagnostic.code == STALE_WRITE else None
        if isinstance(remedy, Fix) and not remedy.is_merge:
            remedy = None
        remarks = list(_help(diagnostic.span, None, remedy, sources))
    if remarks:
        yield _gutter(width)
        column = max(len(heading) for heading, _ in remarks) + 2
        for heading, text in remarks:
            first, *rest = text.split("\n")
            padding = " " * (column - len(heading) - 1)
            yield [*_gutter(width, "="), " ", (Style.BOLD, f"{heading}:"), padding, first]
            yield from ([" " * (width + 3 + column), line] for line in rest)


def _gutter(width: int, sign: str = "|", number: int | str = "") -> Line:
    return [(Style.BLUE, f"{number:>{width}} {sign}")]


def _notes(check: Check) -> tuple[Note, ...]:
    clause = check.clause and Note(
        check.clause.span, f"{clause_heading(check)}: {check.clause.text}"
    )
    return (*filter(None, (clause, check.cause)), *check.calls)


def _remarks(
    check: Check, remedies: Mapping[Span, str | Fix], sources: Sources
) -> Iterator[tuple[str, str]]:
    """A counterexample reads in order of time: before, the path, after."""
    if example := check.counterexample:
        values = {heading: equations(each) for heading, each in counterexample_parts(example)}
        after = values.pop("after", None)
        yield from values.items()
        if example.path:
            yield "path", _path(example.path, check.span.path)
        if after:
            yield "after", after
        if example.result is not None:
            yield "result", example.result
    if steps := interleaving_steps(check):
        numbered = (f"{number}. {who} {what}" for number, (who, what) in enumerate(steps, 1))
        yield "race", _wrapped(numbered, indent="   ")
    yield from (("assuming", assumption) for assumption in check.assumptions)
    yield from _help(check.span, check.advice, remedies.get(check.span), sources)


def _help(
    span: Span, advice: str | None, remedy: str | Fix | None, sources: Sources
) -> Iterator[tuple[str, str]]:
    if isinstance(remedy, MergeOffer | Fix):
        offer, edits = (
            (remedy.advice, remedy.elsewhere) if isinstance(remedy, Fix) else (remedy, ())
        )
        paths = dict.fromkeys([span.path, *(edit.span.path for edit in edits)])
        files = shlex.join(map(sources.show_path, paths))
        yield "help", f"{_wrapped([offer])}\nTo apply it, run `stmcheck fix {files}`."
    elif help_lines := [text for text in (advice, remedy) if text]:
        yield "help", _wrapped(help_lines)


def _wrapped(paragraphs: Iterable[str], indent: str = "") -> str:
    """Code between backticks stays on one line, so that it can be copied."""
    wrapper = textwrap.TextWrapper(
        PROSE_WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    lines = (line for paragraph in paragraphs for line in paragraph.split("\n"))
    glued = (CODE.sub(lambda code: code[0].replace(" ", GLUE), line) for line in lines)
    return "\n".join(map(wrapper.fill, glued)).replace(GLUE, " ")


def _path(steps: Sequence[Note], home: str) -> str:
    """Steps on one line share a row. A long path keeps its two ends."""
    rows: list[tuple[str, list[str]]] = []
    for step in steps:
        file = "line " if step.span.path == home else f"{os.path.basename(step.span.path)}:"
        place = f"{file}{step.span.line}"
        if rows and rows[-1][0] == place and len("; ".join([*rows[-1][1], step.text])) < 64:
            rows[-1][1].append(step.text)
        else:
            rows.append((place, [step.text]))
    width = max(len(place) for place, _ in rows)
    lines = [f"{place:<{width}}  {'; '.join(texts)}" for place, texts in rows]
    if len(lines) > MOST_STEPS + 1:
        half = MOST_STEPS // 2
        hidden = sum(len(texts) for _, texts in rows[half:-half])
        lines[half:-half] = [f"... {hidden} more steps"]
    return "\n".join(lines)


def _quote(
    span: Span, arrow: str, mark: tuple[Style, str], label: str, width: int, sources: Sources
) -> Iterator[Line]:
    """The first line of a span, underlined."""
    yield [" " * width, (Style.BLUE, arrow), " ", _location(span, sources)]
    line = sources.line(span.path, span.line)
    if line is None:
        yield from ([*_gutter(width), " ", text] for text in label.split("\n"))
        return
    start = span.column - 1
    end = span.end_column - 1 if span.end_line == span.line else len(line.rstrip())
    if len(line) > LONGEST_QUOTATION:
        line, start, end = _excerpt(line, start, end)
    indent = display_width(line[:start])
    style, sign = mark
    marks = sign * max(1, display_width(line[:end]) - indent)
    yield _gutter(width)
    yield [*_gutter(width, number=span.line), " ", line]
    first, *rest = label.split("\n")
    yield [*_gutter(width), " " * (indent + 1), (style, f"{marks} {first}".rstrip())]
    yield from ([*_gutter(width), " " * (indent + len(marks) + 2), (style, more)] for more in rest)


def _excerpt(line: str, start: int, end: int) -> tuple[str, int, int]:
    if (cut := start - CONTEXT_BEFORE) > 0:
        line, start, end = "..." + line[cut:], start - cut + 3, end - cut + 3
    if len(line) > LONGEST_QUOTATION:
        line = line[:LONGEST_QUOTATION] + "..."
    return line, start, end


def _location(span: Span, sources: Sources) -> str:
    return f"{sources.show_path(span.path)}:{span.line}:{span.column}"


def _elsewhere(report: Report, bound: Collection[Span], sources: Sources) -> str:
    files = sorted({span.path for span in bound})
    count = "1 transaction" if len(bound) == 1 else f"{len(bound)} transactions"
    where = "another file" if len(files) == 1 else f"{len(files)} other files"
    named = [*report.outlines, *files]
    paths = named if len(named) <= MOST_FILES_NAMED else [os.path.commonpath(named)]
    shown = [os.curdir if path == os.getcwd() else sources.show_path(path) for path in paths]
    command = shlex.join(["stmcheck", "check", *shown])
    return f"{count} in {where} must keep these invariants too; run `{command}`"


def _summary(report: Report, sources: Sources) -> Iterator[Line]:
    proved = [check for check in report.checks if check.verdict is Verdict.PROVED]
    for assumption in dict.fromkeys(a for check in proved for a in check.assumptions):
        first, *rest = assumption.split("\n")
        yield [(Style.BOLD, "assuming:"), " ", first]
        yield from ([" " * len("assuming: "), line] for line in rest)
    if hidden := Counter(diagnostic.code for diagnostic in report.turned_off):
        codes = ", ".join(f"{count} {code}" for code, count in sorted(hidden.items()))
        yield [(Style.BOLD, "not shown:"), f" {codes} (turned off in {FILE_NAME})"]
    if bound := report.bound_elsewhere:
        yield [(Style.BOLD, "not checked:"), " ", _elsewhere(report, bound, sources)]
    if not report.checks:
        yield ["0 checks" if report.diagnostics or hidden or bound else NOTHING_CHECKED]
        return
    counts = Counter(check.verdict for check in report.checks)
    total = "1 check:" if len(report.checks) == 1 else f"{len(report.checks)} checks:"
    line: list[Part] = [(Style.BOLD, total)]
    for verdict, style in VERDICT_STYLES.items():
        if counts[verdict] or verdict is not Verdict.IGNORED:
            text = f"{counts[verdict]} {verdict!s}"
            line += [", " if len(line) > 1 else " ", (style, text) if counts[verdict] else text]
    yield line


def _explanation(explanation: Explanation, extent: Span, sources: Sources) -> Iterator[Line]:
    stages = explanation.stages
    owner = f" in {explanation.name}" if explanation.name else ""
    yield [(Style.BOLD, f"{_location(explanation.span, sources)}: transaction{owner}")]
    width = len(str(extent.end_line))
    source = "\n".join(
        f"{number:>{width}} | {printable(sources.line(extent.path, number) or '')}"
        for number in range(extent.line, extent.end_line + 1)
    )
    for heading, text in [
        ("source", source),
        ("pure form", stages.pure_form or "(none could be made)"),
        ("opaque", ", ".join(stages.opaque)),
        ("wrapped", stages.wrapped),
        ("simplified", stages.simplified),
    ]:
        if text:
            yield ["  ", (Style.BLUE, f"{heading}:")]
            yield from (["    ", line] for line in text.split("\n"))
