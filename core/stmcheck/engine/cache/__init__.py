"""What is remembered between checks, and under which keys."""
