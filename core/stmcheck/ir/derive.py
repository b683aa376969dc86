"""Code that Haskell generates: field selectors, and derived Eq, Ord, Enum and Bounded."""

from collections.abc import Callable, Sequence

from stmcheck.ir import core
from stmcheck.ir.constructors import constructor_of, if_then_else
from stmcheck.span import Span
from stmcheck.typecheck.datatypes import DataConstructor, DataType, primitive_constructor
from stmcheck.typecheck.modules import BASE, library_value
from stmcheck.typecheck.toplevel import scheme_of
from stmcheck.typecheck.types import INT, LIST, Type, function, substitute, unqualified

_X, _Y = core.Local("x"), core.Local("y")

_BY_LESS = {"<=": ((_Y, _X), True), ">": ((_Y, _X), False), ">=": ((_X, _Y), True)}
_MOST_WITH_TESTS = 6

_Pairs = Sequence[tuple[Type, core.Expr, core.Expr]]


def selector(name: str, data: DataType, label: str) -> core.Binding:
    alternatives = tuple(
        core.Alternative(
            constructor_of(each),
            tuple(label if other == label else f"${other}" for other in each.labels),
            core.Local(label),
        )
        for each in data.constructors
        if label in each.labels
    )
    is_total = len(alternatives) == len(data.constructors)
    failure = core.Bad(f"a use of `{label}` on a value that lacks that field", None)
    body = core.Case(core.Local("$record"), alternatives, None if is_total else failure)
    type_ = data.selector_scheme(label).type
    return core.Binding(name, data.variables, type_, core.Lambda("$record", data.type, body))


def setter(name: str, data: DataType, label: str, place: Span) -> core.Binding:
    """For a field that every constructor has."""
    alternatives = []
    for each in data.constructors:
        fields = tuple(core.Local("$new" if other == label else other) for other in each.labels)
        made = core.Construct(constructor_of(each), fields, data.type, place)
        alternatives.append(core.Alternative(constructor_of(each), each.labels, made))
    field = data.selector_scheme(label).type.arguments[1]
    body = core.Lambda("$new", field, core.Case(core.Local("$record"), tuple(alternatives), None))
    type_ = function(data.type, function(field, data.type))
    return core.Binding(name, data.variables, type_, core.Lambda("$record", data.type, body))


def derived(name: str, data: DataType, method: str) -> core.Binding | None:
    """None where the class's default will do, or where nothing can be derived."""
    body = _comparison(data, method) or _enumeration(data, method)
    if body is None:
        return None
    return core.Binding(name, data.variables, _method(method, data.type).type, body)


def unwrapping(name: str, data: DataType, method: str, place: Span) -> core.Binding:
    """A method of `Eq` or `Ord` that a newtype takes over from what it wraps."""
    (only,) = data.constructors
    body = _call(method, only.visible_fields[0], core.Local("x1"), core.Local("y1"))
    if method in ("max", "min"):
        body = core.Construct(constructor_of(only), (body,), data.type, place)
    for variable in (_Y, _X):
        body = core.Case(variable, (_when(only, variable.name, body),), None)
    body = core.Lambda("x", data.type, core.Lambda("y", data.type, body))
    return core.Binding(name, data.variables, _method(method, data.type).type, body)


def _method(name: str, type_: Type) -> core.Method:
    scheme = scheme_of(library_value(BASE + name))
    return core.Method(
        BASE + name, (type_,), substitute(scheme.type, {scheme.variables[0]: type_}), None
    )


def _call(name: str, type_: Type, *arguments: core.Expr) -> core.Expr:
    return core.Apply(_method(name, type_), arguments)


def _make(constructor: DataConstructor, *arguments: core.Expr) -> core.Expr:
    return core.Construct(constructor_of(constructor), arguments, constructor.owner.type, None)


def _constant(name: object) -> core.Expr:
    return _make(primitive_constructor(str(name)))


def _when(constructor: DataConstructor, prefix: str, body: core.Expr) -> core.Alternative:
    names = tuple(f"{prefix}{at + 1}" for at in range(len(constructor.fields)))
    return core.Alternative(constructor_of(constructor), names, body)


def _pairwise(
    data: DataType,
    same: Callable[[_Pairs], core.Expr],
    less: core.Expr,
    greater: core.Expr,
) -> core.Expr:
    """Compares `x` with `y`: by fields if their constructors agree, and else by position."""

    def against(left: DataConstructor) -> core.Expr:
        pairs = [
            (type_, core.Local(f"x{at}"), core.Local(f"y{at}"))
            for at, type_ in enumerate(left.visible_fields, 1)
        ]
        alternatives = [_when(left, "y", same(pairs))]
        earlier, later = data.constructors[: left.index], data.constructors[left.index + 1 :]
        if less is not greater and earlier and later:
            if len(earlier) <= len(later):
                alternatives += [_when(each, "y", greater) for each in earlier]
            else:
                alternatives += [_when(each, "y", less) for each in later]
                later = []
        default = less if later else greater if earlier else None
        return core.Case(_Y, tuple(alternatives), default)

    return core.Case(_X, tuple(_when(each, "x", against(each)) for each in data.constructors), None)


def _all_equal(pairs: _Pairs) -> core.Expr:
    if not pairs:
        return _constant(True)
    first = _call("==", *pairs[0])
    return if_then_else(first, _all_equal(pairs[1:]), _constant(False)) if pairs[1:] else first


def _lexicographic(
    pairs: _Pairs, method: str, less: core.Expr, equal: core.Expr, greater: core.Expr
) -> core.Expr:
    if len(pairs) < 2:
        return _call(method, *pairs[0]) if pairs else equal
    rest = _lexicographic(pairs[1:], method, less, equal, greater)
    outcomes = {"LT": less, "EQ": rest, "GT": greater}
    alternatives = [_when(primitive_constructor(name), "", each) for name, each in outcomes.items()]
    return core.Case(_call("compare", *pairs[0]), tuple(alternatives), None)


def _has_own_tests(data: DataType) -> bool:
    """For a larger type GHC derives `compare` alone. It matters if a field's order is unlawful."""
    constructors = data.constructors
    if data.name == LIST:
        return False  # its instance is written by hand, with `compare` alone
    return len(constructors) <= _MOST_WITH_TESTS or not any(each.fields for each in constructors)


def _comparison(data: DataType, method: str) -> core.Expr | None:
    if method == "==":
        false = _constant(False)
        body = _pairwise(data, _all_equal, false, false)
    elif method == "compare" or (method == "<" and _has_own_tests(data)):
        outcomes = ("LT", "EQ", "GT") if method == "compare" else (True, False, False)
        less, equal, greater = map(_constant, outcomes)
        body = _pairwise(
            data, lambda pairs: _lexicographic(pairs, method, less, equal, greater), less, greater
        )
    elif method in _BY_LESS and _has_own_tests(data):
        operands, is_negated = _BY_LESS[method]
        body = _call("<", data.type, *operands)
        body = if_then_else(body, _constant(False), _constant(True)) if is_negated else body
    else:
        return None
    return core.Lambda("x", data.type, core.Lambda("y", data.type, body))


def _enumeration(data: DataType, method: str) -> core.Expr | None:
    constructors, type_ = data.constructors, data.type
    first, last = constructors[0], constructors[-1]
    if method in ("minBound", "maxBound"):
        end = first if method == "minBound" else last
        return _make(end, *[_method(method, each) for each in end.visible_fields])
    if any(each.fields for each in constructors):
        return None
    failure = core.Bad(f"`{method}` outside the range of `{unqualified(data.name)}`", None)

    def by_case(result: Callable[[int], core.Expr]) -> core.Expr:
        alternatives = tuple(_when(each, "", result(each.index)) for each in constructors)
        return core.Lambda("x", type_, core.Case(_X, alternatives, None))

    def at(index: int) -> core.Expr:
        return _make(constructors[index]) if 0 <= index < len(constructors) else failure

    match method:
        case "fromEnum":
            return by_case(lambda index: core.Literal(index, INT))
        case "succ":
            return by_case(lambda index: at(index + 1))
        case "pred":
            return by_case(lambda index: at(index - 1))
        case "toEnum":
            body: core.Expr = failure
            for each in reversed(constructors):
                is_it = _call("==", INT, _X, core.Literal(each.index, INT))
                body = if_then_else(is_it, _make(each), body)
            return core.Lambda("x", INT, body)
        case "enumFrom":
            return core.Lambda("x", type_, _call("enumFromTo", type_, _X, _make(last)))
        case "enumFromThen":
            rises = _call("<=", INT, *[_call("fromEnum", type_, each) for each in (_X, _Y)])
            limit = if_then_else(rises, _make(last), _make(first))
            run = _call("enumFromThenTo", type_, _X, _Y, limit)
            return core.Lambda("x", type_, core.Lambda("y", type_, run))
    return None
