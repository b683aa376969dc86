"""Terms as SMT-LIB text, and the solver's values as models.

Names are numbered by first occurrence, so goals of the same shape have the same text. A call is
uninterpreted here: what is known of it comes as more assertions.
"""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from stmcheck.logic import terms
from stmcheck.logic.evaluate import Model, Table, Value, clamp, default_value, reachable_sorts
from stmcheck.logic.sorts import INTEGER, Kind, Sort, Variant
from stmcheck.logic.terms import Op, Term
from stmcheck.prove.solver import Expression

if TYPE_CHECKING:
    from stmcheck.prove.rounding import Rounding

_BUILT_IN = {
    Op.NOT: "not",
    Op.AND: "and",
    Op.OR: "or",
    Op.IF: "ite",
    Op.EQUAL: "=",
    Op.LESS: "<",
    Op.ADD: "+",
    Op.SUBTRACT: "-",
    Op.MULTIPLY: "*",
}
# SMT-LIB's remainder is never negative. Haskell's has the sign of the divisor or the dividend.
_DIVISIONS = {
    Op.DIV: "(ite (> b 0) (div a b) (div (- a) (- b)))",
    Op.MOD: "(ite (> b 0) (mod a b) (- (mod (- a) (- b))))",
    Op.QUOT: "(ite (>= a 0) (div a b) (- (div (- a) b)))",
    Op.REM: "(ite (>= a 0) (mod a b) (- (mod (- a) b)))",
}
LEAVES = frozenset({Op.VARIABLE, Op.FIELD, Op.CALL, Op.APPLY})
_LONGEST_INLINE = 200
_DEEPEST_TABLE = 4


def in_range(term: Term, sort: Sort) -> Term:
    """That an integer is in the range of the sort."""
    return terms.conjoin(
        terms.TRUE if sort.low is None else terms.at_most(terms.integer(sort.low), term),
        terms.TRUE if sort.high is None else terms.at_most(term, terms.integer(sort.high)),
    )


def _number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def _application(function: str, arguments: Sequence[str]) -> str:
    return f"({function} {' '.join(arguments)})" if arguments else function


def _limits(text: str, sort: Sort) -> list[str]:
    low = [] if sort.low is None else [f"(<= {_number(sort.low)} {text})"]
    return low if sort.high is None else [*low, f"(<= {text} {_number(sort.high)})"]


def _all(conditions: Sequence[str]) -> str:
    return f"(and true {' '.join(conditions)})"


def _is_recursive(sort: Sort) -> bool:
    return sort in reachable_sorts(*[one for variant in sort.variants for one in variant.fields])


def _derived_less(left: Term, right: Term) -> Term:
    """One level of the derived order."""
    result = terms.FALSE
    for variant in reversed(left.sort.variants):
        one, other = terms.is_variant(variant, left), terms.is_variant(variant, right)
        fields = terms.FALSE
        for position in reversed(range(len(variant.fields))):
            pair = terms.select(variant, position, left), terms.select(variant, position, right)
            fields = terms.disjoin(terms.less(*pair), terms.conjoin(terms.equal(*pair), fields))
        result = terms.choose(
            one, terms.implies(other, fields), terms.conjoin(terms.negate(other), result)
        )
    return result


class Encoding:
    """`script` asserts the terms; `model` reads back the values of `wanted`.

    `exact` is false if the order on a recursive type was weakened to some total order, or if there
    is a real number. `on_paper`, those are not rounded, which must never serve a proof.
    """

    def __init__(self, assertions: Sequence[Term], on_paper: bool = False) -> None:
        self._on_paper = on_paper
        self._rounding: Rounding | None = None
        self._lines: list[str] = []
        self._texts: dict[Term, str] = {}
        self._conditions: dict[Term, list[str]] = {}
        self._datatypes: dict[Sort, int] = {}
        self._symbols: dict[object, str] = {}
        self._variables: list[Term] = []
        self._applications: list[Term] = []
        self.exact = True
        for text in self._encode(assertions):
            self._lines.append(f"(assert {text})")
        if self._rounding:
            self._rounding.finish()
        observed = [part for one in self._applications for part in (*one.arguments, one)]
        self.wanted = tuple([self._texts[term] for term in (*self._variables, *observed)])
        self.script = "\n".join(self._lines)
        self.size = len(self._texts)

    def _reals(self) -> "Rounding":
        if self._rounding is None:
            from stmcheck.prove.rounding import Rounding  # most runs never need it

            self._rounding = Rounding(self._lines, self._texts.__getitem__, self._on_paper)
            self.exact = False
        return self._rounding

    def _encode(self, roots: Sequence[Term]) -> list[str]:
        parts = [part for part in terms.subterms(*roots) if part not in self._texts]
        uses = Counter([argument for part in parts for argument in part.arguments])
        for part in parts:
            if part in self._texts:
                continue
            text = self._operation(part, [self._texts[argument] for argument in part.arguments])
            if part.arguments and (uses[part] > 1 or len(text) > _LONGEST_INLINE):
                sort, name = self._sort(part.sort), f"t{len(self._texts)}"
                self._lines.append(f"(define-fun {name} () {sort} {text})")
                text = name
            self._texts[part] = text
            if part.op in LEAVES and (limits := _limits(text, part.sort)):
                if given := self._made_in_range(part):
                    limits = [f"(=> {_all(given)} {_all(limits)})"]
                self._lines.extend(f"(assert {limit})" for limit in limits)
        return [self._texts[root] for root in roots]

    def _made_in_range(self, term: Term) -> list[str]:
        """That the numbers which go into a value are in the ranges of their types.

        Only then is the value in its own. A term that was simplified for one branch, such as
        `x - y` at `Natural` where `x >= y`, can be out of range when another branch is taken.
        """
        if term not in self._conditions:
            found = self._conditions_of(term)
            if found:
                name = f"r{len(self._conditions)}"
                self._lines.append(f"(define-fun {name} () Bool {_all(found)})")
                found = [name]
            self._conditions[term] = found
        return self._conditions[term]

    def _conditions_of(self, term: Term) -> list[str]:
        match term.op:
            case Op.CALL:
                sorts = [parameter.sort for parameter in term.head.parameters]
            case Op.BUILD:
                sorts = list(term.head.fields)
            case Op.FIELD:
                sorts = [term.arguments[0].sort]
            case Op.IF:
                then, otherwise = (self._made_in_range(one) for one in term.arguments[1:])
                either = f"(ite {self._texts[term.arguments[0]]} {_all(then)} {_all(otherwise)})"
                return [either] if then or otherwise else []
            case _:
                return []
        found = []
        for argument, sort in zip(term.arguments, sorts, strict=True):
            if sort.kind is Kind.DATA or (argument.op in LEAVES and argument.sort is sort):
                found += self._made_in_range(argument)
            else:
                found += _limits(self._texts[argument], sort)
        return found

    def _operation(self, term: Term, arguments: Sequence[str]) -> str:
        match term.op:
            case Op.CONSTANT:
                return str(term.head).lower() if isinstance(term.head, bool) else _number(term.head)
            case Op.REAL | Op.OPERATE:
                return self._reals().encode(term)
            case Op.VARIABLE:
                self._variables.append(term)
                return self._declared(term, (), term.sort)
            case Op.BUILD:
                return _application(self._constructor(term.head), arguments)
            case Op.IS:
                return _application(f"(_ is {self._constructor(term.head)})", arguments)
            case Op.FIELD:
                return _application(f"{self._constructor(term.head[0])}_{term.head[1]}", arguments)
            case Op.CALL:
                sorts = [parameter.sort for parameter in term.head.parameters]
                return _application(self._declared(term.head, sorts, term.sort), arguments)
            case Op.APPLY:
                self._applications.append(term)
                sorts = [argument.sort for argument in term.arguments]
                key = (self._sort(sorts[1]), term.sort)
                return _application(self._declared(key, sorts, term.sort), arguments)
            case Op.LESS if term.arguments[0].sort.kind is Kind.DATA:
                return self._order(*term.arguments)
            case op if op in _DIVISIONS:
                return _application(self._division(op), arguments)
            case _:
                return _application(_BUILT_IN[term.op], arguments)

    def _declared(self, key: object, parameters: Sequence[Sort], result: Sort) -> str:
        name = self._symbols.get(key)
        if name is None:
            name = self._symbols[key] = f"f{len(self._symbols)}"
            signature = f"({' '.join(map(self._sort, parameters))}) {self._sort(result)}"
            self._lines.append(f"(declare-fun {name} {signature})")
        return name

    def _division(self, op: Op) -> str:
        name = f"haskell-{op.name}"
        if op.name not in self._symbols:
            self._symbols[op.name] = name
            body = f"(ite (= b 0) ({name}-by-zero a) {_DIVISIONS[op]})"
            self._lines.append(f"(declare-fun {name}-by-zero (Int) Int)")
            self._lines.append(f"(define-fun {name} ((a Int) (b Int)) Int {body})")
        return name

    def _order(self, left: Term, right: Term) -> str:
        sort = left.sort
        if not _is_recursive(sort):
            return self._encode([_derived_less(left, right)])[0]
        # Finitely many values can always be numbered in order. All the values of a type cannot,
        # so this must not be used under a quantifier.
        self.exact = False
        rank = self._declared(("rank", sort), [sort], INTEGER)
        inverse = self._declared(("inverse", sort), [INTEGER], sort)
        one, other = self._texts[left], self._texts[right]
        self._lines += [f"(assert (= ({inverse} ({rank} {side})) {side}))" for side in (one, other)]
        return f"(< ({rank} {one}) ({rank} {other}))"

    def _constructor(self, variant: Variant) -> str:
        return f"{self._sort(variant.sort)}_{variant.index}"

    def _sort(self, sort: Sort) -> str:
        if sort.kind is Kind.REAL:
            return self._reals().sort(sort)
        if sort.kind is not Kind.DATA:
            return "Bool" if sort.kind is Kind.BOOL else "Int"
        if sort not in self._datatypes:
            self._declare_datatypes(sort)
        return f"D{self._datatypes[sort]}"

    def _declare_datatypes(self, root: Sort) -> None:
        """Declare together all that the sort needs, since they may refer to each other."""
        sorts = [
            sort
            for sort in reachable_sorts(root)
            if sort.kind is Kind.DATA and sort not in self._datatypes
        ]
        for sort in sorts:
            self._datatypes[sort] = len(self._datatypes)
        names = " ".join([f"({self._sort(sort)} 0)" for sort in sorts])
        bodies = " ".join([f"({' '.join(map(self._variant, sort.variants))})" for sort in sorts])
        self._lines.append(f"(declare-datatypes ({names}) ({bodies}))")

    def _variant(self, variant: Variant) -> str:
        name = self._constructor(variant)
        fields = [f" ({name}_{at} {self._sort(sort)})" for at, sort in enumerate(variant.fields)]
        return f"({name}{''.join(fields)})"

    def model(self, values: Sequence[Expression]) -> Model:
        """Parts of a value that no term mentions may be out of range, and are brought into it."""
        observed = values[len(self._variables) :]

        def read(value: Expression, sort: Sort, depth: int) -> Value:
            if sort.kind is Kind.BOOL:
                return value == "true"
            if sort.kind is Kind.REAL:
                return self._reals().read(value, sort)
            if sort.kind is Kind.FUNCTION:
                return table(value, sort, depth + 1)
            head, *fields = (value,) if isinstance(value, str) else value
            if sort.kind is not Kind.DATA:
                digits = fields[0] if head == "-" else head
                if not (isinstance(digits, str) and digits.isdigit() and len(digits) < 100):
                    return default_value(sort)
                return clamp(-int(digits) if head == "-" else int(digits), sort)
            for variant in sort.variants:
                if head == self._constructor(variant):
                    parts = zip(fields, variant.fields, strict=True)
                    return (variant.index, *[read(part, field, depth) for part, field in parts])
            return default_value(sort)

        def table(identity: Expression, sort: Sort, depth: int) -> Table:
            entries: dict[Value, Value] = {}
            for place, application in enumerate(self._applications):
                function, argument, result = observed[3 * place : 3 * place + 3]
                applied = application.arguments[0].sort
                if function == identity and applied is sort and depth <= _DEEPEST_TABLE:
                    key = read(argument, sort.parts[0], depth)
                    entries.setdefault(key, read(result, sort.parts[1], depth))
            return Table(tuple(entries.items()), default_value(sort.parts[1]))

        pairs = zip(self._variables, values, strict=False)
        return {variable: read(value, variable.sort, 0) for variable, value in pairs}
