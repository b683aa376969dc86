"""Checks expressions against the type that their place expects."""

from collections.abc import Sequence

from stmcheck.names.fixity import associate
from stmcheck.names.scope import Entity
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.typecheck import bindings, labels, records, statements, tree
from stmcheck.typecheck.constraints import improve
from stmcheck.typecheck.datatypes import built_in_constructor, primitive_constructor
from stmcheck.typecheck.environment import IMPLIES, AnnotationError, Environment
from stmcheck.typecheck.modules import BASE, library_value
from stmcheck.typecheck.optic_types import OPTIC, is_lens, unpacker
from stmcheck.typecheck.references import (
    Check,
    Typed,
    boolean,
    call,
    call_external,
    failed_match,
    give_up,
    recover,
    use_entity,
    use_field,
    use_name,
)
from stmcheck.typecheck.type_arguments import takes_type_arguments
from stmcheck.typecheck.types import (
    BOOL,
    CHAR,
    LIST,
    PRIM,
    TBQUEUE,
    TQUEUE,
    Type,
    TypeConstructor,
    cell_content,
    list_of,
    substitute,
    unqualified,
)
from stmcheck.typecheck.unify import ClashError, NotUnderstoodError, is_meta

_RANGES = {
    (False, False): "enumFrom",
    (False, True): "enumFromTo",
    (True, False): "enumFromThen",
    (True, True): "enumFromThenTo",
}


def check(environment: Environment, node: ast.Expression, expected: Type) -> tree.Expression:
    """Never fails outside an annotation: what does not check becomes `Opaque`."""
    first_place = len(environment.inference.places)
    try:
        return _check(environment, node, expected)
    except (ClashError, NotUnderstoodError) as error:
        return recover(environment, node, expected, error, first_place)


def infer(environment: Environment, node: ast.Expression) -> Typed:
    type_ = environment.fresh()
    return check(environment, node, type_), type_


def _checker(environment: Environment, node: ast.Expression) -> Check:
    return lambda type_: check(environment, node, type_)


def _check(environment: Environment, node: ast.Expression, expected: Type) -> tree.Expression:
    span = node.span
    match node:
        case ast.Variable() | ast.Apply() | ast.Constructor() | ast.ApplyType():
            return _application(environment, node, expected)
        case ast.Chain():
            return _check(environment, grouped(environment, node), expected)
        case ast.Constant():
            return constant(environment, node, expected)
        case ast.Do():
            statements.require_monadic(environment, node, expected)
            return statements.do_block(environment.nested(), node.statements, expected)
        case ast.Lambda():
            return statements.function(environment, node.clauses, span, expected)
        case ast.If():
            return tree.If(
                check(environment, node.condition, BOOL),
                check(environment, node.then, expected),
                check(environment, node.otherwise, expected),
            )
        case ast.Case():
            scrutinee, type_ = infer(environment, node.scrutinee)
            rows = statements.rows(environment, node.clauses, (type_,), expected)
            return tree.Match(scrutinee, type_, rows, failed_match(environment, span), expected)
        case ast.Let():
            inner, wrap = bindings.declare(environment.nested(), node.declarations, expected)
            return wrap(inner.at_point(expected, lambda here: check(here, node.body, expected)))
        case ast.MultiIf():
            failure = tree.Crash(f"an `if` with no true guard in `{environment.function}`", span)
            return statements.guarded(environment, node.bodies, expected, failure)[0]
        case ast.Negate(_, ast.Constant(_, "integer", int(value))) if value:
            return constant(environment, ast.Constant(span, "integer", -value), expected)
        case ast.Negate():
            operand = _checker(environment, node.operand)
            return call(environment, BASE + "negate", span, expected, operand)
        case ast.LeftSection():
            return _check(environment, ast.Apply(span, node.operator, node.operand), expected)
        case ast.RightSection():
            return _section(environment, node.operator, (None, node.operand), node, expected)
        case ast.Tuple():
            constructor = ast.Constructor(span, f"({',' * (len(node.items) - 1)})")
            return _section(environment, constructor, node.items, node, expected)
        case ast.List() | ast.Range() if _is_overloaded(environment, expected):
            return _from_list(environment, node, expected)
        case ast.List():
            return _list(environment, node, expected)
        case ast.Range():
            name = _RANGES[node.second is not None, node.end is not None]
            limits = [
                _checker(environment, each) for each in (node.start, node.second, node.end) if each
            ]
            return call(environment, BASE + name, span, expected, *limits)
        case ast.Comprehension():
            return statements.comprehension(environment.nested(), node, expected)
        case ast.Typed():
            reader = environment.reader()
            type_ = reader.read_scheme(node.type).type
            if reader.invented and not isinstance(node.type, ast.TypeForall):
                # With no constraint to go with them, they are bound by something that was not read.
                environment.solver.tainted.update(reader.invented)
            if environment.reads_cells:
                return _yield(
                    environment, check(environment, node.expression, type_), type_, expected
                )
            environment.unify(type_, expected)
            return check(
                environment._replace(type_variables=reader.variables), node.expression, type_
            )
        case ast.RecordConstruction():
            return records.construction(environment, node, expected)
        case ast.RecordUpdate():
            return records.update(environment, node, expected)
        case ast.Label():
            return labels.overloaded(environment, node, expected)
        case ast.GetField():
            record, type_ = infer(environment, node.record)
            if is_meta(environment.solver.resolve(type_)):
                improve(environment, len(environment.inference.wanted))
            selector, result = use_field(environment, node.name, type_, span)
            return _yield(environment, tree.Apply(selector, (record,)), result, expected)
    return give_up(environment, node, expected, node.reason)


def grouped(environment: Environment, node: ast.Expression) -> ast.Expression:
    """The same expression, with no operator chain at the top."""
    while isinstance(node, ast.Chain):
        operators = [each for each in node.items if isinstance(each, ast.Operator)]
        chain, node = node, associate(node, environment.fixity)
        if (
            isinstance(node, ast.Unsupported)
            and environment.inference.is_annotation
            and all(each.is_negation or environment.fixity(each.name) for each in operators)
        ):
            raise AnnotationError(f"an annotation cannot have {node.reason}", chain.span)
    return node


def constant(environment: Environment, node: ast.Constant, expected: Type) -> tree.Expression:
    if node.kind == "integer":
        environment.want(TypeConstructor(BASE + "Num", (expected,)), node.span)
        return tree.Number(int(node.value), expected, node.span)
    if node.kind == "fraction":
        return _fraction(environment, node, expected)
    if node.kind == "char":
        environment.unify(CHAR, expected)
        character = node.value if isinstance(node.value, str) else chr(node.value)
        return tree.Text(character, is_character=True)
    text, string = tree.Text(str(node.value)), list_of(CHAR)
    is_list = environment.solver.resolve(expected).name == string.name
    if environment.has_extension("OverloadedStrings") and not is_list:
        return call(environment, BASE + "fromString", node.span, expected, lambda _: text)
    environment.unify(string, expected)
    return text


def _fraction(environment: Environment, node: ast.Constant, expected: Type) -> tree.Expression:
    from fractions import Fraction  # most modules never need it

    def number(value: int) -> Check:
        return lambda type_: tree.Number(value, type_, node.span)

    def ratio(type_: Type) -> tree.Expression:
        parts = map(number, Fraction(node.value).as_integer_ratio())
        return call(environment, "Model.Number.literalRatio", node.span, type_, *parts)

    return call(environment, BASE + "fromRational", node.span, expected, ratio)


_LIST_LIKE = {
    "Map": "Data.Map",
    "Set": "Data.Set",
    "NonEmpty": "Data.List.NonEmpty",
    "Seq": "Data.Sequence",
}


def _is_overloaded(environment: Environment, expected: Type) -> bool:
    is_list = environment.solver.resolve(expected).name == LIST
    is_code = not environment.inference.is_annotation
    return environment.has_extension("OverloadedLists") and is_code and not is_list


def _from_list(environment: Environment, node: ast.Expression, expected: Type) -> tree.Expression:
    name = environment.solver.resolve(expected).name
    if name.startswith("Model.") and unqualified(name) in _LIST_LIKE:
        function = f"{_LIST_LIKE[unqualified(name)]}.fromList"
        return call(environment, function, node.span, expected, _checker(environment, node))
    type_ = list_of(environment.fresh(tainted=True))
    items = check(environment, node, type_), type_
    return call_external(environment, "fromList", node.span, [items], expected)


def _list(environment: Environment, node: ast.List, expected: Type) -> tree.Expression:
    element = environment.fresh()
    type_ = list_of(element)
    environment.unify(type_, expected)
    items = [check(environment, each, element) for each in node.items]
    result: tree.Expression = tree.ConstructorUse(built_in_constructor("[]"), (), type_, node.span)
    cons = tree.ConstructorUse(built_in_constructor(":"), (element, type_), type_, node.span)
    for item in reversed(items):
        result = tree.Apply(cons, (item, result))
    return result


def _section(
    environment: Environment,
    head: ast.Expression,
    operands: Sequence[ast.Expression | None],
    node: ast.Expression,
    expected: Type,
) -> tree.Expression:
    """An application whose gaps are the parameters of a function."""
    gaps: dict[str, tree.Variable] = {}
    for position, operand in enumerate(operands):
        if operand is None:
            parameter, expected = environment.solver.split_arrow(expected, environment.level)
            name = f"gap {position}"
            gaps[name] = tree.Variable("", parameter)
            operand = ast.Variable(node.span, name)
        head = ast.Apply(node.span, head, operand)
    if not gaps:
        return _application(environment, head, expected)
    inner = environment._replace(values={**environment.values, **gaps})
    row = tree.Row(tuple(gaps.values()), _application(inner, head, expected))
    return tree.Function(tuple(each.type for each in gaps.values()), (row,), tree.Fail(), expected)


def _is_dollar(environment: Environment, node: ast.Expression) -> bool:
    if not isinstance(node, ast.Variable) or node.name != "$" or "$" in environment.values:
        return False
    entity = environment.scope.value("$")
    return isinstance(entity, Entity) and entity.scope.is_library


def _application(environment: Environment, node: ast.Expression, expected: Type) -> tree.Expression:
    arguments: list[ast.Expression] = []  # last first
    written_types: list[ast.Type] = []
    while True:
        if isinstance(node, ast.Apply):
            if written_types:
                raise NotUnderstoodError("a type argument after a value")
            arguments.append(node.argument)
            node = node.function
        elif isinstance(node, ast.ApplyType):
            written_types.insert(0, node.argument)
            node = node.function
        elif isinstance(node, ast.Chain):
            node = grouped(environment, node)
        elif len(arguments) >= 2 and _is_dollar(environment, node):
            node = arguments.pop()
        else:
            break
    arguments.reverse()
    if isinstance(node, ast.Variable | ast.Constructor):
        naming = environment.for_applying(node.name) if arguments else environment
        if environment.inference.is_annotation and node.name not in naming.values:
            special = _annotation_form(environment, node, arguments, expected)
            if special is not None:
                return special
        if written_types and (named := labels.named(environment, node, written_types[0])):
            return _apply(environment, *named, arguments, node.span, expected)
        given = [
            None if isinstance(each, ast.TypeWildcard) else environment.reader().read(each)
            for each in written_types
        ]
        is_trusted = not given or takes_type_arguments(environment, node.name)
        head, type_ = use_name(naming, node.name, node.span, given if is_trusted else ())
        if not is_trusted:
            environment.solver.taint(type_, *getattr(head, "types", ()))
        if isinstance(head, tree.MethodUse) and not given and _is_own_lens(environment, node.name):
            other = use_name(naming, node.name, node.span)
            head, type_ = _library_call(
                environment, OPTIC + "through", node.span, (head, type_), other
            )
        if arguments and _may_be_polymorphic(environment, head):
            type_ = environment.fresh(tainted=True)
    else:
        head, type_ = infer(environment, node)
    return _apply(environment, head, type_, arguments, node.span, expected)


def _apply(
    environment: Environment,
    head: tree.Expression,
    type_: Type,
    arguments: Sequence[ast.Expression],
    span: Span,
    expected: Type,
) -> tree.Expression:
    parameters: list[Type] = []
    for _ in range(len(arguments) + 1):
        if not environment.scope.is_library and (
            name := unpacker(type_, environment.solver.resolve)
        ):
            checked = [
                check(environment, *pair) for pair in zip(arguments, parameters, strict=False)
            ]
            optic = tree.Apply(head, tuple(checked)) if checked else head
            unpacked = _library_call(environment, name, span, (optic, type_))
            return _apply(environment, *unpacked, arguments[len(parameters) :], span, expected)
        if len(parameters) < len(arguments):
            parameter, type_ = environment.solver.split_arrow(type_, environment.level)
            parameters.append(parameter)
    if not environment.reads_cells:
        environment.unify(type_, expected)
    if arguments:
        checked = [check(environment, *pair) for pair in zip(arguments, parameters, strict=True)]
        head = tree.Apply(head, tuple(checked))
    return _yield(environment, head, type_, expected) if environment.reads_cells else head


def _library_call(environment: Environment, name: str, span: Span, *arguments: Typed) -> Typed:
    callee, type_ = use_entity(environment, library_value(name), span)
    for _, given in arguments:
        parameter, type_ = environment.solver.split_arrow(type_, environment.level)
        environment.unify(given, parameter)
    return tree.Apply(callee, tuple(each for each, _ in arguments)), type_


def _is_own_lens(environment: Environment, method: str) -> bool:
    """Whatever the instance, it then reads one part of a value and replaces it."""
    entity = environment.scope.value(method)
    if not isinstance(entity, Entity) or entity.scope.is_library:
        return False
    scheme = environment.inference.scheme_of(entity)
    return is_lens(scheme.type, scheme.context)


def _may_be_polymorphic(environment: Environment, head: tree.Expression) -> bool:
    """Code out of reach may hand over a function of a higher rank, so each call is typed alone."""
    if not isinstance(head, tree.Use) or head.variable.quantified:
        return False
    type_ = environment.solver.resolve(head.variable.type)
    return type_.name in environment.solver.tainted and not type_.arguments


def _yield(
    environment: Environment, expression: tree.Expression, type_: Type, expected: Type
) -> tree.Expression:
    """The value of an expression: in a predicate on the state, a cell stands for its contents."""
    if environment.reads_cells:
        read = contents(environment, expression, type_, environment.is_old)
        if read is not None:
            expression, type_ = read
        elif is_meta(environment.solver.resolve(type_)):
            environment.inference.undecided.append(type_)
    environment.unify(type_, expected)
    return expression


def contents(
    environment: Environment, cell: tree.Expression, type_: Type, is_old: bool
) -> Typed | None:
    """None if the type is not known to be that of a cell."""
    type_ = environment.solver.resolve(type_)
    if type_.name == TBQUEUE and len(type_.arguments) == 1:
        constructor = primitive_constructor("TBQueue")
        values = dict(zip(constructor.owner.variables, type_.arguments, strict=True))
        fields = tuple(substitute(each, values) for each in constructor.fields)
        queue = tree.Variable("", TypeConstructor(TQUEUE, type_.arguments))
        patterns = tuple(queue if each.name == TQUEUE else tree.WILDCARD for each in fields)
        pattern = tree.Constructed(constructor, fields, patterns)
        cell, type_ = tree.project(cell, type_, pattern, queue, tree.Fail()), queue.type
    content = cell_content(type_)
    return None if content is None else (tree.Contents(cell, is_old), content)


def _annotation_form(
    environment: Environment,
    head: ast.Variable | ast.Constructor,
    arguments: Sequence[ast.Expression],
    expected: Type,
) -> tree.Expression | None:
    counts = {IMPLIES: 2, "old": 1} if environment.reads_cells else {IMPLIES: 2}
    if environment.reads_cells or (len(arguments) == 2 and environment.means_distinct()):
        counts["distinct"] = 2
    count = counts.get(head.name)
    if count is None:
        return None
    if len(arguments) != count:
        noun = "one argument" if count == 1 else "two arguments"
        raise AnnotationError(f"`{head.name}` takes {noun}", head.span)
    if head.name == "old":
        environment.inference.uses_old = True
        return check(environment._replace(is_old=True), arguments[0], expected)
    environment.unify(BOOL, expected)
    if head.name == IMPLIES:
        premise, conclusion = (check(environment, each, BOOL) for each in arguments)
        return tree.If(premise, conclusion, boolean(True))
    raw = environment._replace(reads_cells=False, keeps_cells=True)
    operands = [infer(raw, each) for each in arguments]
    environment.inference.distinguished += [
        (type_, node.span) for (_, type_), node in zip(operands, arguments, strict=True)
    ]
    name = library_value(PRIM + "primDistinct").qualified
    callee = tree.GlobalUse(name, tuple(type_ for _, type_ in operands), head.span)
    return tree.Apply(callee, tuple(each for each, _ in operands))
