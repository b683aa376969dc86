"""Turns a clause of an invariant into STM code that reads its variables and tests it."""

from collections.abc import Iterator

from stmcheck.features.fixes.annotating import parameters
from stmcheck.features.fixes.indentation import CannotMoveError, Text
from stmcheck.features.fixes.vocabulary import Vocabulary, binders, constructor_of, wildcard_fields
from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.syntax.walk import children, descendants, pattern_variables

_READERS = {"TVar": "readTVar", "TMVar": "tryReadTMVar"}
_UNREADABLE = ("TQueue", "TBQueue", "TChan", "TArray", "TSem")


class Rereading:
    """`before` and `after` collect the statements that go before and after the action."""

    def __init__(self, words: Vocabulary, declaration: TopLevel, place: Span) -> None:
        self.before: list[str] = []
        self.after: list[str] = []
        self.mentions: set[str] = set()  # the names that must not be hidden from them
        self._words = words
        self._declaration = declaration
        self._binders = list(in_scope_at(declaration.syntax, place))
        self._read: dict[tuple[str, bool], str] = {}

    def clause(self, home: Scope, span: Span) -> str:
        """The test. Raises `CannotMoveError`."""
        invariant = next(
            (each for each in home.module.annotations if each.span.contains(span)), None
        )
        if not isinstance(invariant, ast.InvariantAnnotation):
            raise CannotMoveError
        text = Text(home.module)
        nodes = [node for node in descendants(invariant.predicate) if span.contains(node.span)]
        own = {name for node in nodes for name in pattern_variables(node)}
        chains = (n for n in descendants(invariant.predicate) if isinstance(n, ast.Chain))
        operands = {item for chain in chains for item in chain.items}
        pieces, done = [], text.start(span)
        for node in nodes:
            if text.start(node.span) < done:
                continue
            match node:
                case ast.Apply(_, ast.Variable(_, "old"), ast.Variable(_, name)):
                    written = self._value(home, invariant, name, is_old=True)
                case ast.Variable(_, "old" | "distinct") | ast.Operator(_, "==>"):
                    raise CannotMoveError
                case ast.Variable(_, name) if name not in own and name.rstrip("'").isidentifier():
                    written = self._value(home, invariant, name, is_old=False)
                case ast.Variable(_, name) | ast.Operator(_, name) | ast.Constructor(_, name):
                    if name not in own:
                        self._require_same(home, name)
                    continue
                case _:
                    continue
            bare = written.strip("()") if node in operands else written
            pieces += [text.code[done : text.start(node.span)], bare]
            done = text.end(node.span)
        test = "".join([*pieces, text.code[done : text.end(span)]])
        if "--" in test or ("\n" in test and ("let" in test or " of" in test)):
            raise CannotMoveError
        return " ".join(line.strip() for line in test.splitlines())

    def _require_same(self, home: Scope, name: str) -> None:
        self.mentions.add(name)
        if name in self._words.local or home.value(name) != self._words.scope.value(name):
            raise CannotMoveError

    def _value(
        self, home: Scope, invariant: ast.InvariantAnnotation, name: str, is_old: bool
    ) -> str:
        expression, type_ = self._source(home, invariant, name)
        self.mentions.update(expression.strip("()").split())
        if type_ in _UNREADABLE:
            raise CannotMoveError
        if type_ not in _READERS:
            return expression
        if (expression, is_old) not in self._read:
            fresh = self._words.fresh(name + ("Before" if is_old else "'"))
            statement = f"{fresh} <- {self._words.name(_READERS[type_])} {expression}"
            (self.before if is_old else self.after).append(statement)
            self._read[expression, is_old] = fresh
        return self._read[expression, is_old]

    def _source(
        self, home: Scope, invariant: ast.InvariantAnnotation, name: str
    ) -> tuple[str, str | None]:
        """How the transaction can get at a name of the invariant, and the head of its type."""
        if isinstance(pattern := invariant.pattern, ast.ConstructorPattern | ast.RecordPattern):
            for position, bound in _fields_bound(home, pattern).items():
                if bound == name:
                    return self._field(home, pattern.name, position)
        if invariant.function and name in self._words.local:
            return name, self._local_type(name)
        self._require_same(home, name)
        entity = home.value(name)
        signature = (
            entity.signature.syntax if isinstance(entity, Entity) and entity.signature else None
        )
        return name, _head(signature.type) if isinstance(signature, ast.Signature) else None

    def _local_type(self, name: str) -> str | None:
        types = parameter_types(self._words.scope, self._declaration)
        for parameter, type_ in zip(parameters(self._declaration), types, strict=False):
            if parameter == name:
                return _head(type_)
        for node in descendants(self._declaration.syntax):
            if isinstance(node, ast.BindStatement) and pattern_variables(node.pattern) == (name,):
                made = {self._words.standard(part) for part in descendants(node.expression)}
                if made & {"newTVar", "newTVarIO"}:
                    return "TVar"
        raise CannotMoveError

    def _field(self, home: Scope, name: str, position: int) -> tuple[str, str | None]:
        scope, constructor, entity = self._words.scope, constructor_of(home, name), home.value(name)
        if constructor is None or not isinstance(entity, Entity) or entity.parent is None:
            raise CannotMoveError
        field = constructor.fields[position]
        for node in (part for binder in reversed(self._binders) for part in descendants(binder)):
            if not isinstance(node, ast.ConstructorPattern | ast.RecordPattern):
                continue
            if scope.value(node.name) is entity and position in _fields_bound(scope, node):
                return _fields_bound(scope, node)[position], _head(field.type)
        if field.name is None:
            raise CannotMoveError
        self._require_same(home, field.name)
        labels = {each.name for each in constructor.fields}
        visible = {name for binder in self._binders for name in pattern_variables(binder)}
        types = parameter_types(scope, self._declaration)
        records = [
            node.argument.name
            for node in descendants(self._declaration.syntax)
            if isinstance(node, ast.Apply)
            and isinstance(node.function, ast.Variable)
            and isinstance(node.argument, ast.Variable)
            and node.function.name in labels
            and node.argument.name in visible
        ] + [
            parameter
            for parameter, type_ in zip(parameters(self._declaration), types, strict=False)
            if parameter and _head(type_) == entity.parent.name
        ]
        if not records:
            raise CannotMoveError
        return f"({field.name} {records[0]})", _head(field.type)


def _fields_bound(
    scope: Scope, pattern: ast.ConstructorPattern | ast.RecordPattern
) -> dict[int, str]:
    """The variable that a pattern gives each field, by position."""
    if isinstance(pattern, ast.ConstructorPattern):
        parts = dict(enumerate(pattern.arguments))
        return {i: part.name for i, part in parts.items() if isinstance(part, ast.VariablePattern)}
    constructor = constructor_of(scope, pattern.name)
    named = {
        ast.split_name(field.name)[1]: field.pattern.name
        for field in pattern.fields
        if isinstance(field.pattern, ast.VariablePattern)
    }
    if pattern.has_wildcard:
        named |= {label: label for label in wildcard_fields(scope, pattern) or ()}
    fields = enumerate(constructor.fields if constructor else ())
    return {i: named[field.name] for i, field in fields if field.name and field.name in named}


def _head(type_: ast.Node) -> str | None:
    while isinstance(type_, ast.TypeApply):
        type_ = type_.function
    return ast.split_name(type_.name)[1] if isinstance(type_, ast.TypeConstructor) else None


def parameter_types(scope: Scope, declaration: TopLevel) -> list[ast.Node]:
    entity = (
        scope.defined_value(declaration.names[0])
        if declaration.kind == "value" and declaration.names
        else None
    )
    signature = entity.signature.syntax if entity and entity.signature else None
    type_ = signature.type if isinstance(signature, ast.Signature) else None
    types: list[ast.Node] = []
    while True:
        match type_:
            case ast.TypeForall(_, _, _, body):
                type_ = body
            case ast.TypeApply(_, ast.TypeApply(_, ast.TypeConstructor(_, "->"), argument), result):
                types.append(argument)
                type_ = result
            case _:
                return types


def in_scope_at(node: ast.Node, place: Span) -> Iterator[ast.Node]:
    """The patterns and local functions that a place sees, outermost first."""
    match node:
        case ast.Clause(span, patterns, _, where):
            yield from (*patterns, *binders(ast.LetStatement(span, where)))
        case ast.Let(span, declarations, _):
            yield from binders(ast.LetStatement(span, declarations))
        case ast.Do(_, statements) | ast.Guarded(_, statements, _):
            for statement in statements:
                if statement.span < place and not statement.span.contains(place):
                    yield from binders(statement)
    for child in children(node):
        if child.span.contains(place):
            yield from in_scope_at(child, place)
