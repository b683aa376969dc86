"""Guesses lemmas from a goal that is stuck, and discards those that a test refutes."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from itertools import filterfalse, islice, product

from stmcheck.logic import maps, terms
from stmcheck.logic.evaluate import Model
from stmcheck.logic.simplify import calls, reachable_functions, simplify
from stmcheck.logic.sorts import BOOL, Kind
from stmcheck.logic.terms import Function, Op, Term
from stmcheck.prove import lemmas, synthesis, witnesses, work
from stmcheck.prove.candidates import Candidates
from stmcheck.prove.goal import Goal
from stmcheck.prove.lemmas import Lemma
from stmcheck.prove.query import Reach, find_model
from stmcheck.prove.schemes import changing, decider, inspected
from stmcheck.prove.sequents import Sequent, normalised
from stmcheck.prove.split import relevant
from stmcheck.prove.termination import sufficient_condition

_TESTS = 120
_MOST_TARGETS = 14
_MOST_GENERALISATIONS = 4
_MOST_FUNCTIONS = 10
_MOST_HYPOTHESES = 12
_LARGEST_LEMMA = 48
_MOST_MODELS = 3
_MODEL_DEPTH = 3
_LARGEST_NUMBER = 20


def canonical(statement: Term) -> Term:
    """The same for statements that differ only in the names of their variables."""
    found = terms.variables(statement)
    return terms.replace(
        statement, {one: terms.variable(f"x#{n}", one.sort) for n, one in enumerate(found)}
    )


@work.remembered(4096)
def _fails_a_test(goal: Goal) -> bool:
    return Candidates(goal).fails_a_small_test(_TESTS)


@work.remembered(4096)
def _solver_refutes(goal: Goal) -> Model | None:
    """Random values seldom meet several hypotheses at once; a small model does."""
    denial = [*goal.hypotheses, terms.negate(goal.claim)]
    denial += maps.assumptions(*denial)
    model = find_model(denial, Reach(_MODEL_DEPTH), sufficient_condition, _LARGEST_NUMBER)
    return None if model is None else Candidates(goal).failing(model)


def is_refuted(sequent: Sequent) -> bool:
    goal = sequent.goal()
    return _fails_a_test(goal) or (_is_conditional(sequent) and _solver_refutes(goal) is not None)


def _is_conditional(sequent: Sequent) -> bool:
    return sequent.claim.op in (Op.OR, Op.AND) or not all(map(maps.is_validity, sequent.hypotheses))


def without_needless(sequent: Sequent) -> Sequent:
    """Without the hypotheses that no test needs: they would only weaken an induction.

    Tests use only valid maps, and so cannot tell whether validity is needed.
    """
    if not all(function.body for function in reachable_functions(sequent.claim)):
        return sequent._replace(hypotheses=relevant(sequent.goal()).hypotheses)
    models: list[Model] = []
    while len(models) < _MOST_MODELS:
        kept = list(sequent.hypotheses)
        for fact in kept[::-1][:_MOST_HYPOTHESES]:
            fewer = Goal(tuple([other for other in kept if other is not fact]), sequent.claim)
            is_needed = maps.is_validity(fact) or any(map(Candidates(fewer).failing, models))
            if not is_needed and not _fails_a_test(fewer):
                kept.remove(fact)
        if len(kept) == len(sequent.hypotheses):
            break
        model = _solver_refutes(Goal(tuple(kept), sequent.claim))
        if model is None:
            used = set(terms.variables(sequent.claim, *filterfalse(maps.is_validity, kept)))
            kept = [fact for fact in kept if not used.isdisjoint(terms.variables(fact))]
            return sequent._replace(hypotheses=tuple(kept))
        models.append(model)
    return sequent


def _common(sequent: Sequent) -> list[Term]:
    """The calls that occur more than once, the outermost first."""
    roots = (sequent.claim, *sequent.hypotheses)
    parts = list(terms.subterms(*roots))
    uses = Counter([argument for part in parts for argument in part.arguments])
    return [p for p in reversed(parts) if p.op is Op.CALL and p.sort is not BOOL and uses[p] > 1]


def _abstracted(sequent: Sequent, chosen: Sequence[Term]) -> tuple[Sequent, dict[Term, Term]]:
    fresh = sequent.fresh([term.sort for term in chosen])
    general = sequent.replaced(dict(zip(chosen, fresh, strict=True)))
    valid = terms.conjoin(*map(maps.valid, fresh))
    return general.assuming(valid), dict(zip(fresh, chosen, strict=True))


def _fertilised(sequent: Sequent) -> Iterator[Sequent]:
    """The sequent with its induction hypotheses used up: by rewriting, as premises, or not."""
    bare = sequent._replace(rules=())
    own = set(calls(sequent.claim, *sequent.hypotheses))
    found = lemmas.instances(sequent.rules, [sequent.claim, *sequent.hypotheses], rounds=1)
    useful = [one for one in found if own.intersection(calls(one))]
    useful.sort(key=lambda one: len(set(calls(one)) - own))
    equations = [one.arguments[-1] if one.op is Op.OR else one for one in useful[:2]]
    for equation in (*equations, *sequent.hypotheses):
        for left, right in (
            (equation.arguments, equation.arguments[::-1]) if equation.op is Op.EQUAL else ()
        ):
            if left.op is Op.CALL and left in calls(sequent.claim):
                yield bare._replace(claim=terms.replace(sequent.claim, {left: right}))
    if useful:
        yield bare.assuming(terms.conjoin(*equations))
    yield bare


def generalisations(sequent: Sequent, itself: bool) -> Iterator[Lemma]:
    """Stronger claims, with variables in place of calls. `itself` lets one have none."""

    def candidates() -> Iterator[tuple[Sequent, dict[Term, Term]]]:
        forms = list(_fertilised(sequent))
        for form in forms:
            common = _common(form)
            innermost = [
                term for term in common if not any(c in common for c in calls(*term.arguments))
            ]
            for chosen in dict.fromkeys(
                [tuple(common), tuple(innermost), *[(t,) for t in common[:3]]]
            ):
                if chosen:
                    yield _abstracted(form, chosen)
        yield from ((form, {}) for form in forms if itself or form.claim is not sequent.claim)

    def survivors() -> Iterator[Lemma]:
        seen = set()
        for general, origins in candidates():
            if any(p.op is Op.IF for p in terms.subterms(general.claim)) or is_refuted(general):
                continue
            general = without_needless(general)
            key = tuple([canonical(piece.statement()) for piece in normalised(general)])
            size = terms.size(general.statement())
            if key not in seen and size <= _LARGEST_LEMMA:
                seen.add(key)
                lemma = lemmas.quantified(general.statement(), general.variables())
                yield lemma._replace(defaults=tuple([origins.get(v, v) for v in lemma.defaults]))

    return islice(survivors(), _MOST_GENERALISATIONS)


def _skeleton(call: Term, kept: Container[Term], shared: bool) -> Term:
    """A call with variables for all inside it, but for the `kept` calls and constructors."""
    names: dict[object, Term] = {}

    def opened(term: Term) -> Term:
        sorts = term.head.fields if term.op is Op.BUILD else [p.sort for p in term.head.parameters]
        parts = []
        for part, sort in zip(term.arguments, sorts, strict=True):
            if part in kept or (part.op is term.op is Op.BUILD and not part.arguments):
                parts.append(opened(part))
            else:
                key = (part, sort) if shared else len(names)
                parts.append(names.setdefault(key, terms.variable(f"x#{len(names)}", sort)))
        return terms.rebuild(term, parts)

    return opened(call)


def _can_run(function: Function) -> bool:
    if function.name == witnesses.FINDER:
        return False  # all that matters of it is in the two lemmas that bring it in
    return function.body is not None and all(f.body for f in reachable_functions(function.body))


def _targets(sequent: Sequent, thorough: bool) -> Iterator[Term]:
    """What unfolding cannot see through: one call inside another, above all."""
    found = [call for call in calls(sequent.claim, *sequent.hypotheses) if _can_run(call.head)]
    producers = [call for call in found if call.sort.is_recursive()]
    for producer in producers:
        if (valid := maps.valid(producer)).op is Op.CALL:
            yield _skeleton(valid, [producer], shared=False)
    for shared in (False, True) if thorough else (False,):
        for call in found:
            positions = inspected(call.head)
            for position, argument in enumerate(call.arguments):
                is_stuck = argument.op is Op.BUILD and position not in positions[:1]
                is_stuck &= argument.sort.is_recursive()
                if is_stuck or (argument in producers and (thorough or position in positions)):
                    yield _skeleton(call, [argument], shared)
    for call in found:
        for first in filter(producers.__contains__, () if call in producers else call.arguments):
            for second in filter(producers.__contains__, first.arguments):
                if second.head is not first.head:
                    yield _skeleton(call, [first, second], shared=False)
    yield from _measured(sequent, [one for one in producers if one.sort.keys])
    if not thorough:
        return
    for part in terms.subterms(sequent.claim, *sequent.hypotheses):
        if part.op is Op.IS and part.arguments[0] in producers:
            yield terms.is_variant(part.head, _skeleton(part.arguments[0], (), shared=False))
    for call in found:
        if call not in producers or _accumulates(call.head):
            yield _skeleton(call, (), shared=False)
        yield _skeleton(call, (), shared=True)
    yield from _measured(sequent, producers)


def _measured(sequent: Sequent, producers: Sequence[Term]) -> Iterator[Term]:
    """A measure may meet a producer only through a pattern match, or by way of an equation."""
    measures = [f for f in _functions(sequent) if not f.result.is_recursive()]
    for measure, producer in product(measures, producers):
        for position in inspected(measure)[:1]:
            if producer.sort is measure.parameters[position].sort:
                arguments = [*measure.parameters]
                arguments[position] = producer
                yield _skeleton(terms.call(measure, arguments), [producer], shared=False)


def _conditions(sequent: Sequent) -> Iterator[Term]:
    """The predicates on one sequence, taken through a function such as `elems` if there is one."""
    for call in calls(sequent.claim, *sequent.hypotheses):
        if call.sort is BOOL and _can_run(call.head) and not maps.is_validity(call):
            for argument in [call.arguments[n] for n in inspected(call.head)[:1]]:
                is_view = argument.op is Op.CALL and _can_run(argument.head)
                is_view &= all(inner.sort is not argument.sort for inner in argument.arguments)
                yield _skeleton(call, [argument] if is_view else [], shared=False)

    for part in terms.subterms(sequent.claim, *sequent.hypotheses):
        is_test = part.op is Op.IS and part.arguments[0].op is Op.CALL
        if is_test and part.head.sort.is_recursive() and _can_run(part.arguments[0].head):
            yield terms.is_variant(part.head, _skeleton(part.arguments[0], (), shared=False))


def _accumulates(function: Function) -> bool:
    return not set(changing(function)) <= set(inspected(function)) or len(function.parameters) == 2


def _functions(sequent: Sequent) -> tuple[Function, ...]:
    near = [call.head for call in calls(sequent.claim, *sequent.hypotheses)]
    near += reachable_functions(sequent.claim, *sequent.hypotheses)
    usable = [
        f
        for f in dict.fromkeys(near)
        if _can_run(f) and not maps.is_validity(terms.call(f, f.parameters))
    ]
    return tuple(usable[:_MOST_FUNCTIONS])


def about_terms_of(sequent: Sequent, thorough: bool) -> Iterator[Lemma]:
    """Equations and bounds that the terms of a sequent seem to obey."""
    functions = _functions(sequent)
    for whole in dict.fromkeys(map(canonical, _conditions(sequent))):
        for lemma in witnesses.about(whole, decider(whole), functions):
            if not _fails_a_test(Goal((), lemma.statement)):
                yield lemma
    for target in islice(dict.fromkeys(map(canonical, _targets(sequent, thorough))), _MOST_TARGETS):
        if target.sort.kind in (Kind.BOOL, Kind.INTEGER, Kind.DATA):
            for statement in synthesis.facts_about(target, functions):
                if simplify(statement) is not terms.TRUE and not is_refuted(Sequent((), statement)):
                    variables = terms.variables(target)
                    valid = terms.conjoin(*map(maps.valid, variables))
                    yield lemmas.quantified(terms.implies(valid, statement), variables, target)
