"""Finds a value that one transaction reads and a later one writes back, changed.

This needs no annotation. It reads T's terms: the earlier content is a variable, so the later write
is stale if its value mentions that variable and nothing ties it to the present content.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from stmcheck.logic import terms
from stmcheck.logic.simplify import tidy
from stmcheck.logic.terms import FALSE, Op, Term
from stmcheck.obligations.context import Context
from stmcheck.obligations.model import Run
from stmcheck.report import Note
from stmcheck.span import Span
from stmcheck.transform import reify, store
from stmcheck.transform.evaluator import Evaluator
from stmcheck.typecheck import types

_MOST_OUTCOMES = 64


class Read(NamedTuple):
    cell: Term
    span: Span
    calls: tuple[Note, ...]


class LostUpdate(NamedTuple):
    """`seen` is the variable for what was read, and `written` the term that is written."""

    read: Read
    seen: Term
    written: Term
    span: Span
    calls: tuple[Note, ...]


@dataclass(slots=True)
class Reads:
    """What the transactions so far have read from variables that other threads can reach."""

    by_content: dict[Term, Read] = field(default_factory=dict)
    sources: dict[Term, Term] = field(default_factory=dict)  # the action behind an IO result
    reachable: set[Term] = field(default_factory=set)  # handed over, or used by a new thread
    lost: list[LostUpdate] = field(default_factory=list)

    def behind(self, term: Term) -> set[Term]:
        """The variables of a term, and of the unknown actions whose results it uses."""
        found = terms.variables(term)
        for variable in found:
            source = self.sources.get(variable)
            found += [v for v in terms.variables(source) if v not in found] if source else ()
        return set(found)

    def is_indirect(self, term: Term) -> bool:
        return not self.sources.keys().isdisjoint(terms.variables(term))

    def reach(self, term: Term) -> bool:
        return not self.behind(term).isdisjoint(self.by_content)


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
            if seen in used and written is not seen and is_blind and guard is not FALSE:
                yield seen, written


def _is_alone(evaluator: Evaluator, reads: Reads, cell: Term) -> bool:
    """Whether this code made the variable, and no other thread has got it so far."""
    cells = evaluator.cells
    return cell in cells.allocated and cell not in reads.reachable and not cells.owners(cell)


def note_transaction(
    evaluator: Evaluator, reads: Reads, run: Run, span: Span, context: Context
) -> None:
    """Look at its writes against the earlier reads, then add its own reads.

    A transaction that also writes the variable takes its content over, as a lock does.
    """
    calls = context.calls
    reads.reachable.update(c for c in run.touched if evaluator.cells.existed(c, context.forked_at))
    for cell in run.written:
        if _is_alone(evaluator, reads, cell):
            continue
        for seen, written in islice(_stale(evaluator, reads, run, cell), 1):
            reads.lost.append(LostUpdate(reads.by_content[seen], seen, written, span, calls))
    for cell, type_ in run.touched.items():
        is_plain = evaluator.layout.representation(type_).name == types.TVAR
        if (
            is_plain
            and cell in run.heap.contents
            and cell not in run.written
            and cell not in run.private
        ):
            reads.by_content[run.heap.contents[cell]] = Read(cell, span, calls)
