"""Rejects inputs that GADTs or empty types rule out: the solver sees only plain data types."""

from collections.abc import Iterator, Sequence

from stmcheck.checks.obligation import Obligation
from stmcheck.logic import evaluate as logic
from stmcheck.logic import terms
from stmcheck.logic.simplify import reachable_functions
from stmcheck.logic.sorts import Sort, Variant
from stmcheck.logic.terms import Op, Term
from stmcheck.symbolic.representation import Layout, is_unknown, mentions_unknown
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeVariable

Refinements = list[tuple[str, Type]]


def is_well_typed(obligation: Obligation, goal: Sequence[Term], model: logic.Model) -> bool:
    """In doubt, False."""
    layout = obligation.evaluator.layout
    arguments = [argument.value for argument in obligation.arguments]
    inputs = terms.variables(*goal, *obligation.facts, *arguments)
    if not any(layout.has_refinements(variable.sort.type) for variable in inputs):
        return True
    chosen = set(terms.variables(*goal))
    try:
        parts = [part for v in chosen for part in _parts(logic.evaluate(v, model), v.sort)]
    except logic.Stuck:
        return False
    given = [*parts, *((0, argument.sort) for argument in arguments)]
    if any(layout.is_empty(sort.type) for _, sort in given):
        return False
    bodies = [f.body for f in reachable_functions(*goal) if f.body is not None]
    inspected = {term.sort for term in terms.subterms(*goal, *obligation.facts, *bodies)}
    # Any constructor will do for an existential's, as long as nothing depends on it.
    parts = [(v, sort) for v, sort in parts if sort in inspected or not mentions_unknown(sort.type)]
    refinements: Refinements = []
    for value, sort in parts:
        if isinstance(value, tuple) and not _fits(layout, sort.variants[value[0]], refinements):
            return False
    if len(set(refinements)) != len(dict(refinements)):
        return False
    for term in terms.subterms(*obligation.facts, *arguments):
        is_left_open = chosen.isdisjoint(terms.variables(term)) if term.sort.variants else False
        if is_left_open and not _can_be_chosen(layout, term, obligation.facts, refinements):
            return False
    return all(
        _is_of_type(layout, value, type_)
        for name, type_ in refinements
        for value, sort in parts
        if isinstance(sort.type, TypeVariable) and sort.type.name == name
    )


def _can_be_chosen(
    layout: Layout, term: Term, facts: Sequence[Term], refinements: Refinements
) -> bool:
    """For a value that the model says nothing of. Any constructor that fits may be the one."""
    variants = term.sort.variants
    matched = [variant for variant in variants if terms.is_variant(variant, term) in facts]
    fitting = [variant for variant in matched or variants if _fits(layout, variant, refinements)]
    if len(fitting) == len(matched or variants):
        return True
    return bool(fitting) and not any(
        part.op is not Op.FIELD and term in part.arguments for part in terms.subterms(*facts)
    )


def _parts(value: logic.Value, sort: Sort) -> Iterator[tuple[logic.Value, Sort]]:
    yield value, sort
    if isinstance(value, tuple):
        for field, field_sort in zip(value[1:], sort.variants[value[0]].fields, strict=True):
            yield from _parts(field, field_sort)
    elif isinstance(value, logic.Table):
        for result in (value.default, *(result for _, result in value.entries)):
            yield from _parts(result, sort.parts[1])


def _fits(layout: Layout, variant: Variant, refinements: Refinements) -> bool:
    """Whether the constructor builds this type; if so, adds what its type variables must be."""
    result = layout.constructor_of(variant).refined_result
    found: Refinements = []
    if variant in variant.sort.empty_variants:
        return False
    if result is not None and not _agree(result, variant.sort.type, {}, found):
        return False
    refinements += found
    return True


def _agree(result: Type, type_: Type, own: dict[str, Type], found: Refinements) -> bool:
    if isinstance(result, TypeVariable):
        return own.setdefault(result.name, type_) == type_
    if result == types.UNKNOWN:
        return True
    if isinstance(type_, TypeVariable):
        found.append((type_.name, result))
        return True
    return (
        result.name == type_.name
        and type_ != types.UNKNOWN
        and len(result.arguments) == len(type_.arguments)
        and all(
            _agree(one, other, own, found)
            for one, other in zip(result.arguments, type_.arguments, strict=True)
        )
    )


def _is_of_type(layout: Layout, value: logic.Value, type_: Type) -> bool:
    """A value of a type variable is an integer, so it can stand only for an integer."""
    type_ = layout.representation(type_)
    if not isinstance(value, int) or is_unknown(type_) or type_.name not in types.INTEGER_RANGES:
        return False
    low, high = types.INTEGER_RANGES[type_.name]
    return (low is None or low <= value) and (high is None or value <= high)
