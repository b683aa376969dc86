"""Decides goals: finds a proof or a candidate counterexample."""
