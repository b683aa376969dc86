"""Places in source files."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, order=True)
class Span:
    """A range of the original text. Lines and columns count from 1, and the end is exclusive.

    A column counts code points, so a tab and an emoji are one each.
    """

    path: str
    line: int
    column: int
    end_line: int
    end_column: int

    def __reduce__(self) -> tuple[object, ...]:
        """Many cross process boundaries, and a slotted dataclass is slow to pickle."""
        return Span, (self.path, self.line, self.column, self.end_line, self.end_column)

    def contains(self, other: "Span") -> bool:
        return (
            self.path == other.path
            and (self.line, self.column) <= (other.line, other.column)
            and (other.end_line, other.end_column) <= (self.end_line, self.end_column)
        )


def between(first: Span, last: Span) -> Span:
    return Span(first.path, first.line, first.column, last.end_line, last.end_column)
