"""Describes and lists the names that Haskell code defines."""

import re
from collections import deque
from collections.abc import Iterator

from stmcheck.features.complete.answers import Meaning, NameKind
from stmcheck.features.complete.comment import place
from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.lexer import TOKEN, lex
from stmcheck.syntax.module import Module
from stmcheck.syntax.source import lines_without_ends
from stmcheck.syntax.walk import children

_CONTENTS = {
    "TVar": "its contents",
    "TMVar": "its contents, as a `Maybe`",
    **dict.fromkeys(("TQueue", "TBQueue", "TChan"), "its contents, as a list"),
}
_MAKER = re.compile(r"new(?:Empty|Broadcast)?(T(?:Var|MVar|Queue|BQueue|Chan))(?:IO)?")
_KINDS = {"constructor": NameKind.CONSTRUCTOR, "field": NameKind.FIELD}


def entity_named(scope: Scope, name: str) -> Entity | None:
    found = scope.value(name)
    return found if isinstance(found, Entity) else None


def visible(scope: Scope, qualifier: str, with_library: bool) -> Iterator[tuple[str, Entity]]:
    """Each with the name that it goes by, this module's first. Operators are left out."""
    scopes = scope.reachable() if with_library else (scope, *scope.project_imports())
    names = (
        f"{qualifier}.{entity.name}" if qualifier else entity.name
        for other in sorted(scopes, key=lambda other: other.is_library)
        for entity in other.entities()
        if entity.namespace == "value" and re.match(r"\w", entity.name)
    )
    for name in dict.fromkeys(names):
        entity = entity_named(scope, name)
        if entity and (with_library or not entity.scope.is_library):
            yield name, entity


def variable_type(entity: Entity) -> str | None:
    """`TVar` or one of its kin, if this is a top-level variable."""
    declaration = entity.declaration
    if entity.kind != "value" or not declaration or "unsafePerformIO" not in declaration.mentions:
        return None
    syntax = declaration.syntax
    if isinstance(syntax, ast.Function) and syntax.clauses[0].patterns:
        return None
    made = _MAKER.search(declaration.text)
    return made[1] if made else None


def fields_of(constructor: Entity | None) -> tuple[ast.Field, ...]:
    declared = (c for c in _siblings(constructor) if constructor and c.name == constructor.name)
    return next((c.fields for c in declared), ())


def holds_variables(constructor: Entity) -> bool:
    return any(_head(field.type) in _CONTENTS for field in fields_of(constructor))


def describe_field(constructor: Entity, field: ast.Field, name: str) -> Meaning:
    """`name` is the field's own, or that of a variable bound to it."""
    declared = next(c for c in _siblings(constructor) if field in c.fields)
    module, definition = constructor.scope.module, None
    if not constructor.scope.is_library:
        definition = _locate(module, declared.span, field.name) if field.name else field.type.span
    which = f"The field `{field.name}`" if field.name not in (name, None) else "A field"
    prose = f"{which} of `{constructor.name}`.{_stands_for(_head(field.type))}"
    kind = NameKind.FIELD if name == field.name else NameKind.VARIABLE
    return Meaning(name, kind, f"{name} :: {_show(field.type)}", prose, definition)


def describe(name: str, entity: Entity) -> Meaning:
    module, declaration = entity.scope.module, entity.declaration or entity.signature
    kind, code = _KINDS.get(entity.kind, NameKind.FUNCTION), ""
    prose = "" if entity.scope.is_library else f"Defined in `{module.name}`."
    within = declaration.span if declaration else None
    shown = name if re.search(r"[\w']\Z", name) else f"({name})"
    if entity.signature and isinstance(signature := entity.signature.syntax, ast.Signature):
        code = f"{shown} :: {_show(signature.type)}"
    for constructor in _siblings(entity):
        data = declaration.syntax if declaration else None
        assert isinstance(data, ast.Data)
        result = " ".join((data.name, *data.parameters))
        result = _show(constructor.result) if constructor.result else result
        if constructor.name == entity.name:
            types = [*(_show(field.type, 1) for field in constructor.fields), result]
        elif own := [field for field in constructor.fields if field.name == entity.name]:
            types = [result, _show(own[0].type)]
        else:
            continue
        code, within = f"{shown} :: {' -> '.join(types)}", constructor.span
        break
    if entity.kind == "method" and declaration and isinstance(declaration.syntax, ast.Class):
        for member in declaration.syntax.declarations:
            if isinstance(member, ast.Signature) and entity.name in member.names:
                code, within = f"{shown} :: {_show(member.type)}", member.span
        prose = f"A method of `{declaration.syntax.name}`. {prose}".strip()
    if head := variable_type(entity):
        kind, prose = NameKind.VARIABLE, f"A top-level variable of `{module.name}`."
        prose += _stands_for(head)
    if entity.scope.is_library or within is None:
        return Meaning(name, kind, code or shown, prose)
    definition = _locate(module, within, entity.name)
    return Meaning(name, kind, code or _line_of(module, definition), prose, definition)


def locals_of(function: Entity | None) -> dict[str, Meaning]:
    """The parameters and the variables bound in the body. The outermost binding of a name wins."""
    if function is None or function.declaration is None or function.kind != "value":
        return {}
    module, found = function.scope.module, dict[str, Meaning]()
    pending = deque(children(function.declaration.syntax))
    while pending:
        node = pending.popleft()
        pending.extend(children(node))
        if isinstance(node, ast.VariablePattern | ast.AsPattern | ast.Function):
            span = _locate(module, node.span, node.name)
            line = _line_of(module, span)
            made = _MAKER.search(line)
            prose = f"Bound in `{function.name}`.{_stands_for(made[1] if made else '')}"
            found.setdefault(node.name, Meaning(node.name, NameKind.VARIABLE, line, prose, span))
    return found


def _siblings(entity: Entity | None) -> tuple[ast.ConstructorDeclaration, ...]:
    """All the constructors of the type that a constructor or field belongs to."""
    if entity and entity.kind in _KINDS and entity.declaration:
        syntax = entity.declaration.syntax
        return syntax.constructors if isinstance(syntax, ast.Data) else ()
    return ()


def _stands_for(head: str) -> str:
    return f" In an invariant it stands for {_CONTENTS[head]}." if head in _CONTENTS else ""


def _line_of(module: Module, span: Span) -> str:
    return module.source_text(Span(span.path, span.line, 1, span.line + 1, 1)).strip()


def _locate(module: Module, within: Span, name: str) -> Span:
    """The first use of a name in a piece of code; failing that, the start of the piece."""
    text = "\n".join(lines_without_ends(module.source_text(within)))
    found = next((t for t in TOKEN.finditer(lex(text).skeleton) if t[0] == name), None)
    line, column = place(text, found.start() if found else 0)
    column += within.column - 1 if line == 1 else 0
    line += within.line - 1
    return Span(within.path, line, column, line, column + (len(name) if found else 0))


def _spine(type_: ast.Type) -> tuple[ast.Type, list[ast.Type]]:
    arguments: list[ast.Type] = []
    while isinstance(type_, ast.TypeApply):
        arguments.insert(0, type_.argument)
        type_ = type_.function
    return type_, arguments


def _head(type_: ast.Type) -> str:
    head = _spine(type_)[0]
    return ast.split_name(head.name)[1] if isinstance(head, ast.TypeConstructor) else ""


def _show(type_: ast.Type, level: int = 0) -> str:
    """`level` is 1 to the left of an arrow, and 2 for an argument."""
    head, arguments = _spine(type_)
    name = head.name if isinstance(head, ast.TypeConstructor | ast.TypeVariable) else "_"
    if isinstance(type_, ast.TypeForall):
        context = ", ".join(map(_show, type_.context))
        context = f"({context})" if len(type_.context) > 1 else context
        text, binds = (f"{context} => " if context else "") + _show(type_.body), 0
    elif name == "->" and len(arguments) == 2:
        text, binds = f"{_show(arguments[0], 1)} -> {_show(arguments[1])}", 0
    elif name == "[]" and arguments:
        text, binds = f"[{_show(arguments[0])}]", 2
    elif name.startswith("(,") and len(arguments) == len(name) - 1:
        text, binds = f"({', '.join(map(_show, arguments))})", 2
    else:
        text = " ".join((name, *(_show(argument, 2) for argument in arguments)))
        binds = 1 if arguments else 2
    return f"({text})" if binds < level else text
