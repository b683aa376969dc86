"""What a walk reports. Each check listens for the kinds that it is about."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, Protocol, TypeAlias

from stmcheck.flow.guards import Guard
from stmcheck.flow.walk.context import Context
from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.span import Span
from stmcheck.symbolic.events import Event, Events
from stmcheck.symbolic.stm.outcome import Outcome
from stmcheck.symbolic.stm.store import Heap
from stmcheck.symbolic.stm.t_transform import Transaction
from stmcheck.symbolic.values import Named, Partial, Site, State, Thunk
from stmcheck.typecheck.types import Type


class Role(Enum):
    """Why an STM action is run."""

    ATOMICALLY = "the transaction"
    OPERATION = "the operation"
    RELEASED = "an action that other code may run on its own"
    STEP = "a private function, for the calls and constructions in it"
    INSPECTED = "an action that is only looked into, for the same"
    UNGUARDED = "a function whose contract says all there is to say about the state"


class Loops(Enum):
    DEFINED = "as recursive functions, where their variables are fixed"
    BY_INVARIANT = "with the invariants as their hypothesis"
    UNROLLED = "cut short, to look for a counterexample"


class Request(NamedTuple):
    action: Thunk
    result_type: Type
    site: Site
    role: Role
    is_repeated: bool = False  # now that its variables are guarded; see Note [Lending]
    may_be_early: bool = False  # and it may be over before they are


class Unguarded(NamedTuple):
    """A transaction on new variables that no invariant guards yet."""

    request: Request
    context: Context
    moment: int
    public: set[Term]  # the variables that it touches, which others can reach
    written: set[Term]  # of those
    private: set[Term]  # the others that it touches


@dataclass(slots=True, eq=False)
class Run:
    """T's account of a transaction. `start` is `heap`, but for variables no other thread has."""

    action: Thunk
    result_type: Type
    heap: Heap
    start: State
    private: list[Term]
    outcome: Outcome
    events: Events
    touched: dict[Term, Type]
    written: dict[Term, Type]
    allocated: dict[Term, Type]
    writes: list[tuple[Span | None, Term]]  # each with its place in the user's code
    place: Span | None  # where its findings stand; None if it is only a step of other transactions
    has_strangers: bool
    reads_guarded: bool = False
    kept: Term = terms.TRUE  # that the invariants hold of the state committed
    assumed: list[Guard] = field(default_factory=list)
    required: list[Guard] = field(default_factory=list)


class Attempt(NamedTuple):
    """`context` knows the records that were met; `hypotheses` are about the states."""

    run: Run
    transaction: Transaction
    stored: Events
    context: Context
    hypotheses: tuple[Term, ...]


class Argument(NamedTuple):
    name: str
    value: Term
    type: Type


class Evaluated(NamedTuple):
    """A pure value that was forced all the way."""

    value: Thunk
    type: Type


class Transacted(NamedTuple):
    """T has been run on an action. `again` runs it once more, with its loops taken otherwise."""

    request: Request
    attempt: Attempt
    again: Callable[[Loops], Attempt]


class Constructed(NamedTuple):
    """A guarded value is made in `state`, of which `claim` says that it is sound."""

    event: Event
    guard: Guard
    condition: Term
    context: Context
    heap: Heap
    state: State
    private: Mapping[Term, Thunk]  # the variables that nobody else has
    claim: Term
    happened: Events
    at_hand: list[Guard]  # of the records that are known to be sound
    original: Guard | None  # the value of which it is an update
    run: Run | None  # the transaction that makes it
    lent: Collection[Term]  # those of `private` that threads have used; see Note [Lending]
    may_have_changed: bool  # so that `state` may be over by now


class Required(NamedTuple):
    """Some events may be preconditions. `source` is what gave them, if that can be run again."""

    happened: Events
    context: Context
    source: Run | Evaluated | None


class HandedOver(NamedTuple):
    """A value goes out of sight, or comes from there. `cells` are the variables that it bares."""

    event: Event
    condition: Term
    context: Context
    cells: list[Term]


class Called(NamedTuple):
    """A top-level function of the project gives an action, which is run."""

    target: Named
    call: Partial
    context: Context


Fact: TypeAlias = Transacted | Constructed | Required | HandedOver | Called


class Listener(Protocol):
    def notice(self, fact: Fact) -> None: ...

    def savepoint(self) -> Callable[[], None]:
        """Gives a way to forget what is noticed from now on."""


class Deaf:
    """A listener for a walk that is made for its result alone."""

    def notice(self, fact: Fact) -> None:
        pass

    def savepoint(self) -> Callable[[], None]:
        return lambda: None
