"""What the generators make, and both stmcheck and GHC are given."""

from dataclasses import dataclass
from typing import NamedTuple


class Field(NamedTuple):
    name: str
    type: str
    is_cell: bool = True


@dataclass(frozen=True, slots=True)
class World:
    """A record, or top-level TVars if there is no constructor, and its invariants.

    The Haskell expressions here use each field's name for its contents, and `old'name` for its
    contents before. `repairs` redefine fields, so that a random state is likely to be allowed.
    """

    name: str
    constructor: str | None
    fields: tuple[Field, ...]
    guarded: frozenset[str]
    invariant: str
    two_state_invariant: str = "True"
    repairs: tuple[tuple[str, str], ...] = ()
    source: str = ""


@dataclass(frozen=True, slots=True)
class Program:
    """One declaration that earns one verdict.

    Its parameters are `records`, then `values`. `run` is an IO action over those names, for GHC.
    A pure function has no world, and a `postcondition` on `result`, the value of `run`.
    """

    name: str
    family: str
    source: str
    world: World | None
    records: tuple[str, ...]
    values: tuple[Field, ...]
    run: str
    precondition: str = "True"
    postcondition: str = "True"


@dataclass(frozen=True, slots=True)
class Batch:
    """One module. `prelude` is its imports and what the programs share."""

    prelude: str
    programs: tuple[Program, ...]

    @property
    def worlds(self):
        return list(dict.fromkeys(p.world for p in self.programs if p.world))

    def declarations(self):
        sources = [one.source for one in (*self.worlds, *self.programs)]
        return "\n".join([self.prelude, *sources]) + "\n"
