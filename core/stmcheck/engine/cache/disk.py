"""The cache on disk: one SQLite file, which any number of processes share.

Note [Disk]
A row has a *slot*, which says what it is about, and holds the last value for it. The value is
MessagePack, read back only as the type that the caller names, so loading runs no code. Its seal is
a digest of the value, its key and stmcheck itself: a row that is stale, damaged or from another
version is simply a miss. SQLite makes each write atomic, and a fault of the cache is no error.
"""

import os
import sqlite3
import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

import msgspec

from stmcheck.engine.cache.digests import combined, tool_digest

T = TypeVar("T")

FILE_NAME = "results-1.sqlite"
_DAYS_KEPT = 30
_SECONDS_TO_WAIT = 1.0
_MOST_UNWRITTEN = 2000
_SCHEMA = """
    PRAGMA synchronous = OFF;
    PRAGMA trusted_schema = OFF;
    CREATE TABLE IF NOT EXISTS results (slot BLOB PRIMARY KEY, day INTEGER, seal BLOB, value BLOB);
    CREATE INDEX IF NOT EXISTS by_day ON results (day);
"""
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


@cache
def _decoder(type_: Any) -> msgspec.msgpack.Decoder[Any]:
    return msgspec.msgpack.Decoder(type_)


class Disk:
    """Any thread may use it. The file is open from a use until `close`; fork only outside that."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self._path = os.path.join(folder, FILE_NAME)
        self._connection: sqlite3.Connection | None = None
        self._has_failed = False
        self._unwritten: dict[bytes, tuple[bytes, bytes]] = {}
        self._lock = threading.RLock()

    def get(self, slot: bytes, key: bytes, type_: type[T]) -> T | None:
        with self._lock:
            rows = self._run("SELECT seal, value FROM results WHERE slot = ?", slot)
        for seal, value in rows:
            if isinstance(value, bytes) and seal == _seal(slot, key, value):
                with suppress(msgspec.MsgspecError, ValueError, RecursionError):
                    return cast(T, _decoder(cast(Any, type_)).decode(value))
        return None

    def put(self, slot: bytes, key: bytes, value: object) -> None:
        try:
            data = msgspec.msgpack.encode(value)
        except (msgspec.MsgspecError, UnicodeError, OverflowError):  # a path that is not Unicode
            return
        with self._lock:
            self._unwritten[slot] = _seal(slot, key, data), data
            if len(self._unwritten) >= _MOST_UNWRITTEN:
                self.close()

    def close(self) -> None:
        """Write what is waiting. It may be used again."""
        with self._lock:
            today = int(time.time() // 86_400)
            rows = [(slot, today, *each) for slot, each in self._unwritten.items()]
            self._unwritten.clear()
            try:
                if rows and (connection := self._open()):
                    with connection:
                        connection.executemany("REPLACE INTO results VALUES (?, ?, ?, ?)", rows)
                        connection.execute(
                            "DELETE FROM results WHERE day < ?", [today - _DAYS_KEPT]
                        )
            except (sqlite3.Error, OSError) as error:
                self._give_up(error)
            self._disconnect()
            self._has_failed = False

    def _run(self, query: str, *parameters: object) -> list[Any]:
        try:
            connection = self._open()
            return connection.execute(query, parameters).fetchall() if connection else []
        except (sqlite3.Error, OSError) as error:
            self._give_up(error)
            return []

    def _open(self) -> sqlite3.Connection | None:
        if self._connection is None and not self._has_failed:
            os.makedirs(self.folder, mode=0o700, exist_ok=True)
            if os.path.lexists(self._path) and not os.path.isfile(self._path):
                raise OSError("not a file")  # opening a pipe would block
            self._connection = sqlite3.connect(
                self._path, _SECONDS_TO_WAIT, check_same_thread=False
            )
            self._connection.executescript(_SCHEMA)
        return self._connection

    def _give_up(self, error: Exception) -> None:
        """Until the next `close`. A file that is no cache of ours makes way for a new one."""
        self._disconnect()
        self._has_failed = True
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGED:
            with suppress(OSError):
                os.remove(self._path)
                self._has_failed = False

    def _disconnect(self) -> None:
        if self._connection is not None:
            with suppress(sqlite3.Error):
                self._connection.close()
        self._connection = None


def _seal(slot: bytes, key: bytes, value: bytes) -> bytes:
    return combined([tool_digest(), slot, key, value])
