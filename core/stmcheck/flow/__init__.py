"""Where guarded variables go: a cheap analysis of the project, then a symbolic walk."""
