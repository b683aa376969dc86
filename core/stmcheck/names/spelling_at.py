"""Which function a place in the source names."""

import re

from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax import ast

_VARIABLE = re.compile(r"[^\W\d][\w']*")
_OPERATOR = re.compile(r"[^\w\s(),;\[\]{}`\"']+")


def function_named(scope: Scope, span: Span) -> tuple[str, str] | None:
    """As an annotation in that module would write it, and its full name if it has one."""
    name = scope.module.source_text(span).strip("`() ")
    bare = ast.split_name(name)[1] if name else ""
    if not (_VARIABLE.fullmatch(bare) or _OPERATOR.fullmatch(bare)) or ast.is_constructor_name(
        name
    ):
        return None
    written, entity = name if _VARIABLE.fullmatch(bare) else f"({name})", scope.value(name)
    if isinstance(entity, Entity):
        return written, entity.qualified
    return (written, name) if entity.out_of_reach or entity.unmodelled else None
