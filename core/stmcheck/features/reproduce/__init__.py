"""Writes a Haskell program that shows a violation in GHC."""
