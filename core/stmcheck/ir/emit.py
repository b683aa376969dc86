"""Writes a decision graph out as core code."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from stmcheck.ir import core, decisions
from stmcheck.ir.constructors import constructor_of
from stmcheck.ir.decisions import Graph, Slot
from stmcheck.typecheck import tree
from stmcheck.typecheck.references import arrows

if TYPE_CHECKING:
    from stmcheck.ir.lower import Lowering


class Frame(NamedTuple):
    slots: Mapping[tree.Variable, Slot] = {}
    visible: Mapping[str, Slot] = {}
    fail: Callable[[Frame], core.Expr] | None = None

    def seeing(self, slots: Mapping[tree.Variable, Slot]) -> Frame:
        return Frame({**self.slots, **slots}, self.visible, self.fail) if slots else self


def only_tests(node: decisions.Node, slot: Slot) -> bool:
    """Whether a node starts by testing a slot, which then needs no name."""
    return (
        isinstance(node, decisions.Switch)
        and node.slot is slot
        and node.uses == 1
        and not node.children_need(slot)
    )


class Emitter:
    """Writes out a decision graph. What is reached twice is bound by a `Let` at the top."""

    def __init__(
        self, lowering: Lowering, graph: Graph, source: tree.Function | tree.Match, frame: Frame
    ) -> None:
        self._lowering = lowering
        self._graph = graph
        self._source = source
        self._outer = frame
        self._shared: dict[decisions.Node | int, tuple[Slot, list[Slot]]] = {}

    def emit_all(self, frame: Frame, scrutinee: core.Expr | None = None) -> core.Expr:
        lowering, graph = self._lowering, self._graph
        frame = frame.seeing(graph.slots)
        bound: list[tuple[Slot, core.Expr]] = []

        def share(
            key: decisions.Node | int,
            needs: Sequence[Slot],
            body: Callable[[Frame], core.Expr],
            extra: Sequence[Slot] = (),
        ) -> None:
            nonlocal frame
            passed = [each for each in dict.fromkeys(needs) if each not in graph.roots]
            parameters = [*passed, *extra]
            slot = Slot(arrows([each.type for each in parameters], self._source.result))
            code = body(lowering.bind(frame, parameters))
            bound.append((slot, lowering.lambdas(parameters, code)))
            frame = lowering.bind(frame, [slot])
            self._shared[key] = (slot, passed)

        leaves = Counter(each.row for each in graph.nodes if isinstance(each, decisions.Leaf))
        for row in [row for row, count in leaves.items() if count > 1]:
            rest = Slot(self._source.result)
            share(row, graph.row_slots[row], partial(self._row_until, row, rest), [rest])
        for node in graph.nodes:
            if node.uses > 1 and not self._is_small(node):
                share(node, list(node.free), partial(self._inline, node))
        code = self._inline(graph.start, frame, scrutinee)
        for slot, definition in reversed(bound):
            code = lowering.let(slot, definition, code)
        return code

    def _is_small(self, node: decisions.Node) -> bool:
        small = tree.Crash | tree.Use | tree.ConstructorUse | tree.Number
        if isinstance(node, decisions.Leaf):
            return isinstance(self._source.rows[node.row].body, small)
        return isinstance(node, decisions.Failure) and isinstance(self._source.otherwise, small)

    def _row_until(self, row: int, rest: Slot, frame: Frame) -> core.Expr:
        fail = partial(self._lowering.local, rest)
        return self._lowering.lower(self._source.rows[row].body, frame._replace(fail=fail))

    def _jump(self, key: decisions.Node | int, frame: Frame, *extra: core.Expr) -> core.Expr:
        slot, passed = self._shared[key]
        target, *arguments = [self._lowering.local(each, frame) for each in (slot, *passed)]
        return core.Apply(target, (*arguments, *extra)) if arguments or extra else target

    def _emit(self, node: decisions.Node, frame: Frame) -> core.Expr:
        return self._jump(node, frame) if node in self._shared else self._inline(node, frame)

    def _inline(
        self, node: decisions.Node, frame: Frame, scrutinee: core.Expr | None = None
    ) -> core.Expr:
        lowering = self._lowering
        match node:
            case decisions.Leaf(row, None):
                body = self._source.rows[row].body
                return lowering.lower(body, frame._replace(fail=self._outer.fail))
            case decisions.Leaf(row, decisions.Node() as fallback):
                if row in self._shared:
                    return self._jump(row, frame, self._emit(fallback, frame))
                fail = partial(self._emit, fallback)
                return lowering.lower(self._source.rows[row].body, frame._replace(fail=fail))
            case decisions.Switch(slot, branches, default):
                alternatives = []
                for constructor, fields, then in branches:
                    code = self._emit(then, lowering.bind(frame, fields))
                    names = tuple(each.name for each in fields)
                    alternatives.append(core.Alternative(constructor_of(constructor), names, code))
                return core.Case(
                    scrutinee or lowering.local(slot, frame),
                    tuple(alternatives),
                    self._emit(default, frame) if default else None,
                )
            case decisions.Compute(derivation, then):
                if only_tests(then, derivation.slot):
                    return self._inline(then, frame, self._derive(derivation, frame))
                frame = lowering.bind(frame, [derivation.slot])
                value = self._derive(derivation, frame)
                return lowering.let(derivation.slot, value, self._emit(then, frame))
        return lowering.lower(self._source.otherwise, frame._replace(fail=self._outer.fail))

    def _derive(self, derivation: decisions.Derivation, frame: Frame) -> core.Expr:
        pattern, type_ = derivation.pattern, derivation.source.type
        source = tree.Variable("", type_)
        code: tree.Expression
        if isinstance(pattern, tree.View):
            code = tree.Apply(pattern.function, (tree.use(source), *pattern.arguments))
        else:
            assert derivation.variable is not None
            code = tree.project(
                tree.use(source), type_, pattern.pattern, derivation.variable, pattern.failure
            )
        return self._lowering.lower(code, frame.seeing({source: derivation.source}))
