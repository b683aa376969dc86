"""What the transactions of a walk have read, and the locks that were held meanwhile."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.report import Note
from stmcheck.span import Span

MVAR_LOCKS = ("withMVar", "modifyMVar")  # and their variants, which the names start with


class Read(NamedTuple):
    cell: Term
    span: Span
    calls: tuple[Note, ...]
    signals: int  # how many came before it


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

    @contextmanager
    def locking(self, is_locked: bool) -> Iterator[None]:
        lock = object()
        self.signals += [Signal(lock, "taken")] * is_locked
        yield
        self.signals += [Signal(lock, "given back")] * is_locked

    def is_locked(self, start: int, end: int) -> bool:
        """Whether some lock is held all the way between two moments, counted in signals."""
        taken, meanwhile = dict(self.signals[:start]), dict(self.signals[start:end])
        given_back = dict(reversed(self.signals[end:]))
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
