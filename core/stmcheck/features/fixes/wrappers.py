"""Sees through a project's own names for `atomically`, `readTVarIO` and the lifts."""

from collections.abc import Mapping, Sequence

from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants

LIFTS = ("liftIO", "lift", "liftBase")
RUNNERS = ("atomically", "readTVarIO")
APPLICATIONS = ("$", "$!")

# The names that a declaration binds, each with its definition if it has exactly one.
Locals = Mapping[str, ast.Function | None]


def meaning(
    scope: Scope, local: Locals, node: ast.Node, within: tuple[ast.Node, ...] = ()
) -> str | None:
    """The unqualified name of the library function that this is, or does no more than lift."""
    if not isinstance(node, ast.Variable | ast.Operator):
        return None
    definition: ast.Node | None
    if node.name in local:
        definition = local[node.name]
    elif not isinstance(entity := scope.value(node.name), Entity):
        return None
    elif entity.scope.is_library:
        return entity.name
    else:
        scope, local = entity.scope, {}
        definition = entity.declaration.syntax if entity.declaration else None
    match definition:
        case ast.Function(_, _, _, (ast.Clause(_, patterns, (ast.Guarded(_, (), body),), ()),)) if (
            definition not in within
        ):
            return _Body(scope, local, (*within, definition)).meaning(patterns, body)
    return None


class _Body:
    def __init__(self, scope: Scope, local: Locals, within: tuple[ast.Node, ...]) -> None:
        self._scope, self._local, self._within = scope, local, within

    def meaning(self, patterns: Sequence[ast.Node], body: ast.Node) -> str | None:
        match patterns, body:
            case [], ast.Lambda(_, (ast.Clause(_, inner, (ast.Guarded(_, (), rest),), ()),)):
                return self.meaning(inner, rest)
            case [], _:
                names = self._composed([body])
            case [ast.VariablePattern(_, parameter)], _:
                self._local = {**self._local, parameter: None}
                *outer, last = self._applied([body])
                is_given = isinstance(last, ast.Variable) and last.name == parameter
                names = self._composed(outer) if is_given else []
            case _:
                return None
        is_plain = all(name in LIFTS for name in names[:-1])
        return names[-1] if names and is_plain and names[-1] in (*LIFTS, *RUNNERS) else None

    def _name(self, node: ast.Node) -> str | None:
        return meaning(self._scope, self._local, node, self._within)

    def _composed(self, nodes: Sequence[ast.Node]) -> list[str | None]:
        names: list[str | None] = []
        for node in nodes:
            if isinstance(node, ast.Chain) and all(self._name(o) == "." for o in node.items[1::2]):
                names += self._composed(node.items[::2])
            else:
                names.append(self._name(node))
        return names

    def _applied(self, items: Sequence[ast.Node]) -> list[ast.Node]:
        """The functions, outermost first, and then what they are applied to."""
        match items:
            case [ast.Apply(_, function, argument)]:
                return [function, *self._applied([argument])]
            case [ast.Do(_, (ast.ExpressionStatement(_, only),))]:
                return self._applied([only])
            case [ast.Chain(_, inner)]:
                names = [self._name(each) for each in inner[1::2]]
                if names[-1] in APPLICATIONS and all(n in (".", *APPLICATIONS) for n in names):
                    return [*inner[:-1:2], *self._applied(inner[-1:])]
                if all(name == "&" for name in names):
                    return [*inner[:0:-2], *self._applied(inner[:1])]
        return list(items)


def needs_a_use(scope: Scope, declaration: ast.Node, name: str) -> bool:
    """Whether it has neither a parameter nor a signature, so that its uses may decide its type."""
    nodes, entity = list(descendants(declaration)), scope.value(name)
    found = [each for each in nodes if isinstance(each, ast.Function) and each.name == name]
    is_signed = any(isinstance(each, ast.Signature) and name in each.names for each in nodes)
    if not found and isinstance(entity, Entity) and entity.scope is scope and entity.declaration:
        syntax, is_signed = entity.declaration.syntax, entity.signature is not None
        found = [syntax] if isinstance(syntax, ast.Function) else []
    return bool(found) and not is_signed and not found[0].clauses[0].patterns


def takes_any_transaction(scope: Scope, declaration: ast.Node, name: str) -> bool:
    """Whether no signature on the way to the library's function narrows the type of the result."""
    nodes = list(descendants(declaration))
    local = [each for each in nodes if isinstance(each, ast.Function) and each.name == name]
    entity = scope.value(name)
    if local and local[0] is not declaration:
        signatures = [n for n in nodes if isinstance(n, ast.Signature) and name in n.names]
        definition: ast.Node = local[0]
    elif isinstance(entity, Entity) and entity.declaration and not entity.scope.is_library:
        found = entity.signature and entity.signature.syntax
        signatures = [found] if isinstance(found, ast.Signature) else []
        scope, definition = entity.scope, entity.declaration.syntax
        declaration = definition
    else:
        return True
    if signatures:
        return _is_general(signatures[0].type)
    used = {node.name for node in descendants(definition) if isinstance(node, ast.Variable)}
    return all(takes_any_transaction(scope, declaration, other) for other in used - {name})


def _is_general(type_: ast.Node) -> bool:
    context: Sequence[ast.Node] = ()
    while isinstance(type_, ast.TypeForall):
        context, type_ = (*context, *type_.context), type_.body
    match type_:
        case ast.TypeApply(_, ast.TypeApply(_, _, ast.TypeApply(_, _, ast.TypeVariable(_, a))), _):
            parts = (part for each in context for part in descendants(each))
            return not any(isinstance(p, ast.TypeVariable) and p.name == a for p in parts)
    return False
