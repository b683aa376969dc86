"""What the checker may ask about a module and everything that it imports."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from stmcheck.ir.core import Binding, Constructor, Global, Invariant, Specification
from stmcheck.report import Respelling
from stmcheck.span import Span
from stmcheck.typecheck.types import Type


@dataclass(frozen=True, slots=True)
class Root:
    """A top-level value declaration of the project, or a method of a class or an instance."""

    binding: str  # for `Program.binding`
    name: str  # as reports show it
    spans: tuple[Span, ...]  # its signature, if any, and its equations
    exported: bool
    is_step: bool  # its module has no export list, and another declaration there uses it
    implements: "Implementation | None" = None


@dataclass(frozen=True, slots=True)
class Implementation:
    """What a method is the code of."""

    method: str | None  # qualified; None unless the class is the project's
    home: str  # the file of the class, if so
    types: frozenset[str]  # the type constructors in the instance's head; none for a default


@dataclass(frozen=True, slots=True)
class Problem:
    """A fault in an annotation."""

    is_error: bool
    message: str
    span: Span
    respelling: Respelling | None = None


class Program(Protocol):
    """A module as seen from inside. Everything is inferred and lowered on first use."""

    def __hash__(self) -> int:
        """By identity: an edit gives a new program."""

    @property
    def path(self) -> str: ...

    def roots(self) -> Sequence[Root]:
        """This module's, in source order. Cheap: nothing is inferred."""

    def root(self, binding: str) -> Root:
        """One of this module's."""

    def root_at(self, span: Span) -> Root | None:
        """The declaration around a place, in whichever module of the project."""

    def binding(self, name: str) -> Binding: ...

    def heading(self, name: str) -> Binding:
        """Its name, type and place alone, which take no inference if it has a signature."""

    def length(self, name: str) -> int:
        """The lines of code of one of the project's bindings."""

    def is_recursive(self, name: str) -> bool:
        """Whether one of the project's bindings can reach itself. It takes no inference."""

    def is_optic(self, name: str) -> bool:
        """Whether it is, or gives, a van Laarhoven lens or the like."""

    def home(self, name: str) -> str | None:
        """The file of the project that defines a name."""

    def is_derived(self, name: str) -> bool:
        """Whether a binding of the project is made from a data type or a pattern: no root."""

    @property
    def rewritten(self) -> frozenset[str]:
        """Unqualified: the functions that a RULES pragma in reach is about."""

    def may_have_variables(self) -> bool:
        """Whether a module in reach mentions a way to make one at the top level. Cheap."""

    def may_be_inlined(self, name: str) -> bool:
        """Whether a top-level value lacks a NOINLINE pragma."""

    def constraints(self, name: str) -> Sequence[Sequence[Type]]:
        """Those in the type of a function or a method, each followed by what it implies."""

    def derived_classes(self, type_name: str) -> frozenset[str]:
        """Unqualified: those in its `deriving` clauses whose code builds or unwraps its values."""

    def derives_a_foreign_class(self, type_name: str) -> bool:
        """Such as `Generic` or `Data`, through which code out of reach can build its values."""

    def via_types(self, type_name: str) -> Sequence[Type]:
        """Those through which it derives an instance."""

    def is_library(self, name: str) -> bool:
        """Whether a binding belongs to the models, or is generated (selectors, derived code)."""

    def method(self, name: str, types: tuple[Type, ...]) -> Global | None:
        """The code of a method at these types; None if no instance is known."""

    def constructors(self, type_name: str) -> Sequence[Constructor] | None:
        """None unless its declaration is in sight. A primitive or abstract type has none."""

    def is_structural(self, class_name: str, type_: Type) -> bool:
        """Whether `Eq` or `Ord` at this type is, all the way down, what `deriving` would give.

        Integers, Char, type variables and transactional variables count as such.
        """

    def belies_the_model(self, class_name: str, type_: Type) -> bool:
        """Whether the instance defines, say, `length`, which the model derives from `toList`."""

    def has_plain_instance(self, class_name: str, type_: Type) -> bool:
        """Whether an instance is in sight that leaves every method to its default."""

    def invariants(self) -> Sequence[Invariant]:
        """The sound ones of this module and of those that it can reach."""

    def specification(self, name: str) -> Specification | None:
        """By the name of a `Global`, or of an `External` for `assume`."""

    def name_at(self, span: Span) -> tuple[str, str] | None:
        """The function that is named there: as an `assume` writes it, and its full name."""

    def has_annotations(self) -> bool:
        """Whether any invariant or contract is in reach. Cheap."""

    def problems(self) -> Sequence[Problem]:
        """This module's."""
