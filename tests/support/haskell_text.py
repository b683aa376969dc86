"""Prints syntax trees compactly, so that tests can state them inline."""

from textwrap import dedent

from stmcheck.syntax import ast
from stmcheck.syntax.module import parse_module
from stmcheck.syntax.walk import descendants

_BY_NAME = (
    ast.Variable,
    ast.Constructor,
    ast.VariablePattern,
    ast.Operator,
    ast.TypeVariable,
    ast.TypeConstructor,
)


def parse(source, path="M.hs", **options):
    return parse_module(path, dedent(source).removeprefix("\n"), **options)


def show(node):
    """Leaves out spans, and fields that are None, False or empty."""
    match node:
        case ast.Constant(_, _, value):
            return repr(value)
        case ast.Apply(_, left, right) | ast.TypeApply(_, left, right):
            return f"({show(left)} {show(right)})"
        case ast.Guarded(_, (), inner) | ast.ExpressionStatement(_, inner):
            return show(inner)
        case ast.Unsupported():
            return f"<{node.reason}>"
        case _ if isinstance(node, _BY_NAME):
            return node.name
        case ast.Node():
            values = [getattr(node, name) for name in node.__match_args__ if "span" not in name]
            return f"{type(node).__name__}({' '.join(show(value) for value in values if value)})"
        case tuple():
            return f"[{' '.join(map(show, node))}]"
    return str(node)


def body_of(module, name):
    (declaration,) = (d for d in module.declarations if (d.kind, d.names) == ("value", (name,)))
    return declaration.syntax.clauses[0].bodies[0].body


def places_of(module, name):
    """Where a variable is used: its line, its column and the text that its span covers."""
    return [
        (node.span.line, node.span.column, module.source_text(node.span))
        for declaration in module.declarations
        for node in descendants(declaration.syntax)
        if isinstance(node, ast.Variable) and node.name == name
    ]
