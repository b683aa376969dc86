"""A concrete lazy interpreter, which confirms counterexamples on the user's code."""
