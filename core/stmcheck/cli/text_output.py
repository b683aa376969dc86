"""Reports for people, laid out as rustc does."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from stmcheck.analysis import Fix, Report
from stmcheck.cli.sources import Sources
from stmcheck.cli.terminal import display_width, printable
from stmcheck.report import Check, Diagnostic, Explanation, Note, Verdict
from stmcheck.service.diagnostics import (
    clause_heading,
    counterexample_parts,
    diagnostic_of,
    equations,
)
from stmcheck.span import Span

LONGEST_QUOTATION = 200
CONTEXT_BEFORE = 40
NOTHING_CHECKED = (
    "Nothing was checked: no invariant or contract applies. "
    "State one in a comment, such as {- STM invariant balance >= 0 -}."
)


def check_text(report: Report, fixes: Sequence[Fix], sources: Sources) -> str:
    checks = {diagnostic_of(check): check for check in report.checks}
    blocks = [_diagnostic(d, checks.get(d), fixes, sources) for d in report.diagnostics]
    return _join([*blocks, _summary(report)])


def explain_text(explained: Iterable[tuple[Explanation, Span]], sources: Sources) -> str:
    """Each transaction comes with the extent of its source."""
    blocks = [_explanation(explanation, extent, sources) for explanation, extent in explained]
    return _join(blocks or [["There is no `atomically` here."]])


def _join(blocks: Iterable[Iterable[str]]) -> str:
    return "\n\n".join("\n".join(printable(line).rstrip() for line in block) for block in blocks)


def _diagnostic(
    diagnostic: Diagnostic, check: Check | None, fixes: Sequence[Fix], sources: Sources
) -> Iterator[str]:
    notes = _notes(check) if check else diagnostic.related
    width = len(str(max([diagnostic.span.line, *(note.span.line for note in notes)])))
    message = check.reason if check else diagnostic.message
    yield from _hanging(f"{diagnostic.severity}[{diagnostic.code}]: ", message)
    label = f"in {diagnostic.name}" if diagnostic.name else ""
    yield from _quote(diagnostic.span, "-->", "^", label, width, sources)
    for note in notes:
        yield " " * width + " |"
        yield from _quote(note.span, ":::", "-", note.text, width, sources)
    if check and (remarks := list(_remarks(check, fixes))):
        yield " " * width + " |"
        for heading, text in remarks:
            yield from _hanging(f"{' ' * width} = {heading}", text)


def _notes(check: Check) -> tuple[Note, ...]:
    clause = check.clause and Note(
        check.clause.span, f"{clause_heading(check)}: {check.clause.text}"
    )
    return (*filter(None, (clause, check.cause)), *check.calls)


def _remarks(check: Check, fixes: Sequence[Fix]) -> Iterator[tuple[str, str]]:
    if example := check.counterexample:
        rows = [(heading, equations(values)) for heading, values in counterexample_parts(example)]
        if example.result is not None:
            rows.append(("result", example.result))
        width = max((len(heading) for heading, _ in rows), default=0)
        yield from ((f"{heading}:".ljust(width + 2), text) for heading, text in rows)
    yield from (("assuming: ", assumption) for assumption in check.assumptions)
    if fix := next((fix for fix in fixes if check.span in fix.settles), None):
        first, last = fix.settles[0].line, fix.settles[-1].line
        where = f"line {first}" if first == last else f"lines {first} to {last}"
        offer = "the merged one is proved, and your editor offers it as a quick fix"
        yield "help: ", f"merge the {len(fix.settles)} transactions on {where};\n{offer}"
    elif check.advice:
        yield "help: ", check.advice


def _hanging(heading: str, text: str) -> Iterator[str]:
    first, *rest = text.split("\n")
    yield heading + first
    yield from (" " * len(heading) + line for line in rest)


def _quote(
    span: Span, arrow: str, mark: str, label: str, width: int, sources: Sources
) -> Iterator[str]:
    """The first line of a span, underlined."""
    margin = " " * width
    yield f"{margin}{arrow} {_location(span, sources)}"
    line = sources.line(span.path, span.line)
    if line is None:
        yield from _hanging(f"{margin} | ", label)
        return
    start = span.column - 1
    end = span.end_column - 1 if span.end_line == span.line else len(line.rstrip())
    if len(line) > LONGEST_QUOTATION:
        line, start, end = _excerpt(line, start, end)
    indent = display_width(line[:start])
    marks = mark * max(1, display_width(line[:end]) - indent)
    yield f"{margin} |"
    yield f"{span.line:>{width}} | {printable(line)}"
    first, *rest = label.split("\n")
    yield f"{margin} | {' ' * indent}{marks} {first}"
    yield from (f"{margin} | {' ' * (indent + len(marks))} {more}" for more in rest)


def _excerpt(line: str, start: int, end: int) -> tuple[str, int, int]:
    if (cut := start - CONTEXT_BEFORE) > 0:
        line, start, end = "..." + line[cut:], start - cut + 3, end - cut + 3
    if len(line) > LONGEST_QUOTATION:
        line = line[:LONGEST_QUOTATION] + "..."
    return line, start, end


def _location(span: Span, sources: Sources) -> str:
    return f"{sources.show_path(span.path)}:{span.line}:{span.column}"


def _summary(report: Report) -> Iterator[str]:
    if not report.checks:
        yield "0 checks" if report.diagnostics else NOTHING_CHECKED
        return
    proved = [check for check in report.checks if check.verdict is Verdict.PROVED]
    for assumption in dict.fromkeys(a for check in proved for a in check.assumptions):
        yield from _hanging("assuming: ", assumption)
    counts = Counter(check.verdict for check in report.checks)
    shown = [Verdict.PROVED, Verdict.VIOLATED, Verdict.UNKNOWN]
    shown += [Verdict.IGNORED] if counts[Verdict.IGNORED] else []
    total = "1 check" if len(report.checks) == 1 else f"{len(report.checks)} checks"
    yield f"{total}: " + ", ".join(f"{counts[verdict]} {verdict!s}" for verdict in shown)


def _explanation(explanation: Explanation, extent: Span, sources: Sources) -> Iterator[str]:
    stages = explanation.stages
    owner = f" in {explanation.name}" if explanation.name else ""
    yield f"{_location(explanation.span, sources)}: transaction{owner}"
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
            yield f"  {heading}:"
            yield from _hanging("    ", text)
