"""Tells from syntax whether what one transaction reads from a variable may be written back later.

It picks the declarations to search for a lost update, where no invariant has them walked anyway.
A transactional variable goes by the field or the name that it is reached through, and the order of
statements is ignored.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from stmcheck.syntax import ast
from stmcheck.syntax.lexer import is_variable
from stmcheck.syntax.walk import children, descendants, pattern_variables

_Names = frozenset[str]
_NONE: _Names = frozenset()
_BINDERS = ast.BindStatement | ast.PatternBinding | ast.Case | ast.Function
_LEVELS_OF_LOCAL_FUNCTIONS = 3


class Operations(NamedTuple):
    """Functions that may read or overwrite a variable, and those that run a transaction.

    The first two come with the variables that they name themselves: with none, it is an argument.
    """

    readers: Mapping[str, _Names]
    writers: Mapping[str, _Names]
    runners: _Names


def may_write_back(declaration: ast.Node, operations: Operations) -> bool:
    return _Search(declaration, operations).finds_one()


class _Search:
    def __init__(self, declaration: ast.Node, operations: Operations) -> None:
        self._nodes = [declaration]  # parents first
        self._children: dict[ast.Node, list[ast.Node]] = {}
        for node in self._nodes:
            self._children[node] = list(children(node))
            self._nodes += self._children[node]
        self._own = {node: name for node in self._nodes if (name := _own_name(node))}
        self._names = self._gathered(self._own)
        self._locals = [each for each in self._nodes[1:] if isinstance(each, ast.Function)]
        self._applications = self._outermost_applications()
        self._aliases = self._find_aliases()
        self._runners = set(operations.runners)
        while (
            more := {f.name for f in self._locals if self._runners & self._names[f]} - self._runners
        ):
            self._runners |= more
        self._reads, self._writes = map(self._accesses, operations[:2])
        self._stale: defaultdict[str, _Names] = defaultdict(frozenset)  # where each value was read

    def _gathered(self, sets: Mapping[ast.Node, _Names]) -> dict[ast.Node, _Names]:
        """For each node, the union over it and all below it."""
        found: dict[ast.Node, _Names] = {}
        for node in reversed(self._nodes):
            union = sets.get(node, _NONE)
            for child in self._children[node]:
                union = union | found[child] if union else found[child]
            found[node] = union
        return found

    def _outermost_applications(self) -> dict[ast.Node, list[ast.Node]]:
        """With their operands, of which an application's function is the first."""
        found: dict[ast.Node, list[ast.Node]] = {}
        inner = {node.function for node in self._nodes if isinstance(node, ast.Apply)}
        for node in self._nodes:
            if isinstance(node, ast.Chain | ast.LeftSection | ast.RightSection):
                found[node] = self._children[node]
            elif isinstance(node, ast.Apply) and node not in inner:
                operands: list[ast.Node] = []
                head: ast.Node = node
                while isinstance(head, ast.Apply):
                    operands, head = [head.argument, *operands], head.function
                found[node] = [head, *operands]
        return found

    def _find_aliases(self) -> Mapping[str, _Names]:
        """A local name also goes by what it is defined as, or is given in a call."""
        found: defaultdict[str, _Names] = defaultdict(frozenset)
        for function in self._locals:
            calls = [o[1:] for o in self._applications.values() if function.name in _own_name(o[0])]
            for clause in function.clauses:
                if not clause.patterns and len(clause.bodies) == 1:
                    found[function.name] |= self._heads(clause.bodies[0].body)
                for pattern, argument in (
                    p for c in calls for p in zip(clause.patterns, c, strict=False)
                ):
                    if isinstance(pattern, ast.VariablePattern):
                        found[pattern.name] |= self._heads(argument)
        for node in self._nodes:
            if isinstance(node, ast.FieldPattern) and isinstance(node.pattern, ast.VariablePattern):
                found[node.pattern.name] |= {node.name}
            elif isinstance(node, ast.BindStatement) and isinstance(
                node.pattern, ast.VariablePattern
            ):
                operands = self._applications.get(node.expression, [node.expression])
                found[node.pattern.name] |= _own_name(operands[-1])  # as in `v <- asks hits`
        return found

    def _heads(self, node: ast.Node) -> _Names:
        """The names that say which variable an expression is."""
        if isinstance(node, ast.Apply):
            return self._heads(node.function)
        if isinstance(node, ast.GetField):
            return frozenset({node.name})
        if isinstance(node, ast.Chain):
            operands = (each for each in node.items if not isinstance(each, ast.Operator))
            return _NONE.union(*map(self._heads, operands))
        return _own_name(node)

    def _accesses(self, known: Mapping[str, _Names]) -> dict[ast.Node, _Names]:
        """For each name or application of such a function, the variables that it is about."""
        functions, found = dict(known), dict[ast.Node, _Names]()
        by_argument = {name for name, own in known.items() if not own}
        for node, operands in self._applications.items():
            if not by_argument.isdisjoint(self._names[node]):
                heads = _NONE.union(*map(self._heads, operands))
                if not by_argument.isdisjoint(heads):
                    named = [name for name in heads - by_argument if is_variable(name)]
                    found[node] = frozenset(named).union(*[self._aliases[name] for name in named])
        for _ in range(_LEVELS_OF_LOCAL_FUNCTIONS):
            found |= {node: functions[n] for node, (n,) in self._own.items() if n in functions}
            below = self._gathered(found)
            functions |= {each.name: below[each] for each in self._locals if below[each]}
        return {node: variables - self._runners for node, variables in found.items()}

    def finds_one(self) -> bool:
        written = _NONE.union(*self._writes.values())
        self._reads = {node: read & written for node, read in self._reads.items() if read & written}
        below = self._gathered(self._reads)
        self._reads = {
            n: read for n, read in below.items() if read and self._runners & self._names[n]
        }
        binders = [n for n in self._nodes if isinstance(n, _BINDERS) or n in self._applications]
        size = -1
        while self._reads and size < (size := sum(map(len, self._stale.values()))):
            for node in binders:
                for pattern, read in self._bindings(node):
                    if any(
                        isinstance(p, ast.RecordPattern) and p.has_wildcard
                        for p in descendants(pattern)
                    ):
                        return True
                    for name in pattern_variables(pattern):
                        self._stale[name] |= read
                if isinstance(node, ast.Function) and (read := self._mentioned(node)):
                    self._stale[node.name] |= read
        return bool(self._reads) and any(map(self._writes_back, self._applications))

    def _mentioned(self, node: ast.Node) -> _Names:
        return _NONE.union(*[self._stale[name] for name in self._stale.keys() & self._names[node]])

    def _read_by(self, node: ast.Node) -> _Names:
        """The variables whose earlier content its value may depend on."""
        return self._reads.get(node, _NONE) | self._mentioned(node)

    def _bindings(self, node: ast.Node) -> Iterator[tuple[ast.Node, _Names]]:
        clauses: list[tuple[ast.Clause, _Names]] = []
        if (isinstance(node, ast.BindStatement) and (read := self._read_by(node.expression))) or (
            isinstance(node, ast.PatternBinding) and (read := self._mentioned(node))
        ):
            yield node.pattern, read
        elif isinstance(node, ast.Case) and (read := self._read_by(node.scrutinee)):
            clauses += [(clause, read) for clause in node.clauses]
        for operand, read in self._with_the_others(self._applications.get(node, [])):
            near = list(self._outside_blocks(operand))
            called = _NONE.union(*map(_own_name, near))
            near += [each for each in self._locals if each.name in called]
            functions = (each for each in near if isinstance(each, ast.Lambda | ast.Function))
            clauses += [(clause, read) for each in functions for clause in each.clauses]
        yield from ((pattern, read) for clause, read in clauses for pattern in clause.patterns)

    def _with_the_others(self, operands: list[ast.Node]) -> Iterator[tuple[ast.Node, _Names]]:
        """Each operand that stands beside stale ones, and where those were read."""
        stale = [(each, read) for each in operands if (read := self._read_by(each))]
        for operand in operands if stale else ():
            if others := [read for each, read in stale if each is not operand]:
                yield operand, _NONE.union(*others)

    def _writes_back(self, application: ast.Node) -> bool:
        own = self._writes.get(application, _NONE)
        return any(
            read & own
            or any(read & self._writes.get(n, _NONE) for n in self._outside_blocks(operand))
            for operand, read in self._with_the_others(self._applications[application])
        )

    def _outside_blocks(self, node: ast.Node) -> Iterator[ast.Node]:
        """Its parts, but not those in a `do` or a lambda: these get values by their variables."""
        pending = [node]
        while pending:
            yield (part := pending.pop())
            if not isinstance(part, ast.Do | ast.Lambda):
                pending += self._children[part]


def _own_name(node: ast.Node) -> _Names:
    if isinstance(node, ast.Variable | ast.Operator):
        return frozenset({ast.split_name(node.name)[1]})
    return _NONE
