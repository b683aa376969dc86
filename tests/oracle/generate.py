"""Seeded, well-typed programs: steps that keep an invariant, put together and mutated a little."""

import re
from string import Template

from oracle.mutate import change
from oracle.programs import Batch, Field, Program, World
from oracle.themes import CONTRACTS, THEMES
from random_programs import PRELUDE, Generator

SHARED = (
    """\
import Data.List (sort)
import qualified Data.Map as Map
import qualified Data.Set as Set
import Data.Word (Word8)
import Numeric.Natural (Natural)
import System.IO.Unsafe (unsafePerformIO)
"""
    + PRELUDE
    + """
spin :: Int -> Int
spin n = spin n + 1

countDown :: Int -> Int
countDown n = if n == 0 then 0 else 1 + countDown (n - 1)

ascending :: [Int] -> Bool
ascending (x : y : rest) = x <= y && ascending (y : rest)
ascending _ = True
"""
)
VALUES = (Field("n", "Int"), Field("m", "Int"), Field("ns", "[Int]"))
SCOPE = (["n", "m"], ["ns"])
EMPTY = {"[Int]": "[]", "Set.Set Int": "Set.empty", "Map.Map Int Int": "Map.empty"}
PROGRAMS_IN_A_WORLD = 20
UNDONE = (
    "pure ()",
    "(({} >> retry) `orElse` pure ())",
    "(({} >> throwSTM (Oops 0)) `catchSTM` \\(Oops _) -> pure ())",
)
# A fault behind one of these escapes stmcheck's first few tests, and so reaches its prover.
SELDOM = ("n == 3", "n == -1", "m == -2", "n < -2", "n > m + 5", "length ns == 3")


def make_world(random, theme, name):
    """Each also has `u`, a cell that no invariant guards."""
    is_record = random.random() < 0.7
    letters = dict(zip("abc", theme.types, strict=False)) | {"u": "Int"}
    fields = [Field(f"{letter}{name}", type_) for letter, type_ in letters.items()]
    names = {letter: f"{letter}{name}" for letter in letters}
    has_constant = is_record and any("$k" in invariant for invariant in theme.invariants)
    names["k"] = f"k{name}" if has_constant else "4"
    invariants = [Template(invariant).substitute(names) for invariant in theme.invariants]
    conjuncts = [part for one in invariants for part in one.split(" && ")]
    if is_record:
        fields += [Field(names["k"], "Int", is_cell=False)] * has_constant
        typed = (f"{f.name} :: {f'TVar ({f.type})' if f.is_cell else f.type}" for f in fields)
        lines = [f"data R{name} = R{name} {{{', '.join(typed)}}}"]
        lines += [f"{{- STM invariant R{name}{{..}} | {one} -}}" for one in invariants]
    else:
        lines = [f"{{- STM invariant {one} -}}" for one in invariants]
        for field in fields:
            lines += [
                f"{field.name} :: TVar ({field.type})",
                f"{field.name} = unsafePerformIO (newTVarIO {EMPTY.get(field.type, '1')})",
                f"{{-# NOINLINE {field.name} #-}}",
            ]

    def conjunction(two_state):
        chosen = [f"({one})" for one in conjuncts if ("old " in one) == two_state]
        return " && ".join(chosen).replace("old ", "old'") or "True"

    world = World(
        name,
        f"R{name}" if is_record else None,
        tuple(fields),
        frozenset(names[letter] for letter in "abc" if letter in names),
        conjunction(False),
        conjunction(True),
        tuple(
            (names[letter], Template(value).substitute(names))
            for letter, value in theme.repairs
            if letter != "k" or has_constant
        ),
        "\n".join(lines),
    )
    return world, names


def block(statements):
    return f"(do {{ {'; '.join(statements)} }})"


class Transactions:
    """Makes the transactions of one world."""

    def __init__(self, random, theme, name):
        self.random, self.theme = random, theme
        self.world, self.names = make_world(random, theme, name)
        self.expressions = Generator(random, [], [])
        self.records = ()
        self.faults = 0

    def chance(self, probability):
        return self.random.random() < probability

    def places(self, record):
        return {
            letter: f"({name} {record})" if record and not name.isdigit() else name
            for letter, name in self.names.items()
        }

    def any_places(self):
        return self.places(self.random.choice(self.records or [""]))

    def cells(self, places, type_):
        pairs = zip("abc", self.theme.types, strict=False)
        return [places[letter] for letter, one in pairs if one == type_]

    def number(self, numbers):
        if self.chance(0.1):
            return self.expressions.number((numbers, ["ns"]), 1)
        return self.expressions.number((numbers, []), 0)

    def condition(self, numbers):
        left, right = self.random.choice(numbers), self.number(numbers)
        return f"({left} {self.random.choice(['<', '<=', '==', '/=', '>', '>='])} {right})"

    def step(self, numbers):
        statements = self.random.choice(self.theme.steps).split("; ")
        if self.faults and self.chance(0.7):
            self.faults -= 1
            statements = self.mutated(statements)
        holes = self.any_places() | {
            "n": self.number(numbers),
            "m": self.number(numbers),
            "ns": self.random.choice(["ns", "ns", "[n, m]"]),
            "d": self.random.randint(1, 4),
            "x": self.expressions.name(),
            "y": self.expressions.name(),
        }
        return [Template(statement).substitute(holes) for statement in statements]

    def mutated(self, statements):
        at = self.random.randrange(len(statements))
        if not re.match(r"\$\w <-|let ", statements[at]) and self.chance(0.35):
            undone = self.random.choice(UNDONE).format(statements[at])
            return [*statements[:at], undone, *statements[at + 1 :]]
        holes = {
            name: f"HOLE{name}" for name in ("a", "b", "c", "k", "n", "m", "ns", "d", "x", "y")
        }
        alike = [["HOLEn", "HOLEm"], self.cells(holes, "Int"), self.cells(holes, "[Int]")]
        text = change(self.random, Template("; ".join(statements)).substitute(holes), alike)
        return text.replace("HOLE", "$").split("; ")

    def spoil(self, numbers):
        """A write that is likely to break the invariant."""
        letter, type_ = self.random.choice(list(zip("abc", self.theme.types, strict=False)))
        values = ["undefined", EMPTY.get(type_, "0")]
        values += [self.number(numbers)] * 3 * (type_ == "Int")
        return f"writeTVar {self.any_places()[letter]} {self.random.choice(values)}"

    def statements(self, numbers, depth):
        if depth == 0:
            return self.step(numbers)
        random, name = self.random, self.expressions.name()
        unguarded = self.places(self.records[0] if self.records else "")["u"]

        def inner(scope=numbers):
            return block(self.statements(scope, depth - 1))

        def condition():
            return self.condition(numbers)

        def given_up(always, sometimes):
            ending = sometimes if self.chance(0.25) else always
            return block([self.spoil(numbers), ending])

        def or_else():
            left = given_up("retry", f"check {condition()}") if self.chance(0.6) else inner()
            return [f"({left} `orElse` {inner()})"]

        def caught():
            throw = f"throwSTM (Oops {self.number(numbers)})"
            body = given_up(throw, f"when {condition()} ({throw})") if self.chance(0.6) else inner()
            return [f"({body} `catchSTM` \\(Oops {name}) -> {inner([*numbers, name])})"]

        def interleaved():
            one, other = self.step(numbers), self.step(numbers)
            return [*one[:1], *other, *one[1:]]

        def lazy():
            bottom = random.choice(["undefined", "(div n m)", "(head ns)", "(spin n)"])
            return [
                random.choice(
                    [
                        f"writeTVar {unguarded} {bottom}",
                        f"modifyTVar {unguarded} (+ {bottom})",
                        f"modifyTVar' {unguarded} (+ {bottom})",
                        f"modifyTVar' {unguarded} (\\_ -> const n {bottom})",
                        f"_ <- pure {bottom}",
                        f"when {condition()} ({bottom} `seq` pure ())",
                    ]
                ),
                inner(),
            ]

        def recursive():
            call = f"{random.choice(['spin', 'countDown', 'steps'])} {random.choice(numbers)}"
            return random.choice(
                [
                    [f"when {condition()} (check ({call} > 1))", inner()],
                    [f"let {{ {name} = {call} }}", inner([*numbers, name])],
                ]
            )

        def loop():
            body = block(self.step([*numbers, name]))
            return [
                random.choice(
                    [
                        f"forM_ ns (\\{name} -> {body})",
                        f"forM_ [n, m] (\\{name} -> {body})",
                        f"void (foldM (\\t {name} -> {body} >> pure (t + {name})) 0 ns)",
                        f"(let {{ go [] = pure (); go ({name} : t) = {body} >> go t }} in go ns)",
                        f"(let {{ go {name} = when ({name} > 0) ({body} >> go ({name} - 1)) }}"
                        " in go n)",
                    ]
                )
            ]

        def arbitrary():
            places = self.any_places()
            lists = self.cells(places, "[Int]")
            generator = Generator(random, [*self.cells(places, "Int"), unguarded], lists or [name])
            generator.count = self.expressions.count  # so that its names hide none in scope
            fresh = [] if lists else [f"{name} <- newTVar ns"]
            return [*fresh, generator.block((numbers, ["ns"]), 0, 2), inner()]

        shapes = {
            lambda: [inner(), inner()]: 4,
            lambda: [f"(if {condition()} then {inner()} else {inner()})"]: 2,
            or_else: 5,
            caught: 3,
            interleaved: 3,
            lazy: 3,
            recursive: 1,
            loop: 2,
            arbitrary: 1,
        }
        return random.choices(list(shapes), list(shapes.values()))[0]()

    def program(self, name):
        random, world = self.random, self.world
        self.records = ("r", "s")[: random.choice([1, 2])] if world.constructor else ()
        self.faults = int(self.chance(0.6))
        body = block(self.statements(["n", "m"], random.choices([0, 1, 2], [5, 14, 1])[0]))
        if self.chance(0.3):
            body = f"(when ({random.choice(SELDOM)}) {body})"
        head = " ".join([name, *self.records, "n m ns"])
        if self.chance(0.3):
            monad, run = "STM", f"atomically ({head})"
        else:
            monad, run, body = "IO", head, f"atomically {body}"
            if self.chance(0.3):
                test = random.choice(["n > 0", "n >= m", "m < 0", "n == 2", "not (null ns)"])
                body = f"{random.choice(['when', 'unless'])} ({test}) $ {body}"
        types = [*[world.constructor] * len(self.records), "Int -> Int -> [Int]", f"{monad} ()"]
        source = f"{name} :: {' -> '.join(types)}\n{head} = {body}"
        return Program(name, self.theme.name, source, world, self.records, VALUES, run)


def contract(random, name):
    parts = list(random.choice(CONTRACTS))
    if random.random() < 0.6:
        at = random.choice([0, 1, 1, 2])
        parts[at] = change(random, parts[at], [["n", "m"]] if at else [])
    pre, body, post = parts
    if random.random() < 0.3:
        body = f"if {Generator(random, [], []).condition(SCOPE, 0)} then {body} else {body}"
    source = (
        f"{{- STM contract {name} :: {{n | {pre}}} -> m:Ok -> ns:Ok -> {{result | {post}}} -}}\n"
        f"{name} :: Int -> Int -> [Int] -> Int\n{name} n m ns = {body}"
    )
    return Program(name, "contract", source, None, (), VALUES, f"{name} n m ns", pre, post)


def batch(random, size, themes=THEMES, contracts=0.05):
    programs = [contract(random, f"f{number}") for number in range(int(size * contracts))]
    while len(programs) < size:
        (theme,) = random.choices(themes, [theme.weight for theme in themes])
        maker = Transactions(random, theme, str(len(programs)))
        for _ in range(min(PROGRAMS_IN_A_WORLD, size - len(programs))):
            programs.append(maker.program(f"t{len(programs)}"))
    return Batch(SHARED, tuple(programs))


def tour(random, each):
    """So many programs of every theme, and so many contracts."""
    programs = [contract(random, f"f{number}") for number in range(each)]
    for theme in THEMES:
        maker = Transactions(random, theme, str(len(programs)))
        programs += [maker.program(f"t{len(programs) + number}") for number in range(each)]
    return Batch(SHARED, tuple(programs))
