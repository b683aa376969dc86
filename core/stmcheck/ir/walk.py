"""Generic questions about core expressions."""

from collections.abc import Iterator

from stmcheck.ir import core


def children(expression: core.Expr) -> list[core.Expr]:
    match expression:
        case core.Apply(function, arguments):
            return [function, *arguments]
        case core.Lambda():
            return [expression.body]
        case core.Construct():
            return list(expression.arguments)
        case core.Let(bindings, body):
            return [*(each.body for each in bindings if each.body), body]
        case core.Case(scrutinee, alternatives, default):
            return [scrutinee, *(each.body for each in alternatives), *filter(None, [default])]
        case core.Unsupported():
            return list(expression.mentions)
        case core.Contents():
            return [expression.cell]
        case core.Guarding():
            return [*(each.condition for each in expression.predicate), expression.body]
        case core.Require():
            return [expression.condition, expression.body]
    return []


def subexpressions(expression: core.Expr) -> Iterator[core.Expr]:
    """The expression and all below it, parents first."""
    pending = [expression]
    while pending:
        expression = pending.pop()
        yield expression
        pending += reversed(children(expression))


def reads_old(expression: core.Expr) -> bool:
    parts = subexpressions(expression)
    return any(isinstance(part, core.Contents) and part.state == core.OLD for part in parts)
