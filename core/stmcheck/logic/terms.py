"""Hash-consed first-order terms. Build them with the functions here, which fold as they go.

Note [Terms are total]
A term always denotes a finite value. Selecting from the wrong constructor, dividing by zero or
calling a function where it does not end gives some unspecified value, the same for the same
arguments. When the Haskell would crash or loop is said by other terms.
"""

import weakref
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from stmcheck.logic.reals import NoResult, Operation, Real
from stmcheck.logic.sorts import BOOL, INTEGER, Kind, Sort, Variant


class Op(IntEnum):
    """What a term is; the comment gives its `head`."""

    VARIABLE = 0  # a unique name; what follows a `#` is not shown
    CONSTANT = 1  # an int or a bool
    NOT = 2
    AND = 3
    OR = 4
    IF = 5
    EQUAL = 6
    LESS = 7  # on integers; on DATA, the order that `deriving Ord` gives
    ADD = 8
    SUBTRACT = 9
    MULTIPLY = 10
    DIV = 11  # these four round as Haskell's do
    MOD = 12
    QUOT = 13
    REM = 14
    BUILD = 15  # a Variant
    IS = 16  # a Variant
    FIELD = 17  # a Variant and a position
    CALL = 18  # a Function
    APPLY = 19  # a term of a FUNCTION sort, and one argument
    REAL = 20  # a Real
    OPERATE = 21  # an Operation, to or from a REAL sort


@dataclass(slots=True, eq=False, repr=False, weakref_slot=True)
class Term:
    """Never changed, and equal only if identical. `digest` is the same in every process."""

    op: Op
    head: Any
    arguments: tuple["Term", ...]
    sort: Sort
    digest: int

    def __repr__(self) -> str:
        return self._outline(6)

    def _outline(self, depth: int) -> str:
        """Only the top, since a term may be exponentially larger as a tree."""
        head = self.op.name if self.head is None else self.head
        inside = ", ".join(a._outline(depth - 1) for a in self.arguments) if depth else "..."
        return f"{head}[{inside}]" if self.arguments else f"{head}"


@dataclass(frozen=True, slots=True)
class Recursion:
    """A call that a function's body makes to itself, and the condition under which it does."""

    condition: Term
    arguments: tuple[Term, ...]


@dataclass(slots=True, eq=False, repr=False)
class Function:
    """A recursive function; with no `body`, one about which nothing is known.

    `body` has only `parameters` free. If `ends` is None, the equation `f parameters == body`
    holds everywhere. Otherwise it holds only where the predicate `ends`, which has the same
    parameters, is true. `well_founded` says that following `recursions` always comes to an end,
    so that induction along them is sound; else it is sound only where `ends` is true.
    `name` is for people, and need not be unique. `shown` is how to print a call, with `{0}`
    for the first argument, and so on, where the name alone would mislead: `map (* 2) {0}`.
    """

    name: str
    parameters: tuple[Term, ...]
    result: Sort
    body: Term | None = None
    ends: "Function | None" = None
    well_founded: bool = False
    recursions: tuple[Recursion, ...] = field(default=())
    shown: str | None = None

    def __repr__(self) -> str:
        return self.name


class _Entry(weakref.ref[Term]):
    __slots__ = ("key",)
    key: tuple[Any, ...]


# Keys hold identities and no objects: a function's body would else keep itself alive from here.
_interned: dict[tuple[Any, ...], _Entry] = {}
_recent: deque[Term] = deque(maxlen=20_000)  # spares making the same term again and again
_BY_VALUE = frozenset({Op.VARIABLE, Op.CONSTANT, Op.REAL})


def _forget(entry: _Entry, interned: dict[tuple[Any, ...], _Entry] = _interned) -> None:
    if interned.get(entry.key) is entry:
        del interned[entry.key]


def _make(op: Op, head: Any, arguments: tuple[Term, ...], sort: Sort) -> Term:
    if op is Op.FIELD:
        key: tuple[Any, ...] = (op, id(head[0]), head[1], id(arguments[0]))
    else:
        key = (op, head if op in _BY_VALUE else id(head), id(sort), *map(id, arguments))
    entry = _interned.get(key)
    term = None if entry is None else entry()
    if term is None:
        label = 0 if head is None else zlib.crc32(repr(head).encode())
        digest = hash((op._value_, label, *[argument.digest for argument in arguments]))
        term = Term(op, head, arguments, sort, digest)
        entry = _interned[key] = _Entry(term, _forget)
        entry.key = key
        _recent.append(term)
    return term


TRUE = _make(Op.CONSTANT, True, (), BOOL)
FALSE = _make(Op.CONSTANT, False, (), BOOL)


def variable(name: str, sort: Sort) -> Term:
    return _make(Op.VARIABLE, name, (), sort)


def integer(value: int) -> Term:
    return _make(Op.CONSTANT, value, (), INTEGER)


def boolean(value: bool) -> Term:
    return TRUE if value else FALSE


def negate(term: Term) -> Term:
    if term.op is Op.CONSTANT:
        return boolean(not term.head)
    return term.arguments[0] if term.op is Op.NOT else _make(Op.NOT, None, (term,), BOOL)


def _connect(op: Op, unit: Term, zero: Term, terms: Iterable[Term]) -> Term:
    operands: dict[Term, None] = {}
    for term in terms:
        if term is zero:
            return zero
        if term.op is op:
            operands.update(dict.fromkeys(term.arguments))
        elif term is not unit:
            operands[term] = None
    if len(operands) < 2:
        return next(iter(operands), unit)
    if any(term.op is Op.NOT and term.arguments[0] in operands for term in operands):
        return zero
    return _make(op, None, tuple(operands), BOOL)


def conjoin(*terms: Term) -> Term:
    return _connect(Op.AND, TRUE, FALSE, terms)


def disjoin(*terms: Term) -> Term:
    return _connect(Op.OR, FALSE, TRUE, terms)


def implies(premise: Term, conclusion: Term) -> Term:
    return disjoin(negate(premise), conclusion)


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    if condition.op is Op.CONSTANT:
        return then if condition.head else otherwise
    if condition.op is Op.NOT:
        condition, then, otherwise = condition.arguments[0], otherwise, then
    if then.op is Op.IF and then.arguments[0] is condition:
        then = then.arguments[1]
    if otherwise.op is Op.IF and otherwise.arguments[0] is condition:
        otherwise = otherwise.arguments[2]
    if then is otherwise:
        return then
    if then.sort is BOOL:
        if then is TRUE or then is condition:
            return disjoin(condition, otherwise)
        if otherwise is FALSE or otherwise is condition:
            return conjoin(condition, then)
        if then is FALSE:
            return conjoin(negate(condition), otherwise)
        if otherwise is TRUE:
            return implies(condition, then)
    sort = then.sort if then.sort is otherwise.sort or then.sort.kind is Kind.DATA else INTEGER
    return _make(Op.IF, None, (condition, then, otherwise), sort)


def equal(left: Term, right: Term) -> Term:
    if left is right:
        return TRUE
    if left.op is Op.CONSTANT and right.op is Op.CONSTANT:
        return FALSE
    for one, other in ((left, right), (right, left)):
        if one.op is Op.CONSTANT and one.sort is BOOL:
            return other if one.head else negate(other)
        if one.op is Op.BUILD and not one.arguments:
            return is_variant(one.head, other)
    if left.op is Op.BUILD and right.op is Op.BUILD:
        if left.head is not right.head:
            return FALSE
        return conjoin(*map(equal, left.arguments, right.arguments))
    return _make(Op.EQUAL, None, (left, right), BOOL)


def less(left: Term, right: Term) -> Term:
    if left is right:
        return FALSE
    if left.op is Op.CONSTANT and right.op is Op.CONSTANT:
        return boolean(left.head < right.head)
    if left.sort is BOOL:
        return conjoin(negate(left), right)
    if left.op is Op.BUILD and right.op is Op.BUILD:
        if left.head is not right.head:
            return boolean(left.head.index < right.head.index)
        result = FALSE
        for one, other in zip(left.arguments[::-1], right.arguments[::-1], strict=True):
            result = disjoin(less(one, other), conjoin(equal(one, other), result))
        return result
    return _make(Op.LESS, None, (left, right), BOOL)


def at_most(left: Term, right: Term) -> Term:
    return negate(less(right, left))


def _quot(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


ARITHMETIC: Mapping[Op, Callable[[int, int], int]] = {
    Op.ADD: int.__add__,
    Op.SUBTRACT: int.__sub__,
    Op.MULTIPLY: int.__mul__,
    Op.DIV: int.__floordiv__,
    Op.MOD: int.__mod__,
    Op.QUOT: _quot,
    Op.REM: lambda left, right: left - right * _quot(left, right),
}
DIVISIONS = frozenset({Op.DIV, Op.MOD, Op.QUOT, Op.REM})
_LARGEST_FOLDED_BITS = 4096


def arithmetic(op: Op, left: Term, right: Term) -> Term:
    if right.op is Op.CONSTANT:
        if right.head == (0 if op in (Op.ADD, Op.SUBTRACT) else 1) and op not in (Op.MOD, Op.REM):
            return left
        if (
            left.op is Op.CONSTANT
            and (right.head or op not in DIVISIONS)
            and left.head.bit_length() + right.head.bit_length() < _LARGEST_FOLDED_BITS
        ):
            return integer(ARITHMETIC[op](left.head, right.head))
    if left.op is Op.CONSTANT and (op, left.head) in ((Op.ADD, 0), (Op.MULTIPLY, 1)):
        return right
    return _make(op, None, (left, right), INTEGER)


def real(value: Real, sort: Sort) -> Term:
    return _make(Op.REAL, value, (), sort)


def operate(operation: Operation, operands: Sequence[Term], result: Sort) -> Term:
    if all(each.op is Op.REAL or each.op is Op.CONSTANT for each in operands):
        from stmcheck.logic import ieee  # most runs never need it

        with suppress(NoResult):
            value = ieee.surely(operation, [each.head for each in operands], result.format)
            if isinstance(value, Real):
                return real(value, result)
            return boolean(value) if isinstance(value, bool) else integer(value)
    return _make(Op.OPERATE, operation, tuple(operands), result)


def build(variant: Variant, fields: Sequence[Term]) -> Term:
    if fields and len(variant.sort.variants) == 1 and (whole := taken_apart(variant, fields)):
        return whole
    return _make(Op.BUILD, variant, tuple(fields), variant.sort)


def taken_apart(variant: Variant, fields: Sequence[Term]) -> Term | None:
    """The term of which these are the fields, in order, if there is one."""
    if not fields or fields[0].op is not Op.FIELD:
        return None
    whole = fields[0].arguments
    for position, term in enumerate(fields):
        if term.op is not Op.FIELD or term.head != (variant, position) or term.arguments != whole:
            return None
    return whole[0]


def is_variant(variant: Variant, term: Term) -> Term:
    """Of two variants only the first is ever tested, so that opposite tests are seen to be so."""
    variants = variant.sort.variants
    if term.op is Op.BUILD:
        return boolean(term.head is variant)
    if len(variants) == 1:
        return TRUE
    if term.op is Op.IF and any(branch.op is Op.BUILD for branch in term.arguments[1:]):
        condition, then, otherwise = term.arguments
        return choose(condition, is_variant(variant, then), is_variant(variant, otherwise))
    if len(variants) == 2 and variant.index == 1:
        return negate(_make(Op.IS, variants[0], (term,), BOOL))
    return _make(Op.IS, variant, (term,), BOOL)


def select(variant: Variant, position: int, term: Term) -> Term:
    if term.op is Op.BUILD and term.head is variant:
        return term.arguments[position]
    if term.op is Op.IF and any(branch.op is Op.BUILD for branch in term.arguments[1:]):
        condition, then, otherwise = term.arguments
        return choose(
            condition, select(variant, position, then), select(variant, position, otherwise)
        )
    return _make(Op.FIELD, (variant, position), (term,), variant.fields[position])


def call(function: Function, arguments: Sequence[Term]) -> Term:
    return _make(Op.CALL, function, tuple(arguments), function.result)


def apply(function: Term, argument: Term, result: Sort) -> Term:
    return _make(Op.APPLY, None, (function, argument), result)


def rebuild(term: Term, arguments: Sequence[Term]) -> Term:
    """The same operation on other arguments, folded."""
    return _REBUILDERS[term.op](term, arguments)


_REBUILDERS: Mapping[Op, Callable[[Term, Sequence[Term]], Term]] = {
    Op.VARIABLE: lambda term, _: term,
    Op.CONSTANT: lambda term, _: term,
    Op.REAL: lambda term, _: term,
    Op.OPERATE: lambda term, parts: operate(term.head, parts, term.sort),
    Op.NOT: lambda _, parts: negate(*parts),
    Op.AND: lambda _, parts: conjoin(*parts),
    Op.OR: lambda _, parts: disjoin(*parts),
    Op.IF: lambda _, parts: choose(*parts),
    Op.EQUAL: lambda _, parts: equal(*parts),
    Op.LESS: lambda _, parts: less(*parts),
    Op.BUILD: lambda term, parts: build(term.head, parts),
    Op.IS: lambda term, parts: is_variant(term.head, parts[0]),
    Op.FIELD: lambda term, parts: select(term.head[0], term.head[1], parts[0]),
    Op.CALL: lambda term, parts: call(term.head, parts),
    Op.APPLY: lambda term, parts: apply(parts[0], parts[1], term.sort),
    **dict.fromkeys(ARITHMETIC, lambda term, parts: arithmetic(term.op, *parts)),
}


def subterms(*terms: Term) -> Iterator[Term]:
    """Every distinct subterm, each after its arguments."""
    found: dict[Term, None] = {}

    def visit(parts: Iterable[Term]) -> None:
        for part in parts:
            if part not in found:
                if part.arguments:
                    visit(part.arguments)
                found[part] = None

    visit(terms)
    return iter(found)


def size(*terms: Term) -> int:
    """The number of distinct subterms."""
    return len(list(subterms(*terms)))


def variables(*terms: Term) -> list[Term]:
    return [term for term in subterms(*terms) if term.op is Op.VARIABLE]


def may_round(*terms: Term) -> bool:
    """Whether some operation in them gives a floating-point number."""
    return any(part.op is Op.OPERATE and part.sort.format for part in subterms(*terms))


def replace(term: Term, replacements: Mapping[Term, Term]) -> Term:
    """Replace subterms, variables or not, all at once."""
    done = dict(replacements)

    def visit(part: Term) -> Term:
        result = done.get(part)
        if result is None:
            arguments = tuple([done.get(one) or visit(one) for one in part.arguments])
            result = done[part] = part if arguments == part.arguments else rebuild(part, arguments)
        return result

    return visit(term)


def conjuncts(term: Term) -> tuple[Term, ...]:
    if term is TRUE:
        return ()
    return term.arguments if term.op is Op.AND else (term,)
