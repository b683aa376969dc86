"""Turns symbolic values into the interpreter's, given a value for each variable.

Wherever a thunk still has its code, that code is kept: only the variables are replaced.
"""

from collections.abc import Iterator, Mapping

from stmcheck.ir import core
from stmcheck.logic import evaluate as logic
from stmcheck.logic import terms
from stmcheck.logic.printer import show_value
from stmcheck.logic.reals import Real
from stmcheck.logic.sorts import Kind, Sort
from stmcheck.logic.terms import Op, Term
from stmcheck.replay import values as concrete
from stmcheck.replay.interpreter import Interpreter
from stmcheck.replay.values import CrashError, StuckError
from stmcheck.span import Span
from stmcheck.symbolic import calls, contract_wrapper, events
from stmcheck.symbolic import values as symbolic
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Happening
from stmcheck.symbolic.representation import CELLS
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type


class _Locals(Mapping[str, concrete.Thunk | concrete.Generic]):
    def __init__(self, concretiser: "Concretiser", scope: symbolic.Scope) -> None:
        self._concretiser, self._scope = concretiser, scope

    def __getitem__(self, name: str) -> concrete.Thunk | concrete.Generic:
        entry = self._scope.locals[name]
        if isinstance(entry, symbolic.Thunk):
            return self._concretiser.thunk(entry)
        return self._concretiser.definition(entry)

    def __iter__(self) -> Iterator[str]:
        return iter(self._scope.locals)

    def __len__(self) -> int:
        return len(self._scope.locals)


class Concretiser:
    def __init__(self, evaluator: Evaluator, model: logic.Model) -> None:
        """Besides variables, the model may settle tests that cannot be evaluated."""
        self.evaluator, self.model = evaluator, model
        self._granted = {t: terms.boolean(bool(v)) for t, v in model.items() if t.arguments}
        self.interpreter = Interpreter(evaluator.layout)
        self.interpreter.top_level = self._top_level
        self.interpreter.probe = self._probe
        self.interpreter.supplied = self._supplied
        self._thunks: dict[object, concrete.Thunk] = {}
        self._cells: dict[Term, concrete.Cell] = {}

    def _top_level(self, code: core.Global) -> concrete.Thunk:
        thunk = symbolic.Thunk(code, symbolic.Scope({}, {}))
        return concrete.Thunk(compute=lambda: self.value(self.evaluator.peek(thunk)))

    def _probe(
        self, probe: contract_wrapper.Probe, values: dict[str, Type], span: Span | None
    ) -> concrete.Thunk:
        return self.lazily(calls.probe_variable(self.evaluator, probe, values, span))

    def _supplied(self, method: str, given: tuple[Type, ...]) -> concrete.Thunk | None:
        """The instance that always gives one record will do, if no other record was asked for."""
        results = list(self.evaluator.supplied.get((method, given), {}).values())
        return self.lazily(results[0]) if len(results) == 1 else None

    def evaluate(self, term: Term) -> logic.Value:
        try:
            settled = terms.replace(term, self._granted) if self._granted else term
            return logic.evaluate(settled, self.model)
        except logic.Stuck as stuck:
            raise StuckError("a value that is not known") from stuck

    def scope(self, scope: symbolic.Scope) -> concrete.Scope:
        return concrete.Scope(_Locals(self, scope), scope.types, scope.site and scope.site.span)

    def definition(self, entry: symbolic.Definition) -> concrete.Thunk | concrete.Generic:
        if entry.binding.type_variables:
            return concrete.Generic(entry.binding, self.scope(entry.scope))
        if entry not in self._thunks:
            self._thunks[entry] = concrete.Thunk(entry.binding.body, self.scope(entry.scope))
        return self._thunks[entry]

    def thunk(self, thunk: symbolic.Thunk) -> concrete.Thunk:
        if thunk not in self._thunks:
            if thunk.code is not None and thunk.scope is not None:
                self._thunks[thunk] = concrete.Thunk(thunk.code, self.scope(thunk.scope))
            elif thunk.options is not None:
                condition, then, otherwise = thunk.options
                self._thunks[thunk] = concrete.Thunk(
                    compute=lambda: self.interpreter.force(
                        self.thunk(then if self.evaluate(condition) else otherwise)
                    )
                )
            else:
                self._thunks[thunk] = concrete.Thunk(compute=lambda: self._computed(thunk))
        return self._thunks[thunk]

    def _computed(self, thunk: symbolic.Thunk) -> concrete.Value:
        value, happened = self.evaluator.capture(self.evaluator.force, thunk)
        if self.evaluate(events.when(happened, *events.UNDEFINED)):
            for event, condition in events.of_kind(happened, Happening.CRASH):
                is_plain = event.certainty is events.Certainty.SURE and event.subject is None
                if is_plain and self.evaluate(condition):
                    raise CrashError(event.text, event.span)
            raise StuckError("a value that may be undefined")
        return self.value(value)

    def lazily(self, term: Term) -> concrete.Thunk:
        return concrete.Thunk(compute=lambda: self.value(term))

    def value(self, value: symbolic.Value) -> concrete.Value:
        match value:
            case Term():
                return self._term(value)
            case symbolic.Data():
                return concrete.Data(value.constructor, tuple(map(self.thunk, value.fields)))
            case symbolic.Closure():
                return concrete.Closure(value.code, self.scope(value.scope))
            case symbolic.Choice():
                return self.value(value.then if self.evaluate(value.condition) else value.otherwise)
            case symbolic.Action():
                return self._call(value.call)
            case symbolic.Partial():
                return self._call(value)
            case symbolic.Watch():
                return self.interpreter.evaluate(value.code.body, self.scope(value.scope))
        raise StuckError("a value that is not known")

    def _call(self, call: symbolic.Partial) -> concrete.Value:
        target, interpreter = call.target, self.interpreter
        function: concrete.Value
        if isinstance(target, symbolic.Supplying):
            function = interpreter.force(self.thunk(target.function))
        elif isinstance(target, symbolic.Foreign):
            raise StuckError(f"`{target.name}`")
        elif isinstance(target, symbolic.Named) and not target.definition.is_global:
            scope = concrete.Scope({"f": self.definition(target.definition)}, {})
            function = interpreter.evaluate(core.Local("f", target.types), scope)
        else:
            name = (
                target.definition.binding.name
                if isinstance(target, symbolic.Named)
                else target.name
            )
            code: core.Expr = core.Global(name, target.types, target.site.span)
            if isinstance(target, symbolic.Primitive) and not name.startswith(types.PRIM):
                code = core.Method(name, target.types, types.UNKNOWN, target.site.span)
            function = interpreter.evaluate(code, concrete.Scope({}, {}))
        return interpreter.apply(function, [self.thunk(argument) for argument in call.arguments])

    def cell(self, term: Term) -> concrete.Cell:
        """Two terms give the same cell exactly if they are the same variable in the model."""
        while term.op is Op.IF:
            term = term.arguments[1 if self.evaluate(term.arguments[0]) else 2]
        if term not in self._cells:
            same = (
                cell
                for other, cell in self._cells.items()
                if self.evaluate(self.evaluator.cells.same(term, other))
            )
            self._cells[term] = next(same, None) or concrete.Cell()
        return self._cells[term]

    def _term(self, term: Term) -> concrete.Value:
        sort, layout = term.sort, self.evaluator.layout
        if sort.kind is Kind.CELL or (
            term.op is Op.IF and term.arguments[1].sort.kind is Kind.CELL
        ):
            return self.cell(term)
        value = self.evaluate(term)
        if not isinstance(value, tuple) or not layout.holds(sort.type) & CELLS:
            return self._plain(value, sort)
        variant = sort.variants[value[0]]
        fields = (terms.select(variant, position, term) for position in range(len(variant.fields)))
        return concrete.Data(layout.constructor_of(variant), tuple(map(self.lazily, fields)))

    def _plain(self, value: logic.Value, sort: Sort) -> concrete.Value:
        layout = self.evaluator.layout
        if isinstance(value, tuple):
            variant = sort.variants[value[0]]
            fields = tuple(
                self._delayed(*pair) for pair in zip(value[1:], variant.fields, strict=True)
            )
            return concrete.Data(layout.constructor_of(variant), fields)
        if isinstance(value, logic.Table):
            return concrete.Native(
                lambda argument: self._look_up(value, sort, argument), show_value(value, sort)
            )
        if sort.type.name == types.STM and sort.type.arguments:
            # Of all the actions that a caller might supply, the one that does nothing.
            result = layout.sort(sort.type.arguments[0])
            returned = self._delayed(logic.default_value(result), result)
            return concrete.Primitive("primReturn", [result.type], sort.type, None, (returned,))
        if sort.kind is Kind.CELL:
            raise StuckError("a variable that is not known")
        is_abstract = sort.kind is Kind.OPAQUE
        return concrete.Abstract(value) if is_abstract and isinstance(value, int) else value

    def _delayed(self, value: logic.Value, sort: Sort) -> concrete.Thunk:
        return concrete.Thunk(compute=lambda: self._plain(value, sort))

    def _look_up(self, table: logic.Table, sort: Sort, argument: concrete.Thunk) -> concrete.Value:
        result = table.default
        if table.entries:
            result = dict(reversed(table.entries)).get(self._abstracted(argument), result)
        return self._plain(result, sort.parts[1])

    def _abstracted(self, thunk: concrete.Thunk) -> logic.Value:
        self.interpreter.spend()
        value = self.interpreter.force(thunk)
        if isinstance(value, concrete.Data):
            return (value.constructor.index, *map(self._abstracted, value.fields))
        if isinstance(value, concrete.Abstract):
            return value.number
        if not isinstance(value, int | Real):
            raise StuckError("a function of a function")
        return value
