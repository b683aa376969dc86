"""Writes the benchmark's input: different transactions over a total and the list that it sums."""

HEADER = """\
module Books where

import Control.Concurrent.STM

data Book = Book {total :: TVar Int, entries :: TVar [Int]}

{- STM invariant Book{total, entries} | total == sum entries -}

"""

# What the two sides of the branch write to the total and to the list.
WRITES = (
    ("t + n + {k}", "n + {k} : es", "t - {k}", "negate {k} : es"),
    ("t + {k} * n", "{k} * n : es", "t + n + {k}", "n : {k} : es"),
    ("t - n + {k}", "{k} : negate n : es", "n + {k}", "[n, {k}]"),
    ("t + n - {k}", "[n - {k}] ++ es", "t + {k}", "[sum es, {k}]"),
)
TESTS = ("n > {k}", "t + n < {k}", "even (n + {k})", "n /= t + {k}", "t >= {k} && n > 0")

TRANSACTION = """\
post{k} :: Book -> Int -> IO ()
post{k} book n = atomically $ do
  t <- readTVar (total book)
  es <- readTVar (entries book)
  if t + n < {k} - 5000 then retry else return ()
  if TEST
    then writeTVar (total book) (%s) >> writeTVar (entries book) (%s)
    else writeTVar (total book) (%s)
      >> writeTVar (entries book) (%s)

"""


def transaction(number: int) -> str:
    """Ten lines. No two have the same goal."""
    text = TRANSACTION % WRITES[number % len(WRITES)]
    return text.replace("TEST", TESTS[number % len(TESTS)]).format(k=number + 1)


def module(count: int) -> str:
    return HEADER + "".join(map(transaction, range(count)))
