"""Loads small sources as programs, and runs pure core code by its plainest reading."""

import functools
import operator
import textwrap

from stmcheck.ir import core
from stmcheck.ir.lint import lint_binding, lint_invariant, lint_specification
from stmcheck.ir.load import load_program
from stmcheck.ir.printer import show
from stmcheck.names.project import Project
from stmcheck.typecheck.types import substitute, unqualified

HEADER = """\
module M where
import Control.Concurrent.STM
import Control.Monad.Reader
import Data.Word
import System.IO.Unsafe (unsafePerformIO)
"""


def load_text(text, path="/nowhere/M.hs", project=None):
    """Everything in the module is lowered and linted."""
    program = load_program(project or Project({path: text}), path)
    for root in program.roots():
        assert lint_binding(program, program.binding(root.binding)) == []
        if specification := program.specification(root.binding):
            assert lint_specification(program, specification) == []
    for invariant in program.invariants():
        assert lint_invariant(program, invariant) == []
    return program


def load(source, extensions=""):
    pragma = f"{{-# LANGUAGE {extensions} #-}}\n" if extensions else ""
    return load_text(pragma + HEADER + textwrap.dedent(source))


def code(source, name="f", extensions="", with_types=False):
    return show(load(source, extensions).binding(f"M.{name}").body, with_types)


class CrashError(Exception):
    pass


OPERATIONS = {
    "primAdd": operator.add,
    "primSubtract": operator.sub,
    "primMultiply": operator.mul,
    "primEqual": operator.eq,
    "primLess": operator.lt,
    "primAtMost": operator.le,
}


def run(program, name):
    """The value as nested text, or `crash`. A thunk is a cached function of no arguments."""

    def primitive(name):
        if name == "primConvert":
            return lambda value: value()
        if name == "primCrash":
            raise CrashError

        def finish(left, right):
            result = OPERATIONS[name](left(), right())
            return (str(result), ()) if isinstance(result, bool) else result

        return lambda left: functools.partial(finish, left)

    def enter(binding, given, values, types):
        inner = {**types, **dict(zip(binding.type_variables, given, strict=True))}
        return evaluate(binding.body, values, inner)

    def evaluate(node, values, types):
        def delay(part):
            return functools.cache(lambda: evaluate(part, values, types))

        given = tuple(substitute(each, types) for each in getattr(node, "types", ()))
        match node:
            case core.Local():
                return values[node.name](*given)
            case core.Global():
                binding = program.binding(node.name)
                return (
                    enter(binding, given, {}, {})
                    if binding.body
                    else primitive(unqualified(node.name))
                )
            case core.Method():
                return evaluate(program.method(node.name, given), {}, {})
            case core.Literal():
                return node.value
            case core.Construct():
                return (unqualified(node.constructor.name), tuple(map(delay, node.arguments)))
            case core.Lambda():
                return lambda value: evaluate(node.body, {**values, node.parameter: value}, types)
            case core.Apply():
                result = evaluate(node.function, values, types)
                for argument in node.arguments:
                    result = result(delay(argument))
                return result
            case core.Let():
                inner = dict(values)
                for each in node.bindings:
                    inner[each.name] = lambda *given, each=each: enter(each, given, inner, types)
                return evaluate(node.body, inner, types)
            case core.Case():
                value = evaluate(node.scrutinee, values, types)
                for each in node.alternatives:
                    if unqualified(each.constructor.name) == value[0]:
                        fields = dict(zip(each.variables, value[1], strict=True))
                        return evaluate(each.body, {**values, **fields}, types)
                return evaluate(node.default, values, types)
        assert isinstance(node, core.Bad), show(node)
        raise CrashError

    def text(value):
        if isinstance(value, int):
            return str(value)
        name, fields = value
        items = [text(each()) for each in fields]
        if name == ":":
            return f"[{items[0]}{']' if items[1] == '[]' else ',' + items[1][1:]}"
        return f"({','.join(items)})" if name.startswith("(") else " ".join([name, *items])

    try:
        return text(evaluate(core.Global(name, (), None), {}, {}))
    except CrashError:
        return "crash"
