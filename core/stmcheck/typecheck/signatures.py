"""Turns written types into `Type`s and `Scheme`s."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple
from zlib import crc32

from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.synonyms import PRIMITIVE
from stmcheck.syntax.walk import descendants
from stmcheck.typecheck import optic_types
from stmcheck.typecheck.modules import kept_with
from stmcheck.typecheck.types import (
    MAX_TYPE_SIZE,
    PRIM,
    UNKNOWN,
    Type,
    TypeConstructor,
    TypeVariable,
    is_larger,
    substitute,
)
from stmcheck.typecheck.unify import applied, parts

EQUALITY = "?~"


class Scheme(NamedTuple):
    """A constraint in `context` is a class applied as if it were a type constructor."""

    variables: tuple[str, ...]
    context: tuple[Type, ...]
    type: Type


class Namer:
    """Names type variables apart from those of every other declaration, the same on every run."""

    def __init__(self, owner: str) -> None:
        self._tag = f"{crc32(owner.encode(errors='replace')):x}"
        self._count = 0

    def __call__(self, written: str) -> Type:
        self._count += 1
        return TypeVariable(f"{written}#{self._tag}_{self._count}")


def by_written_name(variables: Iterable[str]) -> dict[str, Type]:
    return {name.partition("#")[0]: TypeVariable(name) for name in variables}


class TypeReader:
    """Reads types in one scope. A new variable is made by `invent`, and listed in `invented`."""

    def __init__(
        self, scope: Scope, variables: Mapping[str, Type], invent: Callable[[str], Type]
    ) -> None:
        self._scope = scope
        self._invent = invent
        self.variables = dict(variables)
        self.invented: list[str] = []

    def declare(self, written: str) -> Type:
        variable = self.variables[written] = self._invent(written)
        self.invented.append(variable.name)
        return variable

    def read(self, node: ast.Type) -> Type:
        written: list[ast.Type] = []
        while isinstance(node, ast.TypeApply):
            written.append(node.argument)
            node = node.function
        if isinstance(node, ast.TypeVariable):
            head = self.variables.get(node.name) or self.declare(node.name)
            return applied(head, tuple([self.read(each) for each in reversed(written)]))
        arguments = tuple([self.read(each) for each in reversed(written)])
        if isinstance(node, ast.TypeConstructor):
            return self.apply_name(node.name, arguments)
        if isinstance(node, ast.TypeForall):
            return applied(self._read_nested(node), arguments)
        return UNKNOWN

    def _read_nested(self, node: ast.TypeForall) -> Type:
        outer = {name: self.variables.get(name) for name in node.variables}
        bound = {
            name: TypeVariable(f"{name}#{node.span.line}:{node.span.column}") for name in outer
        }
        self.variables.update(bound)
        body, names = self.read(node.body), [each.name for each in bound.values()]
        optic = optic_types.packed(names, self.read_context(node.context), body) if bound else None
        body = optic or substitute(body, dict.fromkeys(names, UNKNOWN))
        for name, previous in outer.items():
            if previous is None:
                del self.variables[name]
            else:
                self.variables[name] = previous
        return body

    def apply_name(self, name: str, arguments: tuple[Type, ...]) -> Type:
        if name[0] in "([" or name == "->":
            return TypeConstructor(PRIM + name.removeprefix(PRIMITIVE), arguments)
        entity = self._scope.type(name)
        if not isinstance(entity, Entity):
            return TypeConstructor("?" + ast.split_name(name)[1], arguments)
        if entity.kind == "synonym":
            return _expand(entity, arguments)
        return UNKNOWN if entity.kind == "other" else TypeConstructor(entity.qualified, arguments)

    def read_context(self, nodes: Sequence[ast.Type]) -> tuple[Type, ...]:
        return tuple([each for node in nodes for each in _conjuncts(self.read(node))])

    def read_scheme(self, node: ast.Type) -> Scheme:
        """Quantifies over all that this reader has invented."""
        context: tuple[Type, ...] = ()
        while isinstance(node, ast.TypeForall):
            for name in node.variables:
                self.declare(name)
            context += self.read_context(node.context)
            node = node.body
        type_ = self.read(node)
        type_, implied = optic_types.opened(type_, lambda: self.declare("f'"))
        context += implied
        for constraint in context:
            if constraint.name == EQUALITY and len(constraint.arguments) == 2:
                left, right = constraint.arguments
                if left.name in self.invented and not left.arguments and right != UNKNOWN:
                    equal = {left.name: right}
                    type_ = substitute(type_, equal)
                    self.variables = {
                        name: substitute(each, equal) for name, each in self.variables.items()
                    }
        return Scheme(tuple(self.invented), context, type_)


def has_plain_order(scope: Scope, node: ast.Type) -> bool:
    """Whether `read_scheme` lists the variables as `@` counts them: no kind or gap hides one."""
    text = scope.module.source_text(node.span)
    if isinstance(node, ast.TypeForall) and node.variables:
        return "{" not in text.partition(".")[0]
    is_read = not any(isinstance(each, ast.Unsupported) for each in descendants(node))
    return is_read and "::" not in text and "∷" not in text


def _conjuncts(constraint: Type) -> list[Type]:
    if constraint.name.startswith(PRIM + "("):
        return [each for argument in constraint.arguments for each in _conjuncts(argument)]
    return [constraint]


def _synonyms(scope: Scope) -> dict[Entity, Scheme | None]:
    return {}


def _synonym(entity: Entity) -> Scheme | None:
    known = kept_with(entity.scope, _synonyms)
    if entity not in known:
        known[entity] = None  # what a synonym that refers to itself sees
        node = entity.declaration.syntax if entity.declaration else None
        if isinstance(node, ast.Synonym):
            namer = Namer(entity.qualified)
            parameters = [namer(name) for name in node.parameters]
            variables = dict(zip(node.parameters, parameters, strict=True))
            body = TypeReader(entity.scope, variables, lambda _: UNKNOWN).read(node.type)
            known[entity] = Scheme(tuple(each.name for each in parameters), (), body)
    return known[entity]


def _expand(entity: Entity, arguments: tuple[Type, ...]) -> Type:
    synonym = _synonym(entity)
    if synonym is None:
        return TypeConstructor("?" + entity.name, arguments)
    body = drop_parameters(synonym.type, synonym.variables[len(arguments) :])
    if body is None:
        return UNKNOWN
    values = dict(zip(synonym.variables, arguments, strict=False))
    expanded = applied(substitute(body, values), arguments[len(synonym.variables) :])
    return UNKNOWN if is_larger(expanded, MAX_TYPE_SIZE) else expanded


def drop_parameters(type_: Type, parameters: Sequence[str]) -> Type | None:
    """Eta-reduces: `T x a b` without `a` and `b` is `T x`."""
    if not parameters:
        return type_
    count = len(parameters)
    if type_.arguments[-count:] != tuple(map(TypeVariable, parameters)):
        return None
    rest = type(type_)(type_.name, type_.arguments[:-count])
    return None if any(part.name in parameters for part in parts(rest)) else rest
