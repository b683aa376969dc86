"""Finds a value that one transaction reads and a later one writes back, changed.

This needs no annotation. It reads T's terms: the earlier content is a variable, so the later write
is stale if its value mentions that variable and nothing ties it to the present content.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from stmcheck.flow.walk.facts import Run, Transacted
from stmcheck.flow.walk.reads import Read, Reads, Signal
from stmcheck.flow.walk.trail import Trail
from stmcheck.logic import terms
from stmcheck.logic.simplify import tidy
from stmcheck.logic.terms import FALSE, Op, Term
from stmcheck.report import Note
from stmcheck.span import Span
from stmcheck.symbolic import reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.stm import store
from stmcheck.typecheck import types

_MOST_OUTCOMES = 64
_LOCKS = (types.TMVAR, types.TSEM)


class LostUpdate(NamedTuple):
    """`seen` is the variable for what was read, and `written` the term that is written."""

    read: Read
    seen: Term
    written: Term
    span: Span
    calls: tuple[Note, ...]
    signals: int


def _is_unchanged(written: Term, seen: Term) -> bool:
    if written.op is Op.BUILD:
        return terms.taken_apart(written.head, written.arguments) is seen
    return written is seen


def _outcomes(value: Term, now: Term, guard: Term) -> Iterator[tuple[Term, Term]]:
    """The values that may be written, as far as the present content chooses between them."""
    if value.op is Op.IF and now in terms.variables(value):
        test, then, otherwise = value.arguments
        yield from _outcomes(then, now, terms.conjoin(guard, test))
        yield from _outcomes(otherwise, now, terms.conjoin(guard, terms.negate(test)))
    else:
        yield guard, value


def _compares(guard: Term, now: Term, seen: Term) -> bool:
    """Whether the write waits on a test of the present content against the earlier one."""
    return any(
        part.op not in (Op.AND, Op.OR, Op.NOT, Op.IF)
        and part.sort is terms.TRUE.sort
        and {now, seen} <= set(terms.variables(part))
        for part in terms.subterms(guard)
    )


def _stale(evaluator: Evaluator, reads: Reads, run: Run, cell: Term) -> Iterator[tuple[Term, Term]]:
    earlier = [seen for seen, read in reads.by_content.items() if read.cell is cell]
    if not earlier:
        return
    type_ = run.written[cell]
    now = evaluator.peek(store.read(evaluator, run.heap, cell, type_))
    final = store.read(evaluator, run.outcome.state, cell, type_)
    assert isinstance(now, Term)
    value, _ = evaluator.capture(reify.hand_over, evaluator, final, now.sort, None)
    for guard, written in islice(_outcomes(tidy(value), now, run.outcome.commits), _MOST_OUTCOMES):
        used = reads.behind(written)
        for seen in earlier:
            is_blind = now not in used and not _compares(guard, now, seen)
            is_changed = guard is not FALSE and not _is_unchanged(written, seen)
            if seen in used and is_changed and is_blind:
                yield seen, written


def _is_alone(evaluator: Evaluator, reads: Reads, cell: Term) -> bool:
    """Whether this code made the variable, and no other thread has got it so far."""
    cells = evaluator.cells
    return cell in cells.allocated and cell not in reads.reachable and not cells.owners(cell)


def check(trail: Trail, fact: Transacted) -> list[LostUpdate]:
    """Look at its writes against the earlier reads, then add its own reads.

    A transaction that also writes the variable takes its content over, as a lock does.
    """
    evaluator, reads, (run, transaction, _, context, _) = trail.evaluator, trail.reads, fact.attempt
    span = (transaction.supplier or fact.request.site).span or trail.place
    calls, lost = context.calls, []
    reads.reachable.update(c for c in run.touched if evaluator.cells.existed(c, context.forked_at))
    for cell in run.written:
        if _is_alone(evaluator, reads, cell):
            continue
        for seen, written in islice(_stale(evaluator, reads, run, cell), 1):
            read = reads.by_content[seen]
            lost.append(LostUpdate(read, seen, written, span, calls, len(reads.signals)))
    for cell, type_ in run.written.items():
        if evaluator.layout.representation(type_).name in _LOCKS:
            reads.signals.append(Signal(cell, span))
    for cell, type_ in run.touched.items():
        is_plain = evaluator.layout.representation(type_).name == types.TVAR
        if (
            is_plain
            and cell in run.heap.contents
            and cell not in run.written
            and cell not in run.private
        ):
            reads.by_content[run.heap.contents[cell]] = Read(cell, span, calls, len(reads.signals))
    return lost
