"""Follows IO code and guarded variables, and says what must be checked."""
