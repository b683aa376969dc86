"""The contract wrapper, symbolic evaluation and the T operator."""
