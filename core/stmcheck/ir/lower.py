"""Lowers typed trees to the core language.

Note [Capture]
Locals keep the user's names, but matching moves code under binders that the user did not put it
under. So lowering is optimistic: a reference that finds its name taken marks the binder that took
it, and the whole is lowered again with the marked binders renamed.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from typing import NamedTuple, TypeVar

from stmcheck.ir import core
from stmcheck.ir.constructors import constructor_of, if_then_else
from stmcheck.ir.decisions import Graph, Slot
from stmcheck.ir.emit import Emitter, Frame, only_tests
from stmcheck.ir.walk import reads_old
from stmcheck.typecheck import tree
from stmcheck.typecheck.datatypes import (
    built_in_constructor,
)
from stmcheck.typecheck.modules import BASE
from stmcheck.typecheck.predicates import TypedClause
from stmcheck.typecheck.types import (
    CHAR,
    INT,
    INTEGER,
    LIST,
    Type,
    TypeVariable,
    function,
    list_of,
    matching,
    substitute,
    unqualified,
)
from stmcheck.typecheck.unify import Solver

_Result = TypeVar("_Result")


class Guard(NamedTuple):
    """An `invariant in`, at one point."""

    invariant: core.Invariant
    clauses: Sequence[TypedClause]
    variables: Sequence[tree.Variable]


Guards = Mapping[tree.Point, Sequence[Guard]]


def lower_definition(
    solver: Solver, definition: tree.Definition, cycle: frozenset[str], guards: Guards
) -> core.Binding:
    name = definition.variable.name
    return _without_capture(
        solver, guards, lambda lowering: lowering.binding(name, definition, cycle, Frame())
    )


def lower_clauses(
    solver: Solver, clauses: Sequence[TypedClause], free: Sequence[tree.Variable]
) -> core.Predicate:
    """The `free` variables, whose names must differ, keep them."""
    slots = {each: Slot(each.type, each, each.name) for each in free}
    frame = Frame(slots, {slot.name: slot for slot in slots.values()})
    return _without_capture(solver, {}, lambda lowering: lowering.clauses(clauses, frame))


def _without_capture(solver: Solver, guards: Guards, run: Callable[[Lowering], _Result]) -> _Result:
    renamed: set[tree.Variable] = set()
    taken: set[str] = set()
    while True:
        before = len(renamed)
        result = run(Lowering(solver, guards, renamed, taken))
        if len(renamed) == before:
            return result


class Lowering:
    def __init__(
        self, solver: Solver, guards: Guards, renamed: set[tree.Variable], taken: set[str]
    ) -> None:
        self.final: Callable[[Type], Type] = solver.final
        self._guards = guards
        self._renamed = renamed
        self._taken = taken
        self._count = 0

    def bind(self, frame: Frame, slots: Sequence[Slot]) -> Frame:
        if not slots:
            return frame
        added: dict[str, Slot] = {}
        for slot in slots:
            if not slot.name:
                slot.name = self._choose_name(slot.origin, frame)
            if slot.name in added and slot.origin:
                self._renamed.add(slot.origin)
            added[slot.name] = slot
        return Frame(frame.slots, {**frame.visible, **added}, frame.fail)

    def _choose_name(self, origin: tree.Variable | None, frame: Frame) -> str:
        if origin is None or not origin.name:
            self._count += 1
            return f"${self._count}"
        name = origin.name
        while origin in self._renamed and (name in self._taken or name in frame.visible):
            name += "'"
        self._taken.add(name)
        return name

    def name_of(self, slot: Slot, frame: Frame) -> str:
        holder = frame.visible[slot.name]
        if holder is not slot and holder.origin:
            self._renamed.add(holder.origin)
        return slot.name

    def local(self, slot: Slot, frame: Frame) -> core.Expr:
        return core.Local(self.name_of(slot, frame))

    def lambdas(self, slots: Sequence[Slot], body: core.Expr) -> core.Expr:
        for slot in reversed(slots):
            body = core.Lambda(slot.name, self.final(slot.type), body)
        return body

    def let(self, slot: Slot, value: core.Expr, body: core.Expr) -> core.Expr:
        return core.Let((core.Binding(slot.name, (), self.final(slot.type), value),), body)

    def clauses(self, clauses: Sequence[TypedClause], frame: Frame) -> core.Predicate:
        conditions = [self.lower(each.condition, frame) for each in clauses]
        return tuple(
            core.Clause(condition, each.text, each.span, reads_old(condition))
            for condition, each in zip(conditions, clauses, strict=True)
        )

    def binding(
        self, name: str, definition: tree.Definition, cycle: frozenset[str], frame: Frame
    ) -> core.Binding:
        variable, body = definition.variable, definition.body
        parameters: tuple[str, ...] = ()
        if definition.has_parameters and isinstance(body, tree.Function):
            parameters = self._parameter_names(body)
        return core.Binding(
            name,
            variable.quantified,
            self.final(variable.type),
            self.lower(body, frame),
            cycle,
            parameters,
            definition.span,
        )

    def _parameter_names(self, node: tree.Function) -> tuple[str, ...]:
        columns = [
            [part for row in node.rows for part in _outermost(row.patterns[position])]
            for position in range(len(node.parameters))
        ]
        written = [
            next((each.name for each in column if isinstance(each, tree.Variable)), "")
            for column in columns
        ]
        names: list[str] = []
        for name, column, type_ in zip(written, columns, node.parameters, strict=True):
            stem = name or _describe(column, self.final(type_))
            choice, number = stem, 1
            while choice in names or (choice != name and choice in written):
                number += 1
                choice = f"{stem}{number}"
            names.append(choice)
        return tuple(names)

    def lower(self, node: tree.Expression, frame: Frame) -> core.Expr:
        final = self.final
        match node:
            case tree.Apply():
                arguments = tuple([self.lower(each, frame) for each in node.arguments])
                if isinstance(node.function, tree.ConstructorUse):
                    return self._construct(node.function, arguments)
                return core.Apply(self.lower(node.function, frame), arguments)
            case tree.Use(variable, types, span):
                types = tuple(map(final, types)) or tuple(map(TypeVariable, variable.quantified))
                slot = frame.slots.get(variable)
                if slot is None:
                    assert variable.is_global, variable.name
                    return core.Global(variable.name, types, span)
                return core.Local(self.name_of(slot, frame), types, span)
            case tree.GlobalUse():
                return core.Global(node.name, tuple(map(final, node.types)), node.span)
            case tree.MethodUse():
                types = tuple(map(final, node.types))
                return core.Method(node.name, types, final(node.type), node.span)
            case tree.Function():
                return self._function(node, frame)
            case tree.Number():
                return self._number(node)
            case tree.ConstructorUse():
                return self._construct(node, ())
            case tree.Match():
                return self._match(node, frame)
            case tree.If():
                parts = (node.condition, node.then, node.otherwise)
                return if_then_else(*[self.lower(each, frame) for each in parts])
            case tree.Let():
                return self._let(node, frame)
            case tree.Text():
                return _text(node)
            case tree.ExternalUse():
                return core.External(node.name, final(node.type), node.is_partial, node.span)
            case tree.FieldUse():
                if node.selector is not None:
                    return self.lower(node.selector, frame)
                type_ = final(node.lens or function(node.record, node.result))
                return core.External("#."[not node.lens] + node.label, type_, False, node.span)
            case tree.Fail():
                assert frame.fail is not None
                return frame.fail(frame)
            case tree.Crash():
                return core.Bad(node.reason, node.span)
            case tree.Opaque():
                mentions = tuple(self.lower(each, frame) for each in node.mentions)
                return core.Unsupported(node.reason, final(node.type), mentions, node.span)
            case tree.Contents():
                state = core.OLD if node.is_old else core.NOW
                return core.Contents(self.lower(node.cell, frame), state)
            case tree.Refined():
                return self._refined(node, frame)
            case tree.Point():
                body = self.lower(node.body, frame)
                for invariant, clauses, variables in reversed(self._guards.get(node, ())):
                    names = tuple(self.name_of(frame.slots[each], frame) for each in variables)
                    body = core.Guarding(invariant, self.clauses(clauses, frame), names, body)
                return body

    def _refined(self, node: tree.Refined, frame: Frame) -> core.Expr:
        """See Note [Refinement] in `typecheck.refinement`. The next row is not under the match."""
        outer, fail = self.final, frame.fail
        steps = [matching(outer(left), outer(right)) for left, right in node.equalities]

        def inner(type_: Type) -> Type:
            return reduce(substitute, steps, outer(type_))

        def using(final: Callable[[Type], Type], run: Callable[[], core.Expr]) -> core.Expr:
            previous, self.final = self.final, final
            code = run()
            self.final = previous
            return code

        if fail is not None:
            frame = frame._replace(fail=lambda here: using(outer, partial(fail, here)))
        return using(inner, partial(self.lower, node.body, frame))

    def _number(self, node: tree.Number) -> core.Expr:
        type_ = self.final(node.type)
        if type_ in (INT, INTEGER):
            return core.Literal(node.value, type_)
        convert = core.Method(BASE + "fromInteger", (type_,), function(INTEGER, type_), node.span)
        number = core.Apply(convert, (core.Literal(abs(node.value), INTEGER),))
        if node.value >= 0:
            return number
        negate = core.Method(BASE + "negate", (type_,), function(type_, type_), node.span)
        return core.Apply(negate, (number,))

    def _construct(self, node: tree.ConstructorUse, arguments: tuple[core.Expr, ...]) -> core.Expr:
        constructor, type_ = constructor_of(node.constructor), self.final(node.result)
        if len(arguments) == len(node.fields):
            return core.Construct(constructor, arguments, type_, node.span)
        slots = [Slot(each) for each in node.fields]
        self.bind(Frame(), slots)
        fields = tuple(core.Local(each.name) for each in slots)
        whole = self.lambdas(slots, core.Construct(constructor, fields, type_, node.span))
        return core.Apply(whole, arguments) if arguments else whole

    def _let(self, node: tree.Let, frame: Frame) -> core.Expr:
        slots = {
            each.variable: Slot(each.variable.type, each.variable) for each in node.definitions
        }
        frame = self.bind(frame.seeing(slots), list(slots.values()))
        cycle = frozenset(each.name for each in slots.values() if node.is_recursive)
        bindings = [
            self.binding(slots[each.variable].name, each, cycle, frame) for each in node.definitions
        ]
        return core.Let(tuple(bindings), self.lower(node.body, frame))

    def _function(self, node: tree.Function, frame: Frame) -> core.Expr:
        roots = [Slot(each) for each in node.parameters]
        if len(node.rows) == 1 and not node.rows[0].can_fail:
            row = node.rows[0]
            named = {
                pattern: slot
                for pattern, slot in zip(row.patterns, roots, strict=True)
                if isinstance(pattern, tree.Variable)
            }
            if len(named) == len(roots):
                for variable, slot in named.items():
                    slot.origin = variable
                inner = self.bind(frame.seeing(named), roots)
                return self.lambdas(roots, self.lower(row.body, inner))
        graph = Graph(roots, node.rows)
        frame = self.bind(frame, roots)
        return self.lambdas(roots, Emitter(self, graph, node, frame).emit_all(frame))

    def _match(self, node: tree.Match, frame: Frame) -> core.Expr:
        scrutinee = node.scrutinee
        if isinstance(scrutinee, tree.Use) and not scrutinee.variable.quantified:
            slot = frame.slots.get(scrutinee.variable)
            if slot is not None:
                return Emitter(self, Graph([slot], node.rows), node, frame).emit_all(frame)
        root = Slot(node.type)
        graph = Graph([root], node.rows)
        if not node.rows:
            return core.Case(self.lower(scrutinee, frame), (), self.lower(node.otherwise, frame))
        if only_tests(graph.start, root):
            return Emitter(self, graph, node, frame).emit_all(frame, self.lower(scrutinee, frame))
        inner = self.bind(frame, [root])
        value = self.lower(scrutinee, inner)
        return self.let(root, value, Emitter(self, graph, node, inner).emit_all(inner))


def _text(node: tree.Text) -> core.Expr:
    if node.is_character:
        return core.Literal(ord(node.value), CHAR)
    string = list_of(CHAR)
    nil, cons = (constructor_of(built_in_constructor(each)) for each in ("[]", ":"))
    result = core.Construct(nil, (), string, None)
    for character in reversed(node.value):
        result = core.Construct(cons, (core.Literal(ord(character), CHAR), result), string, None)
    return result


def _outermost(pattern: tree.Pattern) -> list[tree.Pattern]:
    if isinstance(pattern, tree.AllOf):
        return [part for each in pattern.patterns for part in _outermost(each)]
    return [pattern]


def _describe(column: Sequence[tree.Pattern], type_: Type) -> str:
    """A name for a parameter that has none."""
    constructors = {each.constructor.name for each in column if isinstance(each, tree.Constructed)}
    for name in (*(constructors if len(constructors) == 1 else ()), type_.name):
        word = unqualified(name).partition("#")[0]
        if word[0].isalpha():
            return word[0].lower() + word[1:]
    return "list" if type_.name == LIST else "argument"
