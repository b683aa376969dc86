"""The paper's operational semantics of STM actions, with `retry`, `orElse` and exceptions."""

from stmcheck.replay.interpreter import Interpreter
from stmcheck.replay.values import (
    Abstract,
    Cell,
    Moment,
    Primitive,
    State,
    StuckError,
    ThrownError,
    Thunk,
    Value,
)
from stmcheck.symbolic.representation import mentions_unknown
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type


class RetryError(Exception):
    """The transaction blocks."""


def _cell(interpreter: Interpreter, thunk: Thunk) -> Cell:
    value = interpreter.force(thunk)
    if not isinstance(value, Cell):
        raise StuckError("a value of an unexpected type")
    return value


def run(interpreter: Interpreter, action: Value, state: State) -> Thunk:
    """Changes `state`. Whoever catches an exception from here must undo that."""
    while isinstance(action, Primitive) and action.name in _SEQUENCES:
        interpreter.spend()
        arguments = action.arguments
        if action.name == "primBind":
            result = run(interpreter, interpreter.force(arguments[0]), state)
            action = interpreter.apply(interpreter.force(arguments[1]), [result])
        else:
            action = interpreter.force(arguments[-1])
    if not isinstance(action, Primitive):
        raise StuckError("an action that is not known")
    arguments = action.arguments
    match action.name:
        case "primReturn":
            return arguments[0]
        case "primNew":
            return Thunk(value=Cell(arguments[0]))
        case "primRead":
            cell = _cell(interpreter, arguments[0])
            interpreter.moments.append(Moment(action.site, "reads", cell, state.read(cell)))
            return state.read(cell)
        case "primWrite":
            cell = _cell(interpreter, arguments[0])
            interpreter.moments.append(Moment(action.site, "writes", cell, arguments[1]))
            state.contents[cell] = arguments[1]
            return interpreter.unit()
        case "primRetry":
            interpreter.moments.append(Moment(action.site, "retries"))
            raise RetryError
        case "primThrow":
            interpreter.moments.append(Moment(action.site, "throws"))
            raise ThrownError(action.parameters[0], arguments[0])
        case "primStop":
            raise ThrownError(types.UNKNOWN, None)
        case "primOrElse" | "primCatchSTM":
            return _with_undo(interpreter, action, state)
        case "primSnapshot":
            return Thunk(value=State(dict(state.contents)))
        case "primSurroundings":
            return Thunk(value=0)  # there are no environments here to tell apart
        case "primBroadcast" | "primRelease":
            return interpreter.unit()
    raise StuckError("an action that is not known")


_SEQUENCES = frozenset({"primBind", "primEach", "primLift", "primWithin", "primAtomically"})


def _with_undo(interpreter: Interpreter, action: Primitive, state: State) -> Thunk:
    first, second = action.arguments
    saved = dict(state.contents)
    try:
        return run(interpreter, interpreter.force(first), state)
    except RetryError:
        if action.name != "primOrElse":
            raise
        alternative = interpreter.force(second)
    except ThrownError as thrown:
        if action.name != "primCatchSTM":
            raise
        handled = (interpreter.layout.signature(action.parameters[1])[0] or [types.UNKNOWN])[0]
        exception = _as_caught(interpreter, handled, thrown)
        if exception is None:
            raise
        alternative = interpreter.apply(interpreter.force(second), [exception])
    interpreter.moments.append(Moment(action.site, "undoes that, and runs the other side"))
    state.contents = saved
    return run(interpreter, alternative, state)


def _as_caught(interpreter: Interpreter, handled: Type, thrown: ThrownError) -> Thunk | None:
    is_own = interpreter.program.home(thrown.type.name) is not None
    is_lawful = not is_own or interpreter.layout.is_plain_exception(thrown.type)
    if handled == thrown.type and is_lawful and not mentions_unknown(handled):
        return thrown.value
    if handled.name == types.SOME_EXCEPTION:
        return Thunk(value=Abstract(0))
    if all(interpreter.layout.is_plain_exception(type_) for type_ in (handled, thrown.type)):
        return None
    raise StuckError("an exception that may or may not be caught")
