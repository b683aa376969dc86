"""Gives the stages of each transaction of a declaration."""

from contextlib import suppress

from stmcheck.checks import declaration
from stmcheck.flow.walk import lone_transaction
from stmcheck.flow.walk.ledger import Ledger
from stmcheck.flow.walk.lone_transaction import Occurrence
from stmcheck.ir.program import Program, Root
from stmcheck.report import Explanation, Stages
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.values import TooLargeError
from stmcheck.verdicts import stages
from stmcheck.verdicts.judge import judge_of


def explain_unit(program: Program, binding: str) -> list[Explanation]:
    """The declaration is followed from its start only where that can add something."""
    root = next(root for root in program.roots() if root.binding == binding)
    session, body = judge_of(program, 1).session, program.binding(binding).body
    assert body is not None
    found = {occurrence.span: occurrence for occurrence in lone_transaction.occurrences(body)}
    ledger = declaration.new_ledger(session, root, explaining=True)
    if program.has_annotations() or not all(one.shows_its_action() for one in found.values()):
        with suppress(TooLargeError, RecursionError):
            declaration.follow(ledger)
    return [
        Explanation(span, root.name, _as_met(ledger, one) or _alone(session, root, one))
        for span, one in sorted(found.items())
    ]


def _as_met(ledger: Ledger, occurrence: Occurrence) -> Stages | None:
    if occurrence.span in ledger.runs:
        ledger.evaluator.refuel()
        with suppress(TooLargeError, RecursionError):
            return stages.stages(ledger.evaluator, *ledger.runs[occurrence.span], whole=True)
    return None


def _alone(session: Session, root: Root, occurrence: Occurrence) -> Stages:
    ledger = declaration.new_ledger(session, root, explaining=True)
    try:
        attempt = lone_transaction.run_alone(ledger, occurrence)
        made = stages.stages(ledger.evaluator, attempt.run, None, whole=False)
    except (TooLargeError, RecursionError):
        return Stages(None, ("it is too large to follow",))
    # An action with no model is opaque even if it was made before the transaction.
    strangers = dict.fromkeys(stranger.name for stranger in attempt.transaction.strangers)
    return Stages(made.pure_form, made.opaque or tuple(strangers))
