"""Invariants, each with steps that are meant to keep it. Nothing relies on their doing so.

`$a`, `$b` and `$c` are cells, and `$k` is a constant field. `$n` and `$m` are numbers, `$ns` is a
list and `$d` a small positive literal. A step is statements joined by `; `, with locals `$x`, `$y`.
"""

from typing import NamedTuple


class Theme(NamedTuple):
    name: str
    weight: int
    types: tuple[str, ...]
    invariants: tuple[str, ...]
    repairs: tuple[tuple[str, str], ...]
    steps: tuple[str, ...]


def steps(text):
    return tuple(" ".join(line.split()) for line in text.strip().splitlines())


THEMES = [
    Theme(
        "transfer",
        6,
        ("Int", "Int"),
        ("$a + $b == $k", "$a >= 0 && $b >= 0"),
        (("a", "abs $a"), ("b", "abs $b"), ("k", "$a + $b")),
        steps("""
        $x <- readTVar $a; check ($n >= 0 && $x >= $n); writeTVar $a ($x - $n); modifyTVar $b (+ $n)
        $x <- readTVar $a; $y <- readTVar $b; writeTVar $a $y; writeTVar $b $x
        $x <- swapTVar $b 0; modifyTVar' $a (+ $x)
        $x <- readTVar $a; writeTVar $a (div $x $d); modifyTVar' $b (+ ($x - div $x $d))
        modifyTVar' $b (subtract 1); modifyTVar $a (+ 1); $x <- readTVar $b; when ($x < 0) retry
        $x <- readTVar $b; let { $y = min $x (abs $n) }; writeTVar $b ($x - $y); \
            modifyTVar $a (+ $y)
        writeTVar $a $k; writeTVar $b 0
        """),
    ),
    Theme(
        "bounds",
        6,
        ("Int", "Int"),
        ("0 <= $a && $a <= $b",),
        (("a", "abs $a"),),
        steps("""
        $x <- readTVar $a; $y <- readTVar $b; check ($x < $y); writeTVar $a ($x + 1)
        $y <- readTVar $b; writeTVar $a (max 0 (min $y $n))
        $y <- readTVar $b; writeTVar $a (mod $n ($y + 1))
        modifyTVar $b (+ abs $n)
        modifyTVar' $a (\\$x -> quot $x $d)
        $x <- readTVar $a; when ($n < $x) (throwSTM (Oops $x)); writeTVar $b $n
        writeTVar $a undefined; $y <- readTVar $b; writeTVar $a $y
        """),
    ),
    Theme(
        "division",
        4,
        ("Int", "Int"),
        ("$a >= 0", "$b <= 0"),
        (("a", "abs $a"), ("b", "negate (abs $b)")),
        steps("""
        writeTVar $a (mod $n $d)
        writeTVar $b (mod $n (negate $d))
        check ($m > 0); writeTVar $a (mod $n $m)
        check ($m < 0); writeTVar $b (mod $n $m)
        $x <- readTVar $b; writeTVar $a (rem (abs $n) ($x - 1))
        $x <- readTVar $a; writeTVar $b (div $x (negate $d))
        writeTVar $a (div $n (negate $d) * negate $d - $n)
        writeTVar $a ($n - div $n $d * $d)
        writeTVar $a (negate (rem (negate (abs $n)) $d))
        $x <- readTVar $a; writeTVar $b (mod ($x + $n) (-1 - $d))
        writeTVar $b (rem (negate (abs $n)) $d)
        """),
    ),
    Theme(
        "history",
        4,
        ("Int", "Int"),
        ("$a >= old $a", "$b <= $a", "$a == old $a ==> $b >= old $b"),
        (),
        steps("""
        modifyTVar' $a (+ abs $n)
        modifyTVar $a (max $n)
        $x <- readTVar $a; writeTVar $b $x
        $x <- readTVar $a; check ($n > $x); writeTVar $a $n; writeTVar $b (min $m $x)
        $x <- readTVar $a; $y <- readTVar $b; when ($y < $x) (writeTVar $b ($y + 1))
        """),
    ),
    Theme(
        "words",
        4,
        ("Word8", "Natural"),
        ("$a <= 200", "$a >= old $a", "$b >= 1"),
        (),
        steps("""
        $x <- readTVar $a; check ($x < 200); writeTVar $a ($x + 1)
        modifyTVar $a (max (min 200 (fromIntegral $n)))
        $x <- readTVar $a; let { $y = $x + fromIntegral $n }; check ($y >= $x && $y <= 200); \
            writeTVar $a $y
        $x <- readTVar $b; when ($x > $d) (writeTVar $b ($x - $d))
        check ($n >= 0); modifyTVar' $b (+ fromIntegral $n)
        $x <- readTVar $a; writeTVar $b (fromIntegral ($x - 100) + 1)
        modifyTVar $a (\\$x -> $x + 255 + 1)
        """),
    ),
    Theme(
        "ledger",
        2,
        ("[Int]", "Int"),
        ("sum $a == $b",),
        (("b", "sum $a"),),
        steps("""
        modifyTVar $a ($n :); modifyTVar' $b (+ $n)
        $x <- readTVar $a; check (not (null $x)); writeTVar $a (tail $x); \
            modifyTVar $b (subtract (head $x))
        modifyTVar $a (++ $ns); modifyTVar $b (+ sum $ns)
        modifyTVar $a (map (* 2)); modifyTVar $b (* 2)
        modifyTVar' $a reverse
        modifyTVar $a (filter (/= 0))
        modifyTVar $a pairs
        $x <- readTVar $a; check (elem $n $x); writeTVar $a (delete $n $x); \
            modifyTVar $b (subtract $n)
        $x <- readTVar $a; writeTVar $a (drop $n $x); modifyTVar $b (subtract (sum (take $n $x)))
        """),
    ),
    Theme(
        "queue",
        2,
        ("[Int]", "[Int]", "Int"),
        ("$c + length $a + length $b == $k", "$c >= 0"),
        (("c", "abs $c"), ("k", "$c + length $a + length $b")),
        steps("""
        $x <- readTVar $c; check ($x > 0); writeTVar $c ($x - 1); modifyTVar $b ($n :)
        $x <- swapTVar $b []; modifyTVar $a (++ reverse $x)
        $x <- swapTVar $a []; modifyTVar' $c (+ length $x)
        $x <- readTVar $a; when (null $x) retry; writeTVar $a (drop 1 $x); modifyTVar $c (+ 1)
        modifyTVar $a (map (+ $n))
        $x <- readTVar $c; check ($x >= 1); writeTVar $c ($x - 1); modifyTVar $a (insert $n)
        """),
    ),
    Theme(
        "elements",
        1,
        ("[Int]", "[Int]"),
        ("all (>= 0) $a", "ascending $b"),
        (("a", "map abs $a"), ("b", "sort $b")),
        steps("""
        check ($n >= 0); modifyTVar $a ($n :)
        modifyTVar $a (++ filter (> 0) $ns)
        writeTVar $a (map abs $ns)
        modifyTVar $a (take $n)
        modifyTVar $b (insert $n)
        modifyTVar' $b (dropWhile (< $n))
        modifyTVar $b (drop 1)
        """),
    ),
    Theme(
        "sets",
        1,
        ("Set.Set Int", "Int"),
        ("Set.size $a == $b", "Set.notMember 0 $a"),
        (("b", "Set.size $a"),),
        steps("""
        $x <- readTVar $a; check (Set.notMember $n $x && $n > 0); \
            writeTVar $a (Set.insert $n $x); modifyTVar $b (+ 1)
        $x <- readTVar $a; check (Set.member $n $x); modifyTVar $a (Set.delete $n); \
            modifyTVar' $b (subtract 1)
        modifyTVar $a (Set.delete $n); $x <- readTVar $a; writeTVar $b (Set.size $x)
        writeTVar $a Set.empty; writeTVar $b 0
        """),
    ),
    Theme(
        "maps",
        1,
        ("Map.Map Int Int", "Int"),
        ("sum (Map.elems $a) == $b",),
        (("b", "sum $a"),),
        steps("""
        modifyTVar $a (Map.insertWith (+) $n $m); modifyTVar $b (+ $m)
        $x <- readTVar $a; check (Map.notMember $n $x); writeTVar $a (Map.insert $n $m $x); \
            modifyTVar $b (+ $m)
        $x <- readTVar $a; writeTVar $a (Map.delete $n $x); \
            modifyTVar $b (subtract (Map.findWithDefault 0 $n $x))
        writeTVar $a (Map.singleton $n $m); writeTVar $b $m
        """),
    ),
]

# A precondition on `n`, a body over `n`, `m` and `ns`, and a postcondition on `result`.
CONTRACTS = [
    ("n > 0", "mod m n", "0 <= result && result < n"),
    ("n < 0", "mod m n", "n < result && result <= 0"),
    ("n /= 0", "abs (rem m n)", "result < abs n"),
    ("n >= 0", "quot n 2 + quot (n + 1) 2", "result == n"),
    ("n > 1", "if m < n then max m 0 else n - 1", "result >= 0 && result < n"),
    ("n >= 0", "length (take n ns)", "result <= n"),
    ("n >= 0", "length (drop n ns) + length (take n ns)", "result == length ns"),
    ("n > 0", "sum (reverse (n : ns))", "result > sum ns"),
    ("n > 0", "length (filter (> m) ns) + n", "result > 0"),
    ("n >= 0", "steps n", "result >= 0 && result <= n"),
    ("n >= 0", "if null ns then n else max n (head ns)", "result >= n"),
    ("n >= 0", "fst (n + 1, div m 0)", "result > 0"),
    ("n >= 0", "if m > 3 then spin m else n", "result >= 0"),
    ("n > 0", "foldr (\\x y -> abs x + y) n ns", "result >= n"),
]
