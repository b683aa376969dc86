"""Finds a value that one transaction reads and a later one writes back, changed.

This needs no annotation. It reads T's terms: the earlier content is a variable, so the later write
is stale if its value mentions that variable and nothing ties it to the present content.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from stmcheck.checks.obligation import Run
from stmcheck.flow.walk.context import Context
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
MVAR_LOCKS = ("withMVar", "modifyMVar")  # and their variants, which the names start with


class Read(NamedTuple):
    cell: Term
    span: Span
    calls: tuple[Note, ...]
    signals: int  # how many came before it


class LostUpdate(NamedTuple):
    """`seen` is the variable for what was read, and `written` the term that is written."""

    read: Read
    seen: Term
    written: Term
    span: Span
    calls: tuple[Note, ...]
    signals: int


class Signal(NamedTuple):
    """A change to what may be a lock. Two from different places take it and give it back."""

    lock: object
    place: object


@dataclass(slots=True)
class Reads:
    """What the transactions so far have read from variables that other threads can reach."""

    by_content: dict[Term, Read] = field(default_factory=dict)
    sources: dict[Term, Term] = field(default_factory=dict)  # the action behind an IO result
    reachable: set[Term] = field(default_factory=set)  # handed over, or used by a new thread
    signals: list[Signal] = field(default_factory=list)
    lost: list[LostUpdate] = field(default_factory=list)

    @contextmanager
    def locking(self, is_locked: bool) -> Iterator[None]:
        lock = object()
        self.signals += [Signal(lock, "taken")] * is_locked
        yield
        self.signals += [Signal(lock, "given back")] * is_locked

    def unprotected(self) -> list[LostUpdate]:
        return [lost for lost in self.lost if not self._is_under_a_lock(lost)]

    def _is_under_a_lock(self, lost: LostUpdate) -> bool:
        taken = dict(self.signals[: lost.read.signals])
        meanwhile = dict(self.signals[lost.read.signals : lost.signals])
        given_back = dict(reversed(self.signals[lost.signals :]))
        return any(
            lock not in meanwhile and given_back.get(lock, place) != place
            for lock, place in taken.items()
        )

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


def is_named_like_a_lock(function: str) -> bool:
    """For code that is out of reach and is handed an action, such as `withWriteLock`."""
    return bool(re.search(r"Lock|\block|[Mm]utex", function))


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
            read = reads.by_content[seen]
            reads.lost.append(LostUpdate(read, seen, written, span, calls, len(reads.signals)))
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
