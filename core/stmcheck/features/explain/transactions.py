"""Gives the stages of each transaction of a declaration."""

from contextlib import suppress

from stmcheck.checks.declaration import Followed
from stmcheck.flow.directions import EXPLAINING
from stmcheck.flow.walk import lone_transaction
from stmcheck.flow.walk.lone_transaction import Occurrence
from stmcheck.ir.program import Root
from stmcheck.report import Explanation, Stages
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.values import TooLargeError
from stmcheck.verdicts import stages


def explain_unit(session: Session, binding: str) -> list[Explanation]:
    """The declaration is followed from its start only where that can add something."""
    program = session.program
    root, body = program.root(binding), program.binding(binding).body
    assert body is not None
    found = {occurrence.span: occurrence for occurrence in lone_transaction.occurrences(body)}
    followed = None
    if program.has_annotations() or not all(one.shows_its_action() for one in found.values()):
        followed = Followed(session, root, EXPLAINING)
    return [
        Explanation(span, root.name, _as_met(followed, one) or _alone(session, root, one))
        for span, one in sorted(found.items())
    ]


def _as_met(followed: Followed | None, occurrence: Occurrence) -> Stages | None:
    if followed and occurrence.span in followed.runs:
        evaluator = followed.trail.evaluator
        evaluator.refuel()
        with suppress(TooLargeError, RecursionError):
            return stages.stages(evaluator, *followed.runs[occurrence.span], whole=True)
    return None


def _alone(session: Session, root: Root, occurrence: Occurrence) -> Stages:
    try:
        evaluator, attempt = lone_transaction.run_alone(session, root, occurrence)
        made = stages.stages(evaluator, attempt.run, None, whole=False)
    except (TooLargeError, RecursionError):
        return Stages(None, ("it is too large to follow",))
    # An action with no model is opaque even if it was made before the transaction.
    strangers = dict.fromkeys(stranger.name for stranger in attempt.transaction.strangers)
    return Stages(made.pure_form, made.opaque or tuple(strangers))
