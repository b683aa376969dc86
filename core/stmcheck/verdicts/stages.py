"""Prints T's account of a transaction as the paper does: a function from state to state."""

from collections.abc import Sequence

from stmcheck.checks.labels import cell_labels, footprint, inputs, user_names
from stmcheck.checks.obligation import Obligation
from stmcheck.flow.walk.facts import Run
from stmcheck.flow.walk.reliance import relied_on
from stmcheck.logic import terms
from stmcheck.logic.printer import show_lambda
from stmcheck.logic.simplify import simplify, tidy
from stmcheck.logic.sorts import Kind, Sort, Variant
from stmcheck.logic.terms import FALSE, Op, Term
from stmcheck.report import Stages
from stmcheck.symbolic import events, reify
from stmcheck.symbolic.evaluator import Evaluator
from stmcheck.symbolic.events import Happening
from stmcheck.symbolic.stm import store
from stmcheck.typecheck import types
from stmcheck.verdicts.free_variables import opaque_inputs

_ANY = Sort(Kind.OPAQUE, types.UNKNOWN)


def _word(text: str) -> Term:
    return terms.variable(f"{text}#word", _ANY)


_WORDS = BAD, UNR, RETRY, THROW = [_word(text) for text in ("BAD", "UNR", "retry", "throw")]


def _tuple(parts: Sequence[Term]) -> Term:
    if len(parts) == 1:
        return parts[0]
    name = types.tuple_name(len(parts))
    sort = Sort(Kind.DATA, types.TypeConstructor(name))
    sort.variants.append(Variant(name, 0, sort, tuple(part.sort for part in parts)))
    return terms.build(sort.variants[0], parts)


def stages(evaluator: Evaluator, run: Run, obligation: Obligation | None, whole: bool) -> Stages:
    """The last two stages are made only if the `whole` is asked for."""
    cells, outcome = footprint(run), run.outcome
    given, outside = opaque_inputs(evaluator, run.action)
    evaluator.names.update(given)
    labels = cell_labels(evaluator, cells)
    names = user_names(evaluator)
    before = []
    for cell in cells:
        type_ = run.touched.get(cell, cell.sort.type)
        content = evaluator.peek(store.read(evaluator, run.heap, cell, type_))
        assert isinstance(content, Term)
        names[content] = labels[cell].replace(" ", "_")
        before.append(content)

    def committed() -> Term:
        sort = evaluator.layout.sort(run.result_type)
        is_unit = run.result_type == types.UNIT
        result = (
            _tuple([])
            if is_unit
            else reify.hand_over(evaluator, outcome.result, sort if sort.variants else None, None)
        )
        after = [
            reify.hand_over(
                evaluator,
                store.read(evaluator, outcome.state, cell, run.touched.get(cell, cell.sort.type)),
                content.sort,
                None,
            )
            for cell, content in zip(cells, before, strict=True)
        ]
        return _tuple([result, _tuple(after)])

    value, happened = evaluator.capture(committed) if outcome.commits is not FALSE else (BAD, {})
    crashes = tidy(events.when(run.events, Happening.CRASH))

    def outcomes(commit: Term) -> Term:
        rest = terms.choose(outcome.raises(), THROW, commit)
        return tidy(terms.choose(crashes, BAD, terms.choose(outcome.retries, RETRY, rest)))

    def show(body: Term, around: Term) -> str:
        free = [term for term in inputs(evaluator, around, body) if term not in (*before, *_WORDS)]
        order = {
            argument.value: n
            for n, argument in enumerate(obligation.arguments if obligation else ())
        }
        free.sort(key=lambda term: order.get(term, len(order)))
        standing = {
            t: terms.variable(f"{names[t]}#field{n}", t.sort)
            for n, t in enumerate(free)
            if t.op is not Op.VARIABLE
        }
        parameters = [standing.get(term, term) for term in free]
        return show_lambda(
            [*parameters, _tuple(before)],
            terms.replace(body, standing),
            {t: n for t, n in names.items() if t not in standing},
        )

    body = outcomes(value)
    opaque = events.of_kind({**run.events, **happened}, Happening.OPAQUE)
    made = Stages(
        show(body, body),
        tuple(dict.fromkeys(event.text for event, _ in opaque if event not in outside)),
    )
    if obligation is None or not whole:
        return made
    known = [f for f in obligation.hypotheses if not any(map(relied_on, terms.variables(f)))]
    allowed = terms.conjoin(*known)
    wrapped = terms.choose(allowed, outcomes(terms.choose(run.kept, value, BAD)), UNR)
    safe = simplify(obligation.claim, known)
    simplified = terms.choose(safe, outcomes(value), BAD)
    return Stages(
        made.pure_form,
        made.opaque,
        show(wrapped, body),
        show(terms.choose(allowed, simplified, UNR), body),
    )
