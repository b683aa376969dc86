"""Tells annotations and near misses from other comments, without parsing them."""

import re
from typing import NamedTuple

KEYWORDS = ("invariant", "contract", "assume", "ignore")
_MAX_EDITS = 2
_OPENING = re.compile(r"\{-(?P<mark>[#|@!]?)\s*(?P<tag>stm)(?P<gap>[\s:_-]*)(?P<word>\w+)", re.I)
_PRAGMA = re.compile(r"\{-#\s*(CONTRACT)\b", re.IGNORECASE)


class Opening(NamedTuple):
    keyword: str  # the one that is meant
    start: int  # of `STM`
    end: int  # of the keyword
    is_exact: bool
    is_pragma: bool = False


def opening_of(text: str, start: int, end: int) -> Opening | None:
    """None if the comment between the offsets is prose."""
    if pragma := _PRAGMA.match(text, start, end):
        return Opening("contract", pragma.start(1), pragma.end(), is_exact=True, is_pragma=True)
    if not (found := _OPENING.match(text, start, end)):
        return None
    word = found["word"]
    is_plain = not found["mark"] and found["tag"] == "STM" and found["gap"].isspace()
    for keyword in KEYWORDS:
        if _is_near(word.lower(), keyword, _MAX_EDITS):
            return Opening(keyword, found.start("tag"), found.end(), is_plain and word == keyword)
    return None


def _is_near(word: str, other: str, edits: int) -> bool:
    """An edit adds, drops or changes a letter, or swaps two neighbours."""
    if edits < abs(len(word) - len(other)):
        return False
    while word and other and word[0] == other[0]:
        word, other = word[1:], other[1:]
    if word == other:
        return True
    rests = [(word[1:], other), (word, other[1:]), (word[1:], other[1:])]
    if word[:2] == other[1::-1]:
        rests.append((word[2:], other[2:]))
    return edits > 0 and any(_is_near(*rest, edits - 1) for rest in rests)
