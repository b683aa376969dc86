"""The contract wrapper: turns a contract into `Require` nodes around a function.

It is the paper's, as a rewrite of core terms, so that the symbolic evaluator and the interpreter
run the same code. At a call the precondition is the caller's `BAD` and the postcondition `UNR`; in
the function's own check, and again for each function that is passed as an argument, they swap.
Where a contract says "for all arguments", a *probe* stands for them: a free local, which the
symbolic evaluator binds to a variable and the interpreter to that variable's value.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stmcheck.ir import core
from stmcheck.ir.core import (
    NOW,
    OLD,
    Alternative,
    Anything,
    Apply,
    Arrow,
    Binding,
    Blame,
    Case,
    Constructor,
    Contract,
    Expr,
    Lambda,
    Let,
    Local,
    Satisfying,
    Shaped,
    Specification,
    Stateful,
)
from stmcheck.logic.finite import has_floats
from stmcheck.span import Span
from stmcheck.symbolic import lemmas
from stmcheck.symbolic.representation import Layout, field_types
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

WRAPPED = "$wrapped"
NO_CRASH = "it does not crash"
FINITE = "it is finite"
_OK = Satisfying("$ok", ())


class Probe(NamedTuple):
    local: str
    shown: str
    type: Type


class Wrapper(NamedTuple):
    """`code` has the probes free, and the bare function as `WRAPPED`."""

    code: Expr
    probes: list[Probe]


class Entry(NamedTuple):
    """A function applied to any arguments. `bindings` are in scope in the three expressions."""

    probes: list[Probe]
    bindings: tuple[Binding, ...]
    precondition: Expr
    call: Expr
    checked: Expr | None  # forcing it, and running it if it is an action, meets every `Require`
    stateful: Stateful | None


def _let(name: str, value: Expr, body: Expr) -> Expr:
    if isinstance(value, Local) and value.name == name:
        return body
    return Apply(Lambda(name, types.UNKNOWN, body), (value,))


def _primitive(layout: Layout, name: str, type_: Type, *arguments: Expr) -> Expr:
    """A primitive at the one type that matters. Which monad it is in makes no difference."""
    binding = layout.program.binding(types.PRIM + name)
    monad = types.TypeConstructor(types.STM)
    given = tuple(monad if name.startswith("m") else type_ for name in binding.type_variables)
    function = core.Global(binding.name, given, None)
    return Apply(function, arguments) if arguments else function


def _spine(contract: Contract) -> tuple[list[Arrow], Contract]:
    arrows = []
    while isinstance(contract, Arrow):
        arrows.append(contract)
        contract = contract.result
    return arrows, contract


def _is_first_order(contract: Contract) -> bool:
    if isinstance(contract, Shaped):
        return all(map(_is_first_order, contract.fields))
    return isinstance(contract, Satisfying | Anything)


def _is_total(contract: Contract) -> bool:
    if isinstance(contract, Shaped):
        return all(map(_is_total, contract.fields))
    return isinstance(contract, Satisfying)


@dataclass(slots=True)
class _Builder:
    layout: Layout
    function: str
    span: Span | None
    promises: bool = True  # whether callers may rely on what the contract says of the result
    probes: list[Probe] = field(default_factory=list)
    count: int = 0

    def name(self) -> str:
        self.count += 1
        return f"$w{self.count}"

    def truth(self, value: bool) -> Expr:
        return core.Construct(self._bools()[value], (), types.BOOL, None)

    def _bools(self) -> Sequence[Constructor]:
        return self.layout.constructors(types.BOOL)

    def if_(self, condition: Expr, then: Expr, otherwise: Expr) -> Expr:
        return Case(condition, (Alternative(self._bools()[True], (), then),), otherwise)

    def all_hold(self, conditions: Sequence[Expr], primitive: str = "primMayHold") -> Expr:
        result = self.truth(True)
        for condition in reversed(conditions):
            holds = _primitive(self.layout, primitive, types.BOOL, condition)
            result = self.if_(holds, result, self.truth(False))
        return result

    def split(self, type_: Type, count: int) -> tuple[list[Type], Type]:
        parameters, result = self.layout.signature(type_)
        for parameter in reversed(parameters[count:]):
            result = types.function(parameter, result)
        return (parameters + [types.UNKNOWN] * count)[:count], result

    def conditions(self, contract: Contract, value: Expr, type_: Type) -> list[tuple[Expr, str]]:
        """What the first-order parts of a contract demand of a value."""
        if isinstance(contract, Satisfying):
            return [(_primitive(self.layout, "primDefined", type_, value), NO_CRASH)] + [
                (_let(contract.name, value, clause.condition), clause.text)
                for clause in contract.predicate
            ]
        if not isinstance(contract, Shaped):
            return []
        names = tuple(self.name() for _ in contract.fields)
        found = [(self.truth(True), f"it is a `{types.unqualified(contract.constructor.name)}`")]
        for name, part, part_type in zip(
            names, contract.fields, field_types(contract.constructor, type_), strict=True
        ):
            found += self.conditions(part, Local(name), part_type)
        return [
            (Case(value, (Alternative(contract.constructor, names, c),), self.truth(False)), text)
            for c, text in found
        ]

    def finiteness(self, contract: Contract, value: Expr, type_: Type) -> list[tuple[Expr, str]]:
        """A function is checked on finite arguments, so its callers must pass such."""
        if not _is_total(contract) or not has_floats(self.layout.sort(type_)):
            return []
        return [(_primitive(self.layout, "primFinite", type_, value), FINITE)]

    def require(self, blame: Blame, conditions: list[tuple[Expr, str]], body: Expr) -> Expr:
        for condition, text in reversed(conditions):
            body = core.Require(blame, condition, text, self.function, self.span, body)
        return body

    def bind(self, action: Expr, name: str, type_: Type, rest: Expr) -> Expr:
        return _primitive(self.layout, "primBind", type_, action, Lambda(name, type_, rest))

    def around(
        self,
        action: Expr,
        contract: Contract,
        type_: Type,
        before: Callable[[list[tuple[Expr, str]], Expr], Expr],
        after: Callable[[list[tuple[Expr, str]], Contract, Expr, Type, Expr], Expr],
    ) -> Expr:
        """Run an action between the two sides of its contract."""
        result, result_type = self.name(), self.layout.representation(type_).arguments[-1]
        done = _primitive(self.layout, "primReturn", result_type, Local(result))
        if not isinstance(contract, Stateful):
            rest = after([], contract, Local(result), result_type, done)
            return self.bind(action, result, result_type, rest)
        snapshot = _primitive(self.layout, "primSnapshot", types.UNKNOWN)
        post = [(clause.condition, clause.text) for clause in contract.after]
        rest = after(post, contract.result, Local(result), result_type, done)
        rest = self.bind(action, result, result_type, self.bind(snapshot, NOW, types.UNIT, rest))
        pre = [(_let(NOW, Local(OLD), c.condition), c.text) for c in contract.before]
        return self.bind(snapshot, OLD, types.UNIT, before(pre, rest))

    def probe(self, shown: str, type_: Type) -> Local:
        self.probes.append(Probe(self.name(), shown, type_))
        return Local(self.probes[-1].local)

    def arbitrary(self, contract: Contract, shown: str, type_: Type, blame: Blame) -> Expr:
        """Any value of the contract's shape; `blame` is for a misuse of it."""
        if isinstance(contract, Anything):
            crashes = self.probe(f"{shown} crashes", types.BOOL)
            crash = core.Bad(f"the use of `{shown}`, which may be undefined", self.span)
            return self.if_(crashes, crash, self.probe(shown, type_))
        if isinstance(contract, Arrow):
            return self.trusting(contract, self.probe(shown, type_), type_, blame, given=True)
        if isinstance(contract, Shaped) and not _is_total(contract):
            parts = zip(contract.fields, field_types(contract.constructor, type_), strict=True)
            fields = tuple(
                self.arbitrary(part, f"{shown}{position}", part_type, blame)
                for position, (part, part_type) in enumerate(parts, 1)
            )
            return core.Construct(contract.constructor, fields, type_, None)
        return self.probe(shown, type_)

    def demand(self, contract: Contract, value: Expr, type_: Type, blame: Blame, k: Expr) -> Expr:
        """Check all of a value against a contract, and go on with `k`."""
        match contract:
            case Satisfying():
                conditions = self.conditions(contract, value, type_)
                if blame is Blame.CALLER:
                    return self.require(blame, conditions, k)
                return Case(conditions[0][0], (), self.require(blame, conditions[1:], k))
            case Shaped(constructor, fields):
                names = tuple(self.name() for _ in fields)
                inside = self.truth(True)
                parts = zip(names, fields, field_types(constructor, type_), strict=True)
                for name, part, part_type in reversed(list(parts)):
                    inside = self.demand(part, Local(name), part_type, blame, inside)
                text = f"it is a `{types.unqualified(constructor.name)}`"
                wrong = self.require(blame, [(self.truth(False), text)], self.truth(True))
                return Case(Case(value, (Alternative(constructor, names, inside),), wrong), (), k)
            case Arrow() | Stateful():
                entry = self.enter(contract, value, type_, (), blame, whole=False)
                if entry.checked is None:
                    return k
                checked = entry.checked
                if self.layout.is_action(self.split(type_, len(entry.bindings))[1]):
                    reason = "a contract on an action that is passed as an argument"
                    unread = core.Unsupported(reason, types.BOOL, (), self.span)
                    checked = self.require(blame, [(unread, reason)], self.truth(True))
                inside = self.if_(entry.precondition, checked, self.truth(True))
                return Case(Let(entry.bindings, inside), (), k)
        return k

    def enter(
        self,
        contract: Contract,
        function: Expr,
        type_: Type,
        shown: Sequence[str],
        blame: Blame,
        whole: bool,
    ) -> Entry:
        """Apply a function to arbitrary arguments: all that it takes if `whole`."""
        arrows, last = _spine(contract)
        if whole and not isinstance(last, Shaped | Stateful):
            missing = len(self.layout.signature(type_)[0]) - len(arrows)
            if isinstance(last, Anything) or not getattr(last, "predicate", ()):
                arrows += [Arrow(self.name(), _OK, last) for _ in range(missing)]
        parameters, result_type = self.split(type_, len(arrows))
        bindings, assumed = [], []
        for position, (arrow, parameter) in enumerate(zip(arrows, parameters, strict=True)):
            named = shown[position] if position < len(shown) else arrow.name
            named = f"arg{position + 1}" if named.startswith("$") else named
            value = self.arbitrary(arrow.argument, named, parameter, blame)
            bindings.append(Binding(arrow.name, (), parameter, value))
            found = self.conditions(arrow.argument, Local(arrow.name), parameter)
            assumed += [condition for condition, text in found if text != NO_CRASH]
        call = Apply(function, tuple(Local(a.name) for a in arrows)) if arrows else function
        checked: Expr | None = None
        if self.layout.is_action(result_type) and not isinstance(last, Anything):
            stop = _primitive(self.layout, "primStop", types.UNIT)
            checked = self.around(
                call,
                last,
                result_type,
                lambda pre, rest: self.if_(self.all_hold([c for c, _ in pre]), rest, stop),
                lambda post, part, value, part_type, done: self.require(
                    blame, post, self.demand(part, value, part_type, blame, done)
                ),
            )
        elif not isinstance(last, Anything):
            result = self.name()
            demanded = self.demand(last, Local(result), result_type, blame, Local(result))
            checked = _let(result, call, demanded)
        stateful = last if isinstance(last, Stateful) else None
        return Entry(self.probes, tuple(bindings), self.all_hold(assumed), call, checked, stateful)

    def trusting(
        self, contract: Contract, function: Expr, type_: Type, blame: Blame, given: bool
    ) -> Expr:
        """A function as its callers see it. Of one that is `given`, only the contract is known."""
        arrows, last = _spine(contract)
        parameters, result_type = self.split(type_, len(arrows))
        premises = [
            condition
            for arrow, parameter in zip(arrows, parameters, strict=True)
            for condition, _ in self.conditions(arrow.argument, Local(arrow.name), parameter)
        ]
        finite = [
            each
            for arrow, parameter in zip(arrows, parameters, strict=True)
            for each in self.finiteness(arrow.argument, Local(arrow.name), parameter)
            if not given
        ]
        premises += [condition for condition, _ in finite]
        reliable = given or (self.promises and all(_is_first_order(a.argument) for a in arrows))

        def before(pre: list[tuple[Expr, str]], rest: Expr) -> Expr:
            return self.require(blame, pre, rest)

        def after(
            post: list[tuple[Expr, str]], part: Contract, value: Expr, part_type: Type, k: Expr
        ) -> Expr:
            if given and not _is_total(part) and not self.layout.is_action(result_type):
                reason = f"a result that the contract of `{self.function}` lets be undefined"
                k = Case(core.Unsupported(reason, types.BOOL, (), self.span), (), k)
            if not reliable:
                return k
            pre = last.before if isinstance(last, Stateful) else ()
            before_too = [_let(NOW, Local(OLD), clause.condition) for clause in pre]
            met = self.all_hold(premises + before_too, "primHolds")
            of_result = self.conditions(part, value, part_type)
            # The proof says nothing of a call that has no result.
            for defined in [c for c, text in of_result if text == NO_CRASH and not given]:
                of_result = [(Case(defined, (), c), text) for c, text in of_result]
            promised = [
                (self.if_(met, condition, self.truth(True)), "" if given else self.function)
                for condition, _ in post + of_result
            ]
            return self.require(Blame.NOBODY, promised, k)

        call = Apply(function, tuple(Local(a.name) for a in arrows)) if arrows else function
        if not self.layout.is_action(result_type):
            result = self.name()
            body = _let(result, call, after([], last, Local(result), result_type, Local(result)))
        elif isinstance(last, Anything):
            body = call
        else:
            body = self.around(call, last, result_type, before, after)
        body = self.require(blame, finite, body)
        for arrow, parameter in reversed(list(zip(arrows, parameters, strict=True))):
            body = self.demand(arrow.argument, Local(arrow.name), parameter, blame, body)
        for arrow, parameter in reversed(list(zip(arrows, parameters, strict=True))):
            body = Lambda(arrow.name, parameter, body)
        return body


def at_call(
    layout: Layout,
    specification: Specification,
    type_: Type,
    values: Mapping[str, Type],
    span: Span | None,
) -> Wrapper:
    """The function as a caller sees it. An assumption's text names what it rests on, if any."""
    function = specification.function
    promises = specification.assumed or lemmas.holds_at(layout, function, type_, values)
    builder = _Builder(layout, function, span, promises)
    code = builder.trusting(
        specification.contract, Local(WRAPPED), type_, Blame.CALLER, specification.assumed
    )
    return Wrapper(code, builder.probes)


def entry(layout: Layout, binding: Binding, specification: Specification | None) -> Entry:
    """The function as its own checks see it."""
    builder = _Builder(layout, binding.name, binding.span)
    contract = specification.contract if specification else Anything()
    return builder.enter(
        contract, Local(WRAPPED), binding.type, binding.parameters, Blame.FUNCTION, whole=True
    )
