"""Counts the prover's work, in steps that each take about as long as one of Z3's resource units.

Note [Charging for remembered work]
What a goal is charged must not depend on what is in a cache. So work is charged in items, each
with a key, and an account pays for a key once. A remembered result keeps the items that went into
it, and every later use presents them again in the same order. An account therefore runs out at the
same item whether the work is done or recalled.
"""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import TypeVar, TypeVarTuple

from stmcheck.limits import Budget, ExhaustedError

STEPS = 6_500_000  # for one obligation, at an effort of 1

# What each kind of work costs, in steps.
QUERY = 11_000
TERM_ENCODED = 25
TERM_MATCHED = 20
TERM_COUNTED = 40
TERM_SIMPLIFIED = 60
CALL_EVALUATED = 4
REPLAY = 20_000

_Arguments = TypeVarTuple("_Arguments")
_Result = TypeVar("_Result")


@dataclass(frozen=True, slots=True)
class Account:
    """A budget, and the items that have been paid for. With no budget it only keeps the items."""

    budget: Budget | None
    paid: dict[Hashable, int] = field(default_factory=dict)

    @property
    def exhausted(self) -> str | None:
        """The name of the first budget to run out, of this one and its parts."""
        return self.budget.ran_out.name if self.budget and self.budget.ran_out else None

    def part(self, percent: int, name: str | None = None) -> "Account":
        return Account(self.budget and self.budget.part(percent, name), self.paid)

    @contextmanager
    def beside(self, percent: int, name: str, extra_percent: int) -> Iterator["Account"]:
        """Like a part, but this one pays only for what it spends beyond the extra."""
        left = self.budget.left if self.budget else STEPS
        budget = Budget(name, left * percent // 100)
        yield Account(budget, self.paid)
        owed = left * (percent - extra_percent) // 100 - budget.left
        if self.budget and owed > 0:
            self.budget.spend(owed)


def new_account(effort: int = 1) -> Account:
    """For all the work on one obligation."""
    return Account(Budget("one check", STEPS * max(effort, 1)))


_accounts: ContextVar[tuple[Account, ...]] = ContextVar("accounts", default=())


@contextmanager
def _charging(account: Account) -> Iterator[None]:
    """Work is charged to it, and to the accounts around it other than one that it is a part of."""
    others = [one for one in _accounts.get() if one.paid is not account.paid]
    token = _accounts.set((account, *others))
    try:
        yield
    finally:
        _accounts.reset(token)


def within(account: Account, task: Callable[[], _Result]) -> _Result | None:
    """None if this account runs out. If one around it does, that is raised."""
    try:
        with _charging(account):
            return task()
    except ExhaustedError as error:
        if error.budget is not account.budget:
            raise
        return None


def charge(key: Hashable, steps: int) -> None:
    """Raises `ExhaustedError` for the innermost account that is empty, and then none pays."""
    owing = [account for account in _accounts.get() if key not in account.paid]
    for account in owing:
        if account.budget:
            account.budget.require()
    for account in owing:
        account.paid[key] = steps
        if account.budget:
            account.budget.spend(steps)


def remembered(
    most: int,
) -> Callable[[Callable[[*_Arguments], _Result]], Callable[[*_Arguments], _Result]]:
    """A cache for a function that charges. See Note [Charging for remembered work]."""

    def decorate(function: Callable[[*_Arguments], _Result]) -> Callable[[*_Arguments], _Result]:
        known: OrderedDict[Hashable, tuple[_Result, dict[Hashable, int]]] = OrderedDict()

        @wraps(function)
        def recall(*arguments: *_Arguments) -> _Result:
            if (found := known.pop(arguments, None)) is not None:
                known[arguments] = found
                for key, steps in found[1].items():
                    charge(key, steps)
                return found[0]
            record = Account(None)
            with _charging(record):
                result = function(*arguments)
            known[arguments] = result, record.paid
            if len(known) > most:
                known.popitem(last=False)
            return result

        return recall

    return decorate
