"""What a law is about: a call on variables, or a field, a test or a total of its result."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from stmcheck.logic import terms
from stmcheck.logic.simplify import instantiate, reachable_functions, tidy
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import TRUE, Function, Op, Term
from stmcheck.prove.counting import totals
from stmcheck.prove.schemes import changing, inspected
from stmcheck.prove.termination import sufficient_condition

_MOST_UNFOLDINGS = 60


@dataclass(frozen=True, slots=True)
class Subject:
    """`call` is inside `term`. All their arguments are variables that no goal uses."""

    term: Term
    call: Term

    @property
    def sequences(self) -> list[Term]:
        """The collections that the recursion goes along."""
        return [self.call.arguments[n] for n in along(self.call.head)]

    @property
    def sources(self) -> list[Term]:
        """The collections from which the elements of the result may come."""
        varying = changing(self.call.head)
        return [
            one
            for n, one in enumerate(self.call.arguments)
            if totals.is_collection(one.sort) and (n in varying or one.sort is self.term.sort)
        ]

    def on(self, given: Mapping[Term, Term], emptied: bool = False) -> Term:
        """Its value on short collections; with `emptied`, the other sources are empty."""
        others = {one: totals.empty(one.sort) for one in self.sources if emptied}
        return tidy(worked_out(terms.replace(self.term, others | dict(given))))


@lru_cache(maxsize=4096)
def along(function: Function) -> list[int]:
    return [n for n in inspected(function) if totals.is_collection(function.parameters[n].sort)]


def may_have_laws(function: Function) -> bool:
    """Induction along its recursion is sound, and asks for no law of a function that calls it."""
    if not _stands_alone(function):
        return False
    return (
        _counts_down(function) if function.ends else function.well_founded and bool(along(function))
    )


@lru_cache(maxsize=4096)
def _stands_alone(function: Function) -> bool:
    if function.body is None:
        return False
    callees = [one for one in reachable_functions(function.body) if one is not function]
    return not any(one.body and function in reachable_functions(one.body) for one in callees)


def _counts_down(function: Function) -> bool:
    """It makes a collection out of numbers, and is proved to end for all of them."""
    steering = terms.variables(*[recursion.condition for recursion in function.recursions])
    return (
        function.ends is not None
        and totals.is_collection(function.result)
        and bool(steering)
        and all(one.sort.kind is Kind.INTEGER for one in steering)
        and sufficient_condition(function.ends) is TRUE
    )


def inspected_in(call: Term) -> Term | None:
    """The collection that a call takes apart first."""
    has_laws = call.op is Op.CALL and may_have_laws(call.head)
    return next((call.arguments[n] for n in along(call.head)), None) if has_laws else None


def is_view(term: Term) -> bool:
    return term.op is Op.FIELD and len(term.head[0].sort.variants) == 1


def of(term: Term) -> tuple[Subject, dict[Term, Term]] | None:
    """The subject of which the term is an instance, and the values of its variables."""
    given: dict[Term, Term] = {}

    def general(part: Term, arguments: tuple[Term, ...]) -> list[Term]:
        sorts = [parameter.sort for parameter in part.head.parameters]
        names = [terms.variable(f"x{len(given) + n}#subject", s) for n, s in enumerate(sorts)]
        given.update(zip(names, arguments, strict=False))
        return names[: len(arguments)]

    def subject(part: Term) -> Subject | None:
        if part.op is Op.CALL and not totals.is_total(part):
            if not may_have_laws(part.head):
                return None
            call = terms.call(part.head, general(part, part.arguments))
            return Subject(call, call)
        if not (is_view(part) or (part is term and (part.op is Op.IS or totals.is_total(part)))):
            return None
        if (inner := subject(part.arguments[-1])) is None:
            return None
        others = general(part, part.arguments[:-1]) if part.op is Op.CALL else []
        return Subject(terms.rebuild(part, [*others, inner.term]), inner.call)

    found = subject(term)
    return None if found is None else (found, given)


def unfolded(call: Term) -> Term:
    return instantiate(call.head, call.head.body, call.arguments)


def worked_out(whole: Term) -> Term:
    """With the calls on known constructors unfolded. It makes no use of the range of a type."""
    done: dict[Term, Term] = {}
    left = _MOST_UNFOLDINGS

    def visit(term: Term) -> Term:
        if term not in done:
            done[term] = reduced(terms.rebuild(term, [visit(one) for one in term.arguments]))
        return done[term]

    def reduced(term: Term) -> Term:
        nonlocal left
        position = None
        if inspected_in(term) and left > 0:
            position = along(term.head)[0]
            if term.arguments[position].op is Op.BUILD:
                left -= 1
                return visit(unfolded(term))
        elif term.op in (Op.EQUAL, Op.LESS, Op.ADD, Op.IS, Op.FIELD):
            position = next((n for n, one in enumerate(term.arguments) if _is_choice(one)), None)
        if position is None or not _is_choice(term.arguments[position]):
            return term
        before, after = term.arguments[:position], term.arguments[position + 1 :]
        condition, *branches = term.arguments[position].arguments
        results = [reduced(terms.rebuild(term, (*before, one, *after))) for one in branches]
        return terms.choose(condition, *results)

    return visit(whole)


def past_empty(whole: Term) -> Term:
    """With the calls on an empty collection unfolded, as where an accumulator starts so."""
    done: dict[Term, Term] = {}
    for part in terms.subterms(whole):
        term = terms.rebuild(part, [done[one] for one in part.arguments])
        if (inspected := inspected_in(term)) and inspected.op is Op.BUILD:
            if totals.is_total(term):
                term = totals.total(inspected, totals.weight_of(term))
            elif not inspected.arguments:
                term = unfolded(term)
        done[part] = term
    return done[whole]


def _is_choice(term: Term) -> bool:
    """Between values of which one is known."""
    return term.op is Op.IF and any(
        one.op in (Op.BUILD, Op.CONSTANT) or _is_choice(one) for one in term.arguments[1:]
    )
