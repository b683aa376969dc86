"""Checks the types of invariants."""

from collections.abc import Sequence
from dataclasses import dataclass

from stmcheck.names.fixity import associate_pattern
from stmcheck.names.scope import Entity, Scope
from stmcheck.report import Respelling
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants, mentioned_names
from stmcheck.typecheck import tree
from stmcheck.typecheck.datatypes import DataConstructor, find_constructor
from stmcheck.typecheck.dependencies import bound_names, free_names
from stmcheck.typecheck.environment import AnnotationError, Binder, Environment
from stmcheck.typecheck.function_variables import first_places, local_names, meant
from stmcheck.typecheck.patterns import PatternChecker
from stmcheck.typecheck.predicates import (
    TypedClause,
    annotation_environment,
    check_pattern,
    clauses,
    finish,
    hides_cell,
    is_cell,
    one_line,
)
from stmcheck.typecheck.references import boolean, give_up
from stmcheck.typecheck.toplevel import ModuleTypes
from stmcheck.typecheck.types import ARROW, BOOL
from stmcheck.typecheck.unify import is_unknown, parts

_NOT_FIXED = "it is about a set of variables that is not fixed"


@dataclass(slots=True, eq=False)
class Site:
    """Where an `invariant in` applies."""

    point: tree.Point
    clauses: Sequence[TypedClause]
    variables: Sequence[tree.Variable]


@dataclass(slots=True, eq=False)
class TypedInvariant:
    clauses: Sequence[TypedClause] = ()
    uses_old: bool = False
    trouble: str | None = None

    constructor: DataConstructor | None = None
    subject: tree.Variable | None = None
    fields: tuple[int, ...] = ()
    field_names: tuple[str, ...] = ()

    function: Entity | None = None
    sites: Sequence[Site] = ()


def check_invariant(
    types: ModuleTypes, node: ast.InvariantAnnotation, subject_name: str
) -> TypedInvariant:
    """Raises `AnnotationError`."""
    environment = annotation_environment(types, node.span)._replace(reads_cells=True)
    invariant = TypedInvariant()
    if node.function is not None:
        _in_function(types, environment, node.function, node.predicate, invariant)
    elif node.pattern is not None:
        _on_constructor(environment, node.pattern, node.predicate, invariant, subject_name)
    else:
        invariant.clauses = _predicate(environment, node.predicate, invariant)
    invariant.uses_old |= environment.inference.uses_old
    return invariant


def _predicate(
    environment: Environment, node: ast.Expression, invariant: TypedInvariant
) -> Sequence[TypedClause]:
    inference, solver, scope = environment.inference, environment.solver, environment.scope
    try:
        checked = clauses(environment, node)
        finish(environment)
    except AnnotationError as error:
        is_about_cells = any(is_cell(part) for each in error.types for part in parts(each))
        if not is_about_cells or not any(
            hides_cell(scope, solver.current(each)) for each in inference.mentioned
        ):
            raise
        invariant.trouble = _NOT_FIXED
        invariant.uses_old = "old" in mentioned_names(node)
        plain = environment._replace(reads_cells=False)
        inference.is_annotation = False
        opaque = give_up(plain, node, BOOL, "an invariant over variables that are not fixed")
        inference.is_annotation = True
        return (TypedClause(opaque, one_line(scope, node.span), node.span),)
    if any(is_cell(solver.resolve(each)) for each in inference.undecided):
        invariant.trouble = _NOT_FIXED
    return checked


def _on_constructor(
    environment: Environment,
    written: ast.Pattern,
    predicate: ast.Expression,
    invariant: TypedInvariant,
    subject_name: str,
) -> None:
    core = written
    while isinstance(core, ast.AsPattern | ast.BangPattern | ast.ChainPattern):
        if isinstance(core, ast.ChainPattern):
            core = associate_pattern(core, environment.fixity)
        else:
            core = core.pattern
    if not isinstance(core, ast.ConstructorPattern | ast.RecordPattern):
        raise AnnotationError("an invariant's pattern must start with a constructor", written.span)
    constructor = find_constructor(environment.scope, core.name)
    if constructor is None:
        raise not_found(environment.scope, "constructor", core.name, core.span)
    entity = environment.scope.value(core.name)
    if isinstance(entity, Entity) and entity.scope.is_library:
        message = f"`{core.name}` is not this project's, so it cannot have an invariant"
        raise AnnotationError(message, core.span)
    subject = tree.Variable(subject_name, constructor.result)
    checker = PatternChecker(environment._replace(reads_cells=False))
    pattern = check_pattern(checker, written, subject.type)
    inner = checker.environment._replace(reads_cells=True)
    invariant.clauses = [
        each._replace(
            condition=tree.Match(
                tree.use(subject),
                subject.type,
                (tree.Row((pattern,), each.condition),),
                boolean(True),
                BOOL,
            )
        )
        for each in _predicate(inner, predicate, invariant)
    ]
    invariant.constructor, invariant.subject = constructor, subject
    columns: list[list[tree.Pattern]] = [[] for _ in constructor.fields]
    is_whole_used = False
    for part in _alternatives(pattern):
        if isinstance(part, tree.Constructed):
            for column, argument in zip(columns, part.arguments, strict=True):
                column += _alternatives(argument)
        else:
            is_whole_used |= _matters(part)
    invariant.fields = tuple(
        at for at, column in enumerate(columns) if is_whole_used or any(map(_matters, column))
    )
    labels = constructor.labels or [f"field{at + 1}" for at in range(len(columns))]
    invariant.field_names = tuple(
        next((each.name for each in column if isinstance(each, tree.Variable)), label)
        for column, label in zip(columns, labels, strict=True)
    )


def _alternatives(pattern: tree.Pattern) -> list[tree.Pattern]:
    if isinstance(pattern, tree.AllOf):
        return [part for each in pattern.patterns for part in _alternatives(each)]
    return [pattern]


def _matters(pattern: tree.Pattern) -> bool:
    match pattern:
        case tree.Variable():
            return pattern.is_used
        case tree.AllOf():
            return any(map(_matters, pattern.patterns))
        case tree.Constructed():
            return not tree.is_irrefutable(pattern) or any(map(_matters, pattern.arguments))
        case tree.View() | tree.Lazy():
            return _matters(pattern.pattern)
    return False


def not_found(scope: Scope, noun: str, name: str, span: Span) -> AnnotationError:
    from difflib import get_close_matches

    kind = "constructor" if noun == "constructor" else "value"
    homes = (scope, *scope.project_imports()) if kind == "constructor" else (scope,)
    names = [each.name for home in homes for each in home.entities() if each.kind == kind]
    near = get_close_matches(name, [each for each in names if each != name], n=1, cutoff=0.7)
    hint = f"; did you mean `{near[0]}`?" if near else ""
    where = "in reach" if kind == "constructor" else "in this module"
    return AnnotationError(
        f"there is no {noun} `{name}` {where}{hint}",
        span,
        (),
        Respelling(name, near[0]) if near else None,
    )


def _in_function(
    types: ModuleTypes,
    environment: Environment,
    name: ast.Variable,
    predicate: ast.Expression,
    invariant: TypedInvariant,
) -> None:
    scope = environment.scope
    entity = scope.defined_value(name.name)
    if entity is None or entity.declaration is None or entity.declaration.kind != "value":
        raise not_found(scope, "function", name.name, name.span)
    invariant.function = entity
    inference = types.infer(entity.declaration)
    types.settle()
    places = [each for each in inference.places if each.environment.owner == name.name]
    binders = [binder for owner, binder in inference.binders if owner == name.name]
    names = local_names(scope, predicate)
    chosen = {
        each: meant(entity, each, binders, places, predicate.span)
        for each in names
        if any(binder.variable.name == each for binder in binders)
    }
    _require_same_names(scope, entity.declaration.syntax, set(chosen), predicate.span)
    unread = _bound_in_unread_code(scope, entity, names, binders)
    found = first_places(places, chosen) if chosen else []
    if unread or any(each.point is None for each in found):
        invariant.trouble = f"`{name.name}` has code that is not understood"
        return
    if not found:
        everything = {each.variable.name: each.variable for each in binders}
        _predicate(environment._replace(values=everything), predicate, invariant)
        listed = ", ".join(f"`{each}`" for each in chosen)
        raise AnnotationError(
            f"{listed} are not all in scope at any one place in `{name.name}`"
            if chosen
            else f"this invariant names no variable of `{name.name}`",
            predicate.span,
        )
    sites = []
    for place in found:
        assert place.point is not None
        visible = {
            key: each
            for key, each in place.environment.values.items()
            if isinstance(each, tree.Variable) and not each.is_global
        }
        environment.inference.hiding = frozenset(
            each
            for key, each in visible.items()
            if _is_no_function(types, each, isinstance(scope.value(key), Entity) or key == "old")
        )
        variables = [
            visible[each]
            for each in free_names(scope, predicate)
            if each in chosen
            or (each in visible and visible[each] not in environment.inference.hiding)
        ]
        for each in variables:
            types.solver.final(each.type)
        inner = environment._replace(
            values=visible, type_variables=place.environment.type_variables
        )
        sites.append(Site(place.point, _predicate(inner, predicate, invariant), variables))
        result = types.solver.final(place.type)
        is_action = is_unknown(result) or (result.arguments and result.name != ARROW)
        if not is_action:
            invariant.trouble = (
                f"its variables are bound in a part of `{name.name}` that is no action"
            )
    invariant.sites = sites


def _is_no_function(types: ModuleTypes, variable: tree.Variable, if_in_doubt: bool) -> bool:
    type_ = types.solver.current(variable.type)
    return if_in_doubt if is_unknown(type_) else type_.name != ARROW


def _require_same_names(scope: Scope, node: ast.Declaration, names: set[str], span: Span) -> None:
    """An equation that called a parameter something else would go unchecked."""
    if not isinstance(node, ast.Function):
        return
    for column in zip(*(each.patterns for each in node.clauses), strict=False):
        bound = [set(bound_names(scope, each)) for each in column]
        for name in sorted(names & set().union(*bound)):
            if any(each and name not in each for each in bound):
                message = f"the equations of `{node.name}` do not all call `{name}` by that name"
                raise AnnotationError(message, span)


def _bound_in_unread_code(
    scope: Scope, entity: Entity, names: Sequence[str], binders: Sequence[Binder]
) -> bool:
    assert entity.declaration is not None
    missing = set(names) - {each.variable.name for each in binders}
    if isinstance(entity.declaration.syntax, ast.Unsupported):
        return True
    return any(
        isinstance(each, ast.VariablePattern | ast.Function)
        and each is not entity.declaration.syntax
        and not missing.isdisjoint(bound_names(scope, each))
        for each in descendants(entity.declaration.syntax)
    )
