"""Uses of names, and giving up on code that is not understood."""

from collections.abc import Callable, Sequence

from stmcheck.library.partial import is_partial
from stmcheck.names.scope import Entity, Unresolved
from stmcheck.report import Respelling
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.lens_splices import OPTIC
from stmcheck.syntax.walk import descendants
from stmcheck.typecheck import tree
from stmcheck.typecheck.base_names import from_base, is_imported_unseen
from stmcheck.typecheck.constraints import select
from stmcheck.typecheck.datatypes import DataConstructor, find_constructor, primitive_constructor
from stmcheck.typecheck.dependencies import ANY_LOCAL, free_names
from stmcheck.typecheck.environment import Alias, AnnotationError, Environment
from stmcheck.typecheck.modules import library_value
from stmcheck.typecheck.signatures import Scheme
from stmcheck.typecheck.types import BOOL, Type, function, show_type, substitute, unqualified
from stmcheck.typecheck.unify import ClashError, NotUnderstoodError, is_meta

Typed = tuple[tree.Expression, Type]
Check = Callable[[Type], tree.Expression]


def boolean(value: bool) -> tree.Expression:
    return tree.ConstructorUse(primitive_constructor(str(value)), (), BOOL, None)


def arrows(parameters: Sequence[Type], result: Type) -> Type:
    for parameter in reversed(parameters):
        result = function(parameter, result)
    return result


def use_name(
    environment: Environment, name: str, span: Span, given: Sequence[Type | None] = ()
) -> Typed:
    """A variable or a constructor, with the types that `@` gives it."""
    inference = environment.inference
    local = environment.values.get(name)
    if isinstance(local, tree.Variable):
        local.is_used = True
        scheme = Scheme(local.quantified, local.context, local.type)
        types, type_ = environment.instantiate(scheme, span, given)
        if inference.is_annotation:
            inference.mentioned.append(type_)
        return tree.Use(local, types, span), type_
    if isinstance(local, Alias):
        if local.objection:
            raise AnnotationError(local.objection, span)
        if local.cell and environment.keeps_cells:
            return local.cell
        inference.mentioned.append(local.type)
        if environment.is_old and isinstance(local.expression, tree.Contents):
            return tree.Contents(local.expression.cell, True), local.type
        return local.expression, local.type
    if ast.is_constructor_name(name) and (constructor := find_constructor(inference.scope, name)):
        used = use_constructor(environment, constructor, span, given)
        return used, arrows(used.fields, used.result)
    entity = inference.scope.value(name)
    if inference.is_annotation and (standard := from_base(inference.scope, name)):
        entity = standard[1]
    if isinstance(entity, Unresolved):
        return _use_unresolved(environment, entity, name, span)
    if entity.kind not in ("value", "field", "method"):
        return external(environment, name, span)
    expression, type_ = use_entity(environment, entity, span, given)
    if inference.is_annotation and entity.kind == "value" and not entity.scope.is_library:
        inference.mentioned.append(type_)
    return expression, type_


def use_entity(
    environment: Environment, entity: Entity, span: Span, given: Sequence[Type | None] = ()
) -> Typed:
    types, type_ = environment.instantiate(environment.inference.scheme_of(entity), span, given)
    if entity.qualified == "Model.Coerce.coerce":  # its constraint may fix either side
        environment.solver.taint(type_)
    if entity.kind == "method":
        return tree.MethodUse(entity.qualified, types, type_, span), type_
    return tree.GlobalUse(entity.qualified, types, span), type_


def use_constructor(
    environment: Environment,
    constructor: DataConstructor,
    span: Span | None,
    given: Sequence[Type | None] = (),
    is_pattern: bool = False,
) -> tree.ConstructorUse:
    values = {name: environment.fresh() for name in constructor.owner.variables}
    for name in constructor.existentials:
        values[name] = environment.fresh(tainted=is_pattern)
    for variable, type_ in zip(values.values(), given, strict=False):
        if type_ is not None:
            environment.unify(variable, type_)
    fields = tuple([substitute(each, values) for each in constructor.fields])
    return tree.ConstructorUse(constructor, fields, substitute(constructor.result, values), span)


def use_field(environment: Environment, label: str, record: Type, span: Span) -> Typed:
    """The selector, and the type of the field."""
    field = tree.FieldUse(label, record, environment.fresh(), span)
    if not select(environment, field):
        environment.inference.fields.append(field)
    return field, field.result


def external(environment: Environment, name: str, span: Span, modules: Sequence[str] = ()) -> Typed:
    type_ = environment.fresh(tainted=True)
    return tree.ExternalUse(name, type_, span, is_partial(ast.split_name(name)[1], modules)), type_


def call_external(
    environment: Environment, name: str, span: Span, arguments: Sequence[Typed], result: Type
) -> tree.Expression:
    type_ = arrows([each for _, each in arguments], result)
    environment.solver.taint(type_)
    callee = tree.ExternalUse(name, type_, span, is_partial(name.partition(" ")[0]))
    return tree.Apply(callee, tuple(each for each, _ in arguments)) if arguments else callee


def _use_unresolved(environment: Environment, entity: Unresolved, name: str, span: Span) -> Typed:
    if name == "BAD":
        return tree.Crash("a use of `BAD`", span), environment.fresh()
    if name.startswith(OPTIC):
        raise NotUnderstoodError("what a splice makes that is not known to be a lens library's")
    if entity.candidates and entity.out_of_reach:
        return external(environment, name, span, entity.out_of_reach + entity.unmodelled)
    if entity.candidates and all(each.kind == "field" for each in entity.candidates):
        record = environment.fresh()
        selector, result = use_field(environment, ast.split_name(name)[1], record, span)
        return selector, function(record, result)
    if entity.candidates:
        raise NotUnderstoodError(f"the ambiguous name `{name}`")
    if environment.inference.is_annotation:
        reject_if_mistaken(environment, entity, span)
    if environment.open_records and not ast.is_constructor_name(name) and "." not in name:
        records = [(tree.use(each), each.type) for each in environment.open_records]
        result = environment.fresh()
        label = f"{name} (perhaps a field)"
        return call_external(environment, label, span, records, result), result
    return external(environment, name, span, entity.out_of_reach + entity.unmodelled)


def reject_if_mistaken(environment: Environment, entity: Unresolved, span: Span) -> None:
    """No compiler reads an annotation, so a name in it is out of reach only on some evidence."""
    from difflib import get_close_matches

    scope, name = environment.scope, entity.name
    if is_imported_unseen(scope, entity):
        return
    own = [*environment.values, *(each.name for each in scope.entities())]
    near = get_close_matches(name, [each for each in own if each != name], n=1, cutoff=0.7)
    if entity.out_of_reach and not near:
        return
    if not near:
        imported = {each.name for module in scope.reachable() for each in module.entities()}
        similar = get_close_matches(name, sorted(imported), n=5, cutoff=0.7)
        near = [each for each in similar if isinstance(scope.value(each), Entity)]
    hint = f"; did you mean `{near[0]}`?" if near else ""
    unmodelled = ", or has no model" if entity.unmodelled and not near else ""
    raise AnnotationError(
        f"`{name}` is not in scope{unmodelled}{hint}",
        span,
        (),
        Respelling(name, near[0]) if near else None,
    )


def call(
    environment: Environment, qualified: str, span: Span, expected: Type, *arguments: Check
) -> tree.Expression:
    """Applies a function of the library, whatever the module imports."""
    callee, type_ = use_entity(environment, library_value(qualified), span)
    parameters = []
    for _ in arguments:
        parameter, type_ = environment.solver.split_arrow(type_, environment.level)
        parameters.append(parameter)
    environment.unify(type_, expected)
    checked = [check(each) for check, each in zip(arguments, parameters, strict=True)]
    return tree.Apply(callee, tuple(checked))


def failed_match(environment: Environment, span: Span) -> tree.Crash:
    return tree.Crash(f"a failed pattern match in `{environment.function}`", span)


def field_position(constructor: DataConstructor, written: str) -> int:
    label = ast.split_name(written)[1]
    if label in constructor.labels:
        return constructor.labels.index(label)
    from difflib import get_close_matches

    near = get_close_matches(label, constructor.labels, n=1)
    hint = f" (did you mean `{near[0]}`?)" if near else ""
    raise NotUnderstoodError(
        f"the field `{label}`, which `{unqualified(constructor.name)}` lacks{hint}",
        Respelling(label, near[0]) if near else None,
    )


def describe(type_: Type) -> str:
    """A type for a message, with `_` for what is not solved."""

    def blank(part: Type) -> Type:
        name = "_" if is_meta(part) else part.name
        return type(part)(name, tuple(map(blank, part.arguments)))

    return show_type(blank(type_))


def recover(
    environment: Environment,
    node: ast.Node,
    expected: Type,
    error: ClashError | NotUnderstoodError,
    first_place: int,
) -> tree.Expression:
    """What stands for code that failed to check; in an annotation, that is an error."""
    for place in environment.inference.places[first_place:]:
        place.point = None
    if isinstance(error, NotUnderstoodError):
        if environment.inference.is_annotation:
            raise AnnotationError(
                f"an annotation cannot have {error}", node.span, (), error.respelling
            )
        return give_up(environment, node, expected, str(error))
    actual, wanted = describe(error.actual), describe(error.expected)
    if environment.inference.is_annotation:
        message = f"this has type `{actual}`, but `{wanted}` is expected"
        raise AnnotationError(message, node.span, (error.actual, error.expected))
    return give_up(environment, node, expected, f"code of type `{actual}` used as `{wanted}`")


def give_up(
    environment: Environment, node: ast.Node, expected: Type, reason: str
) -> tree.Expression:
    names = free_names(environment.scope, node)
    if ANY_LOCAL in names:
        names.remove(ANY_LOCAL)
        names += [
            name
            for name, each in environment.values.items()
            if isinstance(each, tree.Variable) and not each.is_global
        ]
    names += [part.name for part in descendants(node) if isinstance(part, ast.Constructor)]
    mentions: list[Typed] = [(tree.use(each), each.type) for each in environment.open_records]
    for name in dict.fromkeys(names):
        entity = None if name in environment.values else environment.scope.value(name)
        if isinstance(entity, Unresolved):
            candidates = [each for each in entity.candidates if each.kind == "value"]
            mentions += [use_entity(environment, each, node.span) for each in candidates]
        elif entity is None or entity.kind != "constructor" or not entity.scope.is_library:
            mentions.append(use_name(environment, name, node.span))
    environment.solver.taint(expected, *(type_ for _, type_ in mentions))
    return tree.Opaque(reason, expected, tuple(each for each, _ in mentions), node.span)
