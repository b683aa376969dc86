"""Quick fixes."""

from lsprotocol import types

from stmcheck.analysis import Fix, Report
from stmcheck_lsp import reproducers
from stmcheck_lsp.documents import Document
from stmcheck_lsp.server import Server


async def code_actions(server: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    document = server.documents.get(params.text_document.uri)
    only = params.context.only
    if document is None or (only and types.CodeActionKind.QuickFix not in only):
        return []
    at = document.lines.span(document.path, params.range)
    report = await server.documents.report(document)
    if report is None:
        return []
    checking, analysis = document.checking, server.documents.analysis
    refusals: list[str] = []
    fixes = await server.documents.in_thread(
        lambda cancel: analysis.fixes(
            document.path, report, at=at, refused=refusals.append, cancel=cancel
        )
    )
    if document.checking is not checking:  # it, or a file that it reads, has changed
        return []
    actions = [_code_action(server, document, report, fix) for fix in fixes]
    documents = server.client_capabilities.text_document
    if documents and documents.code_action and documents.code_action.disabled_support:
        actions += [
            types.CodeAction(
                "Guard with `check`",
                types.CodeActionKind.QuickFix,
                disabled=types.CodeActionDisabled(reason),
            )
            for reason in dict.fromkeys(refusals)
        ]
    return actions + reproducers.offers(server, document, report, at)


def _code_action(server: Server, document: Document, report: Report, fix: Fix) -> types.CodeAction:
    changes: dict[str, list[types.TextEdit]] = {}
    for each in (*fix.edits, *fix.elsewhere):
        is_here, find = each.span.path == document.path, server.documents.uri_and_lines
        uri, lines = (document.uri, document.lines) if is_here else find(each.span.path)
        changes.setdefault(uri, []).append(types.TextEdit(lines.range(each.span), each.new_text))

    def identifier(uri: str) -> types.OptionalVersionedTextDocumentIdentifier:
        opened = server.documents.get(uri)
        return types.OptionalVersionedTextDocumentIdentifier(
            uri, opened.version if opened else None
        )

    workspace = server.client_capabilities.workspace
    if workspace and workspace.workspace_edit and workspace.workspace_edit.document_changes:
        versioned = [types.TextDocumentEdit(identifier(uri), changes[uri]) for uri in changes]
        edit = types.WorkspaceEdit(document_changes=versioned)
    else:
        edit = types.WorkspaceEdit(changes=changes)
    return types.CodeAction(
        title=fix.title,
        kind=types.CodeActionKind.QuickFix,
        diagnostics=[
            server.diagnostic(document, d) for d in report.diagnostics if d.span in fix.settles
        ],
        is_preferred=fix.is_preferred,
        edit=edit,
    )
