"""Metavariables and gradual unification.

Note [Taint]
Code that is out of reach may fix a type in ways that cannot be seen. So a metavariable that has
met anything unknown is tainted: it can still be solved, but if it never is, it becomes UNKNOWN
and is not defaulted. It might be Word8 or Double.
"""

from collections.abc import Iterator

from stmcheck.report import Respelling
from stmcheck.typecheck.types import (
    ARROW,
    MAX_TYPE_SIZE,
    UNIT,
    UNKNOWN,
    Type,
    TypeVariable,
    function,
)


class ClashError(Exception):
    """Two types that cannot be made equal."""

    def __init__(self, actual: Type, expected: Type) -> None:
        self.actual = actual
        self.expected = expected


class NotUnderstoodError(Exception):
    """Code that has no typing here; the argument is a noun phrase."""

    def __init__(self, reason: str, respelling: Respelling | None = None) -> None:
        super().__init__(reason)
        self.respelling = respelling


def is_meta(type_: Type) -> bool:
    return type_.name[0] == "%"


def is_unknown(type_: Type) -> bool:
    return type_.name[0] == "?"


def applied(head: Type, arguments: tuple[Type, ...]) -> Type:
    return type(head)(head.name, head.arguments + arguments) if arguments else head


def parts(type_: Type) -> Iterator[Type]:
    """A type and all its arguments, at any depth, from left to right."""
    yield type_
    for argument in type_.arguments:
        yield from parts(argument)


class Solver:
    """The metavariables of one module. A level counts the bindings around a metavariable."""

    def __init__(self) -> None:
        self.solutions: dict[str, Type] = {}
        self.levels: dict[str, int] = {}
        self.tainted: set[str] = set()
        self._finals: dict[str, Type] = {}
        self._trail: list[str] = []

    def fresh(self, level: int, tainted: bool = False) -> Type:
        name = f"%{len(self.levels)}"
        self.levels[name] = level
        if tainted:
            self.tainted.add(name)
        return TypeVariable(name)

    def resolve(self, type_: Type) -> Type:
        """The same type with a head that is not a solved metavariable."""
        while (solution := self.solutions.get(type_.name)) is not None:
            type_ = applied(solution, type_.arguments) if type_.arguments else solution
        return type_

    def current(self, type_: Type) -> Type:
        """The type as far as it is solved."""
        type_ = self.resolve(type_)
        if not type_.arguments:
            return type_
        return type(type_)(type_.name, tuple([self.current(each) for each in type_.arguments]))

    def final(self, type_: Type) -> Type:
        """The type once inference is over: what is still unsolved is fixed for good."""
        name = type_.name
        if name[0] == "%":
            head = self._finals.get(name)
            if head is None:
                is_lost = name in self.tainted or bool(type_.arguments)
                solution = self.solutions.setdefault(name, UNKNOWN if is_lost else UNIT)
                head = self._finals[name] = self.final(solution)
            if not type_.arguments:
                return head
            return applied(head, tuple([self.final(each) for each in type_.arguments]))
        if not type_.arguments:
            return type_
        return type(type_)(name, tuple([self.final(each) for each in type_.arguments]))

    def metas(self, *types: Type) -> list[str]:
        """The unsolved metavariables, in order of appearance."""
        found: dict[str, None] = {}
        pending = list(reversed(types))
        room = 10 * MAX_TYPE_SIZE
        while pending:
            if (room := room - 1) < 0:
                raise RecursionError("a type that keeps doubling")
            type_ = self.resolve(pending.pop())
            if type_.name[0] == "%":
                found[type_.name] = None
            pending += reversed(type_.arguments)
        return list(found)

    def taint(self, *types: Type) -> None:
        self.tainted.update(self.metas(*types))

    def split_arrow(self, type_: Type, level: int) -> tuple[Type, Type]:
        type_ = self.resolve(type_)
        if type_.name == ARROW and len(type_.arguments) == 2:
            return type_.arguments[0], type_.arguments[1]
        parameter, result = self.fresh(level), self.fresh(level)
        self.unify(function(parameter, result), type_)
        return parameter, result

    def unify(self, actual: Type, expected: Type) -> None:
        """Raises `ClashError`, and then solves nothing."""
        if not self.try_unify(actual, expected):
            raise ClashError(self.current(actual), self.current(expected))

    def try_unify(self, left: Type, right: Type) -> bool:
        self._trail.clear()
        return self._attempt(left, right)

    def _attempt(self, left: Type, right: Type) -> bool:
        mark = len(self._trail)
        if self._unify(left, right):
            return True
        while len(self._trail) > mark:
            del self.solutions[self._trail.pop()]
        return False

    def _unify(self, left: Type, right: Type) -> bool:
        left, right = self.resolve(left), self.resolve(right)
        if left is right:
            return True
        if left.name == "?" or right.name == "?":
            return self._tolerate(left, right, compare_arguments=True)
        if left.name == right.name:
            if is_unknown(left):
                return self._tolerate(left, right, compare_arguments=True)
            return len(left.arguments) == len(right.arguments) and self._unify_arguments(
                left, right
            )
        for meta, other in ((left, right), (right, left)):
            kept = len(other.arguments) - len(meta.arguments)
            if meta.name[0] == "%" and kept >= 0:
                if not meta.arguments:
                    return self._solve(meta.name, other)
                head = type(other)(other.name, other.arguments[:kept])
                return self._solve(meta.name, head) and self._unify_arguments(left, right)
        return (is_unknown(left) or is_unknown(right)) and self._tolerate(left, right, False)

    def _unify_arguments(self, left: Type, right: Type) -> bool:
        for one, other in zip(reversed(left.arguments), reversed(right.arguments), strict=False):
            if not self._unify(one, other):
                return False
        return True

    def _tolerate(self, left: Type, right: Type, compare_arguments: bool) -> bool:
        if compare_arguments:
            for pair in zip(reversed(left.arguments), reversed(right.arguments), strict=False):
                self._attempt(*pair)
        self.taint(left, right)
        return True

    def _solve(self, name: str, type_: Type) -> bool:
        if type_.arguments or type_.name[0] == "%":
            inner = self.metas(type_) if type_.arguments else [type_.name]
            if name in inner:
                return False
            level = self.levels[name]
            for each in inner:
                if self.levels[each] > level:
                    self.levels[each] = level
            if name in self.tainted:
                self.tainted.update(inner)
        self.solutions[name] = type_
        self._trail.append(name)
        return True
