"""Lemmas, and the instances of them that bear on a goal.

The solver never sees a quantifier. Any instance of a lemma is true, so matching may be as loose as
it likes: it takes terms as equal that are so only under some condition.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from stmcheck.logic import terms
from stmcheck.logic.simplify import Simplifier
from stmcheck.logic.sorts import BOOL, Sort, compatible
from stmcheck.logic.terms import TRUE, Op, Term
from stmcheck.prove import work
from stmcheck.prove.encode import in_range
from stmcheck.prove.unfold import unfold

_APPLICATIONS = (Op.CALL, Op.APPLY)
_MATCHED = (*_APPLICATIONS, Op.BUILD, Op.FIELD)
_MATCHES_A_TRIGGER = 8
_MOST_INSTANCES = 80
_MOST_ALTERNATIVES = 6
_STEPS_A_TRIGGER = 600
_UNFOLDED_A_ROUND = 30

Binding = dict[Term, Term]


def well_formed(term: Term, sort: Sort) -> Term:
    """What the solver takes for granted of a variable of the sort, said of a term."""
    return TRUE if term.sort is sort else in_range(term, sort)


class Lemma(NamedTuple):
    """True for all values of `variables`. Any other variable in it is one of the goal's.

    `defaults` are the values that are worth trying whatever else matches. `target` is the term
    that the lemma is about, if it is about one.
    """

    variables: tuple[Term, ...]
    statement: Term
    defaults: tuple[Term, ...] = ()
    target: Term | None = None

    def replaced(self, replacements: Mapping[Term, Term]) -> "Lemma":
        return self._replace(
            statement=terms.replace(self.statement, replacements),
            defaults=tuple([terms.replace(one, replacements) for one in self.defaults]),
        )


@lru_cache(maxsize=8192)
def _instance(lemma: Lemma, values: tuple[Term, ...]) -> Term:
    allowed = [well_formed(v, one.sort) for one, v in zip(lemma.variables, values, strict=True)]
    instance = terms.replace(lemma.statement, dict(zip(lemma.variables, values, strict=True)))
    return terms.implies(terms.conjoin(*allowed), instance)


def quantified(statement: Term, over: Sequence[Term], target: Term | None = None) -> Lemma:
    """A lemma whose variables have names that no goal uses; `over` become its defaults."""
    renamed = {one: terms.variable(f"x#{n}all", one.sort) for n, one in enumerate(over)}
    return Lemma(
        tuple(renamed.values()),
        terms.replace(statement, renamed),
        () if target else tuple(over),
        target and terms.replace(target, renamed),
    )


def _bound_by(pattern: Term, variables: frozenset[Term]) -> frozenset[Term]:
    """The variables that matching a pattern gives a value."""
    if pattern in variables:
        return frozenset([pattern])
    parts = pattern.arguments if pattern.op in _MATCHED else ()
    return frozenset().union(*[_bound_by(part, variables) for part in parts])


@lru_cache(maxsize=4096)
def _parts(pattern: Term) -> frozenset[Term]:
    return frozenset(terms.subterms(pattern))


def _shallow(pattern: Term) -> Term:
    """A call, with anything allowed in place of the calls inside it."""
    holes = {
        part: terms.variable("_#hole", part.sort)
        for part in pattern.arguments
        if part.op in _APPLICATIONS
    }
    return terms.rebuild(pattern, [holes.get(part, part) for part in pattern.arguments])


@lru_cache(maxsize=1024)
def _triggers(lemma: Lemma) -> list[tuple[Term, ...]]:
    """Sets of patterns; each gives a value to as many variables as any can."""
    variables = frozenset(lemma.variables)
    found = {
        part: bound
        for part in terms.subterms(lemma.target or lemma.statement)
        if part.op in _APPLICATIONS and (bound := _bound_by(part, variables))
    }
    wanted = frozenset().union(*found.values())
    covering = [part for part, bound in found.items() if bound == wanted]
    least = [p for p in covering if not any(q in covering for q in terms.subterms(*p.arguments))]
    triggers: list[tuple[Term, ...]] = [(part,) for part in least]
    if lemma.target is not None and least:
        pieces = tuple(dict.fromkeys([_shallow(part) for part in reversed(found)]))
        is_nested = len(pieces) > 1 and least == [part for part in covering if part is covering[-1]]
        return triggers + [pieces] * (is_nested and not lemma.target.arguments[-1].sort.keys)
    for first in () if least else list(found)[:3]:
        chosen, covered = [first], found[first]
        while covered != wanted:
            chosen.append(max(found, key=lambda part: len(found[part] - covered)))
            covered |= found[chosen[-1]]
        triggers.append(tuple(chosen))
    return triggers


class _Ground:
    """The terms of a goal, and for each the terms that it may be equal to."""

    def __init__(self) -> None:
        self.is_wide = False  # whether to match what only an unfolding has brought up
        self.steps = 0  # how many more the present trigger may take
        self.work = 0  # the terms added and the steps taken
        self._seen: set[Term] = set()
        self._alternatives: dict[tuple[Term, int], list[Term]] = {}
        self.by_head: dict[object, list[Term]] = defaultdict(list)
        self.stated: dict[object, dict[Term, None]] = defaultdict(dict)
        self._equal: dict[Term, list[Term]] = defaultdict(list)

    def add(self, facts: Iterable[Term], is_stated: bool) -> None:
        """What is stated is matched before what only an unfolding has brought up."""
        self._alternatives.clear()
        for part in terms.subterms(*facts):
            if is_stated and part.op in _APPLICATIONS:
                self.stated[part.head][part] = None
            if part in self._seen:
                continue
            self._seen.add(part)
            self.work += 1
            if part.op in _APPLICATIONS:
                self.by_head[part.head].append(part)
            elif part.op is Op.IF:
                self._equal[part] += part.arguments[1:]
            elif part.op is Op.EQUAL and part.arguments[0].sort.variants:
                one, other = part.arguments
                self._equal[one].append(other)
                self._equal[other].append(one)

    def alternatives(self, term: Term, depth: int = 3) -> list[Term]:
        if (term, depth) in self._alternatives:
            return self._alternatives[term, depth]
        found = self._alternatives[term, depth] = [term]
        for one in found:
            if len(found) > _MOST_ALTERNATIVES:
                break
            more = list(self._equal.get(one, ()))
            if one.op is Op.FIELD and depth:
                variant, position = one.head
                sources = self.alternatives(one.arguments[0], depth - 1)
                more += [
                    s.arguments[position] for s in sources if s.op is Op.BUILD and s.head is variant
                ]
            found += [other for other in more if other not in found]
        return found

    def match(
        self,
        patterns: Sequence[Term],
        given: Sequence[Term],
        variables: frozenset[Term],
        binding: Binding,
    ) -> Iterator[Binding]:
        self.steps -= 1
        self.work += 1
        if not patterns:
            yield binding
        if not patterns or self.steps < 0:
            return
        pattern, term = patterns[0], given[0]
        if pattern in variables and pattern not in binding:
            if compatible(pattern.sort, term.sort):
                yield from self.match(
                    patterns[1:], given[1:], variables, {**binding, pattern: term}
                )
        elif pattern.op in _MATCHED and not variables.isdisjoint(_parts(pattern)):
            for other in self.alternatives(term):
                if other.op is pattern.op and other.head == pattern.head:
                    inner = (*pattern.arguments, *patterns[1:]), (*other.arguments, *given[1:])
                    yield from self.match(*inner, variables, binding)
        elif self._may_equal(binding.get(pattern, pattern), term):
            yield from self.match(patterns[1:], given[1:], variables, binding)

    def _may_equal(self, one: Term, other: Term) -> bool:
        if one is other or one.head == "_#hole":
            return True
        if not one.sort.variants:
            return one.op not in (Op.VARIABLE, Op.CONSTANT) or other.op not in (
                Op.VARIABLE,
                Op.CONSTANT,
            )
        return one in self.alternatives(other) or other in self.alternatives(one)

    def matches(
        self, trigger: Sequence[Term], variables: frozenset[Term], binding: Binding
    ) -> Iterator[Binding]:
        if not trigger:
            yield binding
            return
        head = trigger[0].head
        for term in dict.fromkeys([*self.stated[head], *self.by_head[head] * self.is_wide]):
            for found in self.match(trigger[0].arguments, term.arguments, variables, binding):
                yield from self.matches(trigger[1:], variables, found)


def _values(
    lemma: Lemma, ground: _Ground, tried: set[tuple[Term, ...]]
) -> Iterator[tuple[Term, ...]]:
    defaults = dict(zip(lemma.variables, lemma.defaults, strict=False))

    def untried(bindings: Iterable[Binding]) -> Iterator[tuple[Term, ...]]:
        for binding in bindings:
            whole = {**defaults, **binding}
            values = tuple([whole[one] for one in lemma.variables if one in whole])
            if len(values) == len(lemma.variables) and values not in tried:
                tried.add(values)
                yield values

    yield from untried([{}])
    for trigger in _triggers(lemma):
        ground.steps = _STEPS_A_TRIGGER
        found = islice(
            ground.matches(trigger, frozenset(lemma.variables), {}), 20 * _MATCHES_A_TRIGGER
        )
        yield from islice(untried(found), _MATCHES_A_TRIGGER)


def instances(lemmas: Sequence[Lemma], facts: Sequence[Term], rounds: int) -> list[Term]:
    """Each round matches against the facts and the instances so far; some, their unfolding too."""
    ground, found, newest = _Ground(), dict[Term, None](), list(facts)
    tried: dict[Lemma, set[tuple[Term, ...]]] = {lemma: set() for lemma in lemmas}
    simplifier = Simplifier(facts, cautious=True)
    for round_ in range(rounds if lemmas else 0):
        ground.add(newest, is_stated=True)
        if round_ in (0, rounds // 2):
            unfolding = unfold([*facts, *found], 1, _UNFOLDED_A_ROUND, lambda _: terms.FALSE)
            ground.add(unfolding.facts, is_stated=False)
        newest = []
        for lemma in tried:
            ground.is_wide = lemma.target is None or round_ == rounds - 1
            for values in _values(lemma, ground, tried[lemma]):
                instance = simplifier.rewrite(_instance(lemma, values))
                if instance is not TRUE and instance not in found and len(found) < _MOST_INSTANCES:
                    assert instance.sort is BOOL
                    found[instance] = None
                    newest.append(instance)
    steps = work.TERM_MATCHED * (ground.work + simplifier.terms_rewritten)
    work.charge(("match", tuple(lemmas), tuple(facts), rounds), steps)
    return list(found)
