"""All that the user reads about a verdict."""

from dataclasses import replace

from stmcheck.checks.obligation import Doubt, Obligation
from stmcheck.codes import EXPOSED_STEP, UNPROVED
from stmcheck.flow.walk.returning import ACCEPTED
from stmcheck.limits import exhaustion
from stmcheck.logic import terms
from stmcheck.logic.simplify import simplify
from stmcheck.logic.terms import Term
from stmcheck.prove.decide import Goal, Open
from stmcheck.replay.confirm import Failing, Failure
from stmcheck.report import Check, CheckKind, Note, Verdict
from stmcheck.symbolic import events
from stmcheck.symbolic.contract_wrapper import FINITE, NO_CRASH
from stmcheck.symbolic.events import Happening
from stmcheck.symbolic.reify import CAST
from stmcheck.verdicts.remaining import fails_only_by_rounding, how_to_raise, what_remains
from stmcheck.verdicts.unmodelled import no_model

_PROVED = {
    CheckKind.TRANSACTION: "{} keeps the invariants",
    CheckKind.OPERATION: "{} keeps the invariants",
    CheckKind.CONSTRUCTION: "{} satisfies the invariants",
    CheckKind.CONTRACT: "{} satisfies its contract",
    CheckKind.CALL: "{} meets its precondition",
    CheckKind.ESCAPE: "{} stays where it can be followed",
}
_UNPROVED = {
    CheckKind.TRANSACTION: "cannot prove that {} keeps the invariants",
    CheckKind.OPERATION: "cannot prove that {} keeps the invariants",
    CheckKind.CONSTRUCTION: "cannot prove that {} satisfies the invariants",
    CheckKind.CONTRACT: "cannot prove that {} satisfies its contract",
    CheckKind.CALL: "cannot prove that {} meets its precondition",
}
_REPORT_IT = (
    "This is a fault in stmcheck: please report it, with this declaration and this message."
)


def proved(obligation: Obligation, name: str | None) -> Check:
    trusted = [event.text for event, _ in events.of_kind(obligation.events, Happening.TRUSTED)]
    annotations = [invariant.span for invariant in obligation.invariants]
    return Check(
        obligation.kind,
        obligation.span,
        name,
        Verdict.PROVED,
        None,
        _PROVED[obligation.kind].format(obligation.subject),
        assumptions=tuple(dict.fromkeys(trusted)),
        invariants=(*annotations, *([obligation.callee.span] if obligation.callee else [])),
        calls=obligation.calls,
    )


def unknown(check: Check, obligation: Obligation, doubt: Doubt) -> Check:
    opening = _UNPROVED.get(obligation.kind)
    reason = f"{opening.format(obligation.subject)}: {doubt.reason}" if opening else doubt.reason
    code = EXPOSED_STEP if obligation.is_step else UNPROVED
    return replace(
        check,
        verdict=Verdict.UNKNOWN,
        code=code,
        reason=reason,
        advice=doubt.advice,
        cause=doubt.cause,
    )


def violated(check: Check, obligation: Obligation, failure: Failure) -> Check:
    code, reason, advice = _violation(obligation, failure)
    place = failure.span or (obligation.callee.span if obligation.callee else None)
    is_crash = failure.kind in (Failing.CRASH, Failing.STORED_CRASH)
    if obligation.is_step:
        code, reason = EXPOSED_STEP, f"run on its own, {reason}"
        advice = (
            "If it is only a step of larger transactions, give the module an export list "
            "that leaves it out."
        )
    return replace(
        check,
        verdict=Verdict.VIOLATED,
        code=code,
        reason=reason,
        advice=advice,
        clause=Note(place, failure.text) if place and not is_crash else None,
        cause=Note(failure.span, failure.text) if failure.span and is_crash else None,
        counterexample=failure.counterexample,
    )


def _violation(obligation: Obligation, failure: Failure) -> tuple[str, str, str]:
    subject, text = obligation.subject, failure.text
    if obligation.kind is CheckKind.CALL:
        advice = (
            "Make sure of the condition before the call, or ask for it in a contract of the caller."
        )
        if failure.kind is Failing.CRASH or text == NO_CRASH:
            cause = f" on {text}" if failure.kind is Failing.CRASH else ""
            return "precondition", f"{subject} passes an argument that can crash{cause}", advice
        if text == FINITE:
            return "precondition", f"{subject} can pass NaN or an infinity", advice
        return "precondition", f"{subject} can break its precondition `{text}`", advice
    if failure.kind in (Failing.CRASH, Failing.STORED_CRASH):
        does = "crash on" if failure.kind is Failing.CRASH else "store a value that crashes on"
        advice = (
            "Handle that case, or rule it out with a `check`, a contract or a stronger invariant."
        )
        return "may-crash", f"{subject} can {does} {text}", advice
    if failure.kind is Failing.NOT_FINITE:
        advice = "Rule out the division by zero, or the argument that is outside its domain."
        reason = f"{subject} can store `{text}`, and what an invariant guards must be finite"
        return "invariant-broken", reason, advice
    if obligation.kind is CheckKind.CONTRACT:
        advice = "Correct the function, or its contract."
        return (
            "contract-broken",
            f"{subject} can break its contract: `{text}` does not hold",
            advice,
        )
    if obligation.kind is CheckKind.CONSTRUCTION:
        advice = "Start from values that satisfy it, or narrow the arguments with a contract."
        return (
            "invariant-broken",
            f"{subject} can start out breaking the invariant `{text}`",
            advice,
        )
    advice = (
        "Make the whole update, and any check that it relies on, in one transaction. "
        "If the state before can never arise, rule it out with a stronger invariant."
    )
    return "invariant-broken", f"{subject} can break the invariant `{text}`", advice


def why_open(
    obligation: Obligation, goal: Goal, outcome: Open, stopped: str | None, effort: int
) -> Doubt:
    """The likeliest obstacle and any budget that ran out, and what to do about them."""
    doubt = _obstacle(obligation, goal, outcome, stopped)
    if outcome.exhausted is None:
        return doubt
    reason = f"{doubt.reason}; {exhaustion(outcome.exhausted)}"
    return Doubt(reason, f"{doubt.advice} {how_to_raise(effort)}", doubt.cause)


def _obstacle(obligation: Obligation, goal: Goal, outcome: Open, stopped: str | None) -> Doubt:
    for kind in (Happening.UNSUPPORTED, Happening.ENDLESS):
        for event, condition in events.of_kind(obligation.events, kind):
            if _may_matter(condition, goal, outcome):
                return _undefined(kind, event)
    functions = {f.name for f in _unknown_functions(outcome)}
    suspects = [
        event
        for event, _ in events.of_kind(obligation.events, Happening.OPAQUE)
        if event.text in functions or stopped in (f"`{event.text}`", "an action that is not known")
    ]
    if suspects:
        return no_model(obligation, suspects)
    if ACCEPTED in functions:
        return Doubt(
            "a call or a loop before it may refuse the values that it fails on",
            "Test what the transaction needs of those values, just before it or inside it.",
        )
    if CAST in functions:
        return Doubt(
            "it depends on a value whose type could not be worked out",
            "Give the functions involved signatures that use no type family.",
        )
    if stopped is None and fails_only_by_rounding(outcome):
        return Doubt(
            "it holds for exact numbers, but was not shown to hold when they are rounded",
            "Clamp the result with `min` or `max`, or count in whole units with `Int`.",
        )
    if stopped is not None:
        reason = f"a likely counterexample could not be replayed, because of {stopped}"
        return Doubt(reason, what_remains(obligation, outcome))
    return Doubt(outcome.reason, what_remains(obligation, outcome))


def _unknown_functions(outcome: Open) -> list[terms.Function]:
    parts = terms.subterms(outcome.remaining) if outcome.remaining is not None else ()
    return [part.head for part in parts if part.op is terms.Op.CALL and part.head.body is None]


def _may_matter(condition: Term, goal: Goal, outcome: Open) -> bool:
    left = simplify(condition, goal.hypotheses)
    calls = {part.head for part in terms.subterms(left) if part.op is terms.Op.CALL}
    remaining = terms.subterms(outcome.remaining) if outcome.remaining is not None else ()
    return left is not terms.FALSE and (
        not calls or any(part.head in calls for part in remaining if part.op is terms.Op.CALL)
    )


def _undefined(kind: Happening, event: events.Event) -> Doubt:
    cause = Note(event.span, event.text) if event.span else None
    if kind is Happening.UNSUPPORTED:
        advice = (
            "Write that part more plainly, or move it to a function with an `STM assume` contract."
        )
        return Doubt(f"it depends on {event.text}, which is not understood", advice, cause)
    advice = "Recurse on a smaller part of an argument, or on a number that falls towards a bound."
    return Doubt(f"{event.text} could not be shown to end with a finite value", advice, cause)


def guessed(obligation: Obligation, value: Term) -> Doubt:
    name = obligation.evaluator.names.get(value)
    what = f"`{name}`, a value" if name else "a value"
    return Doubt(
        f"it depends on {what} that was not followed from where it is made "
        "(a loop, a call, another thread, an exception or a mutable variable)",
        "Test what the transaction needs of that value, just before it or inside it.",
    )


def may_be_part(failure: Failure) -> Doubt:
    does = f"break `{failure.text}`" if failure.kind is Failing.CLAUSE else "crash"
    does = f"store `{failure.text}`" if failure.kind is Failing.NOT_FINITE else does
    return Doubt(
        f"it goes where it cannot be followed, and by itself it can {does}",
        "Hand over only actions that keep the invariants by themselves.",
    )


def vacuous(what: str, place: Note) -> Doubt:
    return Doubt(
        f"nothing satisfies {what}, so a proof would mean nothing", "Correct the annotation.", place
    )


def not_checked(reason: str) -> Doubt:
    return Doubt(reason, "Split the declaration into smaller ones, or give its helpers contracts.")


def internal_error(error: Exception) -> Doubt:
    return Doubt(f"an internal error ({type(error).__name__}: {error})", _REPORT_IT)
