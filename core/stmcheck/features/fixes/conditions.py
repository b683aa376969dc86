"""Conditions on arguments that would rule a counterexample out."""

import operator
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from stmcheck.report import Check

_INTEGER = re.compile(r"-?\d+")
_RELATIONS = {
    "/=": operator.ne,
    ">=": operator.ge,
    "<=": operator.le,
    ">": operator.gt,
    "<": operator.lt,
}
_SHAPES = {"[]": "not (null {})", '""': "not (null {})", "False": "{}", "True": "not {}"}


@dataclass(frozen=True, slots=True)
class Condition:
    """`template` has a `{}` for each of the names."""

    template: str
    names: tuple[str, ...]

    def __str__(self) -> str:
        return self.template.format(*self.names)


def excluding(names: Collection[str], check: Check, chosen: Sequence[Condition]) -> list[Condition]:
    """Those about `names` that the arguments of the counterexample fail, likeliest first."""
    arguments = check.counterexample.arguments if check.counterexample else ()
    values = {name: value for name, value in arguments if name in names}
    numbers = {name: int(value) for name, value in values.items() if _INTEGER.fullmatch(value)}
    clause = check.clause.text if check.clause else ""
    bounds = dict.fromkeys([0, *map(int, re.findall(r"(?<![\w'.])\d+(?![\w.])", clause))])
    shapes = [
        Condition(_SHAPES[value], (name,)) for name, value in values.items() if value in _SHAPES
    ]
    # `/=` excludes one value, which is the cure for a zero divisor and seldom for anything else.
    relations = list(_RELATIONS)[0 if check.code == "may-crash" or "/=" in clause else 1 :]
    useless = {*chosen, *(other for each in chosen for other in _opposites(each))}
    return [c for c in (*_comparisons(numbers, bounds, relations), *shapes) if c not in useless]


def _opposites(condition: Condition) -> Iterator[Condition]:
    """Those that would leave one value at most, together with this one."""
    yield Condition(condition.template, condition.names[::-1])
    match condition.template.split():
        case ["{}", ("<" | "<=" | ">" | ">=") as relation, bound]:
            for other in (">", ">=") if "<" in relation else ("<", "<="):
                yield Condition(f"{{}} {other} {bound}", condition.names)


def _comparisons(
    numbers: dict[str, int], bounds: Collection[int], relations: list[str]
) -> Iterator[Condition]:
    for relation in relations:
        holds = _RELATIONS[relation]
        for name, value in numbers.items():
            for bound in bounds:
                if not holds(value, bound):
                    yield Condition(f"{{}} {relation} {bound}", (name,))
        if relation in ("<=", "<"):
            for one, other in permutations(numbers, 2):
                if not holds(numbers[one], numbers[other]):
                    yield Condition(f"{{}} {relation} {{}}", (one, other))
