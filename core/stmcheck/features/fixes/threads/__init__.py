"""What the threads of a project do for each other, so that no fix leaves one waiting for good."""
