"""Tests verdicts against GHC, on random programs and mutants. See docs/soundness.md."""
