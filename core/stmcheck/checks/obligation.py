"""What must be shown, and how to run the code on a candidate counterexample."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from stmcheck.flow.guards import Guard
from stmcheck.ir.core import Blame, Invariant, Specification
from stmcheck.logic import sorts, terms
from stmcheck.logic.terms import Term
from stmcheck.report import CheckKind, Note
from stmcheck.span import Span
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Events, Happening, of_kind
from stmcheck.symbolic.stm.outcome import Outcome
from stmcheck.symbolic.stm.store import Heap
from stmcheck.symbolic.values import State, Thunk
from stmcheck.typecheck.types import Type

_RELIES = "#relies"


def relying_on(function: str) -> Term:
    """Stands for "this function's contract has been proved"; the checker decides which it is."""
    return terms.variable(function + _RELIES, sorts.BOOL)


def assumptions(happened: Events) -> list[Term]:
    """What contracts promise: those taken on trust, and those that turn out to be proved."""
    return [
        terms.implies(
            relying_on(str(event.subject)) if event.subject else terms.TRUE, terms.negate(condition)
        )
        for event, condition in of_kind(happened, Happening.ASSUMED)
    ]


def relied_on(variable: Term) -> str | None:
    name = str(variable.head)
    return name.removesuffix(_RELIES) if name.endswith(_RELIES) else None


class Watched(NamedTuple):
    """The contract whose conditions a replay is to test, and for a call, where."""

    blame: Blame
    function: str
    span: Span | None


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
    reads_guarded: bool = False
    kept: Term = terms.TRUE  # that the invariants hold of the state committed
    assumed: list[Guard] = field(default_factory=list)
    required: list[Guard] = field(default_factory=list)


class RunScript(NamedTuple):
    """Run a transaction. With nothing `watched`, a crash or a broken invariant is the failure."""

    run: Run
    watched: Watched | None = None
    crash_fails: bool = True


class ValueScript(NamedTuple):
    """Force a value, all the way if `deeply`."""

    value: Thunk
    type: Type
    watched: Watched | None
    deeply: bool
    crash_fails: bool


class ConditionScript(NamedTuple):
    """Evaluate one condition of a contract, which is `reached` and fails under that term."""

    condition: Thunk
    text: str
    reached: Term


class StateScript(NamedTuple):
    """Evaluate invariants in a state that has just been made."""

    guard: Guard
    state: State


Script: TypeAlias = RunScript | ValueScript | ConditionScript | StateScript


class Argument(NamedTuple):
    name: str
    value: Term
    type: Type


class Doubt(NamedTuple):
    """Why a check cannot be proved, whatever the solver says."""

    reason: str
    advice: str
    cause: Note | None = None


@dataclass(slots=True, eq=False)
class Obligation:
    """`facts` come from the code before, and may have nothing to do with the claim."""

    kind: CheckKind
    span: Span
    subject: str  # what the messages call the thing checked
    evaluator: Evaluator
    facts: tuple[Term, ...]
    hypotheses: tuple[Term, ...]
    claim: Term
    events: Events  # those that can keep the claim from being proved, and the notes
    scripts: tuple[Script, ...] = ()  # none if a counterexample would not mean a violation
    doubt: Doubt | None = None
    invariants: tuple[Invariant, ...] = ()
    calls: tuple[Note, ...] = ()
    arguments: tuple[Argument, ...] = ()
    guesses: frozenset[Term] = frozenset()  # variables for values that were not followed
    thread: int = 0  # the same for code that runs in sequence
    run: Run | None = None
    bounded: Callable[[], "Obligation"] | None = None  # the same with its loops cut short
    by_invariant: Callable[[], "Obligation"] | None = None  # with the invariants for its loops
    callee: Specification | None = None  # whose contract is at stake
    only_if_violated: bool = False
    is_step: bool = False
    may_be_part: bool = False  # of a larger transaction, so that a counterexample proves nothing
