"""What running an STM action gives."""

from typing import NamedTuple

from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.symbolic.values import State, Thunk
from stmcheck.typecheck.types import Type


class Throw(NamedTuple):
    condition: Term
    type: Type
    value: Thunk | None  # None if it is not known


class Outcome(NamedTuple):
    """The conditions exclude each other. `result` and `state` mean something only on a commit."""

    commits: Term
    retries: Term
    throws: tuple[Throw, ...]
    result: Thunk
    state: State

    def throwing(self, guard: Term) -> tuple[Throw, ...]:
        return tuple(t._replace(condition=terms.conjoin(guard, t.condition)) for t in self.throws)

    def raises(self) -> Term:
        return terms.disjoin(*[throw.condition for throw in self.throws])
