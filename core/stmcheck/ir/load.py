"""Loads a module as a `Program`."""

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from stmcheck.ir import core
from stmcheck.ir.annotations import ModuleAnnotations
from stmcheck.ir.code import ModuleCode
from stmcheck.ir.constructors import constructor_of
from stmcheck.ir.methods import Methods
from stmcheck.ir.program import Problem, Program, Root
from stmcheck.ir.roots import module_roots
from stmcheck.ir.walk import subexpressions
from stmcheck.names.project import Project, library_scope
from stmcheck.names.scope import Scope
from stmcheck.names.spelling_at import function_named
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.pragmas import never_inlined, rewritten_names
from stmcheck.syntax.source import SourceError
from stmcheck.syntax.synonyms import MATCHER
from stmcheck.typecheck import deriving
from stmcheck.typecheck.datatypes import data_type_named
from stmcheck.typecheck.modules import kept_with, project_modules
from stmcheck.typecheck.types import Type, unqualified

# A `do` block nests as deep as it is long. Python's own frames take no C stack.
_RECURSION_LIMIT = 20_000


def load_program(project: Project, path: str, bound_by: Sequence[str] = ()) -> Program:
    """Raises `syntax.source.SourceError` if the file cannot be read.

    `bound_by` has files that it does not import, whose invariants apply all the same. Those of
    its project with an invariant on a constructor need not be listed.
    """
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    return LoadedProgram(project, project.scope(path), bound_by)


class LoadedProgram:
    def __init__(self, project: Project, scope: Scope, bound_by: Sequence[str] = ()) -> None:
        self._project = project
        self._bound_by = bound_by
        self._scope = scope
        self._own = project_modules(scope)
        self._bindings: dict[str, core.Binding] = {}
        self._homes: dict[str, Scope | None] = {}
        self._constructors: dict[str, Sequence[core.Constructor] | None] = {}
        self._headings: dict[str, core.Binding] = {}
        self._methods = Methods(scope, self._is_guarded)
        self._other_methods: dict[Scope, Methods] = {}

    @property
    def path(self) -> str:
        return self._scope.module.path

    @cached_property
    def _neighbours(self) -> dict[Scope, list[core.Invariant]]:
        """The invariants that other files of the project put on what is in reach."""
        own = {os.path.abspath(each.module.path) for each in self._own.values()}
        found = {}
        nearby = () if self._scope.is_library else self._project.with_record_invariants(self.path)
        for path in dict.fromkeys([*nearby, *self._bound_by]):
            if os.path.abspath(path) in own:
                continue
            try:
                scope = self._project.scope(path)
            except SourceError:
                continue
            if set(self._own.values()).isdisjoint(project_modules(scope).values()):
                continue
            invariants = [
                each
                for each in kept_with(scope, ModuleAnnotations).invariants
                if (
                    project_modules(scope).get(home := ast.split_name(each.constructor.name)[0])
                    is self._own.get(home)
                    if each.constructor
                    else path in self._bound_by and not each.function
                )
            ]
            if invariants:
                found[scope] = invariants
        return found

    @cached_property
    def _modules(self) -> dict[str, Scope]:
        others = {
            name: each
            for scope in self._neighbours
            for name, each in project_modules(scope).items()
        }
        return {**others, **self._own}

    def _module(self, name: str) -> Scope | None:
        if scope := self._own.get(name):
            return scope
        return (library_scope(name) or self._modules.get(name)) if name else None

    def _home(self, name: str) -> Scope | None:
        if name not in self._homes:
            self._homes[name] = self._find_home(name)
        return self._homes[name]

    def _find_home(self, name: str) -> Scope | None:
        """The module of a qualified name, which may be `Module.Type.field`."""
        qualifier = ast.split_name(name)[0]
        longer = self._module(qualifier)
        shorter = self._own.get(qualifier.rpartition(".")[0])
        if shorter and shorter.defined_value(name[len(shorter.prefix) + 1 :]):
            return shorter
        return longer or self._module(qualifier.rpartition(".")[0])

    def _view_of(self, *names: str) -> Scope:
        """A module from which these qualified names are in reach."""
        for name in names:
            module = ast.split_name(name)[0]
            if module and module not in self._own and not name.startswith(("Model.", "?")):
                for scope in self._neighbours:
                    if module in project_modules(scope):
                        return scope
        return self._scope

    def _methods_for(self, name: str, types: Sequence[Type]) -> Methods:
        scope = self._view_of(name, *(each.name for each in types))
        if scope is self._scope:
            return self._methods
        return self._other_methods.setdefault(scope, Methods(scope, self._is_guarded))

    def _is_guarded(self, type_name: str) -> bool:
        return any(
            each.constructor and each.constructor.type_name == type_name
            for each in self.invariants()
        )

    def roots(self) -> Sequence[Root]:
        return kept_with(self._scope, module_roots)

    def root(self, binding: str) -> Root:
        return kept_with(self._scope, _roots_by_binding)[binding]

    def root_at(self, span: Span) -> Root | None:
        for scope in self._modules.values():
            if scope.module.path == span.path:
                declaration = scope.module.declaration_at(span)
                roots = kept_with(scope, _roots_by_place).get(
                    declaration.span if declaration else None, ()
                )
                around = (each for each in roots if any(s.contains(span) for s in each.spans))
                return next(around, None)
        return None

    def binding(self, name: str) -> core.Binding:
        binding = self._bindings.get(name)
        if binding is None:
            home = self._home(name)
            binding = kept_with(home, ModuleCode).binding(name) if home else None
            if binding is None:
                raise KeyError(name)
            self._bindings[name] = binding
        return binding

    def heading(self, name: str) -> core.Binding:
        if name not in self._headings:
            home = self._home(name)
            if (heading := kept_with(home, ModuleCode).heading(name) if home else None) is None:
                raise KeyError(name)
            self._headings[name] = heading
        return self._headings[name]

    def length(self, name: str) -> int:
        home = self._home(name)
        return kept_with(home, ModuleCode).length(name) if home else 0

    def is_recursive(self, name: str) -> bool:
        home = self._home(name)
        return home is not None and kept_with(home, ModuleCode).is_recursive(name)

    def is_optic(self, name: str) -> bool:
        home = self._home(name)
        return home is not None and kept_with(home, ModuleCode).is_optic(name)

    def home(self, name: str) -> str | None:
        home = self._home(name)
        return home.module.path if home and not home.is_library else None

    def is_derived(self, name: str) -> bool:
        home = self._home(name)
        if home is None or home.is_library:
            return False
        return name.endswith((MATCHER, "@pattern")) or kept_with(home, ModuleCode).is_generated(
            name
        )

    @cached_property
    def rewritten(self) -> frozenset[str]:
        return frozenset().union(*(kept_with(each, _rewritten) for each in self._own.values()))

    def may_have_variables(self) -> bool:
        return any("PerformIO" in each.module.expanded_text for each in self._own.values())

    def may_be_inlined(self, name: str) -> bool:
        home = self._home(name)
        return home is not None and unqualified(name) not in kept_with(home, _never_inlined)

    def constraints(self, name: str) -> Sequence[Sequence[Type]]:
        home = self._home(name)
        return kept_with(home, ModuleCode).constraints(name) if home else ()

    def derived_classes(self, type_name: str) -> frozenset[str]:
        home = self._home(type_name)
        return deriving.classes_that_build(home, type_name) if home else frozenset()

    def derives_a_foreign_class(self, type_name: str) -> bool:
        found = (kept_with(each, deriving.with_foreign_classes) for each in self._own.values())
        return any(type_name in each for each in found)

    def via_types(self, type_name: str) -> Sequence[Type]:
        return self._via_types.get(type_name, ())

    @cached_property
    def _via_types(self) -> dict[str, list[Type]]:
        found: dict[str, list[Type]] = {}
        for scope in self._own.values():
            for name, via in kept_with(scope, deriving.via_types):
                found.setdefault(name, []).append(via)
        return found

    def is_library(self, name: str) -> bool:
        if name.startswith("Model.") and ast.split_name(name)[0] not in self._own:
            return True
        home = self._home(name)
        if home is None:
            return False
        return home.is_library or kept_with(home, ModuleCode).is_generated(name)

    def method(self, name: str, types: tuple[Type, ...]) -> core.Global | None:
        return self._methods_for(name, types).find(name, types)

    def constructors(self, type_name: str) -> Sequence[core.Constructor] | None:
        if type_name not in self._constructors:
            data = data_type_named(self._view_of(type_name), type_name)
            declared = tuple(map(constructor_of, data.constructors)) if data else None
            self._constructors[type_name] = declared
        return self._constructors[type_name]

    def is_structural(self, class_name: str, type_: Type) -> bool:
        return self._methods_for(class_name, [type_]).is_structural(class_name, type_)

    def belies_the_model(self, class_name: str, type_: Type) -> bool:
        return self._methods_for(class_name, [type_]).belies_the_model(class_name, type_)

    def has_plain_instance(self, class_name: str, type_: Type) -> bool:
        return self._methods_for(class_name, [type_]).has_plain_instance(class_name, type_)

    @cached_property
    def _annotated(self) -> list[Scope]:
        """Imports first."""
        return [each for each in self._own.values() if each.module.has_annotations]

    @cached_property
    def _invariants(self) -> list[core.Invariant]:
        found = [
            each
            for scope in self._annotated
            for each in kept_with(scope, ModuleAnnotations).invariants
        ]
        for scope, invariants in self._neighbours.items():
            homes = project_modules(scope).items()
            clash = next((name for name, each in homes if self._modules[name] is not each), None)
            if clash and any(clash in each for each in map(_modules_used, invariants)):
                trouble = f"it is in another module that is also named `{clash}`"
                invariants = [replace(each, predicate=(), trouble=trouble) for each in invariants]
            found += invariants
        return found

    def invariants(self) -> Sequence[core.Invariant]:
        return self._invariants

    @cached_property
    def _specifications(self) -> dict[str, core.Specification]:
        """A contract wins over an assumption, and this module's assumption over another's."""
        found: dict[str, core.Specification] = {}
        for scope in self._annotated:
            for name, each in kept_with(scope, ModuleAnnotations).specifications.items():
                if name not in found or found[name].assumed:
                    found[name] = each
        return found

    def specification(self, name: str) -> core.Specification | None:
        return self._specifications.get(name)

    def name_at(self, span: Span) -> tuple[str, str] | None:
        scope = next((s for s in self._modules.values() if s.module.path == span.path), None)
        return function_named(scope, span) if scope else None

    def has_annotations(self) -> bool:
        kinds = ast.InvariantAnnotation | ast.ContractAnnotation
        return any(
            isinstance(each, kinds)
            for scope in self._annotated
            for each in scope.module.annotations
        ) or bool(self._neighbours)

    def problems(self) -> Sequence[Problem]:
        problems = kept_with(self._scope, ModuleAnnotations).problems
        return sorted(problems, key=lambda each: each.span)


def _never_inlined(scope: Scope) -> frozenset[str]:
    return never_inlined(scope.module.expanded_text)


def _rewritten(scope: Scope) -> frozenset[str]:
    return rewritten_names(scope.module.expanded_text)


def _roots_by_binding(scope: Scope) -> dict[str, Root]:
    return {root.binding: root for root in reversed(kept_with(scope, module_roots))}


def _roots_by_place(scope: Scope) -> dict[Span | None, Sequence[Root]]:
    """Under the span of each top-level declaration that holds a part of them."""
    found: dict[Span | None, list[Root]] = {}
    for root in kept_with(scope, module_roots):
        for span in root.spans:
            declaration = scope.module.declaration_at(span)
            found.setdefault(declaration.span if declaration else None, []).append(root)
    return dict(found)


def _modules_used(invariant: core.Invariant) -> set[str]:
    return {
        ast.split_name(each.name)[0]
        for clause in invariant.predicate
        for each in subexpressions(clause.condition)
        if isinstance(each, core.Global | core.Method)
    }
