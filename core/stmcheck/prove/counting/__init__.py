"""Proofs about collections, by counting their elements. See Note [Counting] in `facts`."""
