"""Gathers the stages of a file's transactions."""

from stmcheck.engine.runner import Runner
from stmcheck.features.explain.tasks import ExplainUnit, ListSites
from stmcheck.report import Explanation, Stages
from stmcheck.span import Span
from stmcheck.workers.worker import Failure


class ExplainError(Exception):
    """The transactions of a file could not even be listed."""


def explain(runner: Runner, path: str, line: int | None) -> list[tuple[Explanation, Span]]:
    sites = runner.run_one(ListSites(path, line))
    if isinstance(sites, Failure):
        raise ExplainError(sites.reason)
    units = list(dict.fromkeys(site.unit for site in sites))
    results = dict(zip(units, runner.run([ExplainUnit(unit) for unit in units]), strict=True))
    explained = []
    for site in sites:
        result = results[site.unit]
        if isinstance(result, Failure):
            found = Explanation(site.word, site.name, Stages(None, (result.reason,)))
        else:
            nothing = Explanation(site.word, site.name, Stages(None))
            found = next((e for e in result if e.span == site.word), nothing)
        explained.append((found, site.extent))
    return explained
