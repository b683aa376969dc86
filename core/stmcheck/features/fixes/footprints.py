"""Works out which variables each transaction of a module writes and waits on."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from stmcheck.checks.declaration import Followed
from stmcheck.features.fixes.waiting import Footprint
from stmcheck.flow.directions import EXPLAINING
from stmcheck.flow.walk import lone_transaction
from stmcheck.flow.walk.facts import Run
from stmcheck.ir.program import Program
from stmcheck.logic import terms
from stmcheck.logic.terms import Term
from stmcheck.span import Span
from stmcheck.symbolic import reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.values import State, TooLargeError
from stmcheck.syntax import ast
from stmcheck.syntax.module import Module
from stmcheck.syntax.walk import children, descendants, mentioned_names
from stmcheck.typecheck import types


def footprints(module: Module, session: Session) -> dict[Span, Footprint]:
    """A transaction that is too large to follow has none."""
    program = session.program
    found = dict(_plain_reads(module, program))
    for root in program.roots():
        declaration = module.declaration_at(root.spans[-1])
        is_worth_lowering = declaration is not None and "atomically" in declaration.mentions
        body = program.binding(root.binding).body if is_worth_lowering else None
        occurrences = list(lone_transaction.occurrences(body)) if body is not None else []
        if not occurrences:
            continue
        followed = Followed(session, root, EXPLAINING)
        for occurrence in occurrences:
            with suppress(TooLargeError, RecursionError):
                if occurrence.span in followed.runs:
                    evaluator, run = followed.trail.evaluator, followed.runs[occurrence.span][0]
                else:
                    evaluator, attempt = lone_transaction.run_alone(session, root, occurrence)
                    run = attempt.run
                evaluator.refuel()
                found[occurrence.span] = _footprint(root.name, evaluator, run)
    return found


def _plain_reads(module: Module, program: Program) -> Iterator[tuple[Span, Footprint]]:
    """Each `readTVarIO` is taken to heed every name in its operand."""
    nothing: frozenset[str] = frozenset()
    for top_level in (each for each in module.declarations if "readTVarIO" in each.mentions):
        for node in descendants(top_level.syntax):
            if not isinstance(node, ast.Apply | ast.Chain):
                continue
            for word in (part for part in children(node) if isinstance(part, ast.Variable)):
                if word.name.endswith("readTVarIO") and (root := program.root_at(word.span)):
                    heeds = frozenset(ast.split_name(name)[1] for name in mentioned_names(node))
                    yield word.span, Footprint(root.name, False, nothing, nothing, heeds)


def _footprint(declaration: str, evaluator: Evaluator, run: Run) -> Footprint:
    def names(cells: Iterable[Term]) -> frozenset[str]:
        return frozenset(store.cell_name(evaluator, c) for c in cells if c not in run.allocated)

    def read_by(*parts: Term) -> frozenset[str]:
        variables = set(terms.variables(*parts))
        return names(cell for cell, content in run.heap.contents.items() if content in variables)

    outcome, decided = run.outcome, list(_conditions(run.outcome.state))
    if run.result_type != types.UNIT and outcome.commits is not terms.FALSE:
        result, _ = evaluator.capture(
            lambda: reify.hand_over(evaluator, outcome.result, None, None)
        )
        decided.append(result)
    only_read = names(cell for cell in run.touched if cell not in run.written)
    return Footprint(
        declaration,
        may_block=outcome.retries is not terms.FALSE,
        writes=names(run.written),
        awaits=read_by(outcome.retries),
        heeds=read_by(outcome.retries, *decided) | only_read,
    )


def _conditions(state: State) -> Iterator[Term]:
    """Those on which it depends what is written."""
    seen, pending = set(), [state]
    while pending:
        state = pending.pop()
        if id(state) not in seen:
            seen.add(id(state))
            if isinstance(state, store.Joined):
                yield state.condition
                pending += [state.then, state.otherwise]
            elif isinstance(state, store.Written):
                pending.append(state.earlier)
