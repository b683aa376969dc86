"""The `stmcheck/stages` request: one transaction, from its source to what the solver is given."""

import textwrap
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from stmcheck.analysis import ExplainError, Report, split_lines
from stmcheck.report import Check, CheckKind, Explanation, Stages
from stmcheck.span import Span
from stmcheck_lsp.documents import Document
from stmcheck_lsp.lenses import TRANSACTIONS
from stmcheck_lsp.server import Server

HEADINGS = (
    "1. Source",
    "2. Pure form (T): from the arguments and the state, to the result and the new state",
    "3. Wrapped in the invariants: BAD is a failure, UNR a state that they rule out",
    "4. Simplified: it is proved if BAD cannot be reached",
)


async def stages_request(server: Server, params: Any) -> dict[str, str] | None:
    try:
        uri = params.textDocument.uri
        position = types.Position(params.position.line, params.position.character)
    except (AttributeError, TypeError, ValueError):
        raise JsonRpcInvalidParams("stmcheck/stages takes a textDocument and a position") from None
    return await stages_at(server, uri, position)


async def stages_at(server: Server, uri: str, position: types.Position) -> dict[str, str] | None:
    documents = server.documents
    if (document := documents.get(uri)) is None:
        return None
    lines, point = document.lines, document.point(position)
    if (report := await documents.report(document)) is None:
        return None
    try:
        sites = await documents.in_thread(
            lambda cancel: documents.analysis.explain_with_extents(
                document.path, point.line, cancel=cancel
            )
        )
    except ExplainError:
        return None  # a diagnostic says why
    check, site = _chosen(report, sites, point)
    if check:
        span, name, kind = check.span, check.name, check.kind
        stages = await documents.in_thread(
            lambda cancel: documents.analysis.stages(report, check, cancel=cancel)
        )
    elif site:
        span, name, kind, stages = site[0].span, site[0].name, CheckKind.TRANSACTION, site[0].stages
    else:
        return None
    if document.lines is not lines:
        return None
    title = kind.capitalize()
    if name:
        title += f" {name}" if kind is CheckKind.OPERATION else f" in {name}"
    title += f", line {span.line}"
    source = _source(document, site[1] if site else _declaration(report, span) or span)
    return {"title": title, "text": _text(title, check, source, stages)}


def _chosen(
    report: Report, sites: list[tuple[Explanation, Span]], point: Span
) -> tuple[Check | None, tuple[Explanation, Span] | None]:
    """The one at the point; else the one around it; else the first of its line or declaration."""
    checks = {check.span: check for check in report.checks if check.kind in TRANSACTIONS}
    by_word = {site[0].span: site for site in sites}
    home = _declaration(report, point)
    preferences = (
        [span for span in (*checks, *by_word) if span.contains(point)],
        [word for word, (_, extent) in reversed(by_word.items()) if extent.contains(point)],
        [span for span in sorted((*checks, *by_word)) if span.line == point.line],
        [span for span in sorted((*checks, *by_word)) if home and home.contains(span)],
    )
    span = next((spans[0] for spans in preferences if spans), point)
    return checks.get(span), by_word.get(span)


def _declaration(report: Report, span: Span) -> Span | None:
    outline = report.outlines.get(span.path)
    declaration = outline.declaration_at(span) if outline else None
    if declaration is None:
        return None
    # A signature may stand far from its equations.
    first = last = max(
        declaration.spans, key=lambda piece: piece.line <= span.line <= piece.end_line
    )
    for piece in sorted(declaration.spans):
        first = piece if piece.end_line + 1 == last.line else first
        last = piece if piece.line == last.end_line + 1 else last
    return Span(span.path, first.line, first.column, last.end_line, last.end_column)


def _source(document: Document, extent: Span) -> str:
    lines = split_lines(document.lines.text)[extent.line - 1 : extent.end_line]
    if document.path.endswith(".lhs"):
        lines = [" " + line[1:] if line.startswith(">") else line for line in lines]
    return textwrap.dedent("\n".join(line.rstrip().expandtabs() for line in lines))


def _text(title: str, check: Check | None, source: str, stages: Stages) -> str:
    verdict = f"{check.verdict!s}: {check.reason}" if check else "no invariant applies here"
    pure_form = stages.pure_form or _comment("None could be made.")
    if stages.opaque:
        pure_form += "\n" + _comment(f"No model for: {', '.join(stages.opaque)}")
    missing = _comment("None could be made." if check else "There is nothing to check.")
    bodies = (source, pure_form, stages.wrapped or missing, stages.simplified or missing)
    parts = (f"{_comment(head)}\n{body}" for head, body in zip(HEADINGS, bodies, strict=True))
    return "\n\n".join((f"{_comment(title)}\n{_comment(verdict)}", *parts)) + "\n"


def _comment(prose: str) -> str:
    return "\n".join(f"-- {line}" for line in textwrap.wrap(prose, 72, break_long_words=False))
