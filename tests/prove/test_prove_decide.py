import os
import subprocess
import sys
from itertools import product
from pathlib import Path
from random import Random

import pytest

import term_kit as k
from stmcheck.logic import terms
from stmcheck.logic.evaluate import evaluate, to_term
from stmcheck.logic.sorts import BOOL, INTEGER, Variant
from stmcheck.logic.terms import FALSE, conjoin, disjoin, negate
from stmcheck.prove.decide import Goal, Open, Proved, Refuted, decide, satisfiable
from stmcheck.prove.query import Reach, check
from stmcheck.prove.solver import Status
from stmcheck.prove.termination import sufficient_condition
from term_kit import a, b, n, p, s, xs, ys


def outcome(claim, *hypotheses):
    return decide(Goal(hypotheses, claim), lambda model: True)


def counterexample(claim, *hypotheses):
    result = outcome(claim, *hypotheses)
    assert isinstance(result, Refuted), result
    assert evaluate(conjoin(*hypotheses, negate(claim)), result.model)
    return result.model


def counting(stop, step, parameters=(n,)):
    return k.define(
        "count",
        parameters,
        INTEGER,
        lambda f: k.ite(stop, 0, k.add(1, f(*step))),
        ends=lambda ends: disjoin(stop, ends(*step)),
    )


def test_linear_arithmetic():
    assert outcome(k.le(0, k.sub(a, n)), k.le(0, b), k.le(k.add(n, b), a)) == Proved()


def test_a_definition_is_unfolded_on_unknown_data():
    claim = k.eq(k.total(k.tail(xs)), k.sub(s, k.head(xs)))
    assert outcome(claim, k.eq(k.total(xs), s), k.lt(0, s)) == Proved()


def test_hypotheses_that_contradict_prove_an_unrelated_claim():
    assert outcome(p, k.lt(a, b), k.lt(b, n), k.lt(n, a)) == Proved()


def test_the_papers_bug_has_the_smallest_counterexample():
    model = counterexample(k.eq(k.total(k.cons(n, xs)), s), k.eq(k.total(xs), s))
    assert model == {xs: k.list_value(), s: 0, n: 1}


def test_a_rare_number_is_found():
    assert counterexample(negate(k.eq(k.mul(3, n), 21963)), k.lt(5, a)) == {n: 7321, a: 6}


def test_a_rare_list_is_found():
    model = counterexample(k.lt(k.length(xs), 2), k.eq(k.total(xs), 91_237), k.positive(xs))
    assert evaluate(k.length(xs), model) < 4


@pytest.mark.parametrize("limit", [10, 100, 1000])
def test_a_long_list_is_found(limit):
    claim = k.eq(k.total(k.take(limit, k.cons(n, xs))), k.add(s, n))
    model = counterexample(claim, k.eq(k.total(xs), s), k.le(k.length(xs), limit))
    assert evaluate(k.length(xs), model) == limit


def test_a_bounded_search_proves_nothing():
    result = outcome(k.lt(k.length(xs), 1_000_000))
    assert isinstance(result, Open)
    assert not result.unconfirmed
    assert result.remaining is k.lt(k.length(xs), 1_000_000)


def test_only_a_confirmed_model_refutes():
    offered = []
    result = decide(Goal((), k.lt(a, b)), lambda model: bool(offered.append(model)))
    assert isinstance(result, Open)
    assert result.unconfirmed
    assert 1 < len(offered) <= 30


def test_a_counterexample_fits_in_64_bits():
    assert isinstance(outcome(k.lt(a, 2**63)), Open)


def test_a_function_with_no_body_is_consistent_and_its_models_are_offered():
    assert outcome(k.eq(k.opaque(a), k.opaque(b)), k.le(a, b), k.le(b, a)) == Proved()
    assert outcome(k.lt(0, k.opaque(a)), k.eq(k.mul(2, a), 6)) == Refuted({a: 3})
    assert "`hash`" in decide(Goal((), k.lt(0, k.opaque(a))), lambda model: False).reason


@pytest.mark.parametrize("argument", [n, 0])
def test_a_function_that_does_not_end_proves_nothing(argument):
    call = k.looping(argument)
    assert outcome(k.lt(call, 0)) != Proved()
    assert outcome(FALSE, k.eq(call, s)) != Proved()
    assert outcome(k.looping.ends(argument)) != Proved()
    assert satisfiable([k.eq(call, s)]) is None


@pytest.mark.parametrize(
    ("stop", "step"),
    [
        (k.le(n, 0), (k.sub(n, 1), b)),
        (k.lt(b, n), (k.add(n, 2), b)),
        (k.le(100, n), (k.add(n, 1), b)),
        (k.le(n, 1), (k.div(n, 2), b)),
    ],
)
def test_a_measure_shows_that_a_function_ends(stop, step):
    count = counting(stop, step, (n, b))
    assert (
        outcome(conjoin(count.ends(n, b), disjoin(stop, k.lt(count(*step), count(n, b)))))
        == Proved()
    )


def test_counting_to_an_equality_ends_only_from_one_side():
    count = counting(k.eq(n, 0), [k.sub(n, 1)])
    assert outcome(count.ends(a), k.le(0, a)) == Proved()
    assert outcome(count.ends(a)) != Proved()
    assert outcome(counting(k.eq(n, 0), [k.sub(n, 2)]).ends(a), k.le(0, a)) != Proved()


def test_ending_on_naturals_says_nothing_of_negative_arguments():
    m = terms.variable("m", k.NATURAL)
    count = counting(k.eq(m, 0), [k.sub(m, 1)], (m,))
    assert outcome(count.ends(m)) == Proved()
    assert outcome(count.ends(k.sub(m, 1))) != Proved()


@pytest.mark.parametrize(
    ("inner", "ends"), [(k.looping, False), (counting(k.le(n, 0), [k.sub(n, 1)]), True)]
)
def test_a_function_ends_only_if_those_it_calls_do(inner, ends):
    each = k.define(
        "each",
        (xs,),
        INTEGER,
        lambda f: k.ite(k.null(xs), 0, k.add(inner(k.head(xs)), f(k.tail(xs)))),
        ends=lambda e: disjoin(k.null(xs), conjoin(inner.ends(k.head(xs)), e(k.tail(xs)))),
    )
    assert (outcome(each.ends(ys)) == Proved()) is ends


@pytest.mark.parametrize("op", sorted(terms.DIVISIONS))
def test_the_solver_divides_as_haskell_does(op):
    for left, right in product((7, -7, 6, 0), (2, -2)):
        wrong = negate(k.eq(terms.arithmetic(op, a, b), terms.ARITHMETIC[op](left, right)))
        finding = check([k.eq(a, left), k.eq(b, right), wrong], Reach(1), sufficient_condition)
        assert finding.status is Status.UNSATISFIABLE


def test_a_zero_divisor_gives_nothing_away():
    assert outcome(k.eq(k.div(a, 0), 0)) != Proved()
    assert outcome(k.eq(k.div(a, 0), k.quot(a, 0)), k.lt(0, a)) != Proved()


def test_ranges_are_assumed_and_respected():
    naturals = k.list_of(k.NATURAL)
    m, ms = terms.variable("m", k.NATURAL), terms.variable("ms", naturals)
    first = terms.select(naturals.variants[1], 0, ms)
    assert outcome(k.le(a, k.add(first, m)), k.le(a, 0)) == Proved()
    assert counterexample(k.lt(a, 0), k.eq(m, k.sub(a, 5))) == {m: 0, a: 5}


def test_the_order_on_data_is_strict_and_total():
    zs = terms.variable("zs", k.LIST)
    assert outcome(k.lt(xs, zs), k.lt(xs, ys), k.lt(ys, zs)) == Proved()
    assert outcome(k.eq(xs, ys), k.le(xs, ys), k.le(ys, xs)) == Proved()
    assert outcome(k.le(terms.build(k.SHAPE.variants[0], ()), k.shape)) == Proved()
    assert counterexample(k.le(xs, ys)) == {xs: k.list_value(0), ys: k.list_value()}


def test_a_function_variable_gets_a_table():
    f = terms.variable("f", k.FUNCTION)
    at_a, at_b = (terms.apply(f, one, INTEGER) for one in (a, b))
    assert outcome(k.eq(at_a, at_b), k.eq(a, b)) == Proved()
    assert counterexample(negate(k.eq(k.mul(3, at_a), 3003)), k.eq(k.mul(2, at_b), 154))[f].entries


def test_mutually_recursive_types():
    tree = k.data("Tree")
    forest = k.list_of(tree)
    tree.variants.append(Variant("Node", 0, tree, (INTEGER, forest)))
    root = terms.variable("root", tree)
    children = terms.select(tree.variants[0], 1, root)
    child = terms.select(forest.variants[1], 0, children)
    some = terms.is_variant(forest.variants[1], children)
    assert outcome(negate(k.eq(child, root)), some) == Proved()
    label = terms.select(tree.variants[0], 0, child)
    model = counterexample(negate(k.eq(k.mul(7, label), 7007)), some)
    assert model == {root: (0, 0, k.list_value((0, 1001, (0,))))}


def test_cells_differ_unless_the_failure_needs_them_equal():
    one, other = (terms.variable(name, k.CELL) for name in ("one", "other"))
    same = k.eq(one, other)
    model = counterexample(negate(k.eq(k.mul(3, a), k.ite(same, 300, 600))))
    assert model[one] != model[other]
    model = counterexample(negate(same))
    assert model[one] == model[other]


def test_nonlinear_arithmetic_comes_back():
    def cube(x):
        return k.mul(x, k.mul(x, x))

    assert outcome(k.le(0, k.mul(a, b)), k.le(0, a), k.le(0, b)) == Proved()
    fermat = negate(k.eq(k.add(cube(a), cube(b)), cube(n)))
    assert isinstance(outcome(fermat, k.lt(0, a), k.lt(0, b)), Open)


def test_thirty_conditional_steps():
    def withdraw(amount, balance):
        return [k.ite(k.le(amount, balance), k.sub(balance, amount), balance)]

    (balance,) = k.whens(30, withdraw, [s])
    assert outcome(k.le(0, balance), k.le(0, s)) == Proved()
    (balance,) = k.whens(30, lambda amount, balance: [k.add(balance, amount)], [s])
    assert outcome(k.le(0, balance), k.le(0, s)) == Proved()
    assert counterexample(k.lt(balance, 10_000), k.eq(s, 0))


def test_satisfiable():
    assert satisfiable([]) is True
    assert satisfiable([k.eq(k.mul(3, n), 21963)]) is True
    assert satisfiable([k.eq(k.total(xs), 91_237), k.positive(xs)]) is True
    assert satisfiable([k.lt(a, b), k.lt(b, n), k.lt(n, a)]) is False
    assert satisfiable([k.lt(k.length(xs), 0)]) is not True
    assert satisfiable([k.lt(1_000_000, k.length(xs))]) is None


@pytest.mark.parametrize("seed", range(3))
def test_the_encoding_agrees_with_evaluate(seed):
    random = Random(seed)
    for _ in range(30):
        term, model = k.random_term(random, BOOL, 3, False), k.random_model(random)
        fixed = [k.eq(one, to_term(value, one.sort)) for one, value in model.items()]
        true = term if evaluate(term, model) else negate(term)
        for assertion, status in ((true, Status.SATISFIABLE), (negate(true), Status.UNSATISFIABLE)):
            assert check([*fixed, assertion], Reach(9), sufficient_condition).status is status


def random_outcomes(seeds):
    for seed in seeds:
        random = Random(seed)
        claim, hypothesis = k.random_term(random, BOOL, 3), k.random_term(random, BOOL, 2)
        yield terms.implies(hypothesis, claim), outcome(claim, hypothesis)


def test_outcomes_agree_with_evaluate():
    random = Random(0)
    for goal, result in random_outcomes(range(150)):
        if isinstance(result, Refuted):
            assert not evaluate(goal, result.model)
        elif isinstance(result, Proved):
            assert all(evaluate(goal, k.random_model(random)) for _ in range(50))


def test_outcomes_do_not_depend_on_the_process_or_on_earlier_goals():
    program = (
        "from test_prove_decide import random_outcomes\n"
        "print([result for _, result in random_outcomes(range(59, -1, -1))][::-1])"
    )
    ran = subprocess.run(
        [sys.executable, "-c", program],
        cwd=Path(__file__).parent,
        env=os.environ | {"PYTHONHASHSEED": "7", "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        text=True,
    )
    assert ran.stdout.strip() == str([result for _, result in random_outcomes(range(60))])
