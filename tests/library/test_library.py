"""The library's models against the real libraries, with GHC as the oracle."""

import json
import random
import re
from pathlib import Path

import pytest

import library_expressions as table
import stmcheck.library
from library_kit import RANGES, Cases, installed_modules, run, skip_without
from stmcheck.names.project import library_scope
from stmcheck.names.scope import Entity, Unresolved

LIBRARY = Path(stmcheck.library.__file__).parent
FACADES = {
    ".".join(path.relative_to(LIBRARY).with_suffix("").parts): path
    for path in sorted(LIBRARY.rglob("*.hs"))
    if path.parent.name != "Model"
}

# Exported by the real module only in releases later than the oracle's.
NEWER_THAN_THE_ORACLE = {"writeTMVar", "UnliftIO.STM.stateTVar"}

# There is no oracle for these.
NOT_IN_DEBIAN = (
    *("Control.Concurrent.Class.", "Control.Monad.Class.", "Control.Tracer", "Network."),
    *("Optics", "Relude", "Protolude", "Universum", "ClassyPrelude", "Rebase."),
    "StmContainers.",
)

IMPORTED = """
    Control.Applicative Control.Concurrent.STM Control.Concurrent.STM.TSem Control.Exception
    Control.Monad Control.Monad.Reader Data.Bool Data.Char Data.Either Data.Foldable Data.Function
    Data.Functor Data.Int Data.List Data.Maybe Data.Monoid Data.Ord Data.String Data.Traversable
    Data.Tuple Data.Word Numeric.Natural Data.Array.MArray
"""
IMPORTS = "".join(f"import {name}\n" for name in IMPORTED.split())

DECLARATIONS = """
-- A monad in which the order of effects shows.
step :: Int -> ([Int], Int)
step k = ([k], k + 1)
"""

FIXITIES = """{{-# LANGUAGE TemplateHaskell #-}}
import Prelude
import Language.Haskell.TH
{imports}
main = putStr $(do
  let line name fixity = name ++ " " ++ show (maybe defaultFixity id fixity) ++ "\\n"
      describe name = lookupValueName name >>= maybe (pure "") (fmap (line name) . reifyFixity)
  mapM describe {names} >>= stringE . concat)
"""

PREAMBLE = IMPORTS + DECLARATIONS + table.MINIMAL_INSTANCES


@pytest.mark.needs("ghc")
@pytest.mark.parametrize("group", ["LISTS", "VALUES", "MONADS", "DEFINED", "DEFAULTS"])
def test_functions_agree_with_ghc(group, tmp_path):
    cases = Cases(PREAMBLE)
    for expression in getattr(table, group):
        cases.add(expression, samples=8)
    cases.assert_agreement(tmp_path)


@pytest.mark.needs("ghc")
@pytest.mark.parametrize("group", ["LISTS", "VALUES", "MONADS"])
def test_functions_are_as_strict_as_ghcs(group, tmp_path):
    cases = Cases(PREAMBLE)
    for expression in getattr(table, group):
        cases.add(expression, samples=3, holes=0.2)
        cases.add(f"({expression}) `seq` ()", samples=5, holes=0.3)
    cases.assert_agreement(tmp_path)


@pytest.mark.needs("ghc")
def test_integer_types_agree_with_ghc(tmp_path):
    cases = Cases(PREAMBLE)
    for number in RANGES:
        bounded = table.BOUNDED_NUMBERS if number[-1].isdigit() or number == "Word" else []
        if number != "Natural":
            for expression in table.NUMBERS + bounded:
                cases.add(expression, samples=4, number=number)
    cases.assert_agreement(tmp_path)


@pytest.mark.needs("ghc")
def test_natural_agrees_with_ghc(tmp_path):
    """GHC 9.0.2 can segfault when one process catches many underflows."""
    cases = Cases(PREAMBLE)
    for expression in table.NUMBERS:
        cases.add(expression, samples=4, number="Natural")
    cases.assert_agreement(tmp_path, one_a_process=True)


def importing(*modules):
    skip_without(module.removeprefix("qualified ").split()[0] for module in modules)
    return "".join(f"import {module}\n" for module in ("Control.Exception (Exception)", *modules))


def add_scripts(cases, variables):
    """Runs the operations on each kind of variable in random orders, noting those that block."""
    rng = random.Random(0)
    for creations, operations in variables:
        for index in range(8):
            script = rng.sample(operations * 2, 2 * len(operations))
            steps = [f"r{i} <- atomically (optional ({step}))" for i, step in enumerate(script)]
            results = "".join(f"(r{i}, " for i in range(len(script))) + "()" + ")" * len(script)
            creation = creations[index % len(creations)]
            cases.add(f"do {{ v <- {creation}; {'; '.join(steps)}; return {results} }}", samples=2)


@pytest.mark.needs("ghc")
def test_transactions_agree_with_ghc(tmp_path):
    cases = Cases(PREAMBLE)
    add_scripts(cases, table.VARIABLES)
    for expression in table.ACTIONS:
        cases.add(expression, samples=8, holes=0.3)
    cases.assert_agreement(tmp_path, are_actions=True)


@pytest.mark.needs("ghc")
def test_closable_queues_agree_with_ghc(tmp_path):
    modules = [f"Control.Concurrent.STM.{name}" for name in ("TMQueue", "TBMQueue", "TMChan")]
    cases = Cases(importing("Control.Applicative", "Control.Concurrent.STM", *modules))
    add_scripts(cases, table.CLOSABLE)
    cases.assert_agreement(tmp_path, are_actions=True)


@pytest.mark.needs("ghc")
def test_unliftios_transactions_agree_with_ghc(tmp_path):
    cases = Cases(importing("Control.Monad.Except", "Control.Monad.Reader", "UnliftIO"))
    for expression in table.UNLIFTED:
        cases.add(f"({expression}) <* (pure () :: IO ())", samples=4)
    cases.assert_agreement(tmp_path, are_actions=True)


@pytest.mark.needs("ghc")
@pytest.mark.parametrize("strictness", ["Lazy", "Strict"])
def test_transformers_agree_with_ghc(strictness, tmp_path):
    modules = f"Reader Except Trans.Except Trans.Maybe Writer.Strict State.{strictness} Catch"
    named = [f"Control.Monad.{name}" for name in modules.split()]
    cases = Cases(importing("Control.Applicative", "Control.Concurrent.STM", *named))
    for expression in table.TRANSFORMERS:
        cases.add(f"atomically (pure ({expression}))", samples=4)
        cases.add(f"atomically (pure ({expression}))", samples=3, holes=0.25)
    for unwrap in table.STACKS:
        for body in table.IN_ANY_STACK:
            action = f"({unwrap}) ({body})".replace("BUMP", "(lift (modifyTVar v succ))")
            script = f"newTVar n >>= \\v -> liftA2 (,) (optional ({action})) (readTVar v)"
            cases.add(f"atomically ({script})", samples=3)
    cases.assert_agreement(tmp_path, are_actions=True)


@pytest.mark.needs("ghc")
def test_safe_exceptions_agree_with_ghc(tmp_path):
    modules = ("Control.Concurrent.STM", "Control.Exception.Safe", "Control.Monad.State.Strict")
    cases = Cases(importing(*modules))
    for body in table.SAFE:
        for action in (body.replace("LIFT", ""), f"runStateT ({body.replace('LIFT', 'lift')}) m"):
            script = f"newTVar n >>= \\v -> liftM2 (,) ({action}) (readTVar v)"
            cases.add(f"atomically ({script})", samples=4)
    cases.assert_agreement(tmp_path, are_actions=True)


@pytest.mark.needs("ghc")
def test_conditions_and_loops_agree_with_ghc(tmp_path):
    modules = ("Control.Monad.Extra", "qualified Control.Monad.Loops as Loops", "Debug.Trace")
    cases = Cases(importing("Control.Monad.State.Strict", *modules))
    for expression in table.LOOPS:
        cases.add(f"runState ({expression}) n", samples=6)
        cases.add(f"runState ({expression}) n", samples=3, holes=0.25)
    cases.assert_agreement(tmp_path)


def export_list(facade):
    text = FACADES[facade].read_text()
    inside = text[text.index("(") + 1 : text.rindex(") where")]
    return re.findall(r"module [\w.]+|[\w']+(?:\((?:[^()]|\([^()]+\))*\))?|\([^()]+\)", inside)


def with_children_named(facade, item):
    """`Eq(..)` as `Eq((==), (/=))`, so that GHC checks each method, constructor and field."""
    if not item.endswith("(..)"):
        return item
    name = item.removesuffix("(..)")
    children = [child.name for child in library_scope(facade).type(name).children]
    spelt = [child if child[0].isalpha() else f"({child})" for child in children]
    return f"{name}({', '.join(spelt)})"


@pytest.mark.needs("ghc")
def test_facades_export_only_what_the_real_modules_do(tmp_path):
    def items(facade):
        for item in export_list(facade):
            if item.startswith("module "):
                yield from items(item.removeprefix("module "))
            elif not NEWER_THAN_THE_ORACLE & {item, f"{facade}.{item}"}:
                yield with_children_named(facade, item)

    packaged = [facade for facade in FACADES if not facade.startswith(NOT_IN_DEBIAN)]
    installed = [facade for facade in packaged if facade in installed_modules()]
    imports = [f"import {facade} ({', '.join(items(facade))})\n" for facade in installed]
    (tmp_path / "Imports.hs").write_text("module Imports where\n" + "".join(imports))
    run(tmp_path, "ghc", "-fno-code", "Imports.hs")
    skip_without(packaged)


@pytest.mark.needs("ghc")
def test_fixities_are_ghcs(tmp_path):
    installed = [facade for facade in FACADES if facade in installed_modules()]
    ours = {
        f"{facade}.{name}": library_scope(facade).fixity(name)
        for facade in installed
        for name in re.findall(r"\b[a-z][\w']*|[^\w\s(),']+", " ".join(export_list(facade)))
        if not isinstance(library_scope(facade).value(name), Unresolved)
    }
    imports = "".join(f"import qualified {facade}\n" for facade in installed)
    (tmp_path / "Fixities.hs").write_text(
        FIXITIES.format(imports=imports, names=json.dumps([*ours]))
    )
    lines = run(tmp_path, "ghc", "-ignore-dot-ghci", "Fixities.hs", "-e", "main").splitlines()
    sides = {"InfixL": "left", "InfixR": "right", "InfixN": "none"}
    theirs = {name: (sides[side], int(level)) for name, _, level, side in map(str.split, lines)}
    assert len(theirs) > len(ours) / 2
    assert {name: fixity for name, fixity in theirs.items() if ours[name] != fixity} == {}


def test_each_exported_name_means_one_definition():
    unresolved = []
    for facade in FACADES:
        scope = library_scope(facade)
        for item in export_list(facade):
            name = item[1:-1] if item[0] == "(" else item.partition("(")[0]
            found = scope.type(name) if name[0].isupper() else scope.value(name)
            if isinstance(found, Unresolved) and not item.startswith("module "):
                unresolved.append(f"{facade}: {item}")
    assert unresolved == []


def test_every_exported_function_with_a_meaning_of_its_own_is_compared():
    """Leaves out those that are opaque, stand for more than one behaviour, or have no oracle.

    Those on fractions are compared in `test_fractions.py`.
    """
    approximate = """
        ioError read shows realToFrac (^^) (%) unsafeIOToSTM registerDelay writeTMVar
    """
    modules = """
        Base Char Data List Monad MoreList Number STM Text
        Reader Except StateClass StrictState Writer Closable MoreMonad
    """
    source = "\n".join((LIBRARY / "Model" / f"{name}.hs").read_text() for name in modules.split())
    defined = set(re.findall(r"^([a-z][\w']*|\([^\w\s()]+\)) (?!::)", source, re.MULTILINE))
    homes = {f"Model.{name}" for name in modules.split()}
    exported = {
        item
        for facade in FACADES
        for item in export_list(facade)
        if isinstance(found := library_scope(facade).value(item.strip("()") or item), Entity)
        and found.scope.prefix in homes
    }
    text = " ".join(
        table.LISTS + table.VALUES + table.MONADS + table.DEFINED + table.NUMBERS + table.ACTIONS
    )
    text += " ".join(["", *table.TRANSFORMERS, *table.STACKS, *table.LOOPS])
    for made, used in table.VARIABLES + table.CLOSABLE:
        text += " ".join(["", *made, *used])
    compared = {*re.findall(r"[\w']+", text), *(f"({word})" for word in text.split())}
    assert (defined & exported) - compared == set(approximate.split())
