"""The open documents, and the checks that keep their diagnostics current."""

import asyncio
import logging
import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar
from urllib.parse import quote

from lsprotocol import types
from pygls import uris

from stmcheck.analysis import (
    Analysis,
    CancelledError,
    Edit,
    Report,
    UnreadableFileError,
    apply_edits,
    canonical_path,
)
from stmcheck_lsp.positions import LineIndex

T = TypeVar("T")

# These threads only wait for worker processes; with plenty, a hover never queues behind checks.
WAITING_THREADS = 64

logger = logging.getLogger(__name__)


@dataclass(slots=True, eq=False)
class Document:
    uri: str
    path: str
    version: int
    lines: LineIndex
    checking: asyncio.Task[Report | None] | None = None
    reads: frozenset[str] | None = None  # None until it has been checked


class Documents:
    """Used from the event loop alone. `publish` is given each report that is still current."""

    def __init__(self, publish: Callable[[Document, Report], None]) -> None:
        self.analysis = Analysis()
        self.encoding = "utf-16"
        self._publish = publish
        self._open: dict[str, Document] = {}
        self._stamps: dict[str, tuple[int, int] | None] = {}
        self._threads = ThreadPoolExecutor(WAITING_THREADS)

    def get(self, uri: str) -> Document | None:
        return self._open.get(uri)

    def open(self, item: types.TextDocumentItem) -> None:
        lines = LineIndex(item.text, self.encoding)
        self._discard(item.uri)
        self._open[item.uri] = Document(item.uri, _path_of(item), item.version, lines)
        self._text_changed(self._open[item.uri])

    def change(
        self, uri: str, version: int, changes: Sequence[types.TextDocumentContentChangeEvent]
    ) -> None:
        if document := self.get(uri):
            for change in changes:
                text = change.text
                if isinstance(change, types.TextDocumentContentChangePartial):
                    span = document.lines.span(document.path, change.range)
                    text = apply_edits(document.lines.text, [Edit(span, text)])
                document.lines = LineIndex(text, self.encoding)
            document.version = version
            self._text_changed(document)

    def close(self, uri: str) -> None:
        if document := self._discard(uri):
            twin = self._at(document.path)  # the same file, under another spelling of its URI
            self.analysis.set_text(document.path, twin.lines.text if twin else None)
            self.analysis.file_changed(document.path)
            self._check_readers_of(document.path)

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
        if document and document.checking:
            document.checking.cancel()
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
        if document.checking:
            document.checking.cancel()
        self._notice_changes_on_disk(document.reads or ())
        document.checking = asyncio.create_task(self._check_and_publish(document))

    def _notice_changes_on_disk(self, paths: Iterable[str]) -> None:
        """Not every client watches files, and none watches those outside its workspace."""
        for path in paths:
            stamp = _stamp(path)
            if self._stamps.setdefault(path, stamp) != stamp:
                self._stamps[path] = stamp
                self.analysis.file_changed(path)

    async def _check_and_publish(self, document: Document) -> Report | None:
        try:
            report = await self.in_thread(
                lambda cancel: self.analysis.check([document.path], cancel=cancel)
            )
        except Exception:
            logger.exception("%s could not be checked", document.path)
            return None
        document.reads = report.reads
        self._notice_changes_on_disk(report.reads - self._stamps.keys())
        self._publish(document, report)
        # This document may have become a caller of another's helper.
        reaches = report.reaches
        for other in self._open.values():
            if other.path in reaches and document.path not in (other.reads or ()):
                self._check(other)
        return report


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
