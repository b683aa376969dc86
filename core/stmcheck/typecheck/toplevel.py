"""Infers the declarations of a module, each when it is first needed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from stmcheck.names.scope import Entity, Scope
from stmcheck.syntax import ast
from stmcheck.syntax.module import TopLevel
from stmcheck.syntax.synonyms import spelling
from stmcheck.syntax.walk import children, descendants
from stmcheck.typecheck import tree
from stmcheck.typecheck.bindings import check_group, define
from stmcheck.typecheck.classes import Class, Instance, ModuleInstances, class_of
from stmcheck.typecheck.constraints import apply_defaults
from stmcheck.typecheck.datatypes import data_type
from stmcheck.typecheck.dependencies import components, free_names
from stmcheck.typecheck.environment import Environment, Inference, Wanted
from stmcheck.typecheck.modules import kept_with
from stmcheck.typecheck.references import give_up
from stmcheck.typecheck.signatures import Namer, Scheme, TypeReader, by_written_name
from stmcheck.typecheck.synonyms import find_synonym
from stmcheck.typecheck.types import IO, UNKNOWN, Type, TypeConstructor, matching, substitute
from stmcheck.typecheck.unify import Solver

_NAMES_A_CONSTRUCTOR = ast.Constructor | ast.Operator | ast.ConstructorPattern | ast.RecordPattern
_UNKNOWN_SCHEME = Scheme((), (), UNKNOWN)


class MethodBody(NamedTuple):
    """A method that is written in a class or an instance."""

    name: str  # of its binding
    node: ast.Function
    owner: Class | Instance


def scheme_of(entity: Entity) -> Scheme:
    """The type of a value, a field or a method, with nothing left to solve."""
    return kept_with(entity.scope, ModuleTypes).settled_scheme(entity)


class _Components:
    """The strongly connected components of a graph, found as they are asked for."""

    def __init__(self, successors: Callable[[TopLevel], Sequence[TopLevel]]) -> None:
        self._successors = successors
        self._known: dict[TopLevel, list[TopLevel]] = {}

    def around(self, declaration: TopLevel) -> list[TopLevel]:
        if declaration not in self._known:
            for group in components([declaration], self._new_successors):
                group.sort(key=lambda each: each.span)
                self._known.update(dict.fromkeys(group, group))
        return self._known[declaration]

    def _new_successors(self, declaration: TopLevel) -> list[TopLevel]:
        return [each for each in self._successors(declaration) if each not in self._known]


class ModuleTypes:
    """Get it with `kept_with`.

    Note [Restricted bindings]
    A top-level value that the monomorphism restriction holds keeps metavariables of level 0. They
    stay open until something final is asked for; then all its users are inferred.
    """

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.solver = Solver()
        self._schemes: dict[Entity, Scheme] = {}
        self._scoped: dict[str, Mapping[str, Type]] = {}
        self._variables: dict[Entity, tree.Variable] = {}
        self._definitions: dict[str, tree.Definition] = {}
        self._inferences: dict[TopLevel, Inference] = {}
        self._uses: dict[TopLevel, list[Entity]] = {}
        self._methods: dict[TopLevel, dict[str, MethodBody]] = {}
        self._method_names: dict[str, MethodBody] = {}
        self._groups = _Components(self._needed_for_inference)
        self._possible_cycles = _Components(self._mentioned_declarations)
        self._cycles = _Components(self._used_in_a_possible_cycle)
        self._open_names: set[str] = set()
        self._held: list[Wanted] = []

    def environment(self, owner: str, purpose: str = "body") -> Environment:
        namer = Namer(f"{self.scope.prefix}.{owner} {purpose}")
        return Environment(Inference(self.scope, self.solver, namer, self._scheme), owner, owner)

    def settled_scheme(self, entity: Entity) -> Scheme:
        if entity not in self._schemes:
            scheme = self._scheme(entity)
            if entity not in self._schemes:
                self.settle()
                context = tuple(map(self.solver.final, scheme.context))
                final = Scheme(scheme.variables, context, self.solver.final(scheme.type))
                self._schemes[entity] = final
        return self._schemes[entity]

    def _scheme(self, entity: Entity) -> Scheme:
        if entity.scope is not self.scope:
            return scheme_of(entity)
        scheme = self._schemes.get(entity) or self._declared_scheme(entity)
        if scheme is not None:
            self._schemes[entity] = scheme
            return scheme
        assert entity.declaration is not None
        self.infer(entity.declaration)
        variable = self._variables.get(entity)
        if variable is None:
            return _UNKNOWN_SCHEME
        return Scheme(variable.quantified, variable.context, self.solver.current(variable.type))

    def _declared_scheme(self, entity: Entity) -> Scheme | None:
        if entity.kind == "method":
            class_ = class_of(entity.parent)
            return class_.methods.get(entity.name, _UNKNOWN_SCHEME) if class_ else _UNKNOWN_SCHEME
        if entity.kind == "field":
            data = data_type(entity.parent)
            return data.selector_scheme(entity.name) if data else _UNKNOWN_SCHEME
        declaration = entity.declaration
        is_equation = declaration is not None and declaration.kind == "value"
        source = entity.signature or (None if is_equation else declaration)
        node = source.syntax if source else None
        if not isinstance(node, ast.Signature | ast.Foreign):
            # A signature that cannot be read may say Word8 where inference would say Integer.
            return None if is_equation and source is None else _UNKNOWN_SCHEME
        reader = TypeReader(self.scope, {}, Namer(entity.qualified))
        scheme = reader.read_scheme(node.type)
        if isinstance(node.type, ast.TypeForall) and node.type.variables:
            self._scoped[entity.name] = reader.variables
        return scheme

    def uses(self, declaration: TopLevel) -> list[Entity]:
        """The values of this module that a declaration refers to."""
        if declaration not in self._uses:
            found = []
            for name in free_names(self.scope, declaration.syntax):
                qualifier, plain = ast.split_name(name)
                entity = self.scope.defined_value(plain)
                is_own = not qualifier or self.scope.value(name) is entity
                if entity and entity.kind == "value" and is_own:
                    found.append(entity)
            if "PatternSynonyms" in self.scope.module.extensions:
                found += self._used_synonyms(declaration.syntax)
            self._uses[declaration] = found
        return self._uses[declaration]

    def _used_synonyms(self, root: ast.Node) -> Iterator[Entity]:
        for node in descendants(root):
            is_pattern = isinstance(node, ast.ChainPattern)
            for each in children(node):
                if isinstance(each, _NAMES_A_CONSTRUCTOR):
                    synonym = find_synonym(self.scope, each.name)
                    if synonym and synonym.builder.scope is self.scope:
                        is_built = isinstance(each, ast.Constructor | ast.Operator)
                        yield synonym.builder if is_built and not is_pattern else synonym.matcher

    def _used_declarations(self, declaration: TopLevel) -> list[TopLevel]:
        return [each.declaration for each in self.uses(declaration) if each.declaration]

    def _mentioned_declarations(self, declaration: TopLevel) -> list[TopLevel]:
        """More than are used, but found with no parsing."""
        return [each for name in declaration.mentions for each in self._by_spelling.get(name, ())]

    @cached_property
    def _by_spelling(self) -> dict[str, list[TopLevel]]:
        found: dict[str, list[TopLevel]] = {}
        for each in self.scope.module.declarations:
            for name in each.names if each.kind in ("value", "foreign") else ():
                found.setdefault(spelling(name), []).append(each)
        return found

    def _used_in_a_possible_cycle(self, declaration: TopLevel) -> list[TopLevel]:
        possible = self._possible_cycles.around(declaration)
        return [each for each in self._used_declarations(declaration) if each in possible]

    def _needed_for_inference(self, declaration: TopLevel) -> list[TopLevel]:
        return [
            each.declaration
            for each in self.uses(declaration)
            if each.declaration and each.declaration.kind == "value" and not each.signature
        ]

    def cycle(self, declaration: TopLevel) -> frozenset[str]:
        group = self._cycles.around(declaration)
        if len(group) == 1 and declaration not in self._used_declarations(declaration):
            return frozenset()
        names = [f"{self.scope.prefix}.{name}" for each in group for name in each.names]
        wholes = [f"{name}@pattern" for name in names if f"{name}@pattern" in self._definitions]
        return frozenset(names + wholes)

    @cached_property
    def watched(self) -> frozenset[str]:
        """The functions that an `invariant in` names."""
        module = self.scope.module
        return frozenset(
            each.function.name
            for each in (module.annotations if module.has_annotations else ())
            if isinstance(each, ast.InvariantAnnotation) and each.function
        )

    def infer(self, declaration: TopLevel) -> Inference:
        """Infers a value declaration, and those that it has to be inferred with."""
        if declaration in self._inferences:
            return self._inferences[declaration]
        group = self._groups.around(declaration)
        environment = self.environment(next(iter(group[0].names), "_"))
        environment.inference.watched = self.watched
        self._inferences.update(dict.fromkeys(group, environment.inference))
        variables: dict[str, tree.Variable] = {}
        scoped: dict[str, Mapping[str, Type]] = {}
        nodes = []
        for each in group:
            node = each.syntax
            if isinstance(node, ast.Unsupported):
                node = ast.Unsupported(node.span, node.reason, node.mentions, binds=each.names)
            nodes.append(node)
            for name in each.names:
                variables[name] = self._variable(name, scoped)
        unsigned = {name: each for name, each in variables.items() if name not in scoped}
        environment = environment._replace(values=unsigned)
        try:
            definitions = check_group(environment, nodes, variables, scoped, [])
        except RecursionError:
            for place in environment.inference.places:
                place.point = None
            for variable in unsigned.values():
                variable.quantified, variable.context, variable.type = (), (), UNKNOWN
            definitions = [
                tree.Definition(variables[name], self._too_deep(each, variables[name]), each.span)
                for each in group
                for name in each.names
            ]
        if "main" in unsigned and self.scope.module.name == "Main":
            action = TypeConstructor(IO, (environment.fresh(),))
            self.solver.try_unify(unsigned["main"].type, action)
        self._held += apply_defaults(environment, above_level=0)
        self._definitions.update((each.variable.name, each) for each in definitions)
        self._open_names.update(
            name for name, each in unsigned.items() if self.solver.metas(each.type)
        )
        return environment.inference

    def _variable(self, name: str, scoped: dict[str, Mapping[str, Type]]) -> tree.Variable:
        variable = tree.Variable(f"{self.scope.prefix}.{name}", UNKNOWN, is_global=True)
        entity = self.scope.defined_value(name)
        if entity is not None and entity.signature:
            variable.quantified, variable.context, variable.type = self._scheme(entity)
            scoped[name] = self._scoped.get(name, {})
        elif entity is not None:
            self._variables[entity] = variable
        return variable

    def settle(self) -> None:
        """See Note [Restricted bindings]."""
        while self._open_names:
            names, self._open_names = self._open_names, set()
            for declaration in self.scope.module.declarations:
                if not names.isdisjoint(declaration.mentions):
                    if declaration.kind == "value":
                        self.infer(declaration)
                    for method in self.methods(declaration).values():
                        self._infer_method(method)
        if self._held:
            environment = self.environment("")
            environment.inference.wanted, self._held = self._held, []
            apply_defaults(environment, above_level=-1)

    def definition(self, name: str, declaration: TopLevel) -> tree.Definition | None:
        self.infer(declaration)
        self.settle()
        return self._definitions.get(name)

    def abandon(self, definition: tree.Definition) -> tree.Definition:
        """The same definition with a body that is not understood."""
        variable, span = definition.variable, definition.span
        declaration = self.scope.module.declaration_at(span) if span else None
        assert declaration is not None
        return tree.Definition(variable, self._too_deep(declaration, variable), span)

    def _too_deep(self, declaration: TopLevel, variable: tree.Variable) -> tree.Expression:
        node = ast.Unsupported(declaration.span, "code nested too deeply", declaration.mentions)
        return give_up(self.environment(variable.name), node, variable.type, node.reason)

    def methods(self, declaration: TopLevel) -> Mapping[str, MethodBody]:
        """Those that a class or instance declaration defines, by their unqualified names."""
        if declaration.kind not in ("class", "instance"):
            return {}
        if declaration not in self._methods:
            owner: Class | Instance | None
            if declaration.kind == "instance":
                owner = kept_with(self.scope, ModuleInstances).declared(declaration)
            else:
                owner = class_of(self.scope.defined_type(next(iter(declaration.names), "")))
            found = self._methods[declaration] = {}
            for node in owner.declarations if owner else ():
                if owner and isinstance(node, ast.Function):
                    place = f"{node.name_span.line}:{node.name_span.column}"
                    name = f"{self.scope.prefix}.{node.name}@{place}"
                    found[node.name] = self._method_names[name] = MethodBody(name, node, owner)
        return self._methods[declaration]

    def method_definition(self, name: str) -> tree.Definition | None:
        """By a name that `methods` has given."""
        method = self._method_names.get(name)
        if method is None:
            return None
        self._infer_method(method)
        self.settle()
        return self._definitions[name]

    def _infer_method(self, method: MethodBody) -> None:
        if method.name in self._definitions:
            return
        owner = method.owner
        variables, context, type_ = _method_scheme(owner, method.node.name)
        variable = tree.Variable(method.name, type_, variables, context, is_global=True)
        written = by_written_name(owner.variables)
        environment = self.environment(method.node.name, method.name)._replace(
            level=1, type_variables={**written, **_bound_by_signature(self.scope, method, type_)}
        )
        self._definitions[method.name] = define(environment, method.node, variable)
        self._held += apply_defaults(environment, above_level=0)


def _bound_by_signature(scope: Scope, method: MethodBody, type_: Type) -> dict[str, Type]:
    """The variables that an explicit `forall` in a method's signature brings into its body."""
    for node in method.owner.declarations:
        is_own = isinstance(node, ast.Signature) and method.node.name in node.names
        if isinstance(node, ast.Signature) and is_own and isinstance(node.type, ast.TypeForall):
            reader = TypeReader(scope, by_written_name(method.owner.variables), Namer(method.name))
            values = matching(reader.read_scheme(node.type).type, type_)
            return {
                name: values.get(reader.variables[name].name, UNKNOWN)
                for name in node.type.variables
            }
    return {}


def _method_scheme(owner: Class | Instance, name: str) -> Scheme:
    """Quantified over the owner's variables, then the method's own."""
    if isinstance(owner, Class):
        return owner.methods.get(name, Scheme(owner.variables, (), UNKNOWN))
    scheme = owner.class_.methods.get(name) if owner.class_ else None
    if owner.class_ is None or scheme is None:
        return Scheme(owner.variables, owner.context, UNKNOWN)
    values = dict(zip(owner.class_.variables, owner.head, strict=False))
    return Scheme(
        owner.variables + scheme.variables[len(owner.class_.variables) :],
        owner.context + tuple(substitute(each, values) for each in scheme.context),
        substitute(scheme.type, values),
    )
