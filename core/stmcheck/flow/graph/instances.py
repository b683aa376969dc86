"""Which instances of the project's types a call may use, going by its constraints."""

from collections.abc import Iterator
from typing import NamedTuple

from stmcheck.flow.graph.shapes import Shapes
from stmcheck.flow.graph.summary import NO_ATOMS, VIA, Shape
from stmcheck.ir.program import Program
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeVariable
from stmcheck.typecheck.unify import is_unknown, parts

_MONAD_STM = "Model.Classes.MonadSTM"
_STOPPING = ("Model.Except.ExceptT", "Model.Except.MaybeT")


class Wanted(NamedTuple):
    """One constraint of a call."""

    classes: Shape  # unqualified, with the superclasses
    types: Shape  # those of the project whose instances it may come down to
    makes: bool  # values that the instance makes may come out of the call
    holders: (
        Shape  # those of them that hold a variable or an action, if a class is not the project's
    )


def wanted_by(
    program: Program, shapes: Shapes, name: str, given: tuple[Type, ...]
) -> Iterator[Wanted]:
    heading = program.heading(name)
    values = dict(zip(heading.type_variables, given, strict=False))
    for implied in program.constraints(name):
        variables = {p.name for p in parts(implied[0]) if isinstance(p, TypeVariable)}
        arguments = types.substitute(implied[0], values).arguments
        named = frozenset(p.name for a in arguments for p in parts(a) if shapes.is_own(p.name))
        if not named:
            continue
        # The instance of a functor or a monad does not depend on those of its fields.
        is_applied = any(p.name in variables and p.arguments for p in parts(heading.type))
        is_foreign = not all(shapes.is_own(each.name) for each in implied)
        makes = _gives_out(heading.type, variables)
        through = (via for each in named for via in program.via_types(each))
        if vias := frozenset().union(*map(shapes.own_names, through)):
            wrapped = (f for n in named for c in program.constructors(n) or () for f in c.fields)
            yield Wanted(
                frozenset({VIA}), vias.difference(*map(shapes.own_names, wrapped)), True, NO_ATOMS
            )
        yield Wanted(
            frozenset(types.unqualified(each.name) for each in implied),
            named if is_applied else named.union(*map(shapes.own_names, arguments)),
            makes,
            frozenset(filter(shapes.holds_state, named if is_foreign and makes else ())),
        )


def may_commit_early(program: Program, name: str, given: tuple[Type, ...]) -> bool:
    """Whether io-classes' transactions are run over `ExceptT` or `MaybeT`, where `empty` commits,
    by code that was checked for a monad like IO."""
    values = dict(zip(program.heading(name).type_variables, given, strict=False))
    for constraint in (each for implied in program.constraints(name) for each in implied):
        if constraint.name == _MONAD_STM and constraint.arguments:
            monad = types.substitute(constraint.arguments[0], values)
            wrapped = [c.fields[0] for c in program.constructors(monad.name) or () if c.is_newtype]
            stops = any(p.name in _STOPPING for each in (monad, *wrapped) for p in parts(each))
            if stops and (program.home(name) or is_unknown(monad)):
                return True
    return False


def has_foreign_class(program: Program, name: str) -> bool:
    """Whether a signature asks for a class that is out of reach."""
    return any(is_unknown(each) for implied in program.constraints(name) for each in implied)


def _gives_out(signature: Type, variables: set[str]) -> bool:
    """False if such values are only taken, by themselves or in lists."""
    parameters, result = types.split_function(signature)
    others = [
        each
        for each in parameters
        if not any(each in (TypeVariable(v), types.list_of(TypeVariable(v))) for v in variables)
    ]
    return any(part.name in variables for each in (*others, result) for part in parts(each))
