"""The pure primitives of `Model.Prim`. The others become actions, for T or the IO walker."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from stmcheck.ir import core
from stmcheck.logic import finite, terms
from stmcheck.logic.reals import Operation
from stmcheck.logic.sorts import Kind, Sort
from stmcheck.logic.terms import TRUE, Op, Term
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.events import Event, Happening
from stmcheck.symbolic.representation import CELLS, field_types
from stmcheck.symbolic.values import BOTTOM, Action, Data, Partial, Primitive, Raised, Thunk, Value
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeVariable

if TYPE_CHECKING:
    from stmcheck.symbolic.evaluator import Evaluator

_BASE = "Model.Base."
COMPARISONS = {
    **{_BASE + name: _BASE + "Eq" for name in ("==", "/=")},
    **{_BASE + name: _BASE + "Ord" for name in ("<", "<=", ">", ">=", "compare")},
}
ARITHMETIC = {
    "primAdd": Op.ADD,
    "primSubtract": Op.SUBTRACT,
    "primMultiply": Op.MULTIPLY,
    "primDiv": Op.DIV,
    "primMod": Op.MOD,
    "primQuot": Op.QUOT,
    "primRem": Op.REM,
}
_ORDER: dict[str, Callable[[Term, Term], Term]] = {
    "<": terms.less,
    "primLess": terms.less,
    "<=": terms.at_most,
    "primAtMost": terms.at_most,
    ">": lambda left, right: terms.less(right, left),
    ">=": lambda left, right: terms.at_most(right, left),
}
SHUFFLED = "in some order"  # no function of a user's can have this name
THROWN = "a call of `throw`"
INT_BOUNDS = (-(2**63), 2**63 - 1)


def name_of(target: Primitive) -> str:
    return target.name.removeprefix(types.PRIM).removeprefix(_BASE)


def run(evaluator: "Evaluator", target: Primitive, call: Partial) -> Value:
    name, layout = name_of(target), evaluator.layout
    if name in ARITHMETIC:
        return _arithmetic(evaluator, ARITHMETIC[name], target, call)
    if name in _ORDER or name in ("==", "/=", "primEqual", "compare"):
        return _compare(evaluator, name, call)
    match name:
        case "primConvert":
            source = layout.sort(call.parameters[0])
            value = reify.whole(evaluator, evaluator.force(call.arguments[0]), source)
            sort = layout.sort(call.result)
            _note_variable(evaluator, sort, "`Num` is the integers")
            return value if _fits(source, sort) else _narrow(evaluator, value, sort, target)
        case "primUnary" | "primBinary":
            return _operate(evaluator, call)
        case "primFinite":
            if not finite.has_floats(sort := layout.sort(call.parameters[0])):
                return TRUE
            return finite.finite(reify.whole(evaluator, evaluator.force(call.arguments[0]), sort))
        case "primIsFloating":
            return terms.boolean(layout.sort(call.parameters[0]).format is not None)
        case "primIsReal":
            return terms.boolean(layout.is_real(call.parameters[0]))
        case "primMinBound" | "primMaxBound":
            sort = layout.sort(call.result)
            low, high = INT_BOUNDS if sort.high is None else (sort.low or 0, sort.high)
            return terms.integer(low if name == "primMinBound" else high)
        case "primCrash":
            text = text_of(evaluator, call.arguments[0])
            evaluator.emit(Event(Happening.CRASH, text, target.site.span))
            return BOTTOM
        case "primRaise":
            to = reify.destination("an exception", target.site)
            _, happened = evaluator.capture(reify.hand_over, evaluator, call.arguments[0], None, to)
            kept = (Happening.HANDED, Happening.RELEASED, Happening.BUILT, Happening.MET)
            evaluator.emit_all(dict(events.of_kind(happened, *kept)))
            raised = Raised(call.parameters[0], call.arguments[0])
            evaluator.emit(Event(Happening.CRASH, THROWN, target.site.span, raised))
            return BOTTOM
        case "primMayForce":
            evaluator.emit_all(
                events.speculative(evaluator.capture(evaluator.force, call.arguments[0])[1])
            )
            return evaluator.force(call.arguments[1])
        case "primGiven":
            if not evaluator.frames:
                truth = evaluator.test(call.arguments[0])
                evaluator.emit(Event(Happening.ASSUMED), terms.negate(truth.proved()))
            return evaluator.force(call.arguments[1])
        case "primDefined":
            reify.whole(evaluator, evaluator.force(call.arguments[0]), None)
            return TRUE
        case "primHolds":
            return evaluator.test(call.arguments[0]).premise()
        case "primMayHold":
            return evaluator.test(call.arguments[0]).assumed()
        case "primHasPlainOrder":
            return terms.boolean(layout.has_plain_order(call.parameters[0]))
        case "primIsShuffled":
            return terms.boolean(_is_shuffled(evaluator.peek(call.arguments[0])))
        case "primUnshuffled":
            items = evaluator.force(call.arguments[0])
            return items.arguments[-1] if isinstance(items, Term) and _is_shuffled(items) else items
        case "primIsRepeat":
            return terms.boolean(_callee(call.arguments[0]) == "Model.List.repeat")
        case "primIsCount":
            is_integer = call.parameters[0].arguments[0] in (types.INT, types.INTEGER)
            return terms.boolean(is_integer and _callee(call.arguments[0]) == _BASE + "enumFrom")
        case "primStart":
            code, scope = call.arguments[0].code, call.arguments[0].scope
            assert isinstance(code, core.Apply)
            assert scope is not None
            return evaluator.evaluate(code.arguments[0], scope)
        case "primDistinct":
            return _distinct(evaluator, call)
        case "primUnsafePerformIO":
            from stmcheck.symbolic.stm.top_level_variables import perform  # T imports this module

            return perform(evaluator, target, call)
    return Action(call)


def _callee(thunk: Thunk) -> str | None:
    """The function that its code applies to one argument."""
    match thunk.code:
        case core.Apply(core.Global() | core.Method() as function, [_]):
            return function.name
    return None


def _is_shuffled(items: Value) -> bool:
    return isinstance(items, Term) and items.op is Op.CALL and items.head.name == SHUFFLED


def text_of(evaluator: "Evaluator", literal: Thunk) -> str:
    characters = []
    value = evaluator.peek(literal)
    while isinstance(value, Data) and value.fields:
        character = evaluator.peek(value.fields[0])
        if isinstance(character, Term) and character.op is Op.CONSTANT:
            characters.append(chr(character.head))
        value = evaluator.peek(value.fields[1])
    return "".join(characters)


def _note_variable(evaluator: "Evaluator", sort: Sort, assumption: str) -> None:
    if isinstance(sort.type, TypeVariable):
        text = f"on the type `{types.show_type(sort.type)}`, {assumption}"
        evaluator.emit(Event(Happening.TRUSTED, text))


def _fits(source: Sort, target: Sort) -> bool:
    return (target.low is None or (source.low is not None and source.low >= target.low)) and (
        target.high is None or (source.high is not None and source.high <= target.high)
    )


def _narrow(evaluator: "Evaluator", value: Term, sort: Sort, target: Primitive) -> Term:
    """Bring an exact result into the range of its type."""
    if sort.low is None:
        return value
    low = terms.integer(sort.low)
    if sort.high is not None and sort.type != types.CHAR:
        offset = terms.arithmetic(Op.SUBTRACT, value, low)
        wrapped = terms.arithmetic(Op.MOD, offset, terms.integer(sort.high - sort.low + 1))
        return terms.arithmetic(Op.ADD, wrapped, low)
    outside, reason = terms.less(value, low), "an underflow of `Natural`"
    if sort.high is not None:
        outside = terms.disjoin(outside, terms.less(terms.integer(sort.high), value))
        reason = "a number that is no `Char`"
    evaluator.emit(Event(Happening.CRASH, reason, target.site.span), outside)
    return terms.choose(outside, low, value)


def _arithmetic(evaluator: "Evaluator", op: Op, target: Primitive, call: Partial) -> Value:
    sort = evaluator.layout.sort(call.result)
    left, right = (reify.whole(evaluator, evaluator.force(a), sort) for a in call.arguments)
    _note_variable(evaluator, sort, "`Num` is the integers")
    exact = terms.arithmetic(op, left, right)
    if sort.low and sort.high and op in (Op.DIV, Op.QUOT):
        overflow = terms.less(terms.integer(sort.high), exact)
        evaluator.emit(
            Event(Happening.CRASH, "an overflow in division", target.site.span), overflow
        )
    if sort.type == types.NATURAL and op in (Op.ADD, Op.MULTIPLY):
        return exact
    return _narrow(evaluator, exact, sort, target)


def _operate(evaluator: "Evaluator", call: Partial) -> Term:
    operands = [
        reify.whole(evaluator, evaluator.force(argument), evaluator.layout.sort(type_))
        for argument, type_ in zip(call.arguments[1:], call.parameters[1:], strict=True)
    ]
    operation = Operation(text_of(evaluator, call.arguments[0]))
    result = terms.operate(operation, operands, evaluator.layout.sort(call.result))
    if result.op is Op.OPERATE and any(each.sort.format for each in (result, *operands)):
        evaluator.emit(Event(Happening.TRUSTED, finite.ASSUMPTION))
    return result


def _compare(evaluator: "Evaluator", name: str, call: Partial) -> Value:
    sort = evaluator.layout.sort(call.parameters[0])
    left, right = (reify.whole(evaluator, evaluator.force(a), sort) for a in call.arguments)
    _note_variable(evaluator, sort, "`Eq` and `Ord` are lawful")
    if sort.kind is Kind.OPAQUE:
        return evaluator.unsupported("a comparison of infinite values", None, call.result)
    if name in _ORDER:
        return _ORDER[name](left, right)
    same = evaluator.cells.same(left, right) if sort.kind is Kind.CELL else terms.equal(left, right)
    if name != "compare":
        return terms.negate(same) if name == "/=" else same
    less, equal, greater = (
        Data(constructor, (), call.result)
        for constructor in evaluator.layout.constructors(call.result)
    )
    return evaluator.merge(terms.less(left, right), less, evaluator.merge(same, equal, greater))


def _distinct(evaluator: "Evaluator", call: Partial) -> Term:
    left, right = (
        _cells_of(evaluator, reify.whole(evaluator, evaluator.force(argument), None), type_, ())
        for argument, type_ in zip(call.arguments, call.parameters, strict=True)
    )
    same = [evaluator.cells.same(one, other) for one in left for other in right]
    return terms.negate(terms.disjoin(*same))


def _cells_of(
    evaluator: "Evaluator", term: Term, type_: Type, around: tuple[Type, ...]
) -> list[Term]:
    """The variables that are fields of a value, directly or through other records."""
    layout = evaluator.layout
    type_ = layout.representation(type_)
    if types.cell_content(type_) is not None:
        return [term]
    if len(term.sort.variants) != 1 or type_ in around:
        if layout.holds(type_) & CELLS:
            evaluator.unsupported("`distinct` on a value whose variables are not fixed", None)
        return []
    (variant,) = term.sort.variants
    return [
        cell
        for position, field in enumerate(field_types(layout.constructor_of(variant), type_))
        for cell in _cells_of(
            evaluator, terms.select(variant, position, term), field, (*around, type_)
        )
    ]
