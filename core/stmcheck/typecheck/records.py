"""Checks record construction and update."""

from stmcheck.syntax import ast
from stmcheck.typecheck import expressions, tree
from stmcheck.typecheck.datatypes import DataType, data_type, find_constructor
from stmcheck.typecheck.environment import Environment
from stmcheck.typecheck.references import call_external, field_position, use_constructor
from stmcheck.typecheck.synonyms import find_synonym
from stmcheck.typecheck.types import Type
from stmcheck.typecheck.unify import NotUnderstoodError, parts


def construction(
    environment: Environment, node: ast.RecordConstruction, expected: Type
) -> tree.Expression:
    name, span = node.constructor.name, node.constructor.span
    constructor = find_constructor(environment.scope, name)
    if constructor is None:
        if synonym := find_synonym(environment.scope, name):
            return expressions.check(
                environment, _built(environment, node, synonym.labels), expected
            )
        if node.has_wildcard:
            raise NotUnderstoodError(f"`{name} {{..}}`, whose fields are not known")
        values = [expressions.infer(environment, each.value) for each in node.fields]
        labels = ", ".join(each.name for each in node.fields)
        return call_external(environment, f"{name} {{{labels}}}", span, values, expected)
    used = use_constructor(environment, constructor, span)
    environment.unify(used.result, expected)
    given = {field_position(constructor, each.name): each.value for each in node.fields}
    arguments: list[tree.Expression] = []
    for position, type_ in enumerate(used.fields):
        label = constructor.labels[position] if constructor.labels else str(position + 1)
        if position in given:
            arguments.append(expressions.check(environment, given[position], type_))
        elif node.has_wildcard and _fills_wildcard(environment, label):
            arguments.append(expressions.check(environment, ast.Variable(span, label), type_))
        else:
            arguments.append(tree.Crash(f"the missing field `{label}` of `{name}`", node.span))
    return tree.Apply(used, tuple(arguments)) if arguments else used


def _built(
    environment: Environment, node: ast.RecordConstruction, labels: tuple[str, ...]
) -> ast.Expression:
    """A call of the builder of a pattern synonym."""
    given = {ast.split_name(each.name)[1]: each.value for each in node.fields}
    result: ast.Expression = node.constructor
    for label in labels:
        if label not in given and not (node.has_wildcard and _fills_wildcard(environment, label)):
            raise NotUnderstoodError(f"`{node.constructor.name}` without its field `{label}`")
        result = ast.Apply(node.span, result, given.get(label, ast.Variable(node.span, label)))
    return result


def _fills_wildcard(environment: Environment, label: str) -> bool:
    local = environment.values.get(label)
    if local is not None:
        return not (isinstance(local, tree.Variable) and local.is_global)
    if environment.open_records:
        raise NotUnderstoodError(f"the field `{label}`, which a `{{..}}` may have bound")
    return False


def _owners(environment: Environment, node: ast.RecordUpdate) -> list[DataType]:
    entities = environment.scope.fields(node.fields[0].name) if node.fields else ()
    owners = (data_type(each.parent) for each in entities)
    labels = [ast.split_name(each.name)[1] for each in node.fields]
    return [each for each in owners if each and all(map(each.field_type, labels))]


def update(environment: Environment, node: ast.RecordUpdate, expected: Type) -> tree.Expression:
    record, record_type = expressions.infer(environment, node.record)
    owners = _owners(environment, node)
    names = ", ".join(each.name for each in node.fields)
    if not owners:
        for each in node.fields:
            if environment.scope.fields(each.name):
                raise NotUnderstoodError(f"an update of `{each.name}`")
        values = [expressions.infer(environment, each.value) for each in node.fields]
        operands = [(record, record_type), *values]
        return call_external(environment, f"update {{{names}}}", node.span, operands, expected)
    if len(owners) > 1:
        known = [environment.solver.resolve(each).name for each in (record_type, expected)]
        owners = [each for each in owners if each.name in known]
    if len(owners) != 1:
        raise NotUnderstoodError(f"an ambiguous update of `{names}`")
    changed = {
        ast.split_name(each.name)[1]: tree.Variable("", environment.fresh()) for each in node.fields
    }
    shapes = []
    for constructor in owners[0].constructors:
        if not changed.keys() <= set(constructor.labels):
            continue
        before = use_constructor(environment, constructor, None, is_pattern=True)
        after = use_constructor(environment, constructor, node.span)
        environment.unify(before.result, record_type)
        environment.unify(after.result, expected)
        free_to_change: set[str] = set()
        kept = {}
        for position, label in enumerate(constructor.labels):
            if label in changed:
                environment.unify(changed[label].type, after.fields[position])
                free_to_change.update(part.name for part in parts(constructor.fields[position]))
            else:
                environment.unify(before.fields[position], after.fields[position])
                kept[label] = tree.Variable(label, before.fields[position])
        for variable, old, new in zip(
            owners[0].variables, before.result.arguments, after.result.arguments, strict=False
        ):
            if variable not in free_to_change:
                environment.solver.try_unify(old, new)
        shapes.append((before, after, kept))
    checked = {
        label: expressions.check(environment, each.value, changed[label].type)
        for each in node.fields
        for label in [ast.split_name(each.name)[1]]
    }
    shared = {label: tree.use(each) for label, each in changed.items()}
    rows = []
    for before, after, kept in shapes:
        labels = before.constructor.labels
        fields = {**(checked if len(shapes) == 1 else shared)}
        fields.update((label, tree.use(each)) for label, each in kept.items())
        patterns = tuple(kept.get(label, tree.WILDCARD) for label in labels)
        pattern = tree.Constructed(before.constructor, before.fields, patterns)
        rows.append(tree.Row((pattern,), tree.Apply(after, tuple(map(fields.__getitem__, labels)))))
    failure = tree.Crash(f"an update of `{names}` in a value that lacks it", node.span)
    result = tree.Match(record, record_type, tuple(rows), failure, expected)
    if len(shapes) == 1:
        return result
    return tree.Let(
        tuple(tree.Definition(changed[each], checked[each]) for each in changed), result
    )
