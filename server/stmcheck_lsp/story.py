"""What the hover on a check says."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from stmcheck.engine.diagnostics import clause_heading, equations
from stmcheck.report import Check, Counterexample, Note, Stages
from stmcheck.span import Span
from stmcheck.story import interleaving_steps
from stmcheck_lsp.markup import Paragraph

MOST_STEPS = 16


def paragraphs(checks: Sequence[Check], stages: Stages | None) -> Iterator[Paragraph]:
    """The most telling come first, since an editor clips a long hover."""
    for check in checks:
        yield Paragraph(f"{check.kind.capitalize()} {check.verdict!s}", check.reason)
        yield from _failure(check)
    if not checks:
        yield Paragraph("Not checked", "no invariant or contract applies here")
    if stages:
        yield from _pure_form(stages)
    for check in checks:
        if check.assumptions:
            yield Paragraph("Assuming", "; ".join(check.assumptions))
        if check.advice:
            yield Paragraph("What to do", check.advice)


def relocated(check: Check, moved: Callable[[Span], Span | None]) -> Check:
    """With the places that its story gives by line. A step in deleted code is left out."""

    def note(old: Note | None) -> Note | None:
        span = moved(old.span) if old else None
        return replace(old, span=span) if old and span else None

    example, interleaving = check.counterexample, check.interleaving
    if example:
        example = replace(example, path=tuple(filter(None, map(note, example.path))))
    if interleaving:
        rest, observer = note(interleaving.rest), note(interleaving.observer)
        interleaving = replace(interleaving, rest=rest, observer=observer) if rest else None
    span = moved(check.span) or check.span
    return replace(check, span=span, counterexample=example, interleaving=interleaving)


def _failure(check: Check) -> Iterator[Paragraph]:
    if check.clause and check.clause.text not in check.reason:
        yield Paragraph(clause_heading(check).capitalize(), code=check.clause.text)
    if example := check.counterexample:
        yield from _example(example)
        if steps := interleaving_steps(check):
            yield Paragraph("How another thread sees it", steps=steps)
        if example.path:
            yield Paragraph("Path taken", steps=_path(example.path, check.span.path))
    if check.cause:
        yield Paragraph("Cause", check.cause.text)


def _example(example: Counterexample) -> Iterator[Paragraph]:
    columns = {"before": dict(example.before), "after": dict(example.after)}
    columns = {heading: values for heading, values in columns.items() if values}
    names = dict.fromkeys(name for values in columns.values() for name in values)
    rows = [[name, *(values.get(name, "") for values in columns.values())] for name in names]
    facts = []
    if example.arguments:
        facts.append(f"with `{equations(example.arguments)}`")
    if example.result is not None:
        facts.append(f"the result is `{example.result}`")
    if facts or rows:
        table = [["variable", *columns], *rows] if rows else []
        yield Paragraph("For example", ", ".join(facts), table=table)


def _path(notes: Sequence[Note], home: str) -> list[tuple[str, str]]:
    def place(span: Span) -> str:
        return f"line {span.line}" + (f" of {os.path.basename(span.path)}" * (span.path != home))

    steps = [(place(note.span), note.text) for note in notes]
    if len(steps) > MOST_STEPS + 1:
        half = MOST_STEPS // 2
        steps[half:-half] = [("then", f"{len(steps) - MOST_STEPS} more steps")]
    return steps


def _pure_form(stages: Stages) -> Iterator[Paragraph]:
    if stages.pure_form is None:
        yield Paragraph("Pure form", "none could be made")
    else:
        yield Paragraph("Pure form", code=stages.pure_form)
    if stages.opaque:
        yield Paragraph("No model for", ", ".join(stages.opaque))
