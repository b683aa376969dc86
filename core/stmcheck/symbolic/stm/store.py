"""The symbolic store: a log of writes over a heap whose cells join when they are first read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from stmcheck.logic import sorts, terms
from stmcheck.logic.terms import FALSE, TRUE, Op, Term
from stmcheck.symbolic.values import State, Thunk, ready
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

if TYPE_CHECKING:
    from stmcheck.symbolic.evaluator import Evaluator


@dataclass(slots=True, eq=False)
class Heap(State):
    """Any state: each cell holds a variable. `born` is the moment at which it is the state."""

    born: int
    contents: dict[Term, Term] = field(default_factory=dict)
    types: dict[Term, Type] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Written(State):
    earlier: State
    cell: Term
    type: Type
    content: Thunk
    memo: dict[Term, Thunk] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Joined(State):
    condition: Term
    then: State
    otherwise: State
    memo: dict[Term, Thunk] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Disturbed(State):
    """The cells that `affects` picks hold what `heap` says, and the others what they did."""

    earlier: State
    affects: Callable[[Term, Type], bool]
    heap: Heap
    is_guess: Callable[[Term], bool] = lambda _: False


def content_type(evaluator: "Evaluator", cell_type: Type) -> Type:
    return types.cell_content(evaluator.layout.representation(cell_type)) or types.UNKNOWN


def new_heap(evaluator: "Evaluator") -> Heap:
    return Heap(evaluator.cells.tick())


def join(condition: Term, then: State, otherwise: State) -> State:
    if condition.op is Op.CONSTANT or then is otherwise:
        return otherwise if condition is FALSE else then
    return Joined(condition, then, otherwise)


def write(state: State, cell: Term, type_: Type, content: Thunk) -> State:
    if cell.op is Op.IF:
        condition, then, otherwise = cell.arguments
        return join(
            condition, write(state, then, type_, content), write(state, otherwise, type_, content)
        )
    return Written(state, cell, type_, content)


def read(evaluator: "Evaluator", state: State, cell: Term, type_: Type) -> Thunk:
    if cell.op is Op.IF:
        condition, then, otherwise = cell.arguments
        return evaluator.either(
            condition, read(evaluator, state, then, type_), read(evaluator, state, otherwise, type_)
        )
    if isinstance(state, Heap):
        if cell not in state.contents:
            sort = evaluator.layout.sort(content_type(evaluator, type_))
            name = cell_name(evaluator, cell)
            state.contents[cell] = evaluator.cells.variable(name, sort, state.born)
            state.types[cell] = type_
        return ready(state.contents[cell])
    if isinstance(state, Disturbed):
        if not state.affects(cell, type_):
            return read(evaluator, state.earlier, cell, type_)
        content = read(evaluator, state.heap, cell, type_)
        if state.is_guess(cell):
            evaluator.trace.guesses.add(state.heap.contents[cell])
        return content
    assert isinstance(state, Written | Joined)
    if cell not in state.memo:
        state.memo[cell] = _read_through(evaluator, state, cell, type_)
    return state.memo[cell]


def _read_through(
    evaluator: "Evaluator", state: Written | Joined, cell: Term, type_: Type
) -> Thunk:
    if isinstance(state, Joined):
        return evaluator.either(
            state.condition,
            read(evaluator, state.then, cell, type_),
            read(evaluator, state.otherwise, cell, type_),
        )
    same = evaluator.cells.same(cell, state.cell, (type_, state.type))
    if same is TRUE:
        return state.content
    earlier = read(evaluator, state.earlier, cell, type_)
    if same is FALSE or type_ == state.type:
        return evaluator.either(same, state.content, earlier)
    sort = evaluator.layout.sort(content_type(evaluator, type_))
    if sort is evaluator.layout.sort(content_type(evaluator, state.type)):
        return evaluator.either(same, state.content, earlier)
    return evaluator.either(same, ready(evaluator.fresh("aliased", sort)), earlier)


def consistency(evaluator: "Evaluator", heap: Heap) -> list[Term]:
    """Two names for one cell see the same content."""
    entries = list(heap.contents.items())
    facts = []
    for position, (cell, content) in enumerate(entries):
        for other, other_content in entries[:position]:
            if sorts.compatible(content.sort, other_content.sort):
                same = evaluator.cells.same(cell, other, (heap.types[cell], heap.types[other]))
                if same is not FALSE:
                    facts.append(terms.implies(same, terms.equal(other_content, content)))
    return facts


def cell_name(evaluator: "Evaluator", cell: Term) -> str:
    """One word for a cell, which other cells may share."""
    for owner in evaluator.cells.owners(cell):
        if isinstance(owner.role, tuple):
            return str(owner.role[1])
    if cell in evaluator.names:
        return evaluator.names[cell]
    if cell.op is Op.FIELD:
        variant, position = cell.head
        if variant.labels:
            return str(variant.labels[position])
        if variant.name == types.TBQUEUE:
            return cell_name(evaluator, cell.arguments[0])
    return str(cell.head).partition("#")[0] if cell.op is Op.VARIABLE else "var"
