"""Traces a whole project, from each declaration that no other one uses."""

from stmcheck.features.fixes.threads.call_graph import CallGraph, Declaration
from stmcheck.features.fixes.threads.steps import Step, Thread, Variable
from stmcheck.features.fixes.threads.tracing import Trace
from stmcheck.flow.directions import EXPLAINING, Directions
from stmcheck.logic.terms import Term
from stmcheck.typecheck import types
from stmcheck.workers.workspace import Workspace

_STEPS = 1_500_000
_STEPS_TO_START = 2_000


class Survey:
    """`main` is one thread, and any other entry many. If it is not whole, steps are missing.

    What no trace gets to, as when one is too large, is traced by itself as a stray thread.
    """

    def __init__(self, workspace: Workspace, path: str) -> None:
        self.graph = graph = CallGraph(workspace.project, path)
        self.steps: list[Step] = []
        self.initial: dict[Variable, Term] = {}
        self.is_whole = True
        self.cut_short: set[Thread] = set()  # entries
        self._workspace, self._left = workspace, _STEPS
        directions = Directions(enter=frozenset(each.root.binding for each in graph.concurrent))
        entered: set[Declaration] = set()
        doubtful: set[Declaration] = set()
        for each in graph.entries:
            entry = Thread(is_repeated=each.root.name != "main")
            trace, reach = self._trace(each, directions, entry), graph.reach([each])
            if trace and trace.is_whole:
                entered.update(d for d in reach if d.root.binding in trace.entered)
            else:
                self.cut_short.add(entry)
                doubtful.update(reach)
        for each in graph.concurrent:
            if (each in doubtful or each not in entered) and self._gives_io(each):
                trace = self._trace(each, EXPLAINING, Thread(is_repeated=True, is_stray=True))
                self.is_whole &= trace is not None and trace.is_whole

    def _gives_io(self, each: Declaration) -> bool:
        """Any other is only ever a part of what its users do."""
        if self._left < 0:
            return True
        evaluation = self._workspace.loaded(each.path).evaluation
        result = evaluation.layout.signature(evaluation.program.heading(each.root.binding).type)[1]
        return result.name != types.STM and evaluation.layout.is_action(result)

    def _trace(self, each: Declaration, directions: Directions, entry: Thread) -> Trace | None:
        if self._left < 0:
            return None
        self._workspace.still_working()
        trace = Trace(self._workspace.loaded(each.path).evaluation, each.root, directions, entry)
        self._left -= trace.cost + _STEPS_TO_START
        self.steps += trace.steps
        self.initial |= trace.initial
        return trace
