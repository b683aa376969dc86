"""Hovers. None waits for a check: each answers from the last report."""

from collections.abc import Iterable

from lsprotocol import types

from stmcheck.analysis import ExplainError
from stmcheck.report import Stages
from stmcheck.span import Span
from stmcheck_lsp import authoring, story
from stmcheck_lsp.documents import Document
from stmcheck_lsp.markup import Paragraph
from stmcheck_lsp.server import Server

STALE = Paragraph("Stale", "this is the last verdict, and a new check is running")
CHECKING = Paragraph("Checking", "there is no verdict here yet")


async def hover(server: Server, params: types.HoverParams) -> types.Hover | None:
    document = server.documents.get(params.text_document.uri)
    if document is None:
        return None
    lines, point = document.lines, document.point(params.position)
    found: tuple[Span, Iterable[Paragraph]] | None
    if named := await authoring.meaning_at(server, document, point):
        found = named[0], authoring.paragraphs(named[1])
    else:
        found = await _about_checks(server, document, point) if document.lines is lines else None
    if found is None or document.lines is not lines:
        return None
    documents = server.client_capabilities.text_document
    formats = documents.hover.content_format if documents and documents.hover else None
    return types.Hover(authoring.content(found[1], formats), lines.range(found[0]))


async def _about_checks(
    server: Server, document: Document, point: Span
) -> tuple[Span, Iterable[Paragraph]] | None:
    under = [(at, check) for at, check in document.checks() if at.contains(point)]
    span = max((at for at, _ in under), default=None)  # the innermost
    stages = next((check.stages for at, check in under if at == span and check.stages), None)
    word, word_span = document.lines.word_at(point)
    if stages is None and word.endswith("atomically"):
        if not server.documents.is_busy:
            span, stages = await _transaction_at(server, document, point) or (span, None)
        elif span is None:
            return word_span, [CHECKING]
    if span is None:
        return None
    checks = [story.relocated(check, document.drift.moved) for at, check in under if at == span]
    return span, [*[STALE] * document.is_stale, *story.paragraphs(checks, stages)]


async def _transaction_at(
    server: Server, document: Document, point: Span
) -> tuple[Span, Stages] | None:
    analysis = server.documents.analysis
    try:
        explanations = await server.documents.in_thread(
            lambda cancel: analysis.explain(document.path, point.line, cancel=cancel)
        )
    except ExplainError:
        return None  # a diagnostic says why
    return next(((e.span, e.stages) for e in explanations if e.span.contains(point)), None)
