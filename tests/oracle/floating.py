"""Seeded programs on `Double` and `Float`: transactions, and functions with contracts."""

from oracle.programs import Batch, Field, Program, World

PRELUDE = """\
import Control.Concurrent.STM
import Control.Monad

isOrdinary :: RealFloat a => a -> Bool
isOrdinary x = not (isNaN x || isInfinite x)
"""
LITERALS = ("0", "1", "1", "2", "0.5", "0.1", "3", "(-1)", "(-0)")
FORMS = (
    *("{0} + {1}", "{0} - {1}", "{0} * {1}", "{0} / {1}", "min {0} {1}", "max {0} {1}") * 2,
    *("abs {0}", "negate {0}", "signum {0}", "sqrt {0}", "{0} ^ 2", "{0} + {1} - {1}", "recip {0}"),
    *("exp (min 3 {0})", "log {0}", "min 3 (abs {0}) ** signum {1}", "sin {0}", "fromIntegral n"),
    "if {0} < {1} then {0} else {1} / {0}",
    "if isOrdinary {0} then realToFrac (realToFrac {0} :: Float) else {1}",
    *(
        f"if isOrdinary {{0}} then fromInteger ({whole} {{0}}) else 0"
        for whole in ("floor", "ceiling", "round", "truncate")
    ),
)
# Each invariant, and ways to bring any `{0}` into it that work for some or for all.
INVARIANTS = {
    "a >= 0": ("{0}", "abs {0}", "max 0 {0}", "max {0} 0", "p + abs {0}"),
    "0 <= a && a <= b": ("min q (abs {0})", "max 0 (min q {0})", "min (max {0} 0) q", "p * {0}"),
    "a <= b": ("min q {0}", "p - abs {0}", "min {0} p", "p + (q - p) * min 1 {0}"),
    "a /= 0": ("1 + abs {0}", "p * {0}", "if {0} == 0 then p else {0}"),
}
RELATIONS = ("<", "<=", "<=", "==", "/=", ">=", ">=", ">")


def number(random, names, depth):
    if depth == 0:
        return random.choice(names if random.random() < 0.7 else LITERALS)
    parts = [number(random, names, random.randrange(depth)) for _ in range(2)]
    return f"({random.choice(FORMS).format(*parts)})"


def condition(random, left, names):
    return f"{left} {random.choice(RELATIONS)} {number(random, names, 0)}"


def values(type_):
    return Field("x", type_), Field("y", type_), Field("n", "Int")


def make_world(name, type_, invariant):
    a, b = f"a{name}", f"b{name}"
    stated = invariant.replace("a", a).replace("b", b)
    guarded = [each for each in (a, b) if each in stated]
    return World(
        name,
        f"R{name}",
        (Field(a, type_), Field(b, type_)),
        frozenset(guarded),
        " && ".join([stated, *[f"isOrdinary {each}" for each in guarded]]),
        source=f"data R{name} = R{name} {{{a}, {b} :: TVar {type_}}}\n"
        f"{{- STM invariant R{name}{{..}} | {stated} -}}",
    )


def transaction(random, name, world, invariant):
    (a, type_, _), (b, _, _) = world.fields
    names = ["x", "y", "p", "q"]
    stored = random.choice(INVARIANTS[invariant]).format(
        number(random, names, random.randint(1, 2))
    )
    checks = [f"check ({condition(random, each, names)})" for each in random.sample(names, 2)]
    steps = [f"p <- readTVar ({a} r)", f"q <- readTVar ({b} r)", *checks[random.randrange(3) :]]
    head = f"{name} r x y n"
    source = (
        f"{name} :: {world.constructor} -> {type_} -> {type_} -> Int -> STM ()\n"
        f"{head} = do {{ {'; '.join(steps)}; writeTVar ({a} r) ({stored}) }}"
    )
    return Program(name, type_, source, world, ("r",), values(type_), f"atomically ({head})")


def contract(random, name, type_):
    first, second = condition(random, "x", ["0"]), condition(random, "y", ["x", "0"])
    post = condition(random, "result", ["x", "y", "0", "result"])
    head = f"{name} x y n"
    source = (
        f"{{- STM contract {name} :: {{x | {first}}} -> {{y | {second}}} -> n:Ok"
        f" -> {{result | {post}}} -}}\n"
        f"{name} :: {type_} -> {type_} -> Int -> {type_}\n"
        f"{head} = {number(random, ['x', 'y'], random.randint(1, 2))}"
    )
    return Program(
        name, "contract", source, None, (), values(type_), head, f"{first} && {second}", post
    )


def batch(random, size):
    worlds = [
        (make_world(f"{type_[0]}{at}", type_, invariant), invariant)
        for type_ in ("Double", "Float")
        for at, invariant in enumerate(INVARIANTS)
    ]
    programs = [
        transaction(random, f"t{at}", *random.choice(worlds))
        if at % 2
        else contract(random, f"f{at}", random.choice(["Double", "Float"]))
        for at in range(size)
    ]
    return Batch(PRELUDE, tuple(programs))
