"""What a hover says. Users' text is escaped or fenced, so it is never read as Markdown."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stmcheck.report import Check, Stages
from stmcheck.service.diagnostics import clause_heading, counterexample_parts, equations

# What can start markup, an entity, an icon or a bare link in the middle of a line.
PUNCTUATION = re.compile(r"([\\`*_~\[\]()<>&#!$|@]|[.:](?=\S))")
CODE_SPAN = re.compile(r"`([^`]+)`")


@dataclass(frozen=True, slots=True)
class Paragraph:
    heading: str
    prose: str = ""
    code: str = ""


def hover_text(checks: Sequence[Check], stages: Stages | None, markdown: bool) -> str:
    """The verdict and the pure form come first, since an editor clips a long hover."""
    paragraphs = [Paragraph(f"{c.kind.capitalize()} {c.verdict!s}", c.reason) for c in checks]
    if not checks:
        paragraphs.append(Paragraph("Not checked", "no invariant or contract applies here"))
    if stages:
        paragraphs += _pure_form(stages)
    paragraphs += [paragraph for check in checks for paragraph in _details(check)]
    return "\n\n".join(map(_as_markdown if markdown else _as_plain_text, paragraphs))


def _details(check: Check) -> Iterator[Paragraph]:
    if check.clause:
        yield Paragraph(clause_heading(check).capitalize(), code=check.clause.text)
    if example := check.counterexample:
        rows = [f"-- {heading}\n{equations(v)}" for heading, v in counterexample_parts(example)]
        if example.result is not None:
            rows.append(f"-- result\n{example.result}")
        if rows:
            yield Paragraph("Counterexample", code="\n".join(rows))
    if check.cause:
        yield Paragraph("Cause", check.cause.text)
    if check.assumptions:
        yield Paragraph("Assuming", "; ".join(check.assumptions))
    if check.advice:
        yield Paragraph("What to do", check.advice)


def _pure_form(stages: Stages) -> Iterator[Paragraph]:
    if stages.pure_form is None:
        yield Paragraph("Pure form", "none could be made")
    else:
        yield Paragraph("Pure form", code=stages.pure_form)
    if stages.opaque:
        yield Paragraph("No model for", ", ".join(stages.opaque))


def _as_plain_text(paragraph: Paragraph) -> str:
    return "\n".join(
        filter(None, (f"{paragraph.heading}: {paragraph.prose}".strip(), paragraph.code))
    )


def _as_markdown(paragraph: Paragraph) -> str:
    text = f"**{paragraph.heading}**"
    if paragraph.prose:
        text += f": {_escape(paragraph.prose)}"
    if paragraph.code:
        longest = max(map(len, re.findall("`+", paragraph.code)), default=0)
        fence = "`" * max(3, longest + 1)
        text += f"\n{fence}haskell\n{paragraph.code}\n{fence}"
    return text


def _escape(prose: str) -> str:
    """Keeps code spans, inside which nothing is Markdown; but not where their ends are in doubt."""
    prose = " ".join(prose.split())
    pieces = [prose] if "``" in prose or prose.count("`") % 2 else CODE_SPAN.split(prose)
    return "".join(
        f"`{piece}`" if index % 2 else PUNCTUATION.sub(r"\\\1", piece)
        for index, piece in enumerate(pieces)
    )
