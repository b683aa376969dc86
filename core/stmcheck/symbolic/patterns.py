"""`case` on symbolic values."""

from typing import TYPE_CHECKING

from stmcheck.ir import core
from stmcheck.ir.core import Constructor
from stmcheck.logic import sorts, terms
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import FALSE, TRUE, Op, Term
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Event, Happening
from stmcheck.symbolic.representation import CELLS, field_types
from stmcheck.symbolic.values import BOTTOM, Choice, Data, Scope, Site, Thunk, Value, ready
from stmcheck.typecheck import types

if TYPE_CHECKING:
    from stmcheck.symbolic.evaluator import Evaluator

_UNEXPECTED = "a value of an unexpected type"


def match(evaluator: "Evaluator", code: core.Case, scope: Scope) -> Value:
    alternatives = code.alternatives
    if alternatives and alternatives[0].constructor.is_newtype:
        (alternative,) = alternatives
        inside = _unwrap(evaluator, evaluator.delay(code.scrutinee, scope), alternative, scope)
        return evaluator.evaluate(alternative.body, scope.bind({alternative.variables[0]: inside}))
    value, happened = evaluator.capture(evaluator.evaluate, code.scrutinee, scope)
    evaluator.emit_all(happened)
    if value is BOTTOM:
        _skip_from(evaluator, code, scope, 0)
        return BOTTOM
    gets_past = TRUE if evaluator.frames else terms.negate(events.when(happened, Happening.LOOP))
    return evaluator.under(gets_past, _alternatives, evaluator, value, code, scope, 0)


def _unwrap(
    evaluator: "Evaluator", wrapped: Thunk, alternative: core.Alternative, scope: Scope
) -> Thunk:
    constructor = alternative.constructor
    if evaluator.layout.is_erased(constructor):
        return wrapped

    def compute() -> Value:
        value = evaluator.force(wrapped)
        test(evaluator, value, constructor)
        return evaluator.force(field(evaluator, value, constructor, 0))

    # With the code kept, a counterexample is replayed through it.
    again = core.Alternative(constructor, ("$inside",), core.Local("$inside"))
    code = core.Case(core.Local("$newtype"), (again,), None)
    return Thunk(code, Scope({"$newtype": wrapped}, scope.types, scope.site), compute=compute)


def _alternatives(
    evaluator: "Evaluator", value: Value, code: core.Case, scope: Scope, index: int
) -> Value:
    if index == len(code.alternatives):
        return BOTTOM if code.default is None else evaluator.evaluate(code.default, scope)
    alternative = code.alternatives[index]
    condition = test(evaluator, value, alternative.constructor)
    if code.default is None and index == len(code.alternatives) - 1:
        condition = TRUE
    elif condition is TRUE:
        _skip_from(evaluator, code, scope, index + 1)
    elif condition is FALSE:
        evaluator.trace.skip(alternative.body, scope)
    return evaluator.branch(
        condition,
        lambda: _enter(evaluator, value, alternative, scope),
        lambda: _alternatives(evaluator, value, code, scope, index + 1),
    )


def _skip_from(evaluator: "Evaluator", code: core.Case, scope: Scope, index: int) -> None:
    for alternative in code.alternatives[index:]:
        evaluator.trace.skip(alternative.body, scope)
    if code.default is not None:
        evaluator.trace.skip(code.default, scope)


def _enter(
    evaluator: "Evaluator", value: Value, alternative: core.Alternative, scope: Scope
) -> Value:
    if hidden := alternative.constructor.hidden:
        scope = scope._replace(types={**scope.types, **dict.fromkeys(hidden, types.UNKNOWN)})
    if not alternative.variables:
        return evaluator.evaluate(alternative.body, scope)
    bound = {
        name: field(evaluator, value, alternative.constructor, position)
        for position, name in enumerate(alternative.variables)
    }
    if scope.site is None and type(value) is Term and len(value.sort.variants) == 1:
        is_record = evaluator.layout.holds(value.sort.type) & CELLS
        for name, thunk in bound.items():
            if type(thunk.value) is Term and is_record and name[0] not in "$_":
                evaluator.names.setdefault(thunk.value, name)
    return evaluator.evaluate(alternative.body, scope.bind(bound))


def _own_type(evaluator: "Evaluator", term: Term, constructor: Constructor) -> Term:
    """The term at the constructor's type, if gradual typing has lost that."""
    if term.sort.type.name == constructor.type_name:
        return term
    unknowns = (types.UNKNOWN,) * len(constructor.type_variables)
    sort = evaluator.layout.sort(types.TypeConstructor(constructor.type_name, unknowns))
    return reify.cast(evaluator, term, sort)


def test(evaluator: "Evaluator", value: Value, constructor: Constructor) -> Term:
    """Whether the value is so constructed."""
    match value:
        case Data() if value.constructor.type_name == constructor.type_name:
            return terms.boolean(value.constructor.index == constructor.index)
        case Choice():
            memo = value.memo = value.memo or {}
            if constructor.name not in memo:
                memo[constructor.name] = evaluator.capture(
                    _test_both, evaluator, value, constructor
                )
            result, happened = memo[constructor.name]
            evaluator.emit_all(happened)
            assert isinstance(result, Term)
            return result
        case Term():
            term = _own_type(evaluator, value, constructor)
            if term.sort is sorts.BOOL:
                return term if constructor.index else terms.negate(term)
            if term.sort.kind is not Kind.DATA:
                name = f"is{types.unqualified(constructor.name)}"
                return evaluator.session.uninterpreted(name, constructor.name, [term], sorts.BOOL)
            variant = term.sort.variants[constructor.index]
            result = terms.is_variant(variant, term)
            if term.sort.empty_variants and not evaluator.frames and _is_given(term):
                cannot_be = [terms.is_variant(each, term) for each in term.sort.empty_variants]
                evaluator.emit(Event(Happening.ASSUMED), terms.disjoin(*cannot_be))
            if constructor.name in evaluator.layout.invariants:
                evaluator.emit(Event(Happening.MET, subject=(term, variant)), result)
            return result
    if value is BOTTOM:
        return FALSE
    return evaluator.unsupported(_UNEXPECTED, None, types.BOOL)


def _is_given(term: Term) -> bool:
    """Whether it is part of an input, and so has nothing undefined in it."""
    while term.op is Op.FIELD:
        term = term.arguments[0]
    return term.op is Op.VARIABLE


def _test_both(evaluator: "Evaluator", choice: Choice, constructor: Constructor) -> Term:
    condition = choice.condition
    return terms.choose(
        condition,
        evaluator.under(condition, test, evaluator, choice.then, constructor),
        evaluator.under(terms.negate(condition), test, evaluator, choice.otherwise, constructor),
    )


def field(evaluator: "Evaluator", value: Value, constructor: Constructor, position: int) -> Thunk:
    """A field, which means something only where `test` holds."""
    return _field(evaluator, value, constructor, position) or ready(BOTTOM)


def _field(
    evaluator: "Evaluator", value: Value, constructor: Constructor, position: int
) -> Thunk | None:
    match value:
        case Data() if value.constructor.type_name == constructor.type_name:
            return value.fields[position] if value.constructor.name == constructor.name else None
        case Choice():
            memo = value.memo = value.memo or {}
            key = (constructor.name, position)
            if key not in memo:
                then = _field(evaluator, value.then, constructor, position)
                otherwise = _field(evaluator, value.otherwise, constructor, position)
                both = then and otherwise and evaluator.either(value.condition, then, otherwise)
                memo[key] = both or then or otherwise
            found: Thunk | None = memo[key]
            return found
        case Term():
            term = _own_type(evaluator, value, constructor)
            if term.sort.kind is not Kind.DATA:
                sort = evaluator.layout.sort(field_types(constructor, term.sort.type)[position])
                key = (constructor.name, position)
                return ready(evaluator.session.uninterpreted("field", key, [term], sort))
            variant = term.sort.variants[constructor.index]
            if term.op is Op.BUILD and term.head is not variant:
                return None
            return ready(terms.select(variant, position, term))
    if value is BOTTOM:
        return None
    return Thunk(compute=lambda: _out_of(evaluator, value, constructor, position))


def _out_of(evaluator: "Evaluator", value: Value, constructor: Constructor, position: int) -> Term:
    """A field of something that a lost type has made look like no such value."""
    to = reify.destination("code of a type that is not known", Site("", None))
    reify.hand_over(evaluator, ready(value), None, to)
    return evaluator.unsupported(
        _UNEXPECTED, None, field_types(constructor, types.UNKNOWN)[position]
    )
