"""Checks patterns."""

from collections.abc import Mapping, Sequence

from stmcheck.names.fixity import associate_pattern
from stmcheck.names.scope import Unresolved
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.fragment import tuple_name
from stmcheck.typecheck import expressions, tree
from stmcheck.typecheck.datatypes import (
    DataConstructor,
    built_in_constructor,
    find_constructor,
    primitive_constructor,
)
from stmcheck.typecheck.environment import Environment
from stmcheck.typecheck.modules import BASE, library_value
from stmcheck.typecheck.references import (
    call_external,
    failed_match,
    field_position,
    reject_if_mistaken,
    use_constructor,
    use_entity,
    use_name,
)
from stmcheck.typecheck.refinement import Branch, refine
from stmcheck.typecheck.synonyms import PatternSynonym, find_synonym
from stmcheck.typecheck.types import (
    BOOL,
    LIST,
    MAYBE,
    PRIM,
    Type,
    TypeConstructor,
    function,
    list_of,
)
from stmcheck.typecheck.unify import NotUnderstoodError


def _holds(test: tree.Expression, *arguments: tree.Expression) -> tree.Pattern:
    return tree.View(test, arguments, BOOL, tree.Constructed(primitive_constructor("True"), (), ()))


def _by_position(synonym: PatternSynonym, node: ast.RecordPattern) -> dict[int, ast.Pattern]:
    given = {ast.split_name(each.name)[1]: each.pattern for each in node.fields}
    for label in synonym.labels if node.has_wildcard else ():
        given.setdefault(label, ast.VariablePattern(node.span, label))
    if not given.keys() <= set(synonym.labels):
        raise NotUnderstoodError(f"a field that `{node.name}` lacks")
    return {synonym.labels.index(label): each for label, each in given.items()}


class PatternChecker:
    """Checks patterns from left to right; `environment` grows with what they bind.

    The variables of a pattern binding exist beforehand, and are passed as `declared`.
    """

    def __init__(
        self,
        environment: Environment,
        declared: Mapping[str, tree.Variable] | None = None,
        branch: Branch | None = None,
    ) -> None:
        self._branch = branch
        self.environment = environment
        self.bound: dict[str, tree.Variable] = {}
        self._declared = declared or {}

    def check(self, node: ast.Pattern, type_: Type) -> tree.Pattern:
        environment = self.environment
        match node:
            case ast.VariablePattern():
                return self._bind(node.name, type_)
            case ast.WildcardPattern():
                return tree.WILDCARD
            case ast.ConstructorPattern():
                return self._constructed(node, type_)
            case ast.RecordPattern():
                return self._record(node, type_)
            case ast.ChainPattern():
                return self.check(associate_pattern(node, environment.fixity), type_)
            case ast.Constant():
                type_ = environment.solver.current(type_)
                equal, signature = use_entity(environment, library_value(BASE + "=="), node.span)
                environment.unify(signature, function(type_, function(type_, BOOL)))
                return _holds(equal, expressions.constant(environment, node, type_))
            case ast.AsPattern():
                return tree.AllOf((self._bind(node.name, type_), self.check(node.pattern, type_)))
            case ast.BangPattern():
                return tree.AllOf((tree.Forced(), self.check(node.pattern, type_)))
            case ast.LazyPattern():
                before = len(self.bound)
                inner = self.check(node.pattern, type_)
                variables = (
                    *list(self.bound.values())[before:],
                    *self.environment.open_records[len(environment.open_records) :],
                )
                return tree.Lazy(inner, variables, failed_match(environment, node.span))
            case ast.ViewPattern():
                result = environment.fresh()
                view = expressions.check(environment, node.function, function(type_, result))
                return tree.View(view, (), result, self.check(node.pattern, result))
            case ast.TypedPattern():
                reader = environment.reader()
                written = reader.read(node.type)
                environment.unify(written, type_)
                self.environment = environment._replace(type_variables=reader.variables)
                return self.check(node.pattern, written)
        raise NotUnderstoodError(node.reason)

    def _bind(self, name: str, type_: Type) -> tree.Variable:
        variable = self._declared.get(name)
        if variable is None:
            variable = tree.Variable(name, type_)
            self.environment = self.environment.bind({name: variable})
        else:
            self.environment.unify(type_, variable.type)
        self.bound[name] = variable
        return variable

    def _fields(self, constructor: DataConstructor, type_: Type) -> tuple[Type, ...]:
        environment, solver = self.environment, self.environment.solver
        is_refining = constructor.result != constructor.owner.type
        if is_refining:
            indices = tuple(environment.fresh() for _ in constructor.result.arguments)
            general = TypeConstructor(constructor.result.name, indices)
            environment.unify(general, type_)
        first_meta = len(solver.levels)
        used = use_constructor(environment, constructor, None, is_pattern=True)
        if is_refining:
            refine(solver, self._branch, used.result, general, first_meta)
        else:
            environment.unify(used.result, type_)
        return used.fields

    def _synonym(
        self,
        synonym: PatternSynonym,
        span: Span,
        given: Mapping[int, ast.Pattern],
        type_: Type,
    ) -> tree.Pattern:
        """See Note [Pattern synonyms] in `syntax.synonyms`."""
        environment = self.environment
        may_be_existential = synonym.matcher.signature is not None
        types = tuple(environment.fresh(may_be_existential) for _ in range(synonym.arity))
        name = tuple_name(len(types))
        content = types[0] if len(types) == 1 else TypeConstructor(PRIM + name, types)
        result = TypeConstructor(MAYBE, (content,))
        if synonym.matcher.scope is environment.scope:  # it may be in the group being inferred
            matcher, signature = use_name(environment, synonym.matcher.name, span)
        else:
            matcher, signature = use_entity(environment, synonym.matcher, span)
        environment.unify(signature, function(type_, result))

        def only(position: int, pattern: tree.Pattern) -> tree.Pattern:
            if len(types) == 1:
                return pattern
            arguments = tuple(
                pattern if at == position else tree.WILDCARD for at in range(len(types))
            )
            return tree.Constructed(built_in_constructor(name), types, arguments)

        fields = tree.AllOf(
            tuple(only(at, self.check(each, types[at])) for at, each in given.items())
        )
        found = tree.Constructed(primitive_constructor("Just"), (content,), (fields,))
        return tree.View(matcher, (), result, found)

    def _constructed(self, node: ast.ConstructorPattern, type_: Type) -> tree.Pattern:
        constructor = find_constructor(self.environment.scope, node.name)
        if constructor is None:
            synonym = find_synonym(self.environment.scope, node.name)
            if synonym and synonym.arity == len(node.arguments):
                return self._synonym(synonym, node.span, dict(enumerate(node.arguments)), type_)
            # Messages show these names, so each is the pattern that would take the field out.
            count = len(node.arguments)
            fields = [
                (f"{node.name}{' _' * at} x{' _' * (count - at - 1)}", each)
                for at, each in enumerate(node.arguments)
            ]
            return self._out_of_reach(node.name, node.span, fields, type_)
        if len(constructor.fields) != len(node.arguments):
            raise NotUnderstoodError(
                f"`{node.name}` with {len(node.arguments)} of its {len(constructor.fields)} fields"
            )
        if constructor.owner.name == LIST and self._is_overloaded(type_):
            items = list_of(self.environment.fresh())
            to_list = library_value("Model.NonEmpty.toList")
            view, signature = use_entity(self.environment, to_list, node.span)
            self.environment.unify(signature, function(type_, items))
            return tree.View(view, (), items, self._constructed(node, items))
        types = self._fields(constructor, type_)
        arguments = [self.check(*pair) for pair in zip(node.arguments, types, strict=True)]
        return tree.Constructed(constructor, types, tuple(arguments))

    def _is_overloaded(self, type_: Type) -> bool:
        """Whether a list pattern stands for a `NonEmpty`."""
        name = self.environment.solver.resolve(type_).name
        is_non_empty = name.startswith("Model.") and name.endswith(".NonEmpty")
        return is_non_empty and self.environment.has_extension("OverloadedLists")

    def _record(self, node: ast.RecordPattern, type_: Type) -> tree.Pattern:
        constructor = find_constructor(self.environment.scope, node.name)
        if constructor is None:
            if synonym := find_synonym(self.environment.scope, node.name):
                return self._synonym(synonym, node.span, _by_position(synonym, node), type_)
            fields = [(f"{node.name}{{{each.name}}}", each.pattern) for each in node.fields]
            pattern = self._out_of_reach(node.name, node.span, fields, type_)
            if not node.has_wildcard:
                return pattern
            record = tree.Variable("", type_)
            records = (*self.environment.open_records, record)
            self.environment = self.environment._replace(open_records=records)
            return tree.AllOf((record, pattern))
        types = self._fields(constructor, type_)
        given: dict[int, tree.Pattern] = {}
        for each in node.fields:
            position = field_position(constructor, each.name)
            given[position] = self.check(each.pattern, types[position])
        for position, label in enumerate(constructor.labels if node.has_wildcard else ()):
            if position not in given:
                given[position] = self._bind(label, types[position])

        def only(chosen: Mapping[int, tree.Pattern]) -> tree.Pattern:
            arguments = tuple(chosen.get(at, tree.WILDCARD) for at in range(len(types)))
            return tree.Constructed(constructor, types, arguments)

        tests = [at for at, each in given.items() if not isinstance(each, tree.Variable)]
        if tests == sorted(tests):
            return only(given)
        return tree.AllOf(tuple(only({at: each}) for at, each in given.items()))

    def _out_of_reach(
        self, name: str, span: Span, fields: Sequence[tuple[str, ast.Pattern]], type_: Type
    ) -> tree.Pattern:
        environment = self.environment
        entity = environment.scope.value(name)
        if environment.inference.is_annotation and isinstance(entity, Unresolved):
            reject_if_mistaken(environment, entity, span)
        tests = [_holds(call_external(environment, f"{name}{{}}", span, (), function(type_, BOOL)))]
        for projection, node in fields:
            result = environment.fresh()
            view = call_external(environment, projection, span, (), function(type_, result))
            tests.append(tree.View(view, (), result, self.check(node, result)))
        return tree.AllOf(tuple(tests))
