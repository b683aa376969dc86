"""The paper's simplifier, on terms.

Rewriting works bottom up and knows only what holds everywhere; pruning carries the outcome of
each test into its branches. They take turns for a few rounds.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from stmcheck.logic import linear, terms
from stmcheck.logic.bounds import Bounds
from stmcheck.logic.linear import Sum
from stmcheck.logic.prune import prune
from stmcheck.logic.sorts import BOOL, Kind
from stmcheck.logic.terms import FALSE, TRUE, Function, Op, Term

_ROUNDS = 3
_MOST_UNFOLDINGS = 600
_DEEPEST_UNFOLDING = 80
_SUMS = frozenset({Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.IF})


def tidy(term: Term) -> Term:
    """Remove the tests that the tests around them decide, and keep the shape of the rest."""
    for _ in range(_ROUNDS):
        before, term = term, prune(term)
        if term is before:
            break
    return term


def simplify(term: Term, known: Iterable[Term] = ()) -> Term:
    """A term that is equal to the given one wherever the known terms hold."""
    return Simplifier(known).simplify(term) if term.op is not Op.CONSTANT else term


def instantiate(function: Function, term: Term, arguments: Sequence[Term]) -> Term:
    """A term over the function's parameters, at these arguments."""
    return _instantiate(function.parameters, term, tuple(arguments))


@lru_cache(maxsize=16_384)
def _instantiate(parameters: tuple[Term, ...], term: Term, arguments: tuple[Term, ...]) -> Term:
    return terms.replace(term, dict(zip(parameters, arguments, strict=True)))


def calls(*roots: Term) -> list[Term]:
    if len(roots) == 1:
        return list(_calls(roots[0]))
    return [part for part in terms.subterms(*roots) if part.op is Op.CALL]


@lru_cache(maxsize=16_384)
def _calls(root: Term) -> tuple[Term, ...]:
    return tuple([part for part in terms.subterms(root) if part.op is Op.CALL])


def reachable_functions(*roots: Term) -> list[Function]:
    """The functions that evaluating the terms may call, in order of first occurrence."""
    found = dict.fromkeys([call.head for call in calls(*roots)])
    ordered = list(found)
    for function in ordered:
        for call in calls(function.body) if function.body else ():
            if call.head not in found:
                found[call.head] = None
                ordered.append(call.head)
    return ordered


class Simplifier:
    """Simplifies any number of terms under the same known terms, within one budget.

    `known` holds them in normal form, and is as strong as what was given. A `cautious` one leaves
    a call alone if it has yet to take a list or a tree apart, which keeps a goal fit for induction.
    """

    def __init__(self, known: Iterable[Term] = (), *, cautious: bool = False) -> None:
        self._cautious = cautious
        self._sums = linear.BranchingSums()
        self._bounds = Bounds(self._sums)
        self._done: dict[Term, Term] = {}
        self._values: dict[Term, Term] = {}
        self._scrutinised: set[Term] = set()
        self._equations: list[tuple[Term, Sum]] = []
        self._leaves: dict[Term, bool] = {}
        self._callees: dict[Function, list[Function]] = {}
        self._unfoldings = _MOST_UNFOLDINGS
        self._depth = 0
        self._rewritten = 0
        self.known: list[Term] = []
        for fact in terms.conjuncts(terms.conjoin(*known)):
            self._learn(self.rewrite(fact))
            self._done.clear()

    @property
    def terms_rewritten(self) -> int:
        return self._rewritten

    def simplify(self, term: Term) -> Term:
        for _ in range(_ROUNDS):
            rewritten = self.rewrite(term)
            if rewritten.op is Op.CONSTANT:
                return rewritten
            term = prune(rewritten, self.known)
            if term is rewritten:
                break
        return term

    def _learn(self, fact: Term) -> None:
        holds = fact.op is not Op.NOT
        atom = fact if holds else fact.arguments[0]
        if atom.op is (Op.AND if holds else Op.OR):
            for operand in atom.arguments:
                self._learn(operand if holds else terms.negate(operand))
            return
        if fact is not TRUE:
            self.known.append(fact)
        if atom.op is Op.CONSTANT:
            return
        self._values[atom] = terms.boolean(holds)
        self._bounds.learn(fact)
        if atom.op is Op.IS:
            self._scrutinised.add(atom.arguments[0])
            for variant in atom.head.sort.variants if holds else ():
                if (test := terms.is_variant(variant, atom.arguments[0])).op is Op.IS:
                    self._values[test] = terms.boolean(test is atom)
        elif atom.op is Op.EQUAL and holds:
            for one, other in (atom.arguments, atom.arguments[::-1]):
                if one.op is Op.VARIABLE and other.op is Op.CONSTANT:
                    self._values[one] = other
            if linear.is_comparison(atom):
                difference = self._reduced(self._sums.difference(atom))
                units = [one for one in self._sums.ordered(difference) if abs(difference[one]) == 1]
                if units:
                    self._equations.append((units[-1], difference))

    def _reduced(self, total: Sum) -> Sum:
        """An equal sum, without the atoms for which a known equation has been solved."""
        for pivot, zero in self._equations:
            if pivot in total:
                total = linear.add(total, zero, -total[pivot] * zero[pivot])
        return total

    def rewrite(self, term: Term) -> Term:
        """Simplify without carrying tests into branches."""
        result = self._done.get(term)
        if result is None:
            self._rewritten += 1
            result = self._values.get(term) or self._descend(term)
            result = self._done[term] = self._values.get(result, result)
            self._done.setdefault(result, result)
        return result

    def _descend(self, term: Term) -> Term:
        if not term.arguments and term.op is not Op.CALL:
            return term
        arguments: list[Term] = []
        for argument in term.arguments:
            argument = self.rewrite(argument)
            if argument.op is Op.CONSTANT:
                if term.op is Op.IF and not arguments:
                    return self.rewrite(term.arguments[1 if argument.head else 2])
                if term.op is (Op.OR if argument.head else Op.AND):
                    return argument
            arguments.append(argument)
        rebuilt = term if tuple(arguments) == term.arguments else terms.rebuild(term, arguments)
        if rebuilt.op is not term.op:
            return self.rewrite(rebuilt)
        return self._done.get(rebuilt) or self._values.get(rebuilt) or self._reduce(rebuilt)

    def _reduce(self, term: Term) -> Term:
        if term.op is Op.CALL:
            return self._unfold(term)
        if term.op is Op.IS or term.op is Op.FIELD:
            return self._into_branches(term, 0) or term
        if term.op in _SUMS and (term.sort.kind is Kind.INTEGER):
            return self._sums.term(self._sums.of(term))
        if linear.is_comparison(term):
            return self._compare(term)
        if term.op is Op.EQUAL and term.arguments[0].sort is not BOOL:
            return self._values.get(terms.equal(term.arguments[1], term.arguments[0]), term)
        return term

    def _compare(self, comparison: Term) -> Term:
        difference = self._sums.difference(comparison)
        reduced = self._reduced(difference)
        if linear.is_constant(reduced):
            difference = reduced
        elif self._bounds.at_least(difference, 0 if comparison.op is Op.LESS else 1):
            return FALSE
        elif self._bounds.at_least(linear.add({}, difference, -1), 1):
            return terms.boolean(comparison.op is Op.LESS)
        return self._sums.compare(comparison.op, difference)

    def _builds(self, term: Term) -> bool:
        """Whether some branch of the term is a constructor."""
        if term.op is not Op.IF:
            return term.op is Op.BUILD
        if term not in self._leaves:
            self._leaves[term] = self._builds(term.arguments[1]) or self._builds(term.arguments[2])
        return self._leaves[term]

    def _into_branches(self, term: Term, position: int) -> Term | None:
        """Case of case. Results are remembered, so branches that join are joined again."""
        scrutinee = term.arguments[position]
        if scrutinee.op is not Op.IF or not self._builds(scrutinee):
            return None
        before, after = term.arguments[:position], term.arguments[position + 1 :]
        condition, *branches = scrutinee.arguments
        results = [self.rewrite(terms.rebuild(term, (*before, one, *after))) for one in branches]
        return self.rewrite(terms.choose(condition, *results))

    def _unfold(self, call: Term) -> Term:
        function: Function = call.head
        if function.body is None or self._unfoldings <= 0 or self._depth >= _DEEPEST_UNFOLDING:
            return call
        if not any(
            argument.op is Op.CONSTANT or self._builds(argument) or argument in self._scrutinised
            for argument in call.arguments
        ):
            return call
        self._unfoldings -= 1
        self._depth += 1
        self._done[call] = call  # an unfolding that comes back to this call stops there
        result = self._unfolded(call, function.body) or self._split_call(call, function.body)
        self._depth -= 1
        self._done[call] = result or call
        return result or call

    def _unfolded(self, call: Term, body: Term) -> Term | None:
        function: Function = call.head
        body = instantiate(function, body, call.arguments)
        if self._scrutinised:
            body = prune(body, self.known)
        if (self._cautious and awaited(call, body)) or not self._makes_progress(call, body):
            return None
        if function.ends and self.rewrite(terms.call(function.ends, call.arguments)) is not TRUE:
            return None
        return self.rewrite(body)

    def _split_call(self, call: Term, body: Term) -> Term | None:
        """Move a call into the branches of the one argument that it scrutinises."""
        tested = {part.arguments[0] for part in terms.subterms(body) if part.op is Op.IS}
        positions = [at for at, one in enumerate(call.head.parameters) if one in tested]
        return self._into_branches(call, positions[0]) if len(positions) == 1 else None

    def _makes_progress(self, call: Term, body: Term) -> bool:
        """Whether recursion is left only on parts of a known constructor, or under no test."""
        again = [inner for inner in calls(body) if self._may_call(inner.head, call.head)]
        if not again:
            return True
        for position, argument in enumerate(call.arguments):
            if argument.op is Op.BUILD or argument in self._scrutinised:
                parts = set(terms.subterms(*argument.arguments) if argument.op is Op.BUILD else ())
                if all(
                    any(
                        _is_part(passed, argument, parts)
                        for at, passed in enumerate(inner.arguments)
                        if at == position or inner.head is not call.head
                    )
                    for inner in again
                ):
                    return True
        return call not in again and _counts_down(call, again) and not _tests_data(body, call)

    def _may_call(self, caller: Function, callee: Function) -> bool:
        if caller is callee or caller.body is None:
            return caller is callee
        if caller not in self._callees:
            self._callees[caller] = reachable_functions(caller.body)
        return callee in self._callees[caller]


def awaited(call: Term, body: Term) -> Term | None:
    """The first recursive data among the arguments that the call's unfolded body still tests."""
    given = set(terms.subterms(*call.arguments))
    for part in terms.subterms(body):
        is_new_test = part.op is Op.IS and part not in given
        if is_new_test and part.arguments[0] in given and part.head.sort.is_recursive():
            return part.arguments[0]
    return None


def _is_part(term: Term, whole: Term, parts: set[Term]) -> bool:
    while term not in parts and term.op is Op.FIELD:
        term = term.arguments[0]
        if term is whole:
            return True
    return term in parts


def _counts_down(call: Term, again: Sequence[Term]) -> bool:
    """Whether some small constant argument is nearer to zero in every recursive call."""
    return any(
        argument.op is Op.CONSTANT
        and abs(argument.head) < _DEEPEST_UNFOLDING // 2
        and all(
            inner.head is call.head
            and inner.arguments[position].op is Op.CONSTANT
            and abs(inner.arguments[position].head) < abs(argument.head)
            for inner in again
        )
        for position, argument in enumerate(call.arguments)
    )


def _tests_data(body: Term, call: Term) -> bool:
    """Whether an argument's unknown constructor is tested, as in `take 10 xs`."""
    return any(p.op is Op.IS and p.arguments[0] in call.arguments for p in terms.subterms(body))
