"""Writes invariants and contracts as ordinary Haskell over the contents of variables."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from stmcheck.features.reproduce import carrying
from stmcheck.features.reproduce.harness import IMPLICATION
from stmcheck.features.reproduce.spelling import CannotReproduceError, Spelling
from stmcheck.ir import core
from stmcheck.ir.walk import subexpressions
from stmcheck.names.scope import Entity, Scope
from stmcheck.span import Span
from stmcheck.syntax import ast
from stmcheck.syntax.walk import descendants, mentioned_names
from stmcheck.typecheck.base_names import from_base
from stmcheck.typecheck.dependencies import bound_names, free_names

_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*"|(--+(?:\s[^\n]*)?$)', re.MULTILINE)


@dataclass(slots=True)
class Reads:
    """The statements that run before the transaction, and those that run after it."""

    reader: str
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)
    names: dict[tuple[str, str], str] = field(default_factory=dict)


class Claims:
    """`definitions` and `extensions` grow with each claim."""

    def __init__(self, spelling: Spelling) -> None:
        self.definitions: list[str] = []
        self.extensions: set[str] = set()
        self._spelling = spelling

    def annotation(self, span: Span) -> tuple[Scope, ast.Annotation]:
        for home in (self._spelling.scope, *self._spelling.scope.project_imports()):
            for node in home.module.annotations if home.module.path == span.path else ():
                if node.span == span:
                    return home, node
        raise CannotReproduceError("its annotation is in a module that this one does not import")

    def invariant(
        self,
        invariant: core.Invariant,
        predicate: core.Predicate,
        variables: Sequence[str],
        reader: str,
    ) -> str:
        """The name of an `STM Bool`; with `old`, of an action to run beforehand, which gives one.

        It takes the record, or the `variables` of an `invariant in`.
        """
        home, node = self.annotation(invariant.span)
        assert isinstance(node, ast.InvariantAnnotation)
        reads, parameters, bound = Reads(reader), list(variables), list(variables)
        if node.pattern:
            parameters, bound = (
                [self._pattern(home, node.pattern)],
                [*bound_names(home, node.pattern)],
            )
        condition = self._condition(home, node.predicate, predicate, reads, bound)
        name, give = self._spelling.fresh("invariantHolds"), self._spelling.standard("return")
        body = [*reads.after, f"{give} ({condition})"]
        if invariant.uses_old:
            body = [*reads.before, f"{give} $ do", *carrying.indented(body)]
        lines = [f"{' '.join([name, *parameters])} = do", *carrying.indented(body)]
        if node.pattern and _is_refutable(home, node.pattern):
            holds = self._spelling.code("%return %True")
            lines.append(f"{name} _ = {f'{give} ({holds})' if invariant.uses_old else holds}")
        self.definitions.append("\n".join([f"-- STM invariant {invariant.text}", *lines]))
        return name

    def contract(self, specification: core.Specification, count: int, reader: str) -> str:
        """The name of an action on the arguments, which gives a test of the result."""
        home, node = self.annotation(specification.span)
        assert isinstance(node, ast.ContractAnnotation)
        spelling, reads = self._spelling, Reads(reader)
        arguments = [spelling.fresh("argument") for _ in range(count)]
        result, contract, bound = spelling.fresh("result"), node.contract, list[str]()
        for argument in arguments:
            if isinstance(contract, ast.FunctionContract):
                if contract.name:
                    reads.before.append(f"let {contract.name} = {argument}")
                    bound.append(contract.name)
                self._bind(home, contract.argument, argument, reads, bound)
                contract = contract.result
        clauses = list(_clauses(specification.contract))
        conditions = []
        if isinstance(contract, ast.StateContract):
            self._bind_state(home, contract, reads, bound)
            if isinstance(contract.after, ast.PredicateContract):
                after = contract.after.predicate
                conditions.append(self._condition(home, after, clauses, reads, bound, True))
            contract = contract.result
        elif isinstance(contract, ast.BareStateContract):
            conditions.append(self._condition(home, contract.after, clauses, reads, bound, True))
            contract = contract.result
        conditions += self._meets(home, contract, result, clauses, reads, bound)
        name, give = spelling.fresh("contractHolds"), spelling.standard("return")
        body = [*reads.after, f"{give} ({self._all(conditions)})"]
        body = [*reads.before, f"{give} $ \\{result} -> do", *carrying.indented(body)]
        lines = [f"{' '.join([name, *arguments])} = do", *carrying.indented(body)]
        self.definitions.append("\n".join([f"-- STM contract {specification.text}", *lines]))
        return name

    def _all(self, conditions: Sequence[str]) -> str:
        if len(conditions) == 1:
            return conditions[0]
        return " && ".join(f"({each})" for each in conditions) or self._spelling.standard("True")

    def _bind(
        self, home: Scope, contract: ast.Contract, value: str, reads: Reads, bound: list[str]
    ) -> None:
        match contract:
            case ast.PredicateContract(_, pattern, _):
                reads.before.append(f"let {self._pattern(home, pattern)} = {value}")
                bound += bound_names(home, pattern)
            case ast.FunctionContract():
                raise CannotReproduceError("its contract is about a function that it is given")
            case ast.TVarContract(_, before, after):
                reads.before.append(f"{before} <- {reads.reader} {value}")
                reads.after.append(f"{after} <- {reads.reader} {value}")
                bound += (before, after)

    def _bind_state(
        self, home: Scope, contract: ast.StateContract, reads: Reads, bound: list[str]
    ) -> None:
        before, after = (
            bound_names(home, side.pattern) if isinstance(side, ast.PredicateContract) else ()
            for side in (contract.before, contract.after)
        )
        for name in dict.fromkeys([*before, *(each[:-1] for each in after)]):
            self._require(home, name, home.value(name))
            variable = self._spelling.fresh(f"{name}Var")
            reads.before[:0] = [f"let {variable} = {name}"]
            reads.before.append(f"{name} <- {reads.reader} {variable}")
            if f"{name}'" in after:
                reads.after.append(f"{name}' <- {reads.reader} {variable}")
            bound += (name, f"{name}'")

    def _meets(
        self,
        home: Scope,
        contract: ast.Contract,
        value: str,
        clauses: Sequence[core.Clause],
        reads: Reads,
        bound: list[str],
    ) -> list[str]:
        code = self._spelling.code
        match contract:
            case ast.AnyContract():
                return []
            case ast.OkContract():
                return [code("%seq {} %True").format(value)]
            case ast.PredicateContract(_, pattern, predicate):
                inner = [*bound, *bound_names(home, pattern)]
                condition = self._condition(home, predicate, clauses, reads, inner, True)
                written, is_partial = self._pattern(home, pattern), _is_refutable(home, pattern)
            case ast.ConstructorContract(_, name, parts):
                self._require(home, name, home.value(name))
                names = [self._spelling.fresh("part") for _ in parts]
                written, is_partial = " ".join([name, *names]), not _is_sole(home, name)
                condition = self._all(
                    [
                        each
                        for part, field_ in zip(parts, names, strict=True)
                        for each in self._meets(home, part, field_, clauses, reads, bound)
                    ]
                )
            case _:
                raise CannotReproduceError("its contract is about a function that it returns")
        otherwise = code("; _ -> %False") if is_partial else ""
        return [f"case {value} of {{ {written} -> {condition}{otherwise} }}"]

    def _pattern(self, home: Scope, pattern: ast.Pattern) -> str:
        for node in descendants(pattern):
            if isinstance(node, ast.RecordPattern):
                self.extensions.add("RecordWildCards" if node.has_wildcard else "NamedFieldPuns")
            if isinstance(node, ast.FieldPattern):
                self.extensions.add("NamedFieldPuns")
            if isinstance(node, ast.RecordPattern | ast.ConstructorPattern | ast.FieldPattern):
                self._require(home, node.name, home.value(node.name))
        text = _one_line(home.module.source_text(pattern.span))
        return text if isinstance(pattern, ast.VariablePattern) else f"({text})"

    def _require(self, home: Scope, name: str, meaning: object) -> None:
        """A name of an annotation must mean the same in the reproducer."""
        scope = self._spelling.scope
        if not isinstance(meaning, Entity) or name[0] in "([:":
            return
        if meaning.scope is scope:
            self._spelling.used[meaning] = None
        elif scope.value(name) is not meaning:
            raise CannotReproduceError(
                f"the annotation in `{home.module.name}` uses `{name}`, "
                f"which `{scope.module.name}` does not import"
            )

    def _import(self, home: Scope, name: str, module: str, meaning: Entity) -> None:
        if from_base(self._spelling.scope, name):
            self._spelling.imports.setdefault(module, set()).add(ast.prefix_form(name))
        else:
            self._require(home, name, meaning)

    def _condition(
        self,
        home: Scope,
        node: ast.Expression,
        clauses: Sequence[core.Clause],
        reads: Reads,
        bound: Collection[str],
        is_contract: bool = False,
    ) -> str:
        """The predicate, with a name in the place of each variable that it reads."""
        module, names = home.module, free_names(home, node)
        if "distinct" in names:
            raise CannotReproduceError("`distinct` cannot be tested on every type")
        if "==>" in names and not isinstance(home.value("==>"), Entity):
            implication = self._spelling.code(IMPLICATION)
            self.definitions += [implication] * (implication not in self.definitions)
        constructors = filter(ast.is_constructor_name, mentioned_names(node))
        for name in {*names, *constructors} - {"old", *bound}:
            if standard := from_base(home, name):
                self._import(home, name, *standard)
            self._require(home, name, home.value(name))
        changes = dict(_without_old(node))
        contents = list(_contents(node, clauses))
        if is_contract and changes and all(state != core.OLD for _, state in contents):
            raise CannotReproduceError("its contract applies `old` to a name for contents")
        for span, state in contents:
            changes[span] = self._read(_one_line(module.source_text(span)), state, reads)
        text, start = module.source_text(node.span), module.offset(node.span.line, node.span.column)
        for span in sorted(changes, reverse=True):
            first = module.offset(span.line, span.column) - start
            last = module.offset(span.end_line, span.end_column) - start
            rest = text[last:] if changes[span] else text[last:].lstrip()
            text = text[:first] + changes[span] + rest
        return _one_line(text)

    def _read(self, variable: str, state: str, reads: Reads) -> str:
        if (variable, state) not in reads.names:
            stem = re.findall(r"(?<![\w'])[a-z_][\w']*", variable)[0]
            name = self._spelling.fresh(stem + ("Before" if state == core.OLD else "Now"))
            operand = variable if variable == stem else f"({variable})"
            statements = reads.before if state == core.OLD else reads.after
            statements.append(f"{name} <- {reads.reader} {operand}")
            reads.names[variable, state] = name
        return reads.names[variable, state]


def _contents(node: ast.Expression, clauses: Sequence[core.Clause]) -> Iterator[tuple[Span, str]]:
    """The expressions of a predicate that stand for contents, each with its state."""
    nodes = list(descendants(node))
    applications = {each.function: each for each in nodes if isinstance(each, ast.Apply)}
    found: dict[Span, str] = {}
    for clause in clauses:
        for read in subexpressions(clause.condition):
            if not isinstance(read, core.Contents):
                continue
            places = (getattr(part, "span", None) for part in subexpressions(read.cell))
            spans = [span for span in places if span and node.span.contains(span)]
            around = [n for n in nodes if spans and all(map(n.span.contains, spans))]
            if around:
                whole = around[-1]
                while whole in applications:
                    whole = applications[whole]
                found[whole.span] = read.state
            elif isinstance(read.cell, core.Case) and isinstance(read.cell.scrutinee, core.Local):
                found |= _uses(read.cell.scrutinee.name, nodes)  # a TBQueue, which has no span
    if any(one != other and one.contains(other) for one in found for other in found):
        raise CannotReproduceError("its annotation reads a variable that is held by another")
    yield from sorted(found.items())


def _uses(name: str, nodes: Sequence[ast.Node]) -> dict[Span, str]:
    def is_named(node: ast.Node, name: str) -> bool:
        return isinstance(node, ast.Variable) and node.name == name

    olds = [n.span for n in nodes if isinstance(n, ast.Apply) and is_named(n.function, "old")]
    return {
        node.span: core.OLD if any(old.contains(node.span) for old in olds) else core.NOW
        for node in nodes
        if is_named(node, name)
    }


def _without_old(node: ast.Expression) -> Iterator[tuple[Span, str]]:
    nodes = list(descendants(node))
    applied = {each.function for each in nodes if isinstance(each, ast.Apply)}
    for each in nodes:
        if isinstance(each, ast.Variable) and each.name == "old":
            yield each.span, "" if each in applied else "id"


def _clauses(contract: core.Contract) -> Iterator[core.Clause]:
    match contract:
        case core.Satisfying(_, predicate):
            yield from predicate
        case core.Arrow(_, _, result):
            yield from _clauses(result)
        case core.Shaped(_, fields):
            yield from (clause for each in fields for clause in _clauses(each))
        case core.Stateful(_, after, result):
            yield from (*after, *_clauses(result))


def _is_sole(scope: Scope, constructor: str) -> bool:
    entity = scope.value(constructor)
    if constructor.startswith("(") or not isinstance(entity, Entity) or entity.parent is None:
        return constructor.startswith("(")
    return sum(each.kind == "constructor" for each in entity.parent.children) == 1


def _is_refutable(scope: Scope, pattern: ast.Pattern) -> bool:
    return any(
        isinstance(each, ast.Constant | ast.ChainPattern)
        or (
            isinstance(each, ast.ConstructorPattern | ast.RecordPattern)
            and not _is_sole(scope, each.name)
        )
        for each in descendants(pattern)
    )


def _one_line(text: str) -> str:
    text = _COMMENT.sub(lambda found: "" if found[1] else found[0], text)
    if re.search(r"\b(?:of|let|do)\b.*\n", text):
        raise CannotReproduceError("its annotation has a block that takes several lines")
    return re.sub(r"\s*[\r\n]\s*", " ", text).strip()
