"""Text that is safe to print, and how wide it is."""

import unicodedata

# Controls, direction overrides and other invisible characters, surrogates, and line separators.
UNSAFE_CATEGORIES = frozenset({"Cc", "Cf", "Cs", "Zl", "Zp"})
ZERO_WIDTH_JOINERS = "\u200c\u200d"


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
