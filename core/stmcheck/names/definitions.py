"""The entities that one module defines."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from stmcheck.names.fixity import DEFAULT_FIXITY, Fixity
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel

if TYPE_CHECKING:
    from stmcheck.names.scope import Scope

Namespace = Literal["value", "type"]
Kind = Literal["value", "constructor", "field", "method", "data", "synonym", "class", "other"]

_FAMILIES = ("a type family", "a data family")


@dataclass(slots=True, eq=False, repr=False)
class Entity:
    """Something defined at the top level. There is one object for each, however it is imported."""

    # `DefiningModule.name`. A field whose name its module defines twice is `Module.Type.field`.
    qualified: str
    name: str
    kind: Kind
    scope: Scope  # of the defining module
    # The equations, pattern binding, foreign import, data type or class that defines it. None for
    # a signature with no equation (in a library module, a primitive) and for built-in syntax.
    declaration: TopLevel | None
    signature: TopLevel | None = None  # of a "value"
    parent: Entity | None = None  # the type of a constructor or field; the class of a method
    children: tuple[Entity, ...] = ()  # the inverse of `parent`
    namespace: Namespace = "value"

    def __repr__(self) -> str:
        return f"<{self.kind} {self.qualified}>"

    @property
    def is_variable(self) -> bool:
        """False for a field that has no selector function."""
        return self.kind != "field" or "NoFieldSelectors" not in self.scope.module.extensions


class Definitions:
    def __init__(self, scope: Scope) -> None:
        self.entities: list[Entity] = []
        self.is_open = False  # a splice or a syntax error may hide more
        self._scope = scope
        self._by_name: dict[tuple[Namespace, str], tuple[Entity, ...]] = {}
        self._fixities: dict[str, Fixity | None] = {":": Fixity("right", 5)}
        self._built_in: dict[tuple[Namespace, str], Entity] = {}
        declarations = scope.module.declarations
        for declaration in declarations:
            self._declare(declaration)
        for declaration in declarations:
            if declaration.kind == "signature":
                for name in declaration.names:
                    named = self.named("value", name)
                    values = [each for each in named if each.kind in ("value", "other")]
                    for entity in values or [self._add("value", name, "value", None)]:
                        entity.signature = declaration
        uses = Counter(entity.name for entity in self.entities if entity.namespace == "value")
        for entity in self.entities:
            if entity.kind == "field" and entity.parent and uses[entity.name] > 1:
                entity.qualified = f"{entity.parent.qualified}.{entity.name}"
        self._by_qualified = {(each.namespace, each.qualified): each for each in self.entities}

    def named(self, namespace: Namespace, name: str) -> tuple[Entity, ...]:
        return self._by_name.get((namespace, name), ())

    def by_unique_name(self, namespace: Namespace, name: str) -> Entity | None:
        found = self._by_qualified.get((namespace, f"{self._scope.prefix}.{name}"))
        is_prim = self._scope.is_library and self._scope.prefix == "Model.Prim"
        return found or (self.built_in(namespace, name) if is_prim else None)

    def fixity(self, name: str) -> Fixity | None:
        return self._fixities.get(name, DEFAULT_FIXITY)

    def built_in(self, namespace: Namespace, name: str) -> Entity | None:
        """A list, tuple, unit or arrow; for the definitions of `Model.Prim`."""
        type_name = "[]" if name == ":" else name
        if type_name not in ("[]", "->") and name != "(" + "," * (len(name) - 2) + ")":
            return None
        if ("type", type_name) not in self._built_in:
            scope = self._scope
            parent = Entity(f"{scope.prefix}.{type_name}", type_name, "data", scope, None)
            parent.namespace = "type"
            parent.children = tuple(
                Entity(f"{scope.prefix}.{each}", each, "constructor", scope, None, parent=parent)
                for each in {"[]": ("[]", ":"), "->": ()}.get(type_name, (type_name,))
            )
            for entity in (parent, *parent.children):
                self._built_in[entity.namespace, entity.name] = entity
        return self._built_in.get((namespace, name))

    def _add(
        self,
        namespace: Namespace,
        name: str,
        kind: Kind,
        declaration: TopLevel | None,
        parent: Entity | None = None,
    ) -> Entity:
        existing = self.named(namespace, name)
        for other in existing:
            if other.kind == kind and other.parent is parent:
                return other
        entity = Entity(f"{self._scope.prefix}.{name}", name, kind, self._scope, declaration)
        entity.namespace, entity.parent = namespace, parent
        if parent:
            parent.children += (entity,)
        self.entities.append(entity)
        self._by_name[namespace, name] = (*existing, entity)
        return entity

    def _declare(self, declaration: TopLevel) -> None:
        match declaration.kind:
            case "value" | "foreign":
                for name in declaration.names:
                    self._add("value", name, "value", declaration)
            case "data" | "synonym" | "class" as kind:
                parent = self._add("type", declaration.names[0], kind, declaration)
                self._declare_children(declaration, parent)
            case "fixity":
                self._declare_fixity(declaration.syntax)
            case "other":
                syntax = declaration.syntax
                assert isinstance(syntax, ast.Unsupported)
                is_comment = declaration.text.startswith("{-")
                self.is_open |= (syntax.is_error and not is_comment) or "splice" in syntax.reason
                if declaration.text.startswith("infix"):
                    self._fixities.update(dict.fromkeys(syntax.mentions))
                namespace: Namespace = "type" if syntax.reason in _FAMILIES else "value"
                for name in declaration.names:
                    self._add(namespace, name, "other", declaration)

    def _declare_fixity(self, syntax: ast.Declaration) -> None:
        if isinstance(syntax, ast.FixityDeclaration):
            fixity = Fixity(syntax.associativity, syntax.precedence)
            self._fixities.update(dict.fromkeys(syntax.names, fixity))

    def _declare_children(self, declaration: TopLevel, parent: Entity) -> None:
        match syntax := declaration.syntax:
            case ast.Data():
                for constructor in syntax.constructors:
                    self._add("value", constructor.name, "constructor", declaration, parent)
                    for field in constructor.fields:
                        if field.name:
                            self._add("value", field.name, "field", declaration, parent)
            case ast.Class():
                for member in syntax.declarations:
                    self._declare_fixity(member)
                    for name in member.names if isinstance(member, ast.Signature) else ():
                        self._add("value", name, "method", declaration, parent)
                for name in syntax.associated_types:
                    self._add("type", name, "other", declaration).parent = parent
            case ast.Unsupported():
                self.is_open = True
