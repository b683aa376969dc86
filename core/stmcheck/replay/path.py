"""The way that a replay took through a transaction, in words."""

from collections.abc import Mapping

from stmcheck.replay.interpreter import Interpreter
from stmcheck.replay.show import show
from stmcheck.replay.values import Cell, Moment
from stmcheck.report import Note
from stmcheck.typecheck.types import Type

_LONGEST = 24


def describe(
    interpreter: Interpreter, moments: list[Moment], cells: Mapping[Cell, tuple[str, Type]]
) -> tuple[Note, ...]:
    """`cells` has the name and the content's type of each variable that is worth mentioning."""
    notes: list[Note] = []
    for span, text, cell, content in moments:
        if span is None or (cell is not None and cell not in cells):
            continue
        if cell is not None and content is not None:
            name, type_ = cells[cell]
            interpreter.refuel()
            text = f"{text} {name} = {show(interpreter, content, type_)}"
        if len(notes) == _LONGEST:
            return (*notes, Note(span, "and so on"))
        notes.append(Note(span, text))
    return tuple(notes)
