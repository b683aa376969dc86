"""The code action that opens a reproducer. It is written only once the user picks it."""

import os
import re
import tempfile

from lsprotocol import types
from pygls import uris

from stmcheck.analysis import Report, ReproduceError
from stmcheck.report import CheckKind, Verdict
from stmcheck.span import Span
from stmcheck_lsp.commands import shows_documents
from stmcheck_lsp.documents import Document
from stmcheck_lsp.server import Server

COMMAND = "stmcheck.server.reproduce"
TITLE = "Write a program that shows this in GHC"


def offers(server: Server, document: Document, report: Report, at: Span) -> list[types.CodeAction]:
    """One, for the first violation on these lines."""
    for check in report.checks if shows_documents(server) else ():
        span = check.span
        is_here = span.path == at.path and span.line <= at.end_line and at.line <= span.end_line
        if is_here and check.verdict is Verdict.VIOLATED and check.kind is not CheckKind.CALL:
            arguments = [document.uri, document.lines.range(span).start]
            action = types.CodeAction(
                TITLE,
                kind=types.CodeActionKind.QuickFix,
                diagnostics=[
                    server.diagnostic(document, d) for d in report.diagnostics if d.span == span
                ],
                command=types.Command(TITLE, COMMAND, arguments=arguments),
            )
            return [action]
    return []


async def reproduce(server: Server, uri: str, position: types.Position) -> str | None:
    """Gives the program, and opens it as a temporary file."""
    document = server.documents.get(uri)
    if document is None or (report := await server.documents.report(document)) is None:
        return None
    line, analysis = position.line + 1, server.documents.analysis
    try:
        found = await server.documents.in_thread(
            lambda cancel: analysis.reproduce(document.path, line, report, cancel=cancel)
        )
    except ReproduceError as error:
        message = types.ShowMessageParams(types.MessageType.Warning, f"stmcheck: {error}")
        server.window_show_message(message)
        return None
    if shows_documents(server):
        path = _save(server.scratch_folder(), document.path, line, found.text)
        target = uris.from_fs_path(path) or path
        await server.window_show_document_async(types.ShowDocumentParams(target, take_focus=True))
    return found.text


def _save(folder: str, source: str, line: int, text: str) -> str:
    """Under a new name, since the user may have edited an earlier one."""
    stem = re.sub(r"[^A-Za-z0-9]+", "", os.path.splitext(os.path.basename(source))[0])[:100]
    path = os.path.join(tempfile.mkdtemp(dir=folder), f"Reproduce{stem}{line}.hs")
    with open(path, "w", encoding="utf-8", errors="replace") as file:
        file.write(text)
    return path
