"""Works out what the annotations of one module guard."""

from collections.abc import Iterator

from stmcheck.flow.graph.guarded import (
    Contracted,
    Fault,
    Guarded,
    GuardedField,
    Record,
    TopLevelVariable,
)
from stmcheck.flow.graph.shapes import Shapes, key_of
from stmcheck.flow.graph.summary import Carried
from stmcheck.flow.ownership import record_type, top_level_names
from stmcheck.ir import core
from stmcheck.ir.annotations import ModuleAnnotations
from stmcheck.names.scope import Entity, Scope
from stmcheck.symbolic.representation import field_types, is_unknown
from stmcheck.symbolic.session import Session
from stmcheck.syntax.keywords import opening_of
from stmcheck.syntax.lexer import names_in
from stmcheck.typecheck.base_names import is_used_unseen
from stmcheck.typecheck.modules import kept_with


def guarded_by(scope: Scope, session: Session) -> Guarded:
    program, annotations = session.program, kept_with(scope, ModuleAnnotations)
    shapes, invariants = Shapes(program), annotations.invariants
    top_level = [
        TopLevelVariable(home, name, tuple(shapes.variables_in(program.heading(name).type)))
        for name in dict.fromkeys(n for each in invariants for n in top_level_names(session, each))
        if (home := program.home(name))
    ]
    return Guarded(
        tuple(
            _record(session, shapes, each, each.constructor)
            for each in invariants
            if each.constructor
        ),
        tuple(top_level),
        tuple(dict.fromkeys(each.function for each in invariants if each.function)),
        tuple(
            Contracted(program.home(name), name, each.assumed, _has_state(each.contract))
            for name, each in annotations.specifications.items()
        ),
        tuple(_faults(scope, annotations)),
        tuple(sorted(_foreign_names(scope))),
    )


def _record(
    session: Session, shapes: Shapes, invariant: core.Invariant, constructor: core.Constructor
) -> Record:
    declared, fields = field_types(constructor, record_type(constructor)), []
    for position in invariant.fields:
        owned = [c for c in session.owned.get(constructor.name, ()) if c.path[0][1] == position]
        variables: list[Carried] = []
        if is_unknown(shapes.unwrapped(declared[position])):
            variables.append(shapes.variable(declared[position]))
        if invariant in session.troubles:
            variables += shapes.variables_in(declared[position])
        for cell in owned:
            type_, holder = declared[position], []
            for inner, at in cell.path[1:]:
                if shapes.is_own(inner.type_name) and not inner.is_newtype:
                    holder.append(key_of(inner, at))
                type_ = field_types(inner, session.layout.representation(type_))[at]
            variables.append(shapes.variable(type_, tuple(holder)))
        if variables:
            key, name = key_of(constructor, position), invariant.field_names[position]
            fields.append(GuardedField(key, name, tuple(dict.fromkeys(variables))))
    home = session.program.home(constructor.type_name) or session.program.path
    derived = session.program.derived_classes(constructor.type_name)
    return Record(
        home, constructor.type_name, constructor.name, constructor.labels, tuple(fields), derived
    )


def _has_state(contract: core.Contract) -> bool:
    while isinstance(contract, core.Arrow):
        contract = contract.result
    return isinstance(contract, core.Stateful)


def _faults(scope: Scope, annotations: ModuleAnnotations) -> Iterator[Fault]:
    module = scope.module
    for span in module.annotation_spans:
        text = module.source_text(span)
        opening = opening_of(text, 0, len(text))
        errors = (each for each in annotations.problems if each.is_error)
        error = next((each for each in errors if span.contains(each.span)), None)
        if error and not (opening and opening.keyword == "ignore"):
            yield Fault(error.span, error.message, names_in(text.strip("{-#}")))


def _foreign_names(scope: Scope) -> Iterator[str]:
    """See `references.reject_if_mistaken`."""
    module = scope.module
    texts = (module.source_text(span).strip("{-#}") for span in module.annotation_spans)
    for name in frozenset().union(*map(names_in, texts)):
        entity = scope.value(name)
        if not isinstance(entity, Entity) and is_used_unseen(scope, entity):
            yield name
