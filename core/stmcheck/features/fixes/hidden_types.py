"""Patterns that tell the type checker something, which holds only in the code after them."""

from enum import IntEnum

from stmcheck.features.fixes.vocabulary import binders, constructor_of
from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants


class Reveals(IntEnum):
    NOTHING = 0
    ITS_VARIABLES = 1  # their types cannot be returned: they are existential, or of a higher rank
    EVIDENCE = 2  # an equation between types, or an instance, which any later code may rely on


def reveals(scope: Scope, statement: ast.Node) -> Reveals:
    patterns = (each for each in binders(statement) if not isinstance(each, ast.Function))
    nodes = (node for pattern in patterns for node in descendants(pattern))
    return max((_of_pattern(scope, node) for node in nodes), default=Reveals.NOTHING)


def _of_pattern(scope: Scope, node: ast.Node) -> Reveals:
    match node:
        case ast.TypedPattern(_, _, type_) if _variables(type_):
            return Reveals.EVIDENCE  # it may name a type
        case ast.ConstructorPattern() | ast.RecordPattern():
            return _of_constructor(scope, node.name)
        case ast.ChainPattern(_, items):
            return max(_of_constructor(scope, o.name) for o in items if isinstance(o, ast.Operator))
    return Reveals.NOTHING


def _of_constructor(scope: Scope, name: str) -> Reveals:
    entity, constructor = scope.value(name), constructor_of(scope, name)
    if name[0] in "([" or name == ":":
        return Reveals.NOTHING
    if constructor is None or not isinstance(entity, Entity) or entity.declaration is None:
        return Reveals.EVIDENCE
    data = entity.declaration.syntax
    assert isinstance(data, ast.Data)
    parameters, result = set(data.parameters), constructor.result
    if result is not None:
        parameters = set()
        while isinstance(result, ast.TypeApply):
            if (
                not isinstance(result.argument, ast.TypeVariable)
                or result.argument.name in parameters
            ):
                return Reveals.EVIDENCE
            parameters.add(result.argument.name)
            result = result.function
    else:
        parameters -= set(constructor.variables)
    if any(not (own := _variables(each)) or own & parameters for each in constructor.context):
        return Reveals.EVIDENCE
    is_hidden = constructor.context or any(
        _variables(field.type) - parameters or _is_polymorphic(entity.scope, field.type, ())
        for field in constructor.fields
    )
    return Reveals.ITS_VARIABLES if is_hidden else Reveals.NOTHING


def _variables(type_: ast.Node) -> set[str]:
    return {node.name for node in descendants(type_) if isinstance(node, ast.TypeVariable)}


def _is_polymorphic(scope: Scope, type_: ast.Node, within: tuple[Entity, ...]) -> bool:
    for node in descendants(type_):
        if isinstance(node, ast.TypeForall | ast.Unsupported):
            return True
        entity = scope.type(node.name) if isinstance(node, ast.TypeConstructor) else None
        if isinstance(entity, Entity) and entity.declaration and entity not in within:
            synonym = entity.declaration.syntax
            if isinstance(synonym, ast.Synonym) and _is_polymorphic(
                entity.scope, synonym.type, (*within, entity)
            ):
                return True
    return False
