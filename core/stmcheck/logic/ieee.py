"""Computes and prints `Double`, `Float` and `Rational` as GHC does. See Note [Floating point].

A format of None is that of `Rational`, which is exact.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from stmcheck.logic import reals
from stmcheck.logic.reals import Format, NoResult, Operation, Real

_OVERFLOW = "a floating-point overflow"
_LARGEST_BITS = 8192
_LARGEST_EXPONENT = 128
_TWO = Fraction(2)
_ARITHMETIC: Mapping[Operation, Callable[[Any, Any], Any]] = {
    Operation.ADD: operator.add,
    Operation.SUBTRACT: operator.sub,
    Operation.MULTIPLY: operator.mul,
    Operation.DIVIDE: operator.truediv,
}
_TESTS: Mapping[Operation, Callable[..., bool]] = {
    Operation.EQUAL: operator.eq,
    Operation.LESS: operator.lt,
    Operation.AT_MOST: operator.le,
}
_TO_INTEGER: Mapping[Operation, Callable[[Fraction], int]] = {
    Operation.FLOOR: math.floor,
    Operation.CEILING: math.ceil,
    Operation.TRUNCATE: math.trunc,
    Operation.ROUND: round,
}
_SPECIAL = {
    reals.NAN: math.nan,
    reals.INFINITY: math.inf,
    reals.NEGATIVE_INFINITY: -math.inf,
    reals.NEGATIVE_ZERO: -0.0,
}
_POLES = {
    (Operation.LOG, 0.0): -math.inf,
    (Operation.ATANH, 1.0): math.inf,
    (Operation.ATANH, -1.0): -math.inf,
}


def exact(number: Real) -> Fraction:
    if not number.is_finite():
        raise NoResult("a conversion of a number that is not finite")
    return Fraction(number.numerator, number.denominator)


def _step(size: Fraction, format_: Format) -> Fraction:
    """The distance from a positive number of this size to the next."""
    power = size.numerator.bit_length() - size.denominator.bit_length()
    power += size >= _TWO**power
    return _TWO ** max(power - format_.precision, format_.least)


def _is_beyond(number: Fraction, format_: Format) -> bool:
    return abs(number) >= 1 << format_.beyond


def nearest(number: Fraction, format_: Format | None) -> Real:
    if format_ is not None and number:
        step = _step(abs(number), format_)
        is_negative, number = number < 0, round(number / step) * step
        if _is_beyond(number, format_):
            raise NoResult(_OVERFLOW)
        if is_negative and not number:
            return reals.NEGATIVE_ZERO
    if number.numerator.bit_length() + number.denominator.bit_length() > _LARGEST_BITS:
        raise NoResult("a fraction that grew too large")
    return Real(number.numerator, number.denominator)


def _float(number: Real) -> float:
    return _SPECIAL[number] if number.denominator < 1 else number.numerator / number.denominator


def _real(number: float, format_: Format) -> Real:
    if math.isnan(number):
        return reals.NAN
    if math.isinf(number):
        return reals.INFINITY if number > 0 else reals.NEGATIVE_INFINITY
    if not number:
        return reals.NEGATIVE_ZERO if math.copysign(1, number) < 0 else reals.ZERO
    if format_ is reals.FORMATS[reals.DOUBLE]:
        return Real(*number.as_integer_ratio())
    return nearest(Fraction(number), format_)


def compute(operation: Operation, operands: Sequence[Any], format_: Format | None) -> Real | int:
    """`format_` is that of the result. Raises NoResult."""
    first = operands[0]
    if operation in _TESTS:
        return _TESTS[operation](*[exact(x) if x.is_finite() else _float(x) for x in operands])
    if operation in _TO_INTEGER:
        return _TO_INTEGER[operation](exact(first))
    match operation:
        case Operation.IS_FINITE:
            return bool(first.is_finite())
        case Operation.IS_NAN:
            return bool(first == reals.NAN)
        case Operation.IS_INFINITE:
            return first in (reals.INFINITY, reals.NEGATIVE_INFINITY)
        case Operation.IS_NEGATIVE_ZERO:
            return bool(first == reals.NEGATIVE_ZERO)
        case Operation.FROM_INTEGER:
            result = nearest(Fraction(first), format_)
            is_single = format_ == reals.FORMATS[reals.FLOAT]  # it may go by way of a Double
            if first.bit_length() > (53 if is_single else 63) and result != Real(first):
                raise NoResult("a huge integer, which releases of GHC round differently")
            return result
        case Operation.CONVERT:
            return nearest(exact(first), format_)
        case Operation.POWER:
            return _power(first, operands[1], format_)
    if format_ is None:
        return nearest(_exactly(operation, *map(exact, operands)), None)
    # Single precision is rounded twice, which is harmless as double has over twice the bits.
    return _real(_in_double(operation, *map(_float, operands)), format_)


def surely(operation: Operation, operands: Sequence[Any], format_: Format | None) -> Real | int:
    """The same, but NoResult too where another C library or `-O` might give another."""
    if operation is Operation.CONVERT and format_ and _is_beyond(exact(operands[0]), format_):
        return reals.NEGATIVE_INFINITY if operands[0].is_negative() else reals.INFINITY  # `1e999`
    result = compute(operation, operands, format_)
    if operation in (Operation.POWER, Operation.RAISE):
        base, exponent = operands[0], operands[1]
        times = Fraction(exponent) if isinstance(exponent, int) else exact(exponent)
        is_whole = times.denominator == 1 and abs(times) <= _LARGEST_EXPONENT and base.numerator
        if not is_whole or result != nearest(exact(base) ** int(times), None):
            raise NoResult("an inexact power")
    elif operation in reals.APPROXIMATE:
        raise NoResult("a function of the C library")
    return result


def _exactly(operation: Operation, x: Fraction, y: Fraction = Fraction(0)) -> Fraction:
    if operation in (Operation.NEGATE, Operation.ABS):
        return -x if operation is Operation.NEGATE else abs(x)
    return Fraction(_ARITHMETIC[operation](x, y) if y or operation is not Operation.DIVIDE else 0)


def _power(base: Real, exponent: int, format_: Format | None) -> Real | int:
    """The multiplications of GHC's `^`, in its order."""
    square: Real | int = base
    product = None
    while exponent > 1:
        if exponent % 2:
            product = compute(Operation.MULTIPLY, (square, product or Real(1)), format_)
        square, exponent = compute(Operation.MULTIPLY, (square, square), format_), exponent // 2
    return compute(Operation.MULTIPLY, (square, product or Real(1)), format_)


def _in_double(operation: Operation, x: float, y: float = 0.0) -> float:
    if operation is Operation.DIVIDE and not y:
        return x * math.copysign(math.inf, y)
    if operation in _ARITHMETIC:
        result: float = _ARITHMETIC[operation](x, y)
        if math.isinf(result) and math.isfinite(x) and math.isfinite(y):
            raise NoResult(_OVERFLOW)
        return result
    if operation in (Operation.NEGATE, Operation.ABS):
        return -x if operation is Operation.NEGATE else abs(x)
    try:
        return math.pow(x, y) if operation is Operation.RAISE else getattr(math, operation.value)(x)
    except OverflowError:
        raise NoResult(_OVERFLOW) from None
    except ValueError:
        if operation is Operation.RAISE and not x:
            return math.copysign(math.inf, x if y % 2 == 1 else 1)
        return _POLES.get((operation, x), math.nan)


def simpler(number: Real, format_: Format | None) -> list[Real]:
    """Numbers that are easier to read, the easiest first."""
    value = exact(number) if number.is_finite() else Fraction(0)
    found = [Real(1), Real(-1), Real(2), Real(1, 2), Real(-1, 2)]
    if value:
        size = len(str(abs(value.numerator))) - len(str(value.denominator))
        near = [round(value, places) for places in (0, *range(-size, 4 - size))]
        found += [nearest(one, format_) for one in near if abs(one) < 2**100]
    return found[: found.index(number)] if number in found else found


def show(number: Real, format_: Format | None) -> str:
    if format_ is None:
        top = f"({number.numerator})" if number.numerator < 0 else number.numerator
        return f"{top} % {number.denominator}"
    sign = "-" * number.is_negative()
    if not number.is_finite():
        return sign + "Infinity" if number.numerator else "NaN"
    if not number.numerator:
        return sign + "0.0"
    digits, point = _shortest(abs(exact(number)), format_)
    if not 0 <= point <= 7:
        return f"{sign}{digits[0]}.{digits[1:] or 0}e{point - 1}"
    return f"{sign}{digits[:point].ljust(point, '0') or 0}.{digits[point:] or 0}"


def basin(number: Real, format_: Format) -> tuple[Real, Real]:
    """All that lies strictly between these two is rounded to the number, which is not zero."""
    size = abs(exact(number))
    above = _step(size, format_)
    ends = size - _step(size - above / 2, format_) / 2, size + above / 2
    low, high = sorted(-end if number.is_negative() else end for end in ends)
    return nearest(low, None), nearest(high, None)


def _shortest(size: Fraction, format_: Format) -> tuple[str, int]:
    """The fewest digits that are nearer to it than to a neighbour, and the place of the point."""
    low, high = map(exact, basin(nearest(size, None), format_))
    for power in count(len(str(size.numerator)) - len(str(size.denominator)) + 1, -1):
        unit = Fraction(10) ** power
        below = size // unit
        if fits := [n for n in (below + 1, below) if low < n * unit < high]:
            digits = str(min(fits, key=lambda n: abs(n * unit - size)))
            break
    return digits.rstrip("0"), len(digits) + power
