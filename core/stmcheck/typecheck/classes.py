"""Classes, instances, and matching one against the other."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from stmcheck.names.project import library_scope
from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.typecheck.datatypes import data_type
from stmcheck.typecheck.modules import BASE, find_type, kept_with, project_modules
from stmcheck.typecheck.signatures import Namer, Scheme, TypeReader, by_written_name
from stmcheck.typecheck.types import (
    CHAR,
    INTEGER_RANGES,
    UNKNOWN,
    Type,
    TypeConstructor,
    TypeVariable,
    cell_content,
    substitute,
    unqualified,
)
from stmcheck.typecheck.unify import is_unknown, parts

_STOCK = frozenset({"Eq", "Ord", "Enum", "Bounded", "Ix", "Show", "Read", "Traversable"})
_STOCK_FOR_DATA = frozenset({"Functor", "Foldable"})
_INCOHERENT = re.compile(r"\{-#\s*INCOHERENT\s*#-\}", re.IGNORECASE)
_EFFECTS = frozenset({"Functor", "Applicative", "Alternative"})

# Any other instance in the library is beside its class or its type.
_INSTANCES_OF_BASE = ("Model.Instances", "Model.Number")


class Class:
    def __init__(self, entity: Entity, node: ast.Class, text: str) -> None:
        self.entity = entity
        self.name = entity.qualified
        self.declarations = node.declarations
        self._namer = Namer(self.name)
        reader = TypeReader(entity.scope, {}, self._namer)
        self.variables = tuple(reader.declare(name).name for name in node.parameters)
        self.superclasses = reader.read_context(node.context)
        self.dependencies = _dependencies(node.parameters, text)
        self.constraint = TypeConstructor(self.name, tuple(map(TypeVariable, self.variables)))

    @cached_property
    def methods(self) -> dict[str, Scheme]:
        """Each is quantified over the class's variables, then its own."""
        schemes = {}
        for node in self.declarations:
            if isinstance(node, ast.Signature):
                reader = TypeReader(self.entity.scope, by_written_name(self.variables), self._namer)
                own = reader.read_scheme(node.type)
                context = (self.constraint, *own.context)
                scheme = Scheme(self.variables + own.variables, context, own.type)
                schemes.update(dict.fromkeys(node.names, scheme))
        return schemes

    @cached_property
    def ancestors(self) -> tuple[Type, ...]:
        """The class's own constraint, and all that it implies."""
        found: list[Type] = [self.constraint]
        for constraint in found:
            parent = class_named(self.entity.scope, constraint.name)
            if parent and len(found) < 100:
                values = dict(zip(parent.variables, constraint.arguments, strict=False))
                implied = (substitute(each, values) for each in parent.superclasses)
                found += [each for each in implied if each not in found]
        return tuple(found)

    def is_below(self, name: str) -> bool:
        return any(each.name == name for each in self.ancestors)

    @cached_property
    def arity(self) -> int:
        """How many arguments the last parameter takes: 1 for `Monad`."""
        if self.is_below(BASE + "Functor"):
            return 1
        uses = (part for scheme in self.methods.values() for part in parts(scheme.type))
        last = self.variables[-1:]
        return max((len(part.arguments) for part in uses if part.name in last), default=0)

    @property
    def is_effect(self) -> bool:
        name = self.entity.name
        return self.entity.scope.is_library and (name in _EFFECTS or name.startswith("Monad"))


def _dependencies(parameters: Sequence[str], text: str) -> list[tuple[list[int], list[int]]]:
    """The positions on each side of each functional dependency in a class's header."""
    if len(parameters) < 2:
        return []
    header = re.split(r"\bwhere\b", re.sub(r"--.*", "", text), maxsplit=1)[0]
    sides = [re.split("->|→", each) for each in header.partition("|")[2].split(",")]

    def positions(side: str) -> list[int]:
        return [parameters.index(name) for name in side.split() if name in parameters]

    return [(positions(each[0]), positions(each[1])) for each in sides if len(each) == 2]


def _classes(scope: Scope) -> dict[str, Class | None]:
    return {}


def class_of(entity: Entity | None) -> Class | None:
    if entity is None or entity.kind != "class" or entity.declaration is None:
        return None
    known = kept_with(entity.scope, _classes)
    if entity.qualified not in known:
        node, text = entity.declaration.syntax, entity.declaration.text
        known[entity.qualified] = Class(entity, node, text) if isinstance(node, ast.Class) else None
    return known[entity.qualified]


def class_named(scope: Scope, name: str) -> Class | None:
    known = kept_with(scope, _classes)
    if name not in known:
        known[name] = class_of(find_type(scope, name))
    return known[name]


class Origin(Enum):
    WRITTEN = "written"
    STOCK = "stock"
    NEWTYPE = "newtype"
    VIA = "via"
    ANYCLASS = "anyclass"


@dataclass(eq=False)
class Instance:
    scope: Scope
    class_: Class | None  # None if it is out of reach
    variables: tuple[str, ...]
    head: tuple[Type, ...]
    context: tuple[Type, ...]
    origin: Origin
    declarations: tuple[ast.Declaration, ...] = ()
    via: Type | None = None
    declaration: TopLevel | None = None

    @property
    def is_incoherent(self) -> bool:
        """GHC may then pick an instance before it knows the type, and pass over a closer one."""
        is_marked = self.declaration is not None and _INCOHERENT.search(self.declaration.text)
        return bool(is_marked) or "IncoherentInstances" in self.scope.module.extensions

    @property
    def is_catch_all(self) -> bool:
        return self.scope.is_library and all(isinstance(each, TypeVariable) for each in self.head)


def _origin(scope: Scope, deriving: ast.Deriving, class_: Class | None, newtype: bool) -> Origin:
    if deriving.strategy:
        return Origin(deriving.strategy)
    name = class_.entity.name if class_ and class_.entity.scope.is_library else ""
    if newtype and name in ("Eq", "Ord", "Enum", "Bounded", "Ix", *_STOCK_FOR_DATA):
        return Origin.NEWTYPE
    if name in _STOCK or name in _STOCK_FOR_DATA:
        return Origin.STOCK
    if newtype and "DeriveAnyClass" not in scope.module.extensions:
        return Origin.NEWTYPE
    return Origin.ANYCLASS


class ModuleInstances:
    """The instances of one module, read a class at a time."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._declared: dict[TopLevel, Instance | None] = {}
        self._by_class: dict[Class, list[Instance]] = {}

    def of_class(self, class_: Class) -> list[Instance]:
        if class_ not in self._by_class:
            written = (
                self.declared(each)
                for each in self._scope.instances()
                if each.names and self._scope.type(each.names[0]) is class_.entity
            )
            derived = (
                instance
                for each in self._scope.module.declarations
                if each.kind == "data" and class_.entity.name in each.mentions
                for instance in self.derived(each, class_)
            )
            self._by_class[class_] = [*filter(None, written), *derived]
        return self._by_class[class_]

    def declared(self, declaration: TopLevel) -> Instance | None:
        if declaration not in self._declared:
            node = declaration.syntax
            is_read = isinstance(node, ast.Instance)
            self._declared[declaration] = self._read(declaration) if is_read else None
        return self._declared[declaration]

    def _read(self, declaration: TopLevel) -> Instance:
        scope, node = self._scope, declaration.syntax
        assert isinstance(node, ast.Instance)
        reader = TypeReader(scope, {}, Namer(f"{scope.prefix} {declaration.span.line}"))
        head = tuple(map(reader.read, node.arguments))
        context = reader.read_context(node.context)
        entity = scope.type(node.class_name)
        class_ = class_of(entity) if isinstance(entity, Entity) else None
        origin, via = Origin.WRITTEN, None
        if node.deriving:
            data = data_type(find_type(scope, head[-1].name)) if head else None
            origin = _origin(scope, node.deriving, class_, bool(data and data.is_newtype))
            via = reader.read(node.deriving.via) if node.deriving.via else None
        variables = tuple(reader.invented)
        return Instance(
            scope, class_, variables, head, context, origin, node.declarations, via, declaration
        )

    def derived(self, declaration: TopLevel, class_: Class) -> Iterator[Instance]:
        node = declaration.syntax
        if not isinstance(node, ast.Data):
            return
        data = data_type(self._scope.defined_type(node.name))
        if data is None:
            return
        reader = TypeReader(self._scope, by_written_name(data.variables), lambda _: UNKNOWN)
        for deriving in node.deriving:
            constraint = reader.read(deriving.class_)
            if constraint.name == class_.name:
                variables = data.variables[: len(data.variables) - class_.arity]
                subject = TypeConstructor(data.name, tuple(map(TypeVariable, variables)))
                origin = _origin(self._scope, deriving, class_, data.is_newtype)
                via = reader.read(deriving.via) if deriving.via else None
                head = (*constraint.arguments, subject)
                yield Instance(self._scope, class_, variables, head, (), origin, via=via)


def instances_for(scope: Scope, class_: Class, types: Sequence[Type]) -> list[Instance]:
    """Those in reach that might apply."""
    homes = [*project_modules(scope).values(), class_.entity.scope]
    names = [ast.split_name(each.name)[0] for each in types if each.name.startswith("Model.")]
    if class_.name.startswith(BASE):
        names += _INSTANCES_OF_BASE
    if class_.entity.scope.is_library:
        homes += filter(None, map(library_scope, names))
    return [
        instance
        for home in dict.fromkeys(homes)
        for instance in kept_with(home, ModuleInstances).of_class(class_)
    ]


def match(pattern: Type, type_: Type, values: dict[str, Type]) -> bool | None:
    """Whether a type is an instance of a pattern; None if that depends on what is not known."""
    extra = len(type_.arguments) - len(pattern.arguments)
    is_open = isinstance(type_, TypeVariable) or is_unknown(type_)
    verdict: bool | None = True
    if isinstance(pattern, TypeVariable) and extra >= 0:
        head = type(type_)(type_.name, type_.arguments[:extra])
        previous = values.setdefault(pattern.name, head)
        if previous != head:
            both = (*parts(previous), *parts(head))
            if not any(isinstance(each, TypeVariable) or is_unknown(each) for each in both):
                return False
            verdict = None
    elif pattern.name != type_.name or extra or pattern.name == UNKNOWN.name:
        return None if is_open or pattern.name == UNKNOWN.name else False
    for pair in zip(pattern.arguments, type_.arguments[extra:], strict=True):
        inner = match(*pair, values)
        if inner is False:
            return False
        verdict = verdict and inner
    return verdict


def _match_head(
    class_: Class, instance: Instance, types: Sequence[Type], values: dict[str, Type]
) -> bool | None:
    determined = {position for _, outputs in class_.dependencies[:1] for position in outputs}
    if len(instance.head) != len(types):
        return False
    verdict: bool | None = True
    for position in sorted(range(len(types)), key=determined.__contains__):
        inner = match(instance.head[position], types[position], values)
        if inner is False:
            return False
        if inner is None and position not in determined:
            verdict = None
    return verdict


def _catch_all_applies(class_: Class, type_: Type) -> bool:
    is_variable = isinstance(type_, TypeVariable) and not type_.arguments
    is_bounded = type_.name in INTEGER_RANGES
    match unqualified(class_.name):
        case "Eq":
            return is_bounded or is_variable or cell_content(type_) is not None
        case "Ord" | "Enum":
            return is_bounded or is_variable
        case "Num" | "Real" | "Integral":
            return (is_bounded and type_ != CHAR) or is_variable
        case "Bounded":
            return is_bounded
    return class_.is_effect


def find_instance(
    scope: Scope, class_: Class, types: Sequence[Type]
) -> tuple[Instance, dict[str, Type]] | None:
    """The one instance that is sure to apply, and the types of its variables."""
    sure, catch_alls, doubtful = [], [], []
    for instance in instances_for(scope, class_, types):
        values: dict[str, Type] = {}
        verdict = _match_head(class_, instance, types, values)
        if instance.is_catch_all:
            catch_alls.append((instance, values))
        elif verdict:
            sure.append((instance, values))
        elif verdict is None:
            doubtful.append(instance)
    if len(sure) > 1 and any(each.is_incoherent for each, _ in sure):
        return None
    if sure:
        best = [
            each
            for each in sure
            if all(_match_head(class_, other, each[0].head, {}) for other, _ in sure)
        ]
        if len(best) != 1:
            return None
        may_be_overlapped = any(_match_head(class_, best[0][0], each.head, {}) for each in doubtful)
        return None if may_be_overlapped else best[0]
    if not catch_alls or not _catch_all_applies(class_, types[-1]):
        return None
    is_open = isinstance(types[-1], TypeVariable) or is_unknown(types[-1])
    return catch_alls[0] if is_open or not doubtful else None
