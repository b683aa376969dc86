"""Completion and definitions inside annotations. Elsewhere these are another server's job."""

from collections.abc import Iterable, Sequence

from lsprotocol import types

from stmcheck.analysis import Meaning, NameKind
from stmcheck.span import Span
from stmcheck_lsp.documents import Document
from stmcheck_lsp.markup import Paragraph, render
from stmcheck_lsp.server import Server

TRIGGER_CHARACTERS = ["{", "."]
KINDS = {
    NameKind.KEYWORD: types.CompletionItemKind.Keyword,
    NameKind.FORM: types.CompletionItemKind.Snippet,
    NameKind.CONSTRUCTOR: types.CompletionItemKind.Constructor,
    NameKind.FIELD: types.CompletionItemKind.Field,
    NameKind.VARIABLE: types.CompletionItemKind.Variable,
    NameKind.FUNCTION: types.CompletionItemKind.Function,
}


def content(
    parts: Iterable[Paragraph], formats: Sequence[types.MarkupKind] | None
) -> types.MarkupContent:
    markdown = types.MarkupKind.Markdown in (formats or ())
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    return types.MarkupContent(kind, render(parts, markdown))


def paragraphs(meaning: Meaning) -> list[Paragraph]:
    parts = [Paragraph("", code=meaning.code), Paragraph("", meaning.prose)]
    return [part for part in parts if part.code or part.prose]


async def meaning_at(
    server: Server, document: Document, point: Span
) -> tuple[Span, Meaning] | None:
    lines, analysis = document.lines, server.documents.analysis
    found = await server.documents.in_thread(lambda _: analysis.meaning(point))
    return found if document.lines is lines else None


async def definition(server: Server, params: types.DefinitionParams) -> types.Location | None:
    if (document := server.documents.get(params.text_document.uri)) is None:
        return None
    found = await meaning_at(server, document, document.point(params.position))
    return server.location(found[1].definition) if found and found[1].definition else None


async def completion(server: Server, params: types.CompletionParams) -> types.CompletionList | None:
    if (document := server.documents.get(params.text_document.uri)) is None:
        return None
    lines, point = document.lines, document.point(params.position)
    found = await server.documents.in_thread(lambda _: server.documents.analysis.completions(point))
    if found is None:
        return None
    if document.lines is not lines:  # the user is typing on, so have the client ask again
        return types.CompletionList(is_incomplete=True, items=[])
    documents = server.client_capabilities.text_document
    abilities = documents.completion.completion_item if documents and documents.completion else None
    formats = abilities.documentation_format if abilities else None
    range_ = lines.range(found.replaces)
    items = [
        types.CompletionItem(
            label=item.name,
            kind=KINDS[item.kind],
            detail=item.code or None,
            documentation=_documentation(item.prose, formats),
            sort_text=f"{index:05}",
            insert_text_format=types.InsertTextFormat.Snippet if item.template else None,
            text_edit=types.TextEdit(range_, item.template or item.name),
        )
        for index, item in enumerate(found.items)
        if item.template is None or (abilities and abilities.snippet_support)
    ]
    return types.CompletionList(is_incomplete=found.is_partial, items=items)


def _documentation(
    prose: str, formats: Sequence[types.MarkupKind] | None
) -> types.MarkupContent | str | None:
    return content([Paragraph("", prose)], formats) if prose and formats else prose or None
