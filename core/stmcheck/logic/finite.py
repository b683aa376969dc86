"""That a value holds no NaN and no infinity, and when that is plain from how it is computed."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from stmcheck.logic import terms
from stmcheck.logic.evaluate import reachable_sorts
from stmcheck.logic.reals import Operation
from stmcheck.logic.simplify import reachable_functions
from stmcheck.logic.sorts import BOOL, Kind, Sort
from stmcheck.logic.terms import TRUE, Function, Op, Recursion, Term

ASSUMPTION = "floating-point inputs are finite, and floating-point arithmetic does not overflow"
_NAME = "all numbers finite"  # no function of a user's can have this name
_SHOWN = "allFinite {0}"
_HAVE_A_DOMAIN = frozenset(
    Operation[name]
    for name in ["DIVIDE", "SQRT", "RAISE", "LOG", "ASIN", "ACOS", "ACOSH", "ATANH", "CONVERT"]
)


@lru_cache(maxsize=4096)
def has_floats(sort: Sort) -> bool:
    """Not counting those that a function takes or gives."""
    return any(each.format is not None for each in _contents(sort))


def _contents(*sorts: Sort) -> list[Sort]:
    found = list(dict.fromkeys(sorts))
    for sort in found:
        fields = dict.fromkeys([field for variant in sort.variants for field in variant.fields])
        found += [field for field in fields if field not in found]
    return found


def finite(term: Term) -> Term:
    done: dict[Term, Term] = {}

    def visit(part: Term) -> Term:
        if not has_floats(part.sort):
            return TRUE
        if part.sort.kind is Kind.REAL:
            return terms.operate(Operation.IS_FINITE, [part], BOOL)
        if part not in done:
            if part.op is Op.BUILD:
                done[part] = terms.conjoin(*map(visit, part.arguments))
            elif part.op is Op.IF:
                done[part] = terms.choose(part.arguments[0], *map(visit, part.arguments[1:]))
            elif part.sort in _contents(*[f for each in part.sort.variants for f in each.fields]):
                done[part] = terms.call(_predicate(part.sort), [part])
            else:
                done[part] = _by_fields(part)
        return done[part]

    return visit(term)


def _by_fields(whole: Term) -> Term:
    *others, last = [
        (variant, [finite(terms.select(variant, at, whole)) for at in range(len(variant.fields))])
        for variant in whole.sort.variants
    ]
    result = terms.conjoin(*last[1])
    for variant, fields in reversed(others):
        result = terms.choose(terms.is_variant(variant, whole), terms.conjoin(*fields), result)
    return result


_unfinished: dict[Sort, Function] = {}  # a body calls its own function


def _predicate(sort: Sort) -> Function:
    return _unfinished.get(sort) or _defined(sort)


@lru_cache(maxsize=1024)
def _defined(sort: Sort) -> Function:
    whole = terms.variable("value#finite", sort)
    function = _unfinished[sort] = Function(_NAME, (whole,), BOOL, well_founded=True, shown=_SHOWN)
    try:
        function.body = _by_fields(whole)
    finally:
        del _unfinished[sort]
    function.recursions = tuple(
        Recursion(terms.is_variant(variant, whole), (terms.select(variant, at, whole),))
        for variant in sort.variants
        for at, field in enumerate(variant.fields)
        if field is sort
    )
    return function


def is_test(term: Term) -> bool:
    return term.head is Operation.IS_FINITE or (term.op is Op.CALL and term.head.name == _NAME)


def _may_spoil(term: Term) -> bool:
    """Whether it can give NaN or an infinity though its arguments hold none."""
    if term.op is Op.REAL:
        return not term.head.is_finite()
    if term.op is not Op.OPERATE or term.sort.format is None:
        return False
    last = term.arguments[-1]
    is_positive = [each.op is Op.REAL and each.head.numerator > 0 for each in term.arguments]
    if term.head is Operation.DIVIDE and last.op is Op.REAL and last.head.numerator:
        return False
    if term.head is Operation.RAISE and is_positive[0]:
        return False
    return term.head in _HAVE_A_DOMAIN


@lru_cache(maxsize=4096)
def _may_hide(sort: Sort) -> bool:
    """Whether a number can be had from it that `finite` does not look at."""
    return any(
        each.kind is Kind.OPAQUE or (each.parts and has_floats(each.parts[1]))
        for each in reachable_sorts(sort)
    )


def _may_give_floats(sort: Sort) -> bool:
    return any(each.format for each in reachable_sorts(sort))


@lru_cache(maxsize=1024)
def _is_harmless(body: Term) -> bool:
    """Whether each number in the result is made safely from those that `finite` sees."""
    bodies = [function.body for function in reachable_functions(body) if function.body]
    return not any(
        _may_spoil(part) or (_is_unknown(part) and _may_give_floats(part.sort))
        for part in terms.subterms(body, *bodies)
    )


def _is_unknown(term: Term) -> bool:
    return term.op is Op.APPLY or (term.op is Op.CALL and term.head.body is None)


class Inputs:
    """What follows for some terms if all inputs are finite: see Note [Floating point].

    The `computed` variables are no inputs; some are known to be an element of a list. What unknown
    code makes of finite values is an input. A value that is unspecified is taken to be zero.
    """

    def __init__(self, roots: Sequence[Term], computed: Mapping[Term, Term | None]) -> None:
        self._computed = computed
        self._plainer: dict[Term, Term] = {}
        self._sure: dict[Term, bool] = {}
        for part in terms.subterms(*roots):  # in this order, recursion stays shallow
            self.is_sure(part)

    def is_sure(self, term: Term) -> bool:
        """Whether every number that can be had from it is finite, whatever the inputs are."""
        if term not in self._sure:
            self._sure[term] = False
            self._sure[term] = not (has_floats(term.sort) or _may_hide(term.sort)) or (
                (sources := self._sources(term)) is not None and all(map(self.is_sure, sources))
            )
        return self._sure[term]

    def _sources(self, term: Term) -> Sequence[Term] | None:
        """It is finite if these are."""
        if term in self._computed:
            whole = self._computed[term]
            return None if whole is None else [whole]
        if term.op is Op.CALL and term.head.body is not None:
            return term.arguments if _is_harmless(term.head.body) else None
        if _may_spoil(term):
            return None
        return term.arguments[1:] if term.op is Op.IF else term.arguments

    def _enough(self, term: Term) -> Term:
        """Something plainer that implies that it is finite, or else just that."""
        if term not in self._plainer:
            self._plainer[term] = TRUE if self.is_sure(term) else self._by_sources(term)
        return self._plainer[term]

    def _by_sources(self, term: Term) -> Term:
        sources = self._sources(term)
        if term.op is Op.IF and sources:
            return terms.choose(term.arguments[0], *map(self._enough, sources))
        is_field = term.op is Op.FIELD and term.arguments[0].op is Op.CALL
        if sources is None or not (is_field or term.op in (Op.CALL, Op.APPLY, Op.BUILD)):
            return finite(term)
        unsure = [each for each in sources if not self.is_sure(each)]
        if _is_unknown(term) and any(_may_hide(each.sort) for each in unsure):
            return finite(term)
        return terms.conjoin(*[self._enough(each) for each in unsure if has_floats(each.sort)])

    def simplified(self, claim: Term) -> Term:
        """A claim that is as strong or stronger, with fewer tests of finiteness."""
        tests = [(part, part.arguments[0]) for part in terms.subterms(claim) if is_test(part)]
        plainer = {test: TRUE for test, tested in tests if self.is_sure(tested)}
        # Only `finite` makes a test of a whole list, and only to demand it.
        plainer |= {test: self._enough(tested) for test, tested in tests if test.op is Op.CALL}
        return terms.replace(claim, plainer)

    def facts(self, roots: Sequence[Term]) -> list[Term]:
        """Those that the roots may need."""
        parts = list(terms.subterms(*roots))
        bodies = [function.body for function in reachable_functions(*roots) if function.body]
        if not any(part.op is Op.OPERATE for part in (*parts, *terms.subterms(*bodies))):
            return []
        # A call that may spoil numbers leaves a proof by induction, which needs whole lists.
        needs_all = any(part.op is Op.CALL and is_test(part) for part in parts)
        found = [
            terms.implies(self._enough(part), finite(part))
            for part in parts
            if (part.sort.format and part.op in (Op.VARIABLE, Op.FIELD, Op.CALL, Op.APPLY))
            or (needs_all and part.op is Op.VARIABLE)
        ]
        return list(terms.conjuncts(terms.conjoin(*found)))
