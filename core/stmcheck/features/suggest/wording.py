"""How a suggestion is put into words."""

from stmcheck.features.suggest.answers import Fault, Outlier, Suggestion
from stmcheck.report import CheckKind

_FAULTS = {
    Fault.BREAKS: "can break it",
    Fault.SPLIT: "breaks it alone, but kept it in sample runs when merged with its neighbour",
    Fault.CRASHES: "can crash",
    Fault.UNKNOWN: "could not be checked",
}


def support(suggestion: Suggestion) -> str:
    counts = (suggestion.transactions, "transaction"), (suggestion.constructions, "construction")
    return " and ".join(f"{count} {noun}{'' if count == 1 else 's'}" for count, noun in counts)


def describe(outlier: Outlier) -> str:
    name = f"`{outlier.name}`" if outlier.name else "the module"
    if outlier.kind is CheckKind.ESCAPE:
        return f"a variable goes where it cannot be followed, in {name}"
    what = name if outlier.kind is CheckKind.OPERATION else f"a {outlier.kind.value} in {name}"
    return f"{what} {_FAULTS[outlier.fault]}"
