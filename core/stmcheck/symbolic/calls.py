"""What a name evaluates to, and what happens when a function has all its arguments."""

from typing import TYPE_CHECKING

from stmcheck.ir import core
from stmcheck.ir.core import Specification
from stmcheck.ir.walk import subexpressions
from stmcheck.library.partial import PARTIAL
from stmcheck.logic import terms
from stmcheck.logic.sorts import Kind
from stmcheck.logic.terms import Term
from stmcheck.symbolic import contract_wrapper, foreign_calls, making, primitives, reify
from stmcheck.symbolic.events import Event, Happening, Receiver
from stmcheck.symbolic.recursion import unfolding
from stmcheck.symbolic.representation import CELLS, Holds, is_unknown, mentions_unknown
from stmcheck.symbolic.values import (
    Action,
    Choice,
    Definition,
    Foreign,
    Named,
    Partial,
    Primitive,
    Scope,
    Site,
    Supplying,
    Thunk,
    TooLargeError,
    Value,
    ready,
)
from stmcheck.typecheck import types
from stmcheck.typecheck.types import Type

if TYPE_CHECKING:
    from stmcheck.span import Span
    from stmcheck.symbolic.evaluator import Evaluator

_BINDS = ("Model.Base.>>=", "Model.Base.>>", "Model.Base.*>")
_LARGEST_INSTANCE = 300
_STEPS_A_LINE = 30
_FOLDABLE = "Model.Base.Foldable"
_FOLDS = frozenset(f"Model.Base.{name}" for name in ("toList", "foldr", "foldMap"))

_DIVISION = "Model.Base./"

_UNSAFE = "Model.Unsafe."
_TOP = Scope({}, {})


def _site(evaluator: "Evaluator", name: str, span: "Span | None", scope: Scope) -> Site:
    if scope.site:
        return scope.site
    evaluator.trace.names.append(span)
    return Site(name, span, any(map(mentions_unknown, scope.types.values())))


def _instantiate(given: tuple[Type, ...], scope: Scope) -> tuple[Type, ...]:
    return (
        tuple([types.substitute(type_, scope.types) for type_ in given]) if scope.types else given
    )


def type_values(binding: core.Binding, given: tuple[Type, ...]) -> dict[str, Type]:
    return dict(zip(binding.type_variables, given, strict=False))


def is_wrapper(evaluator: "Evaluator", type_: Type) -> bool:
    """Whether a function of this type may run, by `atomically`, an action that it is given."""
    if type_.name != types.ARROW:
        return False
    layout = evaluator.layout
    parameters, result = layout.signature(type_)
    return result.name != types.STM and any(map(layout.is_transactional, parameters))


def definition_of(evaluator: "Evaluator", name: str) -> Definition:
    found = evaluator.globals.get(name)
    if found is None:
        program = evaluator.program

        def load() -> core.Binding:
            evaluator.spend(cost_of_loading(evaluator, name))
            return program.binding(name)

        if program.is_library(name):
            found = Definition(program.binding(name), _TOP, True, is_library=True)
        else:
            found = Definition(program.heading(name), _TOP, True, load=load)
        evaluator.globals[name] = found
    return found


def cost_of_loading(evaluator: "Evaluator", name: str) -> int:
    """Inference and lowering, in steps. It is charged even if they were done before."""
    return _STEPS_A_LINE * evaluator.program.length(name)


def local(evaluator: "Evaluator", entry: Definition, code: core.Local, scope: Scope) -> Value:
    return _use(
        evaluator,
        entry,
        _instantiate(code.types, scope),
        _site(evaluator, code.name, code.span, scope),
    )


def global_(evaluator: "Evaluator", code: core.Global, scope: Scope) -> Value:
    site = _site(evaluator, code.name, code.span, scope)
    _heed_rules(evaluator, code, scope)
    return _use_global(evaluator, code.name, _instantiate(code.types, scope), site)


def _heed_rules(evaluator: "Evaluator", code: core.Global | core.Method, scope: Scope) -> None:
    """With optimisation, a RULES pragma may put any code in the place of a call."""
    program = evaluator.program
    if program.rewritten and not scope.site:
        name = types.unqualified(code.name)
        if name in program.rewritten and program.home(code.name):
            reason = f"a RULES pragma on `{name}`"
            evaluator.emit(Event(Happening.UNSUPPORTED, reason, code.span))
        elif name in program.rewritten:
            evaluator.emit(Event(Happening.TRUSTED, f"the RULES on `{name}` keep its meaning"))


def _use_global(
    evaluator: "Evaluator", name: str, given: tuple[Type, ...], site: Site, recursive: bool = False
) -> Value:
    definition = definition_of(evaluator, name)
    specification = evaluator.program.specification(name)
    if specification is None:
        return _use(evaluator, definition, given, site, recursive)
    values = type_values(definition.heading, given)
    type_ = types.substitute(definition.heading.type, values)
    if specification.assumed:
        bare = _assumed(evaluator, name, type_, site, specification)
    else:
        bare = Thunk(compute=lambda: _use(evaluator, definition, given, site, recursive))
    return _wrapped(evaluator, specification, bare, definition.heading.type, values, site)


def _assumed(
    evaluator: "Evaluator", name: str, type_: Type, site: Site, specification: Specification
) -> Thunk:
    evaluator.emit(Event(Happening.TRUSTED, specification.text))
    layout, result = evaluator.layout, evaluator.layout.signature(type_)[1]
    returned = result.arguments[-1] if layout.is_action(result) else result
    may_give_back = bool(layout.holds(returned) & Holds.CELL)  # under a name that is not followed
    shown, vague = types.unqualified(name), mentions_unknown(type_)
    gives_code = bool(layout.holds(returned) & Holds.CODE)  # of which the contract says nothing
    target = Foreign(shown, (name, type_), site, is_vague=vague, opens_records=gives_code)
    target.keeps_cells = may_give_back or gives_code
    return Thunk(compute=lambda: waiting(evaluator, target, type_))


def _on_trust(
    evaluator: "Evaluator", name: str, type_: Type, site: Site, specification: Specification
) -> Value:
    """A function with no code, at one of its types."""
    bare = _assumed(evaluator, name, type_, site, specification)
    general = specification.type or type_
    return _wrapped(evaluator, specification, bare, general, types.matching(general, type_), site)


def _wrapped(
    evaluator: "Evaluator",
    specification: Specification,
    bare: Thunk,
    type_: Type,
    values: dict[str, Type],
    site: Site,
) -> Value:
    layout = evaluator.layout
    code, probes = contract_wrapper.at_call(layout, specification, type_, values, site.span)
    bound = {contract_wrapper.WRAPPED: bare}
    for probe in probes:
        variable = probe_variable(evaluator, probe, values, site.span)
        bound[probe.local] = ready(variable)
    return evaluator.evaluate(code, Scope(bound, values))


def probe_variable(
    evaluator: "Evaluator",
    probe: contract_wrapper.Probe,
    values: dict[str, Type],
    span: "Span | None",
) -> Term:
    """The same variable for each evaluation of a call, so that the interpreter can find it."""
    name = f"{probe.shown}#{probe.local}:{evaluator.probed.setdefault(span, len(evaluator.probed))}"
    return terms.variable(name, evaluator.layout.sort(types.substitute(probe.type, values)))


def method(evaluator: "Evaluator", code: core.Method, scope: Scope) -> Value:
    given, site = _instantiate(code.types, scope), _site(evaluator, code.name, code.span, scope)
    layout = evaluator.layout
    _heed_rules(evaluator, code, scope)
    class_name = primitives.COMPARISONS.get(code.name)
    if class_name and evaluator.program.is_structural(class_name, given[0]):
        result = types.substitute(layout.signature(code.type)[1], scope.types)
        return Partial(Primitive(code.name, given, site), [given[0], given[0]], result)
    if any(types.is_larger(each, _LARGEST_INSTANCE) for each in given):
        raise TooLargeError  # an instance that asks for ever larger ones
    found = evaluator.program.method(code.name, given)
    if found is None:
        name = types.unqualified(code.name)
        if code.name in _FOLDS and evaluator.program.belies_the_model(_FOLDABLE, given[0]):
            reason = "a `Foldable` instance that defines more than `foldr`, `foldMap` and `toList`"
            evaluator.emit(Event(Happening.UNSUPPORTED, reason, site.span))
        evaluator.trace.lost[site.span] = f"no instance is known for `{name}` here"
        if (trusted := evaluator.program.specification(code.name)) and trusted.assumed:
            type_ = types.substitute(code.type, scope.types)
            return _on_trust(evaluator, code.name, type_, site, trusted)
        may_crash = name in PARTIAL or code.name == _DIVISION
        vague = any(map(mentions_unknown, given))
        key = (code.name, given, vague and site.span)
        target = Foreign(name, key, site, may_crash, is_vague=vague)
        is_open = not vague and isinstance(given[0], types.TypeVariable)
        target.is_supplied = is_open and evaluator.program.home(code.name) is not None
        return waiting(evaluator, target, types.substitute(code.type, scope.types))
    # An instance can reach itself with no name in between, so the call graph misses that.
    written = class_name is not None or not evaluator.program.is_library(found.name)
    recursive = written and layout.is_recursive(given[0])
    return _use_global(evaluator, found.name, found.types, site, recursive)


def external(evaluator: "Evaluator", code: core.External, scope: Scope) -> Value:
    type_, site = (
        types.substitute(code.type, scope.types),
        _site(evaluator, code.name, code.span, scope),
    )
    specification = evaluator.program.specification(code.name)
    if specification is not None:
        return _on_trust(evaluator, code.name, type_, site, specification)
    vague = mentions_unknown(type_)
    target = Foreign(code.name, (type_, vague and site.span), site, code.partial, is_vague=vague)
    return waiting(evaluator, target, type_)


def waiting(
    evaluator: "Evaluator", target: Primitive | Foreign | Named | Supplying, type_: Type
) -> Value:
    parameters, result = evaluator.layout.signature(type_)
    call = Partial(target, parameters, result)
    return call if parameters else saturated(evaluator, call)


def _use(
    evaluator: "Evaluator",
    definition: Definition,
    given: tuple[Type, ...],
    site: Site,
    recursive: bool = False,
) -> Value:
    layout = evaluator.layout
    if definition.load is not None:
        heading = definition.heading
        type_ = types.substitute(heading.type, type_values(heading, given))
        result = layout.signature(type_)[1]
        if layout.is_action(result):
            return waiting(evaluator, Named(definition, given, site, recursive), type_)
        is_far = (
            evaluator.is_rough and evaluator.program.home(heading.name) != evaluator.program.path
        )
        if is_far and not is_unknown(result) and not layout.holds(result) & (CELLS | Holds.CODE):
            name = types.unqualified(heading.name).partition("@")[0]
            return waiting(
                evaluator, Foreign(name, (heading.name, type_), site, is_library=True), type_
            )
    binding = definition.binding
    recursive = recursive or bool(binding.cycle)
    if definition.is_library and binding.body is not None and not recursive:
        return body(evaluator, definition, given, site)
    type_ = types.substitute(
        binding.type, {**definition.scope.types, **type_values(binding, given)}
    )
    if binding.body is None:
        if binding.name.startswith(types.PRIM):
            parameters, result = types.split_function(binding.type)
            values = type_values(binding, given)
            call = Partial(
                Primitive(binding.name, given, site),
                [types.substitute(parameter, values) for parameter in parameters],
                types.substitute(result, values),
            )
            return call if parameters else saturated(evaluator, call)
        if binding.name == making.COERCE:
            if layout.is_same_at_run_time(*given):
                return _use_global(evaluator, making.IDENTITY, given[:1], site)
            key = (type_, mentions_unknown(type_) and site.span)
            target = Foreign("coerce", key, site, is_vague=mentions_unknown(type_))
            return waiting(evaluator, target, type_)
        name = types.unqualified(site.name)
        target = Foreign(name, (binding.name, type_), site, is_library=True)
        return waiting(evaluator, target, type_)
    result = layout.signature(type_)[1]
    marked = definition.is_global or is_wrapper(evaluator, type_)
    if recursive or (marked and (layout.is_action(result) or is_unknown(result))):
        return waiting(evaluator, Named(definition, given, site, recursive), type_)
    if definition.is_global and type_.name != types.ARROW and layout.holds(type_) & CELLS:
        return evaluator.force(_top_level_variable(evaluator, definition, given, type_))
    return body(evaluator, definition, given, site)


def body(
    evaluator: "Evaluator", definition: Definition, given: tuple[Type, ...], site: Site
) -> Value:
    """The right side of a definition, with nothing around it."""
    binding, outer = definition.binding, definition.scope
    assert binding.body is not None
    values = {**outer.types, **type_values(binding, given)}
    # Like a field, a lens answers for nothing: what it does is put down to whoever names it.
    if definition.is_global and (definition.is_library or evaluator.program.is_optic(binding.name)):
        return evaluator.evaluate(binding.body, Scope(outer.locals, values, site))
    if evaluator.allocating not in (None, binding.name) and _may_share(definition):
        evaluator.allocating = None
    if given not in definition.instances or _may_be_another(binding, given):
        definition.instances[given] = Thunk(binding.body, Scope(outer.locals, values, outer.site))
    return evaluator.force(definition.instances[given])


def _may_share(definition: Definition) -> bool:
    """Whether a constant may give what it allocates to others besides the one that asks."""
    code = definition.binding.body
    is_constant = definition.is_global and not isinstance(code, core.Lambda)
    parts = subexpressions(code) if code and is_constant else ()
    return any(isinstance(part, core.Let) for part in parts)


def _may_be_another(binding: core.Binding, given: tuple[Type, ...]) -> bool:
    """Whether a constant at these types may differ from the one that was evaluated before."""
    return not binding.cycle and any(map(mentions_unknown, given))


def _top_level_variable(
    evaluator: "Evaluator", definition: Definition, given: tuple[Type, ...], type_: Type
) -> Thunk:
    name = definition.binding.name

    if evaluator.allocating is not None and _may_share(definition):
        evaluator.allocating = None

    def compute() -> Value:
        if evaluator.program.constraints(name):
            reason = f"`{types.unqualified(name)}`, which its constraint makes anew at each use"
            return evaluator.unsupported(reason, definition.binding.span, type_)
        if evaluator.program.may_be_inlined(name) and _makes_variables(definition.binding):
            text = f"`{types.unqualified(name)}` is made once, though it has no NOINLINE pragma"
            evaluator.emit(Event(Happening.TRUSTED, text))
        if evaluator.layout.holds(type_) & Holds.OWNED:
            # Its construction is checked where it is declared.
            shown = f"{types.unqualified(name)}#{name}"
            evaluator.trace.invented.append(terms.variable(shown, evaluator.layout.sort(type_)))
            return evaluator.trace.invented[-1]
        outer, evaluator.allocating = evaluator.allocating, name
        try:
            return body(evaluator, definition, given, Site(name, None))
        finally:
            evaluator.allocating = outer

    if name not in evaluator.top_level_cells:
        evaluator.top_level_cells[name] = Thunk(compute=compute)
    return evaluator.top_level_cells[name]


def _makes_variables(binding: core.Binding) -> bool:
    parts = subexpressions(binding.body) if binding.body else ()
    return any(isinstance(part, core.Global) and part.name.startswith(_UNSAFE) for part in parts)


def saturated(evaluator: "Evaluator", call: Partial) -> Value:
    target = call.target
    if isinstance(target, Primitive):
        return primitives.run(evaluator, target, call)
    if isinstance(target, Foreign):
        return foreign_calls.call_of(evaluator, target, call)
    if isinstance(target, Supplying) or evaluator.layout.is_action(call.result):
        return Action(call)
    if not is_unknown(call.result) or _gives_data(target, call):
        return unfolding.call(evaluator, target, call)
    if target.recursive:
        return Action(call)
    value, happened = evaluator.capture(unfold, evaluator, call)
    if _has_action(value):
        return Action(call)
    evaluator.emit_all(happened)
    return value


def _gives_data(target: Named, call: Partial) -> bool:
    """Whether a recursive function, whose result type is unknown, shows no sign of a monad."""
    body = target.definition.binding.body
    if not target.recursive or call.result.arguments or body is None:
        return False
    return not any(isinstance(e, core.Method) and e.name in _BINDS for e in subexpressions(body))


def _has_action(value: Value) -> bool:
    while isinstance(value, Choice):
        if isinstance(value.then, Action):
            return True
        value = value.otherwise
    return isinstance(value, Action)


def unfold(evaluator: "Evaluator", call: Partial) -> Value:
    """The body of a function, applied to the arguments of a call."""
    target = call.target
    if isinstance(target, Supplying):
        return evaluator.apply(evaluator.force(target.function), call.arguments)
    assert isinstance(target, Named)
    function = body(evaluator, target.definition, target.types, target.site)
    return evaluator.apply(function, call.arguments)


def _place_of(argument: Thunk) -> "Span | None":
    """Where an argument is written, if that is in the user's code."""
    code = argument.code.function if isinstance(argument.code, core.Apply) else argument.code
    if argument.scope is None or argument.scope.site:
        return None
    return code.span if isinstance(code, core.Local | core.Global | core.Construct) else None


def apply_unknown(evaluator: "Evaluator", function: Value, argument: Thunk) -> Value:
    """Apply a function that was given, or whose type is not known."""
    if not isinstance(function, Term):
        to = reify.destination("code of a type that is not known", Site("", None))
        reify.hand_over(evaluator, ready(function), None, to)
        reify.hand_over(evaluator, argument, None, to)
        return evaluator.unsupported("a value of an unexpected type", None)
    head = function
    while head.op is terms.Op.APPLY:
        head = head.arguments[0]
    is_parameter = head.op is terms.Op.VARIABLE and head not in evaluator.cells.births
    name, span = evaluator.name_of(head), _place_of(argument)
    text = f"`{name}`" if name else "a function that is not known"
    to = reify.destination(
        text, Site("", span), Receiver.PARAMETER if is_parameter else Receiver.STRANGER
    )
    if function.sort.kind is Kind.FUNCTION:
        parameter, result = function.sort.parts
        return terms.apply(function, reify.hand_over(evaluator, argument, parameter, to), result)
    unknown = evaluator.layout.sort(types.UNKNOWN)
    applied = [function, reify.hand_over(evaluator, argument, None, to)]
    return evaluator.session.uninterpreted("$", None, applied, unknown)
