"""Decides the conditionals of Cabal's files, for a current GHC on Linux on x86_64."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from stmcheck.names.cabal_syntax import Complain, Entry
from stmcheck.syntax import versions
from stmcheck.syntax.cpp_condition import evaluate

_PART = re.compile(
    r"(flag|os|arch|impl)\s*\(((?:[^()]|\((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+\))*+)\)"
    r"|\w+|&&|\|\||\S"
)
_COMPILER = re.compile(r"([a-z][a-z0-9]*)(.*)", re.DOTALL)
_PLAIN = {"true": "1", "false": "0"} | {each: each for each in ("!", "(", ")", "&&", "||")}

Flags = Mapping[str, bool]  # in lower case


def holds(condition: str, flags: Flags) -> bool | None:
    """None if it is malformed, or tests a flag that is not declared."""
    parts = [_part(found, flags) for found in _PART.finditer(condition.lower())]
    return None if None in parts else evaluate(" ".join(map(str, parts)))


def _part(found: re.Match[str], flags: Flags) -> int | str | None:
    if not found[1]:
        return _PLAIN.get(found[0])
    test, argument = found[1], found[2].strip()
    if test == "flag":
        return int(flags[argument]) if argument in flags else None
    if test != "impl":
        is_ours = argument == ("linux" if test == "os" else "x86_64")
        return int(is_ours) if re.fullmatch(r"[\w-]+", argument) else None
    compiler = _COMPILER.fullmatch(argument)
    if not compiler or (range_ := versions.parse_range(compiler[2])) is None:
        return None
    return int(compiler[1] == "ghc" and bool(versions.both(range_, versions.exactly(versions.GHC))))


def in_force(
    entries: Sequence[Entry],
    flags: Flags,
    imported: Callable[[Entry], Sequence[Entry]],
    complain: Complain,
) -> Iterator[tuple[Entry, bool]]:
    """The entries that may apply, and whether each surely does. Conditional ones come last.

    `imported` gives what an `import` field stands for.
    """
    blocks = [(entries, True)]
    while blocks:
        block, is_sure = blocks.pop()
        pending, branches = list(reversed(block)), []
        is_open: bool | None = False  # whether no earlier branch was taken
        while pending:
            entry = pending.pop()
            if entry.entries is None and entry.name == "import":
                pending += reversed(imported(entry))
            elif entry.entries is None or entry.name not in ("if", "elif", "else"):
                yield entry, is_sure
            elif (is_open := entry.name == "if" or is_open) is not False:
                value = entry.name == "else" or holds(entry.text, flags)
                if value is None:
                    complain(f"has a condition that cannot be evaluated, `{entry.text}`")
                if value is not False:
                    branches.append((entry.entries, bool(is_sure and is_open and value)))
                is_open = None if value is None else False if value else is_open
        blocks += reversed(branches)
