"""Goals as induction takes them apart: normal forms, and case splits."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from stmcheck.logic import terms
from stmcheck.logic.simplify import Simplifier, awaited, instantiate
from stmcheck.logic.sorts import BOOL, Kind, Sort, Variant
from stmcheck.logic.terms import FALSE, TRUE, Op, Term
from stmcheck.prove import work
from stmcheck.prove.candidates import solutions
from stmcheck.prove.goal import Goal
from stmcheck.prove.lemmas import Lemma, well_formed

_MOST_PIECES = 24
_MOST_STEPS = 120


class Sequent(NamedTuple):
    """A goal, with the induction hypotheses that may be used for it."""

    hypotheses: tuple[Term, ...]
    claim: Term
    rules: tuple[Lemma, ...] = ()

    def goal(self) -> Goal:
        return Goal(self.hypotheses, self.claim)

    def statement(self) -> Term:
        return terms.implies(terms.conjoin(*self.hypotheses), self.claim)

    def variables(self) -> list[Term]:
        return terms.variables(self.claim, *self.hypotheses)

    def assuming(self, fact: Term) -> "Sequent":
        return self._replace(hypotheses=(*self.hypotheses, *terms.conjuncts(fact)))

    def replaced(self, replacements: Mapping[Term, Term]) -> "Sequent":
        return Sequent(
            tuple([terms.replace(fact, replacements) for fact in self.hypotheses]),
            terms.replace(self.claim, replacements),
            tuple([rule.replaced(replacements) for rule in self.rules]),
        )

    def fresh(self, sorts: Sequence[Sort]) -> list[Term]:
        """Variables that occur nowhere in it."""
        parts = [part for rule in self.rules for part in (rule.statement, *rule.defaults)]
        taken = {
            variable.head for variable in terms.variables(self.claim, *self.hypotheses, *parts)
        }
        names = (name for number in count() if (name := f"x#{number}case") not in taken)
        return [terms.variable(next(names), sort) for sort in sorts]

    def fixing(self, variable: Term, value: Term) -> "Sequent":
        """The case in which a variable has a value."""
        return self.replaced({variable: value}).assuming(well_formed(value, variable.sort))

    def constructed(self, variable: Term, variant: Variant) -> "Sequent":
        return self.fixing(variable, terms.build(variant, self.fresh(variant.fields)))


def _eliminated(sequent: Sequent) -> Sequent | None:
    """Without a variable that a hypothesis determines."""
    for fact in sequent.hypotheses:
        atom = fact.arguments[0] if fact.op is Op.NOT else fact
        if atom.op is Op.VARIABLE:
            return sequent.fixing(atom, terms.boolean(atom is fact))
        if atom.op is Op.IS and atom.arguments[0].op is Op.VARIABLE:
            variants = [v for v in atom.head.sort.variants if (v is atom.head) == (atom is fact)]
            if len(variants) == 1:
                return sequent.constructed(atom.arguments[0], variants[0])
        for variable, value in solutions(fact):
            if variable not in terms.variables(value):
                return sequent.fixing(variable, value)
    for part in terms.subterms(sequent.claim, *sequent.hypotheses):
        is_record = part.op is Op.FIELD and len(part.head[0].sort.variants) == 1
        if is_record and part.arguments[0].op is Op.VARIABLE:
            return sequent.constructed(part.arguments[0], part.head[0])
    return None


def _conclusion(disjuncts: Sequence[Term]) -> Term:
    """The one to prove while the others are assumed false."""
    positive = [one for one in disjuncts if one.op is not Op.NOT] or disjuncts
    with_calls = [one for one in positive if any(p.op is Op.CALL for p in terms.subterms(one))]
    return (with_calls or positive)[-1]


def normalised(sequent: Sequent, apart: bool = True) -> list[Sequent]:
    """Simplified sequents that together imply it; with `apart`, one for each conjunct."""
    return list(_normalised(sequent, apart))


@work.remembered(2048)
def _normalised(whole: Sequent, apart: bool) -> tuple[Sequent, ...]:
    done: list[Sequent] = []
    pending = [whole]
    rewritten = 0
    for _ in range(_MOST_STEPS):
        if not pending:
            break
        sequent = pending.pop()
        simplifier = Simplifier(sequent.hypotheses, cautious=True)
        claim = TRUE if FALSE in simplifier.known else simplifier.simplify(sequent.claim)
        rewritten += simplifier.terms_rewritten
        if claim is TRUE:
            continue
        sequent = Sequent(tuple(dict.fromkeys(simplifier.known)), claim, sequent.rules)
        if smaller := _eliminated(sequent):
            pending.append(smaller)
        elif claim.op is Op.OR:
            last = _conclusion(claim.arguments)
            others = [terms.negate(one) for one in claim.arguments if one is not last]
            pending.append(sequent.assuming(terms.conjoin(*others))._replace(claim=last))
        elif claim.op is Op.AND and apart and len(done) + len(pending) < _MOST_PIECES:
            pending += [sequent._replace(claim=one) for one in reversed(claim.arguments)]
        elif claim.op is Op.NOT and claim.arguments[0].op is Op.OR:
            denied = terms.conjoin(*map(terms.negate, claim.arguments[0].arguments))
            pending.append(sequent._replace(claim=denied))
        elif claim.op is Op.NOT and claim.arguments[0].op is Op.AND:
            denied = terms.disjoin(*map(terms.negate, claim.arguments[0].arguments))
            pending.append(sequent._replace(claim=denied))
        else:
            rules = [r._replace(statement=_simplified(r.statement)) for r in sequent.rules]
            done.append(
                sequent._replace(rules=tuple([r for r in rules if r.statement is not TRUE]))
            )
    work.charge(("normalise", whole, apart), work.TERM_SIMPLIFIED * rewritten)
    return (*done, *pending)


@work.remembered(2048)
def _simplified(statement: Term) -> Term:
    simplifier = Simplifier(cautious=True)
    result = simplifier.simplify(statement)
    work.charge(("simplify", statement), work.TERM_SIMPLIFIED * simplifier.terms_rewritten)
    return result


def _tests(sequent: Sequent) -> Iterator[Term]:
    """What stands in the way of further unfolding, variables first."""
    parts = list(terms.subterms(sequent.claim, *sequent.hypotheses))
    for part in parts:
        if part.op in (Op.IS, Op.FIELD) and part.arguments[0].op is Op.VARIABLE:
            yield part.arguments[0]
    for part in parts:
        if part.op is Op.CALL and part.head.body and any(a.op is Op.BUILD for a in part.arguments):
            tested = awaited(part, instantiate(part.head, part.head.body, part.arguments))
            if tested is not None and tested.op is Op.VARIABLE:
                yield tested
    in_claim = set(terms.subterms(sequent.claim))
    for part in parts:
        for argument in (part, *part.arguments):
            is_in_the_way = part in in_claim or part.op is Op.CALL
            if argument.op is Op.IF and is_in_the_way and argument.sort.kind is not Kind.CELL:
                test = argument.arguments[0]
                while test.op in (Op.NOT, Op.AND, Op.OR):
                    test = test.arguments[0]
                yield test


def split(sequent: Sequent, most: int, variables: int) -> list[Sequent]:
    """About `most` cases with no test left; in each, so many `variables` are taken apart."""
    done: list[Sequent] = []
    pending = [(sequent, variables)]
    for _ in range(4 * most):
        if not pending:
            break
        sequent, left = pending.pop(0)
        decided = {f.arguments[0] if f.op is Op.NOT else f for f in sequent.hypotheses}
        tests = (one for one in _tests(sequent) if one not in decided)
        test = next((one for one in tests if left or not _subject(one).sort.is_recursive()), None)
        if test is None or len(done) + len(pending) >= most:
            done.append(sequent)
            continue
        if test.sort is BOOL:
            cases = [sequent.assuming(test), sequent.assuming(terms.negate(test))]
        else:
            cases = [sequent.constructed(test, variant) for variant in test.sort.variants]
        left -= _subject(test).sort.is_recursive()
        pending += [(piece, left) for case in cases for piece in normalised(case)]
    return done + [sequent for sequent, _ in pending]


def _subject(test: Term) -> Term:
    return test.arguments[0] if test.op is Op.IS and test.arguments[0].op is Op.VARIABLE else test
