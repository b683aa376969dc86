"""The protocol's requests and notifications."""

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from stmcheck.analysis import ExplainError, Fix, Report
from stmcheck.report import Diagnostic, Severity, Stages
from stmcheck.span import Span
from stmcheck_lsp.documents import Document, Documents
from stmcheck_lsp.hover import hover_text

WATCHED_FILES = ("**/*.hs", "**/*.lhs", "**/*.cabal", "**/package.yaml")

SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.INFORMATION: types.DiagnosticSeverity.Information,
    Severity.HINT: types.DiagnosticSeverity.Hint,
}


class Protocol(LanguageServerProtocol):
    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        """Replaces pygls's, which splits lines at form feeds and then alters the ranges to fit."""
        assert isinstance(self._server, Server)
        document = params.text_document
        self._server.documents.change(document.uri, document.version, params.content_changes)


class Server(LanguageServer):
    """Texts live in `documents`; those in pygls's workspace are not kept up to date."""

    def __init__(self, version: str) -> None:
        super().__init__("stmcheck", version, protocol_cls=Protocol)
        self.documents = Documents(self._publish)
        self.was_shut_down = False

    def shutdown(self) -> None:
        self.documents.shut_down()
        super().shutdown()  # type: ignore[no-untyped-call]

    def diagnostic(self, document: Document, diagnostic: Diagnostic) -> types.Diagnostic:
        paths = {note.span.path for note in diagnostic.related}
        files = {path: self.documents.uri_and_lines(path) for path in paths}
        related = []
        for note in diagnostic.related:
            uri, lines = files[note.span.path]
            location = types.Location(uri, lines.range(note.span))
            related.append(types.DiagnosticRelatedInformation(location, note.text))
        return types.Diagnostic(
            range=document.lines.range(diagnostic.span),
            message=diagnostic.message,
            severity=SEVERITIES[diagnostic.severity],
            code=diagnostic.code,
            source="stmcheck",
            related_information=related or None,
            tags=[types.DiagnosticTag.Unnecessary] if diagnostic.code == "unused-ignore" else None,
        )

    def _publish(self, document: Document, report: Report) -> None:
        diagnostics = [self.diagnostic(document, d) for d in report.diagnostics]
        self.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(document.uri, diagnostics, document.version)
        )


def create_server(version: str) -> Server:
    server = Server(version)
    server.feature(types.INITIALIZE)(initialize)
    server.feature(types.INITIALIZED)(initialized)
    server.feature(types.SHUTDOWN)(shutdown)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(did_open)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(did_close)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(did_change_watched_files)
    server.feature(types.TEXT_DOCUMENT_HOVER)(hover)
    quick_fixes = types.CodeActionOptions(code_action_kinds=[types.CodeActionKind.QuickFix])
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, quick_fixes)(code_actions)
    return server


def initialize(server: Server, params: types.InitializeParams) -> None:
    encoding = server.workspace.position_encoding
    server.documents.encoding = types.PositionEncodingKind(encoding or "utf-16").value


def initialized(server: Server, params: types.InitializedParams) -> None:
    workspace = server.client_capabilities.workspace
    watching = workspace.did_change_watched_files if workspace else None
    if watching and watching.dynamic_registration:
        watchers = [types.FileSystemWatcher(pattern) for pattern in WATCHED_FILES]
        registration = types.Registration(
            "stmcheck-files",
            types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
            types.DidChangeWatchedFilesRegistrationOptions(watchers),
        )
        server.client_register_capability(types.RegistrationParams([registration]))


def shutdown(server: Server, params: None) -> None:
    server.was_shut_down = True
    server.documents.shut_down()


def did_open(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    server.documents.open(params.text_document)


def did_close(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    server.documents.close(uri)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))


def did_change_watched_files(server: Server, params: types.DidChangeWatchedFilesParams) -> None:
    server.documents.files_changed(params.changes)


async def hover(server: Server, params: types.HoverParams) -> types.Hover | None:
    document = server.documents.get(params.text_document.uri)
    if document is None:
        return None
    lines = document.lines
    point = lines.span(document.path, types.Range(params.position, params.position))
    report = await server.documents.report(document)
    if report is None:
        return None
    under = [check for check in report.checks if check.span.contains(point)]
    span = max((check.span for check in under), default=None)  # the innermost
    checks = [check for check in under if check.span == span]
    stages = next((check.stages for check in checks if check.stages), None)
    if stages is None and (unchecked := await _transaction_at(server, document, point)):
        span, stages = unchecked
        checks = [check for check in under if check.span == span]
    if span is None or document.lines is not lines:
        return None
    markdown = _reads_markdown(server)
    kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
    content = types.MarkupContent(kind, hover_text(checks, stages, markdown))
    return types.Hover(content, lines.range(span))


async def _transaction_at(
    server: Server, document: Document, point: Span
) -> tuple[Span, Stages] | None:
    if not document.lines.word_at(point).endswith("atomically"):
        return None
    analysis = server.documents.analysis
    try:
        explanations = await server.documents.in_thread(
            lambda cancel: analysis.explain(document.path, point.line, cancel=cancel)
        )
    except ExplainError:
        return None  # a diagnostic says why
    return next(((e.span, e.stages) for e in explanations if e.span.contains(point)), None)


def _reads_markdown(server: Server) -> bool:
    documents = server.client_capabilities.text_document
    formats = documents.hover.content_format if documents and documents.hover else None
    return types.MarkupKind.Markdown in (formats or ())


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
    fixes = await server.documents.in_thread(
        lambda cancel: analysis.fixes(document.path, report, at=at, cancel=cancel)
    )
    if document.checking is not checking:  # it, or a file that it reads, has changed
        return []
    return [_code_action(server, document, report, fix) for fix in fixes]


def _code_action(server: Server, document: Document, report: Report, fix: Fix) -> types.CodeAction:
    edits = [types.TextEdit(document.lines.range(e.span), e.new_text) for e in fix.edits]
    workspace = server.client_capabilities.workspace
    if workspace and workspace.workspace_edit and workspace.workspace_edit.document_changes:
        identifier = types.OptionalVersionedTextDocumentIdentifier(document.uri, document.version)
        edit = types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(identifier, edits)])
    else:
        edit = types.WorkspaceEdit(changes={document.uri: edits})
    return types.CodeAction(
        title=fix.title,
        kind=types.CodeActionKind.QuickFix,
        diagnostics=[
            server.diagnostic(document, d) for d in report.diagnostics if d.span in fix.settles
        ],
        is_preferred=True,
        edit=edit,
    )
