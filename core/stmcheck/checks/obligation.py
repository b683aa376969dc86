"""What must be shown, and how to run the code on a candidate counterexample."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from stmcheck.flow import guards, ownership
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk.context import Context, Passed
from stmcheck.flow.walk.facts import Argument, Run
from stmcheck.flow.walk.trail import Trail
from stmcheck.ir.core import Blame, Invariant, Specification
from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.report import CheckKind, Note
from stmcheck.span import Span
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Event, Events, Happening
from stmcheck.symbolic.values import Requirement, State, Thunk
from stmcheck.typecheck.types import Type


class Watched(NamedTuple):
    """The contract whose conditions a replay is to test, and for a call, where."""

    blame: Blame
    function: str
    span: Span | None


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
    passed: tuple[Passed, ...] = ()
    thread: int = 0  # the same for code that runs in sequence
    run: Run | None = None
    bounded: Callable[[], "Obligation"] | None = None  # the same with its loops cut short
    by_invariant: Callable[[], "Obligation"] | None = None  # with the invariants for its loops
    callee: Specification | None = None  # whose contract is at stake
    is_its_own_lemma: bool = False  # a contract that its own recursive calls may rely on
    only_if_violated: bool = False
    is_step: bool = False
    may_be_part: bool = False  # of a larger transaction, so that a counterexample proves nothing
    if_refuted: Doubt | None = None  # why a counterexample proves nothing otherwise
    rests_on: tuple["Obligation", ...] = ()  # it is proved only if these are


def new_obligation(
    trail: Trail,
    kind: CheckKind,
    span: Span | None,
    subject: str,
    context: Context,
    claim: Term,
    happened: Events,
    hypotheses: tuple[Term, ...] = (),
    scripts: tuple[Script, ...] = (),
) -> Obligation:
    trusted = {
        Event(Happening.TRUSTED, text): terms.TRUE for text in (*context.trusted, *trail.trusted)
    }
    return Obligation(
        kind,
        span or trail.place,
        subject,
        trail.evaluator,
        context.facts,
        hypotheses,
        claim,
        {**trusted, **happened},
        scripts,
        calls=context.calls,
        thread=context.detached_at,
        arguments=tuple(trail.arguments),
        guesses=frozenset(trail.evaluator.trace.guesses),
        passed=context.passed,
    )


def condition_scripts(failures: Events) -> list[Script]:
    return [
        ConditionScript(event.subject.condition, event.text, condition)
        for event, condition in failures.items()
        if isinstance(event.subject, Requirement) and event.subject.condition is not None
    ]


FIX_THE_SET = "State the invariant over a fixed set of variables, such as a record's fields."


def trouble(evaluator: Evaluator, guard: Guard) -> Doubt | None:
    for invariant in guard.invariants():
        reason = evaluator.session.troubles.get(invariant)
        if reason is None and invariant.function and not all(map(guards.is_path, guard.cells)):
            reason = ownership.NOT_FIXED
        if reason is not None:
            cause = Note(invariant.span, "this invariant")
            return Doubt(f"an invariant cannot be checked, as {reason}", FIX_THE_SET, cause)
    return None
