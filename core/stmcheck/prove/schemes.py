"""Ways to do induction on a goal.

The hypothesis is the goal itself, for all values of its other variables, at something smaller: a
proper part of one variable, any values at which a measure is lower but not below a floor, or the
arguments of a recursive call of a function whose recursion is known to end.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from stmcheck.logic import maps, terms
from stmcheck.logic.simplify import calls, instantiate
from stmcheck.logic.sorts import INTEGER, Sort
from stmcheck.logic.terms import FALSE, Function, Op, Recursion, Term
from stmcheck.prove import termination
from stmcheck.prove.lemmas import Lemma, quantified, well_formed
from stmcheck.prove.sequents import Sequent, normalised

_FLOOR = terms.integer(-1)
_DECIDING = 8


def changing(function: Function) -> list[int]:
    """The positions at which a function passes on something else than it was given."""
    again = (
        [call for call in calls(function.body) if call.head is function] if function.body else []
    )
    return [
        position
        for position, parameter in enumerate(function.parameters)
        if any(call.arguments[position] is not parameter for call in again)
    ]


@lru_cache(maxsize=1024)
def inspected(function: Function) -> list[int]:
    """The positions of the data that a function recurses on, in the order that it tests them."""
    if function.body is None:
        return []
    tested = [part.arguments[0] for part in terms.subterms(function.body) if part.op is Op.IS]
    varying = changing(function) or range(len(function.parameters))
    positions = [n for n in varying if function.parameters[n] in tested]
    return sorted(positions, key=lambda n: tested.index(function.parameters[n]))


def decider(term: Term) -> Term:
    """The part of a term that evaluating it has to look at first."""
    term = term.arguments[0] if term.op is Op.IS else term
    while term.op is Op.CALL and (positions := inspected(term.head)):
        term = term.arguments[positions[0]]
    return term


def _variables_by_promise(sequent: Sequent) -> list[Term]:
    """A variable is promising where functions recurse on it, and not where they carry it along."""
    scores: Counter[Term] = Counter()
    flaws: Counter[Term] = Counter()
    in_claim = set(calls(sequent.claim))
    nested = set(calls(*[argument for call in in_claim for argument in call.arguments]))
    for call in calls(sequent.claim):
        if call not in nested:
            scores.update(dict.fromkeys([decider(call)], _DECIDING))
    for call in calls(sequent.claim, *[f for f in sequent.hypotheses if not maps.is_validity(f)]):
        positions = inspected(call.head)
        for position, argument in enumerate(call.arguments):
            if argument.op is Op.VARIABLE:
                if position in positions:
                    scores[argument] += (4 if call in in_claim else 2) - (position != positions[0])
                else:
                    flaws[argument] += 1
    found = [one for one in scores if one.op is Op.VARIABLE and one.sort.is_recursive()]
    return sorted(found, key=lambda variable: 2 * flaws[variable] - scores[variable])


def _parts(sequent: Sequent, variable: Term) -> list[Term]:
    """Its immediate parts, and the deeper ones that some function recurses on."""
    found = [
        terms.select(variant, position, variable)
        for variant in variable.sort.variants
        for position, sort in enumerate(variant.fields)
        if sort is variable.sort
    ]
    for call in calls(sequent.claim, *sequent.hypotheses):
        function: Function = call.head
        for recursion in function.recursions:
            for argument in recursion.arguments:
                if argument.sort is variable.sort:
                    found.append(instantiate(function, argument, call.arguments))
    return [p for p in dict.fromkeys(found) if termination.is_inside(p, variable) is not FALSE]


def _free(sequent: Sequent, rules: tuple[Lemma, ...]) -> list[Term]:
    fixed = set(terms.variables(*[rule.statement for rule in rules]))
    return [variable for variable in sequent.variables() if variable not in fixed]


def _structural(sequent: Sequent, variable: Term) -> list[Sequent]:
    rules = tuple([r for r in sequent.rules if variable not in terms.variables(r.statement)])
    others = [one for one in _free(sequent, rules) if one is not variable]
    hypotheses = []
    for part in _parts(sequent, variable):
        smaller = terms.replace(sequent.statement(), {variable: part})
        inside = termination.is_inside(part, variable)
        hypotheses.append(quantified(terms.implies(inside, smaller), others))
    sequent = sequent._replace(rules=(*hypotheses, *rules))
    return [
        case
        for variant in variable.sort.variants
        for case in normalised(sequent.constructed(variable, variant))
    ]


@lru_cache(maxsize=256)
def size(sort: Sort) -> Function:
    """The number of constructors along the recursion of a value."""
    value = terms.variable("x0#parameter", sort)
    function = Function("size", (value,), INTEGER, well_founded=True)
    body = terms.integer(0)
    for variant in sort.variants:
        parts = [terms.select(variant, n, value) for n, f in enumerate(variant.fields) if f is sort]
        total = terms.integer(1)
        for part in parts:
            total = terms.arithmetic(Op.ADD, total, terms.call(function, [part]))
            function.recursions += (Recursion(terms.is_variant(variant, value), (part,)),)
        body = terms.choose(terms.is_variant(variant, value), total, body) if parts else body
    function.body = body
    return function


def _measures(sequent: Sequent) -> Iterator[tuple[Term, Term]]:
    """For each call whose recursion is not on parts, what may fall as it goes."""
    for call in calls(sequent.claim, *sequent.hypotheses):
        function: Function = call.head
        again = [c for c in calls(function.body) if c.head is function] if function.body else []
        if not again or function.body is None:
            continue
        positions = inspected(function)
        if any(
            all(
                termination.is_inside(c.arguments[n], function.parameters[n]) is not FALSE
                for c in again
            )
            for n in positions
        ):
            continue
        candidates = termination.falling_measures(function, function.body, again)[:2]
        sizes = [
            terms.call(size(function.parameters[n].sort), [function.parameters[n]])
            for n in positions
        ]
        if len(sizes) == 2:
            sizes = [terms.arithmetic(Op.ADD, *sizes)]
        for measure in (*candidates, *sizes[:1]):
            measure = instantiate(function, measure, call.arguments)
            if terms.variables(measure):
                yield measure, call


def _by_measure(sequent: Sequent, measure: Term, call: Term) -> list[Sequent]:
    """The hypothesis is for any smaller values; the function's own calls say which to try first."""
    variables = sequent.variables()
    hypothesis = quantified(sequent.statement(), variables)
    lower = terms.replace(measure, dict(zip(variables, hypothesis.variables, strict=True)))
    is_smaller = terms.conjoin(terms.at_most(_FLOOR, lower), terms.less(lower, measure))
    hypothesis = hypothesis._replace(statement=terms.implies(is_smaller, hypothesis.statement))
    function: Function = call.head
    assert function.body is not None
    rules = []
    for again in calls(instantiate(function, function.body, call.arguments)):
        if again.head is function:
            passed = dict(zip(call.arguments, again.arguments, strict=True))
            rules.append(hypothesis._replace(defaults=tuple([passed.get(v, v) for v in variables])))
    for part in calls(measure):
        if part.head is size(part.head.parameters[0].sort):  # a count, so never negative
            whole = terms.call(part.head, part.head.parameters)
            rules.append(quantified(terms.at_most(terms.integer(0), whole), whole.arguments, whole))
    return _unfolded(sequent, call, rules)


def _unfolded(sequent: Sequent, call: Term, rules: Sequence[Lemma]) -> list[Sequent]:
    """With the call replaced by its body, if that holds everywhere, so that its cases show."""
    function: Function = call.head
    if function.body is not None and function.ends is None:
        sequent = sequent.replaced({call: instantiate(function, function.body, call.arguments)})
    return normalised(sequent._replace(rules=tuple(rules)))


def _follows_recursion(sequent: Sequent, call: Term) -> list[Sequent] | None:
    """A function whose recursion always ends is itself a well-founded order on its arguments."""
    function: Function = call.head
    given = [argument for argument in call.arguments if argument.op is Op.VARIABLE]
    if not (
        function.well_founded and function.recursions and len(set(given)) == len(call.arguments)
    ):
        return None
    others = [variable for variable in sequent.variables() if variable not in given]
    rules = []
    for recursion in function.recursions:
        passed = [instantiate(function, one, given) for one in recursion.arguments]
        allowed = [well_formed(value, one.sort) for one, value in zip(given, passed, strict=True)]
        reached = terms.conjoin(instantiate(function, recursion.condition, given), *allowed)
        earlier = terms.replace(sequent.statement(), dict(zip(given, passed, strict=True)))
        rules.append(quantified(terms.implies(reached, earlier), others))
    return _unfolded(sequent, call, rules)


def schemes(sequent: Sequent) -> Iterator[list[Sequent]]:
    """Each is a list of cases that together prove the sequent; the likeliest comes first."""
    for measure, call in dict(_measures(sequent)).items():
        yield _follows_recursion(sequent, call) or _by_measure(sequent, measure, call)
    for variable in _variables_by_promise(sequent):
        yield _structural(sequent, variable)
