"""The check that a call meets the precondition of the function called."""

from collections.abc import Iterator

from stmcheck.checks.obligation import (
    Obligation,
    RunScript,
    Script,
    ValueScript,
    Watched,
    condition_scripts,
    new_obligation,
)
from stmcheck.flow.walk import effects
from stmcheck.flow.walk.facts import Called, Evaluated, Required, Run
from stmcheck.flow.walk.trail import Trail
from stmcheck.ir.core import Blame
from stmcheck.logic import terms
from stmcheck.report import CheckKind
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Events, Happening
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.values import Requirement
from stmcheck.typecheck import types

_NOTES = (Happening.OPAQUE, Happening.TRUSTED)


def check(trail: Trail, fact: Required) -> Iterator[Obligation]:
    (happened, context, source), evaluator = fact, trail.evaluator
    by_call: dict[Watched, Events] = {}
    for event, condition in events.of_kind(happened, Happening.REQUIRED):
        assert isinstance(event.subject, Requirement)
        if event.subject.blame is Blame.CALLER:
            watched = Watched(Blame.CALLER, event.subject.function, event.span)
            by_call.setdefault(watched, {})[event] = condition
    for watched, failures in by_call.items():
        if trail.is_checked_elsewhere(watched.span, context) and not _varies(trail, watched):
            continue
        scripts = [_script(source, watched)] if source else condition_scripts(failures)
        notes = dict(events.of_kind(happened, *_NOTES, *events.UNDEFINED))
        obligation = new_obligation(
            trail,
            CheckKind.CALL,
            watched.span,
            f"this call of `{types.unqualified(watched.function)}`",
            context,
            terms.negate(terms.disjoin(*failures.values())),
            {**notes, **failures},
            trail.record_facts(context),
            tuple(scripts),
        )
        obligation.callee = evaluator.program.specification(watched.function)
        yield obligation


def _script(source: Run | Evaluated, watched: Watched) -> Script:
    if isinstance(source, Run):
        return RunScript(source, watched, crash_fails=False)
    return ValueScript(source.value, source.type, watched, deeply=True, crash_fails=False)


def _varies(trail: Trail, watched: Watched) -> bool:
    owner = trail.evaluator.program.root_at(watched.span) if watched.span else None
    return owner is not None and trail.evaluator.depends_on_caller(watched.function, owner.binding)


def check_arguments(trail: Trail, fact: Called) -> Iterator[Obligation]:
    """A function that works on guarded state is checked for arguments that do not crash."""
    (target, call, context), evaluator, layout = fact, trail.evaluator, trail.evaluator.layout
    name = target.definition.heading.name
    is_checked = evaluator.session.guarded_globals or any(
        layout.holds(t) & Holds.OWNED for t in call.parameters
    )
    if (
        not is_checked
        or evaluator.program.specification(name)
        or trail.is_checked_elsewhere(target.site.span, context)
    ):
        return
    for argument, type_ in zip(call.arguments, call.parameters, strict=True):
        if layout.holds(type_) & (Holds.CODE | Holds.UNKNOWN):
            continue
        _, happened = evaluator.capture(reify.hand_over, evaluator, argument, None, None)
        crashes = events.when(happened, Happening.CRASH)
        if crashes is not terms.FALSE and not any(events.of_kind(happened, Happening.OPAQUE)):
            known = effects.learn(happened, context)
            obligation = new_obligation(
                trail,
                CheckKind.CALL,
                target.site.span,
                f"this call of `{types.unqualified(name)}`",
                known,
                terms.negate(crashes),
                happened,
                trail.record_facts(known),
                (ValueScript(argument, type_, None, deeply=True, crash_fails=True),),
            )
            obligation.only_if_violated = True
            yield obligation
