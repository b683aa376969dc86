"""What `deriving` gives a type without any code that could be read."""

from collections.abc import Iterator

from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.typecheck.classes import Instance, ModuleInstances, Origin, class_of
from stmcheck.typecheck.modules import find_type, kept_with
from stmcheck.typecheck.signatures import TypeReader
from stmcheck.typecheck.types import UNKNOWN, Type, unqualified
from stmcheck.typecheck.unify import is_unknown

# Their methods give back nothing but what they were given.
OBSERVING_CLASSES = frozenset({"Eq", "Ord", "Show", "Foldable"})


def classes_that_build(scope: Scope, type_name: str) -> frozenset[str]:
    entity = find_type(scope, type_name)
    declaration = entity.declaration if isinstance(entity, Entity) else None
    return frozenset(
        each.class_.entity.name
        for each in (_derived_by(scope, declaration) if declaration else ())
        if each.class_ and each.origin is not Origin.ANYCLASS
        if not (
            each.class_.entity.scope.is_library and each.class_.entity.name in OBSERVING_CLASSES
        )
    )


def with_foreign_classes(scope: Scope) -> set[str]:
    """The types for which the module has GHC write an instance of a class out of reach."""
    found = set()
    for declaration in scope.module.declarations:
        is_candidate = declaration.kind in ("data", "instance") and "deriving" in declaration.text
        node = declaration.syntax if is_candidate else None
        reader = TypeReader(scope, {}, lambda _: UNKNOWN)
        if isinstance(node, ast.Data):
            name, clauses = f"{scope.prefix}.{node.name}", node.deriving
        elif isinstance(node, ast.Instance) and node.deriving and node.arguments:
            name, clauses = reader.read(node.arguments[-1]).name, (node.deriving,)
        else:
            continue
        classes = (reader.read(each.class_) for each in clauses if each.strategy != "anyclass")
        if any(is_unknown(each) and unqualified(each.name) != "Typeable" for each in classes):
            found.add(name)
    return found


def via_types(scope: Scope) -> list[tuple[str, Type]]:
    """Each with the name of the type that derives through it."""
    if "DerivingVia" not in scope.module.extensions:
        return []
    return [
        (each.head[-1].name, each.via)
        for declaration in scope.module.declarations
        if declaration.kind in ("data", "instance") and "via" in declaration.mentions
        for each in _derived_by(scope, declaration)
        if each.via and each.head
    ]


def _derived_by(scope: Scope, declaration: TopLevel) -> Iterator[Instance]:
    instances, node = kept_with(scope, ModuleInstances), declaration.syntax
    yield from filter(None, [instances.declared(declaration)])
    reader = TypeReader(scope, {}, lambda _: UNKNOWN)
    for deriving in node.deriving if isinstance(node, ast.Data) else ():
        if class_ := class_of(find_type(scope, reader.read(deriving.class_).name)):
            yield from instances.derived(declaration, class_)
