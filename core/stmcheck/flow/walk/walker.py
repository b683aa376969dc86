"""Follows IO code, with all that is known at each point, to the transactions in it."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from stmcheck.flow.directions import Directions
from stmcheck.flow.walk import constructions, effects, io_calls, lending, returning, transactions
from stmcheck.flow.walk.context import Context, Environment, Step, join
from stmcheck.flow.walk.facts import Deaf, Listener, Request, Role
from stmcheck.flow.walk.reads import MVAR_LOCKS, is_named_like_a_lock
from stmcheck.flow.walk.trail import Trail
from stmcheck.ir.core import Guarding
from stmcheck.logic import sorts, terms
from stmcheck.logic.terms import FALSE, Term
from stmcheck.symbolic import calls, events, primitives, reify
from stmcheck.symbolic.choices import gathered
from stmcheck.symbolic.events import Event, Happening, Receiver, Release
from stmcheck.symbolic.representation import Holds, is_unknown
from stmcheck.symbolic.values import (
    BOTTOM,
    Action,
    Choice,
    Closure,
    Named,
    Partial,
    Primitive,
    Site,
    Supplying,
    Thunk,
    TooLargeError,
    Value,
    Watch,
    ready,
)
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type, TypeVariable

_MOST_RELEASES = 24


def result_of(action_type: Type) -> Type:
    return action_type.arguments[-1] if action_type.arguments else types.UNKNOWN


class _Surroundings(NamedTuple):
    """What `ask` gives at some point: the environments set by `local`, and those given."""

    environments: tuple[Environment, ...]
    given: dict[Type, Thunk]


class Walker:
    def __init__(self, trail: Trail, listener: Listener) -> None:
        self.trail = trail
        self.listener = listener
        self.evaluator = trail.evaluator
        self._environments: dict[Type, Thunk] = {}
        self._surroundings: list[_Surroundings] = []
        self._releasing: list[object] = []

    def apart(self, directions: Directions) -> "Walker":
        """For a look at some code, which nobody hears of."""
        trail = self.trail
        other = Walker(Trail(self.evaluator, trail.root, trail.place, directions), Deaf())
        other._environments, other._surroundings = self._environments, self._surroundings
        return other

    def walk(self, action: Thunk, context: Context) -> Step | None:
        """None if the action does not return."""
        value, context = self.force(action, context)
        return self.run(value, context)

    def force(self, thunk: Thunk, context: Context) -> tuple[Value, Context]:
        value, happened = self.evaluator.capture(self.evaluator.force, thunk)
        if happened:
            context = effects.absorb(self, happened, context, is_forced=True)
            context = context.knowing(terms.negate(events.surely_stops(happened)))
        return value, context

    def any_value(self, type_: Type, context: Context, is_guess: bool = False) -> Step:
        if type_ == types.UNIT:
            return Step(self.evaluator.unit(), context)
        variable = self.evaluator.fresh("result", self.evaluator.layout.sort(type_))
        if is_guess:
            self.trail.guess([variable])
        else:
            self.evaluator.trace.received.add(variable)
        if not self.trail.strays:  # or it may be one of those
            self.trail.harmless.add(variable)
        return Step(ready(variable), context)

    def run(self, action: Value, context: Context) -> Step | None:
        evaluator = self.evaluator
        evaluator.steps -= 1
        action = gathered(action)
        match action:
            case Choice(condition, then, otherwise):
                one = self.run(then, context.where(condition))
                other = self.run(otherwise, context.where(terms.negate(condition)))
                return self._join(context, condition, one, other)
            case Action(Partial(Primitive() as target) as call):
                return self._primitive(target, call, context)
            case Action(Partial(Named() as target) as call):
                return io_calls.call(self, target, call, context)
            case Action(Partial(Supplying()) as call):
                return self.walk(Thunk(compute=lambda: calls.unfold(evaluator, call)), context)
            case Watch():
                return self._watch(action, context, context.private)
            case Term() if not self.trail.exposed(action):  # or a lost type has made it look so
                type_ = action.sort.type
                if lending.may_wait(self.trail, action):
                    self.trail.may_wait(context)
                # A monad that is not known may pass on the result of an action that it is given.
                is_guess = is_unknown(type_) and any(map(self._may_be_code, action.arguments))
                step = self.any_value(result_of(type_), self._after(type_, context), is_guess)
                if isinstance(result := step.result.value, Term):
                    if action not in evaluator.library_calls:
                        self.trail.harmless.discard(result)
                    if self.trail.reads.by_content:
                        self.trail.reads.sources[result] = action
                return step
        if action is BOTTOM:
            return None
        to = reify.destination("a monad that is not known", Site("", None))
        return self.any_value(types.UNKNOWN, effects.let_go(self, ready(action), to, context), True)

    def _watch(self, watch: Watch, context: Context, new: Mapping[Term, Thunk]) -> Step | None:
        """Invariants that begin at the same statement all see what the `new` variables hold."""
        built = {Event(Happening.BUILT, "", watch.code.invariant.span, watch): terms.TRUE}
        after = effects.absorb(self, built, context._replace(private={**new, **context.private}))
        private = {c: held for c, held in after.private.items() if c in context.private}
        body, after = Thunk(watch.code.body, watch.scope), after._replace(private=private)
        if isinstance(body.code, Guarding) and isinstance(
            inner := self.evaluator.peek(body), Watch
        ):
            return self._watch(inner, after, new)
        return self.walk(body, after)

    def _may_be_code(self, term: Term) -> bool:
        type_ = term.sort.type
        is_like_an_action = type_ == types.UNKNOWN or (is_unknown(type_) and bool(type_.arguments))
        return is_like_an_action or bool(self.evaluator.layout.holds(type_) & Holds.CODE)

    def _after(self, action: Type, context: Context) -> Context:
        """A monad that is not known may run the rest of the block more than once."""
        if action.name == types.IO or not context.private:
            return context
        return context._replace(repeated=frozenset(context.private))

    def _trust(self, action: Type) -> None:
        if isinstance(action, TypeVariable):
            monad = types.show_type(TypeVariable(action.name))
            self.trail.trusted[f"the instances of the monad `{monad}` are lawful"] = None

    def detached(self, action: Thunk, context: Context, to: Event | None) -> Context:
        """Follow an action that runs at any time, or never. Its result goes `to` somewhere."""
        inside = context.detached(self.evaluator.cells.clock)
        step = self.walk(action, inside)
        after = (
            effects.let_go(self, step.result, to, step.context)
            if step and to
            else step and step.context
        )
        return self.rejoin(context, after or inside)

    def _join(self, before: Context, condition: Term, *branches: Step | None) -> Step | None:
        one, other = (
            each and each._replace(context=effects.catch_up(self, each.context))
            for each in branches
        )
        return join(self.evaluator, before, condition, one, other)

    def rejoin(self, context: Context, inside: Context) -> Context:
        """Back in the code that started something detached."""
        taken = {
            cell
            for guard in self.trail.guards
            if terms.conjoin(guard.condition, *context.conditions) is not FALSE
            for cell in guard.candidates()
        }
        private = {cell: content for cell, content in context.private.items() if cell not in taken}
        return context._replace(private=private, built=inside.built)

    def release(self, event: Event, condition: Term, context: Context) -> Context:
        """An action has been handed to code that may run it."""
        assert isinstance(event.subject, Release)
        action, type_, receiver = event.subject
        assert isinstance(action, Action | Watch)
        type_ = self.evaluator.layout.representation(type_)
        self.trail.seals.followed.add(action)
        if action in self._releasing or len(self._releasing) > _MOST_RELEASES:
            if action not in self._releasing:
                raise TooLargeError
            return context
        inside, site = context.where(condition), Site("", event.span or self.trail.place)
        inside = inside.forked(self.evaluator.cells.clock)
        if receiver is not Receiver.CALLER and not io_calls.environment_carries(self, context):
            inside = inside._replace(environments=())
        text, outer = event.text or "code out of reach", self._environments
        is_followed = receiver in (Receiver.CALLER, Receiver.BYSTANDER)
        to = reify.destination(
            text, site, receiver if receiver and is_followed else Receiver.STRANGER
        )
        self._releasing.append(action)
        self._environments = {}
        try:
            if type_.name != types.STM:
                with self.trail.reads.locking(is_named_like_a_lock(event.text)):
                    return self.rejoin(context, self.detached(ready(action), inside, to))
            role = Role.RELEASED if receiver else Role.INSPECTED
            if receiver is Receiver.CALLER and not (self.trail.root.exported or self._is_trusted()):
                role = Role.STEP
            request = Request(ready(action), result_of(type_), site, role)
            inside = inside.detached(self.evaluator.cells.clock)
            step = transactions.transact(self, request, inside)
            return self.rejoin(
                context, effects.let_go(self, step.result, to, step.context) if step else inside
            )
        finally:
            self.trail.may_wait(context)
            self._releasing.pop()
            self._environments = outer

    def repeat(self, request: Request, context: Context) -> None:
        transactions.repeat(self, request, context)

    def _is_trusted(self) -> bool:
        """Then its callers see its contract, and not the actions that it gives them."""
        specification = self.evaluator.program.specification(self.trail.root.binding)
        return specification is not None and specification.assumed

    def _bind(self, call: Partial, context: Context) -> Step | None:
        evaluator = self.evaluator
        step = self.walk(call.arguments[0], context)
        if step is None:
            evaluator.trace.dead.append(call.arguments[1])
            return None
        result, context = step
        if evaluator.layout.holds(result_of(call.parameters[0])) & Holds.GUARDED:
            # A record owns its variables from the statement that makes it, however lazily.
            context = effects.absorb(self, constructions.inside(evaluator, result), context)
        continuation, context = self.force(call.arguments[1], context)
        self.name(result, continuation)
        return self.walk(Thunk(compute=lambda: evaluator.apply(continuation, [result])), context)

    def name(self, result: Thunk, function: Value) -> None:
        """Call a value what the user's function calls it."""
        if not isinstance(function, Closure) or function.scope.site is not None:
            return
        name = function.code.parameter
        value = self.evaluator.peek(result) if result.code is None else result.value
        if isinstance(value, Term) and value.op is terms.Op.VARIABLE and name[0] not in "$_":
            self.evaluator.names.setdefault(value, name)

    def _primitive(self, target: Primitive, call: Partial, context: Context) -> Step | None:
        evaluator, arguments, site = self.evaluator, call.arguments, target.site
        result_type = result_of(call.result)
        match primitives.name_of(target):
            case "primReturn":
                return Step(arguments[0], context)
            case "primBind" if types.unqualified(site.name).startswith(MVAR_LOCKS):
                with self.trail.reads.locking(True):
                    return self._bind(call, context)
            case "primBind":
                return self._bind(call, context)
            case "primAtomically":
                request = Request(arguments[0], result_type, site, Role.ATOMICALLY)
                return transactions.transact(self, request, context)
            case "primAny":
                return self.any_value(result_type, context)
            case "primGuess":
                self.trail.may_wait(context)
                return self.any_value(result_type, context, is_guess=True)
            case "primStop":
                self._trust(call.result)
                return None
            case "primRelease":
                to = reify.destination(f"`{primitives.text_of(evaluator, arguments[0])}`", site)
                return Step(evaluator.unit(), effects.let_go(self, arguments[1], to, context))
            case "primEither":
                which = evaluator.fresh("which", sorts.BOOL)
                one = self.walk(arguments[0], context.where(which))
                other = self.walk(arguments[1], context.where(terms.negate(which)))
                return self._join(context, which, one, other)
            case "primFork":
                after = self.detached(arguments[0], context.forked(evaluator.cells.clock), None)
                return Step(evaluator.unit(), after.forked(context.forked_at))
            case "primMayRethrow":
                facts = partial(returning.after_thread, self, arguments[0], context)
                return Step(evaluator.unit(), context.passing(facts))
            case "primCatch":
                step = self._catch(arguments[0], arguments[1], context)
                return step and Step(step.result, self._after(call.result, step.context))
            case "primEach":
                return io_calls.each(self, call, context)
            case "primAsk":
                self._trust(call.result)
                return Step(self._environment(result_type, context), context)
            case "primLift":
                return self.walk(arguments[0], context)
            case "primWithEnvironment":
                self.trail.lose(evaluator.cells.allocated)  # any action inside may ask for it
                new = Environment(arguments[0], call.parameters[0])
                kept = (other for other in context.environments if other.type != new.type)
                inner = _Surroundings((*kept, new), self._environments)
                return self._within(inner, arguments[1], context)
            case "primSurroundings":
                return Step(ready(terms.integer(self._remember(context))), context)
            case "primWithin":
                return self._within(self._recall(arguments[0]), arguments[1], context)
        # An STM action where IO was expected: the monad was not known.
        request = Request(ready(Action(call)), result_type, site, Role.RELEASED)
        return transactions.transact(self, request, context)

    def _catch(self, body: Thunk, handler: Thunk, context: Context) -> Step | None:
        trail = self.trail
        changes, adoptions = len(trail.changed), len(trail.guards)
        completes = self.evaluator.fresh("completes", sorts.BOOL)
        # The body runs whether or not it completes, so that is no condition of what it constructs.
        one = self.walk(body, context)
        trail.may_wait(context)  # an exception may have ended threads
        unsure = {
            *trail.changed[changes:],
            *(c for g in trail.guards[adoptions:] for c in g.candidates()),
        }
        private = {cell: content for cell, content in context.private.items() if cell not in unsure}
        interrupted = context._replace(
            private=private, built=one.context.built if one else context.built
        )
        other = self.walk(handler, interrupted)
        return self._join(context, completes, one, other)

    def _environment(self, type_: Type, context: Context) -> Thunk:
        layout = self.evaluator.layout
        for environment in reversed(context.environments):
            if layout.may_be_same_type(environment.type, type_):
                return environment.value
        if type_ not in self._environments:
            self._environments[type_] = ready(
                self.evaluator.cells.variable("env", layout.sort(type_), 0)
            )
        return self._environments[type_]

    def _remember(self, context: Context) -> int:
        for number, (environments, given) in enumerate(self._surroundings):
            if environments == context.environments and given is self._environments:
                return number
        self._surroundings.append(_Surroundings(context.environments, self._environments))
        return len(self._surroundings) - 1

    def _recall(self, token: Thunk) -> _Surroundings:
        number = self.evaluator.peek(token)
        if not isinstance(number, Term) or number.op is not terms.Op.CONSTANT:
            raise TooLargeError
        return self._surroundings[int(number.head)]

    def _within(self, inner: _Surroundings, action: Thunk, context: Context) -> Step | None:
        outer, self._environments = self._environments, inner.given
        try:
            step = self.walk(action, context._replace(environments=inner.environments))
        finally:
            self._environments = outer
        return step and Step(step.result, step.context._replace(environments=context.environments))
