"""Renders paragraphs. Users' text is escaped or fenced, so it is never read as Markdown."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

# What can start markup, an entity, an icon or a bare link in the middle of a line.
PUNCTUATION = re.compile(r"([\\`*_~\[\]()<>&#!$|@]|[.:](?=\S))")
CODE_SPAN = re.compile(r"`([^`]+)`")


@dataclass(frozen=True, slots=True)
class Paragraph:
    """The first row of `table` has its headings, and the other rows are code.

    A step is a label and some prose.
    """

    heading: str
    prose: str = ""
    code: str = ""
    table: Sequence[Sequence[str]] = ()
    steps: Sequence[tuple[str, str]] = ()


def render(paragraphs: Iterable[Paragraph], markdown: bool) -> str:
    return "\n\n".join(map(_as_markdown if markdown else _as_plain_text, paragraphs))


def _as_plain_text(paragraph: Paragraph) -> str:
    widths = [max(map(len, column)) for column in zip(*paragraph.table, strict=True)]
    lines = [
        f"{paragraph.heading}: {paragraph.prose}".strip() if paragraph.heading else paragraph.prose,
        paragraph.code,
        *("  ".join(map(str.ljust, row, widths)).rstrip() for row in paragraph.table),
        *(f"{n}. {label}: {text}" for n, (label, text) in enumerate(paragraph.steps, 1)),
    ]
    return "\n".join(filter(None, lines))


def _as_markdown(paragraph: Paragraph) -> str:
    heading = f"**{paragraph.heading}**" if paragraph.heading else ""
    lines = [": ".join(filter(None, (heading, _escape(paragraph.prose))))]
    if paragraph.code:
        longest = max(map(len, re.findall("`+", paragraph.code)), default=0)
        fence = "`" * max(3, longest + 1)
        lines += [f"{fence}haskell", paragraph.code, fence]
    if paragraph.table:
        headings, *rows = paragraph.table
        cells = [headings, [":--"] * len(headings), *([*map(_cell, row)] for row in rows)]
        lines += ["", *(f"| {' | '.join(row)} |" for row in cells)]
    if paragraph.steps:
        steps = enumerate(paragraph.steps, 1)
        lines += ["", *(f"{n}. *{_escape(who)}*: {_escape(text)}" for n, (who, text) in steps)]
    return "\n".join(lines).lstrip("\n")


def _cell(code: str) -> str:
    """Renderers disagree about a bar inside a code span inside a table."""
    code = re.sub(r"\s*[\r\n]\s*", " ", code)
    if not code or "|" in code or "`" in code:
        return PUNCTUATION.sub(r"\\\1", code)
    return f"`{code}`"


def _escape(prose: str) -> str:
    """Keeps code spans, inside which nothing is Markdown; but not where their ends are in doubt."""
    prose = " ".join(prose.split())
    pieces = [prose] if "``" in prose or prose.count("`") % 2 else CODE_SPAN.split(prose)
    return "".join(
        f"`{piece}`" if index % 2 else PUNCTUATION.sub(r"\\\1", piece)
        for index, piece in enumerate(pieces)
    )
