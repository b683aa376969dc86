"""Models of base, stm and containers, written in Haskell."""
