"""The guarded state of a program: an invariant, and what holds its variables.

The state starts at the edge of its invariant. To `add` a number that is not negative keeps the
invariant from any state, and to add a negative one breaks it at the edge.
"""

import re

from whole_programs.source import do

SHAPES = ("floor", "ceiling", "history", "rising", "order", "total", "mirror")
COUPLED = ("total", "mirror")
RECORDS = ("record", "positional")
HOLDERS = (*RECORDS, "top-level", "in main")


class World:
    def __init__(self, source, shape, holder):
        random = source.random
        self.source, self.shape, self.holder = source, shape, holder
        self.number = random.choice(["Int", "Int", "Integer"])
        self.edge = random.choice([0, 0, random.randint(1, 40)])
        self.total = self.edge + random.randint(1, 60)
        self.fields = [source.name() for _ in range(1 + (shape in ("order", *COUPLED)))]
        self.variable_type = f"(TVar {self.number})"
        self.record = source.type_name() if holder in RECORDS else None
        self.labelled = holder == "record" and random.random() < 0.4
        self.annotation = self._annotation()

    def invariant(self):
        a, b = self.fields[0], self.fields[-1]
        return {
            "floor": f"{a} >= {self.edge}",
            "ceiling": f"{a} <= {self.edge}",
            "history": f"{a} >= old {a}",
            "rising": f"{a} >= {self.edge} && {a} >= old {a}",
            "order": f"{a} >= {b}",
            "total": f"{a} >= {self.edge} && {a} + {b} == {self.total}",
            "mirror": f"{a} >= {self.edge} && {a} == {b}",
        }[self.shape]

    def _annotation(self):
        puns = self.source.random.choice([", ".join(self.fields), ".."])
        head = {
            "record": f"{self.record}{{{puns}}} | ",
            "positional": f"{self.record} {' '.join(self.fields)} | ",
            "top-level": "",
            "in main": "in main | ",
        }[self.holder]
        return f"{{- STM invariant {head}{self.invariant()} -}}"

    def declarations(self):
        if self.holder == "top-level":
            return [
                f"{name} :: {self.variable_type}\n{name} = unsafePerformIO (newTVarIO {value})\n"
                f"{{-# NOINLINE {name} #-}}"
                for name, value in zip(self.fields, self._start(), strict=True)
            ]
        if not self.record:
            return []
        parts = [f"{name} :: {self.variable_type}" for name in self.fields]
        parts += ["label :: String"] * self.labelled
        keyword = self.source.random.choice(["data", "newtype"]) if len(parts) == 1 else "data"
        return [f"{keyword} {self.record} = {self.record} {{{', '.join(parts)}}}"]

    def _start(self, slack=None):
        sign = "-" if self.shape == "ceiling" else "+"
        first = f"({self.edge} {sign} {self.convert(slack)})" if slack else str(self.edge)
        second = {"total": f"({self.total} - {first})", "mirror": first}.get(self.shape, self.edge)
        return [first, second][: len(self.fields)]

    def variables(self, record):
        return [f"({field} {record})" if record else field for field in self.fields]

    def construct(self, record, slack=None):
        """Statements that make the state, so far from the edge, and have it watched."""
        made = [f"newTVarIO ({value} :: {self.number})" for value in self._start(slack)]
        if self.record:
            parts = " <*> ".join(made + ['pure "x"'] * self.labelled)
            statements = [f"{record} <- {self.record} <$> {parts}"]
        elif self.holder == "in main":
            statements = [f"{name} <- {one}" for name, one in zip(self.fields, made, strict=True)]
        else:
            statements = ["return ()"]
        old = ", ".join(f"old'{name}" for name in self.fields)
        holds = re.sub(r"\bold ", "old'", self.invariant())
        statements[-1] += (
            f"«; watchState (mapM readTVar [{', '.join(self.variables(record))}])"
            f" (\\[{old}] [{', '.join(self.fields)}] -> {holds})»"
        )
        return statements

    def convert(self, amount):
        return f"({amount})" if self.number == "Int" else f"(toInteger ({amount} :: Int))"

    def add(self, variables, amount, may_reset=True):
        """One STM statement for each variable that must change. It may reset to the edge first."""
        random, amount = self.source.random, self.convert(amount)

        def change(variable, sign):
            forms = [
                f"modifyTVar' {variable} (\\held -> held {sign} {amount})",
                f"modifyTVar {variable} ({'+' if sign == '+' else 'subtract'} {amount})",
                f"readTVar {variable} >>= \\held -> writeTVar {variable} (held {sign} {amount})",
            ]
            if may_reset and self.shape in ("floor", "ceiling"):
                forms.append(f"writeTVar {variable} ({self.edge} {sign} {amount})")
            return random.choice(forms)

        signs = {"ceiling": "-", "total": "+-", "mirror": "++"}.get(self.shape, "+")
        return [change(variable, sign) for variable, sign in zip(variables, signs, strict=False)]

    def slack(self, variables):
        """An STM action that gives the distance from the edge, as an Int."""
        reads = [f"x{i} <- readTVar {variable}" for i, variable in enumerate(variables)]
        distance = {"ceiling": f"{self.edge} - x0", "order": "x0 - x1"}.get(
            self.shape, f"x0 - {self.edge}"
        )
        result = distance if self.number == "Int" else f"fromInteger ({distance})"
        return do([*reads, f"return ({result})"])
