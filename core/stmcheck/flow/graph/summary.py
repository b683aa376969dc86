"""What one declaration does with the values that pass through it: plain data.

It depends on no invariant elsewhere, and on the types of what it calls but not on their code. A
node `n` has the ports `2n`, for what comes out of it, and `2n + 1`; see Note [Ports].
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, TypeAlias

Shape: TypeAlias = frozenset[str]
NO_ATOMS: Shape = frozenset()

# Besides these, an atom names a type of the project, or a kind of variable with its content.
ANY = "any"  # a type that inference has lost
GENERIC = "generic"  # a type variable, which holds only what a caller has put in
FOREIGN = "foreign"  # a type from a package out of reach
CELL = "cell"
STM = "stm"
ACTION = "action"  # of a monad that is not known, which may be STM
AMBIENT = "ambient"  # the environment of such a monad

VIA = "via"  # in place of a class: an instance that is derived through another type

RESULT = -1  # in place of a parameter's position


class FieldKey(NamedTuple):
    type_name: str
    constructor: str
    position: int


class Carried(NamedTuple):
    """A variable or an STM action, inside these fields, of which the outermost is the first."""

    atoms: Shape  # it fits wherever one of these does
    holder: tuple[FieldKey, ...] = ()
    is_doubtful: bool = False  # its type is not known, so it may be no variable at all


class Place(NamedTuple):
    """A span, with its lines counted from the start of the declaration."""

    line: int
    column: int
    end_line: int
    end_column: int


class Site(NamedTuple):
    place: Place
    forks: tuple[Place, ...]  # that start a thread to run it


class Move(IntEnum):
    PASS = 0
    STORE = 1  # into a field
    LOAD = 2  # from a field
    ACT = 3  # a variable goes in, and an STM action on it comes out
    SET_ENVIRONMENT = 4
    ASK = 5
    GIVE_BACK = 6  # code out of reach may return a variable
    RUN = 7  # a transaction may return a variable, but the action is used up


class Field(NamedTuple):
    key: FieldKey
    is_told_apart: bool  # what is stored in it comes out of no other
    is_open: bool  # it is a newtype's, or polymorphic, so library code can get at it
    is_plain: bool  # it is being built, and has no variable in code or in another variable


class Edge(NamedTuple):
    source: int
    target: int
    move: Move
    shape: int  # in `Summary.shapes`; -1 lets everything through
    field: int = -1


class Use(IntEnum):
    READ = 0
    WRITE = 1
    KEEP = 2
    RUN = 3  # as a transaction
    OPAQUE_ACTION = 4
    DERIVED = 5  # by a derived instance
    EARLY_COMMIT = 6


class Sink(NamedTuple):
    port: int
    use: Use
    shape: int
    site: int


class Slot(NamedTuple):
    """An argument or the result of a call, and what its type lets the callee deliver there."""

    node: int
    shape: int


class Call(NamedTuple):
    """Of a function or a method of the project. Its result is the last of the `slots`.

    A type as the `callee` stands for its methods of classes that are not the project's.
    """

    callee: str
    home: str
    is_method: bool
    site: int
    slots: tuple[Slot, ...]
    gives_stm: bool
    type_names: Shape  # the type constructors in its type arguments
    generic: int  # a shape: what values of those types can pass on
    contains: int  # a shape: the project's types that values of those can contain
    is_open: bool  # those have a type variable
    is_vague: bool  # or an unknown type
    has_foreign_class: bool  # in its constraints, by which it may look into any record
    is_for_a_type: bool = False


class InstanceUse(NamedTuple):
    """The first of its kind in the declaration; see `Wanted`."""

    site: int
    classes: Shape
    types: int  # a shape
    makes: bool


class Opening(NamedTuple):
    """Code out of sight, which may take apart the records that it is given, or make one."""

    node: int
    given: int  # a shape, as `Call.contains`
    takes_anything: bool  # a parameter's type is a variable, or not known
    gives: int
    gives_stm: bool
    is_unread: bool  # it is code of the project that was not understood


class Watched(NamedTuple):
    """A variable of an `invariant in`."""

    node: int
    name: str
    carried: Carried


@dataclass(frozen=True, slots=True, eq=False)
class Summary:
    parameters: tuple[int, ...]
    result: int
    shapes: tuple[Shape, ...]
    fields: tuple[Field, ...]
    sites: tuple[Site, ...]
    edges: tuple[Edge, ...]
    sinks: tuple[Sink, ...]
    calls: tuple[Call, ...]
    openings: tuple[Opening, ...]
    watched: tuple[Watched, ...]
    constructs: frozenset[str]  # the constructors of the project that it applies
    takes_stm: bool  # a parameter may be a part of a transaction
    gives_stm: bool
    instance_uses: tuple[InstanceUse, ...] = ()
    early_commits: tuple[int, ...] = ()  # the sites of such calls; see `may_commit_early`
    is_optic: bool = False
    is_unread: bool = False


def out_port(node: int) -> int:
    return 2 * node


def in_port(node: int) -> int:
    return 2 * node + 1


# For a declaration that could not be summarised: it may keep whatever it is given.
UNREAD = Summary(
    parameters=(),
    result=0,
    shapes=(),
    fields=(),
    sites=(Site(Place(0, 1, 0, 2), ()),),
    edges=(),
    sinks=(Sink(in_port(0), Use.KEEP, -1, 0),),
    calls=(),
    openings=(),
    watched=(),
    constructs=frozenset(),
    takes_stm=False,
    gives_stm=False,
    is_unread=True,
)
