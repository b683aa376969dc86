"""What inference knows at one place in a declaration."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stmcheck.names.fixity import DEFAULT_FIXITY, Fixity
from stmcheck.names.scope import Entity, Scope
from stmcheck.report import Respelling
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.typecheck import tree
from stmcheck.typecheck.signatures import Namer, Scheme, TypeReader
from stmcheck.typecheck.types import Type, substitute
from stmcheck.typecheck.unify import Solver

IMPLIES = "==>"


class AnnotationError(Exception):
    def __init__(
        self,
        message: str,
        span: Span,
        types: Sequence[Type] = (),
        respelling: Respelling | None = None,
    ) -> None:
        self.respelling = respelling
        self.message = message
        self.span = span
        self.types = types  # those that did not fit


class Wanted(NamedTuple):
    constraint: Type
    givens: tuple[Type, ...]
    span: Span | None


class Alias(NamedTuple):
    """A name in a contract that stands for an expression, or for why it cannot be used yet."""

    expression: tree.Expression
    type: Type
    cell: tuple[tree.Expression, Type] | None = None  # whose contents it is
    objection: str | None = None


@dataclass(slots=True, eq=False)
class Place:
    """A `tree.Point` and what is in scope there."""

    environment: Environment
    type: Type
    point: tree.Point | None = None  # None if the code around it was not understood
    after: ast.BindStatement | None = None  # whose variables have just been bound


class Binder(NamedTuple):
    variable: tree.Variable
    depth: int
    shadows: bool


@dataclass(slots=True, eq=False)
class Inference:
    """The state of inferring one top-level group, or one annotation."""

    scope: Scope
    solver: Solver
    namer: Namer
    scheme_of: Callable[[Entity], Scheme]
    wanted: list[Wanted] = field(default_factory=list)
    fields: list[tree.FieldUse] = field(default_factory=list)

    # For the functions that an `invariant in` names.
    watched: frozenset[str] = frozenset()
    places: list[Place] = field(default_factory=list)
    binders: list[tuple[str, Binder]] = field(default_factory=list)

    # For annotations.
    is_annotation: bool = False
    uses_old: bool = False
    undecided: list[Type] = field(default_factory=list)  # not yet known to be cells or not
    hiding: frozenset[tree.Variable] = frozenset()  # locals that are not meant where applied
    mentioned: list[Type] = field(default_factory=list)  # of the user's own variables
    distinguished: list[tuple[Type, Span]] = field(default_factory=list)


class Environment(NamedTuple):
    inference: Inference
    owner: str  # the top-level declaration, as written
    function: str  # the nearest named function
    level: int = 0
    depth: int = 0  # of blocks, for "the outermost" of two bindings
    values: Mapping[str, tree.Variable | Alias] = {}
    type_variables: Mapping[str, Type] = {}
    fixities: Mapping[str, Fixity] = {}
    givens: tuple[Type, ...] = ()
    open_records: tuple[tree.Variable, ...] = ()  # matched by `K {..}`, with `K` out of reach
    place: Place | None = None
    reads_cells: bool = False
    keeps_cells: bool = False  # inside `distinct`
    is_old: bool = False

    @property
    def scope(self) -> Scope:
        return self.inference.scope

    @property
    def solver(self) -> Solver:
        return self.inference.solver

    def has_extension(self, name: str) -> bool:
        return name in self.inference.scope.module.extensions

    def fresh(self, tainted: bool = False) -> Type:
        return self.inference.solver.fresh(self.level, tainted)

    def unify(self, actual: Type, expected: Type) -> None:
        self.inference.solver.unify(actual, expected)

    def want(self, constraint: Type, span: Span | None) -> None:
        self.inference.wanted.append(Wanted(constraint, self.givens, span))

    def nested(self) -> Environment:
        return self._replace(depth=self.depth + 1)

    def bind(self, variables: Mapping[str, tree.Variable]) -> Environment:
        if self.owner in self.inference.watched:
            for name, variable in variables.items():
                outer = self.values.get(name)
                shadows = isinstance(outer, tree.Variable) and not outer.is_global
                self.inference.binders.append((self.owner, Binder(variable, self.depth, shadows)))
        return self._replace(values={**self.values, **variables}) if variables else self

    def reader(self) -> TypeReader:
        """For a type whose new variables stand for whatever fits."""
        return TypeReader(self.scope, self.type_variables, lambda _: self.fresh())

    def instantiate(
        self, scheme: Scheme, span: Span | None, given: Iterable[Type | None] = ()
    ) -> tuple[tuple[Type, ...], Type]:
        if not scheme.variables:
            return (), scheme.type
        solver = self.inference.solver
        values = {
            name: solver.fresh(self.level, name in solver.tainted) for name in scheme.variables
        }
        for name, type_ in zip(scheme.variables, given, strict=False):
            if type_ is not None:
                solver.unify(values[name], type_)
        for constraint in scheme.context:
            self.want(substitute(constraint, values), span)
        return tuple(values.values()), substitute(scheme.type, values)

    def fixity(self, name: str) -> Fixity | None:
        local = self.values.get(name)
        if local is not None and not (isinstance(local, tree.Variable) and local.is_global):
            return self.fixities.get(name, DEFAULT_FIXITY)
        if self.inference.is_annotation:
            if name == IMPLIES:
                return Fixity("right", 0)
            if name == "distinct" and self.means_distinct():
                return DEFAULT_FIXITY
        return self.scope.fixity(name)

    def means_distinct(self) -> bool:
        """Outside a predicate on the state, a function of the user's by that name wins."""
        return self.reads_cells or not isinstance(self.scope.value("distinct"), Entity)

    def for_applying(self, name: str) -> Environment:
        """In which to look up a name that is applied to an argument."""
        local = self.values.get(name)
        if not (isinstance(local, tree.Variable) and local in self.inference.hiding):
            return self
        return self._replace(values={key: each for key, each in self.values.items() if key != name})

    def at_point(
        self,
        type_: Type,
        check: Callable[[Environment], tree.Expression],
        after: ast.BindStatement | None = None,
    ) -> tree.Expression:
        """Checks code that comes just after binders."""
        if self.owner not in self.inference.watched:
            return check(self)
        place = Place(self, type_, after=after)
        self.inference.places.append(place)
        place.point = tree.Point(check(self._replace(place=place)))
        return place.point
