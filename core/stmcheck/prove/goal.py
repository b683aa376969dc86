"""What the prover is asked, and what it answers."""

from dataclasses import dataclass
from typing import TypeAlias

from stmcheck.logic.evaluate import Model
from stmcheck.logic.terms import Term


@dataclass(frozen=True, slots=True)
class Goal:
    """For all values of the free variables, the hypotheses imply the claim."""

    hypotheses: tuple[Term, ...]
    claim: Term


@dataclass(frozen=True, slots=True)
class Proved:
    """The goal holds for all values, of any size."""


@dataclass(frozen=True, slots=True)
class Refuted:
    """The model has a value for every variable of the goal, and has been confirmed."""

    model: Model


@dataclass(frozen=True, slots=True)
class Open:
    """`remaining` is the implication that is left to prove.

    `unconfirmed` says that candidate counterexamples were found, but none was confirmed.
    `wanted` are lemmas that look true, and might have helped if they had been proved.
    `exhausted` names the budget that ran out, if one did; more effort raises it.
    """

    reason: str
    remaining: Term | None
    unconfirmed: bool
    wanted: tuple[Term, ...] = ()
    exhausted: str | None = None


Outcome: TypeAlias = Proved | Refuted | Open
