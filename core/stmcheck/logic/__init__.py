"""First-order terms: what a transaction becomes, and what the prover reads."""
