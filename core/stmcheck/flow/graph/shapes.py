"""What a value of each type can pass on, as a set of *atoms*.

Note [Ports]
The flow analysis gives each value two ports. At one are the things that may come out of it: its
elements, its results, and what it gives to a callback. At the other are those that may go in: its
arguments, and the environment of a reader. Only the fields of the project's own data types are told
apart. All else about a value is lumped together, and filtered by what its type allows.
"""

from collections.abc import Iterable, Iterator, Sequence

from stmcheck.flow.graph.summary import (
    ACTION,
    AMBIENT,
    ANY,
    CELL,
    FOREIGN,
    GENERIC,
    NO_ATOMS,
    STM,
    Carried,
    FieldKey,
    Shape,
)
from stmcheck.ir.core import Constructor
from stmcheck.ir.program import Program
from stmcheck.symbolic.representation import field_types, is_unknown
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeConstructor, TypeVariable

# Stands for a type variable in a signature, where only the rest is of interest.
HOLE = TypeConstructor("*")
_LARGEST_TYPE = 200
_EVERYTHING = frozenset({ANY, AMBIENT})


class Shapes:
    """See Note [Ports]. A newtype has the shape of its field."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._is_own: dict[str, bool] = {}
        self._shapes: dict[tuple[Type, bool], Shape] = {}
        self._is_plain: dict[Type, bool] = {}
        self._names: dict[Type, Shape] = {}

    def gives(self, type_: Type) -> Shape:
        return self._shape(type_, True)

    def takes(self, type_: Type) -> Shape:
        return self._shape(type_, False)

    def is_own(self, type_name: str) -> bool:
        """Whether the project declares the type."""
        if type_name not in self._is_own:
            is_named = "." in type_name and not type_name.startswith("?")
            self._is_own[type_name] = is_named and self._program.home(type_name) is not None
        return self._is_own[type_name]

    def constructors(self, type_: Type) -> Sequence[Constructor]:
        if isinstance(type_, TypeVariable) or is_unknown(type_) or type_.name == HOLE.name:
            return ()
        found = self._program.constructors(type_.name)
        return found if found and len(found[0].type_variables) == len(type_.arguments) else ()

    def differ_in_newtypes(self, one: Type, other: Type) -> bool:
        """If at all."""
        one, other = self.unwrapped(one), self.unwrapped(other)
        return (
            (one.name, len(one.arguments)) == (other.name, len(other.arguments))
            and not is_unknown(one)
            and (one == other or all(map(self.differ_in_newtypes, one.arguments, other.arguments)))
        )

    def unwrapped(self, type_: Type) -> Type:
        seen = set()
        while (found := self.constructors(type_)) and found[0].is_newtype and type_ not in seen:
            seen.add(type_)
            if types.is_larger(type_, _LARGEST_TYPE):
                break
            type_ = field_types(found[0], type_)[0]
        return type_

    def final_result(self, type_: Type) -> Type:
        for _ in range(_LARGEST_TYPE):
            parameters, type_ = types.split_function(self.unwrapped(type_))
            if not parameters:
                break
        return type_

    def own_names(self, type_: Type) -> Shape:
        """The project's types that a value can contain or be made from, at any depth."""
        if type_ not in self._names:
            found: set[str] = set()
            seen, pending = set(), [type_]
            while pending:
                part = pending.pop()
                if part not in seen and not types.is_larger(part, _LARGEST_TYPE):
                    seen.add(part)
                    pending += part.arguments
                    if part.name not in found and self.is_own(part.name):
                        found.add(part.name)
                        declared = self._program.constructors(part.name) or ()
                        pending += [field for each in declared for field in each.fields]
            self._names[type_] = frozenset(found)
        return self._names[type_]

    def holds_state(self, type_name: str) -> bool:
        """Whether a field has or gives a variable or an STM action, whatever the arguments are."""
        declared = self._program.constructors(type_name)
        arguments = (types.UNIT,) * len(declared[0].type_variables) if declared else ()
        atoms = self._collect(TypeConstructor(type_name, arguments), True, shallow=False)
        return CELL in atoms or STM in atoms

    def is_plain(self, type_: Type) -> bool:
        """Whether no variable can be had from it but by taking data apart."""
        if type_ not in self._is_plain:
            self._is_plain[type_] = True  # for a recursive type
            inner = [f for each in self.constructors(type_) for f in field_types(each, type_)]
            if inner and not types.is_larger(type_, _LARGEST_TYPE // 10):
                is_plain = all(map(self.is_plain, inner))
            elif types.cell_content(type_) is not None:
                is_plain = not any(self._collect(each, True, False) for each in type_.arguments)
            else:
                is_plain = not self._collect(type_, True, False)
            self._is_plain[type_] = is_plain
        return self._is_plain[type_]

    def variables_in(self, type_: Type, holder: tuple[FieldKey, ...] = ()) -> Iterator[Carried]:
        """Each kind of variable that a value can hold, with the fields that lead to it."""
        seen, pending = set(), [(type_, holder)]
        while pending:
            part, holder = pending.pop()
            part = self.unwrapped(part)
            if (part, holder) in seen or types.is_larger(part, _LARGEST_TYPE):
                continue
            seen.add((part, holder))
            if types.cell_content(part) is not None:
                yield self.variable(part, holder)
            constructors = self.constructors(part)
            if not constructors and part.name not in (types.ARROW, types.IO, types.STM):
                pending += [(argument, holder) for argument in part.arguments]
            elif not self.is_own(part.name):
                pending += [(f, holder) for c in constructors for f in field_types(c, part)]
            elif all(key.type_name != part.name for key in holder):
                for each in constructors:
                    for position, field in enumerate(field_types(each, part)):
                        pending.append((field, (*holder, key_of(each, position))))

    def variable(self, type_: Type, holder: tuple[FieldKey, ...] = ()) -> Carried:
        """One of this type, which may be a type that is not known."""
        type_ = self.unwrapped(type_)
        if types.cell_content(type_) is None:
            return Carried(frozenset({type_.name, CELL, ANY, FOREIGN}), holder, is_doubtful=True)
        exact = self._cell_atom(type_)
        loose = type_.name if exact.endswith(HOLE.name) else f"{type_.name} {HOLE.name}"
        return Carried(frozenset({exact, loose, ANY, FOREIGN}), holder)

    def _cell_atom(self, cell: Type) -> str:
        content = self.unwrapped(cell.arguments[0]) if cell.arguments else HOLE
        is_open = isinstance(content, TypeVariable) or is_unknown(content)
        return f"{cell.name} {HOLE.name if is_open else content.name}"

    def _shape(self, type_: Type, outward: bool) -> Shape:
        found = self._shapes.get((type_, outward))
        if found is None:
            if types.is_larger(type_, _LARGEST_TYPE):
                return _EVERYTHING
            found = self._shapes[type_, outward] = self._collect(type_, outward, shallow=True)
        return found

    def _collect(self, whole: Type, outward: bool, shallow: bool) -> Shape:
        """If `shallow`, what comes out of the project's data types stays inside them."""
        atoms: set[str] = set()
        seen, pending = set(), [(whole, outward, shallow)]
        while pending:
            type_, outward, shallow = item = pending.pop()
            if item in seen or types.is_larger(type_, _LARGEST_TYPE):
                continue
            seen.add(item)
            if shallow and type_ != whole and (known := self._shapes.get((type_, outward))):
                atoms |= known
                continue
            constructors = self.constructors(type_)
            inner: Iterable[Type] = type_.arguments
            if type_.name == types.ARROW and len(type_.arguments) == 2:
                pending.append((type_.arguments[0], not outward, shallow))
                inner = type_.arguments[1:]
            elif constructors:
                inner = [field for each in constructors for field in field_types(each, type_)]
                if outward and self.is_own(type_.name):
                    atoms.add(type_.name)
                    if shallow and not constructors[0].is_newtype:
                        atoms |= self._of_parameters(type_)
                        inner = ()
            else:
                atoms.update(self._own_atoms(type_, outward))
            pending += [(part, outward, shallow) for part in inner]
        return frozenset(atoms) or NO_ATOMS

    def _of_parameters(self, data: Type) -> Shape:
        """What its fields give because of the types at which it is used."""
        given = [
            self._collect(each, way, False) for each in data.arguments for way in (True, False)
        ]
        if not any(given):
            return NO_ATOMS
        return self._collect(data, True, shallow=False) & NO_ATOMS.union(*given)

    def _own_atoms(self, type_: Type, outward: bool) -> Iterable[str]:
        if isinstance(type_, TypeVariable):
            if type_.arguments:
                return [ACTION if outward else AMBIENT]
            return [GENERIC] * outward
        if not outward:
            return ()
        if type_ == types.UNKNOWN:
            return [ANY]
        if is_unknown(type_):
            return [type_.name, FOREIGN, *[ACTION] * bool(type_.arguments)]
        if types.cell_content(type_) is not None:
            return [CELL, type_.name, self._cell_atom(type_)]
        return [STM] * (type_.name == types.STM)


def key_of(constructor: Constructor, position: int) -> FieldKey:
    return FieldKey(constructor.type_name, constructor.name, position)
