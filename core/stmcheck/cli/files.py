"""From the paths on the command line to source files."""

import os
import re
from collections.abc import Callable, Iterator

SUFFIXES = (".hs", ".lhs")
BUILD_FOLDERS = frozenset({"dist-newstyle"})
_SCRIPT = re.compile(r"#!.*\b(?:run(?:ghc|haskell)|stack|cabal|nix-shell)\b")


class UsageError(Exception):
    """The command cannot be carried out; the message says why."""


def source_files(path: str, complain: Callable[[str], None]) -> Iterator[str]:
    """The file itself, or the Haskell files under a folder, in a fixed order."""
    if not os.path.isdir(path):
        yield path
        return

    def unreadable(error: OSError) -> None:
        complain(f"{error.filename}: cannot be read: {error.strerror}")

    found = False
    for folder, folders, names in os.walk(path, onerror=unreadable):
        folders[:] = sorted(f for f in folders if not f.startswith(".") and f not in BUILD_FOLDERS)
        for name in sorted(names):
            if name.endswith(SUFFIXES) and not name.startswith("."):
                found = True
                yield os.path.normpath(os.path.join(folder, name))
    if not found:
        complain(f"there is no .hs or .lhs file in {path}")


def is_haskell(path: str, text: str) -> bool:
    """By its suffix, or by the first line of a script."""
    return path.lower().endswith(SUFFIXES) or bool(_SCRIPT.match(text))


def split_place(place: str) -> tuple[str, int | None]:
    """`PATH[:LINE]`. A file whose own name ends like that wins."""
    match = re.fullmatch(r"(.+):([0-9]{1,9})", place, re.DOTALL)
    if match is None or os.path.exists(place):
        return place, None
    if os.path.isdir(match[1]):
        raise UsageError(f"{match[1]} is a folder, so it has no line {match[2]}")
    return match[1], int(match[2])
