"""Shows a transaction as a pure function."""
