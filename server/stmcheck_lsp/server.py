"""The server, and what it tells the client unasked."""

import asyncio
import itertools
import os
import tempfile
from collections import Counter
from collections.abc import Sequence

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from stmcheck.analysis import Report
from stmcheck.report import Diagnostic, Note, Severity, Verdict
from stmcheck.span import Span
from stmcheck_lsp.documents import Document, Documents

STATUS = "stmcheck/status"
SECONDS_BEFORE_PROGRESS = 0.5
SECONDS_BETWEEN_REFRESHES = 0.05

SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.INFORMATION: types.DiagnosticSeverity.Information,
    Severity.HINT: types.DiagnosticSeverity.Hint,
}


def _plain(range_: types.Range) -> dict[str, dict[str, int]]:
    """Far quicker to send, and a status has one for each check at each keystroke."""
    start, end = range_.start, range_.end
    return {
        "start": {"line": start.line, "character": start.character},
        "end": {"line": end.line, "character": end.character},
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
        self.documents = Documents(self)
        self.was_shut_down = False
        self.runs_commands = False  # the client has none of its own for the code lenses
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._refresh: asyncio.TimerHandle | None = None
        self._watchers: set[asyncio.Task[None]] = set()
        self._tokens = itertools.count(1)

    def shutdown(self) -> None:
        self.documents.shut_down()
        if self._scratch:
            self._scratch.cleanup()
        super().shutdown()  # type: ignore[no-untyped-call]

    def scratch_folder(self) -> str:
        self._scratch = self._scratch or tempfile.TemporaryDirectory(prefix="stmcheck-")
        return self._scratch.name

    def location(self, span: Span) -> types.Location:
        uri, lines = self.documents.uri_and_lines(span.path)
        return types.Location(uri, lines.range(span))

    def diagnostic(self, document: Document, diagnostic: Diagnostic) -> types.Diagnostic:
        """One about another file, such as the settings, goes on the first line and leads there."""
        span, message, notes = diagnostic.span, diagnostic.message, diagnostic.related
        if span.path != document.path:
            message = f"{os.path.basename(span.path)}, line {span.line}: {message}"
            notes = (Note(span, diagnostic.message), *notes)
            span = Span(document.path, 1, 1, 2, 1)
        if (advice := document.advice.get(span)) and (span, diagnostic.code) in document.failures:
            message += f"\n{advice}"
        related = [types.DiagnosticRelatedInformation(self.location(n.span), n.text) for n in notes]
        return types.Diagnostic(
            range=document.lines.range(span),
            message=message,
            severity=SEVERITIES[diagnostic.severity],
            code=diagnostic.code,
            source="stmcheck",
            related_information=related or None,
            tags=[types.DiagnosticTag.Unnecessary] if diagnostic.code == "unused-ignore" else None,
        )

    def publish(self, document: Document) -> None:
        self.publish_early(document, document.report.diagnostics)

    def publish_early(self, document: Document, diagnostics: Sequence[Diagnostic]) -> None:
        converted = [self.diagnostic(document, each) for each in diagnostics]
        self.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(document.uri, converted, document.version)
        )

    def state_changed(self, document: Document) -> None:
        checks = document.checks()
        counts = Counter(check.verdict for _, check in checks)
        status = {
            "uri": document.uri,
            "version": document.version,
            "stale": document.is_stale,
            "counts": {str(verdict): counts[verdict] for verdict in Verdict},
            "checks": [
                {
                    "range": _plain(document.lines.range(at)),
                    "kind": c.kind.value,
                    "verdict": str(c.verdict),
                }
                for at, c in checks
            ],
        }
        self.protocol.notify(STATUS, status)
        workspace = self.client_capabilities.workspace
        refreshes = workspace and workspace.code_lens and workspace.code_lens.refresh_support
        if refreshes and self._refresh is None:
            loop = asyncio.get_running_loop()
            self._refresh = loop.call_later(SECONDS_BETWEEN_REFRESHES, self._refresh_lenses)

    def check_started(self, document: Document, checking: asyncio.Task[Report]) -> None:
        window = self.client_capabilities.window
        if window and window.work_done_progress:
            watcher = asyncio.create_task(self._show_progress(document, checking))
            self._watchers.add(watcher)
            watcher.add_done_callback(self._watchers.discard)

    def _refresh_lenses(self) -> None:
        self._refresh = None
        if not self.was_shut_down:
            self.workspace_code_lens_refresh(None)

    async def _show_progress(self, document: Document, checking: asyncio.Task[Report]) -> None:
        await asyncio.wait([checking], timeout=SECONDS_BEFORE_PROGRESS)
        if checking.done():
            return
        token, progress = f"stmcheck-{next(self._tokens)}", self.work_done_progress
        try:
            await progress.create_async(token)
        except JsonRpcException:
            return
        message = f"checking {os.path.basename(document.path)}"
        progress.begin(token, types.WorkDoneProgressBegin("stmcheck", message=message))
        told = None
        while not (await asyncio.wait([checking], timeout=SECONDS_BEFORE_PROGRESS / 2))[0]:
            if (tally := document.progress) and tally != told:
                told, text = tally, f"{message} ({tally[0]} of {tally[1]})"
                progress.report(token, types.WorkDoneProgressReport(message=text))
        progress.end(token, types.WorkDoneProgressEnd())
