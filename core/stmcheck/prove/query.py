"""One question to the solver: can these terms all be true?"""

from collections.abc import Sequence
from dataclasses import dataclass

from stmcheck.logic import terms
from stmcheck.logic.evaluate import Model
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import Term
from stmcheck.prove.encode import LEAVES, Encoding
from stmcheck.prove.solver import Status, solve
from stmcheck.prove.unfold import Sufficient, unfold, within_bounds

_PROOF_RLIMIT = 600_000
_MODEL_RLIMIT = 250_000
_BRIEF_RLIMIT = 120_000
_INSTANCES_A_LEVEL = 24


@dataclass(frozen=True, slots=True)
class Budget:
    """How deep definitions are unfolded, and a factor on the other limits."""

    depth: int
    effort: int = 1


@dataclass(frozen=True, slots=True)
class Finding:
    """`deeper` says that more unfolding could change it; `exact`, that nothing was abstracted."""

    status: Status
    model: Model | None
    deeper: bool
    exact: bool
    failure: str | None


def check(assertions: Sequence[Term], budget: Budget, sufficient: Sufficient) -> Finding:
    """UNSATISFIABLE is a proof. A model may rest on calls that were not unfolded."""
    unfolding = unfold(assertions, budget.depth, _instances(budget), sufficient)
    return _ask(
        [*assertions, *unfolding.facts], _PROOF_RLIMIT * budget.effort, bool(unfolding.frontier)
    )


def contradict(assertions: Sequence[Term], depth: int, sufficient: Sufficient) -> bool:
    """A brief attempt, one of the many in an induction."""
    unfolding = unfold(assertions, depth, _INSTANCES_A_LEVEL * depth, sufficient)
    stated = [*assertions, *unfolding.facts]
    if terms.conjoin(*stated) is terms.FALSE:
        return True
    return solve(Encoding(stated).script, (), _BRIEF_RLIMIT).status is Status.UNSATISFIABLE


def find_model(
    assertions: Sequence[Term], budget: Budget, sufficient: Sufficient, largest: int
) -> Model | None:
    """A model whose calls are unfolded completely, with no number above `largest` in size."""
    unfolding = unfold(assertions, budget.depth, _instances(budget), sufficient)
    stated = [*assertions, *unfolding.facts]
    limits = [
        terms.at_most(*sides)
        for part in terms.subterms(*stated)
        if part.op in LEAVES and part.sort.kind is Kind.INTEGER and part.sort.high is None
        for sides in ((terms.integer(-largest), part), (part, terms.integer(largest)))
    ]
    stated += [*within_bounds(unfolding), *limits]
    return _ask(stated, _MODEL_RLIMIT * budget.effort, deeper=True).model


def _instances(budget: Budget) -> int:
    return _INSTANCES_A_LEVEL * budget.depth * budget.effort


def _ask(assertions: Sequence[Term], rlimit: int, deeper: bool) -> Finding:
    if terms.conjoin(*assertions) is terms.FALSE:
        return Finding(Status.UNSATISFIABLE, None, deeper, True, None)
    encoding = Encoding(assertions)
    answer = solve(encoding.script, encoding.wanted, rlimit)
    model = encoding.model(answer.values) if answer.status is Status.SATISFIABLE else None
    return Finding(answer.status, model, deeper, encoding.exact, answer.failure)
