"""Runs SMT-LIB text in libz3.

Every query gets a context of its own. A context that is reused, even after `(reset)`, hands out
term numbers in an order that depends on earlier queries, and Z3's search depends on them.
The library is loaded with ctypes because importing its Python binding costs far more.
"""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache, lru_cache
from typing import Any, TypeAlias

Expression: TypeAlias = str | tuple[Any, ...]

# Z3's default strategies switch tactics on wall-clock timers, so their answers do not repeat.
_CHECK = "(check-sat-using (then simplify solve-eqs smt))"
_TOKEN = re.compile(r"[()]|[^\s()]+")


class Status(Enum):
    SATISFIABLE = "sat"
    UNSATISFIABLE = "unsat"
    UNKNOWN = "unknown"


@dataclass(frozen=True, slots=True)
class Answer:
    """`values` are those asked for, if satisfiable; `failure` is why the solver could not run."""

    status: Status
    values: tuple[Expression, ...] = ()
    failure: str | None = None
    steps: int = 0  # the resource units that it took


@lru_cache(maxsize=512)
def solve(script: str, wanted: tuple[str, ...], rlimit: int) -> Answer:
    """Check the script's assertions within a number of Z3's deterministic resource units."""
    try:
        z3 = _library()
    except OSError as error:
        return Answer(Status.UNKNOWN, failure=f"Z3 could not be loaded: {error}")
    configuration = z3.Z3_mk_config()
    context = z3.Z3_mk_context_rc(configuration)
    z3.Z3_del_config(configuration)
    z3.Z3_set_error_handler(context, None)

    def run(commands: str) -> str:
        output: bytes = z3.Z3_eval_smtlib2_string(context, commands.encode())
        return output.decode(errors="replace").strip()

    try:
        output = run(f"{script}\n(set-option :rlimit {rlimit}){_CHECK}(set-option :rlimit 0)")
        used = re.search(r"\d+", run("(get-info :rlimit)"))
        return replace(_answer(output, wanted, run), steps=int(used[0]) if used else rlimit)
    finally:
        z3.Z3_del_context(context)


def _answer(output: str, wanted: tuple[str, ...], run: Callable[[str], str]) -> Answer:
    if output == "unsat":
        return Answer(Status.UNSATISFIABLE)
    if output == "sat":
        values = run(f"(get-value ({' '.join(wanted)}))") if wanted else "()"
        if "(error" in values:
            return Answer(Status.UNKNOWN)
        return Answer(Status.SATISFIABLE, tuple([pair[1] for pair in _parse(values)]))
    if output == "unknown" or "resource limit" in output or "canceled" in output:
        return Answer(Status.UNKNOWN)
    return Answer(Status.UNKNOWN, failure=f"Z3 failed: {output.partition(chr(10))[0]}")


@cache
def _library() -> Any:
    import ctypes
    import importlib.util
    import os

    name = {"win32": "libz3.dll", "darwin": "libz3.dylib"}.get(sys.platform, "libz3.so")
    package = importlib.util.find_spec("z3")
    if package is None or not package.submodule_search_locations:
        raise OSError("the package z3-solver is not installed")
    z3 = ctypes.CDLL(os.path.join(package.submodule_search_locations[0], "lib", name))
    pointer, text = ctypes.c_void_p, ctypes.c_char_p
    for function, result, parameters in (
        (z3.Z3_mk_config, pointer, ()),
        (z3.Z3_del_config, None, (pointer,)),
        (z3.Z3_mk_context_rc, pointer, (pointer,)),
        (z3.Z3_del_context, None, (pointer,)),
        (z3.Z3_set_error_handler, None, (pointer, pointer)),
        (z3.Z3_eval_smtlib2_string, text, (pointer, text)),
    ):
        function.restype, function.argtypes = result, parameters
    return z3


def _parse(text: str) -> Expression:
    open_lists: list[list[Expression]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "(":
            open_lists.append([])
        else:
            finished = tuple(open_lists.pop()) if token == ")" else token
            open_lists[-1].append(finished)
    return _without_lets(open_lists[0][0], {})


def _without_lets(expression: Expression, bound: dict[str, Expression]) -> Expression:
    if isinstance(expression, str):
        return bound.get(expression, expression)
    if expression[:1] == ("let",):
        inner = {name: _without_lets(value, bound) for name, value in expression[1]}
        return _without_lets(expression[2], bound | inner)
    return tuple([_without_lets(part, bound) for part in expression])
