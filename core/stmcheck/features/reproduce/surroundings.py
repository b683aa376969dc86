"""Lifts a transaction out of its declaration, with the local names that it uses."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from stmcheck.features.reproduce import carrying
from stmcheck.features.reproduce.spelling import CannotReproduceError, Spelling
from stmcheck.features.reproduce.world import World
from stmcheck.logic.terms import Term
from stmcheck.names.scope import Scope
from stmcheck.replay.concretise import Concretiser
from stmcheck.span import Span
from stmcheck.symbolic import values
from stmcheck.syntax import ast
from stmcheck.syntax.walk import children, descendants
from stmcheck.typecheck import types
from stmcheck.typecheck.dependencies import bound_names, free_names
from stmcheck.typecheck.toplevel import ModuleTypes
from stmcheck.typecheck.types import Type


class Operand(NamedTuple):
    """What an `atomically` is applied to."""

    span: Span
    nodes: Sequence[ast.Node]


class _Binder(NamedTuple):
    """`siblings` are the declarations of the same `let` or `where`."""

    node: ast.Node
    siblings: Sequence[ast.Node] = ()


def operand_of(declaration: ast.Node, word: Span) -> Operand:
    def is_word(node: ast.Node) -> bool:
        is_at = isinstance(node, ast.Variable) and word.contains(node.span)
        return is_at and ast.split_name(getattr(node, "name", "_"))[1] == "atomically"

    def after(part: ast.Node, whole: Span) -> Span:
        return replace(whole, line=part.span.end_line, column=part.span.end_column)

    for node in descendants(declaration):
        if isinstance(node, ast.Apply) and is_word(node.function):
            return Operand(after(node.function, node.span), [node.argument])
        if isinstance(node, ast.Chain):
            for index in (i for i, item in enumerate(node.items[:-2]) if is_word(item)):
                rest = node.items[index + 1 :]
                operators = (each.name for each in rest if isinstance(each, ast.Operator))
                if next((name for name in operators if name != "."), None) in ("$", "$!"):
                    return Operand(after(rest[0], node.span), rest[1:])
    raise CannotReproduceError(
        "the transaction is not written as `atomically ACTION` or `atomically $ ACTION` here"
    )


def _visible(scope: Scope, node: ast.Node, place: Span) -> Iterator[tuple[str, _Binder]]:
    """The locals in scope at a place inside a node, outermost first."""

    def declared(nodes: Sequence[ast.Node]) -> Iterator[tuple[str, _Binder]]:
        for each in nodes:
            yield from ((name, _Binder(each, nodes)) for name in bound_names(scope, each))

    def stated(statements: Sequence[ast.Statement]) -> Iterator[tuple[str, _Binder]]:
        for each in statements:
            is_around = each.span.contains(place)
            if isinstance(each, ast.LetStatement):
                yield from declared(each.declarations)
            elif isinstance(each, ast.BindStatement) and not is_around:
                yield from declared([each.pattern])
            if is_around:
                return

    match node:
        case ast.Clause(_, patterns, _, where):
            yield from declared([*patterns, *where])
        case ast.PatternBinding(where=declarations) | ast.Let(declarations=declarations):
            yield from declared(declarations)
        case (
            ast.Do(statements=statements)
            | ast.Comprehension(statements=statements)
            | ast.Guarded(guards=statements)
        ):
            yield from stated(statements)
    for child in children(node):
        if child.span.contains(place):
            yield from _visible(scope, child, place)


class Surroundings:
    """`definitions` grows with the lines of one `let`: values first, then local functions."""

    def __init__(self, concretiser: Concretiser, spelling: Spelling, world: World) -> None:
        self._concretiser, self._spelling, self._world = concretiser, spelling, world
        self._values: list[str] = []
        self._functions: list[ast.Node] = []
        self._meanings: dict[str, ast.Node | None] = {}

    def definitions(self) -> list[str]:
        module = self._spelling.scope.module
        nodes = sorted(self._functions, key=lambda node: node.span)
        return self._values + [line for n in nodes for line in carrying.excerpt(module, n.span)]

    def bring(self, nodes: Sequence[ast.Node], scope: values.Scope | None) -> None:
        """Define whatever the code uses."""
        home = self._spelling.scope
        for node in nodes:
            declaration = home.module.declaration_at(node.span)
            assert declaration is not None
            visible = dict(_visible(home, declaration.syntax, node.span))
            for entity in carrying.mentioned(home, node, home.module.source_text(node.span)):
                if entity.name not in visible:
                    self._spelling.used[entity] = None
            for name in free_names(home, node):
                binder = visible.get(name)
                is_new = name not in self._meanings
                meaning = binder.node if binder else None
                if self._meanings.setdefault(name, meaning) is not meaning:
                    raise CannotReproduceError(f"it uses two things that are called `{name}`")
                if binder and is_new:
                    self._define(name, binder, _entry(scope, name), scope.types if scope else {})

    def _define(
        self,
        name: str,
        binder: _Binder,
        entry: values.Thunk | values.Definition,
        type_values: Mapping[str, Type],
    ) -> None:
        if not isinstance(binder.node, ast.Function):
            value = self.value(name, entry, binder.node.span, type_values)
            self._values.append(f"{name} = {value}")
            return
        self._functions.append(binder.node)
        for each in binder.siblings:
            if isinstance(each, ast.Signature) and each.names == (name,):
                self._functions.append(each)
                text = self._spelling.scope.module.source_text(each.span)
                needed = carrying.mentioned(self._spelling.scope, each, text)
                self._spelling.used.update(dict.fromkeys(needed))
        self.bring([binder.node], entry.scope)

    def value(
        self,
        name: str,
        entry: values.Thunk | values.Definition,
        place: Span,
        type_values: Mapping[str, Type],
    ) -> str:
        """Of a local of the declaration at a place."""
        if isinstance(entry, values.Definition):
            raise CannotReproduceError(f"`{name}` is a function that is made elsewhere")
        type_ = self._declared_type(name, place) or self._evaluated_type(name, entry)
        type_ = types.substitute(type_, type_values)
        return self._world.typed(self._concretiser.thunk(entry), type_, name)

    def _declared_type(self, name: str, place: Span) -> Type | None:
        home = self._spelling.scope
        if (declaration := home.module.declaration_at(place)) is None:
            return None
        if declaration.kind != "value":
            return None
        inferred = ModuleTypes(home)  # the shared one keeps the locals of few declarations
        inferred.watched = frozenset(declaration.names)
        binders = inferred.infer(declaration).binders
        inferred.settle()
        found = {
            inferred.solver.final(binder.variable.type)
            for _, binder in binders
            if binder.variable.name == name
        }
        return found.pop() if len(found) == 1 else None

    def _evaluated_type(self, name: str, thunk: values.Thunk) -> Type:
        value = self._concretiser.evaluator.peek(thunk)
        while isinstance(value, values.Choice):
            value = value.then
        if isinstance(value, Term):
            return value.sort.type
        if isinstance(value, values.Data):
            return value.type
        raise CannotReproduceError(f"the type of `{name}` is not known")


def _entry(scope: values.Scope | None, name: str) -> values.Thunk | values.Definition:
    """Library code, such as `.`, may stand between the action and the user's scope."""
    pending = [scope] if scope else []
    seen: set[object] = set()
    for each in pending:
        if each.site is None and name in each.locals:
            return each.locals[name]
        if each.site is not None:
            pending += [e.scope for e in each.locals.values() if e.scope and e not in seen]
            seen.update(each.locals.values())
    raise CannotReproduceError(f"the counterexample gives no value for `{name}`")
