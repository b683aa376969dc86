"""Mutants of the transactions in tests/cases that the oracle can drive."""

import re
from typing import NamedTuple

from folders import VERDICTS
from oracle.mutate import changes, droppings
from oracle.programs import Batch, Field, Program, World

IMPORTS = "import Control.Monad\nimport Data.List (delete, insert)\n"
SIGNATURE = re.compile(r"^([\w', ]+) :: (.*)$", re.MULTILINE)
EQUATION = re.compile(r"^([a-z][\w']*)((?: [^=\n:]*)?) =.*(?:\n +.*)*", re.MULTILINE)
VALUE_TYPES = ("Int", "Integer", "String")


class Case(NamedTuple):
    """`variables` are groups of names that have one type wherever they stand."""

    path: str
    worlds: tuple[World, ...]
    variables: tuple[str, ...] = ()


def world(constructor, fields, invariant, *repairs, two_state="True"):
    """A field's type has `TVar` before it unless it is a constant."""
    parts = [field.split(" :: ") for field in fields.split(", ")]
    typed = tuple(Field(n, t.removeprefix("TVar "), t.startswith("TVar ")) for n, t in parts)
    guarded = frozenset(field.name for field in typed if field.is_cell)
    return World(constructor or "Top", constructor, typed, guarded, invariant, two_state, repairs)


LEDGER = world(
    "Ledger",
    "entries :: TVar [Int], total :: TVar Int",
    "sum entries == total",
    ("total", "sum entries"),
)
INTRO = world(
    None, "shTab :: TVar [Int], shSum :: TVar Int", "inv (shTab, shSum)", ("shSum", "sum shTab")
)
ARGUMENTS = world(None, "tA :: TVar Int, tB :: TVar Int", "tB >= 0 && tA >= tB")
BLOCKING = world(
    None,
    "stock :: TVar Int, owed :: TVar Int",
    "stock >= 0 && owed >= 0 && (owed > 0 ==> stock == 0)",
)
SHOW = world(
    "Show'",
    "capacity :: Int, sold :: TVar Int, free :: TVar Int",
    "sold + free == capacity && free >= 0 && sold >= 0",
    ("capacity", "sold + free"),
)
METER = world("Meter", "reading :: TVar Integer", "True", two_state="reading >= old'reading")
ROOM = world(
    "Room",
    "users :: TVar (Map.Map String Int), online :: TVar Int, muted :: TVar (Set.Set String)",
    "Map.size users == online && muted `Set.isSubsetOf` Map.keysSet users",
    ("online", "Map.size users"),
    ("muted", "Set.intersection muted (Map.keysSet users)"),
)
BANK = world(
    "Bank",
    "balances :: TVar (Map.Map Int Integer), reserve :: TVar Integer",
    "sum balances == reserve && all (>= 0) balances",
    ("balances", "fmap abs balances"),
    ("reserve", "sum balances"),
)
CASES = [
    Case("paper/Arguments.hs", (ARGUMENTS,), ("tA tB",)),
    Case("paper/Blocking.hs", (BLOCKING,), ("stock owed",)),
    Case("paper/Intro.hs", (INTRO,)),
    Case("records/Ledger.hs", (LEDGER,), ("from to",)),
    Case("records/Seats.hs", (SHOW, METER), ("sold free", "a b")),
    Case("prover/Lists.hs", (LEDGER,)),
    Case("prover/Containers.hs", (ROOM, BANK)),
]


def mutants(case):
    """Every single change to a transaction, or to a copy of a step that it calls."""
    text = re.sub(r" *-- .*", "", (VERDICTS / case.path).read_text("utf-8"))
    text = re.sub(r"^module .*\n", IMPORTS, text, flags=re.MULTILINE)
    types = {n.strip(): t for names, t in SIGNATURE.findall(text) for n in names.split(",")}
    equations = {m[1]: m for m in EQUATION.finditer(text) if m[1] in types}
    steps = [name for name in equations if "STM " in types[name]]
    variables = [group.split() for group in case.variables]
    programs = []
    for name, equation in equations.items():
        parameters = list(zip(equation[2].split(), types[name].split(" -> "), strict=False))
        driven = driven_world(case, equation[0], types[name], parameters)
        if driven is None:
            continue
        called = [s for s in steps if s != name and re.search(rf"\b{s}\b", equation[0])]
        code = "\n".join(equations[one][0] for one in (name, *called))
        heads = [one.span(2) for one in EQUATION.finditer(code)]
        for mutant in (code, *changes(code, variables, heads), *droppings(code)):
            suffix = f"'{len(programs)}"
            source = "\n".join([*(f"{one} :: {types[one]}" for one in (name, *called)), mutant])
            source = re.sub(rf"\b({'|'.join([name, *called])})\b", rf"\1{suffix}", source)
            call = " ".join([name + suffix, *dict(parameters)])
            programs.append(
                Program(
                    name + suffix,
                    "case mutants",
                    source,
                    driven,
                    tuple(one for one, type_ in parameters if type_ == driven.constructor),
                    tuple(Field(*one) for one in parameters if one[1] != driven.constructor),
                    f"atomically ({call})" if name in steps else call,
                )
            )
    return Batch(text, tuple(programs))


def driven_world(case, code, type_, parameters):
    """None unless it is one transaction, with named parameters of types that can be sampled."""
    *arguments, result = type_.split(" -> ")
    is_one = result.startswith("STM ") or (
        result.startswith("IO ") and code.count("atomically") == 1
    )
    names = [name for name, _ in parameters]
    if not is_one or len(names) != len(arguments) or not all(map(str.isidentifier, names)):
        return None
    others = {one for one in arguments if one.strip("[]") not in VALUE_TYPES}
    return next((w for w in case.worlds if others == {w.constructor} - {None}), None)
