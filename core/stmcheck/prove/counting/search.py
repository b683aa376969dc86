"""Proves what it can of a goal by counting. See Note [Counting]."""

from functools import cache

from stmcheck.logic import maps, terms
from stmcheck.logic.simplify import simplify
from stmcheck.logic.terms import TRUE, Op, Term
from stmcheck.prove import work
from stmcheck.prove.counting import folds, totals
from stmcheck.prove.counting.laws import Given, Topic
from stmcheck.prove.counting.proving import ProvedLaws
from stmcheck.prove.counting.reading import always_ascends
from stmcheck.prove.counting.refuting import Question
from stmcheck.prove.goal import Goal
from stmcheck.prove.split import relevant

_MOST_PIECES = 16


def unproved(goal: Goal, account: work.Account) -> Term:
    """The part of the claim that is left."""
    outside = frozenset(terms.variables(goal.claim, *goal.hypotheses))
    known_laws, pieces = ProvedLaws(), _pieces(goal.claim)
    left = list(pieces)

    @cache
    def valid_maps() -> list[Term]:
        return maps.assumptions(goal.claim, *goal.hypotheses)

    def holds(part: Goal, in_range: bool = True) -> bool:
        known = relevant(Goal((*goal.hypotheses, *part.hypotheses), part.claim)).hypotheses
        mentioned = set(terms.variables(part.claim, *known))
        valid = [fact for fact in valid_maps() if not mentioned.isdisjoint(terms.variables(fact))]
        assertions = (terms.negate(part.claim), *known, *valid)
        return Question(assertions, known_laws, outside, in_range).is_contradictory()

    def each_holds(part: Goal, in_range: bool = True) -> bool:
        return all(holds(Goal(part.hypotheses, one), in_range) for one in _pieces(part.claim))

    def by_folding(claim: Term, is_compound: bool) -> bool:
        for fold in folds.among(claim):
            if fold.is_compound == is_compound and not all(map(is_defined, fold.calls)):
                start, steps = folds.cases(fold, claim)
                if all(each_holds(step, in_range=False) for step in steps) and each_holds(start):
                    return True
        return False

    def is_defined(call: Term) -> bool:
        return bool(known_laws.instances(Topic.DEFINITION, Given(), call))

    def search() -> None:
        """Laws seldom explain a fold with several results, and often one with a single result."""
        left[:] = [one for one in left if simplify(one, goal.hypotheses) is not TRUE]
        if len(left) > 1 and by_folding(terms.conjoin(*left), is_compound=True):
            left.clear()
        for piece in [one for one in left if not _is_about_order(one, known_laws)]:
            if by_folding(piece, True) or holds(Goal((), piece)) or by_folding(piece, False):
                left.remove(piece)
        if left and len(pieces) > 1 and by_folding(goal.claim, is_compound=False):
            left.clear()

    work.within(account, search)
    return goal.claim if left == pieces else terms.conjoin(*left)


def _is_about_order(piece: Term, laws: ProvedLaws) -> bool:
    """Totals tell that two lists are equal only if one is cut from the other, or if they ascend."""
    claim = piece.arguments[-1] if piece.op is Op.OR else piece
    if claim.op is not Op.EQUAL or claim.arguments[0].sort.keys:
        return False
    return totals.is_collection(claim.arguments[0].sort) and not any(
        one.op is Op.IF or one in terms.subterms(other) or always_ascends(one, laws)
        for one, other in (claim.arguments, claim.arguments[::-1])
    )


def _pieces(claim: Term) -> list[Term]:
    if claim.op is Op.AND:
        found = [piece for part in claim.arguments for piece in _pieces(part)]
    elif claim.op is Op.OR and claim.arguments[-1].op is Op.AND:
        found = [terms.disjoin(*claim.arguments[:-1], one) for one in _pieces(claim.arguments[-1])]
    else:
        found = [claim]
    return found if len(found) <= _MOST_PIECES else [claim]
