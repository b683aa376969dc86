"""Checks that core code is well formed: scoping, arities and counts of type arguments."""

from collections.abc import Iterable, Mapping

from stmcheck.ir import core
from stmcheck.ir.program import Program
from stmcheck.ir.walk import children
from stmcheck.typecheck.types import CHAR, INT, INTEGER, Type, TypeVariable
from stmcheck.typecheck.unify import parts

_Locals = Mapping[str, int]  # how many type arguments each takes


def lint_binding(program: Program, binding: core.Binding) -> list[str]:
    """The faults of a top-level binding."""
    lint = _Lint(program)
    lint.binding(binding, {}, frozenset())
    return lint.faults


def lint_invariant(program: Program, invariant: core.Invariant) -> list[str]:
    lint = _Lint(program)
    constructor = invariant.constructor
    names = [core.NOW, core.OLD, *([core.SELF] if constructor else [])]
    variables = frozenset(constructor.type_variables if constructor else ())
    lint.predicate(invariant.predicate, dict.fromkeys(names, 0), variables)
    return lint.faults


def lint_specification(program: Program, specification: core.Specification) -> list[str]:
    lint = _Lint(program)
    types = parts(specification.type) if specification.type else ()
    lint.contract(specification.contract, {}, frozenset(each.name for each in types))
    return lint.faults


class _Lint:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.faults: list[str] = []

    def _require(self, holds: object, fault: str) -> None:
        if not holds:
            self.faults.append(fault)

    def _types(self, types: Iterable[Type], variables: frozenset[str]) -> None:
        for part in (part for each in types for part in parts(each)):
            if isinstance(part, TypeVariable):
                self._require(part.name in variables, f"the type variable {part.name} is unbound")

    def binding(self, binding: core.Binding, names: _Locals, variables: frozenset[str]) -> None:
        variables = variables.union(binding.type_variables)
        self._types([binding.type], variables)
        self._require(
            not binding.cycle or binding.name in binding.cycle,
            f"{binding.name} is not in its cycle",
        )
        if binding.body:
            self.expression(binding.body, names, variables)

    def predicate(self, clauses: core.Predicate, names: _Locals, variables: frozenset[str]) -> None:
        for clause in clauses:
            self.expression(clause.condition, names, variables)

    def contract(self, contract: core.Contract, names: _Locals, variables: frozenset[str]) -> None:
        match contract:
            case core.Satisfying(name, predicate):
                self.predicate(predicate, {**names, name: 0}, variables)
            case core.Arrow(name, argument, result):
                for each in (argument, result):
                    self.contract(each, {**names, name: 0}, variables)
            case core.Shaped(constructor, fields):
                self._arity(constructor, len(fields))
                for each in fields:
                    self.contract(each, names, variables)
            case core.Stateful(before, after, result):
                names = {**names, core.NOW: 0, core.OLD: 0}
                self.predicate(before + after, names, variables)
                self.contract(result, names, variables)

    def _arity(self, constructor: core.Constructor, count: int) -> None:
        self._require(len(constructor.fields) == count, f"{constructor.name} has {count} fields")

    def expression(self, node: core.Expr, names: _Locals, variables: frozenset[str]) -> None:
        match node:
            case core.Local(name, types):
                self._require(name in names, f"{name} is unbound")
                self._require(names.get(name, 0) == len(types), f"{name} has {len(types)} types")
                self._types(types, variables)
            case core.Global(name, types):
                count = len(self._program.binding(name).type_variables)
                self._require(count == len(types), f"{name} has {len(types)} types")
                self._types(types, variables)
            case core.Method():
                self._types([*node.types, node.type], variables)
                if target := self._program.method(node.name, node.types):
                    self.expression(target, names, variables)
            case core.External() | core.Unsupported():
                self._types([node.type], variables)
            case core.Literal():
                self._require(node.type in (INT, INTEGER, CHAR), f"a literal of {node.type}")
            case core.Construct():
                self._arity(node.constructor, len(node.arguments))
                self._types([node.type], variables)
            case core.Apply():
                self._require(node.arguments, "an application to nothing")
            case core.Lambda():
                self._types([node.type], variables)
                names = {**names, node.parameter: 0}
            case core.Let():
                return self._let(node, names, variables)
            case core.Case():
                return self._case(node, names, variables)
            case core.Contents():
                self._require(node.state in names, f"{node.state} is unbound")
            case core.Guarding():
                self._require(names.keys() >= set(node.variables), "a guarded name is unbound")
                self.predicate(node.predicate, {**names, core.NOW: 0, core.OLD: 0}, variables)
                return self.expression(node.body, names, variables)
        for child in children(node):
            self.expression(child, names, variables)
        return None

    def _let(self, node: core.Let, names: _Locals, variables: frozenset[str]) -> None:
        own = {each.name: len(each.type_variables) for each in node.bindings}
        self._require(len(own) == len(node.bindings), "a let binds a name twice")
        outer = {name: count for name, count in names.items() if name not in own}
        for binding in node.bindings:
            self.binding(binding, {**outer, **own} if binding.cycle else outer, variables)
        self.expression(node.body, {**outer, **own}, variables)

    def _case(self, node: core.Case, names: _Locals, variables: frozenset[str]) -> None:
        self.expression(node.scrutinee, names, variables)
        for each in node.alternatives:
            self._arity(each.constructor, len(each.variables))
            own = dict.fromkeys(each.variables, 0)
            self._require(len(own) == len(each.variables), "an alternative binds a name twice")
            self.expression(each.body, {**names, **own}, variables)
        covered = {each.constructor for each in node.alternatives}
        self._require(len(covered) == len(node.alternatives), "a case repeats a constructor")
        if node.default:
            self.expression(node.default, names, variables)
        else:
            every = covered and self._program.constructors(next(iter(covered)).type_name)
            self._require(every and covered == set(every), "a case is not exhaustive")
