"""Makes a goal smaller before the solver sees it."""

from collections.abc import Sequence

from stmcheck.logic import terms
from stmcheck.logic.simplify import Simplifier, reachable_functions
from stmcheck.logic.terms import FALSE, TRUE, Op, Term
from stmcheck.prove.goal import Goal

_MOST_PIECES = 16
_DEEPEST_SPLIT = 2


def simplified(goal: Goal, depth: int = _DEEPEST_SPLIT) -> Goal:
    """An equivalent goal, whose claim is the conjunction of the pieces that are still open."""
    if goal.claim is TRUE:
        return goal
    simplifier = Simplifier(goal.hypotheses)
    known = tuple(simplifier.known)
    if FALSE in known:
        return Goal(known, TRUE)
    pieces = terms.conjuncts(simplifier.simplify(goal.claim))
    if depth and len(pieces) <= _MOST_PIECES:
        pieces = tuple([piece for piece in pieces if not _follows(known, piece, depth - 1)])
    return Goal(known, terms.conjoin(*pieces))


def _follows(known: Sequence[Term], piece: Term, depth: int) -> bool:
    """Whether an implication simplifies away once the equations among its premises are known."""
    if piece.op is not Op.OR:
        return False
    premises = [terms.negate(operand) for operand in piece.arguments[:-1]]
    stated = terms.conjuncts(terms.conjoin(*premises))
    if not any(premise.op is Op.EQUAL or premise.op is Op.IS for premise in stated):
        return False
    return simplified(Goal((*known, *premises), piece.arguments[-1]), depth).claim is TRUE


def relevant(goal: Goal) -> Goal:
    """Without the hypotheses that share nothing with the claim. That can only lose proofs."""
    if goal.claim is FALSE:
        return goal
    shared = _unknowns(goal.claim)
    rest = {hypothesis: _unknowns(hypothesis) for hypothesis in goal.hypotheses}
    while linked := [one for one, unknowns in rest.items() if not shared.isdisjoint(unknowns)]:
        for hypothesis in linked:
            shared |= rest.pop(hypothesis)
    return Goal(tuple([one for one in goal.hypotheses if one not in rest]), goal.claim)


def _unknowns(term: Term) -> set[object]:
    functions = [function for function in reachable_functions(term) if function.body is None]
    return {*terms.variables(term), *functions}
