"""T, the store that it runs over, and which variables may be the same."""
