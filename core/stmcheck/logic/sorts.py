"""The sorts of first-order terms. Each Haskell type that a check meets has one."""

from dataclasses import dataclass, field
from enum import Enum

from stmcheck.logic.reals import Format
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type


class Kind(Enum):
    """The solver sees BOOL, DATA, REAL, and integers for all the rest."""

    BOOL = "bool"
    INTEGER = "integer"  # type variables too
    REAL = "real"  # `Double`, `Float` and `Rational`; see Note [Floating point]
    DATA = "data"
    CELL = "cell"  # the identity of a transactional variable
    FUNCTION = "function"  # used through `Op.APPLY`
    OPAQUE = "opaque"  # only equality means anything


class Keys(Enum):
    """What is known of the keys of a map that comes from outside. See Note [Valid maps]."""

    ASCENDING = "ascending"
    DISTINCT = "distinct"  # a hash map
    UNCHECKED = "unchecked"  # they are compared by a hand-written instance


MAP = "Model.Map.Map"
SET_MEMBER = "Model.Set.Present"  # the values of a map that is a set
HASHED_KEY = "Model.HashMap.Hashed"


@dataclass(slots=True, eq=False, repr=False)
class Sort:
    """Compared by identity. Filled in once, after creation, because data types are cyclic.

    Every term of a sort with `low` or `high` denotes a value in that range. A DATA sort has at
    least one finite value. A FUNCTION sort has its parameter and its result as `parts`.
    The sort of a map has `keys`. A REAL sort has a `format`, unless it is exact.
    """

    kind: Kind
    type: Type
    low: int | None = None
    high: int | None = None
    variants: list["Variant"] = field(default_factory=list)
    parts: tuple["Sort", ...] = ()
    keys: Keys | None = None
    empty_variants: tuple["Variant", ...] = ()  # they have a field of a type without values
    format: Format | None = None

    def is_real(self) -> bool:
        return self.kind is Kind.REAL

    def is_recursive(self) -> bool:
        return any(self in variant.fields for variant in self.variants)

    def __repr__(self) -> str:
        return types.show_type(self.type)


@dataclass(slots=True, eq=False, repr=False)
class Variant:
    """A constructor of a DATA sort; `name` is qualified, and `index` is its place in the sort."""

    name: str
    index: int
    sort: Sort
    fields: tuple[Sort, ...]
    labels: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return types.unqualified(self.name)


BOOL = Sort(Kind.BOOL, types.BOOL)
INTEGER = Sort(Kind.INTEGER, types.INTEGER)


def compatible(one: Sort, other: Sort) -> bool:
    """Whether the solver may compare terms of the two sorts."""
    return one is other or not {one.kind, other.kind} & {Kind.BOOL, Kind.DATA, Kind.REAL}
