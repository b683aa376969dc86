"""Puts a reproducer together: set up, print, run the user's code, print, test."""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from stmcheck.checks.labels import cell_labels, footprint
from stmcheck.checks.obligation import Obligation, RunScript, StateScript, ValueScript
from stmcheck.features.reproduce import carrying
from stmcheck.features.reproduce.claims import Claims
from stmcheck.features.reproduce.harness import Harness
from stmcheck.features.reproduce.showing import Showing
from stmcheck.features.reproduce.spelling import CannotReproduceError, Spelling, string_literal
from stmcheck.features.reproduce.surroundings import Surroundings, operand_of
from stmcheck.features.reproduce.world import World, content_type
from stmcheck.flow.guards import Guard
from stmcheck.flow.walk.facts import Run
from stmcheck.ir import core
from stmcheck.ir.program import Root
from stmcheck.ir.walk import subexpressions
from stmcheck.logic.finite import has_floats
from stmcheck.logic.terms import Term
from stmcheck.names.scope import Entity, Scope
from stmcheck.replay.concretise import Concretiser
from stmcheck.replay.confirm import Failing, Failure, run_script
from stmcheck.report import CheckKind
from stmcheck.symbolic import values as symbolic
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants
from stmcheck.typecheck import types
from stmcheck.typecheck.dependencies import bound_names, free_names
from stmcheck.typecheck.types import Type


class Violation(NamedTuple):
    """`root` is None for the invariants of top-level variables."""

    obligation: Obligation
    root: Root | None
    failure: Failure
    reason: str


def write_program(scope: Scope, violation: Violation, folders: Sequence[str]) -> str:
    """`scope` is the module with the code to run. Raises `CannotReproduceError`."""
    example = violation.failure.counterexample
    if _has_gap(example.after) and not _has_gap((*example.arguments, *example.before)):
        raise CannotReproduceError("it stores a value that could not be evaluated to its end")
    writer = _Writer(scope, violation)
    statements = writer.statements()
    return writer.module(statements, folders)


def _has_gap(values: Sequence[tuple[str, str]]) -> bool:
    return any(re.search(r"""(?<![\w'"])_(?![\w'"])""", value) for _, value in values)


class _Writer:
    def __init__(self, scope: Scope, violation: Violation) -> None:
        self._scope, self._violation = scope, violation
        self._obligation = obligation = violation.obligation
        assert violation.failure.witness is not None
        self._script, model = violation.failure.witness
        self._concretiser = Concretiser(obligation.evaluator, model)
        run_script(self._concretiser, self._script)
        self._spelling = spelling = Spelling(scope)
        self._world = World(self._concretiser, spelling)
        self._surroundings = Surroundings(self._concretiser, spelling, self._world)
        self._harness, self._claims = Harness(spelling), Claims(spelling)
        self._showing = Showing(spelling, obligation.evaluator.layout)
        self._definitions: list[str] = []
        self._before: list[str] = []
        self._tests: list[str] = []

    def statements(self) -> list[str]:
        match self._obligation.kind, self._script:
            case CheckKind.TRANSACTION | CheckKind.OPERATION, RunScript(run):
                steps = self._transaction(run)
            case CheckKind.CONTRACT, RunScript() | ValueScript():
                steps = self._contract()
            case CheckKind.CONSTRUCTION, StateScript(guard):
                steps = self._construction(guard)
            case CheckKind.CONTRACT, _:
                raise CannotReproduceError("the function does IO, which is not run")
            case _:
                raise CannotReproduceError(
                    "a precondition is not tested by the code, so a run would not show it"
                )
        lines = [*self._surroundings.definitions(), *self._definitions]
        block = [f"let {lines[0]}", *carrying.indented(lines[1:], 4)] if lines else []
        return [*self._world.statements, *block, *self._before, *steps, *self._tests]

    def _transaction(self, run: Run) -> list[str]:
        name = self._spelling.fresh("transaction")
        if self._obligation.kind is CheckKind.OPERATION:
            lines = [" ".join(self._call()[0])]
        else:
            declaration = self._scope.module.declaration_at(self._obligation.span)
            assert declaration is not None
            operand = operand_of(declaration.syntax, self._obligation.span)
            self._spelling.hidden.update(
                name
                for node in descendants(declaration.syntax)
                if node is not declaration.syntax
                and isinstance(node, ast.Function | ast.VariablePattern | ast.RecordPattern)
                for name in bound_names(self._scope, node)
            )
            self._surroundings.bring(operand.nodes, run.action.scope)
            lines = carrying.excerpt(self._scope.module, operand.span)
        self._definitions += carrying.defined_as(name, lines)
        for guard in run.required:
            if self._concretiser.evaluate(guard.condition):
                self._test_guard(guard)
        steps = self._around(f"_ <- {self._harness['attempt']} {name}", footprint(run))
        if self._violation.failure.kind is Failing.NOT_FINITE:
            guarded = (self._concretiser.cell(c) for guard in run.required for c in guard.cells)
            for cell in filter(self._world.variables.__contains__, dict.fromkeys(guarded)):
                self._test_finite(*self._world.variables[cell])
        return steps

    def _call(self) -> tuple[list[str], Type]:
        """The words that apply the declaration to its arguments, and the type of the result."""
        root, evaluator = self._violation.root, self._obligation.evaluator
        assert root is not None
        if "@" in root.binding and types.unqualified(root.binding) != root.name:
            raise CannotReproduceError(f"`{root.name}` is a method of an instance")
        parameters, result = types.split_function(evaluator.program.binding(root.binding).type)
        arguments = self._obligation.arguments
        if [each.type for each in arguments] != parameters:
            raise CannotReproduceError(
                f"the counterexample does not give each argument of `{root.name}` whole"
            )
        words = [ast.prefix_form(self._spelling.entity(root.binding))]
        for name, term, type_ in arguments:
            value = self._world.typed(self._concretiser.lazily(term), type_, name)
            is_free = name.isidentifier() and name != "_" and name not in words
            if not is_free or isinstance(self._scope.value(name), Entity):
                name = self._spelling.fresh(name if is_free else "argument")
            self._definitions.append(f"{name} = {value}")
            words.append(name)
        return words, result

    def _contract(self) -> list[str]:
        (words, type_), specification = self._call(), self._obligation.callee
        assert specification is not None
        spelling, harness, script = self._spelling, self._harness, self._script
        cells = footprint(script.run) if isinstance(script, RunScript) else []
        reader = harness.reader(cell.sort.type for cell in cells)
        contract = self._claims.contract(specification, len(words) - 1, reader)
        test, result = spelling.fresh("test"), spelling.fresh("result")
        self._before.append(
            f"{test} <- {spelling.standard('atomically')} ({' '.join([contract, *words[1:]])})"
        )
        if isinstance(script, RunScript):
            step, type_ = (
                f"{result} <- {harness['attempt']} ({' '.join(words)})",
                type_.arguments[0],
            )
        else:
            step = f"let {result} = {' '.join(words)}"
        if _result_is_defined(specification.contract) and type_ != types.UNIT:
            value = f"({spelling.standard('return')} {result})"
            self._tests.append(self._display("result", type_, value))
        claim = string_literal(specification.text)
        self._tests.append(f"{harness['expect']} {claim} ({test} {result})")
        return self._around(step, cells)

    def _construction(self, guard: Guard) -> list[str]:
        root, spelling, constructor = self._violation.root, self._spelling, guard.constructor
        if self._violation.failure.kind is Failing.NOT_FINITE:
            raise CannotReproduceError("that a new value is finite is not tested by the invariant")
        if root is None:
            self._test_guard(guard)
            return []
        if constructor is None:
            raise CannotReproduceError(f"the variables are local to `{root.name}`, which does IO")
        words, type_ = self._call()
        monad = type_.name if type_.name in (types.STM, types.IO) else None
        made = type_.arguments[0] if monad else type_
        name = types.unqualified(constructor.name)
        declaration = self._scope.module.declaration_at(root.spans[-1])
        nodes = descendants(declaration.syntax) if declaration else ()
        built = sum(isinstance(each, ast.Constructor) and each.name == name for each in nodes)
        if made.name != constructor.type_name or built != 1 or self._obligation.calls:
            raise CannotReproduceError(f"`{root.name}` does not simply return the `{name}`")
        inputs = {each for each, _ in self._violation.failure.counterexample.arguments}
        if self._world.variables or inputs - {each.name for each in self._obligation.arguments}:
            raise CannotReproduceError(f"the `{name}` depends on more than the arguments")
        record, call = spelling.fresh("made"), " ".join(words)
        if monad == types.STM:
            call = f"{self._harness['attempt']} ({call})"
        self._test_guard(guard, record)
        fields = zip(constructor.labels, constructor.fields, strict=False)
        shown = [
            self._display_variable(label, f"({label} {record})", field)
            for label, field in fields
            if (types.cell_content(field) or field.name == types.TBQUEUE)
            and not constructor.type_variables
            and isinstance(self._scope.value(label), Entity)
        ]
        return [f"{record} <- {call}" if monad else f"let {record} = {call}", *shown]

    def _test_guard(self, guard: Guard, record: str | None = None) -> None:
        spelling = self._spelling
        reader = self._harness.reader(cell.sort.type for cell in guard.cells)
        is_construction = isinstance(self._script, StateScript)
        for invariant, predicate in guard.predicates:
            if is_construction and all(clause.uses_old for clause in predicate):
                continue
            variables, arguments = self._guarded(guard, invariant, predicate, record)
            test = " ".join(
                [self._claims.invariant(invariant, predicate, variables, reader), *arguments]
            )
            test = f"({test})" if arguments else test
            if invariant.uses_old:
                action, test = test, spelling.fresh("test")
                earlier = self._tests if is_construction else self._before  # there is no before
                earlier.append(f"{test} <- {spelling.standard('atomically')} {action}")
            line = f"{self._harness['expect']} {string_literal(invariant.text)} {test}"
            if line not in self._tests:
                self._tests.append(line)

    def _guarded(
        self, guard: Guard, invariant: core.Invariant, predicate: core.Predicate, record: str | None
    ) -> tuple[list[str], list[str]]:
        """The locals that an `invariant in` is about, and what an invariant is applied to."""
        if record:
            return [], [record]
        if invariant.constructor:
            subject = guard.scope.locals[core.SELF]
            assert isinstance(subject, symbolic.Thunk)
            variables = invariant.constructor.type_variables
            type_ = types.TypeConstructor(
                invariant.constructor.type_name,
                tuple(guard.scope.types.get(each, types.TypeVariable(each)) for each in variables),
            )
            return [], [self._world.value(self._concretiser.thunk(subject), type_, "field")]
        if not invariant.function:
            return [], []
        home, node = self._claims.annotation(invariant.span)
        assert isinstance(node, ast.InvariantAnnotation)
        parts = [part for each in predicate for part in subexpressions(each.condition)]
        used = {part.name for part in parts if isinstance(part, core.Local)}
        names = [
            n for n in free_names(home, node.predicate) if n in used and n in guard.scope.locals
        ]
        functions = [part.name for part in parts if isinstance(part, core.Global | core.Method)]
        if both := set(names).intersection(map(types.unqualified, functions)):
            raise CannotReproduceError(f"its annotation uses `{min(both)}` in two senses")
        place = self._obligation.evaluator.program.binding(invariant.function).span
        values = [
            self._surroundings.value(
                each, guard.scope.locals[each], place or invariant.span, guard.scope.types
            )
            for each in names
        ]
        return names, [each if each.isidentifier() else f"({each})" for each in values]

    def _around(self, step: str, cells: Sequence[Term]) -> list[str]:
        """Prints the variables on both sides of a step."""
        lines = []
        shown = set()
        for term, label in cell_labels(self._obligation.evaluator, cells).items():
            self._world.include(term)
            cell = self._concretiser.cell(term)
            if cell in self._world.variables and cell not in shown:
                shown.add(cell)
                lines.append(self._display_variable(label, *self._world.variables[cell]))
        if not lines:
            return [step]
        name, moment = self._spelling.fresh("displayState"), self._spelling.fresh("moment")
        heading = f"{self._spelling.standard('putStrLn')} {moment}"
        self._definitions += [f"{name} {moment} = do", *carrying.indented([heading, *lines])]
        return [f'{name} "before:"', step, f'{name} "after:"']

    def _test_finite(self, code: str, type_: Type) -> None:
        content = content_type(type_)
        if has_floats(self._concretiser.evaluator.layout.sort(content)):
            if not self._showing.can_show(content):
                raise CannotReproduceError("the number is inside a value that cannot be shown")
            reader = self._harness.reader([type_])
            self._tests.append(f"{self._harness['expectFinite']} ({reader} {code})")

    def _display_variable(self, label: str, code: str, type_: Type) -> str:
        return self._display(
            label, content_type(type_), f"({self._harness.reader([type_])} {code})"
        )

    def _display(self, label: str, type_: Type, action: str) -> str:
        is_shown = self._showing.can_show(type_)
        shown = self._spelling.standard("show") if is_shown else self._harness["unshown"]
        return f"{self._harness['display']} {string_literal(label)} {shown} {action}"

    def _header(self, folders: Sequence[str]) -> str:
        module, span = self._scope.module, self._obligation.span
        options = "".join(f" -i{_quoted(folder)}" for folder in folders)
        lines = [
            f"{os.path.basename(span.path)}, line {span.line}: {self._violation.reason}",
            "",
            f"Run with: runghc{options} FILE",
            "It exits with 1 while the fault is there, and with 0 once it is mended here too.",
            f"The code under test is copied from {os.path.basename(module.path)}.",
        ]
        return "\n".join(f"-- {' '.join(line.split())}".rstrip() for line in lines)

    def module(self, statements: Sequence[str], folders: Sequence[str]) -> str:
        module, spelling = self._scope.module, self._spelling
        signature = spelling.code("main :: %IO ()")
        heading = f"main = {self._harness['failOnCrash']} $ do"
        instances = self._showing.instances()
        carried = carrying.declarations(self._scope, spelling.used)
        copied = carrying.copied(self._scope, carried)
        if any("main" in each.names for each in carried):
            raise CannotReproduceError("it needs the module's own `main`")
        extensions = {*module.extensions, *self._claims.extensions, *self._harness.extensions()}
        extensions.update(["StandaloneDeriving"] * bool(instances))
        pragmas = [f"{{-# LANGUAGE {each} #-}}" for each in sorted(extensions - {"CPP"})]
        imports = [
            " ".join(map(str.strip, _uncommented(carrying.excerpt(module, each.span))))
            for each in module.imports
        ]
        parts = [
            "\n".join([self._header(folders), *pragmas, "module Main (main) where"]),
            "\n".join([*imports, *spelling.import_lines()]),
            copied,
            instances,
            *self._claims.definitions,
            "\n".join([signature, heading, *carrying.indented(statements)]),
            *self._harness.texts(),
        ]
        return "\n\n".join(filter(None, parts)) + "\n"


def _uncommented(lines: Sequence[str]) -> list[str]:
    return [re.sub(r"(?:^|\s)--(?:\s.*)?$", "", line) for line in lines if not line.startswith("#")]


def _quoted(folder: str) -> str:
    return folder if re.fullmatch(r"[\w./\\:-]+", folder) else string_literal(folder)


def _result_is_defined(contract: core.Contract) -> bool:
    while isinstance(contract, core.Arrow | core.Stateful):
        contract = contract.result
    return isinstance(contract, core.Satisfying)
