import pytest

import term_kit as k
from stmcheck.limits import Budget, ExhaustedError
from stmcheck.prove.decide import Goal, Open, Proved, decide, satisfiable
from stmcheck.prove.work import Account, new_account
from term_kit import a, b, n, xs

BY_INDUCTION = Goal((k.positive(xs),), k.le(k.length(k.take(n, xs)), k.total(xs)))


def attempt(account):
    return decide(BY_INDUCTION, lambda model: True, account=account)


def test_a_budget_says_which_ran_out():
    budget = Budget("walking", 3)
    budget.spend(2)
    budget.spend(2)
    with pytest.raises(ExhaustedError, match="the budget for walking ran out"):
        budget.spend()


def test_a_part_takes_no_more_than_its_share():
    whole = Budget("travel", 100)
    part = whole.part(60, "walking")
    part.spend(1000)
    with pytest.raises(ExhaustedError) as raised:
        part.spend()
    assert raised.value.budget is whole.ran_out is part
    assert whole.left == 40


def test_recalled_work_costs_what_it_did_the_first_time():
    limits = [1, 20_000, 60_000, 100_000, 150_000, 250_000, 400_000, 5_000_000]

    def results():
        accounts = [Account(Budget("a test", steps)) for steps in limits]
        return [(attempt(account), account.budget.left) for account in accounts]

    first = results()
    assert first[0][0].exhausted == "a test"
    assert first[-1][0] == Proved()
    assert results() == first


def test_attempts_on_one_account_share_its_budget():
    account = Account(Budget("a test", 1))
    assert isinstance(attempt(account), Open)
    cycle = [k.lt(a, b), k.lt(b, n), k.lt(n, a)]
    assert satisfiable(cycle, account) is None
    assert satisfiable(cycle, new_account()) is False
