"""Text that stays on one line if it fits, and is otherwise broken and indented."""

from dataclasses import dataclass
from typing import TypeAlias

WIDTH = 80
_DEEPEST_INDENT = 160


@dataclass(frozen=True, slots=True)
class Break:
    """`flat` on one line. Otherwise a new line, `indent` columns right of where its group starts.

    With no `indent` it is text that only the one-line form has.
    """

    indent: int | None = 0
    flat: str = " "


@dataclass(frozen=True, slots=True)
class Group:
    parts: tuple["Document | Break", ...]
    width: int


Document: TypeAlias = str | Group


def width(part: Document | Break) -> int:
    if isinstance(part, Group):
        return part.width
    return len(part if isinstance(part, str) else part.flat)


def group(*parts: Document | Break) -> Group:
    """All of a group's own breaks are taken, or none."""
    return Group(parts, sum(map(width, parts)))


def render(document: Document, one_line: bool = False) -> str:
    pieces: list[str] = []

    def write(part: Document, column: int) -> int:
        if isinstance(part, str):
            pieces.append(part)
            return column + len(part)
        start = column
        fits = column + part.width <= WIDTH or part.width < WIDTH // 3 or column > _DEEPEST_INDENT
        for inner in part.parts:
            if not isinstance(inner, Break):
                column = write(inner, column)
            elif fits or one_line:
                column = write(inner.flat, column)
            elif inner.indent is not None:
                column = start + inner.indent
                pieces.append("\n" + " " * column)
        return column

    write(document, 0)
    return "".join(pieces)
