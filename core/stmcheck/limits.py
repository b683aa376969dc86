"""Budgets. They count work and never time, so they run out at the same point on every machine."""

from dataclasses import dataclass, field


@dataclass(slots=True, eq=False)
class Budget:
    """So many steps of some work. `name` completes "the budget for ...", for the user to read.

    Any step may begin while something is left, so its cost need not be known until it is done.
    """

    name: str
    left: int
    _whole: "Budget | None" = field(default=None, repr=False)
    ran_out: "Budget | None" = field(default=None, init=False, repr=False)  # it, or a part of it

    def require(self) -> None:
        """Raises `ExhaustedError` if nothing is left."""
        if self.left <= 0:
            budget: Budget | None = self
            while budget is not None:
                budget.ran_out, budget = budget.ran_out or self, budget._whole
            raise ExhaustedError(self)

    def spend(self, steps: int = 1) -> None:
        """Raises `ExhaustedError` if nothing was left."""
        self.require()
        steps = min(steps, self.left)
        if self._whole is not None:
            self._whole.spend(steps)
        self.left -= steps

    def part(self, percent: int, name: str | None = None) -> "Budget":
        """A share of what is left. What it spends, this spends; the rest is safe from it."""
        return Budget(name or self.name, self.left * percent // 100, self)


class ExhaustedError(Exception):
    """Says which budget ran out."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self.budget = budget

    def __str__(self) -> str:
        return exhaustion(self.budget.name)


def exhaustion(name: str) -> str:
    return f"the budget for {name} ran out"
