"""Shows the goal that is left of an `unknown`, and the contract that would help with it."""

from collections.abc import Iterator, Mapping

from stmcheck.checks.labels import user_names
from stmcheck.checks.obligation import Obligation
from stmcheck.logic import finite, maps, terms
from stmcheck.logic.printer import show_term
from stmcheck.logic.simplify import calls
from stmcheck.logic.terms import Op, Term
from stmcheck.prove.decide import Open
from stmcheck.settings import LARGEST_BUDGET

_LONGEST = 600
_RAISE = 4


def _on_one_line(term: Term, names: Mapping[Term, str]) -> str:
    return show_term(term, names, one_line=True)


def _goes_without_saying(premise: Term) -> bool:
    return maps.is_validity(premise) or finite.is_test(premise)


def _as_implication(term: Term, names: Mapping[Term, str]) -> str:
    """`not (p && q) || r` reads better as `p && q ==> r`."""
    *denied, conclusion = term.arguments if term.op is Op.OR else (term,)
    premises = terms.conjuncts(terms.conjoin(*map(terms.negate, denied)))
    stated = terms.conjoin(*[one for one in premises if not _goes_without_saying(one)])
    shown = _on_one_line(conclusion, names)
    return shown if stated is terms.TRUE else f"{_on_one_line(stated, names)} ==> {shown}"


def _contracts(obligation: Obligation, statement: Term) -> Iterator[str]:
    """The statement as a contract, on each function of the user's that it is all about."""
    evaluator = obligation.evaluator
    for call in calls(statement):
        definition = next(
            (
                d
                for d in evaluator.globals.values()
                if d.binding.name.endswith(f".{call.head.name}")
            ),
            None,
        )
        if definition is None or definition.is_library or call.head.body is None:
            continue
        parameters = evaluator.layout.signature(definition.binding.type)[0]
        general = terms.replace(statement, {call: terms.variable("r", call.sort)})
        others = set(terms.variables(general)) - set(call.arguments)
        is_whole = len(parameters) == len(set(call.arguments)) == len(call.arguments)
        if is_whole and all(a.op is Op.VARIABLE for a in call.arguments) and len(others) == 1:
            written = definition.binding.parameters
            usable = len(set(written) - {"r", "_"}) == len(parameters)
            shown = written if usable else [f"x{n}" for n in range(1, len(parameters) + 1)]
            claim = _as_implication(general, dict(zip(call.arguments, shown, strict=True)))
            arrows = "".join(f"{name}:Ok -> " for name in shown)
            name = call.head.name
            name = name if name[0].isalpha() or name[0] == "_" else f"({name})"
            yield f"{{- STM contract {name} :: {arrows}{{r | {claim}}} -}}"


def fails_only_by_rounding(outcome: Open) -> bool:
    goal = outcome.remaining
    if goal is None or not terms.may_round(goal):
        return False
    from stmcheck.prove.on_paper import holds_only_on_paper  # most runs never need it

    return holds_only_on_paper(goal)


def how_to_raise(effort: int) -> str:
    if effort >= LARGEST_BUDGET:
        return "The `budget` in stmcheck.toml is already as large as it can be."
    return f"`budget = {min(_RAISE * effort, LARGEST_BUDGET)}` in stmcheck.toml raises the budget."


def _is_only_finiteness(goal: Term) -> bool:
    conclusion = goal.arguments[-1] if goal.op is Op.OR else goal
    return all(map(finite.is_test, terms.conjuncts(conclusion)))


def what_remains(obligation: Obligation, outcome: Open) -> str:
    advice = "A contract on the functions involved, or a stronger invariant, may settle it."
    if outcome.remaining is None:
        return advice
    if _is_only_finiteness(outcome.remaining):
        return (
            "It remains to show that a number is neither NaN nor infinite. Test it with `isNaN` "
            "and `isInfinite` before it is stored or passed."
        )
    statements = (*outcome.wanted, outcome.remaining)
    own = obligation.callee.text if obligation.callee else None
    for contract in (c for statement in statements for c in _contracts(obligation, statement)):
        if len(contract) <= _LONGEST and contract != own:
            advice = (
                f"It would help to know `{contract}`. If that is not proved either, "
                "and you are sure of it, write `assume` for `contract`."
            )
            break
    shown = _as_implication(outcome.remaining, user_names(obligation.evaluator))
    return advice if len(shown) > _LONGEST else f"It remains to show `{shown}`. {advice}"
