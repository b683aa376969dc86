"""The values of `Double`, `Float` and `Rational`, and the names of the operations on them.

Note [Floating point]
A term of a REAL sort may denote any value of its type, NaN and the infinities included, and
`Op.EQUAL` on it is identity. All else is an `Operation`. Its meaning is IEEE 754's with no greatest
exponent: `ieee` computes it and gives up on an overflow, and `prove/rounding.py` says what is true
of it. That inputs are finite is a hypothesis of each goal and no part of a sort, so an induction or
a lemma that puts a variable in the place of `x / y` assumes nothing.
"""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple


class Format(NamedTuple):
    """Significant bits, the power of two of the least step, and the one that overflows."""

    precision: int
    least: int
    beyond: int


DOUBLE, FLOAT = "Model.Number.Double", "Model.Number.Float"
FORMATS = {DOUBLE: Format(53, -1074, 1024), FLOAT: Format(24, -149, 128)}


@dataclass(frozen=True, slots=True, order=True)
class Real:
    """A fraction in lowest terms, or one of the constants below. The order is not the numbers'."""

    numerator: int
    denominator: int = 1

    def is_finite(self) -> bool:
        return self.denominator != 0

    def is_negative(self) -> bool:
        return self.numerator < 0 or self.denominator < 0


ZERO, NEGATIVE_ZERO = Real(0), Real(0, -1)
INFINITY, NEGATIVE_INFINITY, NAN = Real(1, 0), Real(-1, 0), Real(0, 0)


class Operation(Enum):
    """By the name that the library gives to `primUnary` or `primBinary`."""

    ADD = "+"
    SUBTRACT = "-"
    MULTIPLY = "*"
    DIVIDE = "/"
    NEGATE = "negate"
    ABS = "abs"
    SQRT = "sqrt"
    EQUAL = "=="
    LESS = "<"
    AT_MOST = "<="
    IS_FINITE = "isFinite"
    IS_NAN = "isNaN"
    IS_INFINITE = "isInfinite"
    IS_NEGATIVE_ZERO = "isNegativeZero"
    FROM_INTEGER = "fromIntegral"
    CONVERT = "realToFrac"  # unspecified unless the number is finite, as are the next four
    FLOOR = "floor"
    CEILING = "ceiling"
    TRUNCATE = "truncate"
    ROUND = "round"
    POWER = "^"  # to an integer of at least one
    # The C library computes the rest, and may be off in the last place.
    RAISE = "**"
    EXP = "exp"
    LOG = "log"
    SIN = "sin"
    COS = "cos"
    TAN = "tan"
    ASIN = "asin"
    ACOS = "acos"
    ATAN = "atan"
    SINH = "sinh"
    COSH = "cosh"
    TANH = "tanh"
    ASINH = "asinh"
    ACOSH = "acosh"
    ATANH = "atanh"


APPROXIMATE = frozenset(list(Operation)[list(Operation).index(Operation.RAISE) :])


class NoResult(Exception):
    """An operation overflows, or its result depends on how GHC was run. Has a noun phrase."""
