"""Checks equations, guards, `do` blocks and comprehensions."""

from collections.abc import Callable, Sequence

from stmcheck.names.scope import Entity
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.typecheck import bindings, expressions, patterns, tree
from stmcheck.typecheck.classes import Origin, class_named, instances_for
from stmcheck.typecheck.environment import Environment
from stmcheck.typecheck.modules import BASE
from stmcheck.typecheck.references import call, failed_match
from stmcheck.typecheck.refinement import Branch
from stmcheck.typecheck.types import BOOL, Type, list_of
from stmcheck.typecheck.unify import NotUnderstoodError, is_meta


def function(
    environment: Environment, clauses: Sequence[ast.Clause], span: Span, expected: Type
) -> tree.Expression:
    """Equations or a lambda; also a right-hand side alone, which is a clause with no patterns."""
    count = len(clauses[0].patterns) if clauses else 1
    if any(len(clause.patterns) != count for clause in clauses):
        raise NotUnderstoodError("equations with different numbers of parameters")
    parameters = []
    for _ in range(count):
        parameter, expected = environment.solver.split_arrow(expected, environment.level)
        parameters.append(parameter)
    checked = rows(environment, clauses, parameters, expected)
    if not count and not checked[0].can_fail:
        return checked[0].body
    return tree.Function(tuple(parameters), checked, failed_match(environment, span), expected)


def rows(
    environment: Environment, clauses: Sequence[ast.Clause], types: Sequence[Type], result: Type
) -> tuple[tree.Row, ...]:
    checked = []
    for clause in clauses:
        with Branch(environment.solver) as branch:
            checker = patterns.PatternChecker(environment.nested(), branch=branch)
            matched = [checker.check(*pair) for pair in zip(clause.patterns, types, strict=True)]
            inner, wrap = bindings.declare(checker.environment, clause.where, result)
            body, can_fail = guarded(inner, clause.bodies, result, None)
        checked.append(tree.Row(tuple(matched), branch.around(wrap(body)), can_fail))
    return tuple(checked)


def _is_always_true(environment: Environment, guard: ast.Statement) -> bool:
    if not isinstance(guard, ast.ExpressionStatement):
        return False
    node = guard.expression
    if not isinstance(node, ast.Variable | ast.Constructor) or node.name in environment.values:
        return False
    entity = environment.scope.value(node.name)
    return (
        isinstance(entity, Entity)
        and entity.scope.is_library
        and entity.name in ("otherwise", "True")
    )


def guarded(
    environment: Environment,
    bodies: Sequence[ast.Guarded],
    result: Type,
    failure: tree.Expression | None,
) -> tuple[tree.Expression, bool]:
    """The alternatives in turn, and whether all may fail; `failure` defaults to the next row."""
    alternatives = [_alternative(environment, each, result) for each in bodies]
    rest, can_fail = failure or tree.Fail(), True
    for exits, build in reversed(alternatives):
        can_fail = can_fail and exits > 0
        if exits > 1 and not isinstance(rest, tree.Crash):
            shared = tree.Variable("", result)
            rest = tree.Let((tree.Definition(shared, rest),), build(tree.use(shared)))
        else:
            rest = build(rest)
    return rest, can_fail


def _alternative(
    environment: Environment, node: ast.Guarded, result: Type
) -> tuple[int, Callable[[tree.Expression], tree.Expression]]:
    """How many of the guards can fail, and the code, given what to do when one does."""
    steps: list[Callable[[tree.Expression, tree.Expression], tree.Expression]] = []

    def add(environment: Environment, guard: ast.Statement) -> tuple[Environment, bool]:
        if isinstance(guard, ast.LetStatement):
            environment, wrap = bindings.declare(environment, guard.declarations, result)
            steps.append(lambda body, _: wrap(body))
            return environment, False
        if isinstance(guard, ast.ExpressionStatement):
            condition = expressions.check(environment, guard.expression, BOOL)
            steps.append(lambda body, rest: tree.If(condition, body, rest))
            return environment, True
        value, type_ = expressions.infer(environment, guard.expression)
        checker = patterns.PatternChecker(environment)
        pattern = checker.check(guard.pattern, type_)
        steps.append(
            lambda body, rest: tree.Match(value, type_, (tree.Row((pattern,), body),), rest, result)
        )
        return checker.environment, not tree.is_irrefutable(pattern)

    exits = 0
    for guard in node.guards:
        if not _is_always_true(environment, guard):
            environment, can_fail = add(environment, guard)
            exits += can_fail
    body = environment.at_point(result, lambda inner: expressions.check(inner, node.body, result))

    def build(rest: tree.Expression) -> tree.Expression:
        code = body
        for step in reversed(steps):
            code = step(code, rest)
        return code

    return exits, build


def _binder(
    environment: Environment,
    statement: ast.BindStatement,
    expected: Type,
    then: Callable[[Environment, Type], tree.Expression],
    otherwise: Callable[[Type], tree.Expression],
) -> tree.Expression:
    """The function that takes the value on the right of a `<-`."""
    node = statement.pattern
    parameter, result = environment.solver.split_arrow(expected, environment.level)
    with Branch(environment.solver) as branch:
        checker = patterns.PatternChecker(environment, branch=branch)
        pattern = checker.check(node, parameter)
        inner = checker.environment
        body = branch.around(inner.at_point(result, lambda here: then(here, result), statement))
    is_total = tree.is_irrefutable(pattern)
    failure = failed_match(environment, node.span) if is_total else otherwise(result)
    return tree.Function((parameter,), (tree.Row((pattern,), body),), failure, result)


def require_monadic(environment: Environment, block: ast.Do, expected: Type) -> None:
    """ApplicativeDo may use `<*>` for `>>=`, and a hand-written one need not agree with it."""
    if not environment.has_extension("ApplicativeDo") or len(block.statements) < 3:
        return
    class_ = class_named(environment.scope, BASE + "Applicative")
    type_ = environment.solver.resolve(expected)
    for each in instances_for(environment.scope, class_, ()) if class_ else ():
        is_written = each.origin is Origin.WRITTEN and not each.scope.is_library
        if is_written and (is_meta(type_) or each.head[-1].name == type_.name):
            raise NotUnderstoodError("ApplicativeDo with a hand-written `Applicative` instance")


def do_block(
    environment: Environment, statements: Sequence[ast.Statement], expected: Type, start: int = 0
) -> tree.Expression:
    is_last = start + 1 >= len(statements)
    if not statements or (is_last and not isinstance(statements[-1], ast.ExpressionStatement)):
        raise NotUnderstoodError("a `do` block that does not end in an expression")
    statement = statements[start]
    span = statement.span

    def rest(inner: Environment, type_: Type) -> tree.Expression:
        return do_block(inner, statements, type_, start + 1)

    if isinstance(statement, ast.LetStatement):
        inner, wrap = bindings.declare(environment, statement.declarations, expected)
        return wrap(inner.at_point(expected, lambda here: rest(here, expected)))

    def action(type_: Type) -> tree.Expression:
        return expressions.check(environment, statement.expression, type_)

    if is_last:
        return action(expected)
    if isinstance(statement, ast.ExpressionStatement):
        return call(
            environment, BASE + ">>", span, expected, action, lambda type_: rest(environment, type_)
        )

    def fail(type_: Type) -> tree.Expression:
        message = tree.Text("Pattern match failure in do expression")
        return call(environment, BASE + "fail", statement.pattern.span, type_, lambda _: message)

    def continuation(type_: Type) -> tree.Expression:
        return _binder(environment, statement, type_, rest, fail)

    return call(environment, BASE + ">>=", span, expected, action, continuation)


def comprehension(
    environment: Environment, node: ast.Comprehension, expected: Type, start: int = 0
) -> tree.Expression:
    environment.unify(list_of(environment.fresh()), expected)
    if start == len(node.statements):
        return expressions.check(environment, ast.List(node.span, (node.result,)), expected)
    statement = node.statements[start]

    def rest(inner: Environment, type_: Type) -> tree.Expression:
        return comprehension(inner, node, type_, start + 1)

    def nothing(type_: Type) -> tree.Expression:
        return expressions.check(environment, ast.List(node.span, ()), type_)

    if isinstance(statement, ast.LetStatement):
        inner, wrap = bindings.declare(environment, statement.declarations, expected)
        return wrap(rest(inner, expected))
    if isinstance(statement, ast.ExpressionStatement):
        condition = expressions.check(environment, statement.expression, BOOL)
        return tree.If(condition, rest(environment, expected), nothing(expected))
    source_type = list_of(element := environment.fresh())
    source = expressions.check(environment, statement.expression, source_type)

    def each(type_: Type) -> tree.Expression:
        environment.unify(environment.solver.split_arrow(type_, environment.level)[0], element)
        return _binder(environment, statement, type_, rest, nothing)

    def elements(type_: Type) -> tree.Expression:
        environment.unify(source_type, type_)
        return source

    return call(environment, BASE + "concatMap", statement.span, expected, each, elements)
