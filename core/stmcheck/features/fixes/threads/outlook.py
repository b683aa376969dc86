"""What would change if some transactions were one: plain data."""

from typing import NamedTuple

NOT_KNOWN = "what they wait for could not be worked out"


class Outlook(NamedTuple):
    obstacle: str | None = None  # why they must commit one by one, as a clause
    adds_blocking: bool = False  # a part that committed by itself would wait with a later one
    adds_undoing: bool = False  # an exception in a later part would undo an earlier one
