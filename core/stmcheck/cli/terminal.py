"""Text that is safe to print, how wide it is, and whether to colour it."""

import os
import unicodedata
from typing import TextIO

# Controls, direction overrides and other invisible characters, surrogates, and line separators.
UNSAFE_CATEGORIES = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})
ZERO_WIDTH_JOINERS = "\u200c\u200d"


def is_terminal(stream: TextIO | None) -> bool:
    """One that obeys escape sequences. On Windows, those say so in the environment."""
    if stream is None or not stream.isatty() or os.environ.get("TERM") == "dumb":
        return False
    return os.name != "nt" or any(map(os.environ.get, ("WT_SESSION", "TERM_PROGRAM", "TERM")))


def wants_colour(choice: str, stream: TextIO) -> bool:
    if choice != "auto":
        return choice == "always"
    return is_terminal(stream) and not os.environ.get("NO_COLOR")


def printable(line: str) -> str:
    """Spell out, as Haskell escapes, the characters that a terminal would obey or hide."""
    if line.isprintable():
        return line
    return "".join(f"\\x{ord(c):02x}" if _is_unsafe(c) else c for c in line.expandtabs(8))


def display_width(text: str) -> int:
    return sum(map(_character_width, printable(text)))


def _is_unsafe(character: str) -> bool:
    unsafe = unicodedata.category(character) in UNSAFE_CATEGORIES
    return unsafe and character not in ZERO_WIDTH_JOINERS


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
