"""Call-by-need evaluation of the core language. It shares no code with symbolic evaluation."""

from collections.abc import Callable, Sequence

from stmcheck.checks.obligation import Watched
from stmcheck.ir import core
from stmcheck.ir.core import Blame, Expr
from stmcheck.ir.walk import subexpressions
from stmcheck.logic.finite import has_floats
from stmcheck.logic.reals import NoResult, Operation, Real
from stmcheck.logic.terms import ARITHMETIC as OPERATIONS
from stmcheck.replay.values import (
    BrokenContractError,
    Cell,
    Closure,
    CrashError,
    Data,
    Generic,
    Moment,
    Native,
    Primitive,
    RaisedError,
    Scope,
    State,
    StuckError,
    Thunk,
    Value,
)
from stmcheck.span import Span
from stmcheck.symbolic import contract_wrapper
from stmcheck.symbolic.making import COERCE, IDENTITY
from stmcheck.symbolic.primitives import ARITHMETIC, INT_BOUNDS, THROWN
from stmcheck.symbolic.representation import CELLS, Layout
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

FUEL = 100_000
OUT_OF_FUEL = "a computation that did not end in time"
_LARGEST_BITS = 100_000
_DEEPEST = 4000  # thunks being forced


def _branch(code: core.Case, value: Value, scope: Scope, chosen: Span | None) -> Moment:
    """A test that has chosen between actions."""
    spans = (getattr(part, "span", None) for part in subexpressions(code.scrutinee))
    span = scope.site or next(filter(None, spans), chosen)
    if not isinstance(value, Data):
        return Moment(span, f"the condition is {value}")
    name = types.unqualified(value.constructor.name)
    tested = code.scrutinee.name if isinstance(code.scrutinee, core.Local) else "$"
    subject = "the case" if tested.startswith("$") else f"`{tested}`"
    return Moment(span, f"{subject} is `{'_ : _' if name == ':' else name}`")


class Interpreter:
    """With `top_level`, `probe` and `supplied`, a counterexample gives variables and instances."""

    def __init__(self, layout: Layout, fuel: int = FUEL) -> None:
        self.layout = layout
        self.program = layout.program
        self.fuel = fuel
        self.watched: Watched | None = None
        self.top_level: Callable[[core.Global], Thunk] | None = None
        self.probe: (
            Callable[[contract_wrapper.Probe, dict[str, Type], Span | None], Thunk] | None
        ) = None
        self.supplied: Callable[[str, tuple[Type, ...]], Thunk | None] | None = None
        self.perform: Callable[[Thunk], Value] | None = None
        self._depth = 0
        self.moments: list[Moment] = []
        self._constants: dict[tuple[str, tuple[Type, ...]], Thunk] = {}

    def force(self, thunk: Thunk) -> Value:
        if thunk.value is None:
            if thunk.running:
                raise StuckError("a value that is defined by itself")
            thunk.running = True
            self._depth += 1
            try:
                if self._depth > _DEEPEST:
                    raise StuckError(OUT_OF_FUEL)
                if thunk.compute is not None:
                    thunk.value = thunk.compute()
                else:
                    assert thunk.code is not None
                    assert thunk.scope is not None
                    thunk.value = self.evaluate(thunk.code, thunk.scope)
            finally:
                thunk.running = False
                self._depth -= 1
        return thunk.value

    def force_deeply(self, thunk: Thunk) -> None:
        self.not_finite(thunk)

    def not_finite(self, thunk: Thunk) -> Real | None:
        """Forces all of a value, and gives the first NaN or infinity in it."""
        pending, found = [thunk], None
        while pending:
            self.spend()
            value = self.force(pending.pop())
            if isinstance(value, Data):
                pending += reversed(value.fields)
            elif isinstance(value, Real) and not value.is_finite():
                found = found or value
        return found

    def refuel(self) -> None:
        """Let one more small thing be done after the fuel may have run out."""
        self.fuel = max(self.fuel, FUEL // 10)

    def spend(self) -> None:
        self.fuel -= 1
        if self.fuel < 0:
            raise StuckError(OUT_OF_FUEL)

    def holds(self, condition: Thunk) -> bool:
        try:
            return self.force(condition) is True
        except CrashError:
            return False

    def _delay(self, code: Expr, scope: Scope) -> Thunk:
        if isinstance(code, core.Local) and isinstance(found := scope.locals[code.name], Thunk):
            return found
        return Thunk(code, scope)

    def evaluate(self, code: Expr, scope: Scope) -> Value:
        self.spend()
        match code:
            case core.Local(name, given):
                found = scope.locals[name]
                if isinstance(found, Thunk):
                    return self.force(found)
                return self._instance(found.binding, self._types(given, scope), found.scope)
            case core.Apply(function, arguments):
                return self.apply(
                    self.evaluate(function, scope), [self._delay(a, scope) for a in arguments]
                )
            case core.Lambda():
                return Closure(code, scope)
            case core.Global(name, given, span):
                return self._global(name, self._types(given, scope), scope.site or span)
            case core.Method(name, given, type_, span):
                method = self.program.method(name, given := self._types(given, scope))
                if method is None:
                    if self.supplied and (result := self.supplied(name, given)):
                        count = len(self.layout.signature(types.substitute(type_, scope.types))[0])
                        return self._constantly(result, count)
                    raise StuckError(f"`{types.unqualified(name)}`")
                return self._global(method.name, method.types, scope.site or span)
            case core.Case():
                return self._case(code, scope)
            case core.Literal(number):
                return number
            case core.Construct():
                return self._construct(code, scope)
            case core.Let(bindings, body):
                bound = dict(scope.locals)
                inner = Scope(bound, scope.types, scope.site)
                for binding in bindings:
                    is_generic = bool(binding.type_variables)
                    bound[binding.name] = (
                        Generic(binding, inner) if is_generic else Thunk(binding.body, inner)
                    )
                return self.evaluate(body, inner)
            case core.Bad(reason, span):
                raise CrashError(reason, scope.site or span)
            case core.Contents(cell, state_name):
                state, target = (
                    self.evaluate(core.Local(state_name), scope),
                    self.evaluate(cell, scope),
                )
                if not isinstance(state, State) or not isinstance(target, Cell):
                    raise StuckError("a value of an unexpected type")
                return self.force(state.read(target))
            case core.Guarding():
                return self.evaluate(code.body, scope)
            case core.Require():
                self._require(code, scope)
                return self.evaluate(code.body, scope)
            case core.External():
                return self._external(code, scope)
            case core.Unsupported(reason):
                raise StuckError(reason)

    def _constantly(self, result: Thunk, parameters: int) -> Value:
        if not parameters:
            return self.force(result)
        return Native(lambda _: self._constantly(result, parameters - 1), "_")

    def _types(self, given: tuple[Type, ...], scope: Scope) -> tuple[Type, ...]:
        return tuple([types.substitute(type_, scope.types) for type_ in given])

    def _instance(self, binding: core.Binding, given: tuple[Type, ...], scope: Scope) -> Value:
        assert binding.body is not None
        values = {**scope.types, **dict(zip(binding.type_variables, given, strict=False))}
        return self.evaluate(binding.body, Scope(scope.locals, values, scope.site))

    def _external(self, code: core.External, scope: Scope) -> Value:
        def stuck() -> Value:
            raise StuckError(f"`{code.name}`")

        type_ = types.substitute(code.type, scope.types)
        specification = self.program.specification(code.name)
        general = (specification and specification.type) or type_
        given = types.matching(general, type_)
        return self._watching(code.name, Thunk(compute=stuck), general, given, code.span)

    def _watching(
        self, name: str, bare: Thunk, type_: Type, given: dict[str, Type], site: Span | None
    ) -> Value:
        """Put the wrapper round the one call whose precondition is in question."""
        specification = self.program.specification(name) if self.watched else None
        if specification is None or self.watched != Watched(
            Blame.CALLER, specification.function, site
        ):
            return self.force(bare)
        code, probes = contract_wrapper.at_call(self.layout, specification, type_, given, site)
        assert self.probe is not None
        bound = {probe.local: self.probe(probe, given, site) for probe in probes}
        return self.evaluate(code, Scope({contract_wrapper.WRAPPED: bare, **bound}, given))

    def _global(self, name: str, given: tuple[Type, ...], site: Span | None) -> Value:
        if name == COERCE and self.layout.is_same_at_run_time(*given):
            name, given = IDENTITY, given[:1]
        binding = self.program.binding(name)
        values = dict(zip(binding.type_variables, given, strict=False))
        if binding.body is None:
            if not name.startswith(types.PRIM):
                raise StuckError(f"`{types.unqualified(name)}`")
            parameters, result = types.split_function(binding.type)
            parameters = [types.substitute(parameter, values) for parameter in parameters]
            primitive = Primitive(
                name.removeprefix(types.PRIM), parameters, types.substitute(result, values), site
            )
            return primitive if parameters else self._primitive(primitive)
        if self.program.is_library(name):
            return self._instance(binding, given, Scope({}, {}, site))
        if (name, given) not in self._constants:
            is_variable = (
                binding.type.name != types.ARROW and self.layout.holds(binding.type) & CELLS
            )
            if is_variable and self.top_level and not self.layout.is_action(binding.type):
                self._constants[name, given] = self.top_level(core.Global(name, given, None))
            else:
                self._constants[name, given] = Thunk(binding.body, Scope({}, values))
        return self._watching(name, self._constants[name, given], binding.type, values, site)

    def _require(self, code: core.Require, scope: Scope) -> None:
        watched = self.watched
        if code.blame is Blame.NOBODY:
            # A function that the counterexample makes up must keep to its contract.
            is_made_up = not code.text and (not watched or watched.blame is not Blame.CALLER)
            if is_made_up and not self.holds(Thunk(code.condition, scope)):
                raise StuckError("a function argument that breaks its contract")
        elif watched and (code.blame, code.function) == (watched.blame, watched.function):
            self.watched = None
            try:
                holds = self.holds(Thunk(code.condition, scope))
            finally:
                self.watched = watched
            if not holds:
                raise BrokenContractError(code.text)

    def _construct(self, code: core.Construct, scope: Scope) -> Value:
        constructor = code.constructor
        if constructor.type_name == types.BOOL.name:
            return constructor.index == 1
        if self.layout.is_erased(constructor):
            return self.evaluate(code.arguments[0], scope)
        fields = tuple([self._delay(argument, scope) for argument in code.arguments])
        for field, strict in zip(fields, constructor.strict, strict=False):
            if strict or constructor.is_newtype:
                self.force(field)
        return Data(constructor, fields)

    def _case(self, code: core.Case, scope: Scope) -> Value:
        if code.alternatives and code.alternatives[0].constructor.is_newtype:
            (alternative,) = code.alternatives
            inside = wrapped = self._delay(code.scrutinee, scope)
            if not self.layout.is_erased(alternative.constructor):
                inside = Thunk(
                    compute=lambda: self.force(self._data(self.force(wrapped)).fields[0])
                )
            bound = {**scope.locals, alternative.variables[0]: inside}
            return self.evaluate(alternative.body, Scope(bound, scope.types, scope.site))
        value, moment = self.evaluate(code.scrutinee, scope), len(self.moments)
        result = self._alternative(code, value, scope)
        is_test = isinstance(value, bool) or (isinstance(value, Data) and scope.site is None)
        if (
            isinstance(result, Primitive)
            and is_test
            and len(code.alternatives) + bool(code.default) > 1
        ):
            self.moments.insert(moment, _branch(code, value, scope, result.site))
        return result

    def _alternative(self, code: core.Case, value: Value, scope: Scope) -> Value:
        for alternative in code.alternatives:
            if isinstance(value, bool):
                if alternative.constructor.index == value:
                    return self.evaluate(alternative.body, scope)
            elif self._data(value).constructor.name == alternative.constructor.name:
                fields = zip(alternative.variables, self._data(value).fields, strict=True)
                bound = {**scope.locals, **dict(fields)}
                return self.evaluate(alternative.body, Scope(bound, scope.types, scope.site))
        if code.default is None:
            raise StuckError("a value of an unexpected type")
        return self.evaluate(code.default, scope)

    def _data(self, value: Value) -> Data:
        if not isinstance(value, Data):
            raise StuckError("a value of an unexpected type")
        return value

    def apply(self, function: Value, arguments: Sequence[Thunk]) -> Value:
        for argument in arguments:
            if isinstance(function, Closure):
                code, scope = function.code, function.scope
                bound = {**scope.locals, code.parameter: argument}
                function = self.evaluate(code.body, Scope(bound, scope.types, scope.site))
            elif isinstance(function, Native):
                function = function.call(argument)
            elif isinstance(function, Primitive) and len(function.arguments) < len(
                function.parameters
            ):
                given = (*function.arguments, argument)
                function = Primitive(
                    function.name, function.parameters, function.result, function.site, given
                )
                if len(given) == len(function.parameters):
                    function = self._primitive(function)
            else:
                raise StuckError("a value of an unexpected type")
        return function

    def text(self, string: Thunk) -> str:
        characters = []
        while fields := self._data(self.force(string)).fields:
            characters.append(chr(self._number(fields[0])))
            string = fields[1]
        return "".join(characters)

    def _number(self, thunk: Thunk) -> int:
        value = self.force(thunk)
        if not isinstance(value, int):
            raise StuckError("a value of an unexpected type")
        return value

    def _in_range(self, number: int, call: Primitive) -> int:
        type_ = self.layout.representation(call.result)
        low, high = types.INTEGER_RANGES.get(type_.name, (None, None))
        if low is None:
            is_int = type_ != types.INTEGER
            if (
                is_int and not INT_BOUNDS[0] <= number <= INT_BOUNDS[1]
            ) or number.bit_length() > _LARGEST_BITS:
                raise StuckError("an overflow of `Int`")
            return number
        if low <= number and (high is None or number <= high):
            return number
        if high is None:
            raise CrashError("an underflow of `Natural`", call.site)
        if type_ == types.CHAR:
            raise CrashError("a number that is no `Char`", call.site)
        if call.name in ("primDiv", "primQuot"):
            raise CrashError("an overflow in division", call.site)
        return (number - low) % (high - low + 1) + low

    def _primitive(self, call: Primitive) -> Value:
        name, arguments = call.name, call.arguments
        if name in ARITHMETIC:
            return self._in_range(OPERATIONS[ARITHMETIC[name]](*map(self._number, arguments)), call)
        match name:
            case "primEqual":
                return self.force(arguments[0]) == self.force(arguments[1])
            case "primLess":
                return self._number(arguments[0]) < self._number(arguments[1])
            case "primAtMost":
                return self._number(arguments[0]) <= self._number(arguments[1])
            case "primConvert":
                return self._in_range(self._number(arguments[0]), call)
            case "primUnary" | "primBinary":
                return self._operate(call)
            case "primFinite":
                sort = self.layout.sort(call.parameters[0])
                return not has_floats(sort) or self.not_finite(arguments[0]) is None
            case "primIsFloating":
                return self.layout.sort(call.parameters[0]).format is not None
            case "primIsReal":
                return self.layout.is_real(call.parameters[0])
            case "primMinBound" | "primMaxBound":
                low, high = types.INTEGER_RANGES[self.layout.representation(call.result).name]
                return (INT_BOUNDS if high is None else (low or 0, high))[name == "primMaxBound"]
            case "primCrash":
                raise CrashError(self.text(arguments[0]), call.site)
            case "primRaise":
                raise RaisedError(THROWN, call.site, call.parameters[0], arguments[0])
            case "primMayForce":
                self.force(arguments[0])
                return self.force(arguments[1])
            case "primGiven":
                if not self.holds(arguments[0]):
                    raise StuckError("a state that the library never gets into")
                return self.force(arguments[1])
            case "primDefined":
                self.force_deeply(arguments[0])
                return True
            case "primIsShuffled" | "primIsRepeat" | "primIsCount":
                return False
            case "primUnshuffled":
                return self.force(arguments[0])
            case "primHolds" | "primMayHold":
                return self.holds(arguments[0])
            case "primHasPlainOrder":
                return self.layout.has_plain_order(call.parameters[0])
            case "primDistinct":
                return self._cells(arguments[0]).isdisjoint(self._cells(arguments[1]))
            case "primUnsafePerformIO":
                if self.perform is None:
                    raise StuckError("`unsafePerformIO`")
                return self.perform(arguments[0])
        return call

    def _operate(self, call: Primitive) -> Value:
        from stmcheck.logic.ieee import compute  # most runs never need it

        name, *arguments = call.arguments
        operands = [self.force(argument) for argument in arguments]
        for operand, type_ in zip(operands, call.parameters[1:], strict=True):
            if not isinstance(operand, Real if self.layout.sort(type_).is_real() else int):
                raise StuckError("a value of an unexpected type")
        try:
            format_ = self.layout.sort(call.result).format
            return compute(Operation(self.text(name)), operands, format_)
        except NoResult as reason:
            raise StuckError(str(reason)) from None

    def _cells(self, thunk: Thunk) -> set[Cell]:
        self.spend()
        value = self.force(thunk)
        if isinstance(value, Data):
            return {cell for field in value.fields for cell in self._cells(field)}
        return {value} if isinstance(value, Cell) else set()

    def unit(self) -> Thunk:
        return Thunk(value=Data(self.layout.constructors(types.UNIT)[0], ()))
