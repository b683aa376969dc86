"""Finds the clause that an invariant lacks."""
