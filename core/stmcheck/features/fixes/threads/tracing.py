"""Follows one declaration, with the calls and forks in it, and notes the steps of each thread."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from stmcheck.features.fixes.threads.footprints import content, footprint
from stmcheck.features.fixes.threads.steps import Outside, Step, Thread, Variable
from stmcheck.flow.directions import Directions
from stmcheck.flow.walk import context as contexts
from stmcheck.flow.walk import effects, start
from stmcheck.flow.walk.context import Context
from stmcheck.flow.walk.facts import Called, Fact, HandedOver, Request, Role, Transacted
from stmcheck.flow.walk.transactions import transact
from stmcheck.flow.walk.walker import Walker, result_of
from stmcheck.ir import core
from stmcheck.ir.program import Root
from stmcheck.logic.terms import Op, Term
from stmcheck.span import Span
from stmcheck.symbolic import primitives, reify
from stmcheck.symbolic.choices import gathered
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Event
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.stm import store
from stmcheck.symbolic.stm.aliasing import alternatives
from stmcheck.symbolic.values import (
    Action,
    Choice,
    Partial,
    Primitive,
    Scope,
    Site,
    Thunk,
    TooLargeError,
    Value,
)
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type
from stmcheck.typecheck.unify import parts

_CHANNELS = (
    *("Model.Concurrent.MVar", "Model.Concurrent.Chan", "Model.Concurrent.QSem"),
    "Model.System.IORef",
)
_THREAD = "Model.Concurrent.ThreadId"
_ASYNC = "Model.Async.Async"
_INTERRUPTING = ("killThread", "throwTo")
_GUESS = types.PRIM + "primGuess"
_EVERYWHERE = (Outside.WORLD, Outside.CODE)
_FUEL = 150_000
_COST_OF_A_STEP = 100  # in those of the evaluator
_MOST_STEPS = 1_000


class _Evaluator(Evaluator):
    """The model of `takeMVar` or the like is a guess. This remembers what it was given."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.given: dict[Action, list[Thunk]] = {}

    def evaluate(self, code: core.Expr, scope: Scope) -> Value:
        value = super().evaluate(code, scope)
        if type(code) is core.Global and code.name == _GUESS and isinstance(value, Action):
            self.given[value] = [each for each in scope.locals.values() if isinstance(each, Thunk)]
        return value


class Trace(Walker):
    """It is its own listener. If it is not whole, steps are missing."""

    def __init__(self, session: Session, root: Root, directions: Directions, entry: Thread) -> None:
        evaluator = _Evaluator(session)
        super().__init__(
            replace(start.new_trail(session, root, directions), evaluator=evaluator), self
        )
        self._given, evaluator.steps = evaluator.given, _FUEL
        self.steps: list[Step] = []
        self.entered = {root.binding}
        self.initial: dict[Variable, Term] = {}  # what each new variable holds at first
        self.is_whole = False
        self._entry = self._thread = entry
        self._started_at: int | None = 0  # the `detached_at` of the thread outside its loops
        self._transactions: list[tuple[Step, Transacted]] = []
        self._variables: dict[Term, Variable] = {}
        self._makers: dict[Term, Thread] = {}
        self._handed: set[Term] = set()
        if entry.is_stray:
            self._step(None, hears=_EVERYWHERE)
        with suppress(TooLargeError, RecursionError):
            self._follow()
            self.is_whole = True
        self.cost = _FUEL - self.evaluator.steps + _COST_OF_A_STEP * len(self.steps)
        try:
            self._add_footprints()
        except (TooLargeError, RecursionError):
            self.is_whole = False

    def _follow(self) -> None:
        begun, evaluator = start.start(self.trail, self), self.evaluator
        call, site = Thunk(begun.entry.call, begun.scope), Site("", self.trail.place)
        if begun.result_type.name == types.STM:
            request = Request(call, result_of(begun.result_type), site, Role.OPERATION)
            step = transact(self, request, begun.context)
        elif evaluator.layout.is_action(begun.result_type):
            step = self.walk(call, begun.context)
        else:
            step = contexts.Step(call, begun.context)
        if self._entry.is_stray:
            self._step(None, tells=_EVERYWHERE)
        if step is not None:
            to = reify.destination("the caller", site)
            effects.let_go(self, step.result, to, step.context)

    def _add_footprints(self) -> None:
        evaluator = self.evaluator
        for step, fact in self._transactions:
            step.footprint = footprint(self.trail, fact, self._variable)
            step.hears = step.tells = (Outside.CODE,) * step.footprint.is_opaque
            run = fact.attempt.run
            for cell in run.allocated:
                self.initial[self._variable(cell)] = content(evaluator, run.outcome.state, cell)
        for cell, held in list(evaluator.cells.top_level.items()):
            first = evaluator.capture(reify.hand_over, evaluator, held, None, None)[0]
            self.initial[self._variable(cell)] = first

    def _variable(self, cell: Term) -> Variable:
        if cell not in self._variables:
            cells, type_ = self.evaluator.cells, self._plain(cell.sort.type)
            maker, origin = self._makers.get(cell), None
            if cell in cells.top_level:
                origin = cell.head
            elif maker and type_.name != types.TCHAN:  # a duplicate gets the same items
                origin = cells.allocated.get(cell) or type_.name
            role = next((o.role for o in cells.owners(cell) if isinstance(o.role, tuple)), None)
            is_open = cell in self._handed if origin else not self.trail.is_guarded(cell)
            name = store.cell_name(self.evaluator, cell)
            self._variables[cell] = Variable(
                name, type_, self._entry, cell, origin, maker, role, is_open
            )
        return self._variables[cell]

    def _plain(self, type_: Type) -> Type:
        type_ = self.evaluator.layout.representation(type_)
        return type_._replace(arguments=tuple(map(self._plain, type_.arguments)))

    def _step(
        self,
        context: Context | None,
        hears: tuple[Outside, ...] = (),
        tells: tuple[Outside, ...] = (),
    ) -> Step:
        if len(self.steps) >= _MOST_STEPS:
            raise TooLargeError
        thread = self._thread
        is_repeated = context is not None and self._started_at != context.detached_at
        step = Step(thread, len(thread.steps), is_repeated, hears=hears, tells=tells)
        thread.steps.append(step)
        self.steps.append(step)
        return step

    def notice(self, fact: Fact) -> None:
        match fact:
            case Transacted(request, attempt):
                step, supplier = self._step(attempt.context), attempt.transaction.supplier
                spans: list[Span | None] = [call.span for call in attempt.context.calls]
                spans += [supplier and supplier.span, request.site.span]
                step.places = tuple(filter(None, spans)) or (self.trail.place,)
                root = self.evaluator.program.root_at(step.places[-1])
                step.declaration = (root or self.trail.root).name
                self._transactions.append((step, fact))
                self._makers.update(dict.fromkeys(attempt.run.allocated, self._thread))
            case Called(target, call, context):
                if (name := target.definition.heading.name) in self.trail.directions.enter:
                    self.entered.add(name)
                elif self._entry.is_stray:
                    self._step(context, _EVERYWHERE, _EVERYWHERE)
                else:
                    self._io(self._channels(call.arguments), result_of(call.result), context)
            case HandedOver():
                self._handed.update(fact.cells)

    def savepoint(self) -> Callable[[], None]:
        return lambda: None  # what a call was seen to do stays true when it is given up

    def run(self, action: Value, context: Context) -> contexts.Step | None:
        action = gathered(action)
        match action:
            case Action(Partial(Primitive() as target)) if primitives.name_of(target) == "primFork":
                fork = self._step(context)
                with self._in(self._started(fork, target.site)):
                    self._step(None, hears=(Outside.INTERRUPTION,))
                    return super().run(action, context)
            case Action(call) if action in self._given:
                self._io(self._channels(self._given[action]), result_of(call.result), context)
            case Term():
                return self._unknown(action, context)
        return super().run(action, context)

    def release(self, event: Event, condition: Term, context: Context) -> Context:
        count, outer = len(self.steps), self._thread
        with self._in(Thread(self._step(context), True, is_released=True, is_awaited=True)):
            self._step(None, hears=_EVERYWHERE)
            after = super().release(event, condition, context)
        if all(map(_is_idle, self.steps[count:])):  # most actions are, such as a logger's
            del self.steps[count:], outer.steps[-1]
        return after

    def detached(self, action: Thunk, context: Context, to: Event | None) -> Context:
        if self._started_at is None:
            self._started_at = self.evaluator.cells.clock
        return super().detached(action, context, to)

    def walk(self, action: Thunk, context: Context) -> contexts.Step | None:
        self.evaluator.cells.clock += 1  # so that no loop is detached when its thread was
        return super().walk(action, context)

    @contextmanager
    def _in(self, thread: Thread) -> Iterator[None]:
        assert thread.fork is not None
        thread.fork.child = thread
        outer = self._thread, self._started_at
        self._thread, self._started_at = thread, None
        try:
            yield
        finally:
            self._thread, self._started_at = outer

    def _started(self, fork: Step, site: Site) -> Thread:
        """Nobody waits for it by a `ThreadId`. With no handle at all, the call itself does."""
        named = {part.name for part in parts(self.evaluator.program.heading(site.name).type)}
        joined_by = site if named.isdisjoint((_THREAD, _ASYNC)) else None
        return Thread(fork, fork.is_repeated, is_awaited=_THREAD not in named, joined_by=joined_by)

    def _channels(self, given: Iterable[Thunk | Term]) -> list[Term]:
        values = (self.evaluator.peek(each) if isinstance(each, Thunk) else each for each in given)
        return [
            part
            for value in values
            for part in _options(value)
            if self._plain(part.sort.type).name in _CHANNELS
        ]

    def _io(self, channels: list[Term], result: Type, context: Context) -> None:
        if channels:
            self._step(context).channels = tuple(map(self._variable, channels))
        else:
            self._step(context, (Outside.WORLD,) * (result != types.UNIT), (Outside.WORLD,))

    def _unknown(self, action: Term, context: Context) -> contexts.Step | None:
        """An action with no code: a library's, of which the type tells enough, or a stranger's."""
        step, result = super().run(action, context), result_of(action.sort.type)
        channels = self._channels(action.arguments if action.op is Op.CALL else ())
        if action not in self.evaluator.library_calls:
            self._step(context, _EVERYWHERE, _EVERYWHERE).channels = (
                *map(self._variable, channels),
            )
        elif action.op is Op.CALL and action.head.name in _INTERRUPTING:
            self._step(context, tells=(Outside.INTERRUPTION,))
        elif result.name in _CHANNELS and not channels:
            if step and isinstance(made := step.result.value, Term):
                self._makers[made] = self._thread
        else:
            self._io(channels, result, context)
        return step


def _is_idle(step: Step) -> bool:
    """It does nothing that the code which may run it is not taken to do anyway."""
    return not (step.places or step.channels or Outside.INTERRUPTION in step.tells)


def _options(value: Value) -> list[Term]:
    if isinstance(value, Choice):
        return _options(value.then) + _options(value.otherwise)
    return alternatives(value) if isinstance(value, Term) else []
