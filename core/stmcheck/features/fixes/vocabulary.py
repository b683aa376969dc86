"""The names that an edit to one declaration may rely on, and those that it may introduce."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count

from stmcheck.edits import Edit
from stmcheck.features.fixes import wrappers
from stmcheck.features.fixes.indentation import CannotMoveError, Text
from stmcheck.names.fresh import FreshNames
from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants, mentioned_names, pattern_variables

_STM_PACKAGE = ("Control.Concurrent.STM", "Control.Monad.STM")


class Vocabulary:
    """`imports` grows with the edits that the names handed out need."""

    def __init__(self, scope: Scope, declaration: ast.Node, text: Text) -> None:
        self.scope = scope
        self.imports: dict[str, Edit] = {}
        self._text = text
        self._declaration = declaration
        self._definitions: dict[str, ast.Function | None] = {}
        for node in descendants(declaration):
            for name in _binds(scope, node):
                function = node if isinstance(node, ast.Function) else None
                self._definitions[name] = None if name in self._definitions else function
        self.local = frozenset(self._definitions)
        self._names = FreshNames(scope, self.local | mentioned_names(declaration))

    def standard(self, node: ast.Node) -> str | None:
        """The unqualified name, if this is a function of base or stm, or a plain wrapper of one."""
        return wrappers.meaning(self.scope, self._definitions, node)

    def takes_any_transaction(self, word: ast.Variable) -> bool:
        return wrappers.takes_any_transaction(self.scope, self._declaration, word.name)

    def last_uses(self, place: Span) -> set[str]:
        """The wrappers that are used only there, and whose types may be ambiguous with no use."""
        inside = {
            node.name
            for node in descendants(self._declaration)
            if isinstance(node, ast.Variable) and place.contains(node.span) and self.standard(node)
            if wrappers.needs_a_use(self.scope, self._declaration, node.name)
        }
        users = (each for each in self.scope.module.declarations if inside & each.mentions)
        others = (node for each in users for node in descendants(each.syntax))
        return inside - {
            node.name
            for node in others
            if isinstance(node, ast.Variable) and not place.contains(node.span)
        }

    def name(self, *alternatives: str, like: str = "") -> str:
        """One of these library functions as it can be written here, qualified `like` if it can."""
        module = self.scope.module
        for qualifier in (like, "", *(each.alias for each in module.imports), "Prelude"):
            for base in alternatives:
                written = f"{qualifier}.{base}" if qualifier else base
                entity = self.scope.value(written)
                if written not in self.local and _is_from_library(entity):
                    return written
        for base in alternatives:
            for anchor, source in self._sources(base):
                if self._text.starts_line(start := self._text.start(anchor.span)):
                    is_free = base not in self.local and self._is_unused(base)
                    line = f"import {'' if is_free else 'qualified '}{source} ({base})"
                    self.imports[base] = self._text.line_above(start, line)
                    return base if is_free else f"{source}.{base}"
        raise CannotMoveError(f"`{alternatives[0]}` is not in scope")

    def fresh(self, stem: str) -> str:
        """A variable that hides no other."""
        return self._names.take_first(stem + "'" * primes for primes in count())

    def _is_unused(self, name: str) -> bool:
        found = self.scope.value(name)
        return not (isinstance(found, Entity) or found.out_of_reach or found.candidates)

    def _sources(self, name: str) -> Iterator[tuple[ast.Import, str]]:
        """Modules that export a name, from packages that the file already uses."""
        libraries = {each.module.name: each for each in self.scope.imported() if each.is_library}
        imports = [each for each in self.scope.module.imports if each.module in libraries]
        for each in imports:
            entity = libraries[each.module].value(name)
            if isinstance(entity, Entity) and libraries[each.module].is_exported(entity):
                yield each, each.module
        if name in ("check", "readTVar", "tryReadTMVar"):
            yield from ((i, _STM_PACKAGE[0]) for i in imports if i.module.startswith(_STM_PACKAGE))


def _is_from_library(entity: object) -> bool:
    return isinstance(entity, Entity) and entity.scope.is_library


def constructor_of(scope: Scope, name: str) -> ast.ConstructorDeclaration | None:
    entity = scope.value(name)
    if not isinstance(entity, Entity) or entity.declaration is None:
        return None
    data = entity.declaration.syntax
    constructors = data.constructors if isinstance(data, ast.Data) else ()
    return next((each for each in constructors if each.name == entity.name), None)


def wildcard_fields(scope: Scope, pattern: ast.RecordPattern) -> list[str] | None:
    """What the `..` binds; None if the constructor is out of reach."""
    if (constructor := constructor_of(scope, pattern.name)) is None:
        return None
    listed = {ast.split_name(field.name)[1] for field in pattern.fields}
    return [field.name for field in constructor.fields if field.name and field.name not in listed]


def _binds(scope: Scope, node: ast.Node) -> Sequence[str]:
    match node:
        case ast.Function() | ast.VariablePattern() | ast.AsPattern():
            return [node.name]
        case ast.RecordPattern(has_wildcard=True):
            return wildcard_fields(scope, node) or ()
        case ast.Unsupported():
            return node.binds
    return ()


def binders(statement: ast.Node) -> list[ast.Node]:
    """The patterns and functions that a statement brings into scope."""
    match statement:
        case ast.BindStatement(_, pattern, _):
            return [pattern]
        case ast.LetStatement(_, declarations):
            return [
                each.pattern if isinstance(each, ast.PatternBinding) else each
                for each in declarations
                if isinstance(each, ast.PatternBinding | ast.Function | ast.Unsupported)
            ]
    return []


def bound_by(scope: Scope, statement: ast.Node) -> list[str]:
    names: list[str] = []
    for binder in binders(statement):
        if isinstance(binder, ast.Function):
            names.append(binder.name)
            continue
        names += pattern_variables(binder)
        for node in descendants(binder):
            if isinstance(node, ast.RecordPattern) and node.has_wildcard:
                if (fields := wildcard_fields(scope, node)) is None:
                    raise CannotMoveError(f"what `{node.name} {{..}}` binds is not known")
                names += fields
    return names


def used_in(names: Sequence[str], code: Sequence[ast.Node]) -> list[str]:
    """Those that the code may refer to."""
    nodes = (node for part in code for node in descendants(part))
    if any(isinstance(node, ast.RecordConstruction) and node.has_wildcard for node in nodes):
        return list(names)
    mentioned = frozenset().union(*map(mentioned_names, code))
    return [name for name in names if name in mentioned]


def used_later(scope: Scope, names: Sequence[str], statements: Sequence[ast.Node]) -> list[str]:
    """Those that the statements may refer to before they bind the name again."""
    visible, used = list(names), set()
    for statement in statements:
        used.update(used_in(visible, [statement]))
        with suppress(CannotMoveError):
            hidden = bound_by(scope, statement)
            visible = [name for name in visible if name not in hidden]
    return [name for name in dict.fromkeys(names) if name in used]
