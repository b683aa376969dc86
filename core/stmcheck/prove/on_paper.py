"""Tells whether rounding is all that stands in the way of a proof. It only words a message."""

from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.prove.encode import Encoding
from stmcheck.prove.solver import Status, solve

_RLIMIT = 120_000


def holds_only_on_paper(unproved: Term) -> bool:
    script = Encoding([terms.negate(unproved)], on_paper=True).script
    return solve(script, (), _RLIMIT).status is Status.UNSATISFIABLE
