"""Source edits, such as merging transactions."""
