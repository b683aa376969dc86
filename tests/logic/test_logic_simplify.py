from random import Random

import pytest

import term_kit as k
from stmcheck.logic import terms
from stmcheck.logic.evaluate import evaluate
from stmcheck.logic.simplify import simplify, tidy
from stmcheck.logic.sorts import BOOL, INTEGER
from stmcheck.logic.terms import FALSE, TRUE, conjoin, disjoin, negate
from term_kit import a, b, n, p, q, s, xs, ys


def size(term):
    return len(list(terms.subterms(term)))


def test_the_papers_example_needs_no_solver():
    assert simplify(k.eq(k.total(k.cons(n, xs)), k.add(s, n)), [k.eq(k.total(xs), s)]) is TRUE


def test_a_known_variant_unfolds_a_call():
    assert simplify(k.total(xs), [k.null(xs)]) is terms.integer(0)


def test_a_call_on_unknown_data_stays():
    assert simplify(k.take(10, xs)) is k.take(10, xs)
    assert simplify(k.append(xs, k.cons(1, k.nil))) is k.append(xs, k.cons(1, k.nil))


def test_a_call_that_may_not_end_stays():
    assert simplify(k.looping(1)) is k.looping(1)
    assert simplify(k.looping.ends(1)) is k.looping.ends(1)


def test_bounds_on_the_same_sum_decide_each_other():
    assert simplify(k.lt(0, k.add(a, 1)), [k.le(0, a)]) is TRUE
    assert simplify(k.le(0, k.sub(a, b)), [k.le(b, a)]) is TRUE
    assert simplify(k.lt(0, a), [k.le(0, a)]) is k.lt(0, a)


def test_thirty_conditional_updates_cancel():
    entries, total = k.whens(30, lambda m, xs, s: (k.cons(m, xs), k.add(s, m)), (xs, s))
    assert simplify(k.eq(k.total(entries), total), [k.eq(k.total(xs), s)]) is TRUE


def test_tests_that_recur_in_a_graph_do_not_multiply_it():
    tests = [terms.variable(f"c{place}", BOOL) for place in range(30)]
    term = a
    for test in tests * 2:
        term = k.ite(test, k.mul(term, b), k.sub(term, n))
    assert size(tidy(term)) < 40 * size(term)
    assert size(simplify(term)) < 100 * size(term)


@pytest.mark.parametrize(
    "dead",
    [
        conjoin(k.null(xs), disjoin(conjoin(negate(k.null(xs)), p), negate(k.null(xs)))),
        conjoin(*[negate(terms.is_variant(variant, k.shape)) for variant in k.SHAPE.variants]),
        conjoin(*[terms.is_variant(variant, k.shape) for variant in k.SHAPE.variants[:2]]),
        conjoin(negate(conjoin(k.null(xs), p)), k.null(xs), p),
        conjoin(k.eq(a, 0), k.eq(a, 1)),
        conjoin(negate(k.lt(a, b)), negate(k.eq(a, b)), negate(k.lt(b, a))),
        conjoin(
            *[
                negate(conjoin(one, other))
                for one in (k.null(xs), negate(k.null(xs)))
                for other in (k.null(ys), negate(k.null(ys)))
            ]
        ),
    ],
)
def test_tidy_finds_dead_fall_through(dead):
    assert tidy(dead) is FALSE


def test_tidy_keeps_the_users_shape():
    kept = k.add(k.add(a, 1), k.total(k.cons(1, xs)))
    assert tidy(k.ite(p, k.ite(q, k.ite(p, kept, b), n), s)) is k.ite(p, k.ite(q, kept, n), s)


@pytest.mark.parametrize("seed", range(8))
def test_simplify_and_tidy_agree_with_evaluate(seed):
    random = Random(seed)
    for _ in range(100):
        term = k.random_term(random, random.choice((BOOL, BOOL, INTEGER, k.LIST)), 4)
        known = [k.random_term(random, BOOL, 2) for _ in range(random.randint(0, 2))]
        tidied, simplified = tidy(term), simplify(term, known)
        for _ in range(20):
            model = k.random_model(random)
            expected = evaluate(term, model)
            assert evaluate(tidied, model) == expected
            if evaluate(conjoin(*known), model):
                assert evaluate(simplified, model) == expected
