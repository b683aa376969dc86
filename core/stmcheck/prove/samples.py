"""A repeatable stream of models: the simplest first, then larger and larger random ones."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count
from random import Random

from stmcheck.logic.evaluate import Model, Table, Value, clamp, default_value
from stmcheck.logic.maps import repaired
from stmcheck.logic.reals import Real
from stmcheck.logic.sorts import Kind, Sort, Variant
from stmcheck.logic.terms import Term

_LONGEST_SPINE = 1100
_SMALL_SAMPLES = 24
_WHOLE_SAMPLES = 6
_LARGEST_REAL = 2**100
_REUSE = 0.3
_SIZES = (3, 6, 14, 40)
_SMALL_SIZES = (2, 3, 5, 8)


def samples(variables: Sequence[Term], constants: Sequence[int | Real]) -> Iterator[Model]:
    """Numbers and lengths are often taken from near the constants."""
    sampler = _Sampler(constants)
    for index in count():
        sampler.restyle(index)
        yield {variable: sampler.whole(variable.sort) for variable in variables}


@lru_cache(maxsize=512)
def _small_stream(sorts: tuple[Sort, ...]) -> tuple[list[list[Value]], Iterator[list[Value]]]:
    def stream() -> Iterator[list[Value]]:
        sampler = _Sampler((), _SMALL_SIZES)
        for index in count():
            sampler.restyle(index)
            yield [repaired(sampler.whole(sort), sort) for sort in sorts]

    return [], stream()


def small_samples(variables: Sequence[Term]) -> Iterator[Model]:
    """For the many tests of an induction: small, with valid maps, and drawn once for the sorts."""
    ordered = sorted(variables, key=lambda variable: repr(variable.sort))
    drawn, stream = _small_stream(tuple([variable.sort for variable in ordered]))
    for index in count():
        if index == len(drawn):
            drawn.append(next(stream))
        yield dict(zip(ordered, drawn[index], strict=True))


class _Sampler:
    """Each model has one style, as invariants often want all elements positive or in order."""

    def __init__(self, constants: Sequence[int | Real], sizes: Sequence[int] = _SIZES) -> None:
        self._sizes = sizes
        self._random = Random(0)
        self._near = [n + offset for n in constants if isinstance(n, int) for offset in (0, 1, -1)]
        self._reals = [n for n in constants if isinstance(n, Real) and n.is_finite()]
        self._lengths = [number for number in self._near if 2 < number <= _LONGEST_SPINE]
        self.restyle(0)

    def restyle(self, index: int) -> None:
        self._index = index
        self._size = 1 + index // 4 if index < _SMALL_SAMPLES else self._random.choice(self._sizes)
        self._style = self._random.choice(("any", "any", "positive", "rising", "falling", "same"))
        self._aliasing = index >= _SMALL_SAMPLES and index % 4 == 0
        self._cells = 0
        self._nesting = 0
        self._earlier: dict[Sort, list[Value]] = {}
        self._last = 0

    def whole(self, sort: Sort) -> Value:
        size = self._random.randint(0, self._size)
        if self._index < 3:
            size = self._index
        elif self._index >= _SMALL_SAMPLES and self._lengths and self._random.random() < 0.2:
            size = self._random.choice(self._lengths)
        return self._value(sort, size)

    def _value(self, sort: Sort, size: int) -> Value:
        """Values recur within a model, so that a key is often in a map, or equal to another."""
        if sort.kind is not Kind.DATA or sort.keys or self._index < 3:
            return self._new_value(sort, size)
        earlier = self._earlier.setdefault(sort, [])
        if earlier and self._random.random() < _REUSE:
            return self._random.choice(earlier)
        earlier.append(self._new_value(sort, size))
        return earlier[-1]

    def _new_value(self, sort: Sort, size: int) -> Value:
        match sort.kind:
            case Kind.BOOL:
                return self._index == 1 if self._index < 2 else self._random.random() < 0.5
            case Kind.REAL:
                return self._real(sort)
            case Kind.CELL:
                self._cells += 1
                return self._random.randint(1, self._cells) if self._aliasing else self._cells
            case Kind.FUNCTION if size >= 0:
                parameter, result = sort.parts
                smaller = min(size, 3) - 1
                keys = dict.fromkeys([self._value(parameter, smaller) for _ in range(smaller)])
                entries = tuple([(key, self._value(result, smaller)) for key in keys])
                return Table(entries, self._value(result, smaller))
            case Kind.DATA if size >= -3:
                return self._data(sort, size)
            case Kind.DATA | Kind.FUNCTION:
                return default_value(sort)
            case _:
                return clamp(self._number(sort), sort)

    def _data(self, sort: Sort, size: int) -> Value:
        """`size` is the number of constructors that have a field of the same sort."""
        growing = [variant for variant in sort.variants if sort in variant.fields]
        ending = [variant for variant in sort.variants if variant not in growing]
        variant: Variant = self._random.choice(growing if size > 0 and growing else ending)
        branches = variant.fields.count(sort)
        left = size - 1
        fields = []
        for field in variant.fields:
            if field is sort:
                branches -= 1
                share = self._random.randint(0, left) if branches else left
                left -= share
            elif len(sort.variants) == 1:
                share = size
            else:
                share = self._random.randint(0, 3) - self._nesting
            self._nesting += field is not sort
            fields.append((self._new_value if field is sort else self._value)(field, share))
            self._nesting -= field is not sort
        return (variant.index, *fields)

    def _real(self, sort: Sort) -> Real:
        """Always finite. Tenths are inexact, and so bring out what rounding does."""
        from fractions import Fraction  # most runs never need these

        from stmcheck.logic import ieee

        number = Fraction(self._number(sort))
        if self._index >= _WHOLE_SAMPLES:
            number /= self._random.choice((1, 1, 2, 10, 10, 100))
            if self._reals and self._random.random() < 0.25:
                number = ieee.exact(self._random.choice(self._reals))
                number += self._random.choice((0, 0, 1, -1)) * Fraction(1, 2)
            elif self._index % 8 == 7 and self._random.random() < 0.7:
                number *= Fraction(10) ** self._random.choice((-200, -30, 17))
        return ieee.nearest(number if abs(number) < _LARGEST_REAL else Fraction(1), sort.format)

    def _number(self, sort: Sort) -> int:
        if self._index < 3:
            return (0, 1, -1)[self._index]
        chance = self._random.random()
        if chance < 0.25 and self._near and self._style in ("any", "positive"):
            return self._random.choice(self._near)
        if chance > 0.9 and sort.low is not None and sort.high is not None:
            return self._random.choice((sort.low, sort.high))
        match self._style:
            case "positive":
                return self._random.randint(1, self._size + 1)
            case "rising" | "falling":
                self._last += self._random.randint(1, 2)
                return self._last if self._style == "rising" else 4 * self._size - self._last
            case "same":
                return 1
            case _:
                return self._random.randint(-self._size if sort.low != 0 else 0, self._size)
