"""Fingerprints of data, and of stmcheck itself."""

import importlib.util
import os
import sys
from collections.abc import Iterable
from functools import cache
from hashlib import blake2b

import stmcheck

_LIBRARIES = ("z3", "tree_sitter", "tree_sitter_haskell", "parsimonious", "msgspec")


def digest_of(*parts: object, texts: Iterable[object] = ()) -> bytes:
    """Of plain data with no set in it. Long strings go among the `texts`, which is quicker."""
    digest = blake2b(repr(parts).encode(errors="backslashreplace"), digest_size=16)
    for text in texts:
        data = str(text).encode(errors="surrogatepass")
        digest.update(b"%d:%b" % (len(data), data))
    return digest.digest()


def combined(digests: Iterable[bytes]) -> bytes:
    """Of other digests, in this order."""
    return blake2b(b"\0".join(digests), digest_size=16).digest()


@cache
def tool_digest() -> bytes:
    """Of the code and the models, and of the installed Z3 and parsers."""
    digest = blake2b(sys.version.encode(), digest_size=16)
    root = os.path.dirname(stmcheck.__file__)
    for folder, subfolders, names in os.walk(root):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__"})
        for path in (os.path.join(folder, name) for name in sorted(names)):
            with open(path, "rb") as file:
                digest.update(os.fsencode(path[len(root) :]) + b"\0" + file.read())
    for name in _LIBRARIES:
        found = importlib.util.find_spec(name)
        for folder in (found.submodule_search_locations if found else None) or ():
            digest.update(repr(sorted(_sizes(folder)) + sorted(_sizes(folder, "lib"))).encode())
    return digest.digest()


def _sizes(*folder: str) -> list[tuple[str, int, int]]:
    try:
        files = [
            (each.name, each.stat()) for each in os.scandir(os.path.join(*folder)) if each.is_file()
        ]
    except OSError:
        return []
    return [(name, status.st_size, status.st_mtime_ns) for name, status in files]
