"""The check that a guarded variable stays where it can be followed."""

from stmcheck.checks.obligation import Doubt, Obligation, new_obligation
from stmcheck.flow.walk.facts import HandedOver
from stmcheck.flow.walk.trail import Trail
from stmcheck.logic import terms
from stmcheck.logic.terms import Op, Term
from stmcheck.report import CheckKind
from stmcheck.symbolic.events import Handover, Receiver
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.stm import store


def check(trail: Trail, fact: HandedOver) -> Obligation | None:
    event, condition, context, cells = fact
    evaluator, handover = trail.evaluator, event.subject
    assert isinstance(handover, Handover)
    if handover.receiver is Receiver.BYSTANDER or (
        handover.receiver is Receiver.PARAMETER and not trail.root.exported
    ):
        return None
    escaping = [cell for cell in cells if trail.is_guarded(cell)]
    if handover.receiver is Receiver.CALLER:
        # Callers in the project follow it, but to others it is a second way in to a new record.
        owned = [
            c for c in escaping if any(o.role is not c for o in evaluator.cells.adopted.get(c, ()))
        ]
        escaping = owned if trail.root.exported else []
    what = f"`{store.cell_name(evaluator, escaping[0])}`" if escaping else None
    opens_records = handover.receiver is Receiver.UNREAD_CODE
    if what is None and opens_records and _has_records(trail, handover.term):
        what = "a value with an invariant"
    if what is None or trail.is_checked_elsewhere(event.span, context):
        return None
    obligation = new_obligation(
        trail, CheckKind.ESCAPE, event.span, what, context, terms.negate(condition), {}
    )
    advice = "Pass the whole record instead."
    named = evaluator.program.name_at(event.span) if event.span else None
    # What a model does with the variable is known, and so is not for a contract to deny.
    if named and named[0].strip("()") == named[1]:
        advice += f" Or, if `{named[0]}` keeps the invariants, give it an `STM assume` contract."
    obligation.doubt = Doubt(
        f"{what} is guarded, and is handed to {event.text}, where it cannot be followed", advice
    )
    if opens_records:
        obligation.doubt = Doubt(
            f"{what} is used in code that was not understood: {event.text}",
            "Move that code into a function that is not given the guarded variables.",
        )
    return obligation


def _has_records(trail: Trail, term: Term) -> bool:
    parts = term.arguments[1:] if term.op is Op.IF else (term,)
    return any(trail.evaluator.layout.holds(part.sort.type) & Holds.OWNED for part in parts)
