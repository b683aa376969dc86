"""Turns a pattern synonym into functions.

Note [Pattern synonyms]
`pattern P a b = p` defines the builder `P`, the matcher `P@match`, which gives `Just (a, b)` or
`Nothing`, and a selector for each field if it is written as a record.
"""

from collections.abc import Iterator, Sequence

from stmcheck.syntax import ast
from stmcheck.syntax.fragment import tuple_name
from stmcheck.syntax.types import applied
from stmcheck.syntax.walk import mentioned_names

MATCHER = "@match"
PRIMITIVE = "(primitive)"  # before the name of one that needs no import


def functions(node: ast.PatternSynonym) -> Iterator[ast.Function]:
    span = node.span

    def clause(patterns: Sequence[ast.Pattern], body: ast.Expression) -> ast.Clause:
        return ast.Clause(span, tuple(patterns), (ast.Guarded(span, (), body),), ())

    variables = tuple(ast.Variable(span, name) for name in node.parameters)
    result: ast.Expression = variables[0] if variables else ast.Constructor(span, "()")
    if len(variables) > 1:
        result = ast.Tuple(span, variables)
    success = ast.Apply(span, ast.Constructor(span, PRIMITIVE + "Just"), result)
    failure = clause([ast.WildcardPattern(span)], ast.Constructor(span, PRIMITIVE + "Nothing"))
    yield ast.Function(span, node.name + MATCHER, span, (clause([node.pattern], success), failure))

    parameters = tuple(ast.VariablePattern(span, name) for name in node.parameters)
    for variable in variables if node.is_record else ():
        whole = ast.ConstructorPattern(span, node.name, parameters)
        yield ast.Function(span, variable.name, span, (clause([whole], variable),))

    builder = node.builder or (clause(parameters, _expression(node.pattern)),)
    yield ast.Function(span, node.name, span, builder)


def matcher_signature(node: ast.PatternSynonym, type_: ast.Type) -> ast.Signature:
    return ast.Signature(type_.span, (node.name + MATCHER,), _matcher_type(node, type_))


def _matcher_type(node: ast.PatternSynonym, type_: ast.Type) -> ast.Type:
    span = type_.span
    if isinstance(type_, ast.TypeForall):
        return ast.TypeForall(span, type_.variables, type_.context, _matcher_type(node, type_.body))
    fields = []
    for _ in node.parameters:
        match type_:
            case ast.TypeApply(_, ast.TypeApply(_, ast.TypeConstructor(_, "->"), field), rest):
                fields.append(field)
                type_ = rest
            case _:
                return ast.TypeWildcard(span)
    result = fields[0] if len(fields) == 1 else applied(span, tuple_name(len(fields)), fields)
    return applied(span, "->", [type_, applied(span, PRIMITIVE + "Maybe", [result])])


def _expression(pattern: ast.Pattern) -> ast.Expression:
    span = pattern.span
    match pattern:
        case ast.VariablePattern():
            return ast.Variable(span, pattern.name)
        case ast.Constant():
            return pattern
        case ast.BangPattern():
            return _expression(pattern.pattern)
        case ast.TypedPattern():
            return ast.Typed(span, _expression(pattern.pattern), pattern.type)
        case ast.ConstructorPattern():
            result: ast.Expression = ast.Constructor(span, pattern.name)
            for argument in pattern.arguments:
                result = ast.Apply(span, result, _expression(argument))
            return result
        case ast.ChainPattern(_, items):
            parts = (
                each if isinstance(each, ast.Operator) else _expression(each) for each in items
            )
            return ast.Chain(span, tuple(parts))
        case ast.RecordPattern(_, name, fields, has_wildcard):
            values = (ast.FieldValue(f.span, f.name, _expression(f.pattern)) for f in fields)
            constructor = ast.Constructor(span, name)
            return ast.RecordConstruction(span, constructor, tuple(values), has_wildcard)
    return ast.Unsupported(span, "a pattern used as an expression", mentioned_names(pattern))


def spelling(name: str) -> str:
    """A top-level name as `TopLevel.mentions` has it, where `x#` is two words."""
    return name.removesuffix(MATCHER).rstrip("#") or name
