"""Generic questions about syntax trees."""

from collections.abc import Iterator

from stmcheck.syntax import ast

_USES_A_NAME = (
    ast.Variable,
    ast.Constructor,
    ast.Operator,
    ast.ConstructorPattern,
    ast.RecordPattern,
    ast.FieldValue,
    ast.FieldPattern,
    ast.GetField,
)


def children(node: ast.Node) -> Iterator[ast.Node]:
    fields: tuple[str, ...] = node.__match_args__
    for field in fields[1:]:
        value = getattr(node, field)
        if isinstance(value, ast.Node):
            yield value
        elif isinstance(value, tuple):
            yield from (item for item in value if isinstance(item, ast.Node))


def descendants(node: ast.Node) -> Iterator[ast.Node]:
    """The node and all below it, parents first."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed([*children(node)]))


def mentioned_names(node: ast.Node) -> frozenset[str]:
    """The values that are named, whether they are free or bound."""
    names: set[str] = set()
    for part in descendants(node):
        if isinstance(part, _USES_A_NAME):
            names.add(part.name)
        elif isinstance(part, ast.Unsupported):
            names |= part.mentions
    return frozenset(names)


def pattern_variables(pattern: ast.Node) -> tuple[str, ...]:
    """What a pattern binds, but for the fields that a `{..}` stands for."""
    names: list[str] = []
    pending = [pattern]
    while pending:
        match node := pending.pop():
            case ast.VariablePattern(_, name):
                names.append(name)
            case ast.AsPattern(_, name, inner):
                names.append(name)
                pending.append(inner)
            case ast.ViewPattern(_, _, inner) | ast.TypedPattern(_, inner, _):
                pending.append(inner)
            case ast.Unsupported():
                names += node.binds
            case _:
                pending.extend(reversed([*children(node)]))
    return tuple(names)


def do_blocks(node: ast.Node) -> Iterator[ast.Do]:
    """Outermost first. The span of each statement covers its brackets, but no comment around it."""
    return (part for part in descendants(node) if isinstance(part, ast.Do))
