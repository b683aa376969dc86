"""Shows core expressions on one line, for debugging and tests."""

from stmcheck.ir import core
from stmcheck.typecheck.types import CHAR, Type, show_type, unqualified


def show_binding(binding: core.Binding, with_types: bool = False) -> str:
    body = show(binding.body, with_types) if binding.body else "<primitive>"
    signature = f" :: {show_type(binding.type)}" if with_types else ""
    return f"{unqualified(binding.name)}{signature} = {body}"


def show(expression: core.Expr, with_types: bool = False) -> str:
    def atom(part: core.Expr) -> str:
        text = show(part, with_types)
        return f"({text})" if " " in text else text

    def at(name: str, types: tuple[Type, ...]) -> str:
        arguments = (f"@{show_type(each, 2)}" for each in types if with_types)
        return " ".join([unqualified(name), *arguments])

    def inner(part: core.Expr) -> str:
        return show(part, with_types)

    match expression:
        case core.Local() | core.Global() | core.Method():
            return at(expression.name, expression.types)
        case core.External():
            return at(f"<{expression.name}>", (expression.type,))
        case core.Literal(value, type_):
            return repr(chr(value)) if type_ == CHAR else str(value)
        case core.Construct(constructor, arguments):
            return " ".join([unqualified(constructor.name), *map(atom, arguments)])
        case core.Lambda(parameter, _, body):
            return f"\\{parameter} -> {inner(body)}"
        case core.Apply(function, arguments):
            is_name = isinstance(function, core.Local | core.Global | core.Method | core.External)
            return " ".join([inner(function) if is_name else atom(function), *map(atom, arguments)])
        case core.Let(bindings, body):
            keyword = "letrec" if bindings[0].cycle else "let"
            listed = "; ".join(show_binding(each, with_types) for each in bindings)
            return f"{keyword} {listed} in {inner(body)}"
        case core.Case(scrutinee, alternatives, default):
            branches = [
                " ".join(
                    [unqualified(each.constructor.name), *each.variables, "->", inner(each.body)]
                )
                for each in alternatives
            ]
            branches += [f"_ -> {inner(default)}"] if default else []
            return f"case {inner(scrutinee)} of {{{'; '.join(branches)}}}"
        case core.Bad():
            return "BAD"
        case core.Unsupported(reason, _, mentions):
            return f"UNSUPPORTED[{reason}]({', '.join(map(inner, mentions))})"
        case core.Contents(cell, state):
            return f"{state[1:]}[{inner(cell)}]"
        case core.Guarding(_, predicate, variables, body):
            condition = show_predicate(predicate, with_types)
            return f"guarding {' '.join(variables)} by {{{condition}}} in {inner(body)}"
        case core.Require():
            return f"require {atom(expression.condition)} in {inner(expression.body)}"


def show_predicate(predicate: core.Predicate, with_types: bool = False) -> str:
    return ", ".join(show(each.condition, with_types) for each in predicate)


def show_contract(contract: core.Contract) -> str:
    match contract:
        case core.Anything():
            return "Any"
        case core.Satisfying(name, predicate):
            return f"{{{name} | {show_predicate(predicate)}}}" if predicate else "Ok"
        case core.Arrow(name, argument, result):
            left = show_contract(argument)
            left = f"({left})" if isinstance(argument, core.Arrow) else left
            return f"{name}:{left} -> {show_contract(result)}"
        case core.Shaped(constructor, fields):
            return f"({' '.join([unqualified(constructor.name), *map(show_contract, fields)])})"
        case core.Stateful(before, after, result):
            return (
                f"| {show_predicate(before)} <> {show_predicate(after)} | {show_contract(result)}"
            )
