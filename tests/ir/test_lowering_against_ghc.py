"""Lowered code computes, and crashes, as GHC's does."""

import random
import subprocess

import pytest

from lowering_kit import load_text, run

pytestmark = pytest.mark.needs("ghc")

PREAMBLE = """\
{-# LANGUAGE BangPatterns, ViewPatterns, LambdaCase, MultiWayIf, TupleSections, RecordWildCards #-}
{-# LANGUAGE NamedFieldPuns #-}
module M where
data T = A | B T | C T T deriving (Eq, Ord)
data Colour = Red | Green | Blue | Black deriving (Eq, Ord, Enum, Bounded, Show)
data R = R {a :: Int, b :: Int} | S {a :: Int} | U
class Size t where { size :: t -> Int; size _ = 7 }
instance Size Bool
instance Size t => Size [t] where { size [] = 0; size (x : xs) = size x + size xs }
weight :: T -> Int
weight A = 1
weight (B x) = 2 + weight x
weight (C x y) = 5 + weight x * 2 + weight y
"""

DRIVER = """\
import Control.Exception
import M
say x = let s = show x in try (evaluate (length s)) >>= \\r -> putStrLn (either crash (const s) r)
  where crash e = const "crash" (e :: SomeException)
main = sequence_ [%s]
"""

EXPRESSIONS = """\
let x = 1 in let f x = x + 1; y = x in f (y + x)
let x = 1 in (\\y -> case y of { (x, 0) -> x; (_, _) -> x + 10 }) (5, 1)
let { x = 3; f x 0 = x; f y _ = x + y } in f 10 1
let x = 2 in case x + 1 of x -> x * x
let f (x, _) True = x; f (_, x) _ = x in (f (1, 2) True, f (1, 2) False)
let (p, q) = (q + 1, 2) in p
let Just p = Nothing :: Maybe Int in 3
let !(Just p) = Nothing :: Maybe Int in 3
let !p = undefined :: Int in 3
let i x = x in (i 1, i True)
let { ev 0 = True; ev n = od (n - 1); od 0 = False; od n = ev (n - 1) } in ev 7
[(x, y) | Just x <- [Just 1, Nothing, Just 3], let z = x + 1, y <- [z .. 3], y /= 3]
do { Just x <- [Just 1, Nothing]; [x, -x] }
(if | False -> 1 | Just n <- Just 2, n > 5 -> 2 | otherwise -> 3)
(if | False -> 1) :: Int
(\\case { -1 -> 0; n -> n }) (-1)
(\\case { "ab" -> 1; 'a' : _ -> 2; _ -> 3 }) "ac"
((,2,) 1 3, (subtract 1) 5, (`max` 4) 2, (10 -) 3)
b ((R 1 2) {b = 5})
a ((S 1) {a = 5})
a ((id U) {a = 5})
b (S 1)
a (R {a = 1})
b (R {a = 1})
let { a = 4; b = 5; f R {b, ..} = a - b } in f R {..}
size [[True, False], [True]]
([Red ..], [Black, Blue ..], [Red, Blue ..], [Green .. Blue])
(succ Red, pred Black, fromEnum Blue, toEnum 1 :: Colour, minBound :: Colour, maxBound :: Colour)
succ Black
toEnum 4 :: Colour
[compare x y | x <- [Red ..], y <- [Red ..]]
[(x < y, x <= y, x > y, x >= y, x == y) | let v = [A, B A, C A A, C A (B A)], x <- v, y <- v]
(max (1, 2, 3) (1, 3, 0), (A, undefined) == (B A, A))
"""


def agree(folder, definitions, expressions):
    names = [f"e{number}" for number in range(len(expressions))]
    lines = [f"{name} = {each}" for name, each in zip(names, expressions, strict=True)]
    text = PREAMBLE + "\n".join([*definitions, *lines, ""])
    (folder / "M.hs").write_text(text)
    (folder / "Main.hs").write_text(DRIVER % ", ".join(f"say {name}" for name in names))
    ghc = subprocess.run(
        ["ghc", "-w", "-e", "main", "Main.hs"], cwd=folder, capture_output=True, text=True
    )
    assert ghc.returncode == 0, ghc.stderr
    program = load_text(text)
    ours = [run(program, f"M.{name}") for name in names]
    assert list(zip(expressions, ours, strict=True)) == list(
        zip(expressions, ghc.stdout.splitlines(), strict=True)
    )


def test_sugar_and_derived_instances(tmp_path):
    agree(tmp_path, [], EXPRESSIONS.splitlines())


def random_pattern(chance, depth, unused, bound):
    def name():
        bound.append(unused.pop(chance.randrange(len(unused))))
        return bound[-1]

    def inner():
        return random_pattern(chance, depth - 1, unused, bound)

    forms = [lambda: "_", lambda: "A", lambda: name() if unused else "_"]
    if depth:
        forms += [lambda: f"(B {inner()})", lambda: f"(C {inner()} {inner()})"] * 2
        forms += [
            lambda: f"({chance.choice('!~')}({inner()}))",
            lambda: f"({name()}@({inner()}))" if unused else "A",
            lambda: chance.choice(["(weight -> 3)", f"(B -> {inner()})"]),
        ]
    return chance.choice(forms)()


def random_value(chance, depth):
    forms = ["A"] * 4 + ["undefined"] + ["(B {})", "(C {} {})"] * 3 * bool(depth)
    form = chance.choice(forms)
    return form.format(*[random_value(chance, depth - 1) for _ in range(form.count("{}"))])


def test_random_matches(tmp_path):
    chance = random.Random(2)
    definitions, calls = [], []
    for number in range(60):
        definitions += [f"f{number} :: T -> T -> Int", f"f{number} = go where"]
        definitions.append("  x = A; y = B A; z = C A A")
        for row in range(chance.randint(1, 5)):
            unused, bound = ["x", "y", "z"], []
            patterns = " ".join(random_pattern(chance, 2, unused, bound) for _ in range(2))
            guard = chance.choice(["", "", "| weight x > 2", "| B _ <- y, weight z < 9"])
            used = chance.choice("xyz")
            definitions.append(f"  go {patterns} {guard} = {row * 100} + weight {used}")
        calls += [
            f"f{number} {random_value(chance, 2)} {random_value(chance, 2)}" for _ in range(8)
        ]
    agree(tmp_path, definitions, calls)
