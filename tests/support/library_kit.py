"""Runs expressions on generated arguments under GHC and under our interpreter, and compares."""

import random
import re
import subprocess
from functools import cache

import pytest

from stmcheck.ir.load import load_program
from stmcheck.names.project import Project
from stmcheck.replay.run import evaluate_to_text

EXCEPTION = """
data Oops = Oops deriving Show
instance Exception Oops
"""

ORACLE = """
import Cases
import Control.Exception
import System.Environment

report :: Show a => IO a -> IO ()
report action = putStrLn =<< handle describe (do
  text <- fmap show action
  _ <- evaluate (length text)
  return text)

describe :: SomeException -> IO String
describe e = return (case fromException e of { Just Oops -> "<exception>"; _ -> "<crash>" })

main :: IO ()
main = getArgs >>= \\chosen -> sequence_ (if null chosen then reports else [reports !! read (head chosen)])

reports :: [IO ()]
"""  # noqa: E501

TYPES = {
    **dict.fromkeys(["n", "m"], "Int"),
    **dict.fromkeys(["a", "b"], "Bool"),
    **dict.fromkeys(["xs", "ys"], "[Int]"),
    **dict.fromkeys(["mx", "my"], "Maybe Int"),
    **dict.fromkeys(["ex", "ey"], "Either Int Int"),
    "xss": "[[Int]]",
    "pairs": "[(Int, Int)]",
    "c": "Char",
    "text": "String",
    "p": "Int -> Bool",
    "f": "Int -> Int",
    "g": "Int -> Int -> Int",
}

CHOICES = {
    "Int": ["(-1)", "0", "1", "1", "2", "2", "3", "4"],
    "Bool": ["False", "True"],
    "Char": [f"(toEnum {code})" for code in (0, 9, 32, 48, 55, 57, 65, 70, 90, 97, 103, 123)],
    "String": ['""', '"a"', r'"a b\nc"', r'"\n\nx\n"'],
    "Int -> Bool": ["even", "(> 1)", "(const True)", "(/= 2)"],
    "Int -> Int": ["negate", "(`mod` 2)", "(* 3)", "(const 1)"],
    "Int -> Int -> Int": ["(-)", "const", "(const id)", r"(\i j -> 2 * i + j)"],
}

CONTROLS = ["NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "a", "b", "t", "n", "v", "f", "r"]

RANGES = {
    "Int": (-9, 9),  # it is taken never to overflow
    "Integer": (-(2**70), 2**70),
    "Natural": (0, 2**70),
    **{f"Word{bits}": (0, 2 ** int(bits or 64) - 1) for bits in ("", 8, 16, 32, 64)},
    **{f"Int{bits}": (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1) for bits in (8, 16, 32, 64)},
}


def generate(rng, type_, holes):
    """A value as Haskell text, each part of which is `undefined` with probability `holes`."""
    if rng.random() < holes:
        return "undefined"
    if type_ in CHOICES:
        return rng.choice(CHOICES[type_])
    if type_.startswith("number "):
        low, high = RANGES[type_.removeprefix("number ")]
        near = [low, low + 1, -2, -1, 0, 1, 2, 3, 7, high - 1, high]
        return f"({rng.choice([value for value in near if low <= value <= high])})"
    if type_.startswith("["):
        items = [generate(rng, type_[1:-1], holes / 2) for _ in range(rng.randrange(5))]
        if rng.random() < holes:
            return f"({' : '.join([*items, 'undefined'])})"
        return f"[{', '.join(items)}]"
    first, second = generate(rng, "Int", holes), generate(rng, "Int", holes)
    shapes = {
        "Maybe Int": ["Nothing", f"(Just {first})", f"(Just {second})"],
        "Either Int Int": [f"(Left {first})", f"(Right {first})"],
        "(Int, Int)": [f"({first}, {second})"],
    }
    return rng.choice(shapes[type_])


def words_of(expression):
    return re.findall(r"(?<![\w'.])[a-z][\w']*", expression)


class Cases:
    """A module of top-level values, each an expression applied to generated arguments."""

    def __init__(self, preamble, made=None, extensions=""):
        """`preamble` has the imports and shared declarations; it imports Control.Exception.

        `made` gives more variables, each as the expression over the usual ones that makes it.
        """
        self.preamble = preamble
        self.made = made or {}
        self.extensions = ["ScopedTypeVariables", *extensions.split()]
        self.lines = []
        self.descriptions = []

    def add(self, expression, samples, holes=0.0, number=None):
        rng = random.Random(f"{expression} {holes} {number}")
        types = TYPES | dict.fromkeys("xyz" if number else "", f"number {number}")
        used = [name for name in self.made if name in words_of(expression)]
        bindings = "; ".join(f"{name} = {self.made[name]}" for name in used)
        expression = f"let {{ {bindings} }} in {expression}" if used else expression
        words = words_of(expression)
        variables = [word for word in dict.fromkeys(words) if word in types]
        function = f"function{len(self.lines)}"
        parameters = [f"({name} :: {types[name].removeprefix('number ')})" for name in variables]
        self.lines.append(f"{function} {' '.join(parameters)} = {expression}")
        drawn = [[generate(rng, types[name], holes) for name in variables] for _ in range(samples)]
        for arguments in dict.fromkeys(map(tuple, drawn)):
            self.lines.append(f"case{len(self.descriptions)} = {function} {' '.join(arguments)}")
            values = dict(zip(variables, arguments, strict=True))
            self.descriptions.append(f"{expression} with {values} {number or ''}")

    def assert_agreement(self, folder, *, are_actions=False, one_a_process=False):
        header = f"{{-# LANGUAGE {', '.join(self.extensions)} #-}}\nmodule Cases where\n"
        path = folder / "Cases.hs"
        path.write_text(header + "\n".join([self.preamble, EXCEPTION, *self.lines, ""]))
        names = [f"case{index}" for index in range(len(self.descriptions))]
        reports = [f"report ({'' if are_actions else 'return '}{name})" for name in names]
        (folder / "Main.hs").write_text(f"{ORACLE}reports = [{', '.join(reports)}]\n")
        if one_a_process:
            run(folder, "ghc", "-w", "-O0", "Main.hs", "-o", "oracle")
            output = "".join(run(folder, folder / "oracle", str(i)) for i in range(len(names)))
        else:
            output = run(folder, "ghc", "-w", "-ignore-dot-ghci", "Main.hs", "-e", "main")
        program = load_program(Project(), str(path))
        disagreements = [
            f"{description}: GHC gives {expected}, the model {actual}"
            for name, description, expected in zip(
                names, self.descriptions, output.splitlines(), strict=True
            )
            if plain(actual := evaluate_to_text(program, f"Cases.{name}")) != plain(expected)
        ]
        assert not disagreements, "\n".join(disagreements)


def plain(text):
    """With the control characters that GHC shows by name as numbers."""
    return re.sub(
        rf"\\({'|'.join(sorted(CONTROLS, key=len, reverse=True))})",
        lambda match: f"\\{CONTROLS.index(match[1])}",
        text,
    ).replace("\\&", "")


@cache
def installed_modules():
    fields = run(".", "ghc-pkg", "field", "*", "exposed-modules", "--simple-output")
    return set(re.findall(r"[\w.]+", fields))


def skip_without(modules):
    if missing := sorted(set(modules) - installed_modules()):
        pytest.skip(f"needs the Haskell packages with {', '.join(missing)}")


def run(folder, *command):
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    return result.stdout
