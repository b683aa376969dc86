"""What matching a GADT constructor says about types.

Note [Refinement]
Under the match, a rigid variable is solved as if it were a metavariable, and lowering makes the
same substitution. What the branch has taught older metavariables may hold there alone, so it is
forgotten if it mentions a refined type.
"""

from itertools import islice
from typing import Self

from stmcheck.typecheck import tree
from stmcheck.typecheck.types import Type, TypeVariable
from stmcheck.typecheck.unify import Solver, is_meta, is_unknown, parts


def _number(name: str) -> int:
    return int(name[1:])


class Branch:
    """A context manager around the checking of patterns and of the code under them."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._equalities: list[tuple[Type, Type]] = []
        self._first_meta = self._first_solution = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if not self._equalities:
            return
        solver = self._solver
        refined = {
            part.name for _, each in self._equalities for part in parts(solver.current(each))
        }
        count = len(solver.solutions) - self._first_solution
        learnt = list(islice(reversed(solver.solutions), count))
        forgotten = [
            name
            for name in learnt
            if name[0] == "%"
            and _number(name) < self._first_meta
            and any(part.name in refined for part in parts(solver.current(TypeVariable(name))))
        ]
        for name in forgotten:
            solver.taint(solver.solutions.pop(name))
        solver.tainted.update(forgotten)
        for variable, _ in self._equalities:
            if not is_meta(variable):
                solver.solutions.pop(variable.name, None)

    def assume(self, variable: Type, type_: Type, first_meta: int) -> None:
        if not self._equalities:
            self._first_meta, self._first_solution = first_meta, len(self._solver.solutions)
        self._equalities.append((variable, type_))
        if not is_meta(variable):
            self._solver.solutions[variable.name] = type_

    def around(self, body: tree.Expression) -> tree.Expression:
        return tree.Refined(body, tuple(self._equalities)) if self._equalities else body


def refine(
    solver: Solver, branch: Branch | None, declared: Type, actual: Type, first_meta: int
) -> None:
    """Fits a constructor's result, whose metavariables start at `first_meta`, to a scrutinee."""
    declared, actual = solver.resolve(declared), solver.resolve(actual)
    if declared.name == actual.name and len(declared.arguments) == len(actual.arguments):
        for one, other in zip(declared.arguments, actual.arguments, strict=True):
            refine(solver, branch, one, other, first_meta)
        return
    if is_meta(declared) and _number(declared.name) >= first_meta:
        solver.unify(declared, actual)
        return
    for variable, type_ in ((actual, declared), (declared, actual)):
        if not isinstance(variable, TypeVariable) or variable.arguments:
            continue
        if is_meta(variable):
            solver.taint(variable, type_)
        elif branch is None or is_unknown(actual) or variable in parts(solver.current(type_)):
            break
        if branch is not None:
            branch.assume(variable, type_, first_meta)
        return
    solver.unify(declared, actual)
