"""Runs a top-level value, to compare the interpreter and the models with GHC."""

from stmcheck.ir.core import Global
from stmcheck.ir.program import Program
from stmcheck.replay import actions
from stmcheck.replay.interpreter import FUEL, Interpreter
from stmcheck.replay.show import show
from stmcheck.replay.values import CrashError, Scope, State, ThrownError, Thunk
from stmcheck.symbolic.representation import Layout
from stmcheck.typecheck import types


def evaluate_to_text(program: Program, name: str, fuel: int = 30 * FUEL) -> str:
    """A pure value, or the result of IO made of transactions alone, as `show` prints it.

    Raises `StuckError` where it meets code that has no model.
    """
    interpreter, state = Interpreter(Layout(program), fuel), State()

    def perform(action: Thunk) -> Thunk:
        return actions.run(interpreter, interpreter.force(action), state)

    interpreter.perform = lambda action: interpreter.force(perform(action))
    value, type_ = Thunk(Global(name, (), None), Scope({}, {})), program.binding(name).type
    try:
        if type_.name == types.IO:
            value, type_ = perform(value), type_.arguments[0]
        return show(interpreter, value, type_, strict=True)
    except CrashError:
        return "<crash>"
    except actions.RetryError:
        return "<blocked>"
    except ThrownError:
        return "<exception>"
