"""The library's models against the real libraries, with GHC as the oracle."""

import random
import re
import subprocess
from pathlib import Path

import pytest

import library_expressions as table
import stmcheck.library
from stmcheck.ir.load import load_program
from stmcheck.names.project import Project
from stmcheck.replay.run import evaluate_to_text

LIBRARY = Path(stmcheck.library.__file__).parent
FACADES = {
    ".".join(path.relative_to(LIBRARY).with_suffix("").parts): path
    for path in sorted(LIBRARY.rglob("*.hs"))
    if path.parent.name != "Model"
}

# Exported by the real module only in releases later than the oracle's.
NEWER_THAN_THE_ORACLE = {"writeTMVar"}

IMPORTED = """
    Control.Applicative Control.Concurrent.STM Control.Concurrent.STM.TSem Control.Exception
    Control.Monad Control.Monad.Reader Data.Bool Data.Char Data.Either Data.Foldable Data.Function
    Data.Functor Data.Int Data.List Data.Maybe Data.Monoid Data.Ord Data.String Data.Traversable
    Data.Tuple Data.Word Numeric.Natural
"""
IMPORTS = "".join(f"import {name}\n" for name in IMPORTED.split())

DECLARATIONS = """
data Oops = Oops deriving Show
instance Exception Oops

-- A monad in which the order of effects shows.
step :: Int -> ([Int], Int)
step k = ([k], k + 1)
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


class Cases:
    """A module of top-level values, each an expression applied to generated arguments."""

    def __init__(self):
        self.lines = []
        self.descriptions = []

    def add(self, expression, samples, holes=0.0, number=None):
        rng = random.Random(f"{expression} {holes} {number}")
        types = TYPES | dict.fromkeys("xyz" if number else "", f"number {number}")
        words = re.findall(r"(?<![\w'])[a-z][\w']*", expression)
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
        header = "{-# LANGUAGE ScopedTypeVariables #-}\nmodule Cases where\n"
        path = folder / "Cases.hs"
        declarations = [DECLARATIONS, table.MINIMAL_INSTANCES, *self.lines, ""]
        path.write_text(header + IMPORTS + "\n".join(declarations))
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
            if (actual := evaluate_to_text(program, f"Cases.{name}")) != expected
        ]
        assert not disagreements, "\n".join(disagreements)


def run(folder, *command):
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.needs("ghc")
@pytest.mark.parametrize("group", ["LISTS", "VALUES", "MONADS", "DEFINED", "DEFAULTS"])
def test_functions_agree_with_ghc(group, tmp_path):
    cases = Cases()
    for expression in getattr(table, group):
        cases.add(expression, samples=8)
    cases.assert_agreement(tmp_path)


@pytest.mark.needs("ghc")
@pytest.mark.parametrize("group", ["LISTS", "VALUES", "MONADS"])
def test_functions_are_as_strict_as_ghcs(group, tmp_path):
    cases = Cases()
    for expression in getattr(table, group):
        cases.add(expression, samples=3, holes=0.2)
        cases.add(f"({expression}) `seq` ()", samples=5, holes=0.3)
    cases.assert_agreement(tmp_path)


@pytest.mark.needs("ghc")
def test_integer_types_agree_with_ghc(tmp_path):
    cases = Cases()
    for number in RANGES:
        bounded = table.BOUNDED_NUMBERS if number[-1].isdigit() or number == "Word" else []
        if number != "Natural":
            for expression in table.NUMBERS + bounded:
                cases.add(expression, samples=4, number=number)
    cases.assert_agreement(tmp_path)


@pytest.mark.needs("ghc")
def test_natural_agrees_with_ghc(tmp_path):
    """GHC 9.0.2 can segfault when one process catches many underflows."""
    cases = Cases()
    for expression in table.NUMBERS:
        cases.add(expression, samples=4, number="Natural")
    cases.assert_agreement(tmp_path, one_a_process=True)


@pytest.mark.needs("ghc")
def test_transactions_agree_with_ghc(tmp_path):
    rng = random.Random(0)
    cases = Cases()
    for creations, operations in table.VARIABLES:
        for index in range(8):
            script = rng.sample(operations * 2, 2 * len(operations))
            steps = [f"r{i} <- atomically (optional ({step}))" for i, step in enumerate(script)]
            results = "".join(f"(r{i}, " for i in range(len(script))) + "()" + ")" * len(script)
            creation = creations[index % len(creations)]
            cases.add(f"do {{ v <- {creation}; {'; '.join(steps)}; return {results} }}", samples=2)
    for expression in table.ACTIONS:
        cases.add(expression, samples=8, holes=0.3)
    cases.assert_agreement(tmp_path, are_actions=True)


def export_list(facade):
    text = FACADES[facade].read_text()
    inside = text[text.index("(") + 1 : text.rindex(") where")]
    return re.findall(r"module [\w.]+|[\w']+(?:\((?:[^()]|\([^()]+\))*\))?|\([^()]+\)", inside)


def definitions():
    return "\n".join(path.read_text() for path in sorted((LIBRARY / "Model").glob("*.hs")))


def with_children_named(item):
    """`Eq(..)` as `Eq((==), (/=))`, so that GHC checks each method, constructor and field."""
    if not item.endswith("(..)"):
        return item
    name = item.removesuffix("(..)")
    pattern = rf"^(class|data|newtype) (?:[^=\n]*=> )?{name}\b(?![^=\n]*=>)(.*(?:\n  .*)*)"
    keyword, body = re.search(pattern, definitions(), re.MULTILINE).groups()
    if keyword == "class":
        children = re.findall(r"^  (\S+(?:, \S+)*) ::", body, re.MULTILINE)
    else:
        children = re.findall(r"[=|{] (\w+)", body)
    return f"{name}({', '.join(children)})"


@pytest.mark.needs("ghc")
def test_facades_export_only_what_the_real_modules_do(tmp_path):
    def items(facade):
        for item in export_list(facade):
            if item.startswith("module "):
                yield from items(item.removeprefix("module "))
            elif item not in NEWER_THAN_THE_ORACLE:
                yield with_children_named(item)

    imports = [f"import {facade} ({', '.join(items(facade))})\n" for facade in FACADES]
    (tmp_path / "Imports.hs").write_text("module Imports where\n" + "".join(imports))
    run(tmp_path, "ghc", "-fno-code", "Imports.hs")


def test_every_exported_function_with_a_meaning_of_its_own_is_compared():
    """Leaves out those that are opaque, and those that stand for more than one behaviour."""
    approximate = """
        ioError read shows realToFrac (^^) unsafeIOToSTM registerDelay
        dupTChan cloneTChan newBroadcastTChan newBroadcastTChanIO
    """
    modules = "Base Char Data List Monad MoreList Number STM Text"
    source = "\n".join((LIBRARY / "Model" / f"{name}.hs").read_text() for name in modules.split())
    defined = set(re.findall(r"^([a-z][\w']*|\([^\w\s()]+\)) (?!::)", source, re.MULTILINE))
    exported = {item for facade in FACADES for item in export_list(facade)}
    text = " ".join(
        table.LISTS + table.VALUES + table.MONADS + table.DEFINED + table.NUMBERS + table.ACTIONS
    )
    text += " ".join(" ".join(["", *made, *used]) for made, used in table.VARIABLES)
    compared = {*re.findall(r"[\w']+", text), *(f"({word})" for word in text.split())}
    assert (defined & exported) - compared == {*approximate.split(), *NEWER_THAN_THE_ORACLE}
