"""Threads as sequences of steps, and the variables through which they meet."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from itertools import takewhile
from typing import TYPE_CHECKING

from stmcheck.logic.terms import Term
from stmcheck.span import Span
from stmcheck.symbolic.representation import is_unknown
from stmcheck.typecheck.types import Type, TypeVariable

if TYPE_CHECKING:
    from stmcheck.features.fixes.threads.footprints import Footprint


@dataclass(slots=True, eq=False)
class Thread:
    """One without a `fork` is where a walk starts. A *stray* one was cut off from its callers."""

    fork: "Step | None" = None
    is_repeated: bool = False  # any number of them may run at once
    is_released: bool = False  # it is an action that other code may run, in any thread or none
    is_awaited: bool = False  # whoever starts it may wait for its end
    joined_by: object = None  # the call, as of `concurrently`, that returns only once it has ended
    is_stray: bool = False
    steps: list["Step"] = field(default_factory=list)

    def line(self) -> Iterator["Thread"]:
        """Itself, the one that started it, and so on."""
        yield self
        if self.fork:
            yield from self.fork.thread.line()

    @property
    def entry(self) -> "Thread":
        return self.fork.thread.entry if self.fork else self

    @property
    def is_in_main(self) -> bool:
        return not self.entry.is_repeated


class Outside(Enum):
    """Ways from one thread to another that pass through nothing in the project."""

    WORLD = "files, sockets and the like"
    INTERRUPTION = "an exception that is thrown to a thread"
    CODE = "code that is out of sight"


@dataclass(frozen=True, slots=True, eq=False)
class Variable:
    """Transactional, or an `MVar` or the like. Its `name` is only for messages."""

    name: str
    type: Type
    entry: Thread  # of the walk that met it
    term: Term
    origin: Hashable = None  # where it is made, if that is known
    maker: Thread | None = None
    role: Hashable = None  # the field of the record with an invariant that owns it
    is_open: bool = False  # code out of sight may have it

    def may_be(self, other: "Variable") -> bool:
        if self.entry is other.entry and self.term is other.term:
            return True
        if not _may_unify(self.type, other.type):
            return False
        if self.origin is not None and other.origin is not None:
            is_one_walk = self.entry is other.entry and self.maker is not None
            return self.origin == other.origin and not is_one_walk
        if self.role != other.role:  # see Note [Ownership]
            return any(each.role is None and each.entry.is_stray for each in (self, other))
        return True


def _may_unify(one: Type, other: Type) -> bool:
    if any(isinstance(each, TypeVariable) or is_unknown(each) for each in (one, other)):
        return True
    return one.name == other.name and all(map(_may_unify, one.arguments, other.arguments))


def shared(some: Iterable[Variable], others: Iterable[Variable]) -> Variable | None:
    """One of the first that may be among the second."""
    others = list(others)
    return next((one for one in some if any(map(one.may_be, others))), None)


@dataclass(slots=True, eq=False)
class Step:
    """A transaction, the start of a thread, or some other IO."""

    thread: Thread
    index: int
    is_repeated: bool  # it is in a loop of its thread
    places: tuple[Span, ...] = ()  # the words that may stand for a transaction, outermost first
    declaration: str = ""
    footprint: "Footprint | None" = None
    child: Thread | None = None
    channels: tuple[Variable, ...] = ()  # it may read and write any of them
    hears: tuple[Outside, ...] = ()
    tells: tuple[Outside, ...] = ()

    def following(self) -> Iterator["Step"]:
        """Those that may come after it in its thread, or in the one that waits for that."""
        for other in self.thread.steps:
            if other.index > self.index or (self.is_repeated and other.is_repeated):
                yield other
        if self.thread.is_awaited and self.thread.fork:
            yield from self.thread.fork.following()


def may_overlap(one: Step, other: Step) -> bool:
    """Whether the other step may be run by another thread while this one waits."""
    if one.thread.entry is not other.thread.entry:
        return not (one.thread.is_in_main and other.thread.is_in_main)
    common = _parting(one, other)[0].thread
    return any(each.is_repeated for each in common.line()) or _are_beside(one, other)


def is_meant_to_overlap(one: Step, other: Step, variable: Variable) -> bool:
    """The same, by a fork that is in sight. Each copy of its maker has its own `variable`."""
    if one.thread.entry is not other.thread.entry:
        return may_overlap(one, other)
    first, second = sorted(_parting(one, other), key=lambda step: step.index)
    call = first.child and first.child.joined_by
    if call and not (second.child and second.child.joined_by is call):
        return False
    common = list(first.thread.line())
    sharing = common[: common.index(variable.maker)] if variable.maker in common else common

    # The thread that lets an action go need not be the one that runs it.
    real = {
        thread
        for step in (one, other)
        for thread in takewhile(lambda t: not (t.is_released and t.is_in_main), step.thread.line())
    }
    apart = {*one.thread.line(), *other.thread.line()}.difference(common)
    return any(each.is_repeated and each in real for each in sharing) or (
        _are_beside(one, other) and not real.isdisjoint(apart)
    )


def _are_beside(one: Step, other: Step) -> bool:
    """Within one copy of the last thread that leads to both."""
    mine, theirs = _parting(one, other)
    if mine is one and theirs is other:
        return False
    if (mine is not one and theirs is not other) or (mine.is_repeated and theirs.is_repeated):
        return True
    return theirs.index < mine.index if mine is one else mine.index < theirs.index


def _parting(one: Step, other: Step) -> tuple[Step, Step]:
    """The steps of one thread that are these two, or start the threads that lead to them."""

    def way(step: Step) -> list[Step]:
        return [step, *(each.fork for each in step.thread.line() if each.fork)]

    return next((a, b) for a in way(one) for b in way(other) if a.thread is b.thread)
