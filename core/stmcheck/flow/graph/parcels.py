"""What moves through the flow graph: a guarded variable or an STM action on one, maybe wrapped."""

from functools import lru_cache
from typing import NamedTuple

from stmcheck.flow.graph.summary import (
    ACTION,
    AMBIENT,
    ANY,
    FOREIGN,
    GENERIC,
    STM,
    Carried,
    FieldKey,
    Shape,
)

_OF_ACTIONS = frozenset({STM, ACTION, ANY})
_VAGUE = frozenset({ANY, FOREIGN, GENERIC})


class Variable(NamedTuple):
    name: str  # empty for an action
    origin: str  # the file with the invariant
    atoms: Shape  # see `Carried`
    is_doubtful: bool = False
    adopter: str = ""  # the constructor that is about to own it, and checks its own fields


class Parcel(NamedTuple):
    """It knows only the outermost field around it, so there are few; see Note [Fields]."""

    variable: Variable
    holder: FieldKey | None = None
    is_ambient: bool = False  # it is in the environment of a monad that is not known
    is_generic: bool = False  # a type variable of the function that it is in may stand for it
    is_given_back: bool = False  # by code out of reach, so its escape is reported already

    @property
    def is_action(self) -> bool:
        return not self.variable.name

    @property
    def is_bare(self) -> bool:
        return not self.is_ambient and self.holder is None

    def fits(self, shape: Shape) -> bool:
        if self.is_ambient:
            return AMBIENT in shape
        if self.is_generic and GENERIC in shape:
            return True
        if self.holder is None:
            return not self.variable.atoms.isdisjoint(shape)
        return self.holder.type_name in shape or ANY in shape

    def is_named_in(self, shape: Shape) -> bool:
        """Whether it fits, and not merely for want of a type."""
        return self.fits(shape - _VAGUE)


def variable_of(name: str, origin: str, carried: Carried, adopter: str = "") -> Variable:
    return Variable(name, origin, carried.atoms, carried.is_doubtful, adopter)


@lru_cache(maxsize=256)
def action_on(origin: str) -> Parcel:
    return Parcel(Variable("", origin, _OF_ACTIONS))
