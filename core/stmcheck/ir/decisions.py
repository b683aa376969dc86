"""Compiles rows of patterns to a graph of tests.

Note [Decision graphs]
Rows are tried from the top and patterns from the left, so exactly what Haskell forces is forced.
A test whose outcome is known is skipped, so an exhaustive match never reaches `Failure`. States
that differ only in facts that no later test needs are one node, which keeps the graph small.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stmcheck.typecheck import tree
from stmcheck.typecheck.datatypes import DataConstructor
from stmcheck.typecheck.types import Type

# Past this many nodes, each row starts with no facts: some tests repeat, but growth is linear.
_MOST_NODES = 2000


@dataclass(slots=True, eq=False)
class Slot:
    """A value that has, or will have, a local name. It is named after `origin`."""

    type: Type
    origin: tree.Variable | None = None
    name: str = ""


@dataclass(slots=True, eq=False)
class Node:
    free: dict[Slot, None] = field(default_factory=dict, kw_only=True)  # an ordered set
    uses: int = field(default=0, kw_only=True)


@dataclass(slots=True, eq=False)
class Failure(Node):
    pass


@dataclass(slots=True, eq=False)
class Leaf(Node):
    row: int
    fallback: Node | None


class Branch(NamedTuple):
    constructor: DataConstructor
    fields: tuple[Slot, ...]
    node: Node


@dataclass(slots=True, eq=False)
class Switch(Node):
    """With no branches, it only forces."""

    slot: Slot
    branches: tuple[Branch, ...]
    default: Node | None

    def children_need(self, slot: Slot) -> bool:
        nodes = [*(each.node for each in self.branches), self.default]
        return any(each and slot in each.free for each in nodes)


class Derivation(NamedTuple):
    """`slot` is a view of `source`, or the `variable` of a lazy pattern."""

    slot: Slot
    source: Slot
    pattern: tree.View | tree.Lazy
    needs: tuple[Slot, ...]
    variable: tree.Variable | None = None


@dataclass(slots=True, eq=False)
class Compute(Node):
    derivation: Derivation
    then: Node


class _Test(NamedTuple):
    slot: Slot
    constructor: DataConstructor | None  # None only forces


_Facts = Mapping[Slot, DataConstructor | None]  # None: none of those that are tested later


class Graph:
    """`nodes` lists each node after those that it leads to."""

    def __init__(self, roots: Sequence[Slot], rows: Sequence[tree.Row]) -> None:
        self.roots = roots
        self.slots: dict[tree.Variable, Slot] = {}
        self.row_slots: list[list[Slot]] = []
        self.nodes: list[Node] = []
        self._rows = rows
        self._fields: dict[tuple[Slot, DataConstructor], tuple[Slot, ...]] = {}
        self._steps: list[_Test | Derivation | int] = []  # a number ends that row
        self._next_row: list[int] = []
        self._tested: dict[Slot, dict[DataConstructor, int]] = {}  # where each is last tested
        self._last_test: dict[Slot, int] = {}
        self._known: dict[object, Node] = {}
        for number, row in enumerate(rows):
            self.row_slots.append([])
            for slot, pattern in zip(roots, row.patterns, strict=True):
                self._flatten(slot, pattern)
            self._steps.append(number)
            self._next_row += [len(self._steps)] * (len(self._steps) - len(self._next_row))
        self.start = self._node(0, {})
        self.start.uses += 1

    def _name(self, slot: Slot, variable: tree.Variable) -> None:
        self.slots[variable] = slot
        if not slot.name and slot.origin is None and variable.name and not variable.is_global:
            slot.origin = variable
        if variable.is_used:
            self.row_slots[-1].append(slot)

    def _flatten(self, slot: Slot, pattern: tree.Pattern) -> None:
        match pattern:
            case tree.Variable():
                self._name(slot, pattern)
            case tree.AllOf(patterns):
                for each in patterns:
                    self._flatten(slot, each)
            case tree.Constructed(constructor, types, arguments):
                position = self._last_test[slot] = len(self._steps)
                self._tested.setdefault(slot, {})[constructor] = position
                self._steps.append(_Test(slot, constructor))
                fields = self._fields.setdefault((slot, constructor), tuple(map(Slot, types)))
                for pair in zip(fields, arguments, strict=True):
                    self._flatten(*pair)
            case tree.Forced():
                self._steps.append(_Test(slot, None))
            case tree.View():
                view = Slot(pattern.type)
                self._steps.append(Derivation(view, slot, pattern, tuple(self.row_slots[-1])))
                self._flatten(view, pattern.pattern)
            case tree.Lazy():
                needs = tuple(self.row_slots[-1])
                for variable in pattern.variables:
                    part = Slot(variable.type)
                    self._steps.append(Derivation(part, slot, pattern, needs, variable))
                    self._name(part, variable)

    def _node(self, position: int, facts: _Facts) -> Node:
        steps = self._steps
        while position < len(steps):
            step = steps[position]
            if not isinstance(step, _Test) or step.constructor is None or step.slot not in facts:
                break
            is_match = facts[step.slot] is step.constructor
            position = position + 1 if is_match else self._next_row[position]
            if not is_match and len(self.nodes) > _MOST_NODES:
                facts = {}
        if position < len(steps) and isinstance(row := steps[position], int):
            fallback = self._node(position + 1, facts) if self._rows[row].can_fail else None
            leaf = (position, fallback)
            if leaf not in self._known:
                self._known[leaf] = self._add(Leaf(row, fallback), self.row_slots[row], fallback)
            return self._known[leaf]
        facts = {slot: each for slot, each in facts.items() if self._last_test[slot] >= position}
        key = (position, frozenset(facts.items()))
        if key not in self._known:
            self._known[key] = self._build(position, facts)
        return self._known[key]

    def _build(self, position: int, facts: _Facts) -> Node:
        if position == len(self._steps):
            return self._add(Failure(), ())
        step = self._steps[position]
        assert not isinstance(step, int)
        if isinstance(step, Derivation):
            then = self._node(position + 1, facts)
            node = self._add(Compute(step, then), (step.source, *step.needs), then)
            node.free.pop(step.slot, None)
            return node
        slot = step.slot
        if step.constructor is None:
            then = self._node(position + 1, facts)
            return self._add(Switch(slot, (), then), (slot,), then)
        tested = [each for each, last in self._tested[slot].items() if last >= position]
        branches = [
            Branch(each, self._fields[slot, each], self._node(position, {**facts, slot: each}))
            for each in tested
        ]
        is_complete = set(step.constructor.owner.constructors) <= set(tested)
        default = None if is_complete else self._node(position, {**facts, slot: None})
        children = [each.node for each in branches]
        node = self._add(Switch(slot, tuple(branches), default), (slot,), *children, default)
        for branch in branches:
            for each in branch.fields:
                node.free.pop(each, None)
        return node

    def _add(self, node: Node, needs: Sequence[Slot], *children: Node | None) -> Node:
        node.free.update(dict.fromkeys(needs))
        for child in children:
            if child is not None:
                child.uses += 1
                node.free.update(child.free)
        self.nodes.append(node)
        return node
