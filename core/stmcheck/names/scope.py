"""What the top-level names of one module mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from stmcheck.names.fixity import Fixity
from stmcheck.syntax.module import Module, TopLevel


@dataclass(slots=True, eq=False)
class Entity:
    """Something defined at the top level. There is one object for each, however it is imported."""

    # `DefiningModule.name`. A field whose name its module defines twice is `Module.Type.field`.
    qualified: str
    name: str
    kind: Literal["value", "constructor", "field", "method", "data", "synonym", "class", "other"]
    scope: "Scope"  # of the defining module
    # The equations, pattern binding, foreign import, data type or class that defines it. None for
    # a signature with no equation (in a library module, a primitive) and for built-in syntax.
    declaration: TopLevel | None
    signature: TopLevel | None = None  # of a "value"
    parent: "Entity | None" = None  # the type of a constructor or field; the class of a method
    children: tuple["Entity", ...] = ()  # the inverse of `parent`


@dataclass(frozen=True, slots=True)
class Unresolved:
    """A name that means no one entity. With all three tuples empty, it is a mistake."""

    name: str
    out_of_reach: tuple[str, ...] = ()  # modules with no source that may supply it
    unmodelled: tuple[str, ...] = ()  # library modules whose real counterparts may supply it
    candidates: tuple[Entity, ...] = ()  # two or more, if it is ambiguous (as a field may be)


class Scope:
    module: Module
    is_library: bool

    def value(self, name: str) -> Entity | Unresolved:
        """A variable, constructor, field or method, by its name as written: `Map.lookup`, `:`."""
        raise NotImplementedError

    def type(self, name: str) -> Entity | Unresolved:
        """A type or class."""
        raise NotImplementedError

    def fixity(self, name: str) -> Fixity | None:
        """Of a value as written; None if it is not known, as for one that is out of reach."""
        raise NotImplementedError

    def defined_value(self, name: str) -> Entity | None:
        """One that this module defines, by `Entity.qualified` less the module's name."""
        raise NotImplementedError

    def defined_type(self, name: str) -> Entity | None:
        raise NotImplementedError

    def entities(self) -> Sequence[Entity]:
        """All that this module defines, in both namespaces."""
        raise NotImplementedError

    def is_exported(self, entity: Entity) -> bool:
        raise NotImplementedError

    def imported(self) -> Sequence["Scope"]:
        """The modules in reach that this one imports directly, the implicit Prelude included."""
        raise NotImplementedError

    def reachable(self) -> Sequence["Scope"]:
        """This module, then all that it imports at any depth, the library's too (for instances)."""
        raise NotImplementedError

    def project_imports(self) -> Sequence["Scope"]:
        """The other modules of the project that this one imports, at any depth."""
        raise NotImplementedError

    def instances(self) -> Sequence[TopLevel]:
        """This module's instance and standalone deriving declarations."""
        raise NotImplementedError
