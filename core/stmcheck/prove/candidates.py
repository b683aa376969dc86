"""Tests a goal on concrete values."""

from collections.abc import Hashable, Iterator, Sequence
from enum import Enum
from functools import cached_property
from itertools import islice

from stmcheck.logic import linear, maps, terms
from stmcheck.logic.evaluate import (
    Model,
    NoBody,
    Stuck,
    Tally,
    Value,
    clamp,
    default_value,
    evaluate,
)
from stmcheck.logic.simplify import reachable_functions
from stmcheck.logic.sorts import BOOL, Kind
from stmcheck.logic.terms import Op, Term
from stmcheck.prove import work
from stmcheck.prove.goal import Goal
from stmcheck.prove.samples import samples, small_samples
from stmcheck.prove.shrink import leaves, shrink

LARGEST = 2**60  # leaves room in 64 bits for a few sums
_FEW = 20
_MORE_FOR_ROUNDING = 10
_FUEL = 12_000
_FUEL_AFTER_RUNAWAYS = 300
_RUNAWAYS_AT_FULL_FUEL = 2
_MOST_RUNAWAYS = 40
_FUEL_A_SMALL_TEST = 1000
_MOST_SMALL_RUNAWAYS = 12


class Trial(Enum):
    """What a model does to a goal."""

    PASSES = "passes"  # or is not allowed, or evaluation does not end
    FAILS = "fails"
    DEPENDS = "depends"  # on a function about which nothing is known


class Candidates:
    """Finds, completes and shrinks the models in which a goal fails."""

    def __init__(self, goal: Goal) -> None:
        self._hypotheses = terms.conjuncts(terms.conjoin(*goal.hypotheses))
        self._claims = terms.conjuncts(goal.claim)
        self._variables = terms.variables(*goal.hypotheses, goal.claim)
        self._definitions = _definitions(self._hypotheses)
        self._free = [one for one in self._variables if one not in self._definitions]
        self._runaways = 0
        self._tally = Tally()

    @cached_property
    def _samples(self) -> Iterator[Model]:
        roots = [*self._hypotheses, *self._claims]
        roots += [function.body for function in reachable_functions(*roots) if function.body]
        constants = [
            part.head
            for part in terms.subterms(*roots)
            if part.op is Op.REAL
            or (part.op is Op.CONSTANT and part.sort is not BOOL and abs(part.head) < LARGEST)
        ]
        return samples(self._free, constants)

    @cached_property
    def _rounds(self) -> bool:
        """The solver knows too little of rounding to find where it matters, so tests must."""
        return terms.may_round(*self._claims)

    def search(self, tries: int) -> Iterator[Model]:
        """The failing models among the next samples."""
        if tries > _FEW and self._rounds:
            tries *= _MORE_FOR_ROUNDING
        for _ in range(tries if self._free else 1):
            if self._runaways >= _MOST_RUNAWAYS:
                return
            if (model := self.failing(next(self._samples))) is not None:
                yield model
            self._charge(object())

    def _charge(self, key: Hashable) -> None:
        """For all that was evaluated since the last time, shrinking included."""
        calls, self._tally.calls = self._tally.calls, 0
        work.charge(key, work.CALL_EVALUATED * calls)

    def fails_a_small_test(self, tries: int) -> bool:
        """Quicker than `search`. A goal on which most tests do not end is taken to fail."""
        fails = self._fails_a_small_test(tries)
        self._charge(("test", self._hypotheses, self._claims, tries))
        return fails

    def _fails_a_small_test(self, tries: int) -> bool:
        def value(term: Term, model: Model) -> Value:
            return evaluate(term, model, _FUEL_A_SMALL_TEST, self._tally)

        runaways = 0
        for count, free in enumerate(islice(small_samples(self._free), tries if self._free else 1)):
            try:
                model = free | {v: value(t, free) for v, t in self._definitions.items()}
                if all(value(one, model) for one in self._hypotheses) and not all(
                    value(one, model) for one in self._claims
                ):
                    return _fits(model)
            except NoBody:
                continue
            except Stuck:
                runaways += 1
                if runaways >= _MOST_SMALL_RUNAWAYS:
                    return runaways > 0.8 * count
        return runaways > 0 and not self._free

    def failing(self, free: Model) -> Model | None:
        """The model with its defined variables recomputed, if the goal then fails."""
        model = self.completed(free)
        return model if self.trial(model) is Trial.FAILS else None

    def completed(self, values: Model) -> Model:
        """A value for exactly the goal's variables, with every map made valid."""
        model = {
            one: maps.repaired(values.get(one, default_value(one.sort)), one.sort)
            for one in self._variables
        }
        for variable, definition in self._definitions.items():
            try:
                model[variable] = self._evaluate(definition, model)
            except Stuck:
                continue  # the hypothesis that defines it is stuck too, and `trial` says so
        return model

    def trial(self, model: Model) -> Trial:
        outcome = Trial.FAILS
        for hypothesis in self._hypotheses:
            truth = self._truth(hypothesis, model, runaway=False)
            if truth is False:
                return Trial.PASSES
            outcome = Trial.DEPENDS if truth is None else outcome
        truths = [self._truth(claim, model, runaway=True) for claim in self._claims]
        if all(truths) or not _fits(model):
            return Trial.PASSES
        return outcome if False in truths else Trial.DEPENDS

    def shrunk(self, model: Model) -> Model:
        return shrink(model, self._free, self.failing)

    def _truth(self, term: Term, model: Model, runaway: bool) -> bool | None:
        try:
            return bool(self._evaluate(term, model))
        except NoBody:
            return None
        except Stuck:
            return runaway

    def _evaluate(self, term: Term, model: Model) -> Value:
        patient = self._runaways < _RUNAWAYS_AT_FULL_FUEL
        try:
            return evaluate(term, model, _FUEL if patient else _FUEL_AFTER_RUNAWAYS, self._tally)
        except Stuck as stuck:
            self._runaways += not isinstance(stuck, NoBody)
            raise


def _fits(model: Model) -> bool:
    return all(
        clamp(number, sort) == number and (sort.high is not None or abs(number) <= LARGEST)
        for variable, value in model.items()
        for number, sort in leaves(value, variable.sort)
    ) and all(maps.repaired(value, variable.sort) == value for variable, value in model.items())


def _definitions(hypotheses: Sequence[Term]) -> dict[Term, Term]:
    """Variables that the hypotheses determine, each as a term over the undetermined ones."""
    definitions: dict[Term, Term] = {}
    for hypothesis in hypotheses:
        if hypothesis.op is not Op.EQUAL:
            continue
        for variable, value in solutions(terms.replace(hypothesis, definitions)):
            if variable not in terms.variables(value):
                solved = {variable: value}
                definitions = {one: terms.replace(old, solved) for one, old in definitions.items()}
                definitions |= solved
                break
    return definitions


def solutions(equation: Term) -> Iterator[tuple[Term, Term]]:
    if equation.op is not Op.EQUAL:
        return
    for one, other in (equation.arguments[::-1], equation.arguments):
        if one.op is Op.VARIABLE:
            yield one, other
    if linear.is_comparison(equation):
        sums = linear.Sums()
        difference = sums.difference(equation)
        for atom in reversed(sums.ordered(difference)):
            factor = difference[atom]
            if atom.op is Op.VARIABLE and atom.sort.kind is Kind.INTEGER and abs(factor) == 1:
                yield atom, sums.term(linear.add({atom: 1}, difference, -factor))
