"""Prints the times of the library, which are counts of picoseconds, as `show` would."""

from stmcheck.symbolic.representation import DURATION, MOMENT, PICO
from stmcheck.typecheck.types import Type

_SECOND = 10**12
_FOUR_CENTURIES = 146_097 * 86_400  # in seconds; then the calendar repeats


def show(picoseconds: int, type_: Type) -> str | None:
    """None for a type that is no time."""
    if type_.name == MOMENT:
        from datetime import datetime, timedelta  # most runs never need it

        seconds, rest = divmod(picoseconds, _SECOND)
        cycles, seconds = divmod(seconds, _FOUR_CENTURIES)
        time = datetime(1970, 1, 1) + timedelta(seconds=seconds)
        year = time.year + 400 * cycles
        return f"{'-' * (year < 0)}{abs(year):04}-{time:%m-%d %H:%M:%S}{_decimals(rest)} UTC"
    if type_.name not in (DURATION, PICO):
        return None
    return decimal(picoseconds, is_padded=type_.name == PICO) + "s" * (type_.name == DURATION)


def decimal(picoseconds: int, is_padded: bool = False) -> str:
    seconds, rest = divmod(abs(picoseconds), _SECOND)
    return f"{'-' * (picoseconds < 0)}{seconds}{f'.{rest:012}' if is_padded else _decimals(rest)}"


def _decimals(picoseconds: int) -> str:
    return f".{picoseconds:012}".rstrip("0").rstrip(".")
