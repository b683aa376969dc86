"""Symbolic evaluation: the contract wrapper, the evaluator and T."""
