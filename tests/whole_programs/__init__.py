"""Whole programs, run under GHC with their invariants watched. See docs/soundness.md."""
