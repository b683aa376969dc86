"""Converts expressions, patterns and bindings, which nest in one another, from tree-sitter."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Literal, TypeVar

from tree_sitter import Node

from stmcheck.span import Span, between
from stmcheck.syntax import ast
from stmcheck.syntax.fragment import ConversionError, Fragment, child, items, tuple_name
from stmcheck.syntax.lexer import KEYWORDS, RESERVED_OPERATORS, is_variable, names_in
from stmcheck.syntax.literals import constant
from stmcheck.syntax.types import convert_type

_Operand = TypeVar("_Operand")

_DESCRIPTIONS = {
    "splice": "a Template Haskell splice",
    "quote": "a Template Haskell quotation",
    "typed_quote": "a Template Haskell quotation",
    "th_quoted_name": "a Template Haskell name",
    "quasiquote": "a quasi-quote",
    "implicit_variable": "an implicit parameter",
    "type_binder": "a type in a pattern",
    "unboxed_tuple": "an unboxed tuple",
    "unboxed_unit": "an unboxed tuple",
    "unboxed_sum": "an unboxed sum",
}
_ASSOCIATIVITIES: dict[str, Literal["left", "right", "none"]] = {
    "infixl": "left",
    "infixr": "right",
    "infix": "none",
}
_NAMES = ("variable", "constructor", "qualified", "prefix_id", "unit", "prefix_tuple")
_TIGHT_MINUS = ("NegativeLiterals", "LexicalNegation")


def _describe(node: Node) -> str:
    return _DESCRIPTIONS.get(node.type, f"unusual syntax ({node.type.replace('_', ' ')})")


def _name(fragment: Fragment, node: Node) -> str:
    name = fragment.name(node)
    if not name or name in RESERVED_OPERATORS or (name in KEYWORDS and name != "_"):
        raise ConversionError(node)
    return name


def _reference(fragment: Fragment, node: Node) -> ast.Variable | ast.Constructor:
    name = _name(fragment, node)
    make = ast.Constructor if ast.is_constructor_name(name) else ast.Variable
    return make(fragment.span(node), name)


# Expressions


def convert_expression(fragment: Fragment, node: Node) -> ast.Expression:
    kind = node.type
    if kind in _NAMES:
        return _reference(fragment, node)
    fragment.descend(node)
    result = _expression(fragment, node, kind)
    fragment.depth -= 1
    return result


def _part(fragment: Fragment, node: Node, field: str) -> ast.Expression:
    return convert_expression(fragment, child(node, field))


def _optional_part(fragment: Fragment, node: Node, field: str) -> ast.Expression | None:
    found = node.child_by_field_name(field)
    return None if found is None else convert_expression(fragment, found)


def _expression(fragment: Fragment, node: Node, kind: str) -> ast.Expression:
    if kind == "parens":
        return _part(fragment, node, "expression")
    span = fragment.span(node)
    match kind:
        case "apply":
            function, argument = _part(fragment, node, "function"), child(node, "argument")
            if argument.type != "type_application":
                return ast.Apply(span, function, convert_expression(fragment, argument))
            if (type_ := child(argument, "type")).type == "apply":
                return fragment.unsupported(node, "a type application followed by a hole")
            return ast.ApplyType(span, function, convert_type(fragment, type_))
        case "literal":
            return constant(span, fragment.text(node))
        case "infix" | "negation":
            if not fragment.extensions.isdisjoint(_TIGHT_MINUS) and _has_tight_minus(
                fragment, node
            ):
                return _tight_minus(fragment, node)
            return ast.Chain(span, tuple(_flatten(fragment, node, convert_expression, True)))
        case "do":
            return _do(fragment, node, span)
        case "left_section":
            operator = _reference(fragment, node.named_children[-1])
            return ast.LeftSection(span, _part(fragment, node, "left_operand"), operator)
        case "right_section":
            operator = _reference(fragment, node.named_children[0])
            return ast.RightSection(span, operator, _part(fragment, node, "right_operand"))
        case "lambda":
            body = _part(fragment, node, "expression")
            patterns = _binders(fragment, items(node, "patterns"))
            bodies = (ast.Guarded(body.span, (), body),)
            return ast.Lambda(span, (ast.Clause(span, patterns, bodies, ()),))
        case "lambda_case" | "lambda_cases":
            return ast.Lambda(span, _alternatives(fragment, node))
        case "case":
            scrutinee = convert_expression(fragment, node.named_children[0])
            return ast.Case(span, scrutinee, _alternatives(fragment, node))
        case "conditional":
            condition, then = _part(fragment, node, "if"), _part(fragment, node, "then")
            return ast.If(span, condition, then, _part(fragment, node, "else"))
        case "multi_way_if":
            return ast.MultiIf(span, _bodies(fragment, node))
        case "let_in":
            return ast.Let(
                span, _local_bindings(fragment, node), _part(fragment, node, "expression")
            )
        case "tuple":
            slots: list[ast.Expression | None] = [None]
            for part in node.children:
                if part.is_named:
                    slots[-1] = convert_expression(fragment, part)
                elif part.type == ",":
                    slots.append(None)
            return ast.Tuple(span, tuple(slots))
        case "list":
            elements = [convert_expression(fragment, part) for part in node.named_children]
            return ast.List(span, tuple(elements))
        case "arithmetic_sequence":
            second, end = (_optional_part(fragment, node, field) for field in ("step", "to"))
            return ast.Range(span, _part(fragment, node, "from"), second, end)
        case "list_comprehension":
            qualifiers = items(node, "qualifiers")
            if node.named_child_count > 2 or any(
                q.type in ("group", "transform") for q in qualifiers
            ):
                return fragment.unsupported(node, "a parallel or transforming comprehension")
            result = _part(fragment, node, "expression")
            return ast.Comprehension(span, result, _statements(fragment, qualifiers))
        case "signature":
            annotation = convert_type(fragment, child(node, "type"))
            return ast.Typed(span, _part(fragment, node, "expression"), annotation)
        case "record":
            return _record(fragment, node, span)
        case "label":
            return ast.Label(span, fragment.text(node).removeprefix("#"))
        case "projection":
            label = fragment.text(child(node, "field"))
            return ast.GetField(span, _part(fragment, node, "expression"), label)
        case "projection_selector":
            selected: ast.Expression = ast.Variable(span, "record")
            for field in node.named_children:
                selected = ast.GetField(span, selected, fragment.text(field))
            parameters = (ast.VariablePattern(span, "record"),)
            clause = ast.Clause(span, parameters, (ast.Guarded(span, (), selected),), ())
            return ast.Lambda(span, (clause,))
    return fragment.unsupported(node, _describe(node))


def _flatten(
    fragment: Fragment,
    node: Node,
    convert: Callable[[Fragment, Node], _Operand],
    has_negation: bool,
) -> Iterator[_Operand | ast.Operator]:
    pending = [(node, False)]
    while pending:
        node, is_operator = pending.pop()
        if is_operator:
            yield ast.Operator(fragment.span(node), _name(fragment, node))
        elif node.type == "infix":
            parts = node.named_children
            pending += ((parts[-1], False), (parts[-2], True), (parts[0], False))
        elif has_negation and node.type == "negation":
            yield ast.Operator(fragment.span(node.children[0]), "-", is_negation=True)
            pending.append((node.named_children[-1], False))
        else:
            yield convert(fragment, node)


def _has_tight_minus(fragment: Fragment, node: Node) -> bool:
    parts = list(_flatten(fragment, node, Fragment.span, True))
    return any(
        isinstance(minus, ast.Operator)
        and minus.name == "-"
        and isinstance(operand, Span)
        and (minus.span.end_line, minus.span.end_column) == (operand.line, operand.column)
        for minus, operand in pairwise(parts)
    )


def _tight_minus(fragment: Fragment, node: Node) -> ast.Expression:
    if node.type == "negation" and (operand := node.named_children[-1]).type == "literal":
        return ast.Negate(fragment.span(node), convert_expression(fragment, operand))
    return fragment.unsupported(node, "a minus sign under NegativeLiterals or LexicalNegation")


def _do(fragment: Fragment, node: Node, span: Span) -> ast.Expression:
    parts = node.named_children
    if node.children[0].type != "do":
        return fragment.unsupported(node, "an `mdo` or qualified `do` block")
    if any(part.type == "rec" for part in parts):
        return fragment.unsupported(node, "a `do` block with `rec`")
    if not parts or parts[-1].type != "exp":
        raise ConversionError(node, "a `do` block that does not end in an expression")
    return ast.Do(span, _statements(fragment, parts))


def _record(fragment: Fragment, node: Node, span: Span) -> ast.Expression:
    fields = []
    has_wildcard = False
    for field in node.named_children[1:]:
        if (label := field.child_by_field_name("field")) is None:
            has_wildcard = True
            continue
        if label.type == "field_path":
            return fragment.unsupported(node, "an update of a nested field")
        name, place = fragment.name(label), fragment.span(field)
        value = _optional_part(fragment, field, "expression")
        fields.append(
            ast.FieldValue(place, name, value or ast.Variable(place, ast.split_name(name)[1]))
        )
    record = _part(fragment, node, "expression")
    if isinstance(record, ast.Constructor):
        return ast.RecordConstruction(span, record, tuple(fields), has_wildcard)
    if has_wildcard or not fields:
        raise ConversionError(node, "a record update with `..` or with no field")
    return ast.RecordUpdate(span, record, tuple(fields))


def _statements(fragment: Fragment, nodes: Sequence[Node]) -> tuple[ast.Statement, ...]:
    statements: list[ast.Statement] = []
    for node in nodes:
        span = fragment.span(node)
        if node.type in ("exp", "boolean"):
            expression = convert_expression(fragment, node.named_children[0])
            statements.append(ast.ExpressionStatement(span, expression))
        elif node.type == "let":
            statements.append(ast.LetStatement(span, _local_bindings(fragment, node)))
        else:
            (pattern,) = _binders(fragment, [child(node, "pattern")])
            statements.append(ast.BindStatement(span, pattern, _part(fragment, node, "expression")))
    return tuple(statements)


def _bodies(fragment: Fragment, node: Node) -> tuple[ast.Guarded, ...]:
    bodies = [
        ast.Guarded(
            fragment.span(match),
            _statements(fragment, items(match, "guards")),
            _part(fragment, match, "expression"),
        )
        for match in node.named_children
        if match.type == "match"
    ]
    if not bodies:
        raise ConversionError(node)
    return tuple(bodies)


def convert_clause(fragment: Fragment, node: Node, patterns: Sequence[Node]) -> ast.Clause:
    return ast.Clause(
        fragment.span(node),
        _binders(fragment, patterns),
        _bodies(fragment, node),
        _local_bindings(fragment, node),
    )


def _alternatives(fragment: Fragment, node: Node) -> tuple[ast.Clause, ...]:
    clauses = []
    for alternative in items(node, "alternatives"):
        only = alternative.child_by_field_name("pattern")
        patterns = [only] if only else items(alternative, "patterns")
        clauses.append(convert_clause(fragment, alternative, patterns))
    return tuple(clauses)


# Patterns


def _binders(fragment: Fragment, nodes: Sequence[Node]) -> tuple[ast.Pattern, ...]:
    patterns = [convert_pattern(fragment, node) for node in nodes if not _is_idle(fragment, node)]
    return tuple(map(_strict, patterns) if "Strict" in fragment.extensions else patterns)


def _is_idle(fragment: Fragment, node: Node) -> bool:
    """`@_`. A type binder that says anything is not understood."""
    return node.type == "type_binder" and fragment.text(node) == "@_"


def _strict(pattern: ast.Pattern) -> ast.Pattern:
    """What the Strict extension makes of a pattern."""
    if isinstance(pattern, ast.LazyPattern):
        return pattern.pattern
    return ast.BangPattern(pattern.span, pattern)


def convert_pattern(fragment: Fragment, node: Node) -> ast.Pattern:
    fragment.descend(node)
    result = _pattern(fragment, node)
    fragment.depth -= 1
    return result


def _constructor_name(fragment: Fragment, node: Node) -> str:
    if node.type not in _NAMES or not ast.is_constructor_name(name := _name(fragment, node)):
        raise ConversionError(node, "a pattern that does not begin with a constructor")
    return name


def _pattern(fragment: Fragment, node: Node) -> ast.Pattern:
    span = fragment.span(node)
    if node.type == "variable":
        return ast.VariablePattern(span, _name(fragment, node))
    parts = node.named_children
    match node.type:
        case "wildcard":
            return ast.WildcardPattern(span)
        case "parens":
            return convert_pattern(fragment, parts[0])
        case "prefix_id" if not ast.is_constructor_name(fragment.name(node)):
            return ast.VariablePattern(span, _name(fragment, node))
        case "constructor" | "qualified" | "prefix_id" | "unit" | "prefix_tuple" | "apply":
            whole, arguments = node, list[ast.Pattern]()
            while node.type == "apply":
                node, argument = node.named_children
                if argument.type == "type_binder" and not _is_idle(fragment, argument):
                    return _unread_pattern(fragment, whole, _describe(argument))
                if argument.type != "type_binder":
                    arguments.insert(0, convert_pattern(fragment, argument))
            return ast.ConstructorPattern(span, _constructor_name(fragment, node), tuple(arguments))
        case "literal":
            return constant(span, fragment.text(node))
        case "negation":
            number = constant(span, fragment.text(parts[0]))
            if isinstance(number, ast.Constant):
                value = number.value
                number.value = -value if isinstance(value, int) else "-" + value
            return number
        case "tuple":
            if len(parts) * 2 + 1 != node.child_count:
                raise ConversionError(node)
            elements = tuple(convert_pattern(fragment, part) for part in parts)
            return ast.ConstructorPattern(span, tuple_name(len(parts)), elements)
        case "list" if len(parts) <= 100:
            result = ast.ConstructorPattern(span, "[]", ())
            for part in reversed(parts):
                result = ast.ConstructorPattern(
                    span, ":", (convert_pattern(fragment, part), result)
                )
            return result
        case "infix":
            chain = tuple(_flatten(fragment, node, convert_pattern, False))
            for item in chain:
                if isinstance(item, ast.Operator) and not ast.is_constructor_name(item.name):
                    raise ConversionError(node, f"`{item.name}` in a pattern")
            return ast.ChainPattern(span, chain)
        case "record":
            fields = [_field_pattern(fragment, field) for field in parts[1:]]
            named = tuple(field for field in fields if field)
            return ast.RecordPattern(
                span, _constructor_name(fragment, parts[0]), named, None in fields
            )
        case "as":
            return ast.AsPattern(span, fragment.text(parts[0]), convert_pattern(fragment, parts[1]))
        case "strict":
            return ast.BangPattern(span, convert_pattern(fragment, parts[0]))
        case "irrefutable":
            return ast.LazyPattern(span, convert_pattern(fragment, parts[0]))
        case "view_pattern":
            function = convert_expression(fragment, parts[0])
            return ast.ViewPattern(span, function, convert_pattern(fragment, parts[1]))
        case "signature":
            pattern = convert_pattern(fragment, parts[0])
            return ast.TypedPattern(span, pattern, convert_type(fragment, parts[1]))
    return _unread_pattern(fragment, node, _describe(node))


def _unread_pattern(fragment: Fragment, node: Node, reason: str) -> ast.Pattern:
    binds = tuple(sorted(filter(is_variable, names_in(fragment.text(node)))))
    return fragment.unsupported(node, reason, binds)


def _field_pattern(fragment: Fragment, node: Node) -> ast.FieldPattern | None:
    """None for `..`."""
    if (label := node.child_by_field_name("field")) is None:
        return None
    name, span = fragment.name(label), fragment.span(node)
    if pattern := node.child_by_field_name("pattern"):
        return ast.FieldPattern(span, name, convert_pattern(fragment, pattern))
    return ast.FieldPattern(span, name, ast.VariablePattern(span, ast.split_name(name)[1]))


# Bindings


def _local_bindings(fragment: Fragment, node: Node) -> tuple[ast.Declaration, ...]:
    if not (nodes := items(node, "binds")):
        return ()
    fragment.descend(node)
    declarations = convert_bindings(fragment, nodes)
    fragment.depth -= 1
    if "Strict" in fragment.extensions:
        return tuple(map(_strict_binding, declarations))
    return declarations


def _strict_binding(declaration: ast.Declaration) -> ast.Declaration:
    match declaration:
        case ast.Function(span, name, name_span, [ast.Clause(_, [], bodies, where)]):
            variable = ast.VariablePattern(name_span, name)
            return ast.PatternBinding(span, _strict(variable), bodies, where)
        case ast.PatternBinding(span, pattern, bodies, where):
            return ast.PatternBinding(span, _strict(pattern), bodies, where)
    return declaration


def convert_bindings(fragment: Fragment, nodes: Sequence[Node]) -> tuple[ast.Declaration, ...]:
    converted = [convert_binding(fragment, node) for node in nodes]
    declarations: list[ast.Declaration] = []
    seen: set[str] = set()
    for name, group in groupby(converted, lambda d: d.name if isinstance(d, ast.Function) else ""):
        if not name:
            declarations += group
            continue
        function = join_equations([d for d in group if isinstance(d, ast.Function)])
        if function is None or name in seen:
            raise ConversionError(nodes[0], conflict(name))
        seen.add(name)
        declarations.append(function)
    return tuple(declarations)


def conflict(name: str) -> str:
    return f"conflicting definitions of `{name}`"


def join_equations(equations: Sequence[ast.Function]) -> ast.Function | None:
    """None if they cannot be those of one function."""
    first = equations[0]
    if len(equations) == 1:
        return first
    clauses = tuple(clause for equation in equations for clause in equation.clauses)
    arities = {len(clause.patterns) for clause in clauses}
    if len(arities) > 1 or 0 in arities:
        return None
    span = between(first.span, equations[-1].span)
    return ast.Function(span, first.name, first.name_span, clauses)


def function_head(node: Node) -> tuple[Node, list[Node]]:
    """The name and the patterns of an equation."""
    patterns = items(node, "patterns")
    first = node.named_children[0]
    if first.type == "infix":
        parts = first.named_children
        return parts[1], [parts[0], parts[2], *patterns]
    if first.type == "function_head_parens":
        name, inner = function_head(first)
        return name, inner + patterns
    return first, patterns


def convert_binding(fragment: Fragment, node: Node) -> ast.Declaration:
    """An equation, a pattern binding, a signature or a fixity declaration."""
    span = fragment.span(node)
    first = node.named_children[0]
    if node.type == "signature":
        binders = first.named_children if first.type == "binding_list" else [first]
        names = tuple(_name(fragment, binder) for binder in binders)
        return ast.Signature(span, names, convert_type(fragment, child(node, "type")))
    if node.type == "fixity":
        level = fragment.text(first) if first.type == "integer" else "9"
        if len(level) != 1:
            raise ConversionError(first, "a precedence that is not between 0 and 9")
        names = tuple(fragment.name(p) for p in node.named_children if p.type != "integer")
        return ast.FixityDeclaration(
            span, _ASSOCIATIVITIES[node.children[0].type], int(level), names
        )
    if first.type == "implicit_variable":
        return fragment.unsupported(node, _describe(first))
    if node.type == "bind" and first.type not in ("variable", "prefix_id"):
        pattern = convert_pattern(fragment, first)
        where = _local_bindings(fragment, node)
        return ast.PatternBinding(span, pattern, _bodies(fragment, node), where)
    head, patterns = function_head(node)
    clause = convert_clause(fragment, node, patterns)
    return ast.Function(span, _name(fragment, head), fragment.span(head), (clause,))
