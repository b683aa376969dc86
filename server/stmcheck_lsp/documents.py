"""The open documents, and the checks that keep their diagnostics current."""

import asyncio
import logging
import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Protocol, TypeVar
from urllib.parse import quote

from lsprotocol import types
from pygls import uris

from stmcheck.analysis import (
    Analysis,
    CancelledError,
    Edit,
    Interim,
    Invariants,
    Progress,
    Report,
    UnreadableFileError,
    apply_edits,
    canonical_path,
    usual_cache_folder,
)
from stmcheck.report import STALE_WRITE, Check, CheckKind, Diagnostic, Note, Severity
from stmcheck.settings import candidates
from stmcheck.span import Span
from stmcheck_lsp.drift import Drift
from stmcheck_lsp.positions import LineIndex

T = TypeVar("T")

# These threads only wait for worker processes; with plenty, a hover never queues behind checks.
WAITING_THREADS = 64
# Trying fixes keeps workers busy, so it waits for a pause in the typing.
SECONDS_BEFORE_ADVICE = 0.3

logger = logging.getLogger(__name__)


@dataclass(slots=True, eq=False)
class Document:
    """The places of `report`, `invariants` and `advice` are those of the text last checked."""

    uri: str
    path: str
    version: int
    lines: LineIndex
    drift: Drift
    report: Report = field(default_factory=Report)
    invariants: Invariants = field(default_factory=Invariants)
    advice: Mapping[Span, str] = field(default_factory=dict)
    is_stale: bool = True
    checking: asyncio.Task[Report] | None = None
    advising: asyncio.Task[None] | None = None
    progress: tuple[int, int] | None = None  # declarations done, and in all
    reads: frozenset[str] | None = None  # None until it has been checked

    def point(self, position: types.Position) -> Span:
        return self.lines.span(self.path, types.Range(position, position))

    def checks(self) -> list[tuple[Span, Check]]:
        """The last verdicts, each with the place that it has now."""
        moved = ((self.drift.moved(check.span), check) for check in self.report.checks)
        return [(span, check) for span, check in moved if span]

    def diagnostics_with(self, found: Interim) -> list[Diagnostic]:
        """A declaration that is still being checked keeps its last ones, so that none flickers."""
        fresh = {(diagnostic.span, diagnostic.code) for diagnostic in found.diagnostics}
        kept = []
        for old in self.report.diagnostics:
            span = self.drift.moved(old.span) if old.name in found.pending else None
            if span and (span, old.code) not in fresh:
                notes = [Note(at, n.text) for n in old.related if (at := self.drift.moved(n.span))]
                kept.append(replace(old, span=span, related=tuple(notes)))
        return [*found.diagnostics, *kept]

    @property
    def failures(self) -> set[tuple[Span, str]]:
        """The place and diagnostic code of each finding that may get advice."""
        checks = (
            check
            for check in self.report.checks
            if check.kind is CheckKind.TRANSACTION or check.may_lack_a_clause
        )
        stale = {(d.span, d.code) for d in self.report.diagnostics if d.code == STALE_WRITE}
        return stale | {(check.span, check.code) for check in checks if check.code}

    def stop(self) -> None:
        for task in (self.checking, self.advising):
            if task:
                task.cancel()


class Listener(Protocol):
    def check_started(self, document: Document, checking: asyncio.Task[Report]) -> None: ...

    def state_changed(self, document: Document) -> None: ...

    def publish_early(self, document: Document, diagnostics: Sequence[Diagnostic]) -> None:
        """Some units are still running."""

    def publish(self, document: Document) -> None:
        """Called only while the document's report is about its present text."""


class Documents:
    """Used from the event loop alone."""

    def __init__(self, listener: Listener) -> None:
        self.analysis = Analysis(cache=usual_cache_folder())
        self.encoding = "utf-16"
        self._listener = listener
        self._open: dict[str, Document] = {}
        self._stamps: dict[str, tuple[int, int] | None] = {}
        self._threads = ThreadPoolExecutor(WAITING_THREADS)

    def get(self, uri: str) -> Document | None:
        return self._open.get(uri)

    def all(self) -> Iterable[Document]:
        return self._open.values()

    @property
    def is_busy(self) -> bool:
        return any(document.is_stale for document in self._open.values())

    def open(self, item: types.TextDocumentItem) -> None:
        lines = LineIndex(item.text, self.encoding)
        self._discard(item.uri)
        path = _path_of(item)
        self._open[item.uri] = Document(item.uri, path, item.version, lines, Drift(path))
        self._text_changed(self._open[item.uri])

    def change(
        self, uri: str, version: int, changes: Sequence[types.TextDocumentContentChangeEvent]
    ) -> None:
        if document := self.get(uri):
            for change in changes:
                text = change.text
                if isinstance(change, types.TextDocumentContentChangePartial):
                    span = document.lines.span(document.path, change.range)
                    old = document.lines.slice(span)
                    document.drift.record((span.line, span.column), old, text)
                    text = apply_edits(document.lines.text, [Edit(span, text)])
                else:
                    document.drift.record((1, 1), document.lines.text, text)
                document.lines = LineIndex(text, self.encoding)
            document.version = version
            self._text_changed(document)

    def close(self, uri: str) -> None:
        if document := self._discard(uri):
            document.report, document.is_stale = Report(), False
            self._listener.state_changed(document)
            twin = self._at(document.path)  # the same file, under another spelling of its URI
            self.analysis.set_text(document.path, twin.lines.text if twin else None)
            self.analysis.file_changed(document.path)
            if twin or self.uri_and_lines(document.path)[1].text == document.lines.text:
                self._check_readers_of(document.path)
            else:  # the file may hold an invariant or a call that the buffer had lost
                for other in self._open.values():
                    self._check(other)

    def files_changed(self, events: Iterable[types.FileEvent]) -> None:
        """Any file may have become an import or a caller, unless its buffer stands in for it."""
        matters = False
        for event in events:
            if (file := uris.to_fs_path(event.uri)) is not None:
                path = canonical_path(file)
                self.analysis.file_changed(path)
                matters |= event.type != types.FileChangeType.Changed or not self._at(path)
        for document in self._open.values() if matters else ():
            self._check(document)

    def shut_down(self) -> None:
        for uri in list(self._open):
            self._discard(uri)
        self.analysis.close()
        self._threads.shutdown(wait=False, cancel_futures=True)

    async def report(self, document: Document) -> Report | None:
        """Waits for the report on the present text. None if the text changes meanwhile."""
        version = document.version
        while (checking := document.checking) is not None:
            await asyncio.wait([checking])
            if document.version != version:
                break
            if document.checking is checking:
                return None if checking.cancelled() else checking.result()
        return None

    async def in_thread(self, request: Callable[[threading.Event], T]) -> T:
        """Run a blocking request, whose event is set if this coroutine is cancelled."""
        cancel = threading.Event()
        try:
            return await asyncio.get_running_loop().run_in_executor(self._threads, request, cancel)
        except CancelledError:
            raise asyncio.CancelledError from None
        finally:
            cancel.set()

    def uri_and_lines(self, path: str) -> tuple[str, LineIndex]:
        if document := self._at(path):
            return document.uri, document.lines
        try:
            text = self.analysis.text(path)
        except UnreadableFileError:
            text = ""
        return uris.from_fs_path(path) or path, LineIndex(text, self.encoding)

    def _at(self, path: str) -> Document | None:
        return next((document for document in self._open.values() if document.path == path), None)

    def _discard(self, uri: str) -> Document | None:
        document = self._open.pop(uri, None)
        if document:
            document.stop()
        return document

    def _text_changed(self, document: Document) -> None:
        self.analysis.set_text(document.path, document.lines.text)
        self._check(document)
        self._check_readers_of(document.path, besides=document)

    def _check_readers_of(self, path: str, besides: Document | None = None) -> None:
        for other in self._open.values():
            if other is not besides and (other.reads is None or path in other.reads):
                self._check(other)

    def _check(self, document: Document) -> None:
        document.stop()
        self._notice_changes_on_disk([*(document.reads or ()), *candidates(document.path)])
        document.is_stale, document.progress, document.advice = True, None, {}
        document.checking = asyncio.create_task(self._check_and_publish(document))
        self._listener.state_changed(document)
        self._listener.check_started(document, document.checking)

    def _notice_changes_on_disk(self, paths: Iterable[str]) -> None:
        """Not every client watches files, and none watches those outside its workspace."""
        for path in paths:
            stamp = _stamp(path)
            if self._stamps.setdefault(path, stamp) != stamp:
                self._stamps[path] = stamp
                self.analysis.file_changed(path)

    async def _check_and_publish(self, document: Document) -> Report:
        path, analysis = document.path, self.analysis

        def advance(progress: Progress) -> None:
            if progress.total > 1:
                document.progress = progress.done, progress.total

        loop, task = asyncio.get_running_loop(), asyncio.current_task()

        def publish_early(found: Interim) -> None:
            if (
                document.checking is task
                and document.is_stale
                and self.get(document.uri) is document
            ):
                self._listener.publish_early(document, document.diagnostics_with(found))

        def interim(found: Interim) -> None:
            loop.call_soon_threadsafe(publish_early, found)

        def check(stop: threading.Event) -> Report:
            return analysis.check([path], cancel=stop, progress=advance, interim=interim)

        try:
            report, invariants = await asyncio.gather(
                self.in_thread(check),
                self.in_thread(lambda stop: self._invariants(path, stop)),
            )
        except Exception as error:
            logger.exception("%s could not be checked", path)
            message = f"stmcheck could not check this file ({error!r}); its log has more"
            fault = Diagnostic(Span(path, 1, 1, 2, 1), None, Severity.WARNING, "unproved", message)
            report, invariants = Report(diagnostics=(fault,)), Invariants()
        now_binds = invariants.binds_neighbours and not document.invariants.binds_neighbours
        document.report, document.invariants, document.advice = report, invariants, {}
        document.drift, document.is_stale = Drift(path), False
        document.reads = report.reads
        self._notice_changes_on_disk(report.reads - self._stamps.keys())
        self._listener.publish(document)
        self._listener.state_changed(document)
        if document.failures:
            document.advising = asyncio.create_task(self._advise(document))
        # This document may have become a caller of another's helper, or put an invariant on it.
        reaches = report.reaches
        for other in self._open.values():
            is_affected = other.path in reaches or (now_binds and other is not document)
            if is_affected and document.path not in (other.reads or ()):
                self._check(other)
        return report

    def _invariants(self, path: str, cancel: threading.Event) -> Invariants:
        return Invariants() if cancel.is_set() else self.analysis.invariants(path)

    async def _advise(self, document: Document) -> None:
        await asyncio.sleep(SECONDS_BEFORE_ADVICE)
        path, report = document.path, document.report
        try:
            document.advice = await self.in_thread(
                lambda cancel: self.analysis.merge_advice(path, report, cancel=cancel)
            )
            if document.advice:
                self._listener.publish(document)
            fixes = await self.in_thread(
                lambda cancel: self.analysis.missing_clauses(path, report, cancel=cancel)
            )
            if clauses := {at: fix.advice for fix in reversed(fixes) for at in fix.settles}:
                document.advice = {**document.advice, **clauses}
                self._listener.publish(document)
        except Exception:
            logger.exception("fixes in %s could not be tried", path)


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def _path_of(item: types.TextDocumentItem) -> str:
    """A document that is no file, such as an untitled one, gets a folder of its own."""
    if item.uri.startswith("file:") and (path := uris.to_fs_path(item.uri)):
        return canonical_path(path)
    is_literate = item.uri.endswith(".lhs") or item.language_id in ("literate haskell", "lhaskell")
    name = "Main.lhs" if is_literate else "Main.hs"
    return canonical_path(os.path.join(os.sep, quote(item.uri, safe="")[:200], name))
