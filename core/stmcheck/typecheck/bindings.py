"""Checks groups of bindings, local or top-level."""

from collections.abc import Callable, Mapping, Sequence

from stmcheck.names.fixity import DEFAULT_FIXITY, Fixity
from stmcheck.syntax import ast
from stmcheck.syntax.extensions import has_mono_local_binds, unread_dialect
from stmcheck.syntax.walk import descendants
from stmcheck.typecheck import patterns, statements, tree
from stmcheck.typecheck.constraints import generalise
from stmcheck.typecheck.datatypes import find_constructor
from stmcheck.typecheck.dependencies import ANY_LOCAL, bound_names, components, free_names
from stmcheck.typecheck.environment import Environment
from stmcheck.typecheck.references import failed_match, give_up, recover, use_name
from stmcheck.typecheck.signatures import TypeReader
from stmcheck.typecheck.synonyms import find_synonym
from stmcheck.typecheck.types import UNKNOWN, Type, TypeVariable, cell_content
from stmcheck.typecheck.unify import ClashError, NotUnderstoodError, parts

Wrap = Callable[[tree.Expression], tree.Expression]


def declare(
    environment: Environment, nodes: Sequence[ast.Declaration], result: Type
) -> tuple[Environment, Wrap]:
    """The environment under a `let` or `where`, and what puts the bindings around its body."""
    if not nodes:
        return environment, lambda body: body
    scope = environment.scope
    for node in nodes:
        if isinstance(node, ast.PatternBinding) and _opens_unknown_record(environment, node):
            return _declare_open(environment, node, nodes, result)
        if isinstance(node, ast.Unsupported) and not node.binds:
            raise NotUnderstoodError(node.reason)  # nothing says where what it mentions is used
    strict = {node: plain for node in nodes if (plain := _without_bang(node))}
    nodes = [strict.get(node, node) for node in nodes]
    names = {node: bound_names(scope, node) for node in nodes if _is_binding(node)}
    homes = {name: node for node, each in names.items() for name in each}
    variables = {name: tree.Variable(name, UNKNOWN) for name in homes}
    fixities = {**environment.fixities, **dict.fromkeys(homes, DEFAULT_FIXITY)}
    scoped: dict[str, Mapping[str, Type]] = {}
    for node in nodes:
        if isinstance(node, ast.FixityDeclaration):
            fixities.update(dict.fromkeys(node.names, Fixity(node.associativity, node.precedence)))
        elif isinstance(node, ast.Signature):
            for name in homes.keys() & node.names:
                scoped[name] = sign(environment, variables[name], node.type)
    environment = environment.bind(variables)._replace(fixities=fixities)
    uses = {
        node: [each for each in (homes if ANY_LOCAL in free else free) if each in homes]
        for node in names
        for free in [free_names(scope, node)]
    }
    groups: list[tuple[tuple[tree.Definition, ...], bool]] = []
    forced: list[tree.Definition] = []
    for group in components(names, lambda node: [homes[each] for each in uses[node]]):
        definitions: list[tree.Definition] = []

        def unsigned(
            node: ast.Declaration, group: list[ast.Declaration] = group
        ) -> list[ast.Declaration]:
            return [
                homes[each]
                for each in uses[node]
                if homes[each] in group
                and not (each in scoped and isinstance(homes[each], ast.Function))
            ]

        for part in components(group, unsigned):
            own = {name: variables[name] for node in part for name in names[node]}
            definitions += check_group(environment, part, own, scoped, forced)
        is_recursive = any(homes[each] in group for each in uses[group[0]])
        if is_recursive:
            groups.append((tuple(definitions), True))
        else:
            groups += [((each,), False) for each in definitions]

    for plain in strict.values():
        variable = variables[plain.name]
        if not variable.context:
            value, type_ = use_name(environment, plain.name, plain.name_span)
            forced.append(tree.Definition(tree.Variable("", type_), value))

    def wrap(body: tree.Expression) -> tree.Expression:
        for each in reversed(forced):
            row = tree.Row((tree.Forced(),), body)
            body = tree.Match(each.body, each.variable.type, (row,), tree.Fail(), result)
        for definitions, is_recursive in reversed(groups):
            body = tree.Let(definitions, body, is_recursive)
        return body

    return environment, wrap


def _declare_open(
    environment: Environment,
    node: ast.PatternBinding,
    nodes: Sequence[ast.Declaration],
    result: Type,
) -> tuple[Environment, Wrap]:
    """`K {..} = e`, with `K` out of reach: any unknown name in its scope may be a field."""
    scope, record = environment.scope, node.pattern
    others = [each for each in nodes if each is not node]
    siblings = {name for each in others if _is_binding(each) for name in bound_names(scope, each)}
    if (
        not isinstance(record, ast.RecordPattern)
        or not all(isinstance(each.pattern, ast.VariablePattern) for each in record.fields)
        or not siblings.isdisjoint(free_names(scope, node))
    ):
        raise NotUnderstoodError("a `{..}` binding whose fields are not known")
    name = f"$record{len(environment.open_records)}"
    closed = ast.RecordPattern(record.span, record.name, record.fields, has_wildcard=False)
    named = ast.AsPattern(record.span, name, closed)
    first: list[ast.Declaration] = [
        ast.PatternBinding(node.span, named, node.bodies, node.where),
        *(each for each in others if isinstance(each, ast.Signature)),
    ]
    environment, outer = declare(environment, first, result)
    whole = environment.values[name]
    assert isinstance(whole, tree.Variable)
    opened = environment._replace(open_records=(*environment.open_records, whole))
    environment, inner = declare(opened, others, result)
    return environment, lambda body: outer(inner(body))


def _without_bang(node: ast.Declaration) -> ast.Function | None:
    """`x = e` for `!x = e`, which may be polymorphic as no other pattern binding is."""
    match node:
        case ast.PatternBinding(span, ast.BangPattern(_, ast.VariablePattern() as variable)):
            clause = ast.Clause(span, (), node.bodies, node.where)
            return ast.Function(span, variable.name, variable.span, (clause,))
    return None


def _is_binding(node: ast.Declaration) -> bool:
    return isinstance(node, ast.Function | ast.PatternBinding | ast.Unsupported)


def _opens_unknown_record(environment: Environment, node: ast.PatternBinding) -> bool:
    return any(
        isinstance(part, ast.RecordPattern)
        and part.has_wildcard
        and find_constructor(environment.scope, part.name) is None
        and find_synonym(environment.scope, part.name) is None
        for part in descendants(node.pattern)
    )


def sign(environment: Environment, variable: tree.Variable, node: ast.Type) -> Mapping[str, Type]:
    """Gives a variable its signature. The result is the type variables in scope in its body."""
    reader = TypeReader(environment.scope, environment.type_variables, environment.inference.namer)
    variable.quantified, variable.context, variable.type = reader.read_scheme(node)
    variable.signature = node
    variable.is_closed = all(
        part.name in variable.quantified
        for part in parts(variable.type)
        if isinstance(part, TypeVariable)
    )
    is_explicit = isinstance(node, ast.TypeForall) and node.variables
    return reader.variables if is_explicit else environment.type_variables


def check_group(
    environment: Environment,
    nodes: Sequence[ast.Declaration],
    variables: Mapping[str, tree.Variable],
    scoped: Mapping[str, Mapping[str, Type]],
    forced: list[tree.Definition],
) -> list[tree.Definition]:
    """Bindings that must be inferred together. `scoped` has an entry for each signed variable.

    What the bindings force before their scope is entered is added to `forced`.
    """
    is_simple = all(isinstance(node, ast.Function) for node in nodes)
    inner = environment._replace(level=environment.level + 1) if is_simple else environment
    start = len(environment.inference.wanted)
    inferred = [each for name, each in variables.items() if name not in scoped]
    unread = {name for node in nodes if isinstance(node, ast.Unsupported) for name in node.binds}
    for name, variable in variables.items():
        if name not in scoped and name not in unread:
            variable.type = inner.fresh()
    definitions = []
    for node in nodes:
        if not isinstance(node, ast.Function):
            definitions += _pattern_binding(inner, node, variables, forced)
            continue
        variable = variables[node.name]
        type_variables = scoped.get(node.name, inner.type_variables)
        definitions.append(define(inner._replace(type_variables=type_variables), node, variable))
    is_open = _is_open(environment, nodes, variables)
    for variable in inferred:
        variable.is_closed = not is_open
    if inferred and is_simple:
        is_restricted = any(not each.has_parameters for each in definitions)
        if is_open or (is_restricted and _is_shared_state(environment, inferred)):
            for name in environment.solver.metas(*(each.type for each in inferred)):
                environment.solver.levels[name] = environment.level
        is_restricted &= not environment.has_extension("NoMonomorphismRestriction")
        is_restricted &= not any(ast.is_constructor_name(name) for name in variables)
        generalise(environment, inferred, start, is_restricted)
    return definitions


def _is_open(
    environment: Environment, nodes: Sequence[ast.Declaration], own: Mapping[str, tree.Variable]
) -> bool:
    """Whether MonoLocalBinds keeps a local group at one type: it uses what a lambda binds."""
    if not has_mono_local_binds(environment.scope.module.extensions):
        return False
    names = (name for node in nodes for name in free_names(environment.scope, node))
    used = (environment.values.get(name) for name in names if name not in own)
    return any(
        isinstance(each, tree.Variable) and not (each.is_global or each.is_closed) for each in used
    )


def _is_shared_state(environment: Environment, variables: Sequence[tree.Variable]) -> bool:
    """A top-level cell is one cell, so it has one type even where Haskell would generalise."""
    types = [environment.solver.current(each.type) for each in variables if each.is_global]
    return any(cell_content(type_) is not None for type_ in types)


def define(
    environment: Environment, node: ast.Function, variable: tree.Variable
) -> tree.Definition:
    has_parameters = bool(node.clauses[0].patterns)
    environment = environment._replace(
        owner=node.name if variable.is_global else environment.owner,
        function=node.name if has_parameters or variable.is_global else environment.function,
        givens=environment.givens + variable.context,
    )
    first_place = len(environment.inference.places)
    try:
        if reason := unread_dialect(environment.scope.module.extensions):
            raise NotUnderstoodError(reason)
        body = statements.function(environment, node.clauses, node.name_span, variable.type)
    except (ClashError, NotUnderstoodError) as error:
        body = recover(environment, node, variable.type, error, first_place)
    return tree.Definition(variable, body, node.name_span, has_parameters)


def _pattern_binding(
    environment: Environment,
    node: ast.Declaration,
    variables: Mapping[str, tree.Variable],
    forced: list[tree.Definition],
) -> list[tree.Definition]:
    own = {
        name: variables[name] for name in bound_names(environment.scope, node) if name in variables
    }
    first_place = len(environment.inference.places)
    try:
        if isinstance(node, ast.PatternBinding):
            return _projections(environment, node, own, forced)
        reason = node.reason if isinstance(node, ast.Unsupported) else "a declaration"
        bodies = [give_up(environment, node, each.type, reason) for each in own.values()]
    except (ClashError, NotUnderstoodError) as error:
        bodies = [
            recover(environment, node, each.type, error, first_place) for each in own.values()
        ]
    return [tree.Definition(*pair, node.span) for pair in zip(own.values(), bodies, strict=True)]


def _projections(
    environment: Environment,
    node: ast.PatternBinding,
    own: Mapping[str, tree.Variable],
    forced: list[tree.Definition],
) -> list[tree.Definition]:
    if any(each.quantified for each in own.values()):
        raise NotUnderstoodError("a polymorphic pattern binding")
    written = node.pattern
    is_strict = isinstance(written, ast.BangPattern)
    while isinstance(written, ast.BangPattern | ast.LazyPattern):
        written = written.pattern
    type_ = environment.fresh()
    checker = patterns.PatternChecker(environment, own)
    pattern = checker.check(written, type_)
    clause = ast.Clause(node.span, (), node.bodies, node.where)
    value = statements.function(checker.environment, (clause,), node.span, type_)
    if isinstance(pattern, tree.Variable):
        if is_strict:
            forced.append(tree.Definition(pattern, tree.use(pattern)))
        return [tree.Definition(pattern, value, written.span)]
    whole = tree.Variable("", type_)
    if first := next((each for each in own.values() if each.is_global), None):
        whole.name, whole.is_global = f"{first.name}@pattern", True
    failure = failed_match(environment, written.span)
    if is_strict:
        row = tree.Row((pattern,), tree.use(whole))
        matched = tree.Match(tree.use(whole), type_, (row,), failure, type_)
        forced.append(tree.Definition(whole, matched))
    return [tree.Definition(whole, value, written.span)] + [
        tree.Definition(
            each, tree.project(tree.use(whole), type_, pattern, each, failure), written.span
        )
        for each in own.values()
    ]
