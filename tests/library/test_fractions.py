"""Floating point, fractions and times against GHC, on the numbers where they are hardest."""

import random

import pytest

from library_expressions import expressions
from library_kit import Cases, skip_without

FINITE = "0 (-0) 1 (-1) 2 0.1 0.3 (-0.5) 1.5 2.5 (-2.5) 3 7 1e-7 0.09 1e7 9999999 16777217 1.1e-44"
NUMBERS = {
    "Double": f"{FINITE} 5e-324 1e23 123456.789e3 9007199254740993",
    "Float": FINITE,
    "Rational": "0 1 (-1) 0.5 (-2.5) 3.5 (1/3) (-22/7)",
    "NominalDiffTime": "0 1 (-1) 0.5 (-2.5) 3.5 1e-12 (-1e-13) (1/3) 86400.25",
}
NOT_FINITE = "(1/0) (-1/0) (0/0)"

ARITHMETIC = expressions("""
    (u, u + v, u - v, u * v, negate u, abs u, signum u, succ u, pred u, sum [u, v, 0.1])
    (u == v, u /= v, u < v, u <= v, u > v, u >= v, compare u v, max u v, min u v)
    ([u] <= [v], [u, v] > [v, u], [u] >= [v], [u] < [v], Just u >= Just v, (u, v) > (v, u))
    (maximum [1, u, 2, v], minimum [1, u, 0, v], elem u [v, u], product [u, 0.1, 0.7])
    (Just u < Just v, (u, v) <= (v, u), [u] == [v], u ^ 0, u ^ 2, (u * 0.001) ^ 1)
""")
OF_FINITE = expressions("""
    (floor u, ceiling u, truncate u, round u, properFraction u) `asTypeOf` (0, 0, 0, 0, (0, v))
    (realToFrac u :: Double, realToFrac u :: Float, realToFrac u :: NominalDiffTime)
    (toRational u, Just (toRational u), fromRational (toRational u / 3) `asTypeOf` u)
    (min 3 (abs u) ^ 7, (min 3 (abs u) + 1) ^^ (-11), fromIntegral (n * 16777217) + u)
    u / max 0.3 v ; (toInteger n % 6, recip (abs u + 1))
""")
FLOATING = expressions("""
    (u / signum v, sqrt u, isNaN u, isInfinite u, isNegativeZero u, pi + u)
    map (\\r -> (isNaN r, isInfinite r, signum r)) [log u, asin u, acos u, acosh u, atanh u]
    map (\\r -> (isNaN r, isInfinite r, signum r)) [signum u ** v, exp (min u 9), logBase 2 u]
""")
OF_DOUBLES = expressions("""
    (sin u, cos u, tan u, atan u, tanh u, asinh u, log u, exp (min 9 u), sinh (signum u), cosh 1)
    (min 9 (max (-9) u) ** min 3 (max 0 v), u / 3, 1e-300 / max 1e-5 v)
""")
TIMES = expressions("""
    (addUTCTime u (posixSecondsToUTCTime (v * 1e5)), Just u, Just (nominalDiffTimeToSeconds v))
    (secondsToNominalDiffTime (nominalDiffTimeToSeconds u * 1.5), fromEnum u, [toEnum n, u])
    (diffTimeToPicoseconds (realToFrac u), secondsToDiffTime 3 + picosecondsToDiffTime 5)
""")
OF_SPECS = expressions("""
    (u + v, u - v, u * v, negate u, abs u, signum u, diffTimeSpec u v, toNanoSecs u)
    (u == v, compare u v, u + fromInteger (-7), fromNanoSecs 1234567890123 + v, sec u + nsec v)
""")
IMPORTS = "Control.Exception Data.Ratio Data.Time.Clock Data.Time.Clock.POSIX System.Clock"


@pytest.mark.needs("ghc")
def test_fractions_and_times_agree_with_ghc(tmp_path):
    skip_without(IMPORTS.split())
    cases, rng = Cases("".join(f"import {m}\n" for m in IMPORTS.split())), random.Random(0)

    def add(table, type_, numbers):
        """Each number is `u` once, in a single case, as GHC is slow to load many."""
        for expression in table:
            pairs = ", ".join(f"({u}, {rng.choice(numbers)})" for u in numbers)
            cases.add(f"map (\\(u :: {type_}, v :: {type_}) -> {expression}) [{pairs}]", samples=1)

    for type_, numbers in NUMBERS.items():
        add(ARITHMETIC + OF_FINITE, type_, numbers.split())
    for type_ in ("Double", "Float"):
        add(FLOATING, type_, NUMBERS[type_].split())
        add(ARITHMETIC + FLOATING, type_, f"{NOT_FINITE} 0 (-0) 1 (-2)".split() * 4)
    add(OF_DOUBLES, "Double", f"{NUMBERS['Double']} {NOT_FINITE}".split())
    add(TIMES, "NominalDiffTime", NUMBERS["NominalDiffTime"].split())
    specs = ["0 0", "1 999999999", "(-1) 5", "2 (-3)", "0 3000000001", "maxBound 1000000000"]
    add(OF_SPECS, "TimeSpec", [f"TimeSpec {each}" for each in specs * 2])
    cases.assert_agreement(tmp_path)
