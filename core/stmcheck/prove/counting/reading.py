"""Goes through some assertions, and states what each term about collections is in totals."""

from collections.abc import Hashable, Set

from stmcheck.logic import terms
from stmcheck.logic.linear import ONE, ZERO
from stmcheck.logic.prune import prune
from stmcheck.logic.sorts import BOOL
from stmcheck.logic.terms import TRUE, Op, Term
from stmcheck.prove.counting import signs, subjects, totals
from stmcheck.prove.counting.atoms import Atom, Splitter, family, witness
from stmcheck.prove.counting.laws import Given, Laws, Topic
from stmcheck.prove.counting.signs import LARGE, SMALL, Need
from stmcheck.prove.counting.totals import minus, total

_MOST_UNFOLDINGS = 24


class Reading:
    """`outside` are the variables in which every map is valid. See Note [Valid maps]."""

    def __init__(self, laws: Laws, outside: Set[Term]) -> None:
        self.laws = laws
        self.stated: dict[Term, None] = {}
        self.seen: set[tuple[Term, int, Need]] = set()
        self.atoms: dict[Term, Atom] = {}
        self.counts: dict[Term, None] = {}
        self.indices: dict[Hashable, dict[Term, None]] = {}  # by family
        self.results: dict[Term, None] = {}  # the bases that are results of calls
        self.picks: dict[Term, None] = {}  # the calls that may give an element
        self.opened: dict[Term, None] = {}  # whose first elements are mentioned
        self.equations: dict[Term, None] = {}  # between collections, that may hold
        self._outside = outside
        self._splitter = Splitter(laws)
        self._unfoldings = 0

    def state(self, fact: Term, need: Need = Need.OPEN) -> None:
        self.stated[fact] = None
        self.visit(fact, LARGE, need)

    def visit(self, term: Term, sign: int, need: Need = Need.OPEN) -> None:
        if not term.arguments or (term, sign, need) in self.seen:
            return
        self.seen.add((term, sign, need))
        if totals.is_total(term):
            self._total(term, sign, need or Need.MEASURE)
        elif totals.is_order(term):
            self._order(term, sign)
        elif not self._observe(term, sign, need):
            for part in signs.inside(term, sign, need):
                self.visit(*part)

    def define(self, term: Term, value: Term, sign: int, need: Need, premise: Term = TRUE) -> None:
        self.stated[terms.implies(premise, terms.equal(term, value))] = None
        self.visit(premise, SMALL)
        self.visit(value, sign, need)

    def use(
        self, topic: Topic, term: Term, given: Given | None = None, need: Need = Need.OPEN
    ) -> bool:
        found = self.laws.instances(topic, given or Given(), term)
        for premise, statement in found:
            self.state(terms.implies(premise, statement), need)
        return bool(found)

    def _observe(self, term: Term, sign: int, need: Need) -> bool:
        """State what is known of the term itself. True if its parts are then of no interest."""
        whole = term.arguments[0]
        if term.op in (Op.IS, Op.FIELD) and totals.is_collection(whole.sort):
            self._open(whole, is_wanted_empty=term.op is Op.IS and sign == LARGE)
            return False
        if term.op is Op.EQUAL and totals.is_collection(whole.sort):
            self._equation(term, sign)
            return False
        if totals.is_collection(term.sort):
            if _is_element(term):
                self._pick(term)
            return subjects.inspected_in(term) is not None
        if (value := _exposed(term)) is not term:
            self.define(term, value, sign, need)
            return True
        for premise, value in self.laws.instances(Topic.DEFINITION, Given(), term):
            self.define(term, value, sign, Need.OPEN if term.sort is BOOL else need, premise)
            return True
        if (value := self._opened_call(term)) is not term:
            self.define(term, value, sign, need)
            return True
        if subjects.inspected_in(term):
            self._pick(term)
        return False

    def _pick(self, call: Term) -> None:
        if call not in self.picks:
            self.picks[call] = None
            self.use(Topic.CHOICE, call)

    def _opened_call(self, call: Term) -> Term:
        """Unfolded, if it is on a known constructor."""
        is_known = (inspected := subjects.inspected_in(call)) and inspected.op is Op.BUILD
        value = (
            subjects.unfolded(call) if is_known and self._unfoldings < _MOST_UNFOLDINGS else call
        )
        self._unfoldings += value is not call
        return value

    def _open(self, whole: Term, is_wanted_empty: bool) -> None:
        is_empty = totals.is_empty(whole)
        if is_wanted_empty:
            self.state(terms.implies(is_empty, terms.at_most(totals.size(whole), ZERO)))
        elif whole not in self.opened:
            self.opened[whole] = None
            has_first = totals.exists(whole, lambda x: totals.same(x, totals.first(whole)))
            self.state(terms.disjoin(is_empty, has_first))

    def _equation(self, equation: Term, sign: int) -> None:
        left, right = equation.arguments
        if not any(map(_is_made, equation.arguments)):
            return
        if (simpler := _equal_parts(*map(self._opened_call, (left, right)))) is not equation:
            self.define(equation, simpler, sign, Need.OPEN)
            return
        for side in equation.arguments if sign == SMALL else ():
            self._sameness(side)
        if sign == LARGE:
            self.equations[equation] = None
            self.state(terms.implies(equation, terms.equal(totals.size(left), totals.size(right))))
        elif left.sort.keys or any(always_ascends(side, self.laws) for side in (left, right)):
            differing = tuple(
                [witness(left, right, field=n) for n in range(len(totals.first(left)))]
            )
            one, other = (
                totals.how_many(side, lambda x: totals.same(x, differing)) for side in (left, right)
            )
            premise = terms.conjoin(
                *map(totals.is_ascending, (left, right)), terms.equal(one, other)
            )
            self.state(terms.implies(premise, equation), Need.PRESENCE)

    def _sameness(self, whole: Term) -> None:
        if self.use(Topic.SAMENESS, whole):
            for part in whole.arguments:
                if part.sort is whole.sort:
                    self._sameness(part)

    def _order(self, term: Term, sign: int) -> None:
        (whole,) = term.arguments
        if (value := _exposed(whole)).op is Op.IF:
            condition, *branches = value.arguments
            either = terms.choose(condition, *[terms.call(term.head, [b]) for b in branches])
            self.define(term, either, sign, Need.OPEN)
        elif whole.op is Op.BUILD:
            self.define(term, subjects.unfolded(term), sign, Need.OPEN)
        elif sign == SMALL and (longer := _before(whole)):
            is_longer = terms.negate(totals.is_empty(longer))
            self.stated[
                terms.implies(terms.conjoin(is_longer, terms.call(term.head, [longer])), term)
            ] = None
            self.visit(terms.call(term.head, [longer]), SMALL)
        elif sign == SMALL:
            self.use(Topic.ORDER, whole)

    def _total(self, term: Term, sign: int, need: Need) -> None:
        whole, weight = term.arguments[-1], totals.weight_of(term)
        if whole.op not in (Op.BUILD, Op.IF):
            self.stated[terms.implies(totals.is_empty(whole), terms.equal(term, ZERO))] = None
        if term in self._splitter.made:
            atom = self.atoms.setdefault(term, self._splitter.made[term])
            atom.signs.add(sign)
            atom.need = max(atom.need, need)
            self.stated[terms.at_most(ZERO, term)] = None
            return
        if (value := _exposed(whole)).op in (Op.BUILD, Op.IF):
            self.define(term, total(value, weight), sign, need)
            return
        if longer := _before(whole):
            value = minus(total(longer, weight), weight(totals.first(longer)))
            self._open(longer, is_wanted_empty=False)
            premise = terms.negate(totals.is_empty(longer))
            self.stated[terms.implies(premise, terms.equal(term, value))] = None
            self.visit(value, sign, need)
            return
        found = self.laws.instances(Topic.DEFINITION, Given(weight), whole)
        if need is Need.MEASURE and not found and not totals.is_count(term):
            found = self.laws.instances(Topic.DEFINITION, Given(), term)
        for premise, value in found:
            self.define(term, value, sign, need, premise)
            return
        if (value := self._opened_call(whole)) is not whole:
            self.define(term, total(value, weight), sign, need)
            return
        self.visit(whole, LARGE)
        if subjects.of(whole) and (not _is_element(whole) or not self.use(Topic.CHOICE, whole)):
            self.results[whole] = None
        if totals.is_count(term):
            self._count(term)
        else:
            self._split(term, sign, need)

    def _count(self, count: Term) -> None:
        index, base = count.arguments
        self.counts[count] = None
        self.indices.setdefault(family(base.sort), {})[index] = None
        self.stated[terms.at_most(ZERO, count)] = None
        for sign in (LARGE, SMALL):
            self.visit(index, sign)
        if base.sort.keys:
            self.state(terms.implies(totals.has_distinct_keys(base), terms.at_most(count, ONE)))
        if self._is_outside(base):
            valid = totals.maps_are_valid(*totals.element_at(index, base))
            self.stated[terms.implies(terms.less(ZERO, count), valid)] = None

    def _is_outside(self, term: Term) -> bool:
        return self._is_outside(term.arguments[0]) if term.op is Op.FIELD else term in self._outside

    def _split(self, term: Term, sign: int, need: Need) -> None:
        premise, value = self._splitter.split(term)
        if value is term:
            self._total(term, sign, need)
        else:
            self.define(term, value, sign, need, premise)


def always_ascends(whole: Term, laws: Laws) -> bool:
    found = laws.instances(Topic.ORDER, Given(), whole)
    return any(law is totals.is_ascending(whole) for _, law in found)


def _exposed(term: Term) -> Term:
    """With a field or a test of a choice taken into its branches."""
    if term.op not in (Op.FIELD, Op.IS) or (inner := _exposed(term.arguments[0])).op is not Op.IF:
        return term
    condition, *branches = inner.arguments
    return terms.choose(condition, *[terms.rebuild(term, [branch]) for branch in branches])


def _equal_parts(left: Term, right: Term) -> Term:
    """The equation, taken into the branches of a side that is a choice, or into its parts."""
    for side in (left, right):
        if side.op is Op.IF:
            condition = side.arguments[0]
            cases = [
                [prune(one, [fact]) for one in (left, right)]
                for fact in (condition, terms.negate(condition))
            ]
            return terms.choose(condition, *[terms.equal(*case) for case in cases])
    for one, other in ((left, right), (right, left)):
        if one.op is Op.BUILD and one.arguments:
            parts = map(terms.equal, one.arguments, (*totals.first(other), totals.rest(other)))
            return terms.conjoin(terms.negate(totals.is_empty(other)), *parts)
    return terms.equal(left, right)


def _is_element(call: Term) -> bool:
    """Whether it seems to be one, as `last` of a list of strings is."""
    inspected = subjects.inspected_in(call)
    return inspected is not None and call.sort in inspected.sort.variants[1].fields[:-1]


def _before(whole: Term) -> Term | None:
    """The collection of which this is the rest."""
    is_rest = whole.op is Op.FIELD and whole.head[0].sort is whole.sort
    return whole.arguments[0] if is_rest else None


def _is_made(whole: Term) -> bool:
    """Whether laws may have something to say of it. Any string is a collection, after all."""
    if whole.op in (Op.BUILD, Op.IF):
        return any(_is_made(part) for part in whole.arguments if part.sort is whole.sort)
    return subjects.of(whole) is not None or bool(whole.sort.keys)
