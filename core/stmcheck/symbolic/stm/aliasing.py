"""Which transactional variables may be the same, and who owns them.

Note [Ownership]
A record with an invariant owns the variables that the invariant mentions, and two such records
share all of them or none; a top-level invariant owns its variables too. A variable that reaches a
function in any other way is taken to be none of these. The construction and escape checks make
that true, and a function that is handed one bare is checked again as it is called.
"""

from collections.abc import Hashable
from typing import NamedTuple

from stmcheck.logic import terms
from stmcheck.logic.sorts import Kind, Sort, Variant
from stmcheck.logic.terms import FALSE, TRUE, Op, Term
from stmcheck.span import Span
from stmcheck.symbolic.session import OwnedCell, Session
from stmcheck.symbolic.values import Thunk
from stmcheck.typecheck.types import Type, cell_content


class Owner(NamedTuple):
    """Cells in the same `role` are the same exactly if the first cells of their owners are."""

    role: Hashable
    first_cell: Term
    record: tuple[Term, Variant] | None = None


def follow(record: Term, cell: OwnedCell) -> Term:
    for constructor, position in cell.path:
        record = terms.select(record.sort.variants[constructor.index], position, record)
    return record


def alternatives(cell: Term) -> list[Term]:
    """The cells among which a term chooses."""
    if cell.op is Op.IF:
        return alternatives(cell.arguments[1]) + alternatives(cell.arguments[2])
    return [cell]


class Cells:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.births: dict[Term, int] = {}
        self.clock = 0
        self.allocated: dict[Term, Span | None] = {}  # with where each is made
        self.top_level: dict[Term, Thunk] = {}  # with what each holds at the start
        self.adopted: dict[Term, list[Owner]] = {}
        # A contract is relied on at every call, also where the caller passes an owned variable.
        self.bare_may_be_owned = False
        self._guarded_globals = {c for cells in session.guarded_globals.values() for c in cells}

    def tick(self) -> int:
        self.clock += 1
        return self.clock

    def variable(self, name: str, sort: Sort, born: int | None = None) -> Term:
        term = terms.variable(f"{name}#{self.tick()}", sort)
        self.births[term] = self.clock if born is None else born
        return term

    def existed(self, term: Term, moment: int) -> bool:
        return all(self.births.get(variable, 0) <= moment for variable in terms.variables(term))

    def owners(self, cell: Term) -> list[Owner]:
        if cell.op is Op.VARIABLE:
            return (
                [Owner(cell, cell)] if cell in self._guarded_globals else self.adopted.get(cell, [])
            )
        return [
            Owner((record[1].name, owned.name), follow(record[0], cells[0]), record)
            for record, cells, path in self._records_above(cell)
            for owned in cells
            if _steps(owned) == path
        ]

    def _records_above(
        self, term: Term
    ) -> list[tuple[tuple[Term, Variant], list[OwnedCell], list[tuple[str, int]]]]:
        found = []
        path: list[tuple[str, int]] = []
        while term.op is Op.FIELD:
            variant, position = term.head
            path, term = [(variant.name, position), *path], term.arguments[0]
            if cells := self.session.owned.get(variant.name):
                found.append(((term, variant), cells, path))
        return found

    def exposed(self, term: Term) -> list[Term]:
        """The owned and the newly made cells that can be had from a term, with no owner around."""
        if term.op is Op.IF:
            return self.exposed(term.arguments[1]) + self.exposed(term.arguments[2])
        if term.op is Op.BUILD:
            found = [cell for part in term.arguments for cell in self.exposed(part)]
            for owned in self.session.owned.get(term.head.name, ()):
                for cell in alternatives(follow(term, owned)):
                    found = _without_one(found, cell)
            return found
        if term.op is Op.VARIABLE:
            return [term] if term in self.allocated or self.owners(term) else []
        return [
            follow(record[0], owned)
            for record, cells, path in self._records_above(term)
            for owned in cells
            if _steps(owned)[: len(path)] == path
        ]

    def same(self, one: Term, other: Term, types: tuple[Type, Type] | None = None) -> Term:
        if one is other:
            return TRUE
        for left, right in ((one, other), (other, one)):
            if left.op is Op.IF:
                condition, then, otherwise = left.arguments
                return terms.choose(
                    condition, self.same(then, right, types), self.same(otherwise, right, types)
                )
        if types is None and one.sort.kind is other.sort.kind is Kind.CELL:
            types = (one.sort.type, other.sort.type)
        if types and not self.session.layout.may_be_same_type(*types):
            return FALSE
        if all(cell in self.allocated or cell in self.top_level for cell in (one, other)):
            return FALSE
        for new, rest in ((one, other), (other, one)):
            if new in self.allocated:
                if self.existed(rest, self.births[new] - 1):
                    return FALSE
                if new not in self.adopted:  # a record made in this transaction may hold it
                    return _equal(one, other)
        owners, other_owners = self.owners(one), self.owners(other)
        if not owners and not other_owners:
            return self._same_unowned(one, other)
        if not owners or not other_owners:
            return _equal(one, other) if self.bare_may_be_owned else FALSE
        for owner in owners:
            for other_owner in other_owners:
                if owner.role == other_owner.role:
                    return _equal(owner.first_cell, other_owner.first_cell)
        return FALSE

    def _same_unowned(self, one: Term, other: Term) -> Term:
        """The variables inside a library's value, such as a `TBQueue`, are that value's alone."""
        inside = [cell for cell in (one, other) if self._is_internal(cell)]
        if len(inside) == 2:
            wholes = one.arguments[0], other.arguments[0]
            if (one.head[0].name, one.head[1]) != (other.head[0].name, other.head[1]):
                return FALSE
            return _equal(*wholes) if wholes[0].sort is wholes[1].sort else _equal(one, other)
        is_users = all(
            cell.op in (Op.FIELD, Op.VARIABLE)
            and cell not in self.allocated
            and cell not in self.top_level
            for cell in (one, other)
        )
        return FALSE if inside and is_users else _equal(one, other)

    def _is_internal(self, cell: Term) -> bool:
        if cell.op is not Op.FIELD:
            return False
        constructor = self.session.layout.constructor_of(cell.head[0])
        is_library = self.session.program.home(constructor.type_name) is None
        return is_library and cell_content(constructor.fields[cell.head[1]]) is not None


def _without_one(cells: list[Term], cell: Term) -> list[Term]:
    at = cells.index(cell) if cell in cells else len(cells)
    return cells[:at] + cells[at + 1 :]


def _steps(cell: OwnedCell) -> list[tuple[str, int]]:
    return [(constructor.name, position) for constructor, position in cell.path]


def _equal(one: Term, other: Term) -> Term:
    return terms.equal(*sorted((one, other), key=lambda term: term.digest))
