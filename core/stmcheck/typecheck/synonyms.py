"""Finds pattern synonyms. See Note [Pattern synonyms] in `syntax.synonyms`."""

from typing import NamedTuple

from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.synonyms import MATCHER


class PatternSynonym(NamedTuple):
    builder: Entity
    matcher: Entity
    arity: int
    labels: tuple[str, ...]


def find_synonym(scope: Scope, name: str) -> PatternSynonym | None:
    entity = scope.value(name) if ast.is_constructor_name(name) else None
    if not isinstance(entity, Entity) or entity.declaration is None:
        return None
    node = entity.declaration.pattern_synonym
    matcher = entity.scope.defined_value(entity.name + MATCHER) if node else None
    if node is None or matcher is None:
        return None
    labels = node.parameters if node.is_record else ()
    return PatternSynonym(entity, matcher, len(node.parameters), labels)
