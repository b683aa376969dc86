"""Finds out which variables each invariant guards."""

from stmcheck.flow import guards
from stmcheck.ir.core import Constructor, Global, Invariant
from stmcheck.ir.program import Program
from stmcheck.ir.walk import subexpressions
from stmcheck.logic import terms
from stmcheck.logic.terms import Op, Term
from stmcheck.symbolic import patterns
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.representation import CELLS, Layout, field_types
from stmcheck.symbolic.session import OwnedCell, Session
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import TooLargeError
from stmcheck.typecheck import types

NOT_FIXED = "the set of variables that it speaks of is not fixed"
_NOT_TOP_LEVEL = (
    "not all of its variables are made by `unsafePerformIO (newTVarIO ...)`, "
    "each at the top level and guarded by no record"
)


def open_session(program: Program) -> Session:
    """Each invariant is evaluated with nothing owned, to see which variables it reads."""
    bare = Session(program, Layout(program))
    owned: dict[str, list[OwnedCell]] = {}
    guarded_globals: dict[Invariant, list[Term]] = {}
    troubles: dict[Invariant, str] = {}
    for invariant in program.invariants():
        trouble = None
        try:
            if invariant.constructor is not None:
                known = owned.setdefault(invariant.constructor.name, [])
                cells, strays, trouble = _of_record(bare, invariant, invariant.constructor)
                known += [cell for cell in cells if all(cell.path != k.path for k in known)]
                if strays:
                    guarded_globals[invariant] = strays
            elif invariant.function is None:
                guarded_globals[invariant], trouble = _of_globals(bare, invariant)
        except TooLargeError:
            trouble = "it is too large to evaluate"
        if trouble := invariant.trouble or trouble:
            troubles[invariant] = trouble
    in_order = {
        name: sorted(cells, key=lambda cell: [position for _, position in cell.path])
        for name, cells in owned.items()
        if cells
    }
    return Session(program, bare.layout, in_order, guarded_globals, troubles)


def record_type(constructor: Constructor) -> types.Type:
    variables = tuple(types.TypeVariable(name) for name in constructor.type_variables)
    return types.TypeConstructor(constructor.type_name, variables)


def _of_globals(session: Session, invariant: Invariant) -> tuple[list[Term], str | None]:
    evaluator = Evaluator(session)
    cells = guards.cells_read(evaluator, guards.of_top_level(invariant, []))
    is_plain = all(cell in evaluator.cells.top_level for cell in cells)
    return [c for c in cells if evaluator.cells.existed(c, 0)], None if is_plain else _NOT_TOP_LEVEL


def top_level_names(session: Session, invariant: Invariant) -> list[str]:
    """The bindings through which an invariant gets at top-level variables."""
    evaluator = Evaluator(session)
    named = [
        part.name
        for clause in invariant.predicate
        for part in subexpressions(clause.condition)
        if isinstance(part, Global) and not session.program.is_library(part.name)
    ]
    if invariant in session.guarded_globals and invariant.constructor is None:
        guards.cells_read(evaluator, guards.of_top_level(invariant, []))
    return [
        name
        for name in dict.fromkeys([*evaluator.top_level_cells, *named])
        if session.layout.holds(session.program.heading(name).type) & CELLS
    ]


def _of_record(
    session: Session, invariant: Invariant, constructor: Constructor
) -> tuple[list[OwnedCell], list[Term], str | None]:
    """The cells that the record owns, the top-level ones that it mentions, and any trouble."""
    evaluator, layout, type_ = Evaluator(session), session.layout, record_type(constructor)
    record = terms.variable("record", layout.sort(type_))
    guard = guards.of_record(evaluator, record, constructor, type_)
    guard.predicates = [(invariant, invariant.predicate)]
    found, trouble = [], None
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
            trouble = NOT_FIXED
        elif len(path) > 1:
            name = invariant.field_names[path[0][1]]
            inner = (
                ""
                if path[-1][0].name == types.TBQUEUE and len(path) == 2
                else store.cell_name(evaluator, cell)
            )
            found.append(OwnedCell(tuple(path), f"{name}_{inner}" if inner else name))
    if not record.sort.variants and layout.holds(type_) & CELLS:
        return [], [], "its type has no finite value"
    return found, [cell for cell in cells if cell in evaluator.cells.top_level], trouble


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
