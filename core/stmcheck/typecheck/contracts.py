"""Checks contracts against the types of their functions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from stmcheck.names.scope import Entity
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.typecheck import expressions, tree
from stmcheck.typecheck.constraints import generalise
from stmcheck.typecheck.datatypes import DataConstructor, find_constructor
from stmcheck.typecheck.environment import Alias, AnnotationError, Environment
from stmcheck.typecheck.invariants import not_found
from stmcheck.typecheck.patterns import PatternChecker
from stmcheck.typecheck.predicates import (
    TypedClause,
    annotation_environment,
    check_pattern,
    clauses,
    finish,
    one_line,
)
from stmcheck.typecheck.references import (
    Typed,
    boolean,
    describe,
    reject_if_mistaken,
    use_constructor,
    use_name,
)
from stmcheck.typecheck.signatures import by_written_name
from stmcheck.typecheck.toplevel import ModuleTypes, scheme_of
from stmcheck.typecheck.types import BOOL, IO, STM, TVAR, Type, TypeConstructor, function
from stmcheck.typecheck.unify import is_meta


class Refinement(NamedTuple):
    variable: tree.Variable
    clauses: Sequence[TypedClause]


class Dependent(NamedTuple):
    variable: tree.Variable
    argument: TypedContract
    result: TypedContract


class Shape(NamedTuple):
    constructor: DataConstructor
    fields: Sequence[TypedContract]


class Transition(NamedTuple):
    before: Sequence[TypedClause]
    after: Sequence[TypedClause]
    result: TypedContract


TypedContract: TypeAlias = Refinement | Dependent | Shape | Transition | None  # None is `Any`


class CheckedContract(NamedTuple):
    function: str  # qualified, or as written if it is out of reach
    contract: TypedContract
    type: Type


def check_contract(types: ModuleTypes, node: ast.ContractAnnotation) -> CheckedContract:
    """Raises `AnnotationError`."""
    name, scope = node.function.name, types.scope
    environment = annotation_environment(types, node.span)
    entity = scope.value(name)
    if isinstance(entity, Entity):
        if not node.is_assumed and (entity.scope is not scope or entity.kind != "value"):
            raise AnnotationError(
                f"`{name}` is not a function that this module defines; "
                "write its contract beside it, or use `assume`",
                node.function.span,
            )
        scheme = scheme_of(entity)
        name, type_ = entity.qualified, scheme.type
        environment = environment._replace(
            type_variables=by_written_name(scheme.variables), givens=scheme.context
        )
    elif not node.is_assumed or entity.candidates:
        raise not_found(scope, "function", name, node.function.span)
    else:
        reject_if_mistaken(environment, entity, node.function.span)
        type_ = environment.fresh()
    contract = _Checker().result(environment, node.contract, type_)
    if not isinstance(entity, Entity):
        outer = environment._replace(level=0)
        generalise(outer, [tree.Variable(name, type_, is_global=True)], 0, is_restricted=False)
    finish(environment)
    return CheckedContract(name, contract, types.solver.final(type_))


def _with(environment: Environment, names: Mapping[str, tree.Variable | Alias]) -> Environment:
    return environment._replace(values={**environment.values, **names})


def _fit(environment: Environment, shape: Type, type_: Type, what: str, span: Span) -> None:
    if not environment.solver.try_unify(shape, type_):
        actual = describe(environment.solver.current(type_))
        raise AnnotationError(
            f"this is a contract for {what}, but the type here is `{actual}`", span
        )


class _Checker:
    def __init__(self) -> None:
        self._names: set[str] = set()
        self._before: dict[str, Alias] = {}  # the names of `TVar[t,t']`, until a state part
        self._after: dict[str, Alias] = {}

    def _variable(self, name: str | None, type_: Type) -> tree.Variable:
        """Each has a name of its own, so none is ever captured."""
        name = name or f"$value{len(self._names)}"
        while name in self._names:
            name += "'"
        self._names.add(name)
        return tree.Variable(name, type_)

    def result(self, environment: Environment, node: ast.Contract, type_: Type) -> TypedContract:
        """What stands after the last arrow describes what an action returns."""
        if isinstance(node, ast.StateContract | ast.BareStateContract):
            return self._transition(environment, node, type_)
        resolved = environment.solver.resolve(type_)
        is_action = resolved.name in (STM, IO) and resolved.arguments
        if is_action and not isinstance(node, ast.FunctionContract):
            type_ = resolved.arguments[0]
        return self._value(environment, node, type_, None)[0]

    def _value(
        self,
        environment: Environment,
        node: ast.Contract,
        type_: Type,
        value: tree.Expression | None,
    ) -> tuple[TypedContract, Environment]:
        """`value` is how the rest of the contract can get at what this part describes."""
        match node:
            case ast.AnyContract():
                return None, environment
            case ast.OkContract():
                return Refinement(self._own(None, type_, value), ()), environment
            case ast.PredicateContract():
                return self._refinement(environment, node, type_, value)
            case ast.FunctionContract():
                return self._dependent(environment, node, type_), environment
            case ast.ConstructorContract():
                return self._shape(environment, node, type_, value)
            case ast.TVarContract():
                environment = self._cell(environment, node, type_, value)
                return Refinement(self._own(None, type_, value), ()), environment
        return self._transition(environment, node, type_), environment

    def _own(self, name: str | None, type_: Type, value: tree.Expression | None) -> tree.Variable:
        return value.variable if isinstance(value, tree.Use) else self._variable(name, type_)

    def _dependent(
        self, environment: Environment, node: ast.FunctionContract, type_: Type
    ) -> TypedContract:
        parameter, result = environment.fresh(), environment.fresh()
        _fit(environment, function(parameter, result), type_, "a function", node.span)
        variable = self._variable(node.name or _written_name(node.argument), parameter)
        if node.name:
            environment = _with(environment, {node.name: variable})
        outer = dict(self._before), dict(self._after)
        argument, environment = self._value(
            environment, node.argument, parameter, tree.use(variable)
        )
        contract = Dependent(variable, argument, self.result(environment, node.result, result))
        self._before, self._after = outer
        return contract

    def _refinement(
        self,
        environment: Environment,
        node: ast.PredicateContract,
        type_: Type,
        value: tree.Expression | None,
    ) -> tuple[TypedContract, Environment]:
        variable = self._own(_written_name(node), type_, value)
        checker = PatternChecker(environment)
        pattern = check_pattern(checker, node.pattern, type_)

        def matched(condition: tree.Expression) -> tree.Expression:
            row = tree.Row((pattern,), condition)
            return tree.Match(tree.use(variable), type_, (row,), boolean(False), BOOL)

        refinement = Refinement(variable, clauses(checker.environment, node.predicate, matched))
        if value is None:
            return refinement, environment
        failure = tree.Crash("a failed pattern match in a contract", node.pattern.span)
        aliases = {
            name: Alias(
                value if each is pattern else tree.project(value, type_, pattern, each, failure),
                each.type,
            )
            for name, each in checker.bound.items()
        }
        return refinement, _with(environment, aliases)

    def _shape(
        self,
        environment: Environment,
        node: ast.ConstructorContract,
        type_: Type,
        value: tree.Expression | None,
    ) -> tuple[TypedContract, Environment]:
        constructor = find_constructor(environment.scope, node.name)
        if constructor is None:
            raise not_found(environment.scope, "constructor", node.name, node.span)
        used = use_constructor(environment, constructor, None, is_pattern=True)
        _fit(environment, used.result, type_, f"`{describe(used.result)}`", node.span)
        if len(used.fields) != len(node.arguments):
            count = len(used.fields)
            message = f"`{node.name}` has {count} field{'' if count == 1 else 's'}"
            raise AnnotationError(f"{message}, not {len(node.arguments)}", node.span)
        fields = []
        for position, each in enumerate(node.arguments):
            field = tree.Variable("", used.fields[position])
            arguments: list[tree.Pattern] = [tree.WILDCARD] * len(used.fields)
            arguments[position] = field
            pattern = tree.Constructed(constructor, used.fields, tuple(arguments))
            failure = tree.Crash("a failed pattern match in a contract", node.span)
            part = value and tree.project(value, type_, pattern, field, failure)
            contract, environment = self._value(environment, each, field.type, part)
            fields.append(contract)
        return Shape(constructor, fields), environment

    def _cell(
        self,
        environment: Environment,
        node: ast.TVarContract,
        type_: Type,
        value: tree.Expression | None,
    ) -> Environment:
        if value is None:
            raise AnnotationError("`TVar[..]` describes an argument, not a result", node.span)
        if expressions.contents(environment, value, type_, True) is None:
            shape = TypeConstructor(TVAR, (environment.fresh(),))
            _fit(environment, shape, type_, "a transactional variable", node.span)
        if node.before == node.after:
            raise AnnotationError("the two names of `TVar[..]` must differ", node.span)
        self._before[node.before] = _contents(environment, (value, type_), True, node.span)
        self._after[node.after] = _contents(environment, (value, type_), False, node.span)
        reason = "is the contents of a variable, so it needs a state part: `| pre <> post |`"
        return _with(
            environment,
            {
                name: alias._replace(objection=f"`{name}` {reason}")
                for name, alias in (
                    (node.before, self._before[node.before]),
                    (node.after, self._after[node.after]),
                )
            },
        )

    def _transition(
        self, environment: Environment, node: ast.StateContract | ast.BareStateContract, type_: Type
    ) -> TypedContract:
        result = environment.fresh()
        _fit(environment, TypeConstructor(STM, (result,)), type_, "an STM action", node.span)
        too_early = {
            name: each._replace(objection=f"`{name}` is the contents afterwards, not before")
            for name, each in self._after.items()
        }
        environment = _with(environment, {**self._before, **too_early})
        before: Sequence[TypedClause]
        after: Sequence[TypedClause]
        if isinstance(node, ast.BareStateContract):
            before = clauses(environment._replace(reads_cells=True), node.before)
            environment = _with(environment, self._after)
            after = clauses(environment._replace(reads_cells=True), node.after)
        else:
            before, environment = _side(environment, node.before, is_before=True)
            after, environment = _side(_with(environment, self._after), node.after, is_before=False)
        return Transition(before, after, self._value(environment, node.result, result, None)[0])


def _written_name(node: ast.Contract) -> str | None:
    pattern = node.pattern if isinstance(node, ast.PredicateContract) else None
    return pattern.name if isinstance(pattern, ast.VariablePattern | ast.AsPattern) else None


def _contents(environment: Environment, cell: Typed, is_old: bool, span: Span) -> Alias:
    read = expressions.contents(environment, *cell, is_old)
    if read is None:
        type_ = environment.solver.current(cell[1])
        actual = "is out of reach" if is_meta(type_) else f"has type `{describe(type_)}`"
        name = one_line(environment.scope, span)
        raise AnnotationError(f"`{name}` should be a transactional variable, but it {actual}", span)
    return Alias(*read, cell)


def _side(
    environment: Environment, node: ast.Contract, is_before: bool
) -> tuple[Sequence[TypedClause], Environment]:
    """One side of `|| pre <> post ||`."""
    if not isinstance(node, ast.PredicateContract):
        return (), environment
    pattern = node.pattern
    items: Sequence[ast.Pattern] = [pattern]
    if isinstance(pattern, ast.ConstructorPattern) and pattern.name.startswith("(,"):
        items = pattern.arguments
    aliases: dict[str, Alias] = {}
    for item in items:
        if not isinstance(item, ast.VariablePattern):
            raise AnnotationError("a state pattern lists top-level variables by name", item.span)
        name = item.name
        if name in aliases:
            raise AnnotationError(f"`{name}` is listed twice", item.span)
        if not is_before and not name.endswith("'"):
            raise AnnotationError(f"after the `<>`, write `{name}'` with a prime", item.span)
        plain = name if is_before else name[:-1]
        if not isinstance(environment.scope.value(plain), Entity):
            raise not_found(environment.scope, "top-level variable", plain, item.span)
        cell = use_name(environment._replace(values={}), plain, item.span)
        aliases[name] = _contents(environment, cell, is_before, item.span)
        if plain not in environment.values:
            aliases.setdefault(plain, _contents(environment, cell, True, item.span))
    environment = _with(environment, aliases)
    return clauses(environment._replace(reads_cells=True), node.predicate), environment
