"""Free names, and the order in which bindings depend on each other."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from stmcheck.names.scope import Scope
from stmcheck.syntax import ast
from stmcheck.syntax.walk import children, descendants, pattern_variables
from stmcheck.typecheck.datatypes import find_constructor
from stmcheck.typecheck.synonyms import find_synonym

# Among free names: `K {..}`, with `K` out of reach, may use any local variable.
ANY_LOCAL = "{..}"

_Vertex = TypeVar("_Vertex", bound=Hashable)


def components(
    starts: Iterable[_Vertex], successors: Callable[[_Vertex], Iterable[_Vertex]]
) -> list[list[_Vertex]]:
    """The strongly connected components in reach, each after those that it depends on."""
    result: list[list[_Vertex]] = []
    stack: list[_Vertex] = []
    positions: dict[_Vertex, float] = {}

    def visit(vertex: _Vertex) -> float:
        if vertex in positions:
            return positions[vertex]
        position = positions[vertex] = len(stack)
        stack.append(vertex)
        lowest = min([position, *[visit(each) for each in successors(vertex)]])
        if lowest == position:
            result.append(stack[position:])
            positions.update(dict.fromkeys(result[-1], float("inf")))
            del stack[position:]
        return lowest

    for start in starts:
        visit(start)
    return result


def _wildcard_labels(scope: Scope, name: str, given: Iterable[str]) -> list[str]:
    constructor = find_constructor(scope, name) or find_synonym(scope, name)
    explicit = {ast.split_name(each)[1] for each in given}
    return [each for each in constructor.labels if each not in explicit] if constructor else []


def bound_names(scope: Scope, node: ast.Node) -> Sequence[str]:
    """What a pattern or a local declaration binds."""
    match node:
        case ast.Function() | ast.VariablePattern():
            return (node.name,)
        case ast.PatternBinding():
            return bound_names(scope, node.pattern)
        case ast.Signature() | ast.FixityDeclaration():
            return ()
    names = list(pattern_variables(node))
    for part in descendants(node):
        if isinstance(part, ast.RecordPattern) and part.has_wildcard:
            names += _wildcard_labels(scope, part.name, (each.name for each in part.fields))
    return names


def free_names(scope: Scope, root: ast.Node) -> list[str]:
    """The variables that code uses and does not bind. A function's own name is not bound in it."""
    found: dict[str, None] = {}

    def declare(nodes: Sequence[ast.Node], bound: frozenset[str]) -> frozenset[str]:
        if nodes:
            bound = bound.union(*[bound_names(scope, each) for each in nodes])
            for each in nodes:
                visit(each, bound)
        return bound

    def bind(pattern: ast.Pattern, bound: frozenset[str]) -> frozenset[str]:
        if not isinstance(pattern, ast.VariablePattern):
            visit(pattern, bound)
        return bound.union(bound_names(scope, pattern))

    def run(statements: Sequence[ast.Statement], bound: frozenset[str]) -> frozenset[str]:
        for statement in statements:
            if isinstance(statement, ast.LetStatement):
                bound = declare(statement.declarations, bound)
                continue
            visit(statement.expression, bound)
            if isinstance(statement, ast.BindStatement):
                bound = bind(statement.pattern, bound)
        return bound

    def note(names: Iterable[str], bound: frozenset[str]) -> None:
        found.update((name, None) for name in names if name not in bound)

    def visit(node: ast.Node, bound: frozenset[str]) -> None:
        match node:
            case ast.Variable() | ast.Operator():
                if node.name not in bound:
                    found[node.name] = None
            case ast.Apply():
                visit(node.function, bound)
                visit(node.argument, bound)
            case ast.Constant() | ast.Constructor() | ast.Signature():
                pass
            case ast.Clause() | ast.PatternBinding():
                if isinstance(node, ast.Clause):
                    for pattern in node.patterns:
                        bound = bind(pattern, bound)
                else:
                    visit(node.pattern, bound)
                bound = declare(node.where, bound)
                for body in node.bodies:
                    visit(body, bound)
            case ast.Guarded():
                visit(node.body, run(node.guards, bound))
            case ast.Do():
                run(node.statements, bound)
            case ast.Comprehension():
                visit(node.result, run(node.statements, bound))
            case ast.Let():
                visit(node.body, declare(node.declarations, bound))
            case ast.Unsupported():
                note(sorted(node.mentions), bound)
            case _:
                if isinstance(node, ast.RecordConstruction) and node.has_wildcard:
                    given = (each.name for each in node.fields)
                    note(_wildcard_labels(scope, node.constructor.name, given), bound)
                    if not _wildcard_labels(scope, node.constructor.name, ()):
                        found[ANY_LOCAL] = None
                for child in children(node):
                    visit(child, bound)

    visit(root, frozenset())
    return list(found)
