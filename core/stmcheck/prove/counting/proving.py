"""Tests the guessed laws of a function, and proves them by induction along its recursion.

A law's proof depends on its function alone, so it is kept from goal to goal.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from stmcheck.logic import terms
from stmcheck.logic.linear import ONE
from stmcheck.logic.simplify import calls, instantiate
from stmcheck.logic.sorts import BOOL, INTEGER
from stmcheck.logic.terms import TRUE, Function, Term
from stmcheck.prove import work
from stmcheck.prove.counting import laws, subjects, totals, trials
from stmcheck.prove.counting.laws import Given, Law, Topic
from stmcheck.prove.counting.refuting import Question
from stmcheck.prove.counting.subjects import Subject
from stmcheck.prove.query import ask_briefly
from stmcheck.prove.solver import Status
from stmcheck.prove.termination import sufficient_condition
from stmcheck.prove.unfold import unfold

_ATTEMPTS = 2  # at guesses that say much the same
_EQUATIONS = 12


class Proved(NamedTuple):
    premise: Term
    law: Law


@dataclass(frozen=True, slots=True)
class ProvedLaws:
    """In the proof of a law, its functions have only the laws on earlier topics.

    A definition may also be used, with any weight, of the arguments of the recursive calls.
    """

    proving: Sequence[Subject] = ()
    topic: Topic = Topic.DEFINITION
    earlier: Mapping[Term, Proved] = field(default_factory=dict)
    left_folded: Set[Function] = frozenset()  # the induction takes care of these

    def instances(self, topic: Topic, given: Given, *of: Term) -> list[tuple[Term, Term]]:
        found = [pair for term in of if (pair := subjects.of(term))]
        if len(found) < len(of) or found[0][1] != found[-1][1]:
            return []
        general, values = [subject for subject, _ in found], found[0][1]
        if topic is Topic.DEFINITION and (hypothesis := self.earlier.get(of[0])):
            return [(hypothesis.premise, terms.replace(hypothesis.law(given), values))]
        if topic is Topic.ORDER and not self._may_ask(topic, general[0]):
            topic = Topic.ORDER_ALONE if self.topic < Topic.ORDER else topic
        if not all(self._may_ask(topic, subject) for subject in general):
            return []
        return [
            (terms.replace(premise, values), terms.replace(law(given), values))
            for premise, law in _proved_laws(topic, *general)
        ]

    def _may_ask(self, topic: Topic, subject: Subject) -> bool:
        own = [one for one in self.proving if one.call.head is subject.call.head]
        if subject.call.head in self.left_folded:
            return False
        if not own or totals.is_total(subject.term):
            return not own
        return topic < self.topic or totals.is_total(own[0].term)


@work.remembered(4096)
def _proved_laws(topic: Topic, *of: Subject) -> tuple[Proved, ...]:
    subject = of[0]
    found = []
    for guesses in laws.partition(*of) if len(of) > 1 else laws.guesses(subject, topic):
        likely = (law for law in guesses if _is_likely(topic, subject, law))
        proofs = (proved for law in islice(likely, _ATTEMPTS) for proved in _proved(topic, of, law))
        if (proved := next(proofs, None)) is not None:
            found.append(proved)
    return tuple(found)


def _statement(topic: Topic, subject: Subject, law: Law, given: Given) -> Term:
    is_definition = topic is Topic.DEFINITION
    return terms.equal(laws.defined(subject, given), law(given)) if is_definition else law(given)


def _any_element(subject: Subject) -> totals.Element:
    sort = subject.term.sort
    fields = sort.variants[1].fields[:-1] if totals.is_collection(sort) else ()
    return tuple([terms.variable(f"e{n}#law", field) for n, field in enumerate(fields)])


def _is_likely(topic: Topic, subject: Subject, law: Law) -> bool:
    element = _any_element(subject)
    given = Given(lambda x: totals.plus(ONE, totals.where(totals.same(x, element))), element)
    is_circular = topic is Topic.DEFINITION and subject.call.head in _functions(law(given))
    return not is_circular and not trials.fails(_statement(topic, subject, law, given))


def _proved(topic: Topic, of: Sequence[Subject], law: Law) -> Iterator[Proved]:
    """For any arguments, or else for those whose maps are valid."""
    subject, element = of[0], _any_element(of[0])
    # The other laws are linear in the weight, so those that are 0 or 1 stand for all.
    unknown = Function("weight", element, INTEGER if topic is Topic.EDIT else BOOL)

    def weight(x: totals.Element) -> Term:
        value = terms.call(unknown, x)
        return totals.where(value) if value.sort is BOOL else value

    valid = totals.maps_are_valid(*subject.call.arguments)
    for premise in dict.fromkeys([TRUE, valid] if topic is Topic.DEFINITION else [valid]):
        general = terms.implies(premise, _statement(topic, subject, law, Given(weight, element)))
        if _by_induction(topic, of, general, Proved(premise, law), is_brief=premise is not valid):
            yield Proved(premise, law)


def _functions(term: Term) -> set[Function]:
    """Those that it calls, also in a weight."""
    found = {call.head for call in calls(term)}
    return found.union(*[_functions(f.weight) for f in found if isinstance(f, totals.Total)])


def _by_induction(
    topic: Topic, of: Sequence[Subject], statement: Term, law: Proved, is_brief: bool
) -> bool:
    """Along the recursion of the first subject, and for numbers of any size."""
    subject = of[0]
    function: Function = subject.call.head
    given = subject.call.arguments
    own = {v: terms.variable(f"{v.head}#law", v.sort) for v in terms.variables(subject.term)}
    alongside = [call for call in calls(statement) if isinstance(call.head, totals.Apart)]
    opened = dict.fromkeys([*[one.call for one in of], *alongside])
    claim = terms.replace(statement, {call: subjects.unfolded(call) for call in opened})
    assertions = [terms.replace(terms.negate(claim), own)]
    earlier: dict[Term, Proved] = {}
    for recursion in function.recursions:
        now = [own[one] for one in given]
        passed = [instantiate(function, one, now) for one in recursion.arguments]
        values = own | dict(zip(given, passed, strict=True))
        is_reached = instantiate(function, recursion.condition, now)
        if topic is Topic.DEFINITION:
            term = terms.replace(subject.term, values)
            premise = terms.conjoin(is_reached, terms.replace(law.premise, values))
            before = earlier.get(term, Proved(terms.FALSE, law.law))
            earlier[term] = Proved(terms.disjoin(before.premise, premise), law.law)
        else:
            assertions.append(terms.implies(is_reached, terms.replace(statement, values)))
    if topic is Topic.STEP:  # it speaks of no total
        equations = unfold(assertions, 2, _EQUATIONS, sufficient_condition).facts
        finding = ask_briefly([*assertions, *equations], sufficient_condition, in_range=False)
        return finding.status is Status.UNSATISFIABLE
    known = ProvedLaws(of, topic, earlier, {call.head for call in alongside})
    return Question(tuple(assertions), known).is_contradictory(is_brief)
