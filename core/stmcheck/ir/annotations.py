"""The invariants and contracts of one module, checked and lowered."""

from collections.abc import Sequence

from stmcheck.ir import core
from stmcheck.ir.constructors import constructor_of
from stmcheck.ir.lower import Guard, lower_clauses
from stmcheck.ir.program import Problem
from stmcheck.names.scope import Scope
from stmcheck.syntax import ast
from stmcheck.typecheck import contracts, tree
from stmcheck.typecheck.environment import AnnotationError
from stmcheck.typecheck.invariants import check_invariant
from stmcheck.typecheck.modules import kept_with
from stmcheck.typecheck.predicates import annotation_text
from stmcheck.typecheck.toplevel import ModuleTypes


class ModuleAnnotations:
    """Get it with `kept_with`."""

    def __init__(self, scope: Scope) -> None:
        self.invariants: list[core.Invariant] = []
        self.specifications: dict[str, core.Specification] = {}
        self.guards: dict[tree.Point, list[Guard]] = {}
        self.problems: list[Problem] = []
        self._scope = scope
        self._types = kept_with(scope, ModuleTypes)
        for node in scope.module.annotations:
            try:
                self._add(node)
            except AnnotationError as error:
                self.problems.append(Problem(True, error.message, error.span, error.respelling))
            except RecursionError:
                message = "this annotation is nested too deeply"
                self.problems.append(Problem(True, message, node.span))

    def _add(self, node: ast.Annotation) -> None:
        if isinstance(node, ast.AnnotationProblem):
            self.problems.append(Problem(node.is_error, node.message, node.span))
        elif isinstance(node, ast.InvariantAnnotation):
            self._add_invariant(node)
        elif isinstance(node, ast.ContractAnnotation):
            self._add_contract(node)

    def _add_invariant(self, node: ast.InvariantAnnotation) -> None:
        typed = check_invariant(self._types, node, core.SELF)
        free = [typed.subject] if typed.subject else []
        invariant = core.Invariant(
            annotation_text(self._scope, node.span),
            node.span,
            lower_clauses(self._types.solver, typed.clauses, free),
            typed.uses_old,
            constructor_of(typed.constructor) if typed.constructor else None,
            typed.fields,
            typed.field_names,
            typed.function.qualified if typed.function else None,
            typed.trouble,
        )
        self.invariants.append(invariant)
        for site in typed.sites:
            guard = Guard(invariant, site.clauses, site.variables)
            self.guards.setdefault(site.point, []).append(guard)

    def _add_contract(self, node: ast.ContractAnnotation) -> None:
        name, contract, type_ = contracts.check_contract(self._types, node)
        if earlier := self.specifications.get(name):
            message = f"`{node.function.name}` already has a contract, on line {earlier.span.line}"
            raise AnnotationError(message, node.function.span)
        text = annotation_text(self._scope, node.span)
        self.specifications[name] = core.Specification(
            name, self._lower(contract, ()), node.is_assumed, text, node.span, type_
        )

    def _lower(
        self, contract: contracts.TypedContract, free: Sequence[tree.Variable]
    ) -> core.Contract:
        solver = self._types.solver
        match contract:
            case contracts.Refinement(variable, clauses):
                predicate = lower_clauses(solver, clauses, [*free, variable])
                return core.Satisfying(variable.name, predicate)
            case contracts.Dependent(variable, argument, result):
                free = [*free, variable]
                return core.Arrow(
                    variable.name, self._lower(argument, free), self._lower(result, free)
                )
            case contracts.Shape(constructor, fields):
                lowered = tuple(self._lower(each, free) for each in fields)
                return core.Shaped(constructor_of(constructor), lowered)
            case contracts.Transition(before, after, result):
                return core.Stateful(
                    lower_clauses(solver, before, free),
                    lower_clauses(solver, after, free),
                    self._lower(result, free),
                )
        return core.Anything()
