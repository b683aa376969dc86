"""Lines of styled text. Every part is made printable, so only styles reach the terminal."""

from collections.abc import Iterable, Sequence
from enum import StrEnum

from stmcheck.cli.terminal import printable


class Style(StrEnum):
    """The parameters of an SGR escape sequence."""

    BOLD = "1"
    RED = "1;31"
    GREEN = "1;32"
    YELLOW = "1;33"
    BLUE = "1;34"
    CYAN = "1;36"


Part = str | tuple[Style, str]
Line = Sequence[Part]


def render(blocks: Iterable[Iterable[Line]], colour: bool) -> str:
    """With an empty line between blocks."""
    return "\n\n".join(
        "\n".join("".join(_part(part, colour) for part in line).rstrip() for line in block)
        for block in blocks
    )


def _part(part: Part, colour: bool) -> str:
    if isinstance(part, str):
        return printable(part)
    style, text = part
    if not (colour and text.strip()):
        return printable(text)
    return f"\x1b[{style}m{printable(text)}\x1b[0m"
