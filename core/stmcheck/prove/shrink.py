"""Makes a counterexample small: short lists, numbers near zero, and cells that differ."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any, TypeAlias

from stmcheck.logic.evaluate import Model, Table, Value, clamp, default_value
from stmcheck.logic.reals import Real
from stmcheck.logic.sorts import Kind, Sort
from stmcheck.logic.terms import Term

# Tries a value in some place of the model, and keeps it there if the goal still fails.
_Attempt: TypeAlias = Callable[[Value], bool]

_WORK = 30_000  # the sum of the sizes of the models tried
_MOST_ATTEMPTS = 500
_PASSES = 3


class _Spent(Exception):
    """No attempts are left."""


def leaves(value: Value, sort: Sort) -> Iterator[tuple[int, Sort]]:
    """The integers in a value, with their sorts."""
    pending = [(value, sort)]
    while pending:
        value, sort = pending.pop()
        if isinstance(value, tuple):
            pending += zip(value[1:], sort.variants[value[0]].fields, strict=True)
        elif isinstance(value, Table):
            pending.append((value.default, sort.parts[1]))
            for entry in value.entries:
                pending += zip(entry, sort.parts, strict=True)
        elif not isinstance(value, Real):
            yield value, sort


def shrink(model: Model, free: Sequence[Term], fails: Callable[[Model], Model | None]) -> Model:
    """`fails` recomputes the variables that are not free, and gives None unless the goal fails."""
    numbers = [leaf for one, value in model.items() for leaf in leaves(value, one.sort)]
    cells = count(1 + max([n for n, sort in numbers if sort.kind is Kind.CELL], default=0))
    attempts = min(_MOST_ATTEMPTS, _WORK // (1 + len(numbers)))

    def attempt(changes: Model) -> bool:
        nonlocal model, attempts
        attempts -= 1
        if attempts < 0:
            raise _Spent
        smaller = fails(model | changes)
        model = smaller or model
        return smaller is not None

    def attempt_one(variable: Term, value: Value) -> bool:
        return attempt({variable: value})

    def separate(number: int, sort: Sort) -> int:
        return next(cells) if sort.kind is Kind.CELL else number

    with suppress(_Spent):
        if sum(sort.kind is Kind.CELL for _, sort in numbers) > 1:
            separated = {one: _mapped(model[one], one.sort, separate) for one in free}
            if not attempt(separated):
                for one, value in separated.items():
                    if value != model[one]:
                        attempt({one: value})
        for _ in range(_PASSES):
            before = model
            for one in free:
                _shrink(model[one], one.sort, partial(attempt_one, one))
            if model == before:
                break
    return model


def _mapped(value: Value, sort: Sort, change: Callable[[int, Sort], int]) -> Value:
    if isinstance(value, tuple):
        fields = zip(value[1:], sort.variants[value[0]].fields, strict=True)
        return (value[0], *[_mapped(part, field, change) for part, field in fields])
    return value if isinstance(value, Table | bool | Real) else change(value, sort)


def _shrink(value: Value, sort: Sort, attempt: _Attempt) -> Value:
    simplest = default_value(sort)
    if sort.kind is Kind.CELL or value == simplest:
        return value
    has_cells = isinstance(simplest, tuple) and any(
        leaf.kind is Kind.CELL for _, leaf in leaves(simplest, sort)
    )
    if not has_cells and attempt(simplest):
        return simplest
    if isinstance(value, Table):
        return _shrink_table(value, sort, attempt)
    if isinstance(value, Real):
        from stmcheck.logic.ieee import simpler  # most runs never need it

        return next(filter(attempt, simpler(value, sort.format)), value)
    if isinstance(value, tuple):
        return _shrink_fields(
            _flattened(_shortened(value, sort, attempt), sort, attempt), sort, attempt
        )
    return value if isinstance(value, bool) else _shrink_number(value, sort, attempt)


def _shrink_number(number: int, sort: Sort, attempt: _Attempt) -> int:
    for small in (1, -1, 2, -2, abs(number)):
        if small == number:
            break
        if abs(small) <= abs(number) and clamp(small, sort) == small and attempt(small):
            number = small
            break
    passes = clamp(0, sort)
    # A number that an equation fixes has a neighbour that passes: do not search for nothing.
    nearer = number - (1 if number > 0 else -1)
    if abs(number) <= 2 or clamp(nearer, sort) != nearer or not attempt(nearer):
        return number
    number = nearer
    while abs(number - passes) > 1:
        middle = (number + passes) // 2
        number, passes = (middle, passes) if attempt(middle) else (number, middle)
    return number


def _children(value: tuple[Any, ...], sort: Sort) -> list[tuple[Any, ...]]:
    fields = sort.variants[value[0]].fields
    return [part for part, field in zip(value[1:], fields, strict=True) if field is sort]


def _shortened(value: tuple[Any, ...], sort: Sort, attempt: _Attempt) -> tuple[Any, ...]:
    """Replace a value by one inside it, in strides that double while they succeed."""
    stride = 1
    while stride:
        candidates = _children(value, sort)
        for _ in range(stride - 1):
            candidates = _children(candidates[-1], sort) if candidates else []
        shorter = next((one for one in candidates if attempt(one)), None)
        value, stride = (value, stride // 2) if shorter is None else (shorter, stride * 2)
    return value


def _flattened(value: tuple[Any, ...], sort: Sort, attempt: _Attempt) -> tuple[Any, ...]:
    """Set all the numbers of a long value at once."""
    if not any(_children(child, sort) for child in _children(value, sort)):
        return value
    for small in (0, 1):

        def change(number: int, leaf: Sort, small: int = small) -> int:
            return number if leaf.kind is Kind.CELL else clamp(small, leaf)

        flat = _mapped(value, sort, change)
        if isinstance(flat, tuple) and (flat == value or attempt(flat)):
            return flat
    return value


def _shrink_fields(value: tuple[Any, ...], sort: Sort, attempt: _Attempt) -> Value:
    parts = list(value)
    for place, field in enumerate(sort.variants[value[0]].fields, 1):

        def within(part: Value, place: int = place) -> bool:
            return attempt((*parts[:place], part, *parts[place + 1 :]))

        parts[place] = _shrink(parts[place], field, within)
    return tuple(parts)


def _shrink_table(table: Table, sort: Sort, attempt: _Attempt) -> Table:
    for _, result in table.entries:
        if attempt(Table((), result)):
            table = Table((), result)
            break
    for entry in table.entries:
        fewer = Table(tuple([other for other in table.entries if other != entry]), table.default)
        table = fewer if attempt(fewer) else table
    entries = table.entries
    default = _shrink(table.default, sort.parts[1], lambda value: attempt(Table(entries, value)))
    return Table(entries, default)
