"""Counting by itself, with no search for a counterexample to cover for it."""

import pytest

import term_kit as k
from stmcheck.logic import terms
from stmcheck.logic.sorts import BOOL
from stmcheck.prove.counting import trials
from stmcheck.prove.counting.search import unproved
from stmcheck.prove.decide import Goal
from stmcheck.prove.work import new_account
from term_kit import a, b, n, xs, ys


@pytest.fixture(autouse=True)
def only_proofs_reject_laws(monkeypatch):
    monkeypatch.setattr(trials, "fails", lambda statement: False)


def is_proved(claim, *hypotheses):
    return unproved(Goal(hypotheses, claim), new_account()) is terms.TRUE


def keeping(test):
    def body(f):
        rest = f(k.tail(xs))
        return k.ite(k.null(xs), k.nil, k.ite(test(k.head(xs)), k.cons(k.head(xs), rest), rest))

    return k.define("filter", (xs,), k.LIST, body)


def with_recursion(called, whole=xs):
    """As the evaluator records it, for a function whose last parameter is its list."""
    function = called.function
    again = (*function.parameters[:-1], terms.select(whole.sort.variants[1], 1, whole))
    goes_on = terms.negate(terms.is_variant(whole.sort.variants[0], whole))
    function.recursions = (terms.Recursion(goes_on, again),)
    return called


size = with_recursion(
    k.define("length", (xs,), k.INTEGER, lambda f: k.ite(k.null(xs), 0, k.add(1, f(k.tail(xs)))))
)
small = with_recursion(keeping(lambda x: k.lt(x, 5)))
large = with_recursion(keeping(lambda x: k.lt(4, x)))
huge = with_recursion(keeping(lambda x: k.lt(5, x)))


def test_filters_that_cover_a_list_add_up_to_it():
    assert is_proved(k.eq(k.add(size(small(xs)), size(large(xs))), size(xs)))
    assert not is_proved(k.eq(k.add(size(small(xs)), size(huge(xs))), size(xs)))


def test_a_stricter_filter_keeps_fewer():
    assert is_proved(k.le(size(huge(xs)), size(large(xs))))
    assert not is_proved(k.le(size(large(xs)), size(huge(xs))))
    assert not is_proved(k.le(size(huge(xs)), size(large(ys))))


def test_a_guess_that_is_not_proved_is_not_used():
    def body(f):
        return k.ite(terms.disjoin(k.null(xs), k.eq(k.head(xs), 77)), 0, k.add(1, f(k.tail(xs))))

    up_to_77 = with_recursion(k.define("count", (xs,), k.INTEGER, body))
    assert not is_proved(k.eq(up_to_77(k.cons(n, xs)), up_to_77(xs)), k.eq(n, 77))


def test_a_number_out_of_range_in_a_branch_not_taken_proves_nothing():
    naturals = k.list_of(k.NATURAL)
    empty, more = naturals.variants
    whole = terms.variable("ns", naturals)

    def body(f):
        first, rest = terms.select(more, 0, whole), terms.select(more, 1, whole)
        return terms.disjoin(terms.is_variant(empty, whole), terms.conjoin(k.le(0, first), f(rest)))

    none_negative = with_recursion(k.define("all", (whole,), BOOL, body), whole)
    made = terms.build(more, [k.sub(a, b), whole])
    assert is_proved(none_negative(whole))
    assert not is_proved(k.le(b, a), terms.implies(k.le(b, a), none_negative(made)))
    assert not is_proved(none_negative(made))
