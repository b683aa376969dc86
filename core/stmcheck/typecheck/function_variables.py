"""Which variables of a function the names in its `invariant in` mean, and from where on."""

from collections.abc import Sequence

from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants, mentioned_names
from stmcheck.typecheck import tree
from stmcheck.typecheck.dependencies import bound_names, free_names
from stmcheck.typecheck.environment import AnnotationError, Binder, Place
from stmcheck.typecheck.predicates import holds_cell
from stmcheck.typecheck.types import PRIM
from stmcheck.typecheck.unify import is_unknown

_ALLOCATION = PRIM + "primNew"


def local_names(scope: Scope, predicate: ast.Expression) -> list[str]:
    """The free names, but for those that are only applied and have a meaning outside."""
    parts = list(descendants(predicate))
    applied = {part.function for part in parts if isinstance(part, ast.Apply)}
    bare = {part.name for part in parts if isinstance(part, ast.Variable) and part not in applied}
    return [
        name
        for name in free_names(scope, predicate)
        if name in bare
        or not (name in ("old", "distinct") or isinstance(scope.value(name), Entity))
    ]


def meant(
    function: Entity, name: str, binders: Sequence[Binder], places: Sequence[Place], span: Span
) -> list[tree.Variable]:
    """One variable, or one for each of the function's equations."""
    named = [each for each in binders if each.variable.name == name]
    origins = _origins(function, name, named, places) if len(named) > 1 and places else []
    candidates = origins or [each for each in named if not each.shadows]
    depth = min(each.depth for each in candidates)
    outermost = [each for each in candidates if each.depth == depth]
    outermost = [each for each in outermost if not each.shadows] or outermost
    if len(outermost) > 1 and depth > 1:
        message = f"`{function.name}` binds `{name}` more than once, and none is the outermost"
        raise AnnotationError(message, span)
    return [each.variable for each in outermost]


def _origins(
    function: Entity, name: str, named: Sequence[Binder], places: Sequence[Place]
) -> list[Binder]:
    """Those that make a transactional variable, or take one as a parameter of the function."""
    assert function.declaration is not None
    scope, solver, node = function.scope, places[0].environment.solver, function.declaration.syntax
    clauses = node.clauses if isinstance(node, ast.Function) else ()
    is_parameter = any(name in bound_names(scope, p) for each in clauses for p in each.patterns)
    made = [
        place.environment.values.get(name)
        for place in places
        if place.after
        and name in bound_names(scope, place.after.pattern)
        and _may_allocate(function, place.after.expression)
    ]
    return [
        each
        for each in named
        if each.variable in made or (is_parameter and each.depth == 1 and not each.shadows)
        if is_unknown(type_ := solver.current(each.variable.type)) or holds_cell(scope, type_)
    ]


def _may_allocate(function: Entity, action: ast.Expression) -> bool:
    """Whether the names in an action lead to the making of a variable."""
    assert function.declaration is not None
    local = [
        each for each in descendants(function.declaration.syntax) if isinstance(each, ast.Function)
    ]
    names = list(mentioned_names(action))
    for name in names:
        for definition in (each for each in local[1:] if each.name == name):
            names += mentioned_names(definition).difference(names)
    reached = [each for each in map(function.scope.value, names) if isinstance(each, Entity)]
    seen = set(reached)
    for entity in reached:
        if entity.qualified == _ALLOCATION or (
            entity.kind == "method" and not entity.scope.is_library
        ):
            return True
        for name in (
            entity.declaration.mentions if entity.kind == "value" and entity.declaration else ()
        ):
            if isinstance(found := entity.scope.value(name), Entity) and found not in seen:
                seen.add(found)
                reached.append(found)
    return False


def first_places(places: Sequence[Place], chosen: dict[str, list[tree.Variable]]) -> list[Place]:
    """A local definition sees the variables too, but runs under the body that it belongs to."""

    def sees_all(place: Place | None) -> bool:
        return place is not None and all(
            place.environment.values.get(name) in variables for name, variables in chosen.items()
        )

    first = [each for each in places if sees_all(each) and not sees_all(each.environment.place)]
    depth = min((each.environment.depth for each in first), default=0)
    return [each for each in first if each.environment.depth == depth]
