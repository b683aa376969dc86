import subprocess
from random import Random

import pytest

import term_kit as k
from stmcheck.logic import terms
from stmcheck.logic.evaluate import Table, evaluate
from stmcheck.logic.printer import show_lambda, show_term, show_value
from stmcheck.logic.sorts import BOOL, INTEGER
from stmcheck.logic.terms import conjoin, disjoin, negate
from term_kit import a, b, n, p, q, s, xs, ys

ACCOUNT = k.data("Account", ("Account", INTEGER, k.MAYBE))
ACCOUNT.variants[0].labels = ("Bank.balance", "limit")
UNIT = terms.build(k.data("Unit", ("()",)).variants[0], ())


def pair(*parts):
    return terms.build(k.PAIR.variants[0], parts)


@pytest.mark.parametrize(
    ("value", "sort", "expected"),
    [
        (k.list_value(1, -2), k.LIST, "[1, -2]"),
        (k.list_value(*b'a"\n\x001'), k.list_of(k.CHAR), '"a\\"\\n\\0\\&1"'),
        (39, k.CHAR, "'\\''"),
        ((1, -1), k.MAYBE, "Just (-1)"),
        ((0, 1, -2), k.PAIR, "(1, -2)"),
        ((0, -1, (1, 2)), ACCOUNT, "Account {balance = -1, limit = Just 2}"),
        (Table((), 0), k.FUNCTION, "\\_ -> 0"),
        (Table(((-1, 2),), 0), k.FUNCTION, "\\x -> if x == -1 then 2 else 0"),
    ],
)
def test_values(value, sort, expected):
    assert show_value(value, sort) == expected


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (k.mul(k.add(a, b), k.sub(a, k.sub(b, -1))), "(a + b) * (a - (b - (-1)))"),
        (negate(k.lt(a, b)), "a >= b"),
        (k.le(a, 0), "a <= 0"),
        (conjoin(disjoin(p, q), negate(k.null(xs))), "(p || q) && not (null xs)"),
        (k.total(k.append(xs, k.cons(n, k.nil))), "sum (xs ++ [n])"),
        (k.add(k.ite(p, a, b), k.div(a, 2)), "(if p then a else b) + a `div` 2"),
        (k.ite(k.null(ys), 0, k.head(ys)), "case ys of { [] -> 0; x : _ -> x }"),
        (k.head(k.tail(xs)), "head (tail xs)"),
        (terms.select(ACCOUNT.variants[0], 0, terms.variable("it#3", ACCOUNT)), "balance it"),
        (terms.select(k.SHAPE.variants[1], 0, k.shape), "case shape of { Line x -> x }"),
        (k.add(a, terms.variable("a#2", INTEGER)), "a + a'"),
    ],
)
def test_terms(term, expected):
    assert show_term(term) == expected


def test_given_names_win():
    assert show_term(k.total(k.tail(xs)), {k.tail(xs): "old t"}) == "sum (old t)"


def test_the_papers_pure_form():
    body = pair(UNIT, pair(k.cons(n, xs), k.add(s, n)))
    shown = show_lambda([n, pair(xs, s)], body, {xs: "shTab", s: "shSum"})
    assert shown == "\\n (shTab, shSum) -> ((), (n : shTab, shSum + n))"


def test_a_call_is_shown_by_its_template():
    doubled = k.define("map", (xs,), k.LIST, None)
    doubled.function.shown = "map (* 2) {0}"
    assert show_term(k.total(doubled(k.tail(xs)))) == "sum (map (* 2) (tail xs))"


def test_sharing_is_shown_with_let_and_size_is_capped():
    shown = show_term(*k.whens(30, lambda m, s: [k.add(s, m)], [s]))
    assert shown.startswith("let ")
    assert "..." not in shown
    assert len(shown) < 2000
    assert max(map(len, shown.splitlines())) <= 80
    huge = show_term(*k.whens(3000, lambda m, s: [k.add(s, m)], [s]))
    assert "..." in huge
    assert len(huge) < 30_000


@pytest.mark.needs("ghc")
def test_ghc_reads_what_is_printed_with_the_same_meaning(tmp_path):
    random = Random(1)
    lines = [
        "import Prelude hiding (length, take)",
        "import Data.List",
        "data Shape = Dot | Line Integer | Box Integer Bool deriving (Eq, Ord)",
        "positive = all (> (0 :: Integer))",
    ]
    lines[1] += " (genericLength, genericTake)"
    lines += ["length = genericLength :: [Integer] -> Integer"]
    lines += ["take = genericTake :: Integer -> [Integer] -> [Integer]"]
    checks = []
    for place in range(60):
        sort = random.choice((BOOL, INTEGER, k.LIST))
        term, model = k.random_term(random, sort, 4, False), k.random_model(random)
        shown = show_lambda(list(model), term, {}).replace("\n", "\n  ")
        lines += [
            f"f{place} :: Integer -> Integer -> Bool -> Bool -> [Integer] -> [Integer]"
            f" -> Shape -> Shape -> {'[Integer]' if sort is k.LIST else sort}",
            f"f{place} =\n  {shown}",
        ]
        arguments = " ".join(f"({show_value(value, one.sort)})" for one, value in model.items())
        checks.append(f"f{place} {arguments} == {show_value(evaluate(term, model), sort)}")
    lines.append(f"main = print [i | (i, False) <- zip [0 ..] [{', '.join(checks)}]]")
    (tmp_path / "Main.hs").write_text("\n".join(lines))
    command = ["runghc", "-XExtendedDefaultRules", "Main.hs"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ran.stdout == "[]\n", ran.stderr
