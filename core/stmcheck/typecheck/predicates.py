"""What invariants and contracts share: clauses, and the checks that follow inference."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from stmcheck.names.scope import Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.typecheck import expressions, tree
from stmcheck.typecheck.classes import class_named, find_instance, instances_for, match
from stmcheck.typecheck.constraints import apply_defaults
from stmcheck.typecheck.datatypes import data_type_named
from stmcheck.typecheck.environment import AnnotationError, Environment
from stmcheck.typecheck.modules import BASE
from stmcheck.typecheck.patterns import PatternChecker
from stmcheck.typecheck.references import describe, recover
from stmcheck.typecheck.toplevel import ModuleTypes, scheme_of
from stmcheck.typecheck.types import (
    ARROW,
    BOOL,
    LIST,
    MAYBE,
    PRIM,
    TBQUEUE,
    Type,
    TypeVariable,
    cell_content,
    substitute,
    unqualified,
)
from stmcheck.typecheck.unify import ClashError, NotUnderstoodError, is_unknown, parts

_CHECKED_CLASSES = frozenset(
    BASE + name for name in ("Eq", "Ord", "Num", "Real", "Integral", "Fractional", "Foldable")
)


class TypedClause(NamedTuple):
    condition: tree.Expression
    text: str
    span: Span


def annotation_environment(types: ModuleTypes, span: Span) -> Environment:
    environment = types.environment("an annotation", f"{span.line}:{span.column}")
    environment.inference.is_annotation = True
    environment.inference.scheme_of = scheme_of  # settled: it must not change the code's types
    return environment._replace(level=1)


def one_line(scope: Scope, span: Span) -> str:
    """Source text, with the brackets that the span of an operand leaves out put back."""
    text = " ".join(scope.module.source_text(span).split())
    depth = lowest = 0
    for character in text if '"' not in text and "'('" not in text and "')'" not in text else "":
        depth += (character == "(") - (character == ")")
        lowest = min(lowest, depth)
    return "(" * -lowest + text + ")" * (depth - lowest)


def annotation_text(scope: Scope, span: Span) -> str:
    """What follows the keyword."""
    words = scope.module.source_text(span).strip("{-#}").split()
    return " ".join(words[2 if words[:1] == ["STM"] else 1 :])


def _conjuncts(environment: Environment, node: ast.Expression) -> Iterator[ast.Expression]:
    match grouped := expressions.grouped(environment, node):
        case ast.Apply(_, ast.Apply(_, ast.Variable(_, "&&"), left), right) if (
            getattr(environment.scope.value("&&"), "qualified", None) == BASE + "&&"
        ):
            yield from _conjuncts(environment, left)
            yield from _conjuncts(environment, right)
        case _:
            yield grouped


def clauses(
    environment: Environment,
    node: ast.Expression,
    wrap: Callable[[tree.Expression], tree.Expression] = lambda condition: condition,
) -> tuple[TypedClause, ...]:
    return tuple(
        TypedClause(
            wrap(expressions.check(environment, each, BOOL)),
            one_line(environment.scope, each.span),
            each.span,
        )
        for each in _conjuncts(environment, node)
    )


def check_pattern(checker: PatternChecker, node: ast.Pattern, type_: Type) -> tree.Pattern:
    try:
        return checker.check(node, type_)
    except (ClashError, NotUnderstoodError) as error:
        recover(checker.environment, node, type_, error, 0)
        raise


def finish(environment: Environment) -> None:
    """Ends inference, and makes the checks that GHC would have made of ordinary code."""
    inference, solver, scope = environment.inference, environment.solver, environment.scope
    wanted = list(inference.wanted)
    apply_defaults(environment, above_level=0)
    for constraint, _, span in wanted:
        if span and constraint.name in _CHECKED_CLASSES:
            subject = solver.current(constraint.arguments[0])
            if _lacks_instance(scope, constraint.name, subject):
                needed = f"{unqualified(constraint.name)} {_bracketed(describe(subject))}"
                raise AnnotationError(f"this needs an instance `{needed}`", span, (subject,))
    for type_, span in inference.distinguished:
        type_ = solver.current(type_)
        if not is_unknown(type_) and not holds_cell(scope, type_):
            message = f"`distinct` compares variables, but this has type `{describe(type_)}`"
            raise AnnotationError(message, span)


def _bracketed(text: str) -> str:
    return f"({text})" if " " in text and text[0] not in "([" else text


def _lacks_instance(scope: Scope, class_name: str, type_: Type) -> bool:
    class_ = class_named(scope, class_name)
    if class_ is None or isinstance(type_, TypeVariable) or is_unknown(type_):
        return False
    if class_.entity.name in ("Eq", "Ord") and type_.name != ARROW:
        if type_.name in (LIST, MAYBE) or type_.name.startswith(PRIM + "("):
            return any(_lacks_instance(scope, class_name, each) for each in type_.arguments)
        if type_.name.startswith("Model.") and not is_cell(type_):
            return False
    if find_instance(scope, class_, (type_,)):
        return False
    return not any(
        not each.is_catch_all and match(each.head[0], type_, {}) is not False
        for each in instances_for(scope, class_, (type_,))
    )


def is_cell(type_: Type) -> bool:
    return type_.name == TBQUEUE or cell_content(type_) is not None


def _field_types(scope: Scope, type_: Type) -> list[Type]:
    data = data_type_named(scope, type_.name)
    if data is None:
        return list(type_.arguments)
    values = dict(zip(data.variables, type_.arguments, strict=False))
    return [substitute(field, values) for each in data.constructors for field in each.fields]


def holds_cell(scope: Scope, type_: Type, seen: frozenset[str] = frozenset()) -> bool:
    if any(map(is_cell, parts(type_))):
        return True
    inner = seen | {type_.name}
    nested = () if type_.name in seen else (*type_.arguments, *_field_types(scope, type_))
    return any(holds_cell(scope, each, inner) for each in nested)


def hides_cell(scope: Scope, type_: Type, seen: frozenset[str] = frozenset()) -> bool:
    """Whether a value has cells that no fixed path of fields leads to."""
    if type_.name == ARROW:
        return holds_cell(scope, type_.arguments[-1])
    if is_cell(type_):
        return any(holds_cell(scope, each) for each in type_.arguments)
    data = data_type_named(scope, type_.name)
    if data is None or len(data.constructors) != 1 or type_.name in seen:
        return holds_cell(scope, type_)
    return any(hides_cell(scope, each, seen | {type_.name}) for each in _field_types(scope, type_))
