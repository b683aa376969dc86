"""Version ranges, as Cabal writes them, and the versions that come with the compiler."""

import re

Version = tuple[int, ...]
# Intervals that hold their start and not their end. `(*v, -1)` is what comes just after `v`.
Range = tuple[tuple[Version, Version], ...]

_TOP: Version = (10**18,)
ANY: Range = (((), _TOP),)
GHC: Version = (9, 12, 2)
# No other version of these can be used with that compiler.
TIED_TO_GHC = {
    "base": (4, 21, 0, 0),
    "ghc": GHC,
    "ghc-bignum": (1, 3),
    "ghc-boot": GHC,
    "ghc-boot-th": GHC,
    "ghc-prim": (0, 13, 0),
    "template-haskell": (2, 23, 0, 0),
}

_TOKEN = re.compile(r"\d{1,9}(?:\.\d{1,9})*+(?:\.\*)?|\^>=|[<>=]=|&&|\|\||-any|-none|\S")


def exactly(version: Version) -> Range:
    return ((version, (*version, -1)),)


def both(one: Range, other: Range) -> Range:
    overlaps = {(max(a, c), min(b, d)) for a, b in one for c, d in other}
    return tuple(sorted((start, end) for start, end in overlaps if start < end))


def reaches(range_: Range, version: Version) -> bool:
    """Whether it holds that version or a later one. Zeros at the end do not count."""
    return any(_trimmed(end) > _trimmed(version) for _, end in range_)


def _trimmed(version: Version) -> Version:
    while version[-1:] == (0,):
        version = version[:-1]
    return version


def parse_range(text: str) -> Range | None:
    """None if it is malformed. An empty text allows any version."""
    tokens = ["", *reversed(_TOKEN.findall(text))]
    try:
        range_ = _union(tokens) if text.strip() else ANY
    except (ValueError, IndexError, RecursionError):
        return None
    return range_ if tokens == [""] else None


def _union(tokens: list[str]) -> Range:
    range_ = _intersection(tokens)
    while tokens[-1] == "||":
        tokens.pop()
        range_ += _intersection(tokens)
    return range_


def _intersection(tokens: list[str]) -> Range:
    range_ = _operand(tokens)
    while tokens[-1] == "&&":
        tokens.pop()
        range_ = both(range_, _operand(tokens))
    return range_


def _operand(tokens: list[str]) -> Range:
    token = tokens.pop()
    if token in ("-any", "-none"):
        return ANY if token == "-any" else ()
    if token == "(":
        range_, closing = _union(tokens), ")"
    elif tokens[-1] == "{":
        range_, closing = (), "}"
        while tokens[-1] in ("{", ","):
            tokens.pop()
            range_ += _comparison(token, tokens.pop())
    else:
        return _comparison(token, tokens.pop())
    if tokens.pop() != closing:
        raise ValueError(closing)
    return range_


def _comparison(operator: str, text: str) -> Range:
    if operator == "==" and text.endswith(".*"):
        version = tuple(map(int, text[:-2].split(".")))
        return ((version, (*version[:-1], version[-1] + 1)),)
    version = tuple(map(int, text.split(".")))
    after, major = (*version, -1), (*version, 0)[:2]
    intervals = {
        "==": (version, after),
        "^>=": (version, (major[0], major[1] + 1)),
        ">=": (version, _TOP),
        ">": (after, _TOP),
        "<=": ((), after),
        "<": ((), version),
    }
    if operator not in intervals:
        raise ValueError(operator)
    return (intervals[operator],)
