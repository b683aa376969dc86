"""Checks that STM transactions keep a Haskell program's invariants; see `stmcheck.analysis`."""
