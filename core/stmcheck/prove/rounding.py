"""`Double`, `Float` and `Rational` in SMT-LIB. See Note [Floating point].

A result is the exact one, put through a rounding of which the solver knows only what is stated
here: it is monotone, it leaves the numbers of its format alone, and it is never far off.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from stmcheck.logic import ieee, reals
from stmcheck.logic.reals import Format, NoResult, Operation, Real
from stmcheck.logic.sorts import BOOL, Sort
from stmcheck.logic.terms import Op, Term
from stmcheck.prove.solver import Expression

_PREAMBLE = """\
(declare-datatypes ((Floating 0))
  (((number (amount Real)) (minus-zero) (infinity) (minus-infinity) (not-a-number))))
(define-fun size ((x Real)) Real (ite (< x 0.0) (- x) x))"""
_SPECIAL = {
    reals.NEGATIVE_ZERO: "minus-zero",
    reals.INFINITY: "infinity",
    reals.NEGATIVE_INFINITY: "minus-infinity",
    reals.NAN: "not-a-number",
}
_UNDERFLOW = f"(/ 1.0 {2**100}.0)"  # above the least step of each format, and cheaper to work with
_MOST_COMPARED = 24  # with more roundings than this, each is compared only with its neighbours
_NEIGHBOURS = 4
_TO_INTEGER = {
    Operation.FLOOR: "(to_int {0})",
    Operation.CEILING: "(- (to_int (- {0})))",
    Operation.TRUNCATE: "(ite (< {0} 0.0) (- (to_int (- {0}))) (to_int {0}))",
    Operation.ROUND: "(let ((n (to_int (+ {0} 0.5))))"
    " (ite (= (to_real n) (+ {0} 0.5)) (- n (mod n 2)) n))",
}
# For finite operands `x` and `y`: where the result `r` is finite, and what then holds of it.
_WITHIN_ONE = "(<= (size x) 1.0)"
_SAME_SIGN = "(=> (>= x 0.0) (>= r 0.0)) (=> (<= x 0.0) (<= r 0.0))"
_POWERS = """(=> (>= x 0.0) (>= r 0.0)) (=> (or (= y 0.0) (= x 1.0)) (= r 1.0))
  (=> (= y 1.0) (= r x)) (=> (and (= x 0.0) (> y 0.0)) (= r 0.0))
  (=> (and (>= x 1.0) (>= y 0.0)) (>= r (ite (>= y 1.0) x 1.0)))
  (=> (and (>= x 1.0) (<= y 1.0)) (<= r (ite (<= y 0.0) 1.0 x)))
  (=> (and (<= 0.0 x 1.0) (>= y 0.0)) (<= r (ite (>= y 1.0) x 1.0)))
  (=> (and (< 0.0 x) (<= x 1.0) (<= y 1.0)) (>= r (ite (<= y 0.0) 1.0 x)))"""
_LIBRARY = {
    Operation.POWER: ("true", f"(=> (>= y 1.0) (and {_POWERS}))"),
    Operation.RAISE: ("(or (> x 0.0) (= y 0.0) (= y 2.0) (and (= x 0.0) (> y 0.0)))",
                      f"{_POWERS} (=> (= y 2.0) (>= r 0.0))"),
    Operation.EXP: ("true", "(>= r 0.0) (=> (>= x 0.0) (>= r 1.0)) (=> (<= x 0.0) (<= r 1.0))"),
    Operation.LOG: ("(> x 0.0)", "(< r x) (= (> x 1.0) (> r 0.0)) (= (< x 1.0) (< r 0.0))"),
    Operation.SIN: ("true", "(<= (size r) 1.0)"),
    Operation.COS: ("true", "(<= (size r) 1.0)"),
    Operation.TAN: ("true", "true"),
    Operation.ASIN: (_WITHIN_ONE, f"(< (size r) 2.0) {_SAME_SIGN}"),
    Operation.ACOS: (_WITHIN_ONE, "(<= 0.0 r 4.0)"),
    Operation.ATAN: ("true", f"(< (size r) 2.0) {_SAME_SIGN}"),
    Operation.SINH: ("true", _SAME_SIGN),
    Operation.COSH: ("true", "(>= r 1.0)"),
    Operation.TANH: ("true", f"(<= (size r) 1.0) {_SAME_SIGN}"),
    Operation.ASINH: ("true", _SAME_SIGN),
    Operation.ACOSH: ("(>= x 1.0)", "(>= r 0.0)"),
    Operation.ATANH: ("(< (size x) 1.0)", _SAME_SIGN),
}  # fmt: skip


class _Parts(NamedTuple):
    """`amount` is always a number of the format, and is the value if that is finite."""

    amount: str
    negative: str  # the sign bit
    infinite: str = "false"
    nan: str = "false"

    @property
    def finite(self) -> str:
        return f"(not (or {self.infinite} {self.nan}))"

    @property
    def zero(self) -> str:
        return f"(and {self.finite} (= {self.amount} 0.0))"


class _Rounded(NamedTuple):
    exact: str
    result: str
    format: Format
    operands: tuple[str, ...]


def _fraction(number: Real) -> str:
    if number.denominator < 1:
        return "0.0"
    text = f"{abs(number.numerator)}.0"
    text = text if number.denominator == 1 else f"(/ {text} {number.denominator}.0)"
    return f"(- {text})" if number.numerator < 0 else text


def _doubles(term: Term) -> bool:
    """Whether a product with it is exact."""
    if term.op is not Op.REAL or term.head.denominator != 1:
        return False
    return bool(abs(term.head.numerator).bit_count() == 1)


class Rounding:
    """The real part of one script. `on_paper`, nothing is rounded: that is only to find models."""

    def __init__(self, lines: list[str], text_of: Callable[[Term], str], on_paper: bool) -> None:
        self._lines, self._text_of, self._on_paper = lines, text_of, on_paper
        self._parts: dict[Term, _Parts] = {}
        self._declared: set[str] = set()
        self._rounded: list[_Rounded] = []
        # Numbers of a format, with the precision that each needs at most.
        self._points = {"0.0": 0, "1.0": 0, "(- 1.0)": 0}
        self._literals = {"1.0": Real(1), "(- 1.0)": Real(-1)}
        lines.append(_PREAMBLE)

    def sort(self, sort: Sort) -> str:
        return "Real" if sort.format is None else "Floating"

    def encode(self, term: Term) -> str:
        if term.op is Op.REAL:
            text = _fraction(term.head)
            return _SPECIAL.get(term.head, f"(number {text})") if term.sort.format else text
        if term.head in _TO_INTEGER:
            return self._to_integer(term)
        if term.sort is BOOL:
            return self._test(term.head, *map(self._of, term.arguments))
        x = self._of(term)
        if term.sort.format is None:
            return x.amount
        infinity = f"(ite {x.negative} minus-infinity infinity)"
        return (
            f"(ite {x.nan} not-a-number (ite {x.infinite} {infinity}"
            f" (ite (and {x.negative} (= {x.amount} 0.0)) minus-zero (number {x.amount}))))"
        )

    def read(self, value: Expression, sort: Sort) -> Real:
        """The nearest finite value, since a model is of use only as an input."""

        def amount(part: Expression) -> Fraction:
            match part:
                case str():
                    return Fraction(part)
                case ("number", inside):
                    return amount(inside)
                case ("-", inside):
                    return -amount(inside)
                case ("/", top, bottom):
                    return amount(top) / amount(bottom)
            raise ValueError(part)

        try:
            if value == _SPECIAL[reals.NEGATIVE_ZERO]:
                return reals.NEGATIVE_ZERO
            return ieee.nearest(amount(value), sort.format)
        except (ValueError, NoResult):
            return reals.ZERO

    def finish(self) -> None:
        """State how the roundings lie to each other, and to the numbers that need none."""
        is_small = len(self._rounded) <= _MOST_COMPARED
        results = {each.result for each in self._rounded}
        points = [each for each in self._points if is_small or each not in results]
        for exact, result, format_, operands in self._rounded:
            for point in dict.fromkeys([*operands, *points[: 3 * _MOST_COMPARED]]):
                if point == result or self._points.get(point, math.inf) > format_.precision:
                    continue
                if point in self._literals:
                    low, high = map(_fraction, ieee.basin(self._literals[point], format_))
                    self._assert(f"(=> (< {exact} {high}) (<= {result} {point}))")
                    self._assert(f"(=> (> {exact} {low}) (>= {result} {point}))")
                else:
                    self._monotone(exact, result, point, point)
        for (at, one), (later, other) in combinations(enumerate(self._rounded), 2):
            if one.format is other.format and (is_small or later - at <= _NEIGHBOURS):
                self._monotone(one.exact, one.result, other.exact, other.result)

    def _monotone(self, one: str, its: str, other: str, others: str) -> None:
        self._assert(f"(=> (<= {one} {other}) (<= {its} {others}))")
        self._assert(f"(=> (>= {one} {other}) (>= {its} {others}))")

    def _assert(self, text: str) -> None:
        self._lines.append(f"(assert {text})")

    def _named(self, text: str, sort: str) -> str:
        if not text.startswith("("):
            return text
        name = f"n{len(self._lines)}"
        self._lines.append(f"(define-fun {name} () {sort} {text})")
        return name

    def _unknown(self, name: str, arguments: Sequence[tuple[str, str]], result: str) -> str:
        """A call of a function that is declared on its first use."""
        if name not in self._declared:
            self._declared.add(name)
            sorts = " ".join([sort for _, sort in arguments])
            self._lines.append(f"(declare-fun {name} ({sorts}) {result})")
        return self._named(f"({name} {' '.join([text for text, _ in arguments])})", result)

    def _unspecified(self, term: Term, result: str) -> str:
        name = "-".join([term.head.name, *[repr(one.sort) for one in (term.arguments[0], term)]])
        arguments = [
            (self._text_of(one), self.sort(one.sort) if one.sort.is_real() else "Int")
            for one in term.arguments
        ]
        return self._unknown(f"|{name}|", arguments, result)

    def _of(self, term: Term) -> _Parts:
        if term not in self._parts:
            amount, *flags = self._take_apart(term)
            amount = amount if term.op is Op.REAL else self._named(amount, "Real")
            self._parts[term] = _Parts(amount, *[self._named(flag, "Bool") for flag in flags])
            if term.sort.format and term.op is not Op.IF:
                self._points.setdefault(amount, term.sort.format.precision)
        return self._parts[term]

    def _take_apart(self, term: Term) -> _Parts:
        if term.op is Op.OPERATE:
            return self._result(term)
        if term.op is Op.REAL:
            number = term.head
            if number.numerator and number.is_finite():
                self._literals[_fraction(number)] = number
            flags = number.is_negative(), bool(not number.denominator and number.numerator)
            return _Parts(
                _fraction(number), *[str(f).lower() for f in (*flags, number == reals.NAN)]
            )
        if term.op is Op.IF:
            condition = self._text_of(term.arguments[0])
            pairs = zip(*map(self._of, term.arguments[1:]), strict=True)
            return _Parts(*[a if a == b else f"(ite {condition} {a} {b})" for a, b in pairs])
        return self._opened(self._text_of(term), term.sort)

    def _opened(self, x: str, sort: Sort) -> _Parts:
        if sort.format is None:
            return _Parts(x, f"(< {x} 0.0)")
        amount = f"(ite ((_ is number) {x}) (amount {x}) 0.0)"
        return _Parts(
            amount,
            f"(or (< {amount} 0.0) ((_ is minus-zero) {x}) ((_ is minus-infinity) {x}))",
            f"(or ((_ is infinity) {x}) ((_ is minus-infinity) {x}))",
            f"((_ is not-a-number) {x})",
        )

    def _round(
        self, exact: str, term: Term, *operands: _Parts, is_small_exact: bool = False
    ) -> str:
        format_ = term.sort.format
        exact = self._named(exact, "Real")
        if format_ is None or self._on_paper:
            return exact
        result = self._unknown(f"round-{format_.precision}", [(exact, "Real")], "Real")
        error = f"(/ (size {exact}) {2 ** (format_.precision - 1)}.0)"
        error = error if is_small_exact else f"(+ {error} {_UNDERFLOW})"
        self._assert(f"(<= (- {exact} {error}) {result} (+ {exact} {error}))")
        self._rounded.append(_Rounded(exact, result, format_, tuple([x.amount for x in operands])))
        return result

    def _result(self, term: Term) -> _Parts:
        if term.head is Operation.FROM_INTEGER:
            return self._from_integer(term)
        x = self._of(term.arguments[0])
        if term.head in _LIBRARY:
            return self._from_library(term, x)
        match term.head:
            case Operation.NEGATE:
                return x._replace(amount=f"(- {x.amount})", negative=f"(not {x.negative})")
            case Operation.ABS:
                return x._replace(amount=f"(size {x.amount})", negative="false")
            case Operation.SQRT:
                return self._root(term, x)
            case Operation.CONVERT:
                return self._converted(term, x)
        y = self._of(term.arguments[1])
        if term.head is Operation.SUBTRACT:
            y = y._replace(amount=f"(- {y.amount})", negative=f"(not {y.negative})")
        if term.head in (Operation.ADD, Operation.SUBTRACT):
            return self._sum(term, x, y)
        if term.head is Operation.MULTIPLY:
            exact = f"(* {x.amount} {y.amount})"
            invalid = f"(and {x.infinite} {y.zero}) (and {x.zero} {y.infinite})"
            infinite = f"(or {x.infinite} {y.infinite})"
            is_exact = any(map(_doubles, term.arguments))
        else:
            exact = f"(ite (or {y.infinite} (= {y.amount} 0.0)) 0.0 (/ {x.amount} {y.amount}))"
            invalid = f"(and {x.infinite} {y.infinite}) (and {x.zero} {y.zero})"
            infinite, is_exact = f"(or {x.infinite} {y.zero})", False
        amount = exact if is_exact else self._round(exact, term, x, y)
        if term.sort.format is None:
            return _Parts(amount, f"(< {amount} 0.0)")
        nan = f"(or {x.nan} {y.nan} {invalid})"
        return _Parts(
            amount, f"(xor {x.negative} {y.negative})", f"(and (not {nan}) {infinite})", nan
        )

    def _sum(self, term: Term, x: _Parts, y: _Parts) -> _Parts:
        exact = f"(+ {x.amount} {y.amount})"
        nan = (
            f"(or {x.nan} {y.nan} (and {x.infinite} {y.infinite} (xor {x.negative} {y.negative})))"
        )
        negative = f"(or (< {exact} 0.0) (and {x.negative} {y.negative}))"
        return _Parts(
            self._round(exact, term, x, y, is_small_exact=True),
            f"(ite {x.infinite} {x.negative} (ite {y.infinite} {y.negative} {negative}))",
            f"(and (not {nan}) (or {x.infinite} {y.infinite}))",
            nan,
        )

    def _from_integer(self, term: Term) -> _Parts:
        exact = f"(to_real {self._text_of(term.arguments[0])})"
        result = self._round(exact, term, is_small_exact=True)
        if format_ := term.sort.format:
            self._assert(f"(=> (<= (size {exact}) {2**format_.precision}.0) (= {result} {exact}))")
        return _Parts(result, f"(< {exact} 0.0)")

    def _converted(self, term: Term, x: _Parts) -> _Parts:
        source, target = term.arguments[0].sort.format, term.sort.format
        is_wider = source and target and source.precision <= target.precision
        result = _Parts(
            x.amount if is_wider else self._round(x.amount, term), f"(< {x.amount} 0.0)"
        )
        if source is None:
            return result
        other = self._opened(self._unspecified(term, self.sort(term.sort)), term.sort)
        return _Parts(*[f"(ite {x.finite} {a} {b})" for a, b in zip(result, other, strict=True)])

    def _root(self, term: Term, x: _Parts) -> _Parts:
        root = self._unknown("square-root", [(x.amount, "Real")], "Real")
        self._assert(f"(and (>= {root} 0.0) (= (* {root} {root}) (size {x.amount})))")
        self._assert(f"(=> (>= {x.amount} 1.0) (<= 1.0 {root} {x.amount}))")
        self._assert(f"(=> (<= 0.0 {x.amount} 1.0) (<= {x.amount} {root} 1.0))")
        nan = f"(or {x.nan} (and {x.negative} (not {x.zero})))"
        amount = self._round(root, term, x, is_small_exact=True)
        return _Parts(amount, x.negative, f"(and {x.infinite} (not {x.negative}))", nan)

    def _from_library(self, term: Term, x: _Parts) -> _Parts:
        last = term.arguments[-1]
        y = (
            self._of(last)
            if last.sort.is_real()
            else _Parts(f"(to_real {self._text_of(last)})", "")
        )
        result = self._opened(self._unspecified(term, self.sort(term.sort)), term.sort)
        if term.head is Operation.LOG:
            self._assert(f"(=> {x.zero} (and {result.infinite} {result.negative}))")
            self._assert(f"(=> (and {x.finite} (< {x.amount} 0.0)) {result.nan})")
        domain, facts = _LIBRARY[term.head]
        self._assert(
            f"(let ((x {x.amount}) (y {y.amount}) (r {result.amount}))"
            f" (=> (and {x.finite} {y.finite} {domain}) (and {result.finite} {facts})))"
        )
        return result

    def _to_integer(self, term: Term) -> str:
        (operand,) = term.arguments
        x = self._of(operand)
        whole = self._named(_TO_INTEGER[term.head].format(x.amount), "Int")
        if operand.sort.format is None:
            return whole
        self._points.setdefault(f"(to_real {whole})", operand.sort.format.precision)
        return f"(ite {x.finite} {whole} {self._unspecified(term, 'Int')})"

    def _test(self, operation: Operation, x: _Parts, y: _Parts | None = None) -> str:
        if y is None:
            return {
                Operation.IS_FINITE: x.finite,
                Operation.IS_NAN: x.nan,
                Operation.IS_INFINITE: x.infinite,
                Operation.IS_NEGATIVE_ZERO: f"(and {x.zero} {x.negative})",
            }[operation]
        relation = "=" if operation is Operation.EQUAL else operation.value
        ranks = " ".join([f"(ite {n.infinite} (ite {n.negative} (- 1) 1) 0)" for n in (x, y)])
        return (
            f"(and (not {x.nan}) (not {y.nan}) (ite (or {x.infinite} {y.infinite})"
            f" ({relation} {ranks}) ({relation} {x.amount} {y.amount})))"
        )
