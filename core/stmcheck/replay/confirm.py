"""Runs the user's code on a candidate counterexample, and reports what was seen."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

from stmcheck.checks.labels import cell_labels, footprint, user_names
from stmcheck.checks.obligation import (
    ConditionScript,
    Obligation,
    RunScript,
    Script,
    StateScript,
    ValueScript,
)
from stmcheck.flow.guards import Guard, is_path
from stmcheck.ir.core import NOW, OLD, Clause, Invariant
from stmcheck.logic import terms
from stmcheck.logic.evaluate import Model
from stmcheck.logic.finite import has_floats
from stmcheck.logic.printer import show_term, show_value
from stmcheck.logic.reals import DOUBLE
from stmcheck.logic.terms import Op, Term
from stmcheck.replay import actions, path
from stmcheck.replay.concretise import Concretiser
from stmcheck.replay.refinements import is_well_typed
from stmcheck.replay.show import show
from stmcheck.replay.values import (
    BrokenContractError,
    CrashError,
    Scope,
    State,
    StuckError,
    ThrownError,
    Thunk,
)
from stmcheck.report import Counterexample
from stmcheck.span import Span
from stmcheck.symbolic import values
from stmcheck.symbolic.representation import CELLS, Holds
from stmcheck.symbolic.stm import store
from stmcheck.typecheck import types

Pairs = tuple[tuple[str, str], ...]

# For each variable, so that one endless value neither holds up the report nor hides the others.
_FUEL_TO_SHOW = 20_000


class Failing(Enum):
    CLAUSE = "an invariant does not hold"
    CONDITION = "a condition of a contract does not hold"
    CRASH = "the code crashes"
    STORED_CRASH = "a guarded variable holds a value that crashes"
    NOT_FINITE = "a guarded variable holds NaN or an infinity"


class Failure(NamedTuple):
    """`text` is the clause, the condition, the reason for the crash, or the number."""

    kind: Failing
    text: str
    span: Span | None = None
    invariant: Invariant | None = None
    counterexample: Counterexample = Counterexample((), (), ())
    witness: tuple[Script, Model] | None = None  # enough to run it again


def replay(obligation: Obligation, goal: Sequence[Term], model: Model) -> Failure | str | None:
    """The failure that was seen; else what stopped the run, if anything did."""
    stopped = None
    if not is_well_typed(obligation, goal, model):
        return None
    for script in obligation.scripts:
        concretiser = Concretiser(obligation.evaluator, model)
        try:
            failure = run_script(concretiser, script)
        except StuckError as stuck:
            stopped = str(stuck)
        except RecursionError:
            stopped = "a computation that is nested too deeply"
        else:
            if failure is not None:
                arguments = _arguments(concretiser, obligation, script, goal)
                example = replace(failure.counterexample, arguments=arguments)
                return failure._replace(counterexample=example, witness=(script, model))
    return stopped


def run_script(concretiser: Concretiser, script: Script) -> Failure | None:
    """It leaves each variable of the concretiser with what it held at the start."""
    interpreter = concretiser.interpreter
    match script:
        case RunScript():
            return _transaction(concretiser, script)
        case StateScript(guard, state):
            _fill(concretiser, state, guard.cells)
            failure = _broken(concretiser, [guard], State(), None)
            shown = _fields(concretiser, [guard]) + _state(concretiser, guard.cells, State())
            return failure and failure._replace(counterexample=Counterexample((), (), shown))
        case ConditionScript(condition, text, reached):
            holds = not concretiser.evaluate(reached) or interpreter.holds(
                concretiser.thunk(condition)
            )
            return None if holds else Failure(Failing.CONDITION, text)
        case ValueScript():
            return _value(concretiser, script)


def _value(concretiser: Concretiser, script: ValueScript) -> Failure | None:
    interpreter = concretiser.interpreter
    interpreter.watched = script.watched
    value = concretiser.thunk(script.value)
    try:
        (interpreter.force_deeply if script.deeply else interpreter.force)(value)
    except BrokenContractError as broken:
        return Failure(Failing.CONDITION, broken.text)
    except CrashError as crash:
        return Failure(Failing.CRASH, crash.reason, crash.span) if script.crash_fails else None
    return None


def _fill(concretiser: Concretiser, state: values.State, cells: Sequence[Term]) -> None:
    for term in cells:
        cell = concretiser.cell(term)
        if cell.initial is None:
            cell.initial = concretiser.thunk(
                store.read(concretiser.evaluator, state, term, term.sort.type)
            )


def _applying(concretiser: Concretiser, guards: Sequence[Guard]) -> list[Guard]:
    return [guard for guard in guards if concretiser.evaluate(guard.condition)]


def _holds(concretiser: Concretiser, guard: Guard, clause: Clause, now: State, old: State) -> bool:
    scope = concretiser.scope(guard.scope)
    bound = {**scope.locals, NOW: Thunk(value=now), OLD: Thunk(value=old)}
    return concretiser.interpreter.holds(Thunk(clause.condition, Scope(bound, scope.types)))


def _broken(
    concretiser: Concretiser, guards: Sequence[Guard], now: State, old: State | None
) -> Failure | None:
    """A stored crash comes first, as it explains a clause that does not yield True."""
    stuck, number = None, None
    for term in (cell for guard in guards for cell in guard.cells):
        try:
            number = concretiser.interpreter.not_finite(now.read(concretiser.cell(term))) or number
        except CrashError as crash:
            return Failure(Failing.STORED_CRASH, crash.reason, crash.span)
        except StuckError as error:
            stuck = error
            concretiser.interpreter.refuel()
    troubles = concretiser.evaluator.session.troubles
    for guard in guards:
        for invariant, clause in guard.clauses(old is not None):
            try:
                if invariant not in troubles and not _holds(
                    concretiser, guard, clause, now, old or now
                ):
                    return Failure(Failing.CLAUSE, clause.text, clause.span, invariant)
            except StuckError as error:
                stuck = error
                concretiser.interpreter.refuel()
    for field in (each for guard in guards for each in guard.fields if old is None):
        if has_floats(concretiser.evaluator.layout.sort(field.type)):
            with suppress(CrashError):
                number = number or concretiser.interpreter.not_finite(
                    concretiser.thunk(field.value)
                )
    if number is not None:
        sort = concretiser.evaluator.layout.sort(types.TypeConstructor(DOUBLE))
        return Failure(Failing.NOT_FINITE, show_value(number, sort))
    if stuck is not None:
        raise stuck
    return None


def _transaction(concretiser: Concretiser, script: RunScript) -> Failure | None:
    run, interpreter = script.run, concretiser.interpreter
    _fill(concretiser, run.start, [*run.private, *run.heap.contents])
    assumed, required = _applying(concretiser, run.assumed), _applying(concretiser, run.required)
    if any(i in concretiser.evaluator.session.troubles for g in assumed for i in g.invariants()):
        return None
    for guard in assumed:
        if not all(
            _holds(concretiser, guard, clause, State(), State())
            for _, clause in guard.clauses(False)
        ):
            return None
    state, result, failure = State(), None, None
    interpreter.watched = script.watched
    moments = interpreter.moments = []
    try:
        result = actions.run(interpreter, interpreter.force(concretiser.thunk(run.action)), state)
        if script.watched is None:
            failure = _broken(concretiser, required, state, State())
        elif not script.crash_fails:
            for content in (*state.contents.values(), result):
                interpreter.force_deeply(content)
    except (actions.RetryError, ThrownError):
        return None
    except BrokenContractError as broken:
        failure = Failure(Failing.CONDITION, broken.text)
    except CrashError as crash:
        failure = Failure(Failing.CRASH, crash.reason, crash.span) if script.crash_fails else None
    if failure is None:
        return None
    interpreter.watched, interpreter.moments = None, []
    interpreter.refuel()
    unused = {cell for guard in run.required if guard not in required for cell in guard.cells}
    unused -= {cell for guard in required for cell in guard.cells}
    cells = [cell for cell in footprint(run) if cell not in unused and _exists(concretiser, cell)]
    has_run = result is not None or (
        script.watched is not None and script.crash_fails and failure.kind is Failing.CONDITION
    )
    shown = Counterexample(
        (),
        _fields(concretiser, required) + _state(concretiser, cells, State()),
        _fields(concretiser, required) + _state(concretiser, cells, state) if has_run else (),
        show(interpreter, result, run.result_type)
        if result and run.result_type != types.UNIT
        else None,
    )
    labels = cell_labels(concretiser.evaluator, cells)
    named = {
        concretiser.cell(term): (label, store.content_type(concretiser.evaluator, term.sort.type))
        for term, label in reversed(labels.items())
    }
    return failure._replace(
        counterexample=replace(shown, path=path.describe(interpreter, moments, named))
    )


def _exists(concretiser: Concretiser, cell: Term) -> bool:
    """False for a cell on a path that was not taken, such as one in an empty list."""
    try:
        while cell.op is Op.FIELD:
            if not concretiser.evaluate(terms.is_variant(cell.head[0], cell.arguments[0])):
                return False
            cell = cell.arguments[0]
    except StuckError:
        return False
    return True


def _fields(concretiser: Concretiser, guards: Sequence[Guard]) -> Pairs:
    by_cell = {concretiser.cell(g.cells[0]) if g.cells else g: g for g in reversed(guards)}
    records = [guard for guard in guards if guard.fields and guard in by_cell.values()]
    names = user_names(concretiser.evaluator)
    return tuple(
        (
            f"{field.name} {show_term(guard.record, names)}"
            if guard.record and len(records) > 1
            else field.name,
            show(concretiser.interpreter, concretiser.thunk(field.value), field.type),
        )
        for guard in records
        for field in guard.fields
    )


def _state(concretiser: Concretiser, cells: Sequence[Term], state: State) -> Pairs:
    evaluator, shown = concretiser.evaluator, []
    apart = {concretiser.cell(term): term for term in reversed(cells)}.values()
    for term, label in cell_labels(evaluator, [c for c in cells if c in apart]).items():
        cell = concretiser.cell(term)
        if cell.initial is not None:
            type_ = store.content_type(evaluator, term.sort.type)
            concretiser.interpreter.fuel = _FUEL_TO_SHOW
            shown.append((label, show(concretiser.interpreter, state.read(cell), type_)))
    concretiser.interpreter.refuel()
    return tuple(shown)


def _arguments(
    concretiser: Concretiser, obligation: Obligation, script: Script, goal: Sequence[Term]
) -> Pairs:
    """The function's parameters, which of them are the same, and other named values that matter."""
    evaluator, shown = concretiser.evaluator, {}
    layout, used = evaluator.layout, set(terms.subterms(*goal))
    concretiser.interpreter.refuel()
    holders: list[tuple[str, Term]] = []
    for name, term, type_ in obligation.arguments:
        holds = layout.holds(type_)
        if holds & CELLS and not layout.is_recursive(type_):
            first = next((part for part in terms.subterms(*goal) if _is_cell_of(part, term)), None)
            same = [
                other
                for other, cell in holders
                if first and concretiser.cell(cell) is concretiser.cell(first)
            ]
            shown.update({name: same[0]} if same else {})
            holders += [(name, first)] if first else []
        elif term in used or not holds & (Holds.CODE | Holds.UNKNOWN | CELLS):
            shown[name] = show(concretiser.interpreter, concretiser.lazily(term), type_)
    state = set(script.run.heap.contents.values()) if isinstance(script, RunScript) else set()
    mentioned = {
        field.value.value
        for guard in (script.run.required if isinstance(script, RunScript) else ())
        for field in guard.fields
    }
    for term in terms.subterms(*goal):
        is_probe = (
            term.op is Op.VARIABLE
            and "#$" in term.head
            and all(term is not a.value for a in obligation.arguments)
        )
        is_field = (
            term.op is Op.FIELD
            and layout.holds(term.arguments[0].sort.type) & CELLS
            and is_path(term)
        )
        is_wanted = is_probe or is_field or term in evaluator.names
        if (
            is_wanted
            and term not in state
            and term not in mentioned
            and not layout.holds(term.sort.type) & CELLS
        ):
            name = show_term(term, user_names(evaluator))
            shown.setdefault(
                name, show(concretiser.interpreter, concretiser.lazily(term), term.sort.type)
            )
    return tuple(shown.items())


def _is_cell_of(part: Term, holder: Term) -> bool:
    is_cell = types.cell_content(part.sort.type) is not None
    return is_cell and (part is holder or (part.op is Op.FIELD and part.arguments[0] is holder))
