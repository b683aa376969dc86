"""Converts top-level declarations from tree-sitter's form."""

import re
from collections.abc import Iterator

from tree_sitter import Node

from stmcheck.syntax import ast
from stmcheck.syntax.expressions import (
    convert_binding,
    convert_bindings,
    convert_clause,
    convert_pattern,
)
from stmcheck.syntax.fragment import ConversionError, Fragment, child, items
from stmcheck.syntax.lexer import is_variable
from stmcheck.syntax.types import convert_constraints, convert_context, convert_type, type_variables

_BINDINGS = ("function", "bind", "signature", "fixity")
_DESCRIPTIONS = {
    "top_splice": "a Template Haskell splice",
    "pattern_synonym": "a pattern synonym",
    "type_family": "a type family",
    "type_instance": "a type family instance",
    "data_family": "a data family",
    "data_instance": "a data family instance",
    "kind_signature": "a kind signature",
    "role_annotation": "a role annotation",
    "default_types": "a `default` declaration",
    "foreign_export": "a foreign export",
}


def convert_declaration(fragment: Fragment, node: Node) -> ast.Declaration:
    if node.type in _BINDINGS:
        return convert_binding(fragment, node)
    span = fragment.span(node)
    match node.type:
        case "data_type" | "newtype":
            name, parameters = _declared(fragment, node)
            constructors = tuple(_constructors(fragment, node))
            deriving = tuple(_deriving(fragment, node))
            return ast.Data(span, name, parameters, constructors, deriving, node.type == "newtype")
        case "type_synonym" | "type_synomym":
            name, parameters = _declared(fragment, node)
            return ast.Synonym(span, name, parameters, convert_type(fragment, child(node, "type")))
        case "class":
            name, parameters = _declared(fragment, node)
            families = tuple(
                _declared(fragment, member)[0]
                for member in items(node, "declarations")
                if member.type in ("type_family", "data_family")
            )
            members = _members(fragment, node)
            return ast.Class(span, name, parameters, _context(fragment, node), members, families)
        case "instance" | "deriving_instance":
            head, types = _head(node)
            name = fragment.name(head)
            arguments = tuple(convert_type(fragment, type_) for type_ in types)
            derived = None
            if node.type == "deriving_instance":
                derived = _derived(fragment, node, ast.TypeConstructor(fragment.span(head), name))
            context, members = _context(fragment, node), _members(fragment, node)
            return ast.Instance(span, name, arguments, context, members, derived)
        case "pattern_synonym":
            if synonym := _pattern_synonym(fragment, node):
                return synonym
        case "foreign_import":
            signature = child(node, "signature")
            name = fragment.name(signature.named_children[0])
            return ast.Foreign(span, name, convert_type(fragment, child(signature, "type")))
    if node.type not in _DESCRIPTIONS:
        raise ConversionError(node)
    return fragment.unsupported(node, _DESCRIPTIONS[node.type], _binds(fragment, node))


def _synonym_head(node: Node) -> tuple[Node, list[Node]]:
    parts = node.named_children
    match node.type:
        case "apply":
            name, arguments = _synonym_head(parts[0])
            return name, [*arguments, parts[1]]
        case "infix":
            return parts[1], [parts[0], parts[2]]
        case "record":
            return parts[0], parts[1:]
    return node, []


def _pattern_synonym(fragment: Fragment, node: Node) -> ast.Declaration | None:
    """Its definition or its signature."""
    span, inner = fragment.span(node), node.named_children[0]
    head = child(inner, "synonym")
    if inner.type == "signature":
        binders = head.named_children if head.type == "binding_list" else [head]
        type_ = convert_type(fragment, child(inner, "type"))
        return ast.Signature(span, tuple(map(fragment.name, binders)), type_)
    binder, parameters = _synonym_head(head)
    name, labels = fragment.name(binder), tuple(map(fragment.text, parameters))
    if not ast.is_constructor_name(name) or not all(map(is_variable, labels)):
        return None
    builder = tuple(
        convert_clause(fragment, each, _synonym_head(child(each, "pattern"))[1])
        for each in items(inner, "constructors")
    )
    pattern = convert_pattern(fragment, child(inner, "pattern"))
    return ast.PatternSynonym(span, name, labels, head.type == "record", pattern, builder)


def _binds(fragment: Fragment, node: Node) -> tuple[str, ...]:
    """The names that a declaration which is not understood adds to its module."""
    if node.type in ("type_family", "data_family"):
        return (_declared(fragment, node)[0],)
    if node.type == "data_instance":
        constructors = list(_constructors(fragment, node.named_children[0]))
        labels = (field.name for each in constructors for field in each.fields if field.name)
        return tuple(dict.fromkeys([*(each.name for each in constructors), *labels]))
    if node.type == "pattern_synonym" and node.named_children[0].type == "equation":
        head = child(node.named_children[0], "synonym")
        names = re.findall(r"[\w']+|:[^\w\s()]*", fragment.text(head))
        return tuple(n for n in names if head.type == "record" or ast.is_constructor_name(n))
    return ()


def _context(fragment: Fragment, node: Node) -> tuple[ast.Type, ...]:
    return convert_context(fragment, node.child_by_field_name("context"))


def _head(node: Node) -> tuple[Node, list[Node]]:
    """The type or class that a declaration is about, and its arguments."""
    arguments = [part for part in items(node, "patterns") if part.type != "kind_application"]
    if name := node.child_by_field_name("name"):
        return name, arguments
    for part in node.named_children:
        if part.type == "infix":
            left, operator, right = part.named_children
            return operator, [left, right, *arguments]
        if part.type == "parens":
            name, inner = _head(part)
            return name, inner + arguments
    raise ConversionError(node)


def _declared(fragment: Fragment, node: Node) -> tuple[str, tuple[str, ...]]:
    name, parameters = _head(node)
    return fragment.name(name), type_variables(fragment, parameters)


def _members(fragment: Fragment, node: Node) -> tuple[ast.Declaration, ...]:
    members = [member for member in items(node, "declarations") if member.type in _BINDINGS]
    return convert_bindings(fragment, members)


def _derived(fragment: Fragment, node: Node, class_: ast.Type) -> ast.Deriving:
    if via := node.child_by_field_name("via"):
        return ast.Deriving(class_.span, class_, "via", convert_type(fragment, child(via, "type")))
    strategy = node.child_by_field_name("strategy")
    return ast.Deriving(class_.span, class_, fragment.text(strategy) if strategy else None)


def _deriving(fragment: Fragment, node: Node) -> Iterator[ast.Deriving]:
    for clause in node.children_by_field_name("deriving"):
        for class_ in convert_constraints(fragment, child(clause, "classes")):
            yield _derived(fragment, clause, class_)


def _constructors(fragment: Fragment, node: Node) -> Iterator[ast.ConstructorDeclaration]:
    is_strict = node.type != "newtype" and "StrictData" in fragment.extensions
    if only := node.child_by_field_name("constructor"):
        field = child(only, "field")
        if field.type == "record":
            fields = _record_fields(fragment, field.named_children, False)
        else:
            fields = (_field(fragment, field.named_children[0], False),)
        name = fragment.name(child(only, "name"))
        yield ast.ConstructorDeclaration(fragment.span(only), name, fields)
    for constructor in items(node, "constructors"):
        span = fragment.span(constructor)
        quantifier = constructor.child_by_field_name("forall")
        variables = type_variables(fragment, items(quantifier, "variables")) if quantifier else ()
        context = _context(fragment, constructor)
        if constructor.type == "gadt_constructor":
            fields, result = _gadt_shape(fragment, child(constructor, "type"), is_strict)
            for binder in items(constructor, "names") or [child(constructor, "name")]:
                name = fragment.name(binder)
                yield ast.ConstructorDeclaration(span, name, fields, variables, context, result)
            continue
        shape = child(constructor, "constructor")
        parts = shape.named_children
        binder = parts.pop(1 if shape.type == "infix" else 0)
        if shape.type == "special":
            raise ConversionError(shape, "a declaration of built-in syntax")
        if shape.type == "record":
            fields = _record_fields(fragment, items(shape, "fields"), is_strict)
        else:
            fields = tuple(_field(fragment, part, is_strict) for part in parts)
        name, is_infix = fragment.name(binder), shape.type == "infix"
        yield ast.ConstructorDeclaration(span, name, fields, variables, context, None, is_infix)


def _gadt_shape(
    fragment: Fragment, node: Node, is_strict: bool
) -> tuple[tuple[ast.Field, ...], ast.Type]:
    result = child(node, "type")
    fields = list(_record_fields(fragment, items(node, "fields"), is_strict))
    while result.type in ("function", "linear_function"):
        fields.append(_field(fragment, child(result, "parameter"), is_strict))
        result = child(result, "result")
    return tuple(fields), convert_type(fragment, result)


def _record_fields(fragment: Fragment, nodes: list[Node], is_strict: bool) -> tuple[ast.Field, ...]:
    fields = []
    for node in nodes:
        *labels, type_ = node.named_children
        field = _field(fragment, type_, is_strict)
        for label in labels:
            span, name = fragment.span(label), fragment.name(label)
            fields.append(ast.Field(span, name, field.type, field.is_strict))
    return tuple(fields)


def _field(fragment: Fragment, node: Node, is_strict: bool) -> ast.Field:
    is_strict = node.type == "strict_field" or (is_strict and node.type != "lazy_field")
    return ast.Field(fragment.span(node), None, convert_type(fragment, node), is_strict)
