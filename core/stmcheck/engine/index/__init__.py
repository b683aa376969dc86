"""What the planner knows of a project from its text alone."""
