"""Decides obligations. Only the prover gives `proved`, and only a replay gives `violated`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from stmcheck.checks import construction, contract
from stmcheck.checks.obligation import Doubt, Obligation, RunScript
from stmcheck.flow import ownership
from stmcheck.flow.walk.facts import Run
from stmcheck.ir.core import Invariant
from stmcheck.ir.program import Root
from stmcheck.logic import terms
from stmcheck.logic.evaluate import Model, Stuck, evaluate
from stmcheck.prove.decide import Goal, Open, Proved, decide, satisfiable
from stmcheck.prove.work import Account, new_account
from stmcheck.replay.confirm import Failure, replay
from stmcheck.replay.interpreter import OUT_OF_FUEL
from stmcheck.report import Check, CheckKind, Note
from stmcheck.symbolic import events
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.values import TooLargeError
from stmcheck.verdicts import goals, stages, wording

_MOST_RUNAWAYS = 2
# The share that an attempt may take of what is left of an obligation's budget.
_PERCENT = 97
_PERCENT_BEFORE_ANOTHER = 85
_PERCENT_BY_INVARIANT = 60
_PERCENT_FOR_CAN_COMMIT = 25  # of a budget of its own, since no verdict rests on it


class Decision(NamedTuple):
    """Proved if it has neither a failure nor a doubt."""

    goal: Goal
    failure: Failure | None = None
    doubt: Doubt | None = None


@dataclass(slots=True)
class Judge:
    """What is worked out once for a program."""

    session: Session
    effort: int
    _contracts: dict[str, bool] = field(default_factory=dict)
    _vacuous: dict[Invariant | str, bool] = field(default_factory=dict)

    def is_vacuous(self, invariant: Invariant) -> bool:
        """Whether no state satisfies it, together with the others on the same variables."""
        if invariant not in self._vacuous:
            facts = ownership.some_state(self.session, invariant)
            self._vacuous[invariant] = satisfiable(facts) is False
        return self._vacuous[invariant]

    def asks_the_impossible(self, root: Root) -> bool:
        if root.binding not in self._vacuous:
            has_contract = self.session.program.specification(root.binding) is not None
            facts = contract.precondition(self.session, root) if has_contract else []
            self._vacuous[root.binding] = satisfiable(facts) is False
        return self._vacuous[root.binding]

    def has_proved_contract(self, function: str, in_progress: frozenset[str]) -> bool:
        """Those in progress are taken as proved, which is induction on the depth of calls.

        An answer that rests on one of them is therefore not kept.
        """
        if function in in_progress:
            return True
        if function in self._contracts:
            return self._contracts[function]
        program = self.session.program
        span = program.binding(function).span
        root = program.root_at(span) if span else None
        try:
            is_proved = (
                root is not None
                and root.binding == function
                and all(
                    self.decide(obligation, in_progress | {function}, refute=False)[1:]
                    == (None, None)
                    for obligation in contract.check(self.session, root, as_lemma=True)
                )
            )
        except TooLargeError:
            is_proved = False
        if not in_progress & program.binding(function).cycle:
            self._contracts[function] = is_proved
        return is_proved

    def decide(
        self,
        obligation: Obligation,
        in_progress: frozenset[str],
        refute: bool = True,
        prove: bool = True,
        account: Account | None = None,
    ) -> Decision:
        """One budget covers every form of the obligation. A callee's contract has its own."""
        account = account or new_account(self.effort)
        posed = goals.pose(obligation, lambda name: self.has_proved_contract(name, in_progress))
        goal = posed.goal
        failures: list[Failure] = []
        stopped: list[str] = []
        way_in = cache(lambda: goals.way_in(posed))

        def confirm(model: Model) -> bool:
            if stopped.count(OUT_OF_FUEL) >= _MOST_RUNAWAYS:
                return False
            if (others := way_in()) is None:
                stopped.append("a condition before it, which no values were found to meet")
                return False
            model = {**others, **model}
            # A transaction's replay tests the invariants itself, by running them.
            is_run = all(isinstance(script, RunScript) for script in obligation.scripts)
            try:
                if not all(
                    evaluate(f, model) for f in (posed.facts if is_run else goal.hypotheses)
                ):
                    return False
            except Stuck:
                return False
            seen = replay(obligation, [goal.claim, *goal.hypotheses], model)
            if isinstance(seen, Failure):
                failures.append(seen)
            elif seen is not None:
                stopped.append(seen)
            return isinstance(seen, Failure)

        if obligation.doubt and not obligation.scripts:
            return Decision(goal, doubt=obligation.doubt)
        replays, prove = confirm if refute else lambda _: False, prove and not obligation.doubt
        if _is_sure_to_meet_unsupported_code(obligation):
            prove = False
            if obligation.may_be_part:  # not even a counterexample would settle it
                unsettled = Open("it runs code that is not understood", terms.FALSE, False, ())
                doubt = obligation.doubt or wording.why_open(
                    obligation, goal, unsettled, None, self.effort
                )
                return Decision(goal, doubt=doubt)
        percent = _PERCENT_BEFORE_ANOTHER if refute and obligation.bounded else _PERCENT
        induction = prove and not obligation.by_invariant
        outcome = decide(goal, replays, self.effort, induction, account.part(percent))
        if prove and obligation.by_invariant and isinstance(outcome, Open):
            looped, share = obligation.by_invariant(), account.part(_PERCENT_BY_INVARIANT)
            other = self.decide(looped, in_progress, refute=False, account=share)
            if other.doubt is None:
                return Decision(goal)
            outcome = decide(goal, replays, self.effort, account=account.part(percent))
            if isinstance(outcome, Open) and not (outcome.exhausted or outcome.unconfirmed):
                outcome = replace(outcome, exhausted=share.exhausted)
        if isinstance(outcome, Proved):
            return Decision(goal, doubt=obligation.doubt)
        if satisfiable(posed.unrelated, account) is False:
            return Decision(goal, doubt=obligation.doubt)
        if isinstance(outcome, Open):
            if refute and obligation.bounded is not None:
                shorter = self.decide(
                    obligation.bounded(), in_progress, prove=False, account=account
                )
                if shorter.failure is not None:
                    return shorter
            doubt = obligation.doubt or wording.why_open(
                obligation, goal, outcome, next(iter(stopped), None), self.effort
            )
            return Decision(goal, doubt=doubt)
        if (guess := goals.guessed(obligation, posed)) is not None:
            return Decision(goal, doubt=obligation.doubt or wording.guessed(obligation, guess))
        if obligation.may_be_part:
            return Decision(goal, doubt=wording.may_be_part(failures[-1]))
        if obligation.if_refuted:
            return Decision(goal, doubt=obligation.doubt or obligation.if_refuted)
        if refute and (informed := goals.knowing_what_was_passed(obligation)):
            return self.decide(informed, in_progress, prove=prove)
        return Decision(goal, failure=failures[-1])

    def _vacuity(self, obligation: Obligation, root: Root | None) -> Doubt | None:
        if obligation.kind is not CheckKind.CONSTRUCTION:
            for invariant in obligation.invariants:
                if self.is_vacuous(invariant):
                    return wording.vacuous("an invariant", Note(invariant.span, "this invariant"))
        if root is not None and self.asks_the_impossible(root):
            specification = self.session.program.specification(root.binding)
            assert specification is not None
            return wording.vacuous("the precondition", Note(specification.span, "this contract"))
        return None

    def _first_unproved(self, obligations: Sequence[Obligation]) -> Obligation | None:
        undecided = (o for o in obligations if self.decide(o, frozenset(), refute=False).doubt)
        return next(undecided, None)

    def check(self, obligation: Obligation, root: Root | None, name: str | None) -> Check:
        check = wording.proved(obligation, name)
        own = root.binding if root and obligation.is_its_own_lemma else None
        doubt = self._vacuity(obligation, root)
        if doubt is None:
            goal, failure, doubt = self.decide(obligation, frozenset([own] if own else []))
            if failure is not None:
                check = wording.violated(check, obligation, failure)
            elif doubt is None and (step := self._first_unproved(obligation.rests_on)):
                doubt = construction.spoilt_by(step)
            elif obligation.passed:
                trusted = (*check.assumptions, *obligation.evaluator.trace.trusted_on_the_way)
                check = replace(check, assumptions=tuple(dict.fromkeys(trusted)))
        run = obligation.run
        if run is not None:
            check = replace(
                check,
                stages=stages.stages(obligation.evaluator, run, obligation, whole=False),
                can_commit=None if doubt else _can_commit(check, goal, run),
                reads_state=run.reads_guarded,
                may_block=run.outcome.retries is not terms.FALSE,
                may_throw=run.outcome.raises() is not terms.FALSE,
            )
        return check if doubt is None else wording.unknown(check, obligation, doubt)


def _is_sure_to_meet_unsupported_code(obligation: Obligation) -> bool:
    """As a half-typed declaration is. Induction would spend its whole budget on that."""
    return events.when(obligation.events, events.Happening.UNSUPPORTED) is terms.TRUE


def _can_commit(check: Check, goal: Goal, run: Run) -> bool | None:
    """None, too, for code that is never reached."""
    if check.code == "invariant-broken":
        return True
    account = new_account().part(_PERCENT_FOR_CAN_COMMIT)
    commits = satisfiable([*goal.hypotheses, run.outcome.commits], account)
    return None if commits is False and not satisfiable(goal.hypotheses, account) else commits
