"""Converts types from tree-sitter's form."""

from collections.abc import Iterable

from tree_sitter import Node

from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.fragment import Fragment, child, items, tuple_name

_DESCRIPTIONS = {
    "literal": "a type-level literal",
    "promoted": "a promoted constructor",
    "list": "a type-level list",
    "infix": "a chain of type operators",
    "splice": "a Template Haskell splice",
    "quasiquote": "a quasi-quote",
    "implicit_parameter": "an implicit parameter",
    "star": "a kind",
}


def convert_type(fragment: Fragment, node: Node) -> ast.Type:
    fragment.descend(node)
    result = _convert(fragment, node)
    fragment.depth -= 1
    return result


def applied(span: Span, name: str, arguments: Iterable[ast.Type]) -> ast.Type:
    result: ast.Type = ast.TypeConstructor(span, name)
    for argument in arguments:
        result = ast.TypeApply(span, result, argument)
    return result


def _convert(fragment: Fragment, node: Node) -> ast.Type:
    span = fragment.span(node)
    parts = node.named_children
    match node.type:
        case "name" | "qualified" | "unit" | "prefix_list" | "prefix_tuple" | "prefix_id":
            return ast.TypeConstructor(span, fragment.name(node).replace("→", "->"))
        case "variable":
            return ast.TypeVariable(span, fragment.text(node))
        case "wildcard":
            return ast.TypeWildcard(span)
        case "apply":
            function = convert_type(fragment, parts[0])
            if parts[1].type == "kind_application":
                return function
            return ast.TypeApply(span, function, convert_type(fragment, parts[1]))
        case "function" | "linear_function":
            sides = [convert_type(fragment, part) for part in (parts[0], parts[-1])]
            return applied(span, "->", sides)
        case "parens" | "signature" | "strict_field" | "lazy_field":
            return convert_type(fragment, parts[0])
        case "tuple":
            return applied(span, tuple_name(len(parts)), [convert_type(fragment, p) for p in parts])
        case "list" if len(parts) == 1:
            return applied(span, "[]", [convert_type(fragment, parts[0])])
        case "infix" if all(part.type not in ("infix", "promoted") for part in parts):
            sides = [convert_type(fragment, part) for part in (parts[0], parts[-1])]
            return applied(span, fragment.name(parts[1]), sides)
        case "forall" | "context":
            variables = type_variables(fragment, items(node, "variables"))
            context = convert_context(fragment, node) if node.type == "context" else ()
            body = convert_type(fragment, parts[-1])
            if isinstance(body, ast.TypeForall) and not (context and body.variables):
                variables, context = variables + body.variables, context + body.context
                body = body.body
            return ast.TypeForall(span, variables, context, body)
    return fragment.unsupported(node, _DESCRIPTIONS.get(node.type, "an unusual type"))


def convert_context(fragment: Fragment, node: Node | None) -> tuple[ast.Type, ...]:
    """The constraints before the arrow of a `context` node."""
    return () if node is None else convert_constraints(fragment, child(node, "context"))


def convert_constraints(fragment: Fragment, node: Node) -> tuple[ast.Type, ...]:
    if node.type in ("tuple", "parens", "unit"):
        parts = node.named_children
        return tuple(found for part in parts for found in convert_constraints(fragment, part))
    return (convert_type(fragment, node),)


def type_variables(fragment: Fragment, binders: Iterable[Node]) -> tuple[str, ...]:
    names = []
    for binder in binders:
        if binder.type != "invisible":
            while binder.named_child_count:
                binder = binder.named_children[0]
            names.append(fragment.text(binder))
    return tuple(names)
