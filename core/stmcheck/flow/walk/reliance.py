"""What a walk takes from contracts, on condition that they are proved."""

from stmcheck.logic import sorts, terms
from stmcheck.logic.terms import Term
from stmcheck.symbolic.events import Events, Happening, of_kind

_RELIES = "#relies"


def relying_on(function: str) -> Term:
    """Stands for "this function's contract has been proved"; the checker decides which it is."""
    return terms.variable(function + _RELIES, sorts.BOOL)


def assumptions(happened: Events) -> list[Term]:
    """What contracts promise: those taken on trust, and those that turn out to be proved."""
    return [
        terms.implies(
            relying_on(str(event.subject)) if event.subject else terms.TRUE, terms.negate(condition)
        )
        for event, condition in of_kind(happened, Happening.ASSUMED)
    ]


def relied_on(variable: Term) -> str | None:
    name = str(variable.head)
    return name.removesuffix(_RELIES) if name.endswith(_RELIES) else None
