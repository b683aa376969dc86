"""The small language that is checked, and the lowering of Haskell to it."""
