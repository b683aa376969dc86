"""Pure code around a transaction: each gives an Int, which the transaction adds to the state.

If `safe`, it is defined and not negative, whatever `n` is. If not, it is negative or crashes for
one of the numbers that `main` passes, among which are -1 and 0.
"""

from whole_programs.routes import entry
from whole_programs.source import block

AMOUNTS = {}
amount = entry(AMOUNTS)


def signed(s, safe):
    return str(s.random.randint(0, 9)) if safe else f"({s.random.randint(-9, -1)})"


def natural(s, safe):
    """An expression in `n`."""
    k = s.random.randint(1, 9)
    if safe:
        return s.random.choice(
            ["(abs n)", "(max 0 n)", f"(n `mod` {k})", f"(if n < 0 then {k} else n)"]
        )
    return s.random.choice(["n", f"(min {k} n)", f"(n `rem` {k + 1})", f"(n * {k})"])


def guarded_number(s, deriving="", needs=""):
    """A type whose values are not negative."""
    name = s.type_name()
    keyword = "newtype" if deriving else s.random.choice(["data", "newtype"])
    invariant = f"{{- STM invariant {name} k | k >= 0 -}}"
    s.declare(f"{keyword} {name} = {name} Int{deriving}", invariant, needs=needs)
    return name


@amount
def arithmetic(s, safe):
    return natural(s, safe)


@amount
def helper_contract(s, safe):
    """Unsafe, the contract is false, or true and too weak."""
    promise = "{r | r >= 0}" if safe or s.random.random() < 0.5 else "Ok"
    f = s.function("fee", "Int -> Int", "n", natural(s, safe), f"contract :: Ok -> {promise}")
    return f"{f} n"


@amount
def precondition(s, safe):
    contract = "contract :: {k | k >= 0} -> {r | r >= 0}"
    body = f"«watchCalled (k >= 0) $ »k * {s.random.randint(1, 5)}"
    return f"{s.function('scale', 'Int -> Int', 'k', body, contract)} {natural(s, safe)}"


@amount
def contract_on_construction(s, safe):
    name, contract = guarded_number(s), "contract :: Ok -> {r | r >= 0}"
    f = s.function("size", f"{name} -> Int", f"({name} k)", "«watchMade (k >= 0) »k", contract)
    return f"{f} ({name} {natural(s, safe)})"


@amount
def contract_at_other_type(s, safe):
    t = s.random.choice(["Int", "Integer"] if safe else ["Word8", "Word16"])
    body, contract = f"x + {s.random.randint(1, 5)}", "contract :: x:Ok -> {r | r > x}"
    f = s.function("after", "(Num a, Ord a) => a -> a", "x", body, contract)
    return f"(\\w -> if {f} w > w then 1 else -1) (fromIntegral n :: {t})"


@amount
def narrow_type(s, safe):
    t = s.random.choice(["Word8", "Word16"] if safe else ["Int8", "Int16"])
    return f"fromIntegral (fromIntegral n * {s.random.randint(1, 9)} :: {t})"


@amount
def defaulting(s, safe):
    """The sum wraps round at Word8, and either side of that can be the safe one."""
    f, a, b = s.name("base"), s.random.randint(130, 250), s.random.randint(130, 250)
    wraps, total = s.random.random() < 0.7, f"fromIntegral ({a} + {b})"
    s.declare(
        f"default ({'Word8' if wraps else 'Int'})",
        f"{f} :: Int",
        f"{f} = {f'255 - {total}' if wraps == safe else f'{total} - 256'}",
        pragmas=["{-# LANGUAGE Haskell2010 #-}"],
    )
    return f


@amount
def partial_conversion(s, safe):
    if s.random.random() < 0.3:
        return f"fromIntegral (fromIntegral {natural(s, safe)} :: Natural)"
    return (
        f"fromEnum (fromIntegral n :: {'Word16' if safe else s.random.choice(['Word64', 'Word'])})"
    )


@amount
def fixed_point(s, safe):
    t = s.random.choice(["Centi", "Milli"])
    ratio = f"{'y /= 0 && ' if safe else ''}x / y > 1"
    f = s.function("above", f"{t} -> {t} -> Int", "x y", f"if {ratio} then 1 else 0")
    return f"{f} {s.random.randint(1, 9)} (fromIntegral n)"


@amount
def methods_at_hidden_types(s, safe):
    sized, size, some = s.type_name(), s.name("size"), s.type_name()
    small, large = s.random.sample(["Int", "Word8", "Integer", "Int16"], 2)
    s.declare(
        f"class {sized} a where {size} :: a -> Int",
        f"instance {sized} {small} where {size} _ = {s.random.randint(0, 4)}",
        f"instance {sized} {large} where {size} _ = {s.random.randint(5, 9)}",
        f"data {some} = forall a. {sized} a => {some} a",
        needs="ExistentialQuantification",
    )
    f, k = s.function("weigh", f"{some} -> Int", f"({some} x)", f"{size} x"), s.random.randint(0, 9)
    order = (large, small) if safe else (small, large)
    return " - ".join(f"{f} ({some} ({k} :: {t}))" for t in order)


@amount
def overlapping_instances(s, safe):
    priced, price = s.type_name(), s.name("price")
    mode = s.random.choice(["INCOHERENT", "INCOHERENT", "OVERLAPPING"])
    general_wins = mode == "INCOHERENT"
    t, value = s.random.choice([("Bool", "True"), ("Char", "'x'"), ("()", "()")])
    s.declare(
        f"class {priced} a where {price} :: a -> Int",
        f"instance {priced} [a] where {price} _ = {signed(s, safe == general_wins)}",
        f"instance {{-# {mode} #-}} {priced} [{t}] where",
        f"  {price} _ = {signed(s, safe != general_wins)}",
        needs="FlexibleInstances FlexibleContexts",
    )
    context = "" if general_wins else f"{priced} [a] => "
    return f"{s.function('quote', f'{context}[a] -> Int', 'xs', f'{price} xs')} [{value}]"


@amount
def derived_from_own_instance(s, safe):
    """Only `deriving newtype` takes over a `max` that is written by hand."""
    inner, outer, cap = s.type_name(), s.type_name(), s.random.randint(1, 9)
    strategy = s.random.choice(["newtype", "newtype", "stock"])
    equations = [
        f"{inner} a <= {inner} b = a <= b",
        f"max ({inner} a) ({inner} b) = {inner} (min {cap} (max a b))",
    ]
    s.declare(
        f"data {inner} = {inner} Int deriving stock Eq",
        block(f"instance Ord {inner} where", equations),
        f"newtype {outer} = {outer} {inner} deriving {strategy} (Eq, Ord)",
        needs="DerivingStrategies GeneralizedNewtypeDeriving",
    )
    result = f"{cap} - k" if (strategy == "newtype") == safe else f"k - {cap + 1}"
    larger = f"max ({outer} ({inner} n)) ({outer} ({inner} {cap + 1}))"
    return f"case {larger} of {outer} ({inner} k) -> {result}"


@amount
def equal_keys(s, safe):
    """Of keys that compare equal, `fromList` keeps the last."""
    key = s.type_name()
    s.declare(
        f"data {key} = {key} Int Int",
        f"instance Eq {key} where {key} a _ == {key} b _ = a == b",
        f"instance Ord {key} where compare ({key} a _) ({key} b _) = compare a b",
    )
    keys = f"[{key} n {signed(s, not safe)}, {key} n {signed(s, safe)}]"
    return f"sum [k | {key} _ k <- Set.toList (Set.fromList {keys})]"


@amount
def strictness(s, safe):
    f = s.name("share")
    lazy = ["BangPatterns {- , Strict -}", "BangPatterns", "StrictData", "Strict, NoStrict"]
    s.declare(
        f"{f} :: Int -> Int",
        f"{f} n = let part = {s.random.randint(1, 99)} `div` n in if n > 0 then part else 0",
        pragmas=[f"{{-# LANGUAGE {s.random.choice(lazy) if safe else 'Strict'} #-}}"],
    )
    return f"{f} n"


@amount
def list_fold(s, safe):
    f, term = s.name("total"), "abs x" if safe else "x"
    s.declare(f"{f} :: [Int] -> Int", f"{f} [] = 0", f"{f} (x : xs) = {term} + {f} xs")
    return s.random.choice([f"{f} [n, 0, n]", f"{f} (replicate {s.random.randint(1, 20)} n)"])


def conditional(s, safe, condition, holds, before=(), pragmas=()):
    f = s.name("start")
    s.declare(
        *before,
        f"{f} :: Int",
        f"#if {condition}",
        f"{f} = {signed(s, safe == holds)}",
        "#else",
        f"{f} = {signed(s, safe != holds)}",
        "#endif",
        pragmas=pragmas,
    )
    return f


@amount
def macro_in_pragma(s, safe):
    macro, k = s.name().upper(), s.random.randint(2, 9)
    flags, condition, holds = s.random.choice(
        [
            (f"-D{macro}", f"defined({macro})", True),
            (f"-optP-D{macro}={k}", f"{macro} == {k}", True),
            (f"-D{macro} -U{macro}", f"defined({macro})", False),
        ]
    )
    return conditional(s, safe, condition, holds, pragmas=[f"{{-# OPTIONS_GHC {flags} #-}}"])


@amount
def version_macro(s, safe):
    package = s.random.choice(["stm", "base", "containers"])
    condition = s.random.choice([f"defined(VERSION_{package})", f"MIN_VERSION_{package}(0,1,0)"])
    return conditional(s, safe, condition, True)


@amount
def machine_header(s, safe):
    condition = s.random.choice(
        ["WORD_SIZE_IN_BITS == 64", "SIZEOF_HSINT > 4", "SIZEOF_HSDOUBLE == 8"]
    )
    return conditional(s, safe, condition, True, before=['#include "MachDeps.h"'])


@amount
def continued_comment(s, safe):
    f = s.name("start")
    change = f"{'-' if safe else '+'} {s.random.randint(10, 20)}"
    lines = [f"{f} :: Int", f"{f} = {signed(s, safe)}", "  -- see C:\\notes\\", f"  {change}"]
    s.declare(*lines, pragmas=["{-# LANGUAGE CPP #-}"])
    return f


def from_package(s, safe, field, holds=True):
    macro = s.name().upper()
    s.fields.append(field.replace("MACRO", macro))
    return conditional(s, safe, f"defined({macro})", holds)


@amount
def cabal_options(s, safe):
    forms = ["cpp-options: -DMACRO", "ghc-options: -Wall -optP-DMACRO", "ghc-options: -DMACRO"]
    return from_package(s, safe, s.random.choice(forms))


@amount
def cabal_braces(s, safe):
    forms = [
        "if os(linux) { cpp-options: -DMACRO }",
        "if os(windows) { cpp-options: -DOTHER } else { cpp-options: -DMACRO }",
        "if !os(windows) {\n  cpp-options: -DMACRO\n}",
    ]
    return from_package(s, safe, s.random.choice(forms))


@amount
def cabal_condition(s, safe):
    """Each has the same answer for every GHC 9."""
    flag, is_on = s.name(), s.random.random() < 0.5
    s.stanzas.append(block(f"flag {flag}", [f"default: {is_on}", "manual: True"]))
    condition, holds = s.random.choice(
        [
            ("impl(ghc >= 8 && (< 10 || >= 11))", True),
            ("impl(ghc (>= 7 && < 8) || >= 9)", True),
            ("impl(ghc < 8) || os(windows)", False),
            (f"flag({flag})", is_on),
            (f"!(flag({flag}) && impl(ghc))", not is_on),
        ]
    )
    return from_package(s, safe, f"if {condition}\n  cpp-options: -DMACRO", holds)
