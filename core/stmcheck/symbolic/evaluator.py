"""Lazy symbolic evaluation of pure code: inlining, case-of-known, and joins of branches."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from stmcheck.ir import core
from stmcheck.ir.core import Blame, Expr
from stmcheck.logic import terms
from stmcheck.logic.sorts import Sort, compatible
from stmcheck.logic.terms import FALSE, TRUE, Op, Term
from stmcheck.span import Span
from stmcheck.symbolic import calls, events, patterns, reify
from stmcheck.symbolic.events import Event, Events, Handover, Happening, Receiver, Truth
from stmcheck.symbolic.recursion.definitions import Frame
from stmcheck.symbolic.representation import CELLS
from stmcheck.symbolic.session import Session
from stmcheck.symbolic.stm.aliasing import Cells
from stmcheck.symbolic.stm.store import read
from stmcheck.symbolic.trace import Trace
from stmcheck.symbolic.values import (
    BOTTOM,
    Choice,
    Closure,
    Data,
    Definition,
    Partial,
    Requirement,
    Scope,
    State,
    Thunk,
    TooLargeError,
    Value,
    Watch,
    ready,
)
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

T = TypeVar("T")

STEPS = 400_000
_STRING = types.list_of(types.CHAR)
_SEQUENCING = frozenset({"Model.Base.>>=", "Model.Base.>>"})


class Evaluator:
    """Evaluates the code of one declaration; see Note [Events]."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.program = session.program
        self.layout = session.layout
        self.events: Events = {}
        self.cells = Cells(session)
        self.names: dict[Term, str] = {}  # what the user calls a term
        self.globals: dict[str, Definition] = {}
        self.top_level_cells: dict[str, Thunk] = {}
        self.frames: list[Frame] = []  # the recursive definitions being made
        self.allocating: str | None = None  # the top-level variable being defined
        self.probed: dict[Span | None, int] = {}
        self.reaching_globals: set[Term] = set()  # assumed actions of the project's own
        self.library_calls: set[Term] = set()  # of functions that have a signature for a model
        self.constants: dict[object, Term] = {}  # what library functions give on known numbers
        # What methods give at instances that are not known: by method and types, then by arguments.
        self.supplied: dict[tuple[Any, ...], dict[tuple[Term, ...], Term]] = {}
        self.trace = Trace()
        # If only dependence is of interest, texts and other modules' pure functions are opaque.
        self.is_rough = False
        self.steps = STEPS
        self.unfoldings = 0

    def refuel(self) -> None:
        """Give the next piece of work a budget of its own."""
        self.steps, self.unfoldings = STEPS, 0

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise TooLargeError

    def emit(self, event: Event, condition: Term = TRUE) -> None:
        events.add(self.events, event, condition)

    def emit_all(self, more: Events, guard: Term = TRUE) -> None:
        events.add_all(self.events, more, guard)

    def capture(self, compute: Callable[..., T], *arguments: Any) -> tuple[T, Events]:
        """The result and its events, which are not emitted."""
        outer = self.events
        inner = self.events = {}
        try:
            return compute(*arguments), inner
        finally:
            self.events = outer

    def under(self, guard: Term, compute: Callable[..., T], *arguments: Any) -> T:
        if guard is TRUE:
            return compute(*arguments)
        result, happened = self.capture(compute, *arguments)
        self.emit_all(happened, guard)
        return result

    def peek(self, thunk: Thunk) -> Value:
        """The value, for deciding how to go on. It must not be used without its events."""
        return thunk.value if thunk.value is not None else self.capture(self.force, thunk)[0]

    def fresh(self, name: str, sort: Sort) -> Term:
        """Any value. Inside a recursive definition it may differ from call to call."""
        variable = self.cells.variable(name, sort)
        parameters = [parameter for frame in self.frames for parameter in frame.parameters]
        if not self.frames:
            self.trace.invented.append(variable)
            return variable
        return terms.call(terms.Function(name, tuple(parameters), sort), parameters)

    def unsupported(self, reason: str, span: Span | None, type_: Type = types.UNKNOWN) -> Term:
        self.emit(Event(Happening.UNSUPPORTED, reason, span))
        self.emit(Event(Happening.OPAQUE, reason, span))
        return self.fresh("unknown", self.layout.sort(type_))

    def delay(self, code: Expr, scope: Scope) -> Thunk:
        if type(code) is core.Local:
            entry = scope.locals[code.name]
            if type(entry) is Thunk:
                return entry
        return Thunk(code, scope)

    def force(self, thunk: Thunk) -> Value:
        value = thunk.value
        if value is None:
            if thunk.running:
                self.emit(Event(Happening.ENDLESS, "a value that is defined by itself"))
                return BOTTOM
            outer = self.events
            inner = self.events = {}
            thunk.running = True
            try:
                if thunk.compute is not None:
                    value = thunk.compute()
                else:
                    assert thunk.code is not None
                    assert thunk.scope is not None
                    value = self.evaluate(thunk.code, thunk.scope)
            finally:
                self.events, thunk.running = outer, False
            thunk.value, thunk.events = value, inner
        if thunk.events:
            events.add_all(self.events, thunk.events)
        return value

    def merge(self, condition: Term, then: Value, otherwise: Value) -> Value:
        if condition.op is Op.CONSTANT or then is otherwise:
            return otherwise if condition is FALSE else then
        # In a definition a crash stays, so that each recursive call keeps its guard.
        if not self.frames and (then is BOTTOM or otherwise is BOTTOM):
            return otherwise if then is BOTTOM else then
        if type(then) is Term and type(otherwise) is Term:
            if not then.sort.variants and not otherwise.sort.variants:
                if compatible(then.sort, otherwise.sort):
                    return terms.choose(condition, then, otherwise)
            elif then.sort is otherwise.sort and not self.layout.holds(then.sort.type) & CELLS:
                return terms.choose(condition, then, otherwise)
        return Choice(condition, then, otherwise)

    def branch(
        self, condition: Term, then: Callable[[], Value], otherwise: Callable[[], Value]
    ) -> Value:
        if condition.op is Op.CONSTANT:
            return then() if condition is TRUE else otherwise()
        return self.merge(
            condition, self.under(condition, then), self.under(terms.negate(condition), otherwise)
        )

    def either(self, condition: Term, then: Thunk, otherwise: Thunk) -> Thunk:
        if condition.op is Op.CONSTANT or then is otherwise:
            return otherwise if condition is FALSE else then
        return Thunk(
            compute=lambda: self.branch(
                condition, lambda: self.force(then), lambda: self.force(otherwise)
            ),
            options=(condition, then, otherwise),
        )

    def evaluate(self, code: Expr, scope: Scope) -> Value:
        self.steps -= 1
        if self.steps < 0:
            raise TooLargeError
        match code:
            case core.Local():
                entry = scope.locals[code.name]
                if isinstance(entry, Thunk):
                    return self.force(entry)
                return calls.local(self, entry, code, scope)
            case core.Apply():
                function = self.evaluate(code.function, scope)
                return self.apply(function, [self.delay(a, scope) for a in code.arguments])
            case core.Lambda():
                return Closure(code, scope)
            case core.Global():
                return calls.global_(self, code, scope)
            case core.Method():
                return calls.method(self, code, scope)
            case core.Case():
                return patterns.match(self, code, scope)
            case core.Literal():
                return terms.integer(code.value)
            case core.Construct():
                return self._construct(code, scope)
            case core.Let():
                return self.evaluate(code.body, self._let(code, scope))
            case core.External():
                return calls.external(self, code, scope)
            case core.Bad():
                self.emit(Event(Happening.CRASH, code.reason, place(code.span, scope)))
                return BOTTOM
            case core.Contents():
                return self._contents(code, scope)
            case core.Guarding():
                return Watch(code, scope)
            case core.Require():
                self._require(code, scope)
                return self.evaluate(code.body, scope)
            case core.Unsupported():
                return self._not_understood(code, scope)

    def apply(self, function: Value, arguments: Sequence[Thunk]) -> Value:
        while arguments:
            if type(function) is Closure:
                code: Expr = function.code
                bound = dict(function.scope.locals)
                used = 0
                while used < len(arguments) and type(code) is core.Lambda:
                    bound[code.parameter] = arguments[used]
                    code, used = code.body, used + 1
                scope = Scope(bound, function.scope.types, function.scope.site)
                function, arguments = self.evaluate(code, scope), arguments[used:]
            elif type(function) is Partial:
                used = len(function.parameters) - len(function.arguments)
                given = (*function.arguments, *arguments[:used])
                function = Partial(function.target, function.parameters, function.result, given)
                if len(given) == len(function.parameters):
                    function = calls.saturated(self, function)
                arguments = arguments[used:]
            elif type(function) is Choice:
                choice = function
                return self.branch(
                    choice.condition,
                    lambda: self.apply(choice.then, arguments),  # noqa: B023
                    lambda: self.apply(choice.otherwise, arguments),  # noqa: B023
                )
            elif function is BOTTOM:
                return BOTTOM
            else:
                function = calls.apply_unknown(self, function, arguments[0])
                arguments = arguments[1:]
        return function

    def bind(self, bindings: Sequence[core.Binding], scope: Scope) -> Scope:
        bound = dict(scope.locals)
        inner = Scope(bound, scope.types, scope.site)
        for binding in bindings:
            if binding.type_variables or binding.cycle or calls.is_wrapper(self, binding.type):
                bound[binding.name] = Definition(binding, inner, is_library=bool(scope.site))
            else:
                bound[binding.name] = Thunk(binding.body, inner)
        return inner

    def _let(self, code: core.Let, scope: Scope) -> Scope:
        inner = self.bind(code.bindings, scope)
        if scope.site is None:
            self.trace.optional += [inner.locals[binding.name] for binding in code.bindings]
        match code.body:
            case core.Apply(core.Method(name)) if name in _SEQUENCING:
                # A record that a statement names owns its variables from that statement on.
                for binding in code.bindings:
                    entry = inner.locals[binding.name]
                    if isinstance(binding.body, core.Construct) and isinstance(entry, Thunk):
                        happened = self.capture(self.force, entry)[1]
                        self.emit_all(dict(events.of_kind(happened, Happening.BUILT)))
        return inner

    def _construct(self, code: core.Construct, scope: Scope) -> Value:
        constructor = code.constructor
        if constructor.type_name == types.BOOL.name:
            return terms.boolean(constructor.index == 1)
        if self.layout.is_erased(constructor):
            return self.evaluate(code.arguments[0], scope)
        if (
            self.is_rough
            and code.arguments
            and code.type == _STRING
            and not (code.span or scope.site)
        ):
            return self.session.uninterpreted("text", code, [], self.layout.sort(_STRING))
        fields = tuple([self.delay(argument, scope) for argument in code.arguments])
        if scope.site is None:
            self.trace.dead += fields  # whoever takes it apart may have no use for some
        for field, strict in zip(fields, constructor.strict, strict=False):
            if strict or constructor.is_newtype:
                self.force(field)
        data = Data(constructor, fields, types.substitute(code.type, scope.types))
        if constructor.name in self.layout.invariants and code.span is not None:
            self.emit(Event(Happening.BUILT, "", place(code.span, scope), data))
        return data

    def _contents(self, code: core.Contents, scope: Scope) -> Value:
        state = self.evaluate(core.Local(code.state), scope)
        assert isinstance(state, State)
        cell = self.evaluate(code.cell, scope)
        if cell is BOTTOM:
            return BOTTOM
        term = reify.whole(self, cell, None)
        return self.force(read(self, state, term, term.sort.type))

    def test(self, condition: Thunk) -> Truth:
        value, happened = self.capture(
            lambda: reify.whole(self, self.force(condition), terms.TRUE.sort)
        )
        for event, occurs in happened.items():
            rests_on_nothing = event.kind is Happening.ASSUMED and not event.subject
            if rests_on_nothing or event.kind >= Happening.OPAQUE or event.kind in _ALWAYS_KEPT:
                self.emit(event, occurs)
        return Truth(value, happened)

    def _require(self, code: core.Require, scope: Scope) -> None:
        if code.blame is Blame.NOBODY and self.frames and code.text:
            return
        condition = Thunk(code.condition, scope)
        truth = self.test(condition)
        if code.blame is not Blame.NOBODY:
            subject = Requirement(code.blame, code.function, condition)
            event = Event(Happening.REQUIRED, code.text, code.span, subject)
            fails = terms.negate(truth.claimed())
            if code.blame is Blame.CALLER and self._is_pure(code.function):
                # As in the paper, an argument that never arrives breaks no precondition.
                fails = terms.conjoin(
                    terms.negate(events.when(truth.events, Happening.LOOP)), fails
                )
            self.emit(event, fails)
        elif not code.text:
            self.emit(Event(Happening.ASSUMED), terms.negate(truth.assumed()))
        else:
            self.emit(Event(Happening.ASSUMED, subject=code.text), terms.negate(truth.proved()))

    def _is_pure(self, function: str) -> bool:
        definition = self.globals.get(function)
        return definition is not None and not self.layout.takes_loose(
            self.layout.signature(definition.heading.type)[1]
        )

    def _not_understood(self, code: core.Unsupported, scope: Scope) -> Value:
        span = place(code.span, scope)
        self.trace.names.append(span)
        invented = len(self.trace.invented)
        for mention in code.mentions:
            _, happened = self.capture(
                reify.hand_over,
                self,
                Thunk(mention, scope),
                None,
                Event(Happening.HANDED, code.reason, span, Handover(TRUE, Receiver.UNREAD_CODE)),
            )
            self.emit_all(events.without(happened, *events.UNDEFINED))
        # What it gives to the functions that it mentions is not just any value.
        self.trace.guesses |= self.trace.probes.intersection(self.trace.invented[invented:])
        return self.unsupported(code.reason, span, types.substitute(code.type, scope.types))

    def depends_on_caller(self, function: str, called_from: str) -> bool:
        """Whether a precondition is on the state, and the function that must meet it has no
        contract of its own: then it depends on the transaction of which that is a step."""
        if self.program.specification(called_from) is not None:
            return False
        specification = self.program.specification(function)
        contract = specification.contract if specification else None
        while isinstance(contract, core.Arrow):
            contract = contract.result
        return isinstance(contract, core.Stateful)

    def name_of(self, term: Term) -> str | None:
        """What the user would call a given function or action."""
        if term in self.names:
            return self.names[term]
        if term.op is Op.FIELD and term.head[0].labels:
            return str(term.head[0].labels[term.head[1]])
        return str(term.head).partition("#")[0] if term.op in (Op.VARIABLE, Op.CALL) else None

    def unit(self) -> Thunk:
        return ready(Data(self.layout.constructors(types.UNIT)[0], (), types.UNIT))


_ALWAYS_KEPT = (Happening.MET, Happening.RECURSED)


def place(span: Span | None, scope: Scope) -> Span | None:
    """Where to tell the user that something happened."""
    return scope.site.span if scope.site else span
