"""Calls of functions that have no code: what they give, and what they are handed."""

from typing import TYPE_CHECKING

from stmcheck.logic import terms
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import Term
from stmcheck.symbolic import making, reify
from stmcheck.symbolic.events import Certainty, Event, Handover, Happening, Receiver
from stmcheck.symbolic.representation import Holds, is_unknown, mentions_unknown
from stmcheck.symbolic.values import (
    Foreign,
    Partial,
    Value,
)
from stmcheck.typecheck import types

if TYPE_CHECKING:
    from stmcheck.symbolic.evaluator import Evaluator

_EQUALITIES = ("Model.Base.==", "Model.Base./=")


def call_of(evaluator: "Evaluator", target: Foreign, call: Partial) -> Value:
    layout, name = evaluator.layout, target.name
    to = reify.destination(f"`{name}`", target.site) if target.keeps_cells else None
    if to and (target.opens_records or making.is_coercion(name)):
        to = reify.destination(f"`{name}`", target.site, Receiver.UNREAD_CODE)
    if to is None and layout.is_action(call.result) and call.result.name != types.STM:
        # It is trusted to keep the invariants, but may change a variable that has none.
        to = reify.destination(f"`{name}`", target.site, Receiver.BYSTANDER)
    arguments = [
        reify.hand_over(evaluator, argument, None if is_unknown(type_) else layout.sort(type_), to)
        for argument, type_ in zip(call.arguments, call.parameters, strict=True)
    ]
    if target.is_supplied and (record := _supplied_record(evaluator, target, call, arguments)):
        return record
    shape = tuple(each.name for each in (*call.parameters, call.result))  # to advise a contract
    evaluator.emit(Event(Happening.OPAQUE, name, target.site.span, shape))
    key = target.key
    if target.is_vague and not _is_one_instance(target, call, arguments):
        key = (*key, evaluator.cells.tick())
    if target.partial:
        crashes = evaluator.session.uninterpreted(
            f"{name} crashes", key, arguments, terms.TRUE.sort
        )
        reason = f"`{name}`, which is partial"
        evaluator.emit(
            Event(Happening.CRASH, reason, target.site.span, None, Certainty.MAYBE), crashes
        )
    elif not target.is_library and not layout.is_action(call.result):
        evaluator.emit(Event(Happening.TRUSTED, f"`{name}` is out of reach, and does not crash"))
    result = evaluator.session.uninterpreted(name, key, arguments, layout.sort(call.result))
    if not target.is_library and target.keeps_cells and making.may_construct(layout, name, call):
        made = Handover(result, is_made=True)
        evaluator.emit(Event(Happening.HANDED, f"`{name}`", target.site.span, made))
    if target.is_library:
        evaluator.library_calls.add(result)
    elif target.key[0] in evaluator.globals:
        evaluator.reaching_globals.add(result)
    elif target.key[0] in _EQUALITIES and len(arguments) == 2:
        return _reflexive(evaluator, result, target.key[0] == _EQUALITIES[0], *arguments)
    return result


def _reflexive(
    evaluator: "Evaluator", result: Term, is_equal: bool, one: Term, other: Term
) -> Term:
    """`x == old x` holds where nothing has changed `x`, even if that `==` is out of reach."""
    if (same := terms.disjoin(_where_is(one, other), _where_is(other, one))) is terms.FALSE:
        return result
    evaluator.emit(Event(Happening.TRUSTED, "an `==` that is out of reach holds of `x` and `x`"))
    return terms.choose(same, terms.boolean(is_equal), result)


def _where_is(term: Term, wanted: Term) -> Term:
    found = {wanted: terms.TRUE}

    def visit(part: Term) -> Term:
        if part not in found and part.op is terms.Op.IF:
            found[part] = terms.choose(part.arguments[0], *map(visit, part.arguments[1:]))
        return found.get(part, terms.FALSE)

    return visit(term)


def _supplied_record(
    evaluator: "Evaluator", target: Foreign, call: Partial, arguments: list[Term]
) -> Term | None:
    """A guarded record that an instance takes out of the arguments is as good as an argument."""
    layout, cells = evaluator.layout, evaluator.cells
    if evaluator.frames or not layout.holds(call.result) & Holds.OWNED:
        return None
    if not all(cells.existed(each, 0) for each in arguments):
        return None
    known = evaluator.supplied.setdefault(target.key[:2], {})
    if tuple(arguments) not in known:
        known[tuple(arguments)] = cells.variable(target.name, layout.sort(call.result), 0)
    return known[tuple(arguments)]


def _is_one_instance(target: Foreign, call: Partial, arguments: list[Term]) -> bool:
    """Whether equal arguments give equal results at this place, though a type is not known.

    An opaque value stands for its type too. A number or a constructor has lost it.
    """
    vague = [
        a for a, type_ in zip(arguments, call.parameters, strict=True) if mentions_unknown(type_)
    ]
    if any(each.sort.kind is not Kind.OPAQUE for each in vague):
        return False
    return not target.site.varies or (bool(vague) and not mentions_unknown(call.result))
