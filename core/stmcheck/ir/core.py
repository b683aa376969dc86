"""The small lazy language that Haskell is lowered to.

Note [Types are passed]
There are no dictionaries. Every use of a polymorphic name lists the types at which it is used,
evaluators carry those along, and a class method is looked up once its type is known. So
constraints need no solving, and a missing instance only makes one call opaque.

Note [Local names]
A local keeps the user's name, and may shadow. A name made up by lowering starts with `$`.
`NOW` and `OLD` are ordinary locals, bound by whoever evaluates a predicate on the state.
"""

from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

from stmcheck.span import Span
from stmcheck.typecheck.types import Type

NOW = "$now"
OLD = "$old"


@dataclass(frozen=True, slots=True, eq=False)
class Constructor:
    """A data constructor; there is one object for each, so compare with `is` or by `name`."""

    name: str
    type_name: str
    index: int
    type_variables: tuple[str, ...]
    fields: tuple[Type, ...]  # an existential variable appears as UNKNOWN
    labels: tuple[str, ...]  # unqualified; empty unless declared as a record
    strict: tuple[bool, ...]
    is_newtype: bool
    refined_result: Type | None = None  # of a GADT's, if it does not build every instance
    hidden: tuple[str, ...] = ()  # its existential variables
    has_context: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Local:
    """A variable; `types` instantiates the `type_variables` of its `Binding`, if it has any."""

    name: str
    types: tuple[Type, ...] = ()
    span: Span | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Global:
    """A top-level function, field selector or primitive: `Program.binding` has it."""

    name: str
    types: tuple[Type, ...]
    span: Span | None


@dataclass(frozen=True, slots=True, eq=False)
class Method:
    """A class method, for `Program.method`. `types` has the class's variables, then its own."""

    name: str
    types: tuple[Type, ...]
    type: Type
    span: Span | None


@dataclass(frozen=True, slots=True, eq=False)
class External:
    """A name whose source is out of reach, as it was written, with the type of this use.

    `partial` is set for the functions of base and containers that can crash.
    """

    name: str
    type: Type
    partial: bool
    span: Span | None


@dataclass(frozen=True, slots=True, eq=False)
class Literal:
    """An Int, an Integer or a Char. Other numbers go through `fromInteger`."""

    value: int
    type: Type


@dataclass(frozen=True, slots=True, eq=False)
class Construct:
    """A constructor with all its arguments; `type` is the result's. Evaluators do strictness."""

    constructor: Constructor
    arguments: tuple["Expr", ...]
    type: Type
    span: Span | None


@dataclass(frozen=True, slots=True, eq=False)
class Lambda:
    parameter: str
    type: Type  # of the parameter
    body: "Expr"


@dataclass(frozen=True, slots=True, eq=False)
class Apply:
    function: "Expr"
    arguments: tuple["Expr", ...]


@dataclass(frozen=True, slots=True, eq=False)
class Binding:
    """A definition, local or top-level. A primitive has no body.

    `cycle` names the bindings that it is recursive with, itself included; it is empty if the
    binding cannot reach itself. `parameters` has a name to show for each written parameter.
    """

    name: str
    type_variables: tuple[str, ...]
    type: Type
    body: "Expr | None"
    cycle: frozenset[str] = frozenset()
    parameters: tuple[str, ...] = ()
    span: Span | None = None  # of the name in the first equation


@dataclass(frozen=True, slots=True, eq=False)
class Let:
    """Lazy bindings that see each other and themselves."""

    bindings: tuple[Binding, ...]
    body: "Expr"


@dataclass(frozen=True, slots=True, eq=False)
class Alternative:
    constructor: Constructor
    variables: tuple[str, ...]
    body: "Expr"


@dataclass(frozen=True, slots=True, eq=False)
class Case:
    """Forces the scrutinee, unless the one alternative is a newtype's.

    `default` is None only if the alternatives are exhaustive. With no alternatives, it is `seq`.
    """

    scrutinee: "Expr"
    alternatives: tuple[Alternative, ...]
    default: "Expr | None"


@dataclass(frozen=True, slots=True, eq=False)
class Bad:
    """A crash; `reason` is a noun phrase such as "a failed pattern match in `first`"."""

    reason: str
    span: Span | None


@dataclass(frozen=True, slots=True, eq=False)
class Unsupported:
    """Code that was not understood. It may do anything with the names that it `mentions`."""

    reason: str
    type: Type
    mentions: tuple["Expr", ...]
    span: Span | None


@dataclass(frozen=True, slots=True, eq=False)
class Contents:
    """What a transactional variable holds in the state that the local `state` names."""

    cell: "Expr"
    state: str  # NOW or OLD


@dataclass(frozen=True, slots=True, eq=False)
class Guarding:
    """The point of an action `body` from which an `invariant in f` applies.

    `predicate` is in the scope of this point; `variables` are the locals that it mentions.
    """

    invariant: "Invariant"
    predicate: "Predicate"
    variables: tuple[str, ...]
    body: "Expr"


class Blame(Enum):
    """Who answers for a condition: the paper's `BAD`, or its `UNR`."""

    FUNCTION = "function"
    CALLER = "caller"
    NOBODY = "nobody"


@dataclass(frozen=True, slots=True, eq=False)
class Require:
    """Made by the contract wrapper alone: `condition` must yield True, then on with `body`."""

    blame: Blame
    condition: "Expr"
    text: str
    function: str
    span: Span | None
    body: "Expr"


Expr: TypeAlias = (
    Local
    | Global
    | Method
    | External
    | Literal
    | Construct
    | Lambda
    | Apply
    | Let
    | Case
    | Bad
    | Unsupported
    | Contents
    | Guarding
    | Require
)


@dataclass(frozen=True, slots=True, eq=False)
class Clause:
    """One operand of a predicate's outermost `&&`s, with its source text on one line."""

    condition: Expr
    text: str
    span: Span
    uses_old: bool = False  # it reads the state before; if not, it stands as an invariant by itself


Predicate: TypeAlias = tuple[Clause, ...]

SELF = "$self"


@dataclass(frozen=True, slots=True, eq=False)
class Invariant:
    """An invariant on top-level variables, on a constructor, or `in` a function.

    For a constructor, `predicate` has the value free as the local `SELF`, at the constructor's
    own type variables, and `fields` are the positions that it mentions. For a function,
    `predicate` is empty: see `Guarding`. `trouble` says why no check on it can be decided.
    """

    text: str
    span: Span
    predicate: Predicate
    uses_old: bool
    constructor: Constructor | None = None
    fields: tuple[int, ...] = ()
    field_names: tuple[str, ...] = ()  # for every field: its name in the pattern, or its label
    function: str | None = None
    trouble: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Anything:
    """`Any`."""


@dataclass(frozen=True, slots=True, eq=False)
class Satisfying:
    """`{x | p}`, and `Ok` when there is no clause. `name` is the value, free in `predicate`."""

    name: str
    predicate: Predicate


@dataclass(frozen=True, slots=True, eq=False)
class Arrow:
    """`x:c1 -> c2`. `name` is the argument, free in `result` and in `argument`."""

    name: str
    argument: "Contract"
    result: "Contract"


@dataclass(frozen=True, slots=True, eq=False)
class Shaped:
    """`(c1, c2)` or `Just c`: the value is so constructed, and its fields meet the contracts."""

    constructor: Constructor
    fields: tuple["Contract", ...]


@dataclass(frozen=True, slots=True, eq=False)
class Stateful:
    """`|| pre <> post || c` and `| pre <> post | c`, with the state's names turned to `Contents`.

    In `before`, `NOW` and `OLD` are the same state. `after` and `result` see both.
    """

    before: Predicate
    after: Predicate
    result: "Contract"


Contract: TypeAlias = Anything | Satisfying | Arrow | Shaped | Stateful


@dataclass(frozen=True, slots=True, eq=False)
class Specification:
    """A function's contract, at the type variables of its `Binding`."""

    function: str
    contract: Contract
    assumed: bool
    text: str
    span: Span
    type: Type | None = None  # of the function; for an `External`, the most general that fits
