"""Bytes to declarations: decoding, CPP, literate files, tree-sitter and annotations."""
