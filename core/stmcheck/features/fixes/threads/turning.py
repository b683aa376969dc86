"""Asks the solver whether one transaction can change the outcome of another."""

from collections.abc import Iterator, Mapping, Sequence

from stmcheck.features.fixes.threads.footprints import Footprint
from stmcheck.features.fixes.threads.steps import Variable
from stmcheck.logic import sorts, terms
from stmcheck.logic.sorts import Kind, Sort
from stmcheck.logic.terms import Function, Term
from stmcheck.prove.decide import satisfiable
from stmcheck.prove.work import new_account

_PERCENT_OF_A_BUDGET = 10


def is_possible(conditions: Sequence[Term], facts: Sequence[Term] = ()) -> bool | None:
    """Only the facts that are about nothing else are used."""
    known = set(terms.variables(*conditions))
    related = [fact for fact in facts if known.issuperset(terms.variables(fact))]
    return satisfiable([*conditions, *related], new_account().part(_PERCENT_OF_A_BUDGET))


def can_turn(
    own: Footprint, other: Footprint, through: Variable, was: Term, becomes: Term
) -> bool | None:
    """Whether the other, by writing that variable, can go from one condition of `own` to another.

    None if that could not be decided.
    """
    if own.is_blurred or through not in own.before:
        return None if any(map(through.may_be, other.after)) else False
    answers = set()
    for written in filter(through.may_be, other.after):
        converter = _Converter()
        pairs = dict(_paired(own, other, through, written))
        parts = (other.commits, *other.after.values(), *other.facts)
        theirs = {v: terms.variable(f"{v.head}#other", v.sort) for v in terms.variables(*parts)}
        later = {}
        for mine, its in pairs.items():
            held = own.before[mine]
            theirs[other.before[its]] = converter.convert(held, other.before[its].sort)
        for mine, its in pairs.items():
            if its in other.after:
                new = terms.replace(other.after[its], theirs)
                later[own.before[mine]] = converter.convert(new, own.before[mine].sort)
        conditions = [was, terms.replace(other.commits, theirs), terms.replace(becomes, later)]
        conditions += [terms.negate(terms.conjoin(*[terms.equal(*each) for each in later.items()]))]
        facts = [*own.facts, *(terms.replace(fact, theirs) for fact in other.facts)]
        if answer := is_possible(conditions, facts):
            return True
        answers.add(answer)
    return None if None in answers else False


def at(state: Mapping[Variable, Term], own: Footprint, term: Term) -> Term:
    """A term of the footprint, where the variables of the state hold what it says."""
    known = {held: state[each] for each, held in own.before.items() if each in state}
    return terms.replace(term, {k: v for k, v in known.items() if sorts.compatible(k.sort, v.sort)})


def _paired(
    own: Footprint, other: Footprint, mine: Variable, its: Variable
) -> Iterator[tuple[Variable, Variable]]:
    """These two, and the variables that are then the same as well."""
    yield mine, its
    left = [each for each in other.before if each is not its]
    for one in own.before:
        is_placed = one.role is not None or one.origin is not None
        for two in left if one is not mine else ():
            is_same = one.term is two.term or (
                is_placed
                and one.may_be(two)
                and (one.role or one.origin) == (two.role or two.origin)
            )
            if is_same:
                left.remove(two)
                yield one, two
                break


class _Converter:
    """Each module has sorts of its own for the same types."""

    def __init__(self) -> None:
        self._functions: dict[tuple[Sort, Sort], Function] = {}

    def convert(self, term: Term, sort: Sort) -> Term:
        if sorts.compatible(term.sort, sort):
            return term
        if (term.sort, sort) not in self._functions:
            self._define(term.sort, sort)
        return terms.call(self._functions[term.sort, sort], [term])

    def _define(self, source: Sort, target: Sort) -> None:
        given = terms.variable("x#converted", source)
        function = self._functions[source, target] = Function("converted", (given,), target)
        names = [[variant.name for variant in each.variants] for each in (source, target)]
        if source.kind is not Kind.DATA or names[0] != names[1]:
            return
        for old, new in zip(source.variants, target.variants, strict=True):
            fields = [
                self.convert(terms.select(old, n, given), s) for n, s in enumerate(new.fields)
            ]
            built = terms.build(new, fields)
            function.body = terms.choose(
                terms.is_variant(old, given), built, function.body or built
            )
