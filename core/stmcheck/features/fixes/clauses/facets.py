"""The parts of a variable's contents that a clause can speak of."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import nan
from operator import itemgetter
from typing import Any

from stmcheck.guessing.measures import is_measurable
from stmcheck.ir.program import Program
from stmcheck.logic.ieee import exact
from stmcheck.logic.reals import DOUBLE, FLOAT, Real
from stmcheck.names.scope import Entity, Scope
from stmcheck.symbolic.representation import field_types
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

FRACTIONAL = (DOUBLE, FLOAT)
_EQ = "Model.Base.Eq"
_DEEPEST = 2
_MOST_CONSTRUCTORS = 5


@dataclass(frozen=True, slots=True)
class Facet:
    """`selectors` lead to it, the first applied first. With a `constructor`, it is that test."""

    type: Type
    read: Callable[[Any], Any]
    selectors: tuple[str, ...] = ()
    constructor: str | None = None

    def of(self, name: str, relation: str = "==") -> str:
        """As an argument."""
        for selector in self.selectors:
            name = f"({selector} {name})"
        return f"({name} {relation} {self.constructor})" if self.constructor else name


def facets(scope: Scope, program: Program, type_: Type, depth: int = 0) -> Iterator[Facet]:
    if is_measurable(type_) or type_.name in FRACTIONAL:
        yield Facet(type_, _comparable if type_.name in FRACTIONAL else lambda value: value)
        return
    constructors = program.constructors(type_.name) or ()
    if 1 < len(constructors) <= _MOST_CONSTRUCTORS and program.is_structural(_EQ, type_):
        for each in constructors:
            if not each.fields and (name := spelling(scope, types.unqualified(each.name))):
                yield Facet(types.BOOL, _is_variant(each.index), constructor=name)
    if len(constructors) != 1 or depth == _DEEPEST:
        return
    only = constructors[0]
    labels = ("fst", "snd") if type_.name == types.tuple_name(2) else only.labels
    for position, (label, part) in enumerate(
        zip(labels, field_types(only, type_), strict=False), 1
    ):
        if selector := spelling(scope, label):
            for inner in facets(scope, program, part, depth + 1):
                read = inner.read if only.is_newtype else _after(itemgetter(position), inner.read)
                yield Facet(inner.type, read, (selector, *inner.selectors), inner.constructor)


def _comparable(number: Real) -> Fraction | float:
    return exact(number) if number.is_finite() else nan


def _is_variant(index: int) -> Callable[[Any], bool]:
    return lambda value: bool(value[0] == index)


def _after(first: Callable[[Any], Any], then: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda value: then(first(value))


def spelling(scope: Scope, name: str) -> str | None:
    spellings = (name, *(f"{each.alias}.{name}" for each in scope.module.imports))
    return next((each for each in spellings if isinstance(scope.value(each), Entity)), None)
