"""Programs that would blow up a checker that enumerates paths or unfolds without a bound."""

HEAD = """\
module M where
import Control.Concurrent.STM
import Control.Monad
data S = S {items :: TVar [Int], total :: TVar Int}
{- STM invariant S{items, total} | sum items == total -}
add :: S -> Int -> STM ()
add s n = modifyTVar (items s) (n :) >> modifyTVar (total s) (+ n)
"""
NAMES = [f"a{index}" for index in range(30)]
BRANCHES = {
    "when": "when (@ > 0) (add s @)",
    "if": "if @ > 0 then add s @ else add s 1",
    "case": "case compare @ 0 of { LT -> add s 1; EQ -> return (); GT -> add s @ }",
    "orElse": "(check (@ > 0) >> add s @) `orElse` add s 1",
    "state": "readTVar (total s) >>= \\t -> when (t > @) (add s @)",
}


def _function(body, arguments=NAMES):
    signature = " -> ".join(["f :: S", *["Int"] * len(arguments), "IO ()"])
    return f"{HEAD}{signature}\nf s {' '.join(arguments)} = {body}\n"


def _block(statements):
    return "do" + "".join(f"\n  {statement}" for statement in statements)


def branches_in_a_transaction(kind, last="return ()"):
    statements = [BRANCHES[kind].replace("@", name) for name in NAMES]
    return _function("atomically $ " + _block([*statements, last]))


def branches_before_a_transaction(branch):
    statements = [branch.replace("@", name) for name in NAMES]
    return _function(_block([*statements, "atomically (add s a0)"]))


def _beside(declarations, body="atomically (add s 1)"):
    return _function(body, []) + declarations


PROVED = {
    **{kind: branches_in_a_transaction(kind) for kind in BRANCHES},
    "when in IO": branches_before_a_transaction("when (@ > 0) (print @)"),
    "transactions in IO": branches_before_a_transaction("when (@ > 0) (atomically (add s @))"),
    "values in IO": branches_before_a_transaction("a0 <- if @ > 0 then readLn else return a0"),
    "long transaction": _function("atomically $ " + _block(["add s n"] * 200), ["n"]),
    "long IO block": _function(_block(["print n"] * 2000 + ["atomically (add s n)"]), ["n"]),
    "long list": _beside("", f"atomically (add s (sum {list(range(2000))}))"),
}
VIOLATED = {
    f"{kind}, broken": branches_in_a_transaction(kind, "modifyTVar (total s) (+ 1)")
    for kind in ("when", "orElse")
}
_DOUBLING = "".join(f"type T{n + 1} = (T{n}, T{n})\n" for n in range(40))
_PAIRS = "".join(f"p{n + 1} x = p{n} (p{n} x)\n" for n in range(12))
_CALLS = "".join(f"g{n + 1} = g{n} >> g{n}; " for n in range(40))
_USE = "atomically (add s (g undefined))"
# Beside `add`, which stays proved.
ENDLESS = {
    "recursive synonym": _beside("type A = [B]\ntype B = (A, A)\ng :: A -> Int\ng _ = 1\n", _USE),
    "doubling synonyms": _beside(f"type T0 = Int\n{_DOUBLING}g :: T40 -> Int\ng _ = 1\n", _USE),
    "doubling types": _beside(f"p0 x = (x, x)\n{_PAIRS}g x = p12 x `seq` 1\n", _USE),
    "doubling calls": _beside("", f"let {{ {_CALLS}g0 = add s 1 }} in atomically g40"),
    "cyclic instance": _beside(
        "class C a where { g :: a -> Int }\ninstance C [[a]] => C [a] where { g x = g [x] }\n",
        "atomically (add s (g [()]))",
    ),
    "cyclic classes": _beside(
        "class D a => C a where { g :: a -> Int }\nclass C a => D a\ninstance C ()\ninstance D ()\n"
        "h :: D a => a -> Int\nh = g\n",
        "atomically (add s (h ()))",
    ),
    "recursive newtype": _beside("newtype N = N N deriving (Eq, Num)\ng x = x + (1 :: N)\n", _USE),
    "recursive macros": "{-# LANGUAGE CPP #-}\n#define A B\n#define B A\n" + _beside("g = A\n"),
    "self import": _beside("").replace("import Control.Monad", "import M"),
    "deep brackets": _beside(f"g _ = {'(' * 20_000}1{')' * 20_000}\n", _USE),
    "open brackets": _beside(f"g _ = {'([' * 20_000}\n", _USE),
    "open comments": _beside("{- " * 20_000),
    "long chain": _beside(f"g _ = {' + '.join(['1'] * 5000)}\n", _USE),
    "long number": _beside(f"g _ = {'9' * 20_000}\n", _USE),
    "large exponent": _beside("g _ = round 1e999999999 + 2 ^ 999999999999\n", _USE),
}
