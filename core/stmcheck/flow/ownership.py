"""Finds out which variables each invariant guards."""

from stmcheck.flow import guards
from stmcheck.ir.core import Constructor, Invariant
from stmcheck.ir.program import Program
from stmcheck.logic import terms
from stmcheck.logic.terms import Op, Term
from stmcheck.symbolic import patterns
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.representation import CELLS, Layout, field_types
from stmcheck.symbolic.session import OwnedCell, Session
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import Scope, TooLargeError
from stmcheck.typecheck import types

NOT_FIXED = "the set of variables that it speaks of is not fixed"


def open_session(program: Program) -> Session:
    session = Session(program, Layout(program))
    owned: dict[str, list[OwnedCell]] = {}
    guarded_globals: dict[Invariant, list[Term]] = {}
    for invariant in program.invariants():
        try:
            if invariant.constructor is not None:
                known = owned.setdefault(invariant.constructor.name, [])
                cells, strays = _of_record(session, invariant, invariant.constructor)
                known += [cell for cell in cells if all(cell.path != k.path for k in known)]
                if strays:
                    guarded_globals[invariant] = strays
            elif invariant.function is None:
                guarded_globals[invariant] = _of_globals(session, invariant)
        except TooLargeError:
            session.troubles[invariant] = "it is too large to evaluate"
        if invariant.trouble:
            session.troubles[invariant] = invariant.trouble
    session.owned = {
        name: sorted(cells, key=lambda cell: [position for _, position in cell.path])
        for name, cells in owned.items()
        if cells
    }
    session.guarded_globals = guarded_globals
    return session


def record_type(constructor: Constructor) -> types.Type:
    variables = tuple(types.TypeVariable(name) for name in constructor.type_variables)
    return types.TypeConstructor(constructor.type_name, variables)


def _of_globals(session: Session, invariant: Invariant) -> list[Term]:
    evaluator = Evaluator(session)
    guard = guards.Guard([(invariant, invariant.predicate)], Scope({}, {}), [])
    cells = guards.cells_read(evaluator, guard)
    made = [cell for cell in cells if cell in evaluator.cells.top_level]
    if made != cells:
        session.troubles[invariant] = (
            "not all of its variables are made by `unsafePerformIO (newTVarIO ...)`, "
            "each at the top level and guarded by no record"
        )
    return [cell for cell in cells if evaluator.cells.existed(cell, 0)]


def _of_record(
    session: Session, invariant: Invariant, constructor: Constructor
) -> tuple[list[OwnedCell], list[Term]]:
    """The cells that the record owns, and the top-level ones that it should not mention."""
    evaluator, layout, type_ = Evaluator(session), session.layout, record_type(constructor)
    record = terms.variable("record", layout.sort(type_))
    guard = guards.of_record(evaluator, record, constructor, type_)
    guard.predicates = [(invariant, invariant.predicate)]
    found = []
    for position, field in enumerate(field_types(constructor, type_)):
        is_cell = types.cell_content(layout.representation(field)) is not None
        if is_cell and position in invariant.fields:
            found.append(OwnedCell(((constructor, position),), invariant.field_names[position]))
    cells = guards.cells_read(evaluator, guard)
    for cell in cells:
        path: list[tuple[Constructor, int]] = []
        part = cell
        while part.op is Op.FIELD and (
            part.arguments[0] is record or len(part.head[0].sort.variants) == 1
        ):
            path.insert(0, (layout.constructor_of(part.head[0]), part.head[1]))
            part = part.arguments[0]
        if part is not record:
            session.troubles[invariant] = NOT_FIXED
        elif len(path) > 1:
            name = invariant.field_names[path[0][1]]
            inner = (
                ""
                if path[-1][0].name == types.TBQUEUE and len(path) == 2
                else store.cell_name(evaluator, cell)
            )
            found.append(OwnedCell(tuple(path), f"{name}_{inner}" if inner else name))
    if not record.sort.variants and layout.holds(type_) & CELLS:
        session.troubles[invariant] = "its type has no finite value"
        return [], []
    return found, [cell for cell in cells if cell in evaluator.cells.top_level]


def some_state(session: Session, invariant: Invariant) -> list[Term]:
    """What an invariant, and the others on the same variables, say of an arbitrary state."""
    evaluator = Evaluator(session)
    if invariant.constructor is not None:
        type_ = record_type(invariant.constructor)
        record = terms.variable("record", session.layout.sort(type_))
        chosen = [guards.of_record(evaluator, record, invariant.constructor, type_)]
        facts = [patterns.test(evaluator, record, invariant.constructor)]
    elif invariant.function is None:
        everything = guards.of_globals(evaluator)
        chosen = guards.connected(
            [g for g in everything if invariant in g.invariants()], everything
        )
        facts = []
    else:
        return []
    heap = store.new_heap(evaluator)
    return facts + [fact for guard in chosen for fact in guard.assumed(evaluator, heap)]
