"""Recursive pure functions, unfolded or turned into first-order definitions."""
