"""The `stale-write` warning."""

from collections.abc import Iterator

from stmcheck.checks.declaration import Followed
from stmcheck.checks.labels import user_names
from stmcheck.checks.stale_write import LostUpdate
from stmcheck.flow.walk.trail import Trail
from stmcheck.logic.printer import show_term
from stmcheck.report import STALE_WRITE, Diagnostic, Note, Severity
from stmcheck.span import Span
from stmcheck.symbolic.stm import store

_LONGEST_VALUE = 60


def _in_this_file(path: str, span: Span, calls: tuple[Note, ...]) -> Span | None:
    """The place, or else the last call on the way to it that the file makes."""
    places = (span, *[call.span for call in reversed(calls)])
    return next((place for place in places if place.path == path), None)


def _message(trail: Trail, lost: LostUpdate) -> str:
    evaluator = trail.evaluator
    cell, names = store.cell_name(evaluator, lost.read.cell), user_names(evaluator)
    seen = names.setdefault(lost.seen, f"old_{cell}")
    value = show_term(lost.written, names, one_line=True)
    is_plain = len(value) <= _LONGEST_VALUE and not trail.reads.is_indirect(lost.written)
    written = f"`{value}`" if is_plain else f"a value made from `{seen}`"
    return (
        f"`{cell}` is written back from an earlier transaction's read, so an update can be lost\n"
        f"1. this thread reads `{cell}` as `{seen}`\n"
        f"2. another thread changes `{cell}`\n"
        f"3. this thread writes {written}, and that change is gone\n"
        "Read and write it in one transaction, for example with `modifyTVar'`."
    )


def stale_writes(followed: Followed) -> Iterator[Diagnostic]:
    trail = followed.trail
    program = trail.evaluator.program
    reported = set()
    for lost in followed.lost_updates:
        span = _in_this_file(program.path, lost.span, lost.calls)
        read = _in_this_file(program.path, lost.read.span, lost.read.calls) or lost.read.span
        is_all_in_one_call = span == read and span != lost.span  # so its own file reports it
        if span is not None and span not in reported and not is_all_in_one_call:
            reported.add(span)
            root = program.root_at(span)
            related = (Note(read, "it is read here"), *[c for c in lost.calls if c.span != span])
            name, message = root.name if root else None, _message(trail, lost)
            yield Diagnostic(span, name, Severity.WARNING, STALE_WRITE, message, related)
