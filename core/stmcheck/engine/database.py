"""Owns derived results: each is kept under a key made from all that it depends on."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, TypeVar, cast

from stmcheck.engine.cache.digests import digest_of

if TYPE_CHECKING:
    from stmcheck.engine.cache.disk import Disk

T = TypeVar("T")

# Each slot keeps its last few values, so that an undo works nothing out again.
_VERSIONS_KEPT = 3
_MOST_SLOTS = 50_000


class Database:
    """A *slot* names a question, such as the summary of one function. Any thread may use it."""

    def __init__(self) -> None:
        self._slots: OrderedDict[Hashable, dict[bytes, Any]] = OrderedDict()
        self._lock = threading.Lock()
        self._disk: Disk | None = None
        self._writes = True

    def use_disk(self, folder: str | None, writes: bool = True) -> None:
        if folder != (self._disk and self._disk.folder):
            from stmcheck.engine.cache.disk import Disk

            self._disk = Disk(folder) if folder else None
        self._writes = writes

    def flush(self) -> None:
        if self._disk:
            self._disk.close()

    def find(self, slot: Hashable, key: bytes, type_: type[T] | None) -> T | None:
        """With no `type_`, the disk is left alone."""
        with self._lock:
            versions = self._slots.get(slot)
            if versions is not None and key in versions:
                self._slots.move_to_end(slot)
                versions[key] = versions.pop(key)
                return cast(T, versions[key])
        found = self._disk.get(digest_of(slot), key, type_) if self._disk and type_ else None
        if found is not None:
            self.keep(slot, key, found, on_disk=False)
        return found

    def keep(self, slot: Hashable, key: bytes, value: object, on_disk: bool = True) -> None:
        with self._lock:
            others = [item for item in self._slots.pop(slot, {}).items() if item[0] != key]
            self._slots[slot] = dict([*others, (key, value)][-_VERSIONS_KEPT:])
            if len(self._slots) > _MOST_SLOTS:
                self._slots.popitem(last=False)
        if on_disk and self._disk and self._writes:
            self._disk.put(digest_of(slot), key, value)

    def get(self, slot: Hashable, key: bytes, type_: type[T] | None, compute: Callable[[], T]) -> T:
        if (found := self.find(slot, key, type_)) is None:
            found = compute()
            self.keep(slot, key, found, on_disk=type_ is not None)
        return found
