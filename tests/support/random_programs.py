"""Seeded, well-typed STM code: aliasing, `orElse`, exceptions, laziness and recursion."""

PRELUDE = """\
import Control.Concurrent.STM
import Control.Exception
import Control.Monad
import Data.List (delete, insert)

data Oops = Oops Int deriving Show
instance Exception Oops

steps :: Int -> Int
steps n = if n <= 0 then 0 else 1 + steps (n - 2)

pairs :: [Int] -> [Int]
pairs (x : y : rest) = x + y : pairs rest
pairs rest = rest
"""


class Generator:
    """`numbers` and `lists` are the names of values in scope; the cells are expressions."""

    def __init__(self, random, number_cells, list_cells):
        self.random = random
        self.number_cells = number_cells
        self.list_cells = list_cells
        self.count = 0

    def pick(self, *options):
        return self.random.choice(options)()

    def name(self):
        self.count += 1
        return f"v{self.count}"

    def literal(self):
        return f"({self.random.randint(-2, 3)} :: Int)"

    def number(self, scope, depth):
        numbers, lists = scope
        if depth <= 0:
            return self.random.choice(numbers) if self.random.random() < 0.7 else self.literal()

        def n():
            return self.number(scope, depth - 1 - self.random.randrange(2))

        def xs():
            return self.list(scope, depth - 1)

        def bound():
            name = self.name()
            return f"(let {name} = {n()} in {self.number(([*numbers, name], lists), depth - 1)})"

        return self.pick(
            lambda: f"({n()} + {n()})",
            lambda: f"({n()} + {n()})",
            lambda: f"({n()} - {n()})",
            lambda: f"({self.literal()} * {n()})",
            lambda: f"({self.random.choice(['div', 'mod', 'quot', 'rem'])} {n()} {n()})",
            lambda: f"({self.random.choice(['abs', 'negate', 'steps', 'signum'])} {n()})",
            lambda: f"({self.random.choice(['max', 'min', 'const'])} {n()} {n()})",
            lambda: f"({self.random.choice(['sum', 'length', 'sum', 'length', 'head'])} {xs()})",
            lambda: f"(if {self.condition(scope, depth - 1)} then {n()} else {n()})",
            lambda: f"(fst ({n()}, undefined))",
            bound,
        )

    def list(self, scope, depth):
        numbers, lists = scope
        if depth <= 0:
            return self.random.choice([*lists, *lists, "([] :: [Int])"])

        def n():
            return self.number(scope, depth - 1)

        def xs():
            return self.list(scope, depth - 1 - self.random.randrange(2))

        def taken_apart():
            first, rest = self.name(), self.name()
            inside = self.list(([*numbers, first], [*lists, rest]), depth - 1)
            return f"(case {xs()} of {{ [] -> {xs()}; {first} : {rest} -> {inside} }})"

        return self.pick(
            lambda: f"({n()} : {xs()})",
            lambda: f"({xs()} ++ {xs()})",
            lambda: f"[{n()}, {n()}]",
            lambda: f"({self.random.choice(['reverse', 'pairs', 'tail', 'drop 1'])} {xs()})",
            lambda: f"({self.random.choice(['take', 'drop', 'insert', 'delete'])} {n()} {xs()})",
            lambda: f"(map ({self.random.choice(['+', 'max', 'div'])} {n()}) {xs()})".replace(
                "(+ ", "((+) ", 1
            ),
            lambda: f"({self.random.choice(['filter', 'takeWhile'])} (> {n()}) {xs()})",
            taken_apart,
        )

    def condition(self, scope, depth):
        def n():
            return self.number(scope, depth)

        def other():
            return self.condition(scope, depth - 1)

        plain = [
            lambda: f"({n()} {self.random.choice(['<', '<=', '==', '/=', '>', '>='])} {n()})",
            lambda: f"({n()} {self.random.choice(['>', '>='])} 0)",
            lambda: f"(null {self.list(scope, depth)})",
            lambda: f"(elem {n()} {self.list(scope, depth)})",
        ]
        compound = [
            lambda: f"({other()} {self.random.choice(['&&', '||'])} {other()})",
            lambda: f"(not {other()})",
        ]
        return self.pick(*plain, *(compound if depth > 0 else []))

    def block(self, scope, depth, length):
        """An `STM ()`."""
        statements = []
        for _ in range(length):
            statement, scope = self.statement(scope, depth)
            statements.append(statement)
        return f"(do {{ {'; '.join([*statements, 'pure ()'])} }})"

    def statement(self, scope, depth):
        numbers, lists = scope
        number_cell = self.random.choice(self.number_cells)
        list_cell = self.random.choice(self.list_cells)
        name = self.name()
        with_number, with_list = ([*numbers, name], lists), (numbers, [*lists, name])

        def n(inner=scope):
            return self.number(inner, self.random.randrange(3))

        def condition():
            return self.condition(scope, self.random.randrange(2))

        def block(inner=scope):
            return self.block(inner, depth - 1, self.random.randint(1, 2))

        def modify():
            return self.random.choice(["modifyTVar", "modifyTVar'"])

        def recursion():
            rest = self.name()
            again = self.random.choice([f"{{}} >> {name}' {rest}", f"{name}' {rest} >> {{}}"])
            step = again.replace("{}", block(with_number))
            equations = f"{name}' [] = pure (); {name}' ({name} : {rest}) = {step}"
            return f"(let {{ {equations} }} in {name}' {self.list(scope, 0)})", scope

        plain = [
            lambda: (f"{name} <- readTVar {number_cell}", with_number),
            lambda: (f"{name} <- readTVar {list_cell}", with_list),
            lambda: (f"writeTVar {number_cell} {n()}", scope),
            lambda: (f"{modify()} {number_cell} (\\{name} -> {name} + {n()})", scope),
            lambda: (
                f"{modify()} {list_cell} (\\{name} -> {self.list((numbers, [name]), 1)})",
                scope,
            ),
            lambda: (f"check {condition()}", scope),
            lambda: (f"when {condition()} (throwSTM (Oops {n()}))", scope),
        ]
        compound = [
            lambda: (f"(if {condition()} then {block()} else {block()})", scope),
            lambda: (f"({block()} `orElse` {block()})", scope),
            lambda: (f"({block()} `catchSTM` \\(Oops {name}) -> {block(with_number)})", scope),
            lambda: (f"forM_ {self.list(scope, 1)} (\\{name} -> {block(with_number)})", scope),
            recursion,
        ]
        return self.pick(*plain, *(compound if depth > 0 else []))
