"""One question to the solver: can these terms all be true?"""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b

from stmcheck.logic import terms
from stmcheck.logic.evaluate import Model
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import Term
from stmcheck.prove import work
from stmcheck.prove.encode import LEAVES, Encoding
from stmcheck.prove.solver import Answer, Status, solve
from stmcheck.prove.unfold import Sufficient, unfold, within_bounds

_PROOF_RLIMIT = 600_000
_MODEL_RLIMIT = 250_000
_BRIEF_RLIMIT = 120_000
_INSTANCES_A_LEVEL = 24


@dataclass(frozen=True, slots=True)
class Reach:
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


class _WithoutRanges(Encoding):
    def _made_in_range(self, term: Term) -> list[str]:
        return ["false"]


def check(assertions: Sequence[Term], reach: Reach, sufficient: Sufficient) -> Finding:
    """UNSATISFIABLE is a proof. A model may rest on calls that were not unfolded."""
    unfolding = unfold(assertions, reach.depth, _instances(reach), sufficient)
    return _ask(
        [*assertions, *unfolding.facts], _PROOF_RLIMIT * reach.effort, bool(unfolding.frontier)
    )


def contradict(assertions: Sequence[Term], depth: int, sufficient: Sufficient) -> bool:
    """A brief attempt, one of the many in an induction."""
    unfolding = unfold(assertions, depth, _INSTANCES_A_LEVEL * depth, sufficient)
    stated = [*assertions, *unfolding.facts]
    if terms.conjoin(*stated) is terms.FALSE:
        return True
    return _solve(Encoding(stated), (), _BRIEF_RLIMIT).status is Status.UNSATISFIABLE


def ask_briefly(
    assertions: Sequence[Term], sufficient: Sufficient, in_range: bool, wants_model: bool = False
) -> Finding:
    """With nothing unfolded. Unless `in_range`, a number may lie outside the range of its type."""
    stated = [*assertions, *unfold(assertions, 0, 0, sufficient).facts]
    if terms.conjoin(*stated) is terms.FALSE:
        return Finding(Status.UNSATISFIABLE, None, False, True, None)
    encoding = Encoding(stated) if in_range else _WithoutRanges(stated)
    answer = _solve(encoding, encoding.wanted if wants_model else (), _MODEL_RLIMIT)
    has_model = wants_model and answer.status is Status.SATISFIABLE
    model = encoding.model(answer.values) if has_model else None
    return Finding(answer.status, model, False, encoding.exact, answer.failure)


def find_model(
    assertions: Sequence[Term], reach: Reach, sufficient: Sufficient, largest: int
) -> Model | None:
    """A model whose calls are unfolded completely, with no number above `largest` in size."""
    unfolding = unfold(assertions, reach.depth, _instances(reach), sufficient)
    stated = [*assertions, *unfolding.facts]
    limits = [
        terms.at_most(*sides)
        for part in terms.subterms(*stated)
        if part.op in LEAVES and part.sort.kind is Kind.INTEGER and part.sort.high is None
        for sides in ((terms.integer(-largest), part), (part, terms.integer(largest)))
    ]
    stated += [*within_bounds(unfolding), *limits]
    return _ask(stated, _MODEL_RLIMIT * reach.effort, deeper=True, on_paper=True).model


def _instances(reach: Reach) -> int:
    return _INSTANCES_A_LEVEL * reach.depth * reach.effort


def _solve(encoding: Encoding, wanted: tuple[str, ...], rlimit: int) -> Answer:
    """Goals of the same shape have the same script, which is solved and paid for once."""
    script = blake2b(encoding.script.encode(), digest_size=16).digest()
    work.charge(("encode", script), work.TERM_ENCODED * encoding.size)
    answer = solve(encoding.script, wanted, rlimit)
    work.charge(("solve", script, rlimit), work.QUERY + answer.steps)
    return answer


def _ask(assertions: Sequence[Term], rlimit: int, deeper: bool, on_paper: bool = False) -> Finding:
    if terms.conjoin(*assertions) is terms.FALSE:
        return Finding(Status.UNSATISFIABLE, None, deeper, True, None)
    encoding = Encoding(assertions, on_paper)
    answer = _solve(encoding, encoding.wanted, rlimit)
    model = encoding.model(answer.values) if answer.status is Status.SATISFIABLE else None
    return Finding(answer.status, model, deeper, encoding.exact, answer.failure)
