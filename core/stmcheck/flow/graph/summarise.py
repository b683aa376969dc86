"""Makes the summary of a declaration from its core code."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from stmcheck.flow.graph.instances import Wanted, has_foreign_class, may_commit_early, wanted_by
from stmcheck.flow.graph.local_instances import LocalInstances
from stmcheck.flow.graph.shapes import Shapes, key_of
from stmcheck.flow.graph.summary import (
    AMBIENT,
    ANY,
    CELL,
    FOREIGN,
    GENERIC,
    STM,
    Call,
    Edge,
    Field,
    InstanceUse,
    Move,
    Opening,
    Place,
    Shape,
    Sink,
    Site,
    Slot,
    Summary,
    Use,
    Watched,
    in_port,
    out_port,
)
from stmcheck.flow.graph.wiring import Wiring, wiring
from stmcheck.ir import core
from stmcheck.ir.program import Program
from stmcheck.span import Span
from stmcheck.symbolic.making import COERCE, is_coercion
from stmcheck.symbolic.representation import field_types, is_unknown
from stmcheck.typecheck import types
from stmcheck.typecheck.types import UNKNOWN, Type, TypeVariable
from stmcheck.typecheck.unify import parts

_EVERYTHING = -1
_DEEPEST_INLINING = 8


class _Value(NamedTuple):
    node: int
    type: Type
    sites: frozenset[int] = frozenset()  # those that running it may reach
    forks: Place | None = None  # it is a function that runs its argument in a new thread


_Locals = Mapping[str, _Value]


class Summariser:
    """For the declarations of one module."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.shapes = Shapes(program)
        self._wirings: dict[tuple[str, tuple[Type, ...]], Wiring] = {}
        self._wanted: dict[tuple[str, tuple[Type, ...]], list[Wanted]] = {}

    def summary(self, binding: str, first_line: int) -> Summary:
        return _Builder(self, self.program.binding(binding), first_line).summary()

    def wiring(self, name: str, given: tuple[Type, ...]) -> Wiring:
        if (found := self._wirings.get((name, given))) is None:
            heading, is_library = self.program.heading(name), self.program.home(name) is None
            found = self._wirings[name, given] = wiring(self.shapes, heading, given, is_library)
        return found

    def wanted(self, name: str, given: tuple[Type, ...]) -> Sequence[Wanted]:
        if (name, given) not in self._wanted:
            self._wanted[name, given] = list(wanted_by(self.program, self.shapes, name, given))
        return self._wanted[name, given]


class _Builder:
    def __init__(self, owner: Summariser, binding: core.Binding, first_line: int) -> None:
        assert binding.body is not None
        self._name, self._type, self._body = binding.name, binding.type, binding.body
        self._owner, self._program, self._types = owner, owner.program, owner.shapes
        self._first_line = first_line
        self._nodes = 0
        self._is_in_generic_local = False  # whose type variables may stand for anything
        self._shapes: dict[Shape, int] = {}
        self._fields: dict[Field, int] = {}
        self._sites: list[tuple[Place, list[Place]]] = []
        self._edges: list[Edge] = []
        self._sinks: list[Sink] = []
        self._calls: list[Call] = []
        self._openings: list[Opening] = []
        self._watched: list[Watched] = []
        self._constructs: set[str] = set()
        self._instance_uses: dict[Wanted, InstanceUse] = {}
        self._early_commits: list[int] = []
        self._inlined: list[core.Global] = []

    def summary(self) -> Summary:
        declared, result_type = types.split_function(self._type)
        parameters, result = [self._new(each) for each in declared], self._new(result_type)
        body, scope, bound = self._body, {}, 0
        while isinstance(body, core.Lambda) and bound < len(parameters):
            scope[body.parameter], body, bound = parameters[bound], body.body, bound + 1
        value = self._applied(body, parameters[bound:], scope)
        self._flow(value, result)
        if AMBIENT in self._types.takes(result_type):
            self._edge(in_port(result.node), in_port(value.node), Move.SET_ENVIRONMENT)
        if taken := self._types.takes(result_type) - {AMBIENT}:  # as an instance's monad does
            self._edge(in_port(result.node), in_port(value.node), Move.ASK, taken)
        return Summary(
            tuple(each.node for each in parameters),
            result.node,
            tuple(self._shapes),
            tuple(self._fields),
            tuple(Site(place, tuple(dict.fromkeys(forks))) for place, forks in self._sites),
            tuple(self._edges),
            tuple(self._sinks),
            tuple(self._calls),
            tuple(self._openings),
            tuple(self._watched),
            frozenset(self._constructs),
            any(STM in self._types.gives(each) for each in declared),
            self._gives_stm(self._type),
            tuple(self._instance_uses.values()),
            tuple(self._early_commits),
            self._program.is_optic(self._name),
        )

    def _new(self, type_: Type, sites: frozenset[int] = frozenset()) -> _Value:
        self._nodes += 1
        return _Value(self._nodes - 1, type_, sites)

    def _shape(self, shape: Shape) -> int:
        if self._is_in_generic_local and GENERIC in shape:
            shape |= {ANY}
        return self._shapes.setdefault(shape, len(self._shapes))

    def _place(self, span: Span | None) -> Place:
        """Inlined code counts as standing where it is named."""
        span = self._inlined[0].span if self._inlined else span
        if span is None:
            return Place(0, 1, 0, 2)
        first = self._first_line
        return Place(span.line - first, span.column, span.end_line - first, span.end_column)

    def _site(self, span: Span | None) -> int:
        self._sites.append((self._place(span), []))
        return len(self._sites) - 1

    def _edge(
        self, source: int, target: int, move: Move = Move.PASS, shape: Shape | None = None
    ) -> None:
        if shape is None or shape:
            index = _EVERYTHING if shape is None else self._shape(shape)
            self._edges.append(Edge(source, target, move, index))

    def _flow(self, source: _Value, target: _Value) -> None:
        """The target may be that very value."""
        if self._types.gives(source.type):
            self._edge(out_port(source.node), out_port(target.node))
        self._edge(in_port(target.node), in_port(source.node))

    def _gives_stm(self, type_: Type) -> bool:
        return self._types.final_result(type_).name == types.STM

    def _value(self, code: core.Expr, scope: _Locals) -> _Value:
        return self._applied(code, (), scope)

    def _applied(self, code: core.Expr, arguments: Sequence[_Value], scope: _Locals) -> _Value:
        while isinstance(code, core.Apply):
            arguments = [*(self._value(each, scope) for each in code.arguments), *arguments]
            code = code.function
        match code:
            case core.Global() if self._is_inlined(code):
                return self._inline(code, arguments)
            case core.Global(name, (source, target), span) if name == COERCE:
                return self._coerced(source, target, span, arguments)
            case core.Global() | core.Method():
                return self._call_at_each_type(code, arguments)
            case core.External(name, type_, _, span):
                if is_coercion(name):
                    self._opening(self._new(type_), [type_], is_unread=True)
                return self._out_of_reach(type_, span, arguments)
            case core.Lambda() if arguments:
                inner = {**scope, code.parameter: arguments[0]._replace(type=code.type)}
                return self._applied(code.body, arguments[1:], inner)
        return self._apply(self._other(code, scope), arguments)

    def _coerced(
        self, source: Type, target: Type, span: Span | None, arguments: Sequence[_Value]
    ) -> _Value:
        type_ = types.function(source, target)
        self._opening(self._new(type_), [type_], is_unread=True)
        if not self._types.differ_in_newtypes(source, target):
            return self._out_of_reach(type_, span, arguments)
        given, result = arguments[0] if arguments else self._new(source), self._new(target)
        self._flow(given, result)
        result = self._made_of(result, [given])
        return self._saturated(result, [] if arguments else [given], arguments[1:])

    def _other(self, code: core.Expr, scope: _Locals) -> _Value:
        match code:
            case core.Local(name):
                return scope.get(name) or self._new(UNKNOWN)
            case core.Lambda(name, type_, body):
                parameter = self._new(type_)
                return self._function([parameter], self._value(body, {**scope, name: parameter}))
            case core.Let(bindings, body):
                return self._value(body, self._let(bindings, scope))
            case core.Case():
                return self._case(code, scope)
            case core.Construct():
                return self._construct(code, scope)
            case core.Guarding(_, _, variables, body):
                for name in variables:
                    found = self._types.variables_in(scope[name].type)
                    if is_unknown(scope[name].type):
                        found = iter([self._types.variable(scope[name].type)])
                    self._watched += [Watched(scope[name].node, name, each) for each in found]
                return self._value(body, scope)
            case core.Unsupported(_, type_, mentions, span):
                return self._unread(type_, span, [self._value(each, scope) for each in mentions])
            case core.Literal(_, type_):
                return self._new(type_)
        return self._new(types.UNIT)

    def _let(self, bindings: Sequence[core.Binding], outer: _Locals) -> _Locals:
        scope, was_generic = {**outer}, self._is_in_generic_local
        for each in bindings:
            anything = dict.fromkeys(each.type_variables, UNKNOWN)
            scope[each.name] = self._new(types.substitute(each.type, anything))
        for each in bindings:
            assert each.body is not None
            self._is_in_generic_local = was_generic or bool(each.type_variables)
            value, named = self._value(each.body, scope), scope[each.name]
            self._flow(value, named)
            scope[each.name] = named._replace(sites=value.sites, forks=value.forks)
        self._is_in_generic_local = was_generic
        return scope

    def _function(self, parameters: Sequence[_Value], body: _Value) -> _Value:
        type_ = body.type
        for parameter in reversed(parameters):
            type_ = types.function(parameter.type, type_)
        whole = self._new(type_, body.sites)
        for each in parameters:
            self._edge(in_port(whole.node), out_port(each.node), shape=self._types.gives(each.type))
            self._edge(in_port(each.node), out_port(whole.node))
        self._edge(in_port(whole.node), in_port(body.node), shape=self._types.takes(body.type))
        self._edge(out_port(body.node), out_port(whole.node))
        return whole._replace(forks=body.forks)

    def _apply(self, function: _Value, arguments: Sequence[_Value]) -> _Value:
        if not arguments:
            return function
        type_, shapes = function.type, self._types
        for each in arguments:
            type_ = shapes.unwrapped(type_)
            type_ = type_.arguments[-1] if type_.name == types.ARROW else UNKNOWN
            self._edge(out_port(each.node), in_port(function.node))
            self._edge(out_port(function.node), in_port(each.node), shape=shapes.takes(each.type))
        result = self._new(type_)
        self._edge(out_port(function.node), out_port(result.node), shape=shapes.gives(type_))
        self._edge(in_port(result.node), in_port(function.node))
        return self._made_of(result, [function, *arguments])

    def _made_of(self, value: _Value, operands: Sequence[_Value]) -> _Value:
        """Notes which of its parts one of the others starts as a thread."""
        sites = value.sites.union(*[each.sites for each in operands])
        fork = value.forks or next((each.forks for each in operands if each.forks), None)
        for site in sites if fork else ():
            self._sites[site][1].extend(filter(None, [fork]))
        return value._replace(sites=sites, forks=fork if value.type.name == types.ARROW else None)

    def _field(self, constructor: core.Constructor, position: int, is_built: bool = False) -> int:
        is_own = self._types.is_own(constructor.type_name)
        is_open = constructor.is_newtype or any(
            isinstance(part, TypeVariable) for part in parts(constructor.fields[position])
        )
        is_told_apart = is_own and not constructor.is_newtype
        is_plain = is_built and is_own and self._types.is_plain(constructor.fields[position])
        key = key_of(constructor, position)
        field = Field(key, is_told_apart, is_open or not is_own, is_plain)
        return self._fields.setdefault(field, len(self._fields))

    def _construct(self, code: core.Construct, scope: _Locals) -> _Value:
        constructor, shapes = code.constructor, self._types
        if code.type == types.list_of(types.CHAR) and code.span is None:
            return self._new(code.type)
        if shapes.is_own(constructor.type_name):
            self._constructs.add(constructor.name)
        fields, made = [self._value(each, scope) for each in code.arguments], self._new(code.type)
        declared = field_types(constructor, code.type)
        for position, each in enumerate(fields):
            if shape := shapes.gives(declared[position]):
                field = self._field(constructor, position, is_built=True)
                ports = out_port(each.node), out_port(made.node)
                self._edges.append(Edge(*ports, Move.STORE, self._shape(shape), field))
            self._edge(in_port(made.node), in_port(each.node), shape=shapes.takes(each.type))
        return made._replace(sites=made.sites.union(*[each.sites for each in fields]))

    def _case(self, code: core.Case, scope: _Locals) -> _Value:
        whole, branches = self._value(code.scrutinee, scope), []
        for alternative in code.alternatives:
            constructor, inner = alternative.constructor, {**scope}
            fields = field_types(constructor, whole.type)
            for position, name in enumerate(alternative.variables):
                part = inner[name] = self._new(fields[position])
                if shape := self._types.gives(part.type):
                    ports = out_port(whole.node), out_port(part.node)
                    field = self._field(constructor, position)
                    self._edges.append(Edge(*ports, Move.LOAD, self._shape(shape), field))
                if self._types.takes(part.type):
                    self._edge(in_port(part.node), in_port(whole.node))
            branches.append(self._value(alternative.body, inner))
        if code.default is not None:
            branches.append(self._value(code.default, scope))
        if len(branches) == 1:
            return branches[0]
        type_ = next((each.type for each in branches if each.type != types.UNIT), types.UNIT)
        if any(self._types.gives(each.type) - self._types.gives(type_) for each in branches):
            type_ = UNKNOWN
        result = self._new(type_, frozenset().union(*[each.sites for each in branches]))
        for each in branches:
            self._flow(each, result)
        return result

    def _is_inlined(self, code: core.Global) -> bool:
        """Selectors, and other code that no declaration of the project stands for."""
        return (
            self._program.is_derived(code.name)
            and len(self._inlined) < _DEEPEST_INLINING
            and all(each.name != code.name for each in self._inlined)
        )

    def _inline(self, code: core.Global, arguments: Sequence[_Value]) -> _Value:
        binding = self._program.binding(code.name)
        assert binding.body is not None
        values = dict(zip(binding.type_variables, code.types, strict=False))
        declared, result = types.split_function(types.substitute(binding.type, values))
        missing = [self._new(each) for each in declared[len(arguments) :]]
        self._inlined.append(code)
        value = self._applied(binding.body, [*arguments[: len(declared)], *missing], {})
        self._inlined.pop()
        return self._saturated(value._replace(type=result), missing, arguments[len(declared) :])

    def _saturated(
        self, result: _Value, missing: Sequence[_Value], extra: Sequence[_Value]
    ) -> _Value:
        return self._function(missing, result) if missing else self._apply(result, extra)

    def _call_at_each_type(
        self, code: core.Global | core.Method, arguments: Sequence[_Value]
    ) -> _Value:
        """In a polymorphic local function, the instance is chosen where that is used."""
        value = self._call(code, arguments)
        if not (self._is_in_generic_local and self._program.constraints(code.name)):
            return value
        for given in self._local_instances.of(code.types):
            if given != code.types and any(map(self._types.own_names, given)) | (UNKNOWN in given):
                other = self._call(replace(code, types=given), arguments)
                self._edge(out_port(other.node), out_port(value.node))
                self._edge(in_port(value.node), in_port(other.node))
        return value

    @cached_property
    def _local_instances(self) -> LocalInstances:
        return LocalInstances(self._body)

    def _call(self, code: core.Global | core.Method, arguments: Sequence[_Value]) -> _Value:
        wired = self._owner.wiring(code.name, code.types)
        count, home = len(wired.types) - 1, self._program.home(code.name)
        missing = [self._new(each) for each in wired.types[len(arguments) : count]]
        given, result = [*arguments[:count], *missing], self._new(wired.types[count])
        emitting = [*(out_port(each.node) for each in given), in_port(result.node)]
        for source, target, move, shape in wired.wires:
            self._edge(emitting[source], emitting[target] ^ 1, move, shape)
        if wired.uses or home:
            site = self._site(code.span)
            result = result._replace(sites=frozenset({site}))
            for slot, use, shape in wired.uses:
                self._sinks.append(Sink(emitting[slot], use, self._shape(shape), site))
            if home:
                call = self._project_call(code, home, site, [*given, result], wired.types)
                self._calls.append(call)
                if call.is_method and (call.is_open or call.is_vague) and call.gives_stm:
                    self._opening(result, wired.types[:-1])
        for wanted in self._owner.wanted(code.name, code.types) if code.types else ():
            self._use_instances(code, wanted, [*given, result], wired.types)
        if code.types and may_commit_early(self._program, code.name, code.types):
            self._early_commits.append(self._site(code.span))
        value = self._saturated(result, missing, arguments[count:])
        value = value._replace(forks=self._place(code.span)) if wired.forks else value
        return self._made_of(value, arguments)

    def _use_instances(
        self,
        code: core.Global | core.Method,
        wanted: Wanted,
        values: Sequence[_Value],
        slot_types: Sequence[Type],
    ) -> None:
        if wanted not in self._instance_uses:
            site, names = self._site(code.span), self._shape(wanted.types)
            self._instance_uses[wanted] = InstanceUse(site, wanted.classes, names, wanted.makes)
        for holder in sorted(wanted.holders):
            home = self._program.home(holder) or self._program.path
            call = self._project_call(code, home, self._site(code.span), values, slot_types)
            self._calls.append(call._replace(callee=holder, is_method=True, is_for_a_type=True))

    def _project_call(
        self,
        code: core.Global | core.Method,
        home: str,
        site: int,
        values: Sequence[_Value],
        slot_types: Sequence[Type],
    ) -> Call:
        shapes = self._types
        delivered = [*map(shapes.takes, slot_types[:-1]), shapes.gives(slot_types[-1])]
        found = [part for each in code.types for part in parts(each)]
        is_open = any(isinstance(part, TypeVariable) for part in found)
        is_vague = any(map(is_unknown, found))
        found += [part for each in found for part in self._unwrapped_parts(each)]
        return Call(
            code.name,
            home,
            isinstance(code, core.Method),
            site,
            tuple(Slot(v.node, self._shape(s)) for v, s in zip(values, delivered, strict=True)),
            self._gives_stm(slot_types[-1]),
            frozenset(part.name for part in found if not isinstance(part, TypeVariable)),
            self._shape(frozenset().union(*map(shapes.gives, code.types))),
            self._names(code.types),
            is_open,
            is_vague,
            bool(code.types) and has_foreign_class(self._program, code.name),
        )

    def _unwrapped_parts(self, type_: Type) -> list[Type]:
        """A type may derive the instances of what it wraps, or of what it names after `via`."""
        found, seen = [type_], {type_.name}
        for each in found:
            declared = self._program.constructors(each.name) if "." in each.name else None
            inner = [*declared[0].fields] if declared and declared[0].is_newtype else []
            inner += self._program.via_types(each.name) if self._types.is_own(each.name) else ()
            for part in (part for whole in inner for part in parts(whole)):
                found += [part] * (part.name not in seen)
                seen.add(part.name)
        return found

    def _names(self, some: Sequence[Type]) -> int:
        return self._shape(frozenset().union(*map(self._types.own_names, some)))

    def _opening(self, result: _Value, given: Sequence[Type], is_unread: bool = False) -> None:
        gives, gives_stm = self._types.gives(result.type), self._gives_stm(result.type)
        if is_unread or gives_stm or CELL in gives or any(map(self._types.is_own, gives)):
            is_vague = any(
                (isinstance(each, TypeVariable) and not each.arguments) or is_unknown(each)
                for each in given
            )
            names = self._names([*given, result.type])
            self._openings.append(
                Opening(result.node, names, is_vague, self._shape(gives), gives_stm, is_unread)
            )

    def _out_of_reach(self, type_: Type, span: Span | None, arguments: Sequence[_Value]) -> _Value:
        """It may keep what it gets, run it, or return it."""
        declared, result_type = types.split_function(type_)
        site = self._site(span)
        function = self._new(type_, frozenset({site}))
        self._sinks.append(Sink(in_port(function.node), Use.KEEP, _EVERYTHING, site))
        if self._may_be_an_action(result_type):
            self._sinks.append(Sink(in_port(function.node), Use.OPAQUE_ACTION, _EVERYTHING, site))
        ports = in_port(function.node), out_port(function.node)
        self._edge(*ports, Move.GIVE_BACK, self._types.gives(type_) - {FOREIGN})
        if self._gives_stm(type_):
            self._edge(*ports, Move.ACT)
        self._opening(function, declared)
        return self._apply(function, arguments)

    def _may_be_an_action(self, type_: Type) -> bool:
        type_ = self._types.final_result(type_)
        is_open = isinstance(type_, TypeVariable) or is_unknown(type_)
        return bool(type_.arguments) and (is_open or type_.name in (types.IO, types.STM))

    def _unread(self, type_: Type, span: Span | None, mentions: Sequence[_Value]) -> _Value:
        site = self._site(span)
        result = self._new(type_, frozenset({site}))
        for port in (in_port(result.node), *(out_port(each.node) for each in mentions)):
            self._sinks.append(Sink(port, Use.KEEP, _EVERYTHING, site))
            if self._gives_stm(type_):
                self._edge(port, out_port(result.node), Move.ACT)
        self._opening(result, [each.type for each in mentions], is_unread=True)
        return result
