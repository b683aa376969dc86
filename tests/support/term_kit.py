"""Sorts, functions and random terms for the tests of the logic and the prover."""

import sys
from functools import partial

from stmcheck.logic import terms
from stmcheck.logic.sorts import BOOL, INTEGER, Kind, Sort, Variant
from stmcheck.logic.terms import Function, Op, choose, conjoin, disjoin, equal, less, negate
from stmcheck.typecheck import types

sys.setrecursionlimit(max(sys.getrecursionlimit(), 20_000))

SELF = object()


def data(name, *variants):
    """Each variant is a name and its field sorts, in which SELF stands for the new sort."""
    sort = Sort(Kind.DATA, types.TypeConstructor(name))
    for index, (constructor, *fields) in enumerate(variants):
        fields = tuple(sort if field is SELF else field for field in fields)
        sort.variants.append(Variant(types.PRIM + constructor, index, sort, fields))
    return sort


def list_of(element):
    return data(types.LIST, ("[]",), (":", element, SELF))


NATURAL = Sort(Kind.INTEGER, types.NATURAL, 0)
CHAR = Sort(Kind.INTEGER, types.CHAR, 0, 0x10FFFF)
CELL = Sort(Kind.CELL, types.TypeConstructor(types.TVAR))
FUNCTION = Sort(Kind.FUNCTION, types.function(types.INT, types.INT), parts=(INTEGER, INTEGER))
LIST = list_of(INTEGER)
MAYBE = data(types.MAYBE, ("Nothing",), ("Just", INTEGER))
PAIR = data("Pair", ("(,)", INTEGER, INTEGER))
SHAPE = data("Shape", ("Dot",), ("Line", INTEGER), ("Box", INTEGER, BOOL))
NIL, CONS = LIST.variants

a, b, n, s = (terms.variable(name, INTEGER) for name in "abns")
p, q = (terms.variable(name, BOOL) for name in "pq")
xs, ys = (terms.variable(name, LIST) for name in ("xs", "ys"))
shape, other_shape = (terms.variable(name, SHAPE) for name in ("shape", "other"))


def lift(value):
    return terms.integer(value) if isinstance(value, int) else value


def lifted(operation):
    return lambda *operands: operation(*map(lift, operands))


add, sub, mul, div, mod, quot, rem = (
    lifted(partial(terms.arithmetic, op)) for op in terms.ARITHMETIC
)
eq, lt, le, ite = map(lifted, (equal, less, terms.at_most, choose))
nil = terms.build(NIL, ())
null = partial(terms.is_variant, NIL)
head, tail = partial(terms.select, CONS, 0), partial(terms.select, CONS, 1)


def cons(element, rest):
    return terms.build(CONS, (lift(element), rest))


def define(name, parameters, result, body, ends=None):
    """`body` and `ends` are given a way to call themselves. Returns a way to call the function."""
    function = Function(name, parameters, result, well_founded=ends is None)

    def called(*arguments):
        return terms.call(function, [lift(argument) for argument in arguments])

    called.function = function
    function.body = body and lift(body(called))
    if ends:
        called.ends = define(f"{name}.ends", parameters, BOOL, ends)
        function.ends = called.ends.function
        function.ends.well_founded = False
    return called


total = define("sum", (xs,), INTEGER, lambda f: ite(null(xs), 0, add(head(xs), f(tail(xs)))))
length = define("length", (xs,), INTEGER, lambda f: ite(null(xs), 0, add(1, f(tail(xs)))))
append = define("++", (xs, ys), LIST, lambda f: ite(null(xs), ys, cons(head(xs), f(tail(xs), ys))))
take = define(
    "take",
    (n, xs),
    LIST,
    lambda f: ite(disjoin(le(n, 0), null(xs)), nil, cons(head(xs), f(sub(n, 1), tail(xs)))),
)
positive = define(
    "positive", (xs,), BOOL, lambda f: disjoin(null(xs), conjoin(lt(0, head(xs)), f(tail(xs))))
)
looping = define("looping", (n,), INTEGER, lambda f: add(f(n), 1), ends=lambda e: e(n))
opaque = define("hash", (n,), INTEGER, None)


def whens(count, step, start):
    """The states after `count` conditional steps, each condition on a variable of its own."""
    state = start
    for place in range(count):
        amount = terms.variable(f"n{place}", INTEGER)
        state = [
            ite(lt(0, amount), *pair) for pair in zip(step(amount, *state), state, strict=True)
        ]
    return state


def random_term(random, sort, size, partial_operations=True):
    """A term that often repeats its subterms."""
    made = {INTEGER: [a, b], BOOL: [p, q], LIST: [xs, ys, nil], SHAPE: [shape, other_shape]}

    def make(sort, size):
        if sort is INTEGER and size <= 0 and random.random() < 0.4:
            return terms.integer(random.randint(-3, 3))
        if size <= 0 or random.random() < 0.2:
            return random.choice(made[sort])
        number, truth, items, figure = (partial(make, one, size - 1) for one in made)
        variant = random.choice(SHAPE.variants)
        options = {
            INTEGER: [
                lambda: random.choice((add, sub))(number(), number()),
                lambda: mul(random.randint(-2, 3), number()),
                lambda: random.choice((div, mod, quot, rem))(number(), random.choice((-3, -1, 2))),
                lambda: random.choice((total, length))(items()),
                lambda: ite(null(one := items()), number(), head(one)),
                *[lambda: head(items()), lambda: div(number(), number())] * partial_operations,
            ],
            BOOL: [
                lambda: random.choice((eq, lt, le))(number(), number()),
                lambda: random.choice((eq, lt, le))(random.choice((a, b)), random.randint(-1, 1)),
                lambda: random.choice((conjoin, disjoin))(truth(), truth(), truth()),
                lambda: negate(truth()),
                lambda: null(items()),
                lambda: positive(items()),
                lambda: eq(items(), items()),
                lambda: terms.is_variant(variant, figure()),
                lambda: random.choice((eq, lt))(figure(), figure()),
            ],
            LIST: [
                lambda: cons(number(), items()),
                lambda: append(items(), items()),
                lambda: take(number(), items()),
            ],
            SHAPE: [lambda: terms.build(variant, [make(one, size - 1) for one in variant.fields])],
        }[sort]
        options += [lambda: ite(truth(), make(sort, size - 1), make(sort, size - 1))] * 2
        term = random.choice(options)()
        if term.op is not Op.CONSTANT:
            made[sort].append(term)
        return term

    return make(sort, size)


def list_value(*elements):
    value = (0,)
    for element in reversed(elements):
        value = (1, element, value)
    return value


def random_model(random):
    def number():
        return random.randint(-2, 2)

    def items():
        return list_value(*[number() for _ in range(random.randint(0, 2))])

    def figure():
        return random.choice([(0,), (1, number()), (2, number(), number() > 0)])

    values = number(), number(), number() > 0, number() > 0, items(), items(), figure(), figure()
    return dict(zip((a, b, p, q, xs, ys, shape, other_shape), values, strict=True))
