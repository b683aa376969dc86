"""The surface syntax of Haskell and of annotations.

A name is a string, as written but without brackets or backticks: `x`, `Map.lookup`, `+`, `M.!`.
The built-in ones are `[]`, `:`, `()`, `(,)`, `(,,)` and so on, and `->`. Nodes are never changed
once built, and compare by identity. Every span is in the original text.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Literal, TypeAlias, TypeVar, dataclass_transform

from stmcheck.span import Span

_Class = TypeVar("_Class")


@dataclass_transform(eq_default=False)
def _node(cls: type[_Class]) -> type[_Class]:
    """A dataclass with a constructor and no other generated code, which is quick to import."""
    cls.__doc__ = cls.__doc__ or cls.__name__  # else one is made up, slowly
    return dataclass(slots=True, eq=False, repr=False)(cls)


@_node
class Node:
    span: Span

    def __repr__(self) -> str:
        parts = (repr(getattr(self, field.name)) for field in fields(self)[1:])
        return f"{type(self).__name__}({', '.join(parts)})"


@_node
class Unsupported(Node):
    """Stands for an expression, pattern, type or declaration that is not understood."""

    reason: str  # a noun phrase: "a Template Haskell splice"
    mentions: frozenset[str]  # every name in it
    is_error: bool = False  # it could not be parsed at all
    binds: tuple[str, ...] = ()  # as a pattern or declaration, the variables that it may bind


# Types. Arrows, lists and tuples are applications of `->`, `[]` and `(,)`. Brackets, strictness
# marks and kind annotations are dropped.


@_node
class TypeVariable(Node):
    name: str


@_node
class TypeConstructor(Node):
    name: str


@_node
class TypeApply(Node):
    function: Type
    argument: Type


@_node
class TypeForall(Node):
    """`forall variables. context => body`; either of the first two may be empty."""

    variables: tuple[str, ...]
    context: tuple[Type, ...]
    body: Type


@_node
class TypeWildcard(Node):
    pass


Type: TypeAlias = (
    TypeVariable | TypeConstructor | TypeApply | TypeForall | TypeWildcard | Unsupported
)


# Expressions. Brackets are dropped: a chain inside another is a node of its own.


@_node
class Variable(Node):
    name: str


@_node
class Constructor(Node):
    name: str


@_node
class Constant(Node):
    """An expression or a pattern. A fraction is held as text that `fractions.Fraction` reads.

    Only a pattern is ever negative.
    """

    kind: Literal["integer", "fraction", "char", "string"]
    value: int | str


@_node
class Apply(Node):
    function: Expression
    argument: Expression


@_node
class ApplyType(Node):
    function: Expression
    argument: Type


@_node
class Operator(Node):
    """An operator in a chain. `is_negation` marks a prefix minus."""

    name: str
    is_negation: bool = False


@_node
class Chain(Node):
    """Operands and operators in source order, for `names.fixity.associate`."""

    items: tuple[Expression | Operator, ...]


@_node
class Negate(Node):
    """Prefix minus. Made only by re-association."""

    operand: Expression


@_node
class LeftSection(Node):
    operand: Expression
    operator: Variable | Constructor


@_node
class RightSection(Node):
    operator: Variable | Constructor
    operand: Expression


@_node
class Lambda(Node):
    """`\\p q -> e` has one clause; `\\case` and `\\cases` may have any number."""

    clauses: tuple[Clause, ...]


@_node
class Let(Node):
    declarations: tuple[Declaration, ...]
    body: Expression


@_node
class If(Node):
    condition: Expression
    then: Expression
    otherwise: Expression


@_node
class MultiIf(Node):
    bodies: tuple[Guarded, ...]


@_node
class Case(Node):
    scrutinee: Expression
    clauses: tuple[Clause, ...]  # of one pattern each


@_node
class Do(Node):
    statements: tuple[Statement, ...]  # the last is an `ExpressionStatement`


@_node
class Tuple(Node):
    """Two or more items; None is a gap in a tuple section. The unit is a `Constructor`."""

    items: tuple[Expression | None, ...]


@_node
class List(Node):
    items: tuple[Expression, ...]


@_node
class Range(Node):
    """`[start, second .. end]`."""

    start: Expression
    second: Expression | None
    end: Expression | None


@_node
class Comprehension(Node):
    result: Expression
    statements: tuple[Statement, ...]


@_node
class Typed(Node):
    expression: Expression
    type: Type


@_node
class FieldValue(Node):
    """`name = value`. A pun has the variable of that name for its value."""

    name: str
    value: Expression


@_node
class RecordConstruction(Node):
    constructor: Constructor
    fields: tuple[FieldValue, ...]
    has_wildcard: bool


@_node
class RecordUpdate(Node):
    record: Expression
    fields: tuple[FieldValue, ...]


@_node
class GetField(Node):
    """`record.name`, under OverloadedRecordDot. `(.name)` is a `Lambda` around one."""

    record: Expression
    name: str


@_node
class Label(Node):
    """`#name`, under OverloadedLabels."""

    name: str


Expression: TypeAlias = (
    Variable
    | Label
    | Constructor
    | Constant
    | Apply
    | ApplyType
    | Chain
    | Negate
    | LeftSection
    | RightSection
    | Lambda
    | Let
    | If
    | MultiIf
    | Case
    | Do
    | Tuple
    | List
    | Range
    | Comprehension
    | Typed
    | RecordConstruction
    | RecordUpdate
    | GetField
    | Unsupported
)


# Patterns. Tuples and lists are `ConstructorPattern`s of `(,)`, `:` and `[]`.


@_node
class VariablePattern(Node):
    name: str


@_node
class WildcardPattern(Node):
    pass


@_node
class ConstructorPattern(Node):
    name: str
    arguments: tuple[Pattern, ...]


@_node
class FieldPattern(Node):
    """`name = pattern`. A pun has the variable of that name for its pattern."""

    name: str
    pattern: Pattern


@_node
class RecordPattern(Node):
    name: str
    fields: tuple[FieldPattern, ...]
    has_wildcard: bool


@_node
class ChainPattern(Node):
    """For `names.fixity.associate_pattern`. A negative literal is already a `Constant`."""

    items: tuple[Pattern | Operator, ...]


@_node
class AsPattern(Node):
    name: str
    pattern: Pattern


@_node
class BangPattern(Node):
    pattern: Pattern


@_node
class LazyPattern(Node):
    pattern: Pattern


@_node
class ViewPattern(Node):
    function: Expression
    pattern: Pattern


@_node
class TypedPattern(Node):
    pattern: Pattern
    type: Type


Pattern: TypeAlias = (
    VariablePattern
    | WildcardPattern
    | Constant
    | ConstructorPattern
    | RecordPattern
    | ChainPattern
    | AsPattern
    | BangPattern
    | LazyPattern
    | ViewPattern
    | TypedPattern
    | Unsupported
)


# Statements: of `do` blocks, comprehensions and guards.


@_node
class BindStatement(Node):
    pattern: Pattern
    expression: Expression


@_node
class LetStatement(Node):
    declarations: tuple[Declaration, ...]


@_node
class ExpressionStatement(Node):
    expression: Expression


Statement: TypeAlias = BindStatement | LetStatement | ExpressionStatement


@_node
class Guarded(Node):
    guards: tuple[Statement, ...]  # empty for a plain right-hand side
    body: Expression


@_node
class Clause(Node):
    """An equation, a case alternative or a lambda."""

    patterns: tuple[Pattern, ...]
    bodies: tuple[Guarded, ...]
    where: tuple[Declaration, ...]


# Declarations. Among local ones, an `Unsupported` may stand for any number of bindings.


@_node
class Function(Node):
    """All the equations of one name. `x = e` is a function with one clause and no patterns."""

    name: str
    name_span: Span  # in the first equation
    clauses: tuple[Clause, ...]


@_node
class PatternBinding(Node):
    """Also `!x = e` and `x :: t = e`."""

    pattern: Pattern
    bodies: tuple[Guarded, ...]
    where: tuple[Declaration, ...]


@_node
class Signature(Node):
    names: tuple[str, ...]
    type: Type


@_node
class FixityDeclaration(Node):
    associativity: Literal["left", "right", "none"]
    precedence: int
    names: tuple[str, ...]


@_node
class Field(Node):
    name: str | None
    type: Type
    is_strict: bool  # by a bang, or by StrictData; never in a newtype


@_node
class ConstructorDeclaration(Node):
    name: str
    fields: tuple[Field, ...]
    variables: tuple[str, ...] = ()  # of an explicit `forall`
    context: tuple[Type, ...] = ()
    result: Type | None = None  # GADT style only, where the type's parameters are not in scope
    is_infix: bool = False


@_node
class Deriving(Node):
    class_: Type
    strategy: str | None = None  # "stock", "newtype", "anyclass" or "via"
    via: Type | None = None


@_node
class Data(Node):
    name: str
    parameters: tuple[str, ...]
    constructors: tuple[ConstructorDeclaration, ...]
    deriving: tuple[Deriving, ...]
    is_newtype: bool


@_node
class Synonym(Node):
    name: str
    parameters: tuple[str, ...]
    type: Type


@_node
class Class(Node):
    """Default signatures are left out."""

    name: str
    parameters: tuple[str, ...]
    context: tuple[Type, ...]
    declarations: tuple[Declaration, ...]
    associated_types: tuple[str, ...] = ()


@_node
class Instance(Node):
    """`deriving` is set for a standalone deriving declaration."""

    class_name: str
    arguments: tuple[Type, ...]
    context: tuple[Type, ...]
    declarations: tuple[Declaration, ...]
    deriving: Deriving | None = None


@_node
class Foreign(Node):
    """A foreign import."""

    name: str
    type: Type


@_node
class PatternSynonym(Node):
    """A module's declarations hold the functions that it stands for: see `syntax.synonyms`."""

    name: str
    parameters: tuple[str, ...]
    is_record: bool
    pattern: Pattern
    builder: tuple[Clause, ...]  # of its `where`


Declaration: TypeAlias = (
    Function
    | PatternSynonym
    | PatternBinding
    | Signature
    | FixityDeclaration
    | Data
    | Synonym
    | Class
    | Instance
    | Foreign
    | Unsupported
)


# Module headers.


@_node
class Item(Node):
    """An entry of an import or export list: `f`, `T`, `T(A, b)`, `T(..)` or `module M`."""

    namespace: Literal["value", "type", "module"]
    name: str
    children: tuple[str, ...] = ()
    has_all_children: bool = False


@_node
class Import(Node):
    module: str
    alias: str  # the module's own name if there is no `as`
    is_qualified: bool = False
    is_hiding: bool = False
    items: tuple[Item, ...] | None = None
    package: str | None = None
    is_broken: bool = False  # so what it brings is not known


# Contracts.


@_node
class OkContract(Node):
    pass


@_node
class AnyContract(Node):
    pass


@_node
class PredicateContract(Node):
    """`{pattern | predicate}`."""

    pattern: Pattern
    predicate: Expression


@_node
class FunctionContract(Node):
    """`name:argument -> result`."""

    name: str | None
    argument: Contract
    result: Contract


@_node
class ConstructorContract(Node):
    """`Just c`, or `(c, d)` with the name `(,)`."""

    name: str
    arguments: tuple[Contract, ...]


@_node
class TVarContract(Node):
    """`TVar[before, after]`, as an argument."""

    before: str
    after: str


@_node
class StateContract(Node):
    """`|| before <> after || result`."""

    before: OkContract | AnyContract | PredicateContract
    after: OkContract | AnyContract | PredicateContract
    result: Contract


@_node
class BareStateContract(Node):
    """`| before <> after | result`."""

    before: Expression
    after: Expression
    result: Contract


Contract: TypeAlias = (
    OkContract
    | AnyContract
    | PredicateContract
    | FunctionContract
    | ConstructorContract
    | TVarContract
    | StateContract
    | BareStateContract
)


# Annotations. The span is that of the whole comment.


@_node
class InvariantAnnotation(Node):
    """At most one of `pattern` and `function` (of `in f`) is set."""

    predicate: Expression
    pattern: Pattern | None = None
    function: Variable | None = None


@_node
class ContractAnnotation(Node):
    function: Variable
    contract: Contract
    is_assumed: bool


@_node
class IgnoreAnnotation(Node):
    reason: str
    target: Span | None  # the next statement or declaration; None if there is none


@_node
class AnnotationProblem(Node):
    """An error, whose annotation is dropped, or a near miss. The span is that of the fault."""

    message: str
    is_error: bool
    replacement: str | None = None  # for the text of the span, where that would cure it


Annotation: TypeAlias = (
    InvariantAnnotation | ContractAnnotation | IgnoreAnnotation | AnnotationProblem
)


@lru_cache(maxsize=20_000)
def split_name(name: str) -> tuple[str, str]:
    """The qualifier, which may be empty, and the rest: `Data.Map.!` gives `Data.Map` and `!`."""
    start = 0
    while name[start].isupper():
        dot = name.find(".", start)
        if dot < 0 or dot == len(name) - 1:
            break
        start = dot + 1
    return name[: max(start - 1, 0)], name[start:]


def prefix_form(name: str) -> str:
    """An operator gets its parentheses."""
    first = split_name(name)[1][0]
    return name if first.isalpha() or first == "_" else f"({name})"


def is_constructor_name(name: str) -> bool:
    first = split_name(name)[1][0]
    return first in ":([" or first.istitle()
