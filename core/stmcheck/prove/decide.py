"""Decides goals: proofs and searches for counterexamples take turns, the cheapest first."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import filterfalse

from stmcheck.limits import ExhaustedError
from stmcheck.logic import maps, terms
from stmcheck.logic.evaluate import Model, Stuck, Value, evaluate
from stmcheck.logic.simplify import calls, reachable_functions
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import FALSE, TRUE, Op, Term
from stmcheck.prove import work
from stmcheck.prove.candidates import LARGEST, Candidates, Trial
from stmcheck.prove.goal import Goal, Open, Outcome, Proved, Refuted
from stmcheck.prove.query import Finding, Reach, check, find_model
from stmcheck.prove.solver import Status
from stmcheck.prove.split import relevant, simplified
from stmcheck.prove.termination import sufficient_condition
from stmcheck.typecheck.types import unqualified

__all__ = ["Goal", "Open", "Outcome", "Proved", "Refuted", "decide", "satisfiable"]

_FIRST_SAMPLES = 6
_SAMPLES_A_ROUND = 60
_PROOF_DEPTHS = (3, 6)
_DEEPEST_MODEL = 12
_MOST_PIECES = 12
_MOST_CONFIRMATIONS = 10
_SMALL = 8
_ABOUT_A_RUN = re.compile(r"_(ends|crashes|misuses|misled)$")
_COUNTING_PERCENT = 50
_EXTRA_PERCENT = 20  # so that a brief attempt at counting takes nothing from induction
_INDUCTION_PERCENT = 94  # the rest is for the deeper searches that follow it


def decide(
    goal: Goal,
    confirm: Callable[[Model], bool],
    effort: int = 1,
    induction: bool = True,
    account: work.Account | None = None,
) -> Outcome:
    """`confirm` replays a candidate; only one that it accepts refutes the goal.

    Leave out `induction` where only a counterexample is of use.
    Attempts that are given one `account`, or parts of it, share its budget.
    The outcome depends on the arguments alone, never on time or on earlier goals.
    """
    left = simplified(goal)
    if left.claim is TRUE:
        return Proved()
    account = account or work.new_account(effort)
    attempt = _Attempt(goal, left, effort, account)
    offered: set[tuple[Value, ...]] = set()

    def refute() -> Refuted | None:
        for model in attempt.run(induction):
            key = tuple(model.values())
            if key not in offered and len(offered) < _MOST_CONFIRMATIONS:
                offered.add(key)
                if confirm(model):
                    return Refuted(model)
                attempt.searching = len(offered) < _MOST_CONFIRMATIONS
                work.charge(object(), work.REPLAY)
        return None

    if (refuted := work.within(account, refute)) is not None:
        return refuted
    if attempt.left.claim is TRUE:
        return Proved()
    shown = relevant(attempt.stuck or attempt.left)
    remaining = terms.implies(terms.conjoin(*shown.hypotheses), shown.claim)
    reason = attempt.reason(bool(offered))
    return Open(reason, remaining, bool(offered), attempt.wanted, attempt.budget_in_the_way())


def satisfiable(assertions: Sequence[Term], account: work.Account | None = None) -> bool | None:
    """True with a witness or an exact encoding, False with a proof, and otherwise None."""
    return work.within(account or work.new_account(), lambda: _satisfiable(assertions))


def _satisfiable(assertions: Sequence[Term]) -> bool | None:
    whole = terms.conjoin(*assertions)
    if whole.op is Op.CONSTANT:
        return whole is TRUE
    goal = Goal((whole,), FALSE)
    candidates = Candidates(goal)
    if next(candidates.search(2 * _FIRST_SAMPLES), None) is not None:
        return True
    left = simplified(goal)
    if left.claim is TRUE:
        return False
    stated = _with_valid_maps(left.hypotheses)
    for depth in (1, *_PROOF_DEPTHS):
        finding = check(stated, Reach(depth), sufficient_condition)
        if finding.status is Status.UNSATISFIABLE:
            return False
        model = finding.model
        if model is not None and finding.exact and not calls(*left.hypotheses):
            return True
        if model is not None and candidates.failing(model) is None:
            model = find_model(stated, Reach(depth), sufficient_condition, LARGEST)
        if model is not None and candidates.failing(model) is not None:
            return True
        if next(candidates.search(_SAMPLES_A_ROUND), None) is not None:
            return True
        if not finding.deeper or finding.status is Status.UNKNOWN:
            break
    return None


class _Attempt:
    """Works on one goal. `left` is what is still to prove, and has the same counterexamples."""

    def __init__(self, goal: Goal, left: Goal, effort: int, account: work.Account) -> None:
        self._account = account
        self._goal = goal
        self.left = left
        self.searching = True
        self.stuck: Goal | None = None  # the part of it that induction left
        self.wanted: tuple[Term, ...] = ()
        self._exhausted: str | None = None
        self._effort = max(effort, 1)
        self._candidates = Candidates(goal)
        self._findings: list[Finding] = []
        self._tried_apart = False
        self._is_false = False  # a model fails it, so induction would only spend its budget

    def run(self, induction: bool) -> Iterator[Model]:
        """Yields candidates until the goal is proved or nothing is left to try."""
        yield from self._sampled(_FIRST_SAMPLES)
        finding = self._prove(self.left, 1)
        if finding.status is Status.UNSATISFIABLE:
            self.left = Goal((), TRUE)
            return
        yield from self._solved(finding.model, 1)
        for depth in _PROOF_DEPTHS:
            yield from self._sampled(_SAMPLES_A_ROUND * self._effort)
            deeper = self._prove_pieces(depth + self._effort - 1)
            if self.left.claim is TRUE:
                return
            yield from self._solved(self._model(depth), depth)
            if induction and depth == _PROOF_DEPTHS[0] and self._is_proved_by_induction():
                self.left = Goal((), TRUE)
                return
            if not deeper:
                break
        else:
            depth = _DEEPEST_MODEL * self._effort
            yield from self._solved(self._model(depth), depth)
        yield from self._sampled(2 * _SAMPLES_A_ROUND * self._effort)

    def _is_proved_by_induction(self) -> bool:
        used = calls(self.left.claim, *self.left.hypotheses)
        if self._is_false or not any(call.head.body for call in used):
            return False
        from stmcheck.prove.counting.search import unproved  # most runs never need these
        from stmcheck.prove.induction import prove

        with self._account.beside(_COUNTING_PERCENT, "counting", _EXTRA_PERCENT) as counting:
            left = unproved(self._goal, counting)
        if left is TRUE:
            return True
        proof = prove(
            Goal(self._goal.hypotheses, left),
            self._account.part(_INDUCTION_PERCENT, "induction"),
            self._effort,
        )
        self.wanted, self.stuck = proof.wanted, proof.left
        self._exhausted = proof.exhausted or counting.exhausted
        return proof.is_found

    def _prove(self, goal: Goal, depth: int) -> Finding:
        """First from the relevant hypotheses. The others matter only if they contradict."""
        budget = Reach(depth, self._effort)
        denial = terms.negate(goal.claim)
        hypotheses = relevant(goal).hypotheses
        finding = check(_with_valid_maps([*hypotheses, denial]), budget, sufficient_condition)
        if finding.status is not Status.UNSATISFIABLE and hypotheses != goal.hypotheses:
            others = [one for one in goal.hypotheses if one not in hypotheses]
            rest = check(others, budget, sufficient_condition)
            if rest.status is Status.UNSATISFIABLE:
                return rest
            if finding.model is not None and rest.model is not None:
                finding.model.update(rest.model)
        self._findings.append(finding)
        return finding

    def _prove_pieces(self, depth: int) -> bool:
        """Drop the pieces of the claim that can be proved. Says whether to unfold further."""
        pieces = terms.conjuncts(self.left.claim)
        self._findings.clear()
        unproved = [
            piece
            for piece in (pieces if len(pieces) <= _MOST_PIECES else [self.left.claim])
            if self._prove(Goal(self.left.hypotheses, piece), depth).status
            is not Status.UNSATISFIABLE
        ]
        self.left = Goal(self.left.hypotheses, terms.conjoin(*unproved))
        return any(one.deeper and one.status is Status.SATISFIABLE for one in self._findings)

    def _model(self, depth: int, *more: Term, largest: int = LARGEST) -> Model | None:
        if not self.searching:
            return None
        assertions = _with_valid_maps([*self.left.hypotheses, terms.negate(self.left.claim), *more])
        return find_model(assertions, Reach(depth, self._effort), sufficient_condition, largest)

    def _sampled(self, tries: int) -> Iterator[Model]:
        for model in self._candidates.search(tries if self.searching else 0):
            yield from self._presented(model, _PROOF_DEPTHS[0])
            if not self.searching:
                return

    def _solved(self, values: Model | None, depth: int) -> Iterator[Model]:
        if values is None or not self.searching:
            return
        model = self._candidates.completed(values)
        trial = self._candidates.trial(model)
        if trial is Trial.FAILS:
            yield from self._presented(model, depth)
        elif trial is Trial.DEPENDS:
            # Evaluation cannot shrink this one, so the solver is asked for small numbers.
            if (small := self._model(depth, largest=_SMALL)) is not None:
                small = self._candidates.completed(small)
                if self._candidates.trial(small) is not Trial.PASSES:
                    yield small
            yield model

    def _presented(self, model: Model, depth: int) -> Iterator[Model]:
        """A failing model at its best: shrunk, and after one without aliasing if there is one."""
        self._is_false = True
        shrunk = self._candidates.shrunk(model)
        with suppress(ExhaustedError):  # the model is worth a replay as it is
            yield from self._plainer(shrunk, depth)
        yield shrunk
        yield model

    def _plainer(self, shrunk: Model, depth: int) -> Iterator[Model]:
        aliases = [
            part
            for part in terms.subterms(*self.left.hypotheses, self.left.claim)
            if part.op is Op.EQUAL and part.arguments[0].sort.kind is Kind.CELL
        ]
        if not self._tried_apart and any(_holds(alias, shrunk) for alias in aliases):
            self._tried_apart = True
            apart = [terms.negate(one) for one in aliases if one not in self.left.hypotheses]
            yield from self._solved(self._model(max(depth, _PROOF_DEPTHS[0]), *apart), depth)
        if any(isinstance(n, int) and abs(n) > _SMALL for n in shrunk.values()):
            # Numbers that the hypotheses tie together cannot be shrunk one at a time.
            small = self._model(max(depth, _PROOF_DEPTHS[0]), largest=_SMALL)
            small = small and self._candidates.completed(small)
            if small and self._candidates.trial(small) is Trial.FAILS:
                yield self._candidates.shrunk(small)

    def budget_in_the_way(self) -> str | None:
        """None, too, if a model fails the goal: then no budget would prove it."""
        if self._is_false:
            return None
        gave_up = any(one.status is Status.UNKNOWN and not one.failure for one in self._findings)
        return (
            self._exhausted
            or self._account.exhausted
            or ("one query to the solver" if gave_up else None)
        )

    def reason(self, unconfirmed: bool) -> str:
        for finding in self._findings:
            if finding.failure:
                return finding.failure
        goal = relevant(self.stuck or self.left)
        stated = filterfalse(maps.is_validity, goal.hypotheses)
        functions = reachable_functions(goal.claim, *stated)
        if unknown := [function for function in functions if function.body is None]:
            return f"it depends on {_listed(unknown)}, about which too little is known"
        if unconfirmed:
            return "the counterexamples that were found did not fail when they were replayed"
        if any(finding.status is Status.UNKNOWN for finding in self._findings):
            return "the solver found neither a proof nor a counterexample"
        if endless := [one for one in functions if one.ends and _may_not_end(one.ends)]:
            return f"it depends on {_listed(endless)}, which could not be shown to end"
        if functions:
            return f"no test failed, but no proof by induction on {_listed(functions)} was found"
        return "no proof was found, nor a counterexample that can be replayed"


def _with_valid_maps(assertions: Sequence[Term]) -> list[Term]:
    """Only for the variables of a goal. See Note [Valid maps]."""
    return [*assertions, *maps.assumptions(*assertions)]


def _may_not_end(ends: terms.Function) -> bool:
    return sufficient_condition(ends) is FALSE


def _holds(term: Term, model: Model) -> bool:
    try:
        return bool(evaluate(term, model))
    except Stuck:
        return False


def _listed(functions: Iterable[terms.Function]) -> str:
    """A predicate on when a function ends or crashes goes by the name of that function."""
    own = [
        _ABOUT_A_RUN.sub("", function.name) if function.result.kind is Kind.BOOL else function.name
        for function in functions
    ]
    names = list(dict.fromkeys([f"`{unqualified(name)}`" for name in own]))[:4]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
