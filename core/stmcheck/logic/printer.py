"""Values and terms as Haskell.

Note [Where a shared term is bound]
A large subterm with several uses is bound by a `let` in the innermost branch that holds them all.
So it is printed once, and it can use the pattern variables of the cases around it.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from types import MappingProxyType
from typing import TypeAlias

from stmcheck.logic import maps, sorts, terms
from stmcheck.logic.evaluate import Table, Value
from stmcheck.logic.line_breaking import WIDTH, Break, Document, group, render, width
from stmcheck.logic.notation import (
    ATOM,
    Shown,
    applied,
    bracketed,
    constructed,
    fixity,
    infix,
    number,
    operand,
    prefix,
    quoted,
    real,
    verbatim,
)
from stmcheck.logic.reals import Real
from stmcheck.logic.sorts import Kind, Sort, Variant
from stmcheck.logic.terms import Op, Term
from stmcheck.typecheck import types

_NO_NAMES: Mapping[Term, str] = MappingProxyType({})
_LARGEST_REPEATED = 7  # nodes
_MOST_NODES = 2500
_DEEPEST = 150
_MOST_ELEMENTS = 200
_OPERATORS = {
    Op.AND: "&&",
    Op.OR: "||",
    Op.EQUAL: "==",
    Op.LESS: "<",
    Op.ADD: "+",
    Op.SUBTRACT: "-",
    Op.MULTIPLY: "*",
    Op.DIV: "`div`",
    Op.MOD: "`mod`",
    Op.QUOT: "`quot`",
    Op.REM: "`rem`",
}
_TESTS = {"[]": "null", "Nothing": "isNothing", "Just": "isJust"}
_SELECTORS = {":": ("head", "tail"), "(,)": ("fst", "snd"), "Just": ("fromJust",)}
_HOLE = re.compile(r"\{(\d+)\}")


def show_value(value: Value, sort: Sort) -> str:
    """Always on one line."""
    return render(_value(value, sort)[0], one_line=True)


def show_term(term: Term, names: Mapping[Term, str] = _NO_NAMES, one_line: bool = False) -> str:
    """`names` overrides how any subterm is shown."""
    return render(_Printer(term, (), names).body(), one_line)


def show_lambda(
    parameters: Sequence[Term], body: Term, names: Mapping[Term, str] = _NO_NAMES
) -> str:
    """The parameters are variables, or constructors applied to such patterns."""
    printer = _Printer(body, parameters, names)
    if not parameters:
        return render(printer.body())
    patterns = [render(operand(printer.pattern(one), ATOM), one_line=True) for one in parameters]
    return render(group(f"\\{' '.join(patterns)} ->", Break(2), printer.body()))


def _is_character(sort: Sort) -> bool:
    return sort.type == types.CHAR


def _value(value: Value, sort: Sort) -> Shown:
    if isinstance(value, Table):
        return _table(value, sort)
    if isinstance(value, Real):
        return real(value, sort)
    if not isinstance(value, tuple):
        return (str(bool(value)), ATOM) if sort.kind is Kind.BOOL else number(value, sort)
    if sort.keys is not None:
        return _map(value, sort)
    variant = sort.variants[value[0]]
    cons = next((one for one in sort.variants if repr(one) == ":"), None)
    if cons is None:
        fields = zip(value[1:], variant.fields, strict=True)
        return constructed(variant, [_value(part, part_sort) for part, part_sort in fields])
    elements = []
    while isinstance(value, tuple) and value[0] == cons.index:
        elements.append(value[1])
        value = value[2]
    if _is_character(cons.fields[0]):
        return quoted(elements, '"'), ATOM
    shown = [_value(element, cons.fields[0]) for element in elements[:_MOST_ELEMENTS]]
    return bracketed("[", shown + [("...", ATOM)] * (len(elements) > _MOST_ELEMENTS), "]")


def _is_set(sort: Sort) -> bool:
    return sort.variants[1].fields[1].type.name == sorts.SET_MEMBER


def _map(value: Value, sort: Sort) -> Shown:
    key_sort, item_sort, _ = sort.variants[1].fields
    shown = [
        _value(key, key_sort)
        if _is_set(sort)
        else bracketed("(", [_value(key, key_sort), _value(item, item_sort)], ")")
        for key, item in maps.entries(value)
    ]
    shown[_MOST_ELEMENTS:] = [("...", ATOM)] * (len(shown) > _MOST_ELEMENTS)
    return applied(("fromList", ATOM), [bracketed("[", shown, "]")])


def _table(table: Table, sort: Sort, depth: int = 0) -> Shown:
    parameter, result = sort.parts
    name = "xyz"[depth] if depth < 3 else f"x{depth}"

    def outcome(value: Value) -> Shown:
        if isinstance(value, Table):
            return _table(value, result, depth + 1)
        return _value(value, result)

    parts: list[Document] = [f"\\{name if table.entries else '_'} -> "]
    for argument, value in table.entries:
        test = infix("==", (name, ATOM), _value(argument, parameter))
        parts += ["if ", test[0], " then ", operand(outcome(value), 1), " else "]
    return group(*parts, outcome(table.default)[0]), 0


@dataclass(slots=True, eq=False)
class _Scope:
    """The whole term or a branch of an IF, with the shared terms that are bound there."""

    parent: "_Scope | None"
    depth: int
    bound: list[Term] = field(default_factory=list)


@dataclass(slots=True)
class _PatternVariable:
    """Named when first used; one that is never used is a wildcard."""

    hint: str
    name: str = "_"


_Patterns: TypeAlias = Mapping[Term, _PatternVariable]


def _common_scope(one: _Scope, other: _Scope) -> _Scope:
    while one is not other:
        if one.depth < other.depth:
            one, other = other, one
        one = one.parent or other
    return one


class _Printer:
    def __init__(self, root: Term, parameters: Sequence[Term], names: Mapping[Term, str]) -> None:
        self._root = root
        self._names = dict(names)
        self._taken = set(names.values())
        self._nodes_left = _MOST_NODES
        self._depth = 0
        self._top = _Scope(None, 0)
        self._branches: dict[tuple[Term, int], _Scope] = {}
        self._shared: set[Term] = set()
        self._name_variables(self._visible([*parameters, root]))
        self._place_shared_terms(self._visible([root]))

    def body(self) -> Document:
        return self._scoped(self._top, self._root, {})[0]

    def pattern(self, term: Term) -> Shown:
        if term.op is Op.BUILD and term not in self._names:
            fields = [self.pattern(argument) for argument in term.arguments]
            return constructed(term.head, fields, labelled=False)
        return self._show(term, {})

    def _visible(self, roots: Sequence[Term]) -> list[Term]:
        """The subterms that no given name hides, each after its arguments."""
        parts = list(terms.subterms(*roots))
        visible = set(roots)
        for part in reversed(parts):
            if part in visible and part not in self._names:
                visible.update(part.arguments)
        return [part for part in parts if part in visible and part not in self._names]

    def _name_variables(self, parts: Sequence[Term]) -> None:
        clashing = []
        for part in parts:
            if part.op is Op.VARIABLE:
                name = part.head.partition("#")[0] or "x"
                if name in self._taken and name not in ("_", "retry", "BAD", "UNR"):
                    clashing.append((part, name))
                else:
                    self._names[part] = name
                    self._taken.add(name)
        for part in parts:
            if part.op is Op.CALL:
                self._taken.add(types.unqualified(part.head.name))
            elif part.op is Op.FIELD:
                self._taken.update(map(types.unqualified, part.head[0].labels))
        for part, name in clashing:
            self._names[part] = self._fresh(name)

    def _fresh(self, hint: str) -> str:
        primed = [hint, hint + "'", hint + "''"] if hint != "v" else []
        candidates = chain(primed, (f"{hint}{suffix}" for suffix in count(1)))
        name = next(name for name in candidates if name not in self._taken)
        self._taken.add(name)
        return name

    def _place_shared_terms(self, parts: Sequence[Term]) -> None:
        """See Note [Where a shared term is bound]."""
        sizes: dict[Term, int] = {}
        for part in parts:
            size = sum([sizes.get(one, 1) for one in part.arguments]) + (part.op is not Op.FIELD)
            sizes[part] = min(size, _MOST_NODES)
        uses = Counter([argument for part in parts for argument in part.arguments])
        scopes = {self._root: self._top}
        for part in reversed(parts):
            scope = scopes[part]
            if uses[part] > 1 and sizes[part] > _LARGEST_REPEATED:
                scope.bound.append(part)
                self._shared.add(part)
            for position, argument in enumerate(part.arguments):
                inner = scope
                if part.op is Op.IF and position:
                    inner = self._branches[part, position] = _Scope(scope, scope.depth + 1)
                scopes[argument] = _common_scope(scopes.get(argument, inner), inner)

    def _scoped(self, scope: _Scope, term: Term, patterns: _Patterns) -> Shown:
        bindings: list[Document | Break] = []
        for shared in reversed(scope.bound):
            if self._nodes_left <= 0:
                bindings += [Break(4, "; "), "..."]
                break
            if shared not in patterns:
                definition = self._show(shared, patterns)[0]
                name = self._names[shared] = self._fresh("v")
                bindings += [Break(4, "; "), group(f"{name} =", Break(2), definition)]
        if not bindings:
            return self._show(term, patterns)
        self._nodes_left = max(self._nodes_left, 50 if scope is self._top else 0)
        return group("let ", *bindings[1:], Break(), "in ", self._show(term, patterns)[0]), 0

    def _branch(self, choice: Term, position: int, patterns: _Patterns) -> Shown:
        return self._scoped(self._branches[choice, position], choice.arguments[position], patterns)

    def _show(self, term: Term, patterns: _Patterns, expected: Sort | None = None) -> Shown:
        self._nodes_left -= 1
        if term in self._names:
            return verbatim(self._names[term])
        if variable := patterns.get(term):
            if variable.name == "_":
                variable.name = self._fresh(variable.hint)
            return variable.name, ATOM
        if term.op is Op.CONSTANT:
            if isinstance(term.head, bool):
                return str(term.head), ATOM
            return number(term.head, expected or term.sort)
        if term.op is Op.REAL:
            return real(term.head, term.sort)
        if self._nodes_left <= 0 or self._depth > _DEEPEST:
            return "...", ATOM
        self._depth += 1
        shown = self._compound(term, patterns)
        self._depth -= 1
        return shown

    def _compound(self, term: Term, patterns: _Patterns) -> Shown:
        match term.op:
            case Op.IF if self._tested(term):
                return self._case(term, patterns)
            case Op.IF:
                return self._conditional(term, patterns)
            case Op.NOT:
                return self._negation(term.arguments[0], patterns)
            case Op.EQUAL | Op.LESS:
                return self._comparison(term, patterns, negated=False)
            case Op.BUILD:
                return self._construction(term, patterns)
            case Op.CALL:
                return self._call(term, patterns)
        arguments = [self._show(argument, patterns) for argument in term.arguments]
        match term.op:
            case Op.IS:
                return _test(term.head, arguments[0])
            case Op.FIELD:
                return _selection(term.head[0], term.head[1], arguments[0])
            case Op.APPLY:
                return applied(arguments[0], arguments[1:])
            case Op.OPERATE if len(arguments) == 2:
                return infix(term.head.value, *arguments)
            case Op.OPERATE:
                return applied((term.head.value, ATOM), arguments)
            case Op.SUBTRACT if arguments[0][0] == "0":
                return group("-", operand(arguments[1], 7)), 6
            case _:
                return infix(_OPERATORS[term.op], *arguments)

    def _negation(self, term: Term, patterns: _Patterns) -> Shown:
        if term not in self._names:
            if term.op is Op.EQUAL or term.op is Op.LESS:
                return self._comparison(term, patterns, negated=True)
            if term.op is Op.IS and repr(term.head) == "Nothing":
                return applied(("isJust", ATOM), [self._show(term.arguments[0], patterns)])
        return applied(("not", ATOM), [self._show(term, patterns)])

    def _comparison(self, term: Term, patterns: _Patterns, negated: bool) -> Shown:
        left, right = term.arguments
        plain, opposite = ("==", "/=") if term.op is Op.EQUAL else ("<", ">=")
        if term.op is Op.LESS and left.op is Op.CONSTANT:
            left, right, plain, opposite = right, left, ">", "<="
        sides = self._show(left, patterns, right.sort), self._show(right, patterns, left.sort)
        return infix(opposite if negated else plain, *sides)

    def _is_inline(self, term: Term) -> bool:
        return term not in self._names and term not in self._shared

    def _tested(self, choice: Term) -> Term | None:
        """The scrutinee, if the IF is shown as a case."""
        test = choice.arguments[0]
        return test.arguments[0] if test.op is Op.IS and test not in self._names else None

    def _continues(self, choice: Term) -> bool:
        """Whether the else branch is an IF that can be shown as more of this one."""
        otherwise = choice.arguments[2]
        return (
            otherwise.op is Op.IF
            and self._nodes_left > 0
            and self._is_inline(otherwise)
            and not self._branches[choice, 2].bound
            and self._tested(otherwise) is self._tested(choice)
        )

    def _conditional(self, choice: Term, patterns: _Patterns) -> Shown:
        parts: list[Document | Break] = []
        while True:
            condition = operand(self._show(choice.arguments[0], patterns), 1)
            then = self._branch(choice, 1, patterns)
            keyword = "else if " if parts else "if "
            parts += [group(keyword, condition, " then", Break(2), then[0]), Break()]
            if not self._continues(choice):
                return group(
                    *parts, group("else", Break(2), self._branch(choice, 2, patterns)[0])
                ), 0
            choice = choice.arguments[2]

    def _case(self, choice: Term, patterns: _Patterns) -> Shown:
        test = choice.arguments[0]
        scrutinee = test.arguments[0]
        parts: list[Document | Break] = [
            "case ",
            operand(self._show(scrutinee, patterns), 1),
            " of",
        ]
        remaining = list(test.head.sort.variants)
        separator = Break(2, " { ")
        while True:
            variant = choice.arguments[0].head
            remaining = [other for other in remaining if other is not variant]
            parts += [separator, self._alternative(variant, scrutinee, choice, 1, patterns)]
            separator = Break(2, "; ")
            if not self._continues(choice):
                break
            choice = choice.arguments[2]
        last = remaining[0] if len(remaining) == 1 else None
        parts += [separator, self._alternative(last, scrutinee, choice, 2, patterns)]
        return group(*parts, Break(None, " }")), 0

    def _alternative(
        self, variant: Variant | None, scrutinee: Term, choice: Term, at: int, patterns: _Patterns
    ) -> Document:
        if variant is None:
            return group("_ ->", Break(2), self._branch(choice, at, patterns)[0])
        variables = [_PatternVariable(hint) for hint in _hints(variant)]
        inner = dict(patterns)
        for position, variable in enumerate(variables):
            if (selected := terms.select(variant, position, scrutinee)).op is Op.FIELD:
                inner[selected] = variable
        body = self._branch(choice, at, inner)[0]
        pattern = constructed(variant, [(one.name, ATOM) for one in variables], labelled=False)
        return group(render(pattern[0], one_line=True), " ->", Break(2), body)

    def _construction(self, term: Term, patterns: _Patterns) -> Shown:
        variant: Variant = term.head
        if variant.sort.keys is not None:
            return self._map_construction(term, patterns)
        if repr(variant) != ":":
            expected = chain(variant.fields, [None] * len(term.arguments))
            fields = zip(term.arguments, expected, strict=False)
            return constructed(variant, [self._show(one, patterns, sort) for one, sort in fields])
        elements, rest = [term.arguments[0]], term.arguments[1]
        while rest.op is Op.BUILD and rest.head is variant and self._is_inline(rest):
            elements.append(rest.arguments[0])
            rest = rest.arguments[1]
        ended = rest.op is Op.BUILD and not rest.arguments
        sort = variant.fields[0]
        if ended and _is_character(sort) and all(one.op is Op.CONSTANT for one in elements):
            return quoted([one.head for one in elements], '"'), ATOM
        shown = [self._show(element, patterns, sort) for element in elements[:_MOST_ELEMENTS]]
        shown += [("...", ATOM)] * (len(elements) > _MOST_ELEMENTS)
        return (
            bracketed("[", shown, "]") if ended else infix(":", *shown, self._show(rest, patterns))
        )

    def _map_construction(self, term: Term, patterns: _Patterns) -> Shown:
        if not term.arguments:
            return "empty", ATOM
        key, item, rest = term.arguments
        return self._map_update(key, [item], rest, patterns)

    def _map_update(
        self, key: Term, items: Sequence[Term], whole: Term, patterns: _Patterns
    ) -> Shown:
        """An insertion of the one item, or with none a deletion."""
        key_sort, item_sort, _ = whole.sort.variants[1].fields
        shown = [self._show(key, patterns, key_sort)]
        if not _is_set(whole.sort):
            shown += [self._show(item, patterns, item_sort) for item in items]
        name = "insert" if items else "delete"
        return applied((name, ATOM), [*shown, self._show(whole, patterns)])

    def _call(self, term: Term, patterns: _Patterns) -> Shown:
        function: terms.Function = term.head
        if term.sort.keys and types.unqualified(function.name) == "put":
            match term.arguments:
                case (key, new, whole) if (
                    new.op is Op.BUILD
                    and new.sort.type.name == types.PRIM + "Maybe"
                    and whole.sort is term.sort
                ):
                    return self._map_update(key, new.arguments, whole, patterns)
        shown = [
            self._show(argument, patterns, parameter.sort)
            for argument, parameter in zip(term.arguments, function.parameters, strict=True)
        ]
        if function.shown is None:
            name = types.unqualified(function.name).partition("#")[0] or function.name
            if fixity(name) and len(shown) == 2:
                return infix(name, *shown)
            return applied((prefix(name), ATOM), shown)
        pieces = _HOLE.split(function.shown)
        holes = [int(piece) for piece in pieces[1::2]]
        if any(hole >= len(shown) for hole in holes):
            return verbatim(function.shown)
        if len(holes) == 2 and not pieces[0] and not pieces[4] and fixity(pieces[2].strip()):
            return infix(pieces[2].strip(), shown[holes[0]], shown[holes[1]])
        parts: list[Document] = [pieces[0]]
        for place, (hole, text) in enumerate(zip(holes, pieces[2::2], strict=True)):
            again = hole in holes[:place] and width(shown[hole][0]) > WIDTH
            parts += ["..." if again else operand(shown[hole], ATOM), text]
        return group(*parts), verbatim(_HOLE.sub("x", function.shown))[1]


def _hints(variant: Variant) -> Sequence[str]:
    if repr(variant) == ":":
        return "x", "xs"
    return [types.unqualified(label) for label in variant.labels] or [
        "xyzuw"[position % 5] for position in range(len(variant.fields))
    ]


def _small_case(scrutinee: Shown, variant: Variant, fields: Sequence[str], rest: str) -> Shown:
    pattern = constructed(variant, [(name, ATOM) for name in fields], labelled=False)[0]
    return group("case ", operand(scrutinee, 1), " of { ", pattern, f" -> {rest} }}"), 0


def _test(variant: Variant, scrutinee: Shown) -> Shown:
    if variant.sort.keys is not None:
        return applied(("null", ATOM), [scrutinee])
    if variant.name.startswith(types.PRIM) and repr(variant) in _TESTS:
        return applied((_TESTS[repr(variant)], ATOM), [scrutinee])
    if not variant.fields:
        return infix("==", scrutinee, constructed(variant, []))
    return _small_case(scrutinee, variant, "_" * len(variant.fields), "True; _ -> False")


def _selection(variant: Variant, position: int, scrutinee: Shown) -> Shown:
    selectors = variant.labels or _SELECTORS.get(repr(variant))
    if selectors:
        return applied((prefix(types.unqualified(selectors[position])), ATOM), [scrutinee])
    fields = ["x" if at == position else "_" for at in range(len(variant.fields))]
    return _small_case(scrutinee, variant, fields, "x")
