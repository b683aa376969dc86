"""Whether a merged transaction could wait for a reaction to its own uncommitted writes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from stmcheck.span import Span


@dataclass(frozen=True, slots=True)
class Footprint:
    """Variables go by their names, so that one field of two records counts as the same."""

    declaration: str
    may_block: bool
    writes: frozenset[str]
    awaits: frozenset[str]  # those that decide whether it retries
    heeds: frozenset[str]  # those that decide what it does or returns


def waits_for_itself(
    stages: Sequence[Sequence[Span]], footprints: Mapping[Span, Footprint]
) -> str | None:
    """Why the stages must commit one by one, as a clause; None if they need not."""
    own = {word for stage in stages for word in stage}
    if not own <= footprints.keys():
        return "what they wait for could not be worked out"
    others = [footprint for word, footprint in footprints.items() if word not in own]
    written: set[str] = set()
    for stage in stages:
        awaited = {name for word in stage for name in footprints[word].awaits}
        if both := written & awaited:
            return (
                f"one writes `{min(both)}` and a later one waits on it, "
                "so the merged transaction might never commit"
            )
        own_writes = {name for word in stage for name in footprints[word].writes}
        unanswered = awaited.difference(own_writes, *(other.writes for other in others))
        if written and unanswered:
            return (
                f"one writes `{min(written)}` and a later one waits for code that is out of sight "
                f"to change `{min(unanswered)}`, so the merged transaction might never commit"
            )
        for declaration in dict.fromkeys(other.declaration for other in others):
            parts = [other for other in others if other.declaration == declaration]
            seen = written & {name for part in parts for name in part.heeds}
            answered = awaited & {name for part in parts for name in part.writes}
            if seen and answered:
                return (
                    f"one writes `{min(seen)}` and a later one waits for `{declaration}` to answer "
                    f"in `{min(answered)}`, so the merged transaction might never commit"
                )
        written |= own_writes
    return None


def adds_blocking(stages: Sequence[Sequence[Span]], footprints: Mapping[Span, Footprint]) -> bool:
    """Whether a part that used to commit by itself would now wait along with a later one."""
    later = [stage for stage in stages if stage][1:]
    return any(footprints[word].may_block for stage in later for word in stage)
