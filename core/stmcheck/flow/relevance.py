"""Tells the declarations that no annotation can bear on, without evaluating them."""

from stmcheck.ir import core
from stmcheck.ir.program import Program, Root
from stmcheck.ir.walk import subexpressions
from stmcheck.symbolic.representation import Holds
from stmcheck.symbolic.session import Session
from stmcheck.typecheck.types import STM


def _parts(program: Program, name: str) -> list[core.Expr]:
    body = program.binding(name).body
    return list(subexpressions(body)) if body else []


def _is_annotated(program: Program, part: core.Expr, guarded: set[str]) -> bool:
    match part:
        case core.Global(name) | core.External(name):
            return name in guarded or program.specification(name) is not None
        case core.Construct(constructor):
            return constructor.name in guarded
        case core.Case(_, alternatives):
            return any(alternative.constructor.name in guarded for alternative in alternatives)
    return isinstance(part, core.Guarding)


def may_have_checks(session: Session, root: Root) -> bool:
    """False for plain pure code, in which there is neither a call nor a construction to check."""
    program, layout = session.program, session.layout
    parameters, result = layout.signature(program.binding(root.binding).type)
    if not program.has_annotations():
        return result.name != STM  # only a lost update is looked for, which takes IO
    if any(layout.holds(type_) & ~Holds.UNKNOWN for type_ in parameters) or layout.holds(result):
        return True
    guarded = set(layout.invariants)
    return any(
        _is_annotated(program, part, guarded)
        or isinstance(part, core.Unsupported)
        or (isinstance(part, core.Global) and part.name.endswith("unsafePerformIO"))
        for part in _parts(program, root.binding)
    )


def reaches_annotations(program: Program, root: Root) -> bool:
    """Whether the declaration, or anything that it calls, mentions something annotated."""
    guarded = {i.constructor.name for i in program.invariants() if i.constructor}
    guarded |= {
        part.name
        for invariant in program.invariants()
        for clause in invariant.predicate
        for contents in subexpressions(clause.condition)
        if isinstance(contents, core.Contents)
        for part in subexpressions(contents.cell)
        if isinstance(part, core.Global)
    }
    reached = [root.binding]
    seen = set(reached)
    for name in reached:
        for part in _parts(program, name):
            if _is_annotated(program, part, guarded):
                return True
            if (
                isinstance(part, core.Global)
                and part.name not in seen
                and not part.name.startswith("Model.")
            ):
                seen.add(part.name)
                reached.append(part.name)
    return program.specification(root.binding) is not None
