"""The worker processes, and their limits."""
