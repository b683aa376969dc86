import pytest

import term_kit as k
from stmcheck.logic import terms
from stmcheck.logic.evaluate import Stuck, Table, default_value, evaluate, to_term
from stmcheck.logic.sorts import INTEGER
from term_kit import a, b, n, p, xs


def test_recursive_functions_run_on_long_lists():
    assert evaluate(k.total(xs), {xs: k.list_value(*range(1000))}) == 499_500


@pytest.mark.parametrize(
    ("operation", "expected"), [(k.div, -4), (k.mod, -1), (k.quot, -3), (k.rem, 1)]
)
def test_division_rounds_as_in_haskell(operation, expected):
    assert evaluate(operation(a, b), {a: 7, b: -2}) == expected
    assert evaluate(operation(a, b), {a: 7, b: 0}) == 0


def test_what_is_unspecified_is_the_default():
    assert evaluate(k.cons(k.head(xs), k.tail(xs)), {}) == k.list_value(0)
    tree = k.data("Tree", ("Node", k.SELF, k.SELF), ("Leaf", k.NATURAL))
    assert default_value(tree) == (1, 0)


@pytest.mark.parametrize("stuck", [k.looping(n), k.opaque(n)])
def test_only_a_branch_that_is_taken_gets_stuck(stuck):
    assert evaluate(k.ite(p, 1, stuck), {p: True}) == 1
    assert evaluate(terms.disjoin(p, k.lt(stuck, 0)), {p: True}) is True
    with pytest.raises(Stuck):
        evaluate(k.ite(p, 1, stuck), {p: False})


def test_shared_subterms_are_evaluated_once():
    doubled = squared = a
    for _ in range(100):
        doubled, squared = k.add(doubled, doubled), k.mul(squared, squared)
    assert evaluate(doubled, {a: 1}) == 2**100
    with pytest.raises(Stuck):
        evaluate(squared, {a: 2})


def test_tables_are_applied():
    f = terms.variable("f", k.FUNCTION)
    model = {f: Table(((1, 5),), 7), a: 1, b: 2}
    assert [evaluate(terms.apply(f, one, INTEGER), model) for one in (a, b)] == [5, 7]


def test_values_become_terms():
    assert to_term(k.list_value(1, -2), k.LIST) is k.cons(1, k.cons(-2, k.nil))
