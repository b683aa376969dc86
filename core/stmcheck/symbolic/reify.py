"""Forces a symbolic value all the way, to a first-order term."""

from typing import TYPE_CHECKING

from stmcheck.logic import sorts, terms
from stmcheck.logic.sorts import Kind, Sort
from stmcheck.logic.terms import Term
from stmcheck.symbolic import events
from stmcheck.symbolic.events import Event, Events, Handover, Happening, Receiver, Release
from stmcheck.symbolic.representation import CELLS, Holds, is_unknown, mentions_unknown
from stmcheck.symbolic.values import (
    BOTTOM,
    Action,
    Choice,
    Closure,
    Data,
    Partial,
    Site,
    Thunk,
    Value,
    Watch,
    ready,
)
from stmcheck.typecheck import types

if TYPE_CHECKING:
    from stmcheck.symbolic.evaluator import Evaluator

CAST = "asAnotherType"


def whole(evaluator: "Evaluator", value: Value, sort: Sort | None) -> Term:
    """The term for a value that stays in sight. With no sort given, it gets its own."""
    if type(value) is Term:
        return value if sort is None else cast(evaluator, value, sort)
    term, happened = evaluator.capture(_reify, evaluator, value, sort)
    evaluator.emit_all(events.without(happened, Happening.REACHED))
    return term


def destination(text: str, site: Site, receiver: Receiver = Receiver.STRANGER) -> Event:
    """Says where `hand_over` sends a value."""
    return Event(Happening.HANDED, text, site.span, Handover(terms.TRUE, receiver))


def hand_over(evaluator: "Evaluator", thunk: Thunk, sort: Sort | None, to: Event | None) -> Term:
    """The term for a value that goes out of sight, where it may or may not be forced.

    Its actions are released. Its cells are handed over too, unless there is no `to`.
    """
    term, happened = _forced(evaluator, thunk, sort)
    handover = to.subject if to else None
    assert isinstance(handover, Handover | None)
    for event, condition in happened.items():
        if event.kind is not Happening.REACHED:
            evaluator.emit(event, condition)
        elif not isinstance(event.subject, Term):
            text, span = (to.text, to.span) if to else ("", None)
            assert isinstance(event.subject, Release)
            release = event.subject._replace(receiver=handover.receiver if handover else None)
            evaluator.emit(Event(Happening.RELEASED, text, span, release), condition)
        elif to and handover:
            evaluator.emit(to._replace(subject=handover._replace(term=event.subject)), condition)
    return term


def _forced(evaluator: "Evaluator", thunk: Thunk, sort: Sort | None) -> tuple[Term, Events]:
    term, happened = evaluator.capture(lambda: _reify(evaluator, evaluator.force(thunk), sort))
    if happened and _is_for_later(evaluator, term.sort):
        happened = events.without(happened, Happening.OPAQUE)
    return term, events.speculative(happened)


def _is_for_later(evaluator: "Evaluator", sort: Sort) -> bool:
    """An IO action that is only passed along is no part of what is being computed."""
    result = evaluator.layout.signature(sort.type)[1]
    return result.name != types.STM and evaluator.layout.is_action(result)


def cast(evaluator: "Evaluator", term: Term, sort: Sort) -> Term:
    """The same value at another sort; the two differ only where a type is not known."""
    if sorts.compatible(term.sort, sort):
        return term
    return evaluator.session.uninterpreted(CAST, None, [term], sort)


def unspecified(evaluator: "Evaluator", sort: Sort) -> Term:
    """A value that nothing can be proved about, and that still evaluates: `head []`."""
    empty, cons = evaluator.layout.sort(types.list_of(sort.type)).variants or (None, None)
    if empty is None or cons is None:
        return evaluator.session.uninterpreted("undefined", None, [], sort)
    return terms.select(cons, 0, terms.build(empty, []))


def _reify(evaluator: "Evaluator", value: Value, sort: Sort | None) -> Term:
    if isinstance(value, Term):
        if evaluator.layout.holds(value.sort.type) & (CELLS | Holds.GUARDED) or any(
            part.sort.kind is Kind.CELL for part in value.arguments if value.op is terms.Op.IF
        ):
            evaluator.emit(Event(Happening.REACHED, subject=value))
        return value if sort is None else cast(evaluator, value, sort)
    if not isinstance(value, Data | Choice | Closure | Partial | Action | Watch):
        return unspecified(evaluator, sort or evaluator.layout.sort(types.UNKNOWN))
    memo = value.memo = value.memo or {}
    if sort not in memo:
        evaluator.steps -= 1
        memo[sort] = evaluator.capture(_compound, evaluator, value, sort)
    term, happened = memo[sort]
    evaluator.emit_all(happened)
    assert isinstance(term, Term)
    return term


def _compound(evaluator: "Evaluator", value: Value, sort: Sort | None) -> Term:
    if isinstance(value, Data):
        return _data(evaluator, value, sort)
    if isinstance(value, Choice):
        condition, then, otherwise = value.condition, value.then, value.otherwise
        if then is BOTTOM:
            condition, then, otherwise = terms.negate(condition), otherwise, then
        first = evaluator.under(condition, _reify, evaluator, then, sort)
        second = evaluator.under(
            terms.negate(condition), _reify, evaluator, otherwise, sort or first.sort
        )
        return terms.choose(condition, first, second)
    sort = sort or evaluator.layout.sort(types.UNKNOWN)
    if isinstance(value, Closure | Partial):
        if _probe(evaluator, value, sort):
            return evaluator.session.uninterpreted("id", None, [], sort)
        return evaluator.fresh("function", sort)
    type_ = sort.type
    if isinstance(value, Action) and is_unknown(type_) and not is_unknown(value.call.result):
        type_ = value.call.result
    evaluator.trace.hidden_actions.add(value)
    evaluator.emit(Event(Happening.REACHED, subject=Release(value, type_, None)))
    if not evaluator.layout.is_action(type_):
        reason = "a computation whose type is not known"
        if type_.name != types.UNKNOWN.name and not mentions_unknown(type_):
            reason = f"a computation of type `{types.show_type(type_)}`"
        evaluator.emit(Event(Happening.UNSUPPORTED, reason))
    return evaluator.fresh("action", sort)


def _probe(evaluator: "Evaluator", function: Closure | Partial, sort: Sort) -> bool:
    """Whoever gets a function may call it with anything, and then has the result.

    Says whether it is the identity.
    """
    if isinstance(function, Closure):
        name = function.code.parameter
        parameter = types.substitute(function.code.type, function.scope.types)
    else:
        name, parameter = "x", function.parameters[len(function.arguments)]
    result = None
    if sort.kind is Kind.FUNCTION:
        result = sort.parts[1]
        parameter = sort.parts[0].type if is_unknown(parameter) else parameter
    shown = "x" if name.startswith("$") else name
    variable = evaluator.fresh(shown, evaluator.layout.sort(parameter))
    evaluator.trace.probes.add(variable)
    argument = ready(variable)
    given, happened = evaluator.capture(
        lambda: _reify(evaluator, evaluator.apply(function, [argument]), result)
    )
    evaluator.emit_all(events.speculative(happened, events.Certainty.PROBED))
    return given is variable and not events.without(happened, Happening.REACHED)


def _packed(evaluator: "Evaluator", term: Term) -> Term:
    """The field of an existential. Equal values of two hidden types must not be one term."""
    if term.sort.kind is Kind.OPAQUE or evaluator.layout.holds(term.sort.type) & CELLS:
        return term
    return evaluator.session.uninterpreted(CAST, evaluator.cells.tick(), [term], term.sort)


def _data(evaluator: "Evaluator", data: Data, sort: Sort | None) -> Term:
    layout, constructor = evaluator.layout, data.constructor
    own = sort if sort and sort.type.name == constructor.type_name else layout.sort(data.type)
    variant = own.variants[constructor.index] if own.variants else None
    owned = {cell.path[0][1] for cell in evaluator.session.owned.get(constructor.name, ())}
    fields = []
    for position, field in enumerate(data.fields):
        field_sort = variant.fields[position] if variant else None
        term, happened = _forced(evaluator, field, field_sort)
        for event, condition in happened.items():
            is_cell = event.kind is Happening.REACHED and isinstance(event.subject, Term)
            if not (is_cell and position in owned):
                evaluator.emit(event, condition)
        if constructor.hidden and mentions_unknown(constructor.fields[position]):
            term = _packed(evaluator, term)
        fields.append(term)
    if variant is None:
        name = types.unqualified(constructor.name)
        term = evaluator.session.uninterpreted(name, constructor.name, fields, own)
    else:
        term = terms.build(variant, fields)
    if owned:
        evaluator.emit(Event(Happening.REACHED, subject=term))
    return term if sort is None else cast(evaluator, term, sort)
