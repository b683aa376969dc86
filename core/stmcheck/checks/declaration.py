"""Follows one declaration, and hands each fact to the checks that are about it."""

from collections.abc import Callable
from contextlib import suppress

from stmcheck.checks import call, construction, escape, invariant, stale_write, unaccounted
from stmcheck.checks.obligation import Obligation
from stmcheck.checks.stale_write import LostUpdate
from stmcheck.flow.directions import Directions, Purpose
from stmcheck.flow.walk import start
from stmcheck.flow.walk.facts import (
    Called,
    Constructed,
    Fact,
    HandedOver,
    Required,
    Role,
    Run,
    Transacted,
)
from stmcheck.ir.program import Root
from stmcheck.span import Span
from stmcheck.symbolic.events import Event, Handover, Receiver
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.values import TooLargeError

_STEPS_FOR_A_SEARCH = 30_000  # no proof is promised


class Followed:
    """What the walk of a declaration has brought to light. It may not have got to the end."""

    def __init__(self, session: Session, root: Root, directions: Directions) -> None:
        self._follow(session, root, directions, trusts_seals=True)
        if not self.trail.seals.hold(self.trail.evaluator) or (
            self.trail.seals.relied_on and not self.is_whole
        ):
            self._follow(session, root, directions, trusts_seals=False)
        if self.is_whole:
            self.obligations += [*unaccounted.check(self.trail, self._all_runs, self.obligations)]

    def _follow(
        self, session: Session, root: Root, directions: Directions, trusts_seals: bool
    ) -> None:
        self.trail = start.new_trail(session, root, directions)
        self.trail.seals.are_trusted = trusts_seals
        self.obligations: list[Obligation] = []
        self.runs: dict[Span, tuple[Run, Obligation | None]] = {}  # by the word `atomically`
        self.is_whole = False
        self._construction: Obligation | None = None
        self._lost_updates: list[LostUpdate] = []
        self._all_runs: list[unaccounted.Ran] = []
        if directions.purpose is Purpose.SEARCH:
            self.trail.evaluator.steps = _STEPS_FOR_A_SEARCH
            self.trail.evaluator.is_rough = not session.program.has_annotations()
        with suppress(TooLargeError, RecursionError):
            start.follow(self.trail, self)
            self.is_whole = True

    @property
    def lost_updates(self) -> list[LostUpdate]:
        is_locked = self.trail.reads.is_locked
        return [
            each for each in self._lost_updates if not is_locked(each.read.signals, each.signals)
        ]

    def notice(self, fact: Fact) -> None:
        trail = self.trail
        found: list[Obligation | None]
        match fact:
            case Transacted(request) if request.is_repeated:
                found = [self._repeated(fact)]
            case Transacted():
                found = [self._transaction(fact)]
            case Constructed() if trail.is_in_a_lens:
                self._construction, found = None, []
            case HandedOver(
                Event(subject=Handover(receiver=Receiver.PARAMETER | Receiver.CALLER))
            ) if trail.is_in_a_lens:
                found = []
            case Constructed():
                self._construction = construction.check(trail, fact)
                found = [self._construction]
            case Required():
                found = [*call.check(trail, fact)]
            case Called():
                found = [*call.check_arguments(trail, fact)]
            case HandedOver(event):
                is_made = isinstance(event.subject, Handover) and event.subject.is_made
                found = [(construction.made_unseen if is_made else escape.check)(trail, fact)]
        self.obligations += filter(None, found)

    def savepoint(self) -> Callable[[], None]:
        obligations, runs = len(self.obligations), len(self._all_runs)

        def restore() -> None:
            del self.obligations[obligations:], self._all_runs[runs:]

        return restore

    def _repeated(self, fact: Transacted) -> Obligation | None:
        """It may run before the construction that has just been met; see Note [Lending]."""
        step, made = invariant.check(self.trail, fact, None), self._construction
        if step and made and fact.attempt.run.written:
            made.rests_on += (step,)
        if fact.request.may_be_early:
            return None
        if fact.request.site.span:
            self.runs[fact.request.site.span] = (fact.attempt.run, step)
        return step

    def _transaction(self, fact: Transacted) -> Obligation | None:
        trail, request, run = self.trail, fact.request, fact.attempt.run
        obligation = invariant.check(trail, fact, unaccounted.stray(trail, run))
        if request.role is not Role.INSPECTED:
            is_covered = obligation is not None or invariant.is_left_to_others(trail, fact)
            self._all_runs.append(unaccounted.ran(trail, request.site.span, run, is_covered))
        if request.role is Role.ATOMICALLY:
            self._lost_updates += stale_write.check(trail, fact)
            for site in (request.site, fact.attempt.transaction.supplier):
                known = self.runs.get(site.span) if site and site.span else None
                if site and site.span and (known is None or (obligation and not known[1])):
                    self.runs[site.span] = (run, obligation)
        return obligation
