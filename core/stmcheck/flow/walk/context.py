"""What is known at a point of IO code."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple

from stmcheck.logic import terms
from stmcheck.logic.sorts import Variant
from stmcheck.logic.terms import TRUE, Term
from stmcheck.report import Note
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.values import Thunk
from stmcheck.typecheck.types import Type

_NOTHING: Mapping[Any, Any] = MappingProxyType({})


class Environment(NamedTuple):
    """Of one reader monad."""

    value: Thunk
    type: Type


class Passed(NamedTuple):
    """Code that was taken to return. `facts` works out what is known once it has."""

    condition: Term
    facts: Callable[[], Sequence[Term]]


def facts_of(passed: Sequence[Passed]) -> list[Term]:
    return [terms.implies(each.condition, fact) for each in passed for fact in each.facts()]


class Context(NamedTuple):
    """A new variable is *private* until another thread can reach it; its content is then known."""

    facts: tuple[Term, ...] = ()
    conditions: tuple[Term, ...] = ()  # the facts that come from branches
    passed: tuple[Passed, ...] = ()
    private: Mapping[Term, Thunk] = _NOTHING
    dormant: Mapping[Term, Thunk] = _NOTHING  # private to the code that started this thread or loop
    lent: Mapping[Term, Thunk] = _NOTHING  # what each held when it ceased to be private
    repeated: frozenset[Term] = frozenset()  # private, but older than code that may be run again
    detachments: tuple[int, ...] = ()  # when each thread or loop body around this code began
    forked_at: int = 0  # as `detached_at`, but a loop stays in its thread
    met: Mapping[tuple[Term, Variant], Term] = _NOTHING
    built: Mapping[Hashable, Term] = _NOTHING
    trusted: tuple[str, ...] = ()
    environments: tuple[Environment, ...] = ()
    calls: tuple[Note, ...] = ()
    opened: frozenset[str] = frozenset()  # functions that are checked here, as they are called
    activations: tuple[Any, ...] = ()

    def knowing(self, *facts: Term) -> "Context":
        new = [fact for whole in facts for fact in terms.conjuncts(whole)]
        return self._replace(facts=(*self.facts, *new)) if new else self

    def passing(self, facts: Callable[[], Sequence[Term]]) -> "Context":
        return self._replace(passed=(*self.passed, Passed(TRUE, cache(facts))))

    def all_facts(self) -> list[Term]:
        return [*self.facts, *facts_of(self.passed)]

    def where(self, condition: Term) -> "Context":
        if condition is TRUE:
            return self
        return self.knowing(condition)._replace(conditions=(*self.conditions, condition))

    @property
    def detached_at(self) -> int:
        return self.detachments[-1] if self.detachments else 0

    def detached(self, moment: int) -> "Context":
        """For code that may run at any later time, and any number of times."""
        dormant, detachments = {**self.dormant, **self.private}, (*self.detachments, moment)
        return self._replace(private=_NOTHING, dormant=dormant, detachments=detachments)

    def forked(self, moment: int) -> "Context":
        return self._replace(forked_at=moment)

    def returning_to(self, caller: "Context") -> "Context":
        return self._replace(
            calls=caller.calls,
            opened=caller.opened,
            activations=caller.activations,
            environments=caller.environments,
        )


class Step(NamedTuple):
    """An action has returned."""

    result: Thunk
    context: Context


def join(
    evaluator: Evaluator,
    before: Context,
    condition: Term,
    then: Step | None,
    otherwise: Step | None,
) -> Step | None:
    """Where two branches meet. None stands for one that does not return."""
    if then is None or otherwise is None:
        return then or otherwise
    one, other = then.context, otherwise.context
    shared = len(before.facts)
    negated = terms.negate(condition)
    facts = [terms.implies(condition, fact) for fact in one.facts[shared:]]
    facts += [terms.implies(negated, fact) for fact in other.facts[shared:]]

    def contents(left: Mapping[Term, Thunk], right: Mapping[Term, Thunk]) -> dict[Term, Thunk]:
        found = {}
        for cell in {**left, **right}:
            if cell in left and cell in right:
                found[cell] = evaluator.either(condition, left[cell], right[cell])
            elif cell not in before.private:
                found[cell] = left.get(cell) or right[cell]
        return found

    met = dict(one.met)
    for record, where in other.met.items():
        met[record] = terms.disjoin(met.get(record, where), where)
    context = before.knowing(*facts)._replace(
        passed=before.passed
        + tuple(
            Passed(terms.conjoin(taken, each.condition), each.facts)
            for taken, branch in ((condition, one), (negated, other))
            for each in branch.passed[len(before.passed) :]
        ),
        private=contents(one.private, other.private),
        lent=contents(one.lent, other.lent),
        repeated=one.repeated | other.repeated,
        met=met,
        built={**one.built, **other.built},
        trusted=tuple(dict.fromkeys(one.trusted + other.trusted)),
    )
    return Step(evaluator.either(condition, then.result, otherwise.result), context)
