"""Guesses invariants by running transactions. Only the checker vouches for a guess."""
