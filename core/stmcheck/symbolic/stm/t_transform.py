"""The T operator: a transaction as a pure function of the state.

The paper's T gives a result and a new state. Ours also tells committed, retried and thrown apart,
so that the right side of `orElse` is known to run only where the left has retried.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from stmcheck.logic import sorts, terms
from stmcheck.logic.terms import FALSE, TRUE, Op, Term
from stmcheck.symbolic import calls, events, primitives, reify
from stmcheck.symbolic.choices import gathered
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Certainty, Event, Happening
from stmcheck.symbolic.representation import Holds, is_unknown, mentions_unknown
from stmcheck.symbolic.stm import loops, store
from stmcheck.symbolic.stm.aliasing import alternatives, follow
from stmcheck.symbolic.stm.outcome import Outcome, Throw
from stmcheck.symbolic.values import (
    BOTTOM,
    Action,
    Choice,
    Named,
    Partial,
    Primitive,
    Raised,
    Site,
    State,
    Supplying,
    Thunk,
    Value,
    Watch,
    ready,
)
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type


class Stranger(NamedTuple):
    """An action whose code is not known. A parameter is one that callers supply."""

    name: str
    is_parameter: bool
    reaches_all: bool
    has_records: bool  # it is given records with invariants, too many to list


@dataclass(slots=True, eq=False)
class Transaction:
    """One run of T, and what it has touched on any path."""

    evaluator: Evaluator
    unrolling: int | None = None  # cut loops off after so many rounds; only good for refuting
    defines_loops: bool = True  # else the invariants are the hypothesis of every loop
    sealed: frozenset[Term] = frozenset()  # guarded variables that no stranger can get at
    touched: dict[Term, Type] = field(default_factory=dict)
    written: dict[Term, Type] = field(default_factory=dict)
    read: set[Term] = field(default_factory=set)
    allocated: dict[Term, Type] = field(default_factory=dict)
    initial: dict[Term, Thunk] = field(default_factory=dict)  # which an exception leaves in them
    strangers: list[Stranger] = field(default_factory=list)
    has_defined_loop: bool = False
    supplier: Site | None = None
    environment: Thunk | None = None
    rounds: list[loops.Round] = field(default_factory=list)

    def run_thunk(self, action: Thunk, state: State) -> Outcome:
        value, happened = self.evaluator.capture(self.evaluator.force, action)
        raised = {
            event: condition
            for event, condition in happened.items()
            if isinstance(event.subject, Raised) and event.certainty is Certainty.SURE
        }
        if not raised:
            self.evaluator.emit_all(happened)
            return self.after(TRUE, happened, value, state)
        happened = {event: when for event, when in happened.items() if event not in raised}
        self.evaluator.emit_all(happened)
        throws = terms.disjoin(*raised.values())
        aborted = Outcome(FALSE, FALSE, self._any_of(raised), ready(BOTTOM), state)
        return self.merge(throws, aborted, self.after(terms.negate(throws), happened, value, state))

    def _any_of(self, raised: events.Events) -> tuple[Throw, ...]:
        """Where pure code meets several `throw`s, GHC may raise any one of them."""
        throws, left, pending = [], TRUE, dict(raised)
        for event, condition in raised.items():
            assert isinstance(event.subject, Raised)
            del pending[event]
            if (others := terms.disjoin(*pending.values())) is not FALSE:
                is_first = self.evaluator.fresh("first", sorts.BOOL)
                condition = terms.conjoin(condition, terms.implies(others, is_first))
            throws.append(Throw(terms.conjoin(left, condition), *event.subject))
            left = terms.conjoin(left, terms.negate(condition))
        return tuple(throws)

    def after(self, commits: Term, before: events.Events, action: Value, state: State) -> Outcome:
        """Run an action that is reached only if what came before it has finished."""
        evaluator = self.evaluator
        if not before or evaluator.frames:
            return evaluator.under(commits, self.run, action, state)
        outcome, happened = evaluator.capture(self.run, action, state)
        self._emit_after(commits, before, happened)
        return outcome

    def _emit_after(self, commits: Term, before: events.Events, happened: events.Events) -> None:
        guard = terms.conjoin(commits, terms.negate(events.when(before, Happening.LOOP)))
        # A contract speaks only of runs that end, and must not be used to show that they do.
        surely = terms.conjoin(guard, terms.negate(events.when(before, Happening.ENDLESS)))
        for event, condition in happened.items():
            within = surely if event.kind is Happening.ASSUMED else guard
            self.evaluator.emit(event, terms.conjoin(within, condition))

    def run(self, action: Value, state: State) -> Outcome:
        evaluator = self.evaluator
        evaluator.steps -= 1
        action = gathered(action)
        match action:
            case Choice(condition, then, otherwise):
                return self.merge(
                    condition,
                    evaluator.under(condition, self.run, then, state),
                    evaluator.under(terms.negate(condition), self.run, otherwise, state),
                )
            case Action(Partial(Primitive() as target) as call):
                return self._primitive(target, call, state)
            case Action(Partial(Supplying() as target) as call):
                self.supplier = target.site
                return self.run(calls.unfold(evaluator, call), state)
            case Action(Partial(Named() as target) as call):
                if target.recursive:
                    return loops.run(self, target, call, state)
                return self.unfold(call, state)
            case Watch():
                evaluator.emit(Event(Happening.BUILT, "", action.code.invariant.span, action))
                return self.run(evaluator.evaluate(action.code.body, action.scope), state)
            case Term():
                return self._stranger(action, state)
        if action is BOTTOM:
            return Outcome(terms.boolean(bool(evaluator.frames)), FALSE, (), ready(BOTTOM), state)
        return self.not_understood("a value of an unexpected type", Site("", None), action, state)

    def unfold(self, call: Partial, state: State) -> Outcome:
        return self.run_thunk(Thunk(compute=lambda: calls.unfold(self.evaluator, call)), state)

    def not_understood(self, reason: str, site: Site, action: Value, state: State) -> Outcome:
        evaluator = self.evaluator
        parts = action.call.arguments if isinstance(action, Action) else (ready(action),)
        for part in parts:
            reify.hand_over(evaluator, part, None, reify.destination(reason, site))
        return self._stranger(evaluator.unsupported(reason, site.span), state)

    def merge(self, condition: Term, then: Outcome, otherwise: Outcome) -> Outcome:
        evaluator = self.evaluator
        throws = then.throwing(condition) + otherwise.throwing(terms.negate(condition))
        commits = terms.choose(condition, then.commits, otherwise.commits)
        retries = terms.choose(condition, then.retries, otherwise.retries)
        if not evaluator.frames and FALSE in (then.commits, otherwise.commits):
            condition = terms.boolean(otherwise.commits is FALSE)
        result = evaluator.either(condition, then.result, otherwise.result)
        return Outcome(
            commits, retries, throws, result, store.join(condition, then.state, otherwise.state)
        )

    def _bind(self, first: Thunk, continuation: Thunk, state: State) -> Outcome:
        evaluator = self.evaluator
        one, before = evaluator.capture(self.run_thunk, first, state)
        evaluator.emit_all(before)
        if one.commits is FALSE:
            evaluator.trace.dead.append(continuation)
            return one
        rest = Thunk(compute=lambda: evaluator.apply(evaluator.force(continuation), [one.result]))
        two, happened = evaluator.capture(self.run_thunk, rest, one.state)
        self._emit_after(one.commits, {} if evaluator.frames else before, happened)
        if one.commits is TRUE:
            return two
        halted = Outcome(FALSE, one.retries, (), ready(BOTTOM), state)
        joined = self.merge(one.commits, two, halted)
        retries = terms.disjoin(one.retries, terms.conjoin(one.commits, two.retries))
        return joined._replace(retries=retries, throws=one.throws + joined.throws)

    def _cell(self, cell: Thunk, type_: Type) -> Term | None:
        value = self.evaluator.force(cell)
        if value is BOTTOM:
            return None
        term = reify.whole(self.evaluator, value, self.evaluator.layout.sort(type_))
        self.touched.update(dict.fromkeys(alternatives(term), type_))
        return term

    def write(self, state: State, cell: Term, type_: Type, content: Thunk) -> State:
        self.touched.update(dict.fromkeys(alternatives(cell), type_))
        self.written.update(dict.fromkeys(alternatives(cell), type_))
        return store.write(state, cell, type_, content)

    def _primitive(self, target: Primitive, call: Partial, state: State) -> Outcome:
        evaluator, arguments = self.evaluator, call.arguments
        result_type = call.result.arguments[-1] if call.result.arguments else types.UNKNOWN

        def returning(result: Thunk, after: State = state) -> Outcome:
            return Outcome(TRUE, FALSE, (), result, after)

        match primitives.name_of(target):
            case "primReturn":
                return returning(arguments[0])
            case "primBind":
                return self._bind(arguments[0], arguments[1], state)
            case "primRead" | "primWrite" as name:
                type_ = call.parameters[0]
                cell = self._cell(arguments[0], type_)
                if cell is None:
                    return self.run(BOTTOM, state)
                if name == "primRead":
                    self.read.update(alternatives(cell))
                    return returning(store.read(evaluator, state, cell, type_))
                evaluator.trace.writes += [(target.site.span, one) for one in alternatives(cell)]
                return returning(evaluator.unit(), self.write(state, cell, type_, arguments[1]))
            case "primNew":
                cell = evaluator.cells.variable("new", evaluator.layout.sort(result_type))
                evaluator.cells.allocated[cell] = target.site.span
                self.allocated[cell], self.initial[cell] = result_type, arguments[0]
                return returning(ready(cell), store.write(state, cell, result_type, arguments[0]))
            case "primRetry":
                return Outcome(FALSE, TRUE, (), ready(BOTTOM), state)
            case "primOrElse":
                one = self.run_thunk(arguments[0], state)
                if one.retries is FALSE:
                    evaluator.trace.dead.append(arguments[1])
                    return one
                two = evaluator.under(one.retries, self.run_thunk, arguments[1], state)
                return self.merge(one.retries, two, one._replace(retries=FALSE))
            case "primThrow":
                self._let_go(arguments[0], "an exception", target.site)
                throw = Throw(TRUE, call.parameters[0], arguments[0])
                return Outcome(FALSE, FALSE, (throw,), ready(BOTTOM), state)
            case "primStop":
                return Outcome(
                    FALSE, FALSE, (Throw(TRUE, types.UNKNOWN, None),), ready(BOTTOM), state
                )
            case "primCatchSTM":
                return self._catch(call, state)
            case "primSnapshot":
                return returning(ready(state))
            case "primBroadcast":
                return returning(evaluator.unit(), self._broadcast(call, state))
            case "primAny" | "primGuess":
                return returning(ready(evaluator.fresh("any", evaluator.layout.sort(result_type))))
            case "primRelease":
                text = primitives.text_of(evaluator, arguments[0])
                self._let_go(arguments[1], f"`{text}`", target.site)
                return returning(evaluator.unit())
            case "primUnsupported":
                text = primitives.text_of(evaluator, arguments[0])
                evaluator.emit(Event(Happening.UNSUPPORTED, text, target.site.span))
                return returning(evaluator.unit())
            case "primEach":
                return loops.each(self, call, state)
            case "primLift" | "primAtomically":
                return self.run_thunk(arguments[0], state)
            case "primAsk" if self.environment is not None:
                return returning(self.environment)
            case "primWithEnvironment" if self.environment is None:
                self.environment = arguments[0]
                try:
                    return self.run_thunk(arguments[1], state)
                finally:
                    self.environment = None
        reason = f"`{types.unqualified(target.site.name)}` inside a transaction"
        return self.not_understood(reason, target.site, Action(call), state)

    def _let_go(self, value: Thunk, text: str, site: Site) -> None:
        evaluator = self.evaluator
        to = reify.destination(text, site)
        _, happened = evaluator.capture(reify.hand_over, evaluator, value, None, to)
        evaluator.emit_all(events.without(happened, *events.UNDEFINED))

    def _broadcast(self, call: Partial, state: State) -> State:
        evaluator = self.evaluator
        channel = self._cell(call.arguments[0], call.parameters[0])
        if channel is None or evaluator.cells.owners(channel):
            return state

        def affects(cell: Term, type_: Type) -> bool:
            is_channel = evaluator.layout.may_be_same_type(type_, call.parameters[0])
            return is_channel and cell is not channel and not evaluator.cells.owners(cell)

        def may_be_linked_here(cell: Term) -> bool:
            return not evaluator.cells.allocated.keys().isdisjoint([cell, *alternatives(channel)])

        return store.Disturbed(state, affects, store.new_heap(evaluator), may_be_linked_here)

    def _catches(self, handled: Type, thrown: Type) -> Term:
        evaluator = self.evaluator
        plain = all(map(evaluator.layout.is_plain_exception, (handled, thrown)))
        # The project's own `toException` or `fromException` may decline its own type.
        is_lawful = plain or evaluator.program.home(thrown.name) is None
        if handled.name == types.SOME_EXCEPTION or (
            handled == thrown and is_lawful and not mentions_unknown(thrown)
        ):
            return TRUE
        if plain and handled.name != thrown.name:
            return FALSE
        return evaluator.fresh("caught", sorts.BOOL)

    def _catch(self, call: Partial, state: State) -> Outcome:
        evaluator = self.evaluator
        outcome, happened = evaluator.capture(self.run_thunk, call.arguments[0], state)
        crashes = events.when(happened, Happening.CRASH, Happening.UNSUPPORTED)
        evaluator.emit_all(events.survivable(happened))
        if not outcome.throws and crashes is FALSE:
            evaluator.trace.dead.append(call.arguments[1])
            return outcome
        handled = (evaluator.layout.signature(call.parameters[1])[0] or [types.UNKNOWN])[0]
        caught, passed, exception = [], [], None
        for throw in outcome.throws:
            catches = self._catches(handled, throw.type)
            caught.append(terms.conjoin(throw.condition, catches))
            passed.append(
                throw._replace(condition=terms.conjoin(throw.condition, terms.negate(catches)))
            )
            value = throw.value if throw.type == handled else None
            value = value or ready(evaluator.fresh("exception", evaluator.layout.sort(handled)))
            exception = (
                value if exception is None else evaluator.either(caught[-1], value, exception)
            )
        if crashes is not FALSE:
            # It is reported even if caught, but only by a check, which the handler may bring about.
            caught.append(terms.conjoin(crashes, evaluator.fresh("caught", sorts.BOOL)))
            value = ready(evaluator.fresh("exception", evaluator.layout.sort(handled)))
            exception = evaluator.either(caught[-1], value, exception or value)
        assert exception is not None
        handles, argument = terms.disjoin(*caught), exception
        outcome = outcome._replace(throws=tuple(t for t in passed if t.condition is not FALSE))
        if handles is FALSE:
            evaluator.trace.dead.append(call.arguments[1])
            return outcome
        handler = Thunk(
            compute=lambda: evaluator.apply(evaluator.force(call.arguments[1]), [argument])
        )
        return self.merge(
            handles, evaluator.under(handles, self.run_thunk, handler, state), outcome
        )

    def anything(self, result_type: Type, state: State) -> Outcome:
        """Commits with any result, or retries, or throws anything."""
        evaluator = self.evaluator
        retries = evaluator.fresh("blocks", sorts.BOOL)
        throws = terms.conjoin(terms.negate(retries), evaluator.fresh("throws", sorts.BOOL))
        commits = terms.conjoin(terms.negate(retries), terms.negate(throws))
        result = ready(evaluator.fresh("result", evaluator.layout.sort(result_type)))
        return Outcome(commits, retries, (Throw(throws, types.UNKNOWN, None),), result, state)

    def _stranger(self, action: Term, state: State) -> Outcome:
        """An action out of reach may write whatever it can get at."""
        evaluator, cells = self.evaluator, self.evaluator.cells
        if action.op is Op.IF:
            return self.run(
                Choice(action.arguments[0], action.arguments[1], action.arguments[2]), state
            )
        head, given = action, list[Term]()
        while head.op is Op.APPLY or (head.op is Op.CALL and head.head.name in ("$", reify.CAST)):
            head, given = head.arguments[0], [*given, *head.arguments[1:]]
        is_foreign = head.op is Op.CALL and head.head.body is None and not evaluator.frames
        reached: list[Term] = []
        has_records = False
        for argument in (*given, *head.arguments) if is_foreign else given:
            found = self._within_reach(argument)
            has_records |= found is None
            reached += found or ()
        reaches_all = has_records or not is_foreign
        if head in evaluator.reaching_globals:
            reached += [
                cell for owned in evaluator.session.guarded_globals.values() for cell in owned
            ]
        is_parameter = head.op is Op.VARIABLE and head not in cells.births
        name = evaluator.name_of(head) or "an action"
        self.strangers.append(Stranger(name, is_parameter, reaches_all, has_records))
        if not is_foreign and name != "unknown":
            evaluator.emit(Event(Happening.OPAQUE, name))

        def affects(cell: Term, _: Type) -> bool:
            return cell not in self.sealed if reaches_all else not cells.owners(cell)

        state = store.Disturbed(state, affects, store.new_heap(evaluator))
        for cell in reached:
            content = evaluator.layout.sort(store.content_type(evaluator, cell.sort.type))
            state = self.write(
                state, cell, cell.sort.type, ready(evaluator.fresh("changed", content))
            )
        type_ = action.sort.type
        is_typed = type_.arguments and not is_unknown(type_)
        return self.anything(type_.arguments[-1] if is_typed else types.UNKNOWN, state)

    def _within_reach(self, argument: Term) -> list[Term] | None:
        """The owned cells that an argument leads to; None if there is no telling."""
        evaluator = self.evaluator
        found = [cell for cell in evaluator.cells.exposed(argument) if evaluator.cells.owners(cell)]
        if not evaluator.layout.holds(argument.sort.type) & Holds.OWNED:
            return found
        if len(argument.sort.variants) != 1:
            return None
        (variant,) = argument.sort.variants
        if variant.name in evaluator.layout.invariants:
            evaluator.emit(Event(Happening.MET, subject=(argument, variant)))
        found += [follow(argument, cell) for cell in evaluator.session.owned.get(variant.name, ())]
        for position, sort in enumerate(variant.fields):
            if evaluator.layout.holds(sort.type) & Holds.OWNED:
                inner = self._within_reach(terms.select(variant, position, argument))
                if inner is None:
                    return None
                found += inner
        return found
