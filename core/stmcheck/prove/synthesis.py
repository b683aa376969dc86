"""Finds simpler terms that agree with a given one, or bound it, on a set of tests."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from stmcheck.logic import terms
from stmcheck.logic.evaluate import Stuck, Tally, Value, evaluate
from stmcheck.logic.sorts import BOOL, INTEGER, Kind, Sort
from stmcheck.logic.terms import Function, Op, Term
from stmcheck.prove import work
from stmcheck.prove.samples import small_samples

_TESTS = 48
_FUEL = 600
_MOST_RUNAWAYS = 3  # of one operation, which is then too costly to try
_MOST_SMALL = 160
_MOST_LARGE = 2500
_MOST_FEATURES = 24
_LEAST_EVIDENCE = 4
_MOST_BOUNDS = 2
_LARGEST_COEFFICIENT = 1000
_PRIME = 2**61 - 1

Column = tuple[Value, ...]


class Entry(NamedTuple):
    """A term, and its value in each test."""

    term: Term
    column: Column


class Operation(NamedTuple):
    """`pattern` is the operation on the variables `parameters`."""

    pattern: Term
    parameters: tuple[Term, ...]

    def term(self, arguments: Sequence[Entry]) -> Term:
        return terms.rebuild(self.pattern, [argument.term for argument in arguments])

    def value(self, arguments: Sequence[Entry], test: int, tally: Tally) -> Value:
        model = {p: a.column[test] for p, a in zip(self.parameters, arguments, strict=True)}
        return evaluate(self.pattern, model, _FUEL, tally)


def _size(term: Term) -> int:
    return 1 + sum(map(_size, term.arguments))


def _kind(sort: Sort) -> Sort:
    return INTEGER if sort.kind is Kind.INTEGER and sort.low is None else sort


def _operations(functions: Sequence[Function], sorts: Sequence[Sort]) -> list[Operation]:
    found = []
    for sort in sorts:
        for variant in sort.variants:
            fields = tuple([terms.variable(f"x{n}#field", s) for n, s in enumerate(variant.fields)])
            if fields:
                found.append(Operation(terms.build(variant, fields), fields))
        if sort.kind is Kind.FUNCTION:
            pair = terms.variable("f#field", sort), terms.variable("x#field", sort.parts[0])
            found.append(Operation(terms.apply(*pair, sort.parts[1]), pair))
    return found + [Operation(terms.call(f, f.parameters), f.parameters) for f in functions]


class _Pool:
    """The variables and constants, and each operation on those. Of equal terms the first stays."""

    def __init__(self, target: Term, functions: Sequence[Function], tally: Tally) -> None:
        self._tally = tally
        self.target = target
        variables = terms.variables(target)
        self._models = list(islice(small_samples(variables), _TESTS))
        self.column = self.of(target)
        sorts = list(dict.fromkeys([part.sort for part in terms.subterms(target)]))
        self.operations = _operations(functions, sorts)
        self.entries: dict[Sort, list[Entry]] = defaultdict(list)
        self._runaways: Counter[Term] = Counter()
        self._seen: set[tuple[Sort, Column]] = set()
        constants = [terms.build(v, []) for sort in sorts for v in sort.variants if not v.fields]
        for term in (*variables, *constants, terms.integer(0), terms.TRUE, terms.FALSE):
            self._add(Entry(term, self.of(term)))
        leaves = {sort: list(entries) for sort, entries in self.entries.items()}
        for position, one in enumerate(variables):
            for other in variables[:position]:
                if _kind(one.sort) is _kind(other.sort) and one.sort.kind is not Kind.FUNCTION:
                    self._add_term(terms.equal(other, one))
                    if one.sort.kind is Kind.INTEGER:
                        self._add_term(terms.less(other, one))
                        self._add_term(terms.less(one, other))
        for operation in self.operations:
            choices = [leaves.get(_kind(parameter.sort), []) for parameter in operation.parameters]
            for arguments in islice(product(*choices), _MOST_SMALL // 4):
                self._try(operation, arguments)
        for part in terms.subterms(*target.arguments):
            for argument in part.arguments if part.op is Op.CALL else ():
                if argument.sort is part.sort:
                    self._add_term(terms.replace(target, {part: argument}))
        for sort, entries in list(self.entries.items()):
            for entry in entries[: _MOST_FEATURES // 4] if len(sort.variants) == 2 else ():
                self._add_term(terms.is_variant(sort.variants[0], entry.term))

    def of(self, term: Term) -> Column:
        return tuple([evaluate(term, model, _FUEL, self._tally) for model in self._models])

    def _add_term(self, term: Term) -> None:
        if self.target not in terms.subterms(term):
            self._add(Entry(term, self.of(term)))

    def _add(self, entry: Entry) -> None:
        key = (_kind(entry.term.sort), entry.column)
        if key not in self._seen and len(self._seen) < _MOST_SMALL:
            self._seen.add(key)
            self.entries[key[0]].append(entry)

    def _try(self, operation: Operation, arguments: Sequence[Entry]) -> None:
        term = operation.term(arguments)
        if term is not self.target and self._runaways[operation.pattern] < _MOST_RUNAWAYS:
            try:
                self._add(
                    Entry(
                        term,
                        tuple([operation.value(arguments, n, self._tally) for n in range(_TESTS)]),
                    )
                )
            except Stuck:
                self._runaways[operation.pattern] += 1

    def larger(self) -> Term | None:
        """One more operation, on any of the entries, that gives the target's column."""
        frequency = {value: self.column.count(value) for value in self.column}
        tests = sorted(range(_TESTS), key=lambda n: (frequency[self.column[n]], n))
        for operation in self.operations:
            if _kind(operation.pattern.sort) is not _kind(self.target.sort):
                continue
            choices = [self.entries[_kind(parameter.sort)] for parameter in operation.parameters]
            for arguments in islice(product(*choices), _MOST_LARGE):
                try:
                    agrees = all(
                        operation.value(arguments, n, self._tally) == self.column[n] for n in tests
                    )
                except Stuck:
                    self._runaways[operation.pattern] += 1
                    if self._runaways[operation.pattern] > 2 * _MOST_RUNAWAYS:
                        break
                    continue
                if agrees and self._is_simpler(term := operation.term(arguments)):
                    return term
        return None

    def _is_simpler(self, term: Term) -> bool:
        """An equation that only piles more calls under the same function leads nowhere."""
        is_pile = term.head is self.target.head and _size(term) > _size(self.target)
        return not is_pile and self.target not in terms.subterms(term)

    def conditions(self) -> Iterator[Entry]:
        """The tests that are true often enough, and false often enough, to be evidence."""
        for entry in self.entries[BOOL]:
            is_general = all(p.arguments or p.op is Op.VARIABLE for p in terms.subterms(entry.term))
            if (
                is_general
                and _LEAST_EVIDENCE <= sum(map(bool, entry.column)) <= _TESTS - _LEAST_EVIDENCE
            ):
                yield entry
                yield Entry(terms.negate(entry.term), tuple([not v for v in entry.column]))


def _combination(columns: Sequence[Sequence[int]], wanted: Sequence[int]) -> list[int] | None:
    """Small whole coefficients that give the wanted column, favouring the earlier columns."""
    basis: list[tuple[int, list[int]]] = []  # a pivot, and a column followed by how it was made
    rows = len(wanted)
    for position, column in enumerate([*columns, wanted]):
        vector = [*column, *[int(n == position) for n in range(len(columns) + 1)]]
        for pivot, other in basis:
            if factor := vector[pivot] % _PRIME:
                vector = [(a - factor * b) % _PRIME for a, b in zip(vector, other, strict=True)]
        first = next((n for n in range(rows) if vector[n] % _PRIME), None)
        if first is not None:
            inverse = pow(vector[first], -1, _PRIME)
            basis.append((first, [a * inverse % _PRIME for a in vector]))
    if first is not None:
        return None
    signed = [(_PRIME // 2 - a) % _PRIME - _PRIME // 2 for a in vector[rows:-1]]
    return signed if all(abs(a) <= _LARGEST_COEFFICIENT for a in signed) else None


def _linear(pool: _Pool) -> Term | None:
    """The target as a sum of multiples of numbers, some of which count only under a condition."""
    one, zero = terms.integer(1), terms.integer(0)
    numbers = [entry.term for entry in pool.entries[INTEGER] if entry.term is not zero]
    variables = [term for term in numbers if term.op is Op.VARIABLE]
    conditions = [entry.term for entry in pool.conditions()][::2]
    features = [one, *numbers]
    features += [
        terms.choose(
            terms.is_variant(variant, entry.term), terms.select(variant, 0, entry.term), zero
        )
        for sort, entries in pool.entries.items()
        for variant in sort.variants
        if len(variant.fields) == 1 and variant.fields[0].kind is Kind.INTEGER
        for entry in entries
        if entry.term.op is not Op.BUILD
    ]
    features += [
        terms.choose(test, term, zero) for test in conditions for term in (one, *variables)
    ]
    features = features[:_MOST_FEATURES]
    features += [
        terms.arithmetic(Op.MULTIPLY, v, t) for v in variables for t in numbers if t.op is Op.CALL
    ][:4]
    columns = [[int(v) for v in pool.of(term) if isinstance(v, int)] for term in features]
    factors = _combination(columns, [v for v in pool.column if isinstance(v, int)])
    if factors is None:
        return None
    total = zero
    for factor, term in zip(factors, features, strict=True):
        if factor:
            total = terms.arithmetic(
                Op.ADD, total, terms.arithmetic(Op.MULTIPLY, terms.integer(factor), term)
            )
    return total


def _bounds(pool: _Pool) -> Iterator[Term]:
    """The tightest of the small terms on each side."""
    target, zero = [v for v in pool.column if isinstance(v, int)], terms.integer(0)
    entries = list(pool.entries[INTEGER])
    counts = [
        terms.choose(terms.less(e.term, zero), zero, e.term)
        for e in entries
        if e.term.op is Op.VARIABLE
    ]
    entries += [Entry(term, pool.of(term)) for term in counts]
    for sign in (1, -1):
        found = []
        for entry in entries:
            gaps = [
                sign * (t - v)
                for t, v in zip(target, entry.column, strict=True)
                if isinstance(v, int)
            ]
            least = min(gaps)
            if abs(least) <= 1 and gaps.count(least) > 1:
                bound = terms.arithmetic(Op.ADD, entry.term, terms.integer(sign * least))
                found.append((sum(gaps) - least * _TESTS, bound))
        for _, bound in sorted(found, key=lambda pair: pair[0])[:_MOST_BOUNDS]:
            yield terms.at_most(*(bound, pool.target)[::sign])


def _conditional(pool: _Pool) -> Iterator[Term]:
    """Equations that hold under a condition; a pair that covers both sides comes first."""
    found: dict[Term, Term] = {}
    for condition in pool.conditions():
        tests = [n for n in range(_TESTS) if condition.column[n]]
        for entry in pool.entries[_kind(pool.target.sort)]:
            if entry.term is not condition.term and all(
                entry.column[n] == pool.column[n] for n in tests
            ):
                found[condition.term] = terms.implies(
                    condition.term, terms.equal(pool.target, entry.term)
                )
                break
    for test, fact in found.items():
        if terms.negate(test) in found:
            yield terms.conjoin(fact, found[terms.negate(test)])
            return
    general = [
        fact
        for condition, fact in found.items()
        if condition.op is not Op.IS and condition.op is not Op.EQUAL
    ]
    yield from general[:2]


@work.remembered(2048)
def facts_about(target: Term, functions: tuple[Function, ...]) -> tuple[Term, ...]:
    """Conjectures, each of which mentions the target and has no other variables."""
    tally = Tally()
    found = _facts_about(target, functions, tally)
    work.charge(("guess", target, functions), work.CALL_EVALUATED * tally.calls)
    return found


def _facts_about(target: Term, functions: tuple[Function, ...], tally: Tally) -> tuple[Term, ...]:
    try:
        pool = _Pool(target, functions, tally)
        same = (e.term for e in pool.entries[_kind(target.sort)] if e.column == pool.column)
        equal = next(same, None)
        is_number = target.sort.kind is Kind.INTEGER
        if equal is None and is_number:
            equal = _linear(pool)
        if equal is None and (target.sort is not BOOL or len(set(pool.column)) > 1):
            equal = pool.larger()
        if equal is not None:
            return (terms.equal(target, equal),)
        found = (*(_bounds(pool) if is_number else ()), *_conditional(pool))
        if not found and len(target.sort.variants) == 2 and not target.sort.is_recursive():
            return facts_about(terms.is_variant(target.sort.variants[0], target), functions)
        return found
    except Stuck:
        return ()
