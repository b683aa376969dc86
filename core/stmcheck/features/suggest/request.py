"""Keeps the guesses that the checker bears out, on the text with them added."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from stmcheck.edits import split_lines
from stmcheck.engine.outline import Outline
from stmcheck.engine.report_assembly import Report
from stmcheck.engine.runner import Runner, report_on
from stmcheck.features.suggest.answers import Fault, Guess, Outlier, SuggestError, Suggestion
from stmcheck.features.suggest.tasks import ListGuesses, ListSubjects
from stmcheck.flow.directions import Purpose
from stmcheck.guessing.subject import Form, Subject
from stmcheck.report import Check, CheckKind, Verdict
from stmcheck.span import Span
from stmcheck.workers.worker import Failure


def suggest(
    runner: Runner, path: str, at: Span | None, skipped: Callable[[str], None]
) -> list[Suggestion]:
    """Each subject is checked with the suggestions for those before it in place."""
    listed = runner.run_one(ListSubjects(path, at))
    if isinstance(listed, Failure):
        raise SuggestError(listed.reason)
    text, subjects = listed
    found: list[Suggestion] = []
    for subject in subjects:
        bench = _Bench(runner, path, text + "\n\n", subject)
        try:
            outcome = bench.verified(bench.guesses())
        except SuggestError as error:
            skipped(f"the search for {subject.title} was given up: {error}")
            continue
        if outcome:
            found += [bench.suggestion(outcome, guess) for guess in outcome.lines]
            text = bench.with_added([guess.annotation for guess in outcome.lines])
    return found


@dataclass(frozen=True, slots=True)
class _Outcome:
    lines: dict[Guess, int]
    report: Report

    def checks(self, guess: Guess) -> list[Check]:
        return [
            check
            for check in self.report.checks
            if any(self.is_at(span, guess) for span in check.invariants)
        ]

    def is_at(self, span: Span, guess: Guess) -> bool:
        return span.line == self.lines[guess] and span.path in self.report.outlines

    def breakers(self, guess: Guess) -> set[Span]:
        """A check names one failing clause; the sample runs may know of others."""
        return {
            check.span
            for check in self.checks(guess)
            if check.code == "invariant-broken"
            and (
                check.span in guess.breakers
                or (check.clause and self.is_at(check.clause.span, guess))
            )
        }

    def is_borne_out(self, guess: Guess) -> bool:
        if any(
            each.code in ("annotation", "vacuous") and self.is_at(each.span, guess)
            for each in self.report.diagnostics
        ):
            return False
        checks, breakers = self.checks(guess), self.breakers(guess)
        holding = {check.span for check in checks if check.verdict is Verdict.PROVED}
        unknown = {check.span for check in checks if check.verdict is Verdict.UNKNOWN}
        support = len(holding & guess.changers) + len(breakers & guess.splits)
        if not support or len(unknown) > len(holding):
            return False
        surprises = breakers - guess.breakers
        # Where no run broke it, a counterexample is more likely a state that is never reached.
        is_suspect = guess.form is Form.EQUALITY or bool(guess.breakers)
        return len(surprises) <= (len(holding & guess.witnesses) if is_suspect else 0)


@dataclass(frozen=True)
class _Bench:
    """Annotations are tried at the end of the text, so that no place in it moves."""

    runner: Runner
    path: str
    text: str
    subject: Subject

    @cached_property
    def _first_line(self) -> int:
        return len(split_lines(self.text))

    def with_added(self, annotations: Sequence[str]) -> str:
        margin = "> " if self.path.endswith(".lhs") else ""
        return self.text + "".join(f"{margin}{each}\n" for each in annotations)

    def _runner(self, annotations: Sequence[str]) -> Runner:
        snapshot = self.runner.snapshot.with_text(self.path, self.with_added(annotations))
        return replace(self.runner, snapshot=snapshot)

    def _outline(self, runner: Runner) -> Outline:
        """With the file's own declarations that have checks; not its callers."""
        outline = runner.plan_trial(self.path)
        for reason in [each.message for each in outline.problems] + [
            c.reason for c in outline.checks
        ]:
            raise SuggestError(reason)
        own = (unit for unit in outline.units if unit.path == self.path)
        return replace(
            outline, units=tuple(u for u in own if u.directions.purpose is Purpose.CHECKS)
        )

    def _report(self, annotations: Sequence[str]) -> Report:
        runner = self._runner(annotations)
        return report_on(runner, {self.path: self._outline(runner)})

    def guesses(self) -> list[Guess]:
        runner = self._runner([self.subject.probe()])
        units = self._outline(runner).units
        found = runner.run_one(ListGuesses(self.path, self.subject, self._first_line, units))
        if isinstance(found, Failure):
            raise SuggestError(found.reason)
        return found

    @cached_property
    def _failing_anyway(self) -> set[Span]:
        """The checks that no invariant on these variables would get proved."""
        checks = self._report([self.subject.probe()]).checks
        return {check.span for check in checks if check.verdict >= Verdict.UNKNOWN}

    def verified(self, guesses: Sequence[Guess]) -> _Outcome | None:
        """All together if that is decided, and otherwise as many as can be, best first."""
        outcome = self._settled(guesses)
        if outcome is None or self._is_decided(outcome):
            return outcome
        best = None
        for guess in outcome.lines if len(outcome.lines) > 1 else ():
            wider = self._settled([*(best.lines if best else ()), guess])
            if wider and guess in wider.lines and self._is_decided(wider):
                best = wider
        return best

    def _settled(self, guesses: Sequence[Guess]) -> _Outcome | None:
        """Drops guesses until the rest are borne out together."""
        while guesses:
            lines = {guess: line for line, guess in enumerate(guesses, self._first_line)}
            outcome = _Outcome(lines, self._report([guess.annotation for guess in guesses]))
            doubted = [guess for guess in guesses if not outcome.is_borne_out(guess)]
            if not doubted:
                return outcome
            guesses = [guess for guess in guesses if guess is not doubted[-1]]
        return None

    def _is_decided(self, outcome: _Outcome) -> bool:
        return all(
            check.span in self._failing_anyway
            for check in outcome.report.checks
            if check.verdict is Verdict.UNKNOWN
        )

    def suggestion(self, outcome: _Outcome, guess: Guess) -> Suggestion:
        checks, breakers = outcome.checks(guess), outcome.breakers(guess)
        checks += [
            check
            for check in outcome.report.checks
            if check.kind is CheckKind.ESCAPE and not check.invariants
        ]
        exceptions = []
        for check in sorted(checks, key=lambda check: check.span):
            if check.code == "may-crash":
                fault = Fault.CRASHES
            elif check.span in breakers:
                fault = Fault.SPLIT if check.span in guess.splits else Fault.BREAKS
            elif check.verdict is Verdict.UNKNOWN:
                fault = Fault.UNKNOWN
            else:
                continue
            exceptions.append(Outlier(check.span, check.name, check.kind, fault))
        proved = [check.kind for check in checks if check.verdict is Verdict.PROVED]
        constructions = proved.count(CheckKind.CONSTRUCTION)
        return Suggestion(
            self.path,
            self.subject.line,
            self.subject.margin + guess.annotation,
            self.subject.name,
            len(proved) - constructions,
            constructions,
            tuple(exceptions),
        )
