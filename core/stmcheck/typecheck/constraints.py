"""What constraints say about types: dependencies, fields, generalisation and defaults.

Constraints are never solved; see Note [Types are passed] in `ir.core`.
"""

from collections.abc import Iterator, Sequence

from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax.lens_splices import prefixed
from stmcheck.syntax.lexer import TOKEN
from stmcheck.typecheck import tree
from stmcheck.typecheck.classes import Class, class_named, instances_for, match
from stmcheck.typecheck.datatypes import SETTER, data_type
from stmcheck.typecheck.environment import Environment, Inference, Wanted
from stmcheck.typecheck.modules import BASE, find_type, kept_with, library_value, project_modules
from stmcheck.typecheck.optic_types import OPTIC
from stmcheck.typecheck.types import (
    INTEGER,
    IO,
    UNKNOWN,
    Type,
    TypeConstructor,
    function,
    substitute,
)
from stmcheck.typecheck.unify import is_meta, parts

_MOST_STEPS = 1000
_DOUBLE = TypeConstructor("Model.Number.Double")
_HARMLESS = frozenset(BASE + name for name in ("Eq", "Ord", "Show"))


def improve(environment: Environment, start: int = 0) -> None:
    """Learns what functional dependencies and field accesses determine."""
    inference = environment.inference
    for _ in range(_MOST_STEPS):
        before = len(inference.solver.solutions)
        _follow_dependencies(environment, start)
        inference.fields = [each for each in inference.fields if not select(environment, each)]
        if len(inference.solver.solutions) == before:
            return


def select(environment: Environment, field: tree.FieldUse) -> bool:
    """Finds the selector of a field, if the type of the record is known by now."""
    record = environment.solver.resolve(field.record)
    if is_meta(record):
        return False
    entity = find_type(environment.scope, record.name)
    data = data_type(entity)
    children = entity.children if entity else ()
    selector = next((each for each in children if each.name == field.label), None)
    if field.lens and entity and selector is None:
        selector = _by_prefix(entity, field.label)
    if data and selector and len(data.variables) == len(record.arguments):
        values = dict(zip(data.variables, record.arguments, strict=True))
        type_ = substitute(data.selector_scheme(selector.name).type, values)
        is_total = all(
            selector.name in each.labels and not each.existentials for each in data.constructors
        )
        if (is_total or not field.lens) and environment.solver.try_unify(
            type_, function(record, field.result)
        ):
            getter = tree.GlobalUse(selector.qualified, record.arguments, field.span)
            field.selector = _as_lens(environment, field, getter) if field.lens else getter
            return True
    environment.solver.taint(field.record, field.result)
    return True


def _by_prefix(type_: Entity, label: str) -> Entity | None:
    """`makeFieldLabels` names each field without the name of its type."""
    splices = (each.splice for each in type_.scope.module.declarations if each.splice)
    if ("makeFieldLabels", type_.name) not in [(each.name, each.type_name) for each in splices]:
        return None
    return next((each for each in type_.children if prefixed(type_.name, each.name) == label), None)


def _as_lens(
    environment: Environment, field: tree.FieldUse, getter: tree.GlobalUse
) -> tree.Expression:
    assert field.lens is not None
    maker = library_value(OPTIC + "lens")
    types, type_ = environment.instantiate(environment.inference.scheme_of(maker), field.span)
    environment.solver.try_unify(type_.arguments[1].arguments[1], field.lens)
    setter = tree.GlobalUse(getter.name + SETTER, getter.types, field.span)
    return tree.Apply(tree.GlobalUse(maker.qualified, types, field.span), (getter, setter))


def _follow_dependencies(environment: Environment, start: int) -> None:
    wanted, solver = environment.inference.wanted, environment.solver
    seen: list[Type] = []
    index, steps = start, 0
    while index < len(wanted) and steps < _MOST_STEPS:
        each = wanted[index]
        index += 1
        if len(each.constraint.arguments) < 2:
            continue
        class_ = class_named(environment.scope, each.constraint.name)
        if class_ is None or not class_.dependencies:
            continue
        constraint = solver.current(each.constraint)
        if len(constraint.arguments) != len(class_.variables):
            continue
        implied = _improve_one(environment, class_, each._replace(constraint=constraint), seen)
        if implied is None:
            seen.append(constraint)
        else:
            steps += 1
            index -= 1
            del wanted[index]
            wanted += [each._replace(constraint=item) for item in implied]


def _givens(environment: Environment, wanted: Wanted) -> Iterator[Type]:
    for given in wanted.givens:
        if class_ := class_named(environment.scope, given.name):
            values = dict(zip(class_.variables, given.arguments, strict=False))
            yield from (substitute(each, values) for each in class_.ancestors)


def _improve_one(
    environment: Environment, class_: Class, wanted: Wanted, seen: Sequence[Type]
) -> Sequence[Type] | None:
    """The constraints that take this one's place, or None if it has to wait."""
    solver, constraint = environment.solver, wanted.constraint
    types = constraint.arguments
    for inputs, _ in class_.dependencies:
        for other in (*_givens(environment, wanted), *seen):
            if (
                other.name == constraint.name
                and len(other.arguments) == len(types)
                and all(solver.current(other.arguments[at]) == types[at] for at in inputs)
                and solver.try_unify(other, constraint)
            ):
                return ()
        matching = [
            instance
            for instance in instances_for(environment.scope, class_, types)
            if not instance.is_catch_all
            and len(instance.head) == len(types)
            and all(match(instance.head[at], types[at], {}) for at in inputs)
        ]
        if len(matching) == 1:
            values = {name: environment.fresh() for name in matching[0].variables}
            head = substitute(TypeConstructor(class_.name, matching[0].head), values)
            if solver.try_unify(head, constraint):
                return [substitute(each, values) for each in matching[0].context]
    return None


def generalise(
    environment: Environment, variables: Sequence[tree.Variable], start: int, is_restricted: bool
) -> None:
    """Quantifies a group that was inferred a level down, with the constraints from `start` on."""
    inference, solver, level = environment.inference, environment.solver, environment.level
    improve(environment._replace(level=level + 1), start)
    own = [
        name
        for name in solver.metas(*[variable.type for variable in variables])
        if solver.levels[name] > level
    ]
    if not own:
        return
    wanted = inference.wanted[start:]
    mentioned = [solver.metas(each.constraint) for each in wanted]
    fixed = {name for each in inference.fields for name in solver.metas(each.record, each.result)}
    if is_restricted:
        fixed.update(*mentioned, solver.tainted.intersection(own))
    else:
        for names in mentioned:
            if len(names) > 1 and not set(names).isdisjoint(own):
                own += [each for each in names if each not in own and solver.levels[each] > level]
    quantified: list[str] = []
    for name in own:
        if name in solver.tainted and variables[0].is_global:
            solver.solutions[name] = UNKNOWN
        elif name in fixed:
            solver.levels[name] = level
        else:
            rigid = solver.solutions[name] = inference.namer(chr(ord("a") + len(quantified) % 26))
            quantified.append(rigid.name)
            if name in solver.tainted:
                solver.tainted.add(rigid.name)
    context: dict[Type, None] = {}
    del inference.wanted[start:]
    for each in wanted:
        constraint = solver.current(each.constraint)
        if any(part.name in quantified for part in parts(constraint)):
            context[constraint] = None
        else:
            inference.wanted.append(each)
    for variable in variables:
        variable.type = solver.current(variable.type)
        variable.quantified, variable.context = tuple(quantified), tuple(context)


def apply_defaults(environment: Environment, above_level: int) -> list[Wanted]:
    """Settles the metavariables above a level; gives back the constraints on the others."""
    inference, solver = environment.inference, environment.solver
    improve(environment._replace(level=above_level + 1))
    for field in inference.fields:
        solver.taint(field.record, field.result)
    held, classes = [], dict[str, list[Class]]()
    for wanted in inference.wanted:
        names = solver.metas(wanted.constraint)
        if not names:
            continue
        if any(solver.levels[name] <= above_level for name in names):
            held.append(wanted)
        class_ = class_named(inference.scope, wanted.constraint.name)
        subject = solver.resolve(wanted.constraint.arguments[-1]) if class_ else UNKNOWN
        if class_ is None or len(class_.variables) > 1:
            solver.tainted.update(name for name in names if solver.levels[name] > above_level)
        elif is_meta(subject) and not subject.arguments:
            classes.setdefault(subject.name, []).append(class_)
        elif not class_.entity.scope.is_library:
            solver.taint(subject)
    for name, each in classes.items():
        if solver.levels[name] > above_level and name not in solver.tainted:
            default = _default(each)
            if default in (INTEGER, _DOUBLE) and _has_own_defaults(inference):
                default = UNKNOWN
            if default is not None:
                solver.solutions[name] = default
    return held


def _has_own_defaults(inference: Inference) -> bool:
    return not inference.is_annotation and kept_with(inference.scope, _declares_defaults)


def _declares_defaults(scope: Scope) -> bool:
    if any("NamedDefaults" in each.module.extensions for each in project_modules(scope).values()):
        return True  # they are exported
    others = (each for each in scope.module.declarations if each.kind == "other")
    return any(TOKEN.findall(each.text)[:1] == ["default"] for each in others)


def _default(classes: Sequence[Class]) -> Type | None:
    if any(each.is_below(BASE + "Fractional") for each in classes):
        return _DOUBLE
    if any(each.is_below(BASE + "Num") for each in classes):
        return INTEGER
    if all(each.is_effect for each in classes):
        return TypeConstructor(IO)
    return None if all(each.name in _HARMLESS for each in classes) else UNKNOWN
