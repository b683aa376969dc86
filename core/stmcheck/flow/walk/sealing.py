"""Guarded variables that an STM action with no code cannot get at.

Note [Sealing]
A variable that the walk has seen being made is *sealed* if neither it, nor its record, nor an STM
action that writes it, ever leaves the code in sight. An action that comes from outside then has no
way to it. That is known only at the end of the walk, which takes every such variable to be sealed,
and is done again without that if one of them was not.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.symbolic.evaluator import Evaluator


@dataclass(slots=True, eq=False)
class Seals:
    are_trusted: bool = False
    relied_on: set[Term] = field(default_factory=set)
    handed: list[Term] = field(default_factory=list)  # the values that have left
    followed: set[Hashable] = field(default_factory=set)  # the actions that have, and were run
    written: set[Term] = field(default_factory=set)  # by the STM actions among them

    def of(self, evaluator: Evaluator) -> frozenset[Term]:
        return frozenset(evaluator.cells.adopted if self.are_trusted else ())

    def rely_on(self, cells: Iterable[Term]) -> None:
        self.relied_on.update(cells)

    def hold(self, evaluator: Evaluator) -> bool:
        if not self.relied_on:
            return True
        cells = evaluator.cells
        before = min(cells.births[cell] for cell in self.relied_on) - 1
        return (
            self.followed.issuperset(evaluator.trace.hidden_actions)
            and self.relied_on.isdisjoint([*self.written, *terms.variables(*self.handed)])
            and all(cell in cells.allocated or cells.existed(cell, before) for cell in self.written)
        )
