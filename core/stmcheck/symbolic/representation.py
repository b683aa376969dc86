"""How the values of each type are represented, and what they can hold."""

from collections.abc import Container, Iterator, Sequence
from enum import IntFlag

from stmcheck.ir.core import Constructor, Invariant
from stmcheck.ir.program import Program
from stmcheck.logic import reals, sorts
from stmcheck.logic.sorts import Keys, Kind, Sort, Variant
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeVariable

# Only a nested data type, whose instances grow without end, gets this large.
_LARGEST_TYPE = 40
_RATIONAL = types.TypeConstructor("Model.Base.Ratio", (types.INTEGER,))
# Counts of picoseconds. Each has a sort of its own, so that a value is printed as a time.
TIMES = MOMENT, DURATION, PICO = (
    "Model.Time.UTCTime",
    "Model.Time.NominalDiffTime",
    "Model.Time.Pico",
)
_VOID = "Model.Functors.Void"


class Holds(IntFlag):
    """What can be reached from a value."""

    NOTHING = 0
    CELL = 1  # a transactional variable that no record on the way owns
    OWNED = 2  # one that a record with an invariant owns
    CODE = 4  # a function or an action
    GUARDED = 8  # a value with an invariant, with or without variables
    UNKNOWN = 16  # a value of a type that is out of reach


CELLS = Holds.CELL | Holds.OWNED


def field_types(constructor: Constructor, type_: Type) -> list[Type]:
    """The fields at the given type, which gradual typing may have left unknown."""
    values = type_values(constructor, type_)
    return [types.substitute(field, values) for field in constructor.fields]


def type_values(constructor: Constructor, type_: Type) -> dict[str, Type]:
    names = constructor.type_variables
    if type_.name == constructor.type_name and len(type_.arguments) == len(names):
        return dict(zip(names, type_.arguments, strict=True))
    return dict.fromkeys(names, types.UNKNOWN)


def is_unknown(type_: Type) -> bool:
    return type_.name.startswith("?")


def mentions_unknown(type_: Type) -> bool:
    return type_ == types.UNKNOWN or any(map(mentions_unknown, type_.arguments))


class Layout:
    """Newtypes are erased, but for recursive ones and those with an invariant."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.invariants: dict[str, list[Invariant]] = {}
        for invariant in program.invariants():
            if invariant.constructor is not None:
                self.invariants.setdefault(invariant.constructor.name, []).append(invariant)
        self.has_met_floats = False  # until then, no term has one
        self._erased: dict[str, bool] = {}
        self._recursive: dict[Type, bool] = {}
        self._guarded: dict[Type, set[str]] = {}
        self._refined: dict[Type, bool] = {}
        self._representations: dict[Type, Type] = {}
        self._signatures: dict[Type, tuple[list[Type], Type]] = {}
        self._holds: dict[Type, Holds] = {}
        self._sorts: dict[Type, Sort] = {types.BOOL: sorts.BOOL, types.INTEGER: sorts.INTEGER}

    def constructors(self, type_: Type) -> Sequence[Constructor]:
        if isinstance(type_, TypeVariable):
            return ()
        found = self.program.constructors(type_.name) or ()
        return found if found and len(found[0].type_variables) == len(type_.arguments) else ()

    def is_erased(self, constructor: Constructor) -> bool:
        if not constructor.is_newtype:
            return False
        name = constructor.name
        if name not in self._erased:
            self._erased[name] = name not in self.invariants and not self._wraps_itself(constructor)
        return self._erased[name]

    def _wraps_itself(self, constructor: Constructor) -> bool:
        seen = set()
        pending = list(constructor.fields)
        while pending:
            type_ = pending.pop()
            pending += type_.arguments
            if type_.name not in seen:
                seen.add(type_.name)
                pending += [c.fields[0] for c in self.constructors(type_) if c.is_newtype]
        return constructor.type_name in seen

    def representation(self, type_: Type) -> Type:
        """The type, with erased newtypes taken off its outside."""
        result = self._representations.get(type_)
        if result is None:
            result = type_
            found = self.constructors(type_)
            if found and self.is_erased(found[0]):
                result = self.representation(field_types(found[0], type_)[0])
            self._representations[type_] = result
        return result

    def signature(self, type_: Type) -> tuple[list[Type], Type]:
        """Parameters and result, through erased newtypes."""
        result = self._signatures.get(type_)
        if result is None:
            parameters, rest = types.split_function(self.representation(type_))
            if parameters:
                more, rest = self.signature(rest)
                parameters += more
            result = self._signatures[type_] = (parameters, rest)
        return result

    def is_action(self, type_: Type) -> bool:
        """Whether this is surely a monad that the primitives run, such as IO or `m a`."""
        type_ = self.representation(type_)
        if not type_.arguments:
            return False
        return type_.name in (types.STM, types.IO) or isinstance(type_, TypeVariable)

    def is_transactional(self, type_: Type) -> bool:
        """Whether this is an STM action, or a function that gives one."""
        return self.signature(type_)[1].name == types.STM

    def is_recursive(self, type_: Type) -> bool:
        type_ = self.representation(type_)
        if type_ not in self._recursive:
            self._recursive[type_] = any(
                part.name == type_.name
                for constructor in self.constructors(type_)
                for field in field_types(constructor, type_)
                for part, _ in self._parts(field)
            )
        return self._recursive[type_]

    def holds(self, type_: Type) -> Holds:
        result = self._holds.get(type_)
        if result is None:
            result = Holds.NOTHING
            for part, owned in self._parts(type_, self._holds):
                if part in self._holds and not owned:
                    result |= self._holds[part]
                elif types.cell_content(part) is not None:
                    result |= Holds.OWNED if owned else Holds.CELL
                elif part.name == types.ARROW or self.is_action(part):
                    result |= Holds.CODE
                elif is_unknown(part):
                    result |= Holds.UNKNOWN
                elif any(c.name in self.invariants for c in self.constructors(part)):
                    result |= Holds.GUARDED
            self._holds[type_] = result
        return result

    def has_refinements(self, type_: Type) -> bool:
        """Whether a value can contain an empty type, or a GADT's constructor that builds only
        some instances."""
        if type_ not in self._refined:
            parts = [part for part, _ in self._parts(type_)]
            self._refined[type_] = False
            self._refined[type_] = any(
                any(constructor.refined_result for constructor in self.constructors(part))
                or self.is_empty(part)
                or (part.name == types.ARROW and any(map(self.has_refinements, part.arguments)))
                for part in parts
            )
        return self._refined[type_]

    def carries_instances(self, type_: Type) -> bool:
        """Whether a constructor with a constraint can be had from a value, or be given to it."""
        return any(constructor.has_context for constructor in self._constructors_in(type_))

    def guarded_in(self, type_: Type) -> set[str]:
        """The types with an invariant that can be had from a value, or be given to it."""
        if type_ not in self._guarded:
            found = self._constructors_in(type_) if self.invariants else ()
            self._guarded[type_] = {
                each.type_name for each in found if each.name in self.invariants
            }
        return self._guarded[type_]

    def _constructors_in(self, type_: Type) -> Iterator[Constructor]:
        seen, pending = {type_}, [type_]
        for whole in pending:
            for part, _ in self._parts(whole):
                yield from self.constructors(part)
                is_code = part.name == types.ARROW or self.is_action(part)
                pending += [each for each in part.arguments if is_code and each not in seen]
                seen.update(part.arguments if is_code else ())

    def takes_loose(self, type_: Type) -> bool:
        """Whether a parameter of this type can bring in what only its caller knows about."""
        return bool(self.holds(type_) & (Holds.CELL | Holds.CODE))

    def _parts(self, type_: Type, known: Container[Type] = ()) -> Iterator[tuple[Type, bool]]:
        """The types of all that a value can contain, and whether a record owns each.

        Those that are `known` are not gone into.
        """
        seen = set()
        pending = [(type_, False)]
        while pending:
            part, owned = pending.pop()
            part = self.representation(part)
            if (part, owned) in seen or types.is_larger(part, _LARGEST_TYPE):
                continue
            seen.add((part, owned))
            yield part, owned
            if part in known and not owned:
                continue
            found = self.constructors(part)
            if not found and part.name != types.ARROW and not self.is_action(part):
                pending += [(argument, False) for argument in part.arguments]
            for constructor in found:
                mentioned = self.mentioned_fields(constructor)
                for position, field in enumerate(field_types(constructor, part)):
                    is_cell = types.cell_content(self.representation(field)) is not None
                    pending.append((field, is_cell and position in mentioned))

    def mentioned_fields(self, constructor: Constructor) -> list[int]:
        invariants = self.invariants.get(constructor.name, ())
        return sorted({position for invariant in invariants for position in invariant.fields})

    def sort(self, type_: Type) -> Sort:
        found = self._sorts.get(type_)
        if found is None:
            representation = self.representation(type_)
            is_own = representation == type_ or type_.name in TIMES
            found = self._new_sort(type_) if is_own else self.sort(representation)
            self._sorts[type_] = found
        return found

    def _new_sort(self, type_: Type) -> Sort:
        if type_.name in types.INTEGER_RANGES:
            return Sort(Kind.INTEGER, type_, *types.INTEGER_RANGES[type_.name])
        if self.is_real(type_):
            self.has_met_floats |= type_ != _RATIONAL
            return Sort(Kind.REAL, type_, format=reals.FORMATS.get(type_.name))
        if type_.name in TIMES or (isinstance(type_, TypeVariable) and not type_.arguments):
            return Sort(Kind.INTEGER, type_)
        if types.cell_content(type_) is not None:
            return Sort(Kind.CELL, type_)
        sort = self._sorts[type_] = Sort(Kind.OPAQUE, type_)
        if types.is_larger(type_, _LARGEST_TYPE):
            return sort
        if type_.name == types.ARROW and len(type_.arguments) == 2:
            sort.kind = Kind.FUNCTION
            sort.parts = tuple(map(self.sort, type_.arguments))
        elif self.constructors(type_) and self._has_finite_value(type_, frozenset()):
            sort.kind = Kind.DATA
            for index, constructor in enumerate(self.constructors(type_)):
                fields = tuple(map(self.sort, field_types(constructor, type_)))
                sort.variants.append(
                    Variant(constructor.name, index, sort, fields, constructor.labels)
                )
            sort.empty_variants = tuple(
                each for each in sort.variants if any(self.is_empty(f.type) for f in each.fields)
            )
            if type_.name == sorts.MAP:
                sort.keys = self._keys(type_.arguments[0])
        return sort

    def is_real(self, type_: Type) -> bool:
        """Whether it is `Double`, `Float` or `Rational` itself."""
        return type_.name in reals.FORMATS or type_ == _RATIONAL

    def is_empty(self, type_: Type) -> bool:
        """Whether it has no constructor, and so no value but an undefined one."""
        name = self.representation(type_).name
        is_own = not isinstance(type_, TypeVariable) and self.program.home(name) is not None
        return name == _VOID or (is_own and self.program.constructors(name) == ())

    def has_plain_order(self, key: Type) -> bool:
        """Whether keys that compare as equal are the same value."""
        return self._keys(key) is not Keys.UNCHECKED

    def _keys(self, key: Type) -> Keys:
        if key.name == sorts.HASHED_KEY:
            is_plain = self.program.is_structural("Model.Base.Eq", key.arguments[0])
            return Keys.DISTINCT if is_plain else Keys.UNCHECKED
        is_plain = self.program.is_structural("Model.Base.Ord", key)
        return Keys.ASCENDING if is_plain else Keys.UNCHECKED

    def _has_finite_value(self, type_: Type, around: frozenset[Type]) -> bool:
        type_ = self.representation(type_)
        if type_ in around:
            return False
        found = self.constructors(type_)
        if not found or types.is_larger(type_, _LARGEST_TYPE):
            return True
        around |= {type_}
        return any(
            all(self._has_finite_value(field, around) for field in field_types(constructor, type_))
            for constructor in sorted(found, key=lambda constructor: len(constructor.fields))
        )

    def constructor_of(self, variant: Variant) -> Constructor:
        return self.constructors(variant.sort.type)[variant.index]

    def may_be_same_type(self, one: Type, other: Type) -> bool:
        """False only if no choice of type variables makes the two the same at run time."""
        one, other = self.representation(one), self.representation(other)
        if any(isinstance(t, TypeVariable) or is_unknown(t) for t in (one, other)):
            return True
        return one.name == other.name and all(
            map(self.may_be_same_type, one.arguments, other.arguments)
        )

    def is_same_at_run_time(self, one: Type, other: Type) -> bool:
        """Whether they differ only in erased newtypes, which no invariant can tell apart."""
        one, other = self.representation(one), self.representation(other)
        if one.name != other.name or len(one.arguments) != len(other.arguments) or is_unknown(one):
            return False
        if self.constructors(one) and self.guarded_in(one):
            return one == other and not mentions_unknown(one)
        return all(map(self.is_same_at_run_time, one.arguments, other.arguments))

    def is_plain_exception(self, type_: Type) -> bool:
        """Whether it stands in no hierarchy, so that only a handler for this type catches it."""
        return type_.name != types.SOME_EXCEPTION and self.program.has_plain_instance(
            "Model.Exception.Exception", type_
        )
